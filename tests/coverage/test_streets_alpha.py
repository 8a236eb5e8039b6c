"""α and the separation of any streets, against plain geometry."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth_models.coverage.alpha import Demand, HoleFinder, deepest_hole
from synth_models.coverage.separation import min_separation_rad, nearest_separated_phase_rad
from synth_models.coverage.streets import Streets
from synth_models.coverage.textbook import textbook_alpha_rad, textbook_spacing_rad, two_plane_alpha_rad
from tests.coverage.independent import (
    circle_hole_rad,
    depth_rad,
    flown_angles,
    hull_hole_rad,
    places,
    streets_angles_deg,
)

PROMISE_RAD = math.radians(0.001)
inclinations_deg = st.sampled_from([0, 90, 180]) | st.floats(70, 110) | st.floats(0, 180)


@st.composite
def designs(draw, planes, per_plane):
    """Mostly with nodes that spread over about 180°, but also with any spacing."""
    count = draw(st.integers(*planes))
    spacing_deg = draw(st.floats(150 / count, 220 / count) | st.floats(0.01, 359))
    return count, draw(st.integers(*per_plane)), spacing_deg, draw(st.floats(-360, 360))


def as_streets(design):
    return Streets(*design[:2], *map(math.radians, design[2:]))


def moments(design, inclination_deg, hole, count):
    """The satellites at the moment said to be worst, then at others until their places repeat."""
    advances_rad = [hole.phase_rad, *np.linspace(0, math.tau / design[1], count) * 0.987]
    return [flown_angles(*streets_angles_deg(*design), inclination_deg, each) for each in advances_rad]


@given(designs((2, 14), (4, 24)), st.floats(70, 110) | st.floats(20, 160))
def test_alpha_is_never_below_the_convex_hull_and_close_to_it(design, inclination_deg):
    hole = deepest_hole(as_streets(design), math.radians(inclination_deg), Demand())
    widest = [hull_hole_rad(flown) for flown in moments(design, inclination_deg, hole, 20)]
    assert max(widest) <= hole.alpha_rad
    if hole.alpha_rad < math.radians(89):
        assert hole.alpha_rad <= widest[0] + PROMISE_RAD


@settings(max_examples=30)
@given(designs((1, 5), (1, 5)), inclinations_deg, st.integers(1, 4))
def test_any_fold_is_never_below_the_circles_and_close_to_them(design, inclination_deg, fold):
    fold = min(fold, design[0] * design[1])
    hole = deepest_hole(as_streets(design), math.radians(inclination_deg), Demand(fold))
    widest = [circle_hole_rad(flown, fold) for flown in moments(design, inclination_deg, hole, 10)]
    assert max(widest) <= hole.alpha_rad <= widest[0] + PROMISE_RAD


@given(
    designs((1, 10), (3, 12)),
    inclinations_deg,
    st.integers(1, 3),
    st.tuples(st.floats(-90, 90), st.just(90) | st.floats(-90, 90)).map(sorted),
)
def test_a_cap_or_belt_has_no_deeper_hole_than_said(design, inclination_deg, fold, belt_deg):
    demand = Demand(fold, *np.radians(belt_deg).tolist())
    hole = deepest_hole(as_streets(design), math.radians(inclination_deg), demand)
    worst, *others = moments(design, inclination_deg, hole, 6)
    assert (
        hole.alpha_rad <= depth_rad(places(hole.latitude_rad, hole.longitude_rad), worst, fold) + PROMISE_RAD
    )
    grid = places(np.radians(np.linspace(*belt_deg, 9)), np.linspace(0, math.tau, 122))
    assert max(depth_rad(grid, flown, fold) for flown in others) <= hole.alpha_rad


@given(designs((2, 14), (4, 24)), st.floats(60, 120).map(math.radians), st.floats(0.5, 1.5))
def test_a_design_is_refuted_exactly_when_it_has_a_deeper_hole(design, inclination_rad, share):
    alpha_rad = deepest_hole(as_streets(design), inclination_rad, Demand()).alpha_rad
    hole = HoleFinder(as_streets(design), Demand()).find(inclination_rad, share * alpha_rad)
    assert min(share * alpha_rad, alpha_rad - PROMISE_RAD) <= hole.depth_rad <= alpha_rad


def test_the_closed_form_gives_the_textbook_figure():
    assert math.degrees(textbook_alpha_rad(2, 4, Demand())) == pytest.approx(57.632, abs=0.001)
    # Lang and Adams, 1998.
    assert math.degrees(textbook_spacing_rad(2, 7, Demand())) == pytest.approx(92.838, abs=0.001)


@pytest.mark.parametrize(
    ("spacing_deg", "phase_deg", "inclination_deg"), [(12.2, 6, 90), (12.3, 5, 89), (12.1, 7, 88)]
)
def test_two_planes_decide_the_alpha_of_large_streets(spacing_deg, phase_deg, inclination_deg):
    streets, inclination_rad = as_streets((15, 30, spacing_deg, phase_deg)), math.radians(inclination_deg)
    alpha_rad = deepest_hole(streets, inclination_rad, Demand()).alpha_rad
    assert two_plane_alpha_rad(streets, inclination_rad) == pytest.approx(alpha_rad, rel=1e-3)


@settings(max_examples=30)
@given(designs((2, 6), (1, 6)), inclinations_deg)
def test_separation_is_that_of_every_pair_in_flight(design, inclination_deg):
    nearest, advances_rad = -1.0, np.linspace(0, math.pi, 200)
    for advance_rad in advances_rad:
        flown = flown_angles(*streets_angles_deg(*design), inclination_deg, advance_rad)
        nearest = max(nearest, (flown @ flown.T - 3 * np.eye(len(flown))).max())
    sampled_rad = math.acos(min(nearest, 1.0))
    exact_rad = min_separation_rad(as_streets(design), math.radians(inclination_deg))
    assert sampled_rad - advances_rad[1] <= exact_rad <= sampled_rad + 1e-7


@settings(max_examples=30)
@given(designs((2, 9), (3, 12)), st.floats(60, 120).map(math.radians), st.floats(0.001, 0.03))
def test_no_nearer_phase_keeps_the_separation(design, inclination_rad, separation_rad):
    streets = as_streets(design)

    def separation_at(phase_rad):
        return min_separation_rad(Streets(*design[:2], streets.spacing_rad, phase_rad), inclination_rad)

    found_rad = nearest_separated_phase_rad(streets, inclination_rad, separation_rad)
    is_kept = separation_at(found_rad) >= separation_rad - 1e-9
    reach_rad = abs(found_rad - streets.phase_rad) if is_kept else math.pi / design[1]
    if reach_rad > 1e-6:
        nearer_rad = streets.phase_rad + 0.99 * np.linspace(-reach_rad, reach_rad, 41)
        assert max(map(separation_at, nearer_rad)) < separation_rad
