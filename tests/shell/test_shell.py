import math
import re
from importlib import resources

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.formats.table import read_table
from synth_models.constellation.orbit import Orbit
from tests.coverage.independent import directions
from tests.reference import table

RADIUS_KM = 6378.137
PUBLISHED = {"bottom_km": 15000, "top_km": 28000, "range_km": 30000, "half_angle_deg": 35}
THICK = {"bottom_km": 15000, "top_km": 40000, "range_km": 30000, "half_angle_deg": 35}


def flags(values):
    return [part for name, value in values.items() for part in (f"--{name.replace('_', '-')}", value)]


@pytest.mark.parametrize(
    "cell", table("shell_two_tier"), ids=lambda cell: f"{cell['bottom_km']}-{cell['top_km']}"
)
def test_two_tiers_match_the_best_known_for_the_table_of_razoumny_samusenko_and_nguyen(cell):
    design = synth.shell(**{name: cell[name] for name in PUBLISHED}, max_satellites=110, tiers="two")
    assert design.total_velocity_km_s == pytest.approx(cell["best_known_km_s"], rel=0.002)


def test_one_tier_wins_where_it_is_cheaper():
    # The three costs were computed independently.
    design = synth.shell(**PUBLISHED, max_satellites=110)
    assert (design.tiers, design.lower_walker, design.lower_altitude_km) == ("lower", "49/49/22", 300)
    assert (design.upper_walker, design.split_km) == (None, None)
    costs = design.total_velocity_km_s, design.two_tiers_km_s, design.upper_alone_km_s
    assert costs == pytest.approx((387.3, 478.3, 832.3), abs=0.06)
    launch_km_s = Orbit(300, math.radians(design.lower_inclination_deg)).velocity_km_s
    assert design.total_velocity_km_s == pytest.approx(49 * launch_km_s)


def margins(design, walkers, samples):
    """For samples of direction, altitude and time: by how much the fold-th best satellite sees the point.

    The margin is the lesser of those in angle and in range. Below 0 the point is unseen.
    """
    radii = RADIUS_KM + np.clip(samples[:, 3:4], design.bottom_km, design.top_km)
    points = radii * samples[:, :3] / np.linalg.norm(samples[:, :3], axis=1, keepdims=True)
    columns = []
    for tier, (walker, inclination_deg) in walkers.items():
        pattern = *map(int, walker.split("/")), math.radians(inclination_deg)
        flown = samples[:, 4, None, None]
        ups = np.cos(flown) * directions(*pattern, 0) + np.sin(flown) * directions(*pattern, math.pi / 2)
        orbit_km = RADIUS_KM + design[f"{tier}_altitude_km"]
        sights = points[:, None] - orbit_km * ups
        distances = np.linalg.norm(sights, axis=2)
        upward = np.einsum("psx,psx->ps", sights, ups) / distances
        off_axis = np.arccos(np.clip(upward if tier == "lower" else -upward, -1, 1))
        to_lowest = np.clip(-orbit_km * upward, 0, distances)
        lowest_km = np.sqrt(np.abs(orbit_km**2 + 2 * orbit_km * upward * to_lowest + to_lowest**2))
        in_cone = math.radians(design.half_angle_deg) - off_axis
        in_range = 1 - distances / design.range_km
        columns.append(np.where(lowest_km >= RADIUS_KM, np.minimum(in_cone, in_range), -1))
    return np.sort(np.hstack(columns))[:, -design.fold]


def worst_margin(design, walkers):
    """Fly the tiers in three dimensions, and sample the shell ever more finely round its worst points."""
    generator, count = np.random.default_rng(0), 1500
    altitudes_km = [*np.linspace(design.bottom_km, design.top_km, 4), design.split_km or design.top_km]
    samples = np.column_stack(
        [
            generator.normal(size=(count, 3)),
            generator.choice(altitudes_km, count),
            generator.uniform(0, 7, count),
        ]
    )
    worst = margins(design, walkers, samples)
    keep = np.concatenate([np.argsort(worst + (samples[:, 3] != km))[:15] for km in set(altitudes_km)])
    samples, worst = samples[keep], worst[keep]
    for step in np.geomspace(0.2, 0.002, 150):
        moved = samples + step * generator.normal(size=samples.shape) * [1, 1, 1, 100, 1]
        found = margins(design, walkers, moved)
        samples[found < worst], worst = moved[found < worst], np.minimum(found, worst)
    return worst.min()


def tiers_of(design):
    tiers = [tier for tier in ("upper", "lower") if design[f"{tier}_walker"]]
    return {tier: (design[f"{tier}_walker"], design[f"{tier}_inclination_deg"]) for tier in tiers}


@pytest.mark.parametrize(
    "asked",
    [
        PUBLISHED,
        THICK,
        PUBLISHED | {"tiers": "two", "fold": 2},
        PUBLISHED | {"split_km": 18000},
        PUBLISHED | {"tiers": "upper", "range_km": 60000, "fold": 3},
        {"bottom_km": 400, "top_km": 2000, "range_km": 9000, "half_angle_deg": 80},
        {"bottom_km": 10000, "top_km": 30000, "range_km": 18000, "half_angle_deg": 75},
    ],
)
def test_flown_designs_see_every_sampled_point(asked):
    design = synth.shell(**asked)
    assert worst_margin(design, tiers_of(design)) >= 0


@pytest.mark.parametrize(
    ("asked", "tier"),
    [
        (PUBLISHED, "lower"),
        (PUBLISHED | {"tiers": "upper"}, "upper"),
        (PUBLISHED | {"fold": 2}, "lower"),
        (THICK | {"top_km": 32000}, "lower"),
    ],
)
def test_the_flight_finds_holes_with_the_best_pattern_of_one_satellite_fewer(asked, tier):
    design = synth.shell(**asked)
    smaller = synth.coverage(satellites=design[f"{tier}_satellites"] - 1, fold=design.fold)
    assert worst_margin(design, tiers_of(design) | {tier: (smaller.walker, smaller.inclination_deg)}) < 0


def test_the_published_method_puts_a_tier_where_its_limits_are_equal():
    design = synth.shell(**THICK, split_km=22000)
    beta = math.radians(35)
    inner, split, outer = (RADIUS_KM + km for km in (15000, 22000, 40000))
    upper, lower = RADIUS_KM + design.upper_altitude_km, RADIUS_KM + design.lower_altitude_km

    def by_range(orbit, sphere):
        return math.acos((orbit**2 + sphere**2 - 30000**2) / (2 * orbit * sphere))

    footprints = {
        "upper": math.asin(upper * math.sin(beta) / split) - beta,
        "lower": beta - math.asin(lower * math.sin(beta) / split),
    }
    assert footprints["upper"] == pytest.approx(min(by_range(upper, inner), by_range(upper, split)))
    assert footprints["lower"] == pytest.approx(by_range(lower, outer))
    for tier, footprint in footprints.items():
        fewest = synth.coverage(altitude_km=RADIUS_KM / math.cos(footprint) - RADIUS_KM)
        assert design[f"{tier}_walker"] == fewest.walker


shells = st.builds(
    lambda bottom, thickness, reach, half_angle, fold: {
        "bottom_km": bottom,
        "top_km": bottom + thickness,
        "range_km": reach,
        "half_angle_deg": half_angle,
        "fold": fold,
    },
    st.sampled_from([0, 300]) | st.floats(0, 40000),
    st.just(0) | st.floats(0, 30000),
    st.sampled_from([1e-6, 1e7]) | st.floats(5000, 80000),
    st.sampled_from([1e-6, 90]) | st.floats(15, 90),
    st.sampled_from([1, 1, 2, 6, 7]),
)


@given(shells)
def test_no_split_beats_the_exact_optimum_and_odd_shells_are_answered_or_explained(asked):
    try:
        design = synth.shell(**asked, tiers="two", by_split=True)
    except synth.NoDesignError as miss:
        assert not any(row["total_velocity_km_s"] for row in miss.nearest.by_split)
        assert 0 <= miss.shortfall <= 1
    else:
        curve = [row["total_velocity_km_s"] for row in design.by_split if row["total_velocity_km_s"]]
        assert design.total_velocity_km_s <= min(curve) + 1e-6
        assert asked["bottom_km"] - 1e-6 <= design.split_km <= asked["top_km"] + 1e-6
        assert 300 <= design.lower_altitude_km <= design.split_km <= design.upper_altitude_km


def test_a_range_within_the_thickness_leaves_only_two_tiers():
    design = synth.shell(bottom_km=10000, top_km=30000, range_km=20000, half_angle_deg=75)
    assert (design.tiers, design.upper_alone_km_s, design.lower_alone_km_s) == ("two", None, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"range_km": 6500}, "too short for any number of satellites: two tiers need more than 6500 km"),
        ({"range_km": 13000, "tiers": "upper"}, "needs more than 13000 km"),
        ({"bottom_km": 200, "tiers": "lower"}, "no lower tier fits"),
        ({"max_satellites": 10}, "raise max_satellites = 10"),
        ({"range_km": 9000}, "synth catalog delta --satellites 5:"),
        ({"half_angle_deg": 0.1}, "the limit is 50000"),
    ],
)
def test_no_design_says_why(cli, change, cause):
    missed = cli("shell", *flags(PUBLISHED | change))
    assert missed.status == 3
    assert cause in missed.err


def test_the_command_in_the_message_makes_a_catalogue_that_works(cli):
    asked = flags({"bottom_km": 500, "top_km": 1000, "range_km": 1e6, "half_angle_deg": 60, "fold": 7})
    extend, use = re.findall("`(.*?)`", cli("shell", *asked).err)
    assert cli(*extend.split()[1:], "--jobs", 1).status == 0
    assert cli("shell", *asked, *use.split()).status == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"top_km": 100}, "must not lie below"),
        ({"split_km": 100}, "between 15000 and 28000"),
        ({"split_km": 20000, "tiers": "upper"}, "parts two tiers"),
        ({"half_angle_deg": 91}, "half_angle_deg"),
        ({"catalog": "absent.csv"}, "cannot read absent.csv"),
    ],
)
def test_bad_input_is_named(cli, change, cause):
    refused = cli("shell", *flags(PUBLISHED | change))
    assert refused.status == 2
    assert cause in refused.err


def test_the_shipped_grid_is_what_its_command_makes(cli, tmp_path):
    grid = {"bottom_km": "15000:22000:1000", "top_km": "28000:40000:2000", "range_over_bottom_km": 15000}
    asked = flags(grid | {"half_angle_deg": 35, "max_satellites": 110})
    rows = cli("catalog", "shell", *asked, "--json").json["rows"]
    shipped = read_table(resources.files("synth_catalogs") / "shell.csv")
    for row, stored, cell in zip(rows, shipped, table("shell_two_tier"), strict=True):
        assert [row[name] for name in PUBLISHED] == [cell[name] for name in PUBLISHED]
        assert row["total_velocity_km_s"] == pytest.approx(stored.number("total_velocity_km_s"))
        assert row["total_velocity_km_s"] <= 1.002 * cell["best_known_km_s"]
        assert row["two_tiers_win"] == (row["tiers"] == "two")


def test_a_table_keeps_the_shells_that_nothing_covers(cli):
    rows = cli("catalog", "shell", *flags(PUBLISHED | {"range_km": "5000,30000"}), "--json").json["rows"]
    assert [row["tiers"] for row in rows] == [None, "lower"]
    assert list(rows[0]) == list(rows[1])
