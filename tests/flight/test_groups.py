"""Groups, side-looking sensors, eccentric orbits and placing."""

import math
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

import synth
from tests.flight.fleets import LOW
from tests.reference import table

RADIUS_KM = 6378.137
RADARS = {
    "polar": {"altitude_km": 560, "walker": "97.63:4/2/1"},
    "inclined": {"altitude_km": 520, "inclination_deg": 50, "walker": "6/3/1", "first_raan_deg": 20},
}
BRIEF = {"points": "Here:40,10", "days": 1}


def hours(moment):
    return datetime.fromisoformat(moment).timestamp() / 3600


@pytest.mark.parametrize("row", table("radar_looks"), ids=lambda row: f"{row['name']}-{row['look']}")
def test_two_groups_of_radars(row):
    """The table is from an independent flight on WGS 84."""
    point = [[row["name"], row["latitude_deg"], row["longitude_deg"]]]
    asked = {"groups": RADARS, "incidence_deg": [15, 35], "look": row["look"], "days": 30, "points": point}
    result, looks_h = synth.simulate(**asked), [hours(each["start"]) for each in synth.access(**asked)]
    assert len(looks_h) == row["looks"]
    assert np.diff(looks_h).mean() == approx(row["t_mean_h"], abs=1e-3)
    for name in ("t_max_h", "t_mean_h", "t_ef_h"):
        assert result[name] == approx(row[name], rel=0.02)
    assert (result.satellites, result.planes, result.groups["inclined"]["planes"]) == (10, 5, 3)


@pytest.mark.parametrize("limits", ["incidence_deg", "off_nadir_deg"])
def test_sentinel_1_sees_from_343_to_617_km_to_its_right(limits):
    orbit = {"repeat": "175/12", "inclination_deg": "sso", "days": 0.01, "earth": "sphere"}
    # Flying north-north-west over the equator, with points along the line at right angles to its orbit.
    design = synth.simulate(**orbit, swath_km=100, points="Here:0,0")
    tilt_rad, across_km = math.radians(design.inclination_deg), np.arange(-700, 700, 2.0)
    across_rad, ahead_rad = across_km / RADIUS_KM, 0.01
    x = np.cos(across_rad) * math.cos(ahead_rad)
    y = np.cos(across_rad) * math.sin(ahead_rad) * math.cos(tilt_rad) + np.sin(across_rad) * math.sin(
        tilt_rad
    )
    z = np.cos(across_rad) * math.sin(ahead_rad) * math.sin(tilt_rad) - np.sin(across_rad) * math.cos(
        tilt_rad
    )
    turned_deg = 360 * ahead_rad / math.tau * design.period_min / 1436
    places = zip(across_km, np.degrees(np.arcsin(z)), np.degrees(np.arctan2(y, x)) - turned_deg, strict=True)
    angles_deg = np.array([29.1, 46])
    if limits == "off_nadir_deg":
        angles_deg = np.degrees(
            np.arcsin(np.sin(np.radians(angles_deg)) / (1 + design.altitude_km / RADIUS_KM))
        )
    asked = orbit | {
        limits: angles_deg,
        "longitude_deg": 0,
        "points": [[f"at {km}", *at] for km, *at in places],
    }
    seen_km = {
        look: [float(row["point"][3:]) for row in synth.access(**asked, look=look)]
        for look in ("right", "left", "both")
    }
    assert (min(seen_km["right"]), max(seen_km["right"])) == approx((343, 617), abs=3)
    assert (min(seen_km["left"]), max(seen_km["left"])) == approx((-617, -343), abs=3)
    assert sorted(seen_km["both"]) == sorted(seen_km["left"] + seen_km["right"])


@pytest.mark.parametrize(
    ("radius_km", "mask_deg", "covers"), [(46_000, 0.15, True), (46_000, 0.25, False), (42_164, 0, False)]
)
def test_draims_four_satellites(radius_km, mask_deg, covers):
    """Draim (1987). From 46,000 km the least elevation is 0.18°, under the faces of their tetrahedron."""
    perigees_deg = np.array([-90, 90, -90, 90])
    result = synth.simulate(
        altitude_km=radius_km - RADIUS_KM,
        inclination_deg=31.3,
        eccentricity=0.263,
        raan_deg=[0, 90, 180, 270],
        perigee_deg=perigees_deg,
        phase_deg=perigees_deg + np.array([0, 270, 180, 90]),
        min_elevation_deg=mask_deg,
        latitudes_deg=[-90, 90],
        earth="sphere",
        days=3,
    )
    assert (result.t_max_h == 0) == covers
    assert any("perigee drifts" in note for note in result.notes)


@pytest.mark.parametrize(("mask_deg", "edge_deg"), [(20, 58.5), (0, 37.5)])
def test_two_molniya_satellites_always_see_the_north(mask_deg, edge_deg):
    """Trishchenko and others (2011), to half a degree."""
    pair = {
        "altitude_km": 26_556 - RADIUS_KM,
        "inclination_deg": 63.435,
        "eccentricity": 0.74,
        "phase_deg": [0, 180],
    }
    north, south = (
        synth.simulate(**pair, min_elevation_deg=mask_deg, latitudes_deg=at, days=2, grid_points=360)
        for at in (edge_deg + 0.5, edge_deg - 0.5)
    )
    assert north.t_max_h == 0 < south.t_max_h
    assert not any("perigee" in note for note in north.notes)


def test_an_eccentric_repeat_orbit_has_the_secular_rates_of_j2():
    result = synth.simulate(repeat="5/1", inclination_deg=40, eccentricity=0.4, min_elevation_deg=5, **BRIEF)
    a, sin2 = RADIUS_KM + result.altitude_km, math.sin(math.radians(40)) ** 2
    n = math.sqrt(398600.4418 / a**3)
    k = 1.5 * 1.08262668e-3 * (RADIUS_KM / (a * 0.84)) ** 2 * n
    period_s = math.tau / (k * (2 - 2.5 * sin2) + n + k * math.sqrt(0.84) * (1 - 1.5 * sin2))
    assert 60 * result.period_min == approx(period_s)
    assert 5 * period_s * (7.292115e-5 + k * math.cos(math.radians(40))) == approx(math.tau)


def test_each_group_keeps_its_own_sensor():
    groups = {"real": {"elements": LOW, "swath_km": 2900}, "new": {"repeat": "233/16", "phase_deg": [0, 180]}}
    shared = {"points": "Here:50,10", "days": 16, "start": "2024-03-02", "passes": "descending"}
    together = synth.access(groups=groups, inclination_deg="sso", half_angle_deg=30, **shared)
    alone = synth.access(**groups["real"], **shared)
    alone += synth.access(**groups["new"], inclination_deg="sso", half_angle_deg=30, **shared)
    assert [row["start"] for row in together] == sorted(row["start"] for row in alone)
    assert {row["satellite"] for row in together} == {"TESTSAT", "NEW-1", "NEW-2"}


def test_a_group_without_satellites_is_absent():
    none = {"polar": RADARS["polar"], "more": {"satellites": 0, "structure": "walker"}}
    result = synth.simulate(groups=none, swath_km=3000, **BRIEF)
    assert result.t_ef_h == synth.simulate(**RADARS["polar"], swath_km=3000, **BRIEF).t_ef_h
    assert (result.satellites, result.groups["more"]["raan_deg"]) == (4, [])
    with pytest.raises(synth.NoDesignError, match="nothing flies"):
        synth.simulate(groups={"more": none["more"]}, swath_km=3000, **BRIEF)


def test_placing():
    design = {"altitude_km": 700, "inclination_deg": "sso", "walker": "6/3/1", "swath_km": 3000} | BRIEF
    morning = synth.simulate(**design, ltdn="10:30", first_phase_deg=15)
    assert [row["ltdn"] for row in morning.local_times] == ["10:30", "18:30", "02:30"]
    assert morning.raan_deg == synth.simulate(**design, ltan="22:30").raan_deg
    assert morning.phase_deg[:3] == approx([15, 195, 75])
    overhead = synth.access(repeat="1/1", inclination_deg=0, longitude_deg=-75, points="Under:0,-75")
    assert overhead[0]["peak_elevation_deg"] == approx(90, abs=1e-3)


def test_a_real_satellite_has_its_local_time(samples):
    """Sentinel-2 descends at 10:30, and Sentinel-1 ascends at 18:00."""
    result = synth.simulate(elements=samples / "tle" / "sentinel_2020.tle", swath_km=290, **BRIEF)
    ltan_h = {row["name"]: row["ltan_h"] for row in result.local_times}
    assert (ltan_h["SENTINEL-2A"], ltan_h["SENTINEL-1A"]) == approx((22.5, 18), abs=0.05)


@pytest.mark.parametrize(
    ("changes", "days"),
    [
        ({}, 30),
        ({"min_sun_elevation_deg": 10}, 365),
        ({"altitude_km": None, "repeat": "233/16"}, 48),
        ({"eccentricity": 0.03}, 117),  # the perigee of this orbit turns by 3.1° a day
        ({"groups": RADARS}, 62),  # their nodes move by 0.99° and -4.87° a day
    ],
)
def test_the_default_span_holds_the_deciding_cycle(changes, days):
    design = {
        "altitude_km": 700,
        "inclination_deg": "sso",
        "swath_km": 3000,
        "points": "Here:10,10",
    } | changes
    assert synth.simulate(**design).days == approx(days, abs=1)
    short = synth.simulate(**design, days=3)
    assert (short.days, any("does not hold" in note for note in short.notes)) == (3, bool(changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"polar": {"eccentricity": 0.1}},
            "group polar: .*eccentricity = 0.1: the perigee would lie at -134 km, .* at least 100 km",
        ),
        (
            {"polar": {"incidence_deg": [40, 20]}},
            r"group polar: incidence_deg = \[40, 20\]: the least angle must come first",
        ),
        ({"polar": {"swath": 5}}, "group polar: unknown key 'swath'; did you mean swath_km"),
        ({"polar": {"inclination_deg": 50}}, "group polar: .*two inclinations"),
        ({"polar": {"ltan": 3, "ltdn": 4}}, "group polar: ltan = 3 and ltdn = 4 each give the first node"),
        (
            {"polar": {"elements": LOW}},
            "group polar: altitude_km = 560: a group with elements is a real fleet",
        ),
        (
            {"polar": {"eccentricity": 0.01, "perigee_deg": [0, 1]}},
            "group polar: perigee_deg = .* each of the 4",
        ),
        ({"walker": "4/2/1"}, "walker = '4/2/1': beside groups.* move this one into a group"),
        ({"swath_km": None}, "group polar: the sensor is missing"),
        ({"look": "left"}, "look = 'left': this needs incidence_deg"),
    ],
)
def test_refusals_name_the_group_the_key_the_value_and_the_rule(changes, words):
    top = {name: value for name, value in changes.items() if name != "polar"}
    with pytest.raises(synth.InputError, match=words):
        synth.simulate(
            **{"groups": {"polar": RADARS["polar"] | changes.get("polar", {})}, "swath_km": 900} | BRIEF | top
        )


@pytest.mark.parametrize("eccentricity", [0, 0.6])
def test_the_least_separation_is_that_of_a_dense_flight(eccentricity):
    from synth.export.satellites import groups_of

    angles_deg = np.random.default_rng(3).uniform(0, 360, (3, 7))
    layout = dict(zip(("raan_deg", "phase_deg", "perigee_deg"), angles_deg, strict=True))
    result = synth.simulate(
        repeat="2/1",
        inclination_deg=63.435,
        eccentricity=eccentricity,
        min_elevation_deg=5,
        **layout,
        **BRIEF,
    )
    (group,) = groups_of(result)
    positions_km = group.states(group.epoch_s, np.linspace(0, group.period_s, 20_000)).positions_km
    first, second = np.triu_indices(7, 1)
    least_km = np.linalg.norm(positions_km[:, first] - positions_km[:, second], axis=-1).min()
    assert result.min_separation_deg == approx(
        math.degrees(2 * math.asin(least_km / 2 / group.orbit.radius_km)), abs=0.005
    )


def test_satellites_that_meet_collide_within_a_group_and_across_groups():
    design = {"altitude_km": 700, "inclination_deg": 60, "swath_km": 3000} | BRIEF
    meeting = synth.simulate(**design, walker="4/2/0")  # opposite planes, each with a satellite at both nodes
    assert (meeting.collides, meeting.min_separation_deg) == (True, 0)
    assert not synth.simulate(**design, walker="4/2/1").collides
    assert not synth.simulate(**design, walker="4/2/0", min_separation_deg=1).passed
    assert synth.simulate(**design, groups={"a": {}, "b": {"first_phase_deg": 0.05}}).collides  # 6 km
    assert synth.simulate(**design | {"inclination_deg": 0}, walker="6/3/1").planes == 1


def test_a_study_chooses_the_phases_of_a_pair_beside_sentinel_2(samples, cli, tmp_path):
    lines = (samples / "tle" / "sentinel_2020.tle").read_text().splitlines()
    sets = [lines[k : k + 3] for k, line in enumerate(lines) if line.startswith("SENTINEL-2")]
    (tmp_path / "sentinel.tle").write_text("\n".join(line for each in sets for line in each))
    pair = {"repeat": "233/16", "inclination_deg": "sso", "ltdn": "10:11", "swath_km": 185, "satellites": 2}
    groups = {
        "sentinel": {"elements": "sentinel.tle", "swath_km": 290},
        "pair": pair | {"structure": "linear", "raan_step_deg": 0},
    }
    watch = {"points": ["A:40,-4", "B:52,13", "C:-15,-48"], "passes": "descending", "days": 32}
    study = {"model": "revisit", "minimize": "t_ef_h", "parameters": watch | {"groups": groups}}
    best = synth.run(study, out="run", jobs=1, evaluations=400).design(1)
    assert [group["swath_km"] for group in best.groups.values()] == [290, 185]
    assert {"first_phase_deg", "phase_step_deg"} <= best.given["groups"]["pair"].keys()
    stacked = synth.simulate(**watch, groups=groups | {"pair": pair | {"phase_deg": [0, 1]}})
    assert best.t_ef_h == approx(synth.simulate(**best.given).t_ef_h, rel=1e-3)
    assert best.t_ef_h < stacked.t_ef_h < synth.simulate(**watch, **groups["sentinel"]).t_ef_h
    assert cli("verify", "run").status == cli("export", "run", "--format", "tle").status == 0
