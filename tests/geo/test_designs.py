import itertools
import json
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.core.result import json_ready
from tests.geo import plain


def elevation(latitude_deg, offset_deg):
    return float(plain.look(latitude_deg, 0, offset_deg)[0])


@pytest.mark.parametrize(("latitude_deg", "count"), [(0, 3), (50, 3), (60, 4), (70, 7), (80, 40)])
def test_a_belt_takes_one_more_satellite_just_past_the_mask_that_even_slots_give(latitude_deg, count):
    belt, mask_deg = f"-180,{-latitude_deg},180,{latitude_deg}", elevation(latitude_deg, 180 / count)
    design = synth.geo(regions=belt, min_elevation_deg=mask_deg - 1e-4)
    assert design.satellites == count
    assert np.diff(design.slots_deg) == pytest.approx(360 / count, abs=0.05)
    assert synth.geo(regions=belt, min_elevation_deg=mask_deg + 1e-4).satellites == count + 1


def test_the_middle_of_a_long_edge_counts():
    """Its ends each see a slot, and the middle sees neither."""
    judged = synth.geo(regions="LINESTRING(-70 60, 70 60)", slots_deg=[-65.3, 64.1])
    [fault] = judged.broken
    assert (fault["longitude_deg"], fault["elevation_deg"]) == pytest.approx(
        (-0.6, elevation(60, 64.7)), abs=1e-4
    )


def test_the_worst_place_below_the_horizon_is_inside():
    assert synth.geo(regions="100,-30,-100,30", slots_deg=0).worst_elevation_deg == pytest.approx(-90)


def test_a_gateway_for_all_can_cost_a_satellite_or_the_design():
    question = {"regions": ["0,-125", "0,125"], "min_elevation_deg": 25}  # each sees 57.1° to either side
    assert synth.geo(**question, gateway="-1,-40,1,40").gateway_deg == pytest.approx([0, 0], abs=0.01)
    with pytest.raises(synth.NoDesignError, match="no one gateway") as miss:
        synth.geo(**question, gateway="-30,50,30,55")
    assert miss.value.nearest.covered_fraction == 0.5

    assert np.abs(synth.geo(**question).slots_deg) == pytest.approx([180], abs=1e-4)
    assert synth.geo(**question, gateway="0,0").satellites == 2


def test_spare_satellites_raise_the_margin():
    for count in (3, 4, 6):
        design = synth.geo(regions="-180,-40,180,40", satellites=count)
        assert (design.satellites, design.least_satellites) == (count, 3)
        assert design.worst_elevation_deg == pytest.approx(elevation(40, 180 / count), abs=1e-4)
    assert len(set(synth.geo(regions="Brazil", satellites=3).slots_deg)) == 3


def test_too_few_satellites_give_the_nearest_miss():
    with pytest.raises(synth.NoDesignError, match="need 3") as miss:
        synth.geo(regions="-180,0,180,0", satellites=2)
    assert miss.value.nearest.covered_fraction == pytest.approx(4 * 74.3649 / 360, abs=1e-3)


def test_shares_are_by_area_on_the_ellipsoid():
    pyproj = pytest.importorskip("pyproj")
    region = shapely.box(-60, -30, 170, 80) - shapely.box(0, 0, 40, 40) | shapely.box(-150, 0, -149, 1)
    to_equal_area = pyproj.Transformer.from_crs(4326, 6933, always_xy=True).transform
    x, y = np.meshgrid(np.linspace(-180, 180, 1441)[1:] - 0.125, np.linspace(-90, 90, 721)[1:] - 0.125)
    weights = (to_equal_area(x, y + 0.1)[1] - to_equal_area(x, y - 0.1)[1]) * shapely.contains_xy(
        region, x, y
    )
    seen = np.maximum(plain.look(y, x, -20)[0], plain.look(y, x, 60)[0]) >= 7
    judged = synth.geo(
        regions=shapely.segmentize(region, 90),
        optional_regions=shapely.segmentize(region, 90),
        slots_deg=[-20, 60],
    )
    assert judged.covered_fraction == judged.optional_fraction
    assert judged.covered_fraction == pytest.approx(weights[seen].sum() / weights.sum(), abs=3e-4)


def test_optional_regions_can_have_all_the_room_above_a_margin():
    question = {"regions": "0,0", "optional_regions": "60,-10,170,10", "prefer": "optional"}
    assert synth.geo(**question).slots_deg == pytest.approx([74.3649], abs=1e-3)
    assert synth.geo(**question, min_margin_deg=23).slots_deg == pytest.approx([52.4725], abs=1e-3)
    assert synth.geo(**question | {"prefer": "margin"}).slots_deg == pytest.approx([0], abs=1e-3)
    assert synth.geo(**question, satellites=2).optional_fraction == 1


@pytest.mark.parametrize("seed", range(4))
def test_the_optional_share_is_at_least_that_of_every_pair_on_a_grid(seed):
    random = np.random.default_rng(seed)
    required, optional = (np.c_[random.uniform(-180, 180, n), random.uniform(-60, 60, n)] for n in (2, 60))
    needs, likes = (plain.elevations(points, np.arange(-180, 180, 3)) >= 7 for points in (required, optional))
    pairs = np.array(list(itertools.combinations(range(120), 2)))
    best = likes[:, pairs].any(axis=2).mean(axis=0)[needs[:, pairs].any(axis=2).all(axis=0)].max()
    design = synth.geo(
        regions=shapely.multipoints(required),
        optional_regions=shapely.multipoints(optional),
        satellites=2,
        prefer="optional",
    )
    assert design.passed
    assert design.optional_fraction >= best - 1e-9


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--regions Greenland", "Greenland at 83.60°N"),
        (
            "--regions Japan --allowed-slots-deg -30,10",
            "that is within allowed_slots_deg (30.00°W to 10.00°E)",
        ),
        ("--regions Peru --stations Perth:-32,116", "seen by 1 of the stations above 7°"),
        ("--regions Peru --gateway Perth:-32,116", "seen by the gateway above 7°"),
        ("--regions Peru --stations 0,0 --stations 0,180", "no slot is seen by 2 of the stations"),
        ("--regions Peru --allowed-slots-deg -70,-70 --drift-east-deg 0.1", "all through its drift"),
        ("--regions -180,0,180,74.393", "over 180 satellites"),
    ],
)
def test_no_design_names_the_place_and_the_condition(cli, flags, words):
    finished = cli("geo", *flags.split(), "--json")
    assert finished.status == 3
    assert words in finished.err
    assert 0 <= finished.json["covered_fraction"] < 1


def test_the_share_that_could_be_served_is_that_within_sight():
    with pytest.raises(synth.NoDesignError) as miss:
        synth.geo(regions="Earth")
    assert miss.value.nearest.covered_fraction == pytest.approx(math.sin(math.radians(74.3938)), abs=1e-3)


def test_each_broken_rule_is_measured():
    judged = synth.geo(slots_deg=[12], allowed_slots_deg=[[170, 10]], drift_east_deg=0.5, gateway="0,90")
    assert not judged.passed
    assert {row["rule"]: row["short_deg"] for row in judged.broken} == pytest.approx(
        {"allowed_slots_deg": 2.5, "gateway": 7 - elevation(0, 78.5)}, abs=1e-4
    )


def test_one_station_given_twice_is_one():
    with pytest.raises(synth.InputError, match="only 1 different"):
        synth.geo(regions="Kenya", stations=["A:0,37", "B:0,37"], stations_per_satellite=2)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "regions is missing"),
        ("--regions Brasil", "did you mean Brazil?"),
        ("--regions Peru --stations X:131.76,44.02", "swapped"),
        ("--regions Peru --allowed-slots-deg 1,2,3", "west,east"),
        ("--regions Peru --slots-deg 10N", "longitude"),
        ("--regions Peru --slots-deg 1,2 --satellites 3", "holds 2"),
        ("--regions Peru --min-elevation-deg -1", "min_elevation_deg"),
        ("--regions Peru --prefer optional", "needs optional_regions"),
        ("--regions Peru --latitudes-deg 50,60", "no part"),
    ],
)
def test_bad_input_is_named(cli, flags, words):
    finished = cli("geo", *flags.split())
    assert finished.status == 2
    assert words in finished.err


LONGITUDES = st.sampled_from([-180, 180, 0, 90, 1e-9, 179.999999999, 74.3649, -33.3])
LATITUDES = st.sampled_from([0, 0, 1e-9, -30, 30, 45, 74.39, 90, -90])
BOXES = st.tuples(LONGITUDES, LATITUDES, LONGITUDES, LATITUDES).map(
    lambda box: [box[0], min(box[1::2]), box[2], max(box[1::2])]
)
PLACES = BOXES | st.tuples(LATITUDES, LONGITUDES).map(list)
MASKS = st.sampled_from([0, 0, 7, 30, 89])
ODD_QUESTIONS = st.fixed_dictionaries(
    {"regions": st.lists(PLACES, min_size=1, max_size=2)},
    optional={
        "optional_regions": st.lists(PLACES, min_size=1, max_size=2),
        "prefer": st.just("optional"),
        "min_elevation_deg": MASKS,
        "gateway": PLACES,
        "stations": st.lists(st.tuples(LATITUDES, LONGITUDES), min_size=1, max_size=3),
        "allowed_slots_deg": st.lists(st.tuples(LONGITUDES, LONGITUDES), min_size=1, max_size=2),
        "drift_east_deg": st.sampled_from([1e-9, 30]),
        "drift_north_deg": st.sampled_from([1e-9, 30]),
        "satellites": st.sampled_from([1, 2, 5]),
    },
)


@given(ODD_QUESTIONS, st.none() | st.lists(LONGITUDES, min_size=1, max_size=3))
def test_odd_questions_get_an_answer_or_our_error(question, slots_deg):
    if "optional_regions" not in question:
        question.pop("prefer", None)
    try:
        design = synth.geo(**question, slots_deg=slots_deg)
    except synth.NoDesignError as miss:
        assert 0 < miss.shortfall <= 1
    except synth.InputError as error:
        assert "slots_deg holds" in str(error)
    else:
        assert design.passed or slots_deg
        assert json.dumps(json_ready(design.to_dict())) == json.dumps(design.to_dict())  # nothing is NaN
