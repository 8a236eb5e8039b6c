import math

import numpy as np
import pytest
import shapely

import synth
from tests.geo import plain

SLOTS_DEG = np.arange(-180, 180, 1.0)
CASES = range(16)


def blob(random, longitude_deg, latitude_deg, size_deg):
    """A star-shaped polygon with long edges, sometimes with a hole."""
    angles = np.sort(random.uniform(0, math.tau, 6))
    radii = size_deg * random.uniform(0.3, 1, 6)
    latitudes = (latitude_deg + 0.5 * radii * np.sin(angles)).clip(-62, 62)
    shape = shapely.make_valid(shapely.Polygon(np.c_[longitude_deg + radii * np.cos(angles), latitudes]))
    return shape - shape.centroid.buffer(1, quad_segs=1)


def random_question(seed):
    random = np.random.default_rng(seed)
    has_gateway = seed % 3 == 0
    centre_deg, spread_deg = random.uniform(-180, 180), 85 if has_gateway else 180

    def longitudes(count):
        return (centre_deg + random.uniform(-spread_deg, spread_deg, count) + 180) % 360 - 180

    question = {
        "regions": [
            blob(random, at, random.uniform(-40, 40), 45) for at in longitudes(random.integers(2, 7))
        ],
        "min_elevation_deg": random.uniform(2, 25),
        "drift_east_deg": random.choice([0, 1.5]),
        "drift_north_deg": random.choice([0, 3]),
    }
    if has_gateway:
        question["gateway"] = blob(random, centre_deg, random.uniform(-55, 55), 30)
    if random.random() < 0.5:
        question["stations"] = np.c_[random.uniform(-60, 60, 7), longitudes(7)].tolist()
        question["stations_per_satellite"] = int(random.integers(1, 3))
    if random.random() < 0.5:
        question["allowed_slots_deg"] = np.sort(random.integers(-180, 180, 8))[np.r_[1:8, 0]].tolist()
    return question


def solve(question, **changes):
    try:
        return synth.geo(**question | changes)
    except synth.NoDesignError:
        return None


def margins(question, slots_deg, points, gateways):
    """Elevations above the masks: of each place, of the stations and ranges together, of each gateway."""
    drift = question["drift_east_deg"], question["drift_north_deg"]
    usable = np.full(len(slots_deg), 90.0)
    if "stations" in question:
        by_station = plain.elevations(np.fliplr(question["stations"]), slots_deg, *drift)
        usable = np.sort(by_station, axis=0)[-question["stations_per_satellite"]] - 7
    if "allowed_slots_deg" in question:
        west, east = np.reshape(question["allowed_slots_deg"], (-1, 2)).T[..., None]
        box = np.add.outer(np.linspace(-1, 1, 13) * drift[0], slots_deg)[:, None]
        usable[~((box - west + 1e-6) % 360 <= (east - west) % 360 + 2e-6).any(axis=1).all(axis=0)] = -90
    served = plain.elevations(points, slots_deg, *drift) - question["min_elevation_deg"]
    return served, usable, None if gateways is None else plain.elevations(gateways, slots_deg, *drift) - 7


def points_of(question, step_deg):
    return np.vstack([plain.dense_points(shape, step_deg, 6) for shape in question["regions"]])


def brute_count(question, tables, margin_deg):
    served, usable, gateways = tables
    kept = usable >= margin_deg
    return plain.least_count(
        served[:, kept] >= margin_deg, None if gateways is None else gateways[:, kept] >= margin_deg
    )


@pytest.mark.parametrize("seed", CASES)
def test_the_count_and_the_margin_are_those_of_brute_force(seed):
    question = random_question(seed)
    gateways = plain.dense_points(question["gateway"], 1.0) if "gateway" in question else None
    tables = margins(question, SLOTS_DEG, points_of(question, 1.5), gateways)
    design = solve(question)
    count, margin_deg = (design.satellites, design.margin_deg) if design else (math.inf, 0)
    assert brute_count(question, tables, 0) == count
    if design:  # the grids blur a margin by under a degree
        assert (
            brute_count(question, tables, margin_deg - 1)
            <= count
            < brute_count(question, tables, margin_deg + 1)
        )


@pytest.mark.parametrize("seed", CASES)
def test_dense_points_meet_every_rule_and_the_limits_are_tight(seed):
    question = random_question(seed)
    design = solve(question)
    if design is None:
        with pytest.raises(synth.NoDesignError, match=r"no slot|no one gateway|no geostationary") as miss:
            synth.geo(**question)
        assert 0 < miss.value.shortfall == 1 - miss.value.nearest.covered_fraction
        return
    points = points_of(question, 0.04)
    gateway = [design.gateway_deg[::-1]] if design.gateway_deg else None

    def least_margin(slots_deg, **changes):
        served, usable, seen = margins(question | changes, np.array(slots_deg), points, gateway)
        return min(served.max(axis=1).min(), usable.min(), 90 if seen is None else seen.min())

    assert design.passed
    assert -1e-4 <= least_margin(design.slots_deg) - design.margin_deg <= 0.03
    assert design.margin_deg >= 0
    for end_deg, outward in zip(design.slot_ranges_deg[0], (-1, 1), strict=True):
        assert least_margin([end_deg, *design.slots_deg[1:]]) >= -1e-4
        assert least_margin([end_deg + 0.1 * outward, *design.slots_deg[1:]]) < 0
    for key, spare_deg in [
        ("drift_east_deg", design.drift_margin_deg),
        ("drift_north_deg", design.drift_north_margin_deg),
    ]:
        assert least_margin(design.slots_deg, **{key: question[key] + spare_deg}) >= -1e-4
        assert least_margin(design.slots_deg, **{key: question[key] + spare_deg + 0.1}) < 0


@pytest.mark.parametrize("seed", CASES)
def test_the_proof_holds_by_itself(seed):
    question = random_question(seed)
    question.pop("gateway", None)
    design = solve(question)
    if design is None or design.satellites == 1:
        question = {"regions": [shapely.box(-180, -seed, 180, 30 + seed)], "min_elevation_deg": 13.0}
        question |= {"drift_east_deg": 0, "drift_north_deg": 0}
        design = solve(question)
    places = np.array([(row["longitude_deg"], row["latitude_deg"]) for row in design.proof])
    everything = shapely.union_all(question["regions"])
    assert (
        np.min(
            [
                shapely.distance(everything, shapely.points(np.add(places, (turn, 0))))
                for turn in (-360, 0, 360)
            ],
            axis=0,
        ).max()
        < 1e-8
    )
    served, usable, _ = margins(question, np.arange(-180, 180, 0.05), places, None)
    most_served = (served[:, usable >= 0] >= 1e-4).sum(axis=0).max()
    assert math.ceil(len(places) / most_served) == design.satellites
