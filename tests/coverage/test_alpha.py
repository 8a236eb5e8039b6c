import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth_models.constellation.walker import Walker, patterns
from synth_models.coverage.alpha import Demand, HoleFinder, deepest_hole
from synth_models.coverage.separation import min_separation_rad, separated_inclinations_rad
from synth_models.errors import DomainError
from tests.coverage.independent import circle_hole_rad, depth_rad, directions, hull_hole_rad, places
from tests.reference import table

PROMISE_RAD = math.radians(0.001)


def walkers(fewest, most):
    return st.tuples(st.integers(fewest, most), st.booleans()).flatmap(
        lambda drawn: st.sampled_from(patterns(*drawn))
    )


inclinations = (st.sampled_from([0, 1e-3, 90, 180]) | st.floats(0, 180)).map(math.radians)
latitudes = (st.sampled_from([-90, 0, 90]) | st.floats(-90, 90)).map(math.radians)


def flown(walker, inclination_rad, phase_rad):
    return directions(
        walker.satellites, walker.planes, walker.phasing, inclination_rad, phase_rad, walker.star
    )


def moments(walker, hole, count):
    """The moment said to be worst, then others spread over the time in which a plane's seats repeat."""
    return [hole.phase_rad, *np.linspace(0, math.tau * walker.planes / walker.satellites, count) * 0.987]


@pytest.mark.parametrize("row", table("delta_ballard"), ids=lambda row: f"{row['t']}x{row['fold']}")
def test_alpha_matches_ballard_1980(row):
    walker = Walker(row["t"], row["p"], row["f"])
    hole = deepest_hole(walker, math.radians(row["inclination_deg"]), Demand(row["fold"]))
    assert math.degrees(hole.alpha_rad) == pytest.approx(row["alpha_deg"], abs=0.04)


@given(walkers(8, 150), st.floats(20, 160).map(math.radians))
def test_alpha_is_never_below_the_convex_hull_and_close_to_it(walker, inclination_rad):
    hole = deepest_hole(walker, inclination_rad, Demand())
    widest = [hull_hole_rad(flown(walker, inclination_rad, phase)) for phase in moments(walker, hole, 30)]
    assert max(widest) <= hole.alpha_rad
    if hole.alpha_rad < math.radians(89):
        assert hole.alpha_rad <= widest[0] + PROMISE_RAD


@settings(max_examples=50)
@given(walkers(1, 20), inclinations, st.integers(1, 6))
def test_any_fold_is_never_below_the_circles_and_close_to_them(walker, inclination_rad, fold):
    fold = min(fold, walker.satellites)
    hole = deepest_hole(walker, inclination_rad, Demand(fold))
    widest = [
        circle_hole_rad(flown(walker, inclination_rad, phase), fold) for phase in moments(walker, hole, 20)
    ]
    assert max(widest) <= hole.alpha_rad <= widest[0] + PROMISE_RAD


@settings(max_examples=80)
@given(walkers(3, 60), inclinations, st.integers(1, 3), st.tuples(latitudes, latitudes).map(sorted))
def test_a_belt_has_its_hole_where_said_and_no_deeper_one(walker, inclination_rad, fold, belt_rad):
    hole = deepest_hole(walker, inclination_rad, Demand(fold, *belt_rad))
    assert belt_rad[0] - 1e-12 <= hole.latitude_rad <= belt_rad[1] + 1e-12
    worst = places(hole.latitude_rad, hole.longitude_rad)
    assert (
        hole.alpha_rad <= depth_rad(worst, flown(walker, inclination_rad, hole.phase_rad), fold) + PROMISE_RAD
    )
    grid = places(np.linspace(*belt_rad, 9), np.linspace(0, math.tau, 102))
    for phase_rad in moments(walker, hole, 8):
        assert depth_rad(grid, flown(walker, inclination_rad, phase_rad), fold) <= hole.alpha_rad


@pytest.mark.parametrize(
    ("walker", "inclination_deg", "fold", "belt_deg", "alpha_deg"),
    [
        ("1/1/0", 30, 1, (-90, 90), 180),
        ("2/1/0", 50, 1, (-90, 90), 90),  # a whole great circle is the hole, at every moment
        ("1000/1000/499", 0, 1, (0, 0), 90),  # two heaps of coincident satellites
        ("1000/1/0", 0, 1, (-90, 90), 90),
        ("1000/1/0", 180, 3, (0, 0), 0.54),  # a ring: fold × 180° / T
        (
            "12/1/0",
            0,
            1,
            (-40, 10),
            math.degrees(math.acos(math.cos(math.radians(40)) * math.cos(math.pi / 12))),
        ),
        ("9/3/0", 90, 1, (90, 90), 60),  # three satellites cross the pole together, three times a revolution
    ],
)
def test_degenerate_patterns_match_their_closed_forms(walker, inclination_deg, fold, belt_deg, alpha_deg):
    demand = Demand(fold, *map(math.radians, belt_deg))
    hole = deepest_hole(Walker.parse(walker), math.radians(inclination_deg), demand)
    assert alpha_deg <= math.degrees(hole.alpha_rad) <= alpha_deg + 0.001


def test_more_folds_than_satellites_are_refused():
    with pytest.raises(DomainError, match="3 satellites cannot give 4-fold"):
        deepest_hole(Walker(3, 3, 1), 1.0, Demand(4))


@given(
    walkers(5, 60).filter(lambda walker: not walker.star),
    st.floats(0, math.pi / 2),
    st.integers(1, 3),
    st.floats(0.5, 0.999),
)
def test_a_hole_lasts_as_long_as_promised(walker, inclination_rad, fold, share):
    finder = HoleFinder(walker, Demand(fold))
    hole = finder.find(inclination_rad)
    fall_rad, rise_rad = finder.lifetime_rad(inclination_rad, share * hole.depth_rad)
    assert min(fall_rad, rise_rad) >= (1 - share) * hole.depth_rad - 1e-7
    point = places(hole.latitude_rad, hole.longitude_rad)
    for change_rad in np.linspace(-fall_rad, rise_rad, 15):
        satellites = flown(walker, inclination_rad + change_rad, hole.phase_rad)
        assert depth_rad(point, satellites, fold) >= share * hole.depth_rad - 1e-7


@given(walkers(2, 24), inclinations)
def test_separation_is_that_of_every_pair_in_flight(walker, inclination_rad):
    nearest, phases = -1.0, np.linspace(0, math.pi, 200)
    for phase_rad in phases:
        satellites = flown(walker, inclination_rad, phase_rad)
        nearest = max(nearest, (satellites @ satellites.T - 3 * np.eye(walker.satellites)).max())
    sampled_rad = math.acos(min(nearest, 1.0))
    assert sampled_rad - phases[1] <= min_separation_rad(walker, inclination_rad) <= sampled_rad + 1e-7


@given(walkers(2, 60), st.floats(0.001, 0.3))
def test_separated_inclinations_are_exactly_those_that_keep_the_separation(walker, separation_rad):
    ranges = separated_inclinations_rad(walker, separation_rad)
    for inclination_rad in np.linspace(0.001, 1.57, 60):
        inside = any(low <= inclination_rad <= high for low, high in ranges)
        assert inside == (min_separation_rad(walker, inclination_rad) >= separation_rad)
