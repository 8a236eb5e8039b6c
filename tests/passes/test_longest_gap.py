"""The longest gap of an area must be that of its worst place, however small, and whatever the sample."""

import math

import numpy as np
import pytest
from pytest import approx

import synth
from synth.core.variables import Batch
from synth.problems.revisit import PROBLEM
from synth_models.passes.boundary import Boundary

BELT = {"altitude_km": 600, "inclination_deg": 50, "swath_km": 1500, "latitudes_deg": [30, 46]}
SEVEN = BELT | {"satellites": 7, "raan_step_deg": 205.97, "phase_step_deg": 338.73}
BOX = {"regions": "box:10,40,22,52", "days": 6}
RADARS = {
    "polar": {"altitude_km": 560, "inclination_deg": "sso", "walker": "3/3/1"},
    "tilted": {"altitude_km": 520, "inclination_deg": 54, "walker": "5/5/1"},
}


def flown_at_worst_place(result, mission):
    place = f"Worst:{result.worst_latitude_deg},{result.worst_longitude_deg}"
    return synth.simulate(**mission | {"regions": None, "latitudes_deg": None, "points": place}).t_max_h


# Designs that searches on samples once chose, with the gaps that an independent flight found in them.
@pytest.mark.parametrize(
    ("mission", "flown_h"),
    [
        (BELT | {"satellites": 4, "raan_step_deg": 268.45, "phase_step_deg": 270}, 12.89),
        (SEVEN, 11.2),
        (
            {
                "altitude_km": 550,
                "inclination_deg": 94.247,
                "swath_km": 600,
                "walker": "12/3/2",
                "regions": "Contiguous United States",
            },
            8.11,
        ),
    ],
)
def test_a_sliver_is_found_from_a_sample_that_misses_it(mission, flown_h):
    coarse = mission | {"bands": 2, "grid_points": 4}
    assert synth.simulate(**coarse).t_max_h < 0.8 * flown_h
    result = synth.revisit(**coarse)
    assert result.t_max_h == approx(flown_h, rel=0.01)
    assert flown_at_worst_place(result, mission) == approx(result.t_max_h, rel=0.005)


@pytest.mark.parametrize(
    "mission",
    [
        {"groups": RADARS, "incidence_deg": [20, 55]},
        {"groups": RADARS, "half_angle_deg": 45, "min_sun_elevation_deg": 20},
        {"altitude_km": 1200, "inclination_deg": 55, "walker": "24/6/1", "min_elevation_deg": 20, "days": 1},
        {"altitude_km": 9000, "inclination_deg": 55, "walker": "9/3/1", "min_elevation_deg": 20, "fold": 2},
        {
            "altitude_km": 2000,
            "eccentricity": 0.15,
            "inclination_deg": 70,
            "walker": "3/3/1",
            "swath_km": 2500,
        },
        {
            "altitude_km": 600,
            "inclination_deg": 60,
            "walker": "6/3/1",
            "swath_km": 900,
            "regions": "LINESTRING (10 40, 20 50)",
        },
    ],
)
def test_no_flown_place_is_worse_and_the_worst_place_is_real(mission):
    mission = BOX | mission
    result = synth.revisit(**mission, grid_points=2)
    assert synth.simulate(**mission, grid_points=600).t_max_h <= 1.011 * result.t_max_h
    assert flown_at_worst_place(result, mission) == approx(result.t_max_h, rel=0.01)


def test_an_edge_out_of_reach_makes_the_longest_gap_infinite_and_says_where():
    result = synth.revisit(**SEVEN | {"latitudes_deg": [30, 57.2], "bands": 4, "grid_points": 8})
    assert result.t_max_h == math.inf and result.worst_latitude_deg > 56.7 and math.isfinite(result.t_ef_h)
    assert any("sliver" in note for note in result.notes)


def test_a_lesson_shows_a_search_the_sliver_that_it_missed():
    batch = Batch(SEVEN | {"min_sun_elevation_deg": -89, "days": 10}, (), np.empty((1, 0)))
    confirmed = PROBLEM.confirm(batch.design(0), ["t_max_h"])
    taught = Batch(batch.fixed, (), batch.x, tuple(PROBLEM.lessons(confirmed)))
    before_h, after_h = (
        PROBLEM.evaluate(each, ["t_max_h"]).figures["t_max_h"][0] for each in (batch, taught)
    )
    assert before_h < 0.7 * confirmed.t_max_h and after_h == approx(confirmed.t_max_h, rel=0.01)


def test_a_study_without_a_span_is_not_fooled_by_a_track_that_lingers():
    # Near the cycle 15/1, this track stays over the place for more than a month and then leaves it.
    mission = {"altitude_km": 561.3, "inclination_deg": "sso", "half_angle_deg": 30, "longitude_deg": 0}
    mission |= {"points": "Here:0,0", "passes": "ascending"}
    confirmed = PROBLEM.confirm(mission, ["t_max_h"])
    assert synth.revisit(**mission).t_max_h < 25 < 1000 < confirmed.t_max_h
    assert confirmed.t_max_h == approx(synth.simulate(**mission, days=395).t_max_h, rel=1e-3)
    assert synth.revisit(**confirmed.given).t_max_h == confirmed.t_max_h
    assert PROBLEM.confirm(mission | {"days": 30}, ["t_max_h"]).t_max_h < 25


def test_the_stretches_of_a_triangle():
    corners = np.array([(0.0, 0.0), (0.2, 0.0), (0.1, 1.0), (0.0, 0.0)])
    ends = np.stack([corners[:-1], corners[1:]], axis=1)
    triangle = Boundary(ends[..., 0], ends[..., 1], np.ones(3, dtype=bool))
    for asked, expected in [
        ((0.0,), (0, 0.2)),
        ((0.5,), (0.05, 0.15)),
        ((1.0,), (0.1, 0.1)),
        ((0.5, 0.2), (0.03, 0.17)),
    ]:
        assert triangle.stretches_turns(*asked) == approx(np.array([expected]), abs=1e-6)
    assert not len(triangle.stretches_turns(1.5))


def test_the_default_belt_is_stated_as_far_as_the_longest_gap_covers_it():
    mission = {"altitude_km": 600, "inclination_deg": 40, "swath_km": 2500, "walker": "6/3/1", "days": 3}
    result = synth.revisit(**mission, grid_points=200)
    edge = synth.simulate(**mission, latitudes_deg=result.latitudes_deg[1], grid_points=500)
    assert result.latitudes_deg[1] > 49 and edge.t_max_h <= 1.011 * result.t_max_h
