"""Gaps over a span: those that its ends cut, the seasons, places never seen, and the floor."""

import math

import numpy as np
import pytest

import synth

SSO = {"altitude_km": 700, "inclination_deg": "sso", "swath_km": 1500}
BERLIN = SSO | {
    "walker": "2/1/0",
    "ltan": "10:30",
    "min_sun_elevation_deg": 15,
    "points": "Berlin:52.52,13.4",
}
DELHI = {
    "walker": "3/3/2",
    "altitude_km": 550,
    "inclination_deg": "sso",
    "ltan": "13:30",
    "half_angle_deg": 30,
}
DELHI |= {"min_sun_elevation_deg": 15, "points": "Delhi:28.61,77.21"}
EQUATORIAL = {"altitude_km": 1000, "inclination_deg": 0, "min_elevation_deg": 0, "earth": "sphere", "days": 2}


def test_daylight_at_berlin_is_decided_by_the_winter():
    """The longest gaps come from an independent flight."""
    assert synth.simulate(**BERLIN, days=30).t_max_h == pytest.approx(23.9, rel=0.01)
    year = synth.simulate(**BERLIN)
    assert year.t_max_h == pytest.approx(1728, rel=0.01)
    months = {row["month"]: row for row in year.by_month}
    assert list(months) == list(range(1, 13))
    assert (months[12]["t_max_h"], months[12]["looks_per_day"], months[12]["unseen_fraction"]) == (
        year.t_max_h,
        0,
        1,
    )
    assert months[4]["t_max_h"] == pytest.approx(23.9, rel=0.01)
    assert months[4]["unseen_fraction"] == 0
    lengths_days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    assert np.average([row["wait_mean_h"] for row in year.by_month], weights=lengths_days) == pytest.approx(
        year.wait_mean_h
    )
    # At noon the Sun stays under 15° while it is south of 22.48°S, which is for 31 or 32 days.
    assert 31 * 24 < year.t_max_floor_h < 33 * 24


def test_a_gap_that_the_span_cuts_counts_in_the_means():
    """One cut gap fills 376 of these 480 hours. The year's figure comes from an independent flight."""
    short = synth.simulate(**DELHI, days=20)
    assert short.t_max_h == pytest.approx(376, abs=0.5)
    assert short.wait_mean_h > 376**2 / 2 / 480
    assert short.t_ef_h > 376**2 / 480
    assert synth.simulate(**DELHI).wait_mean_h == pytest.approx(111, rel=0.01)


def test_a_place_with_no_outage_has_no_gaps():
    ring = EQUATORIAL | {"walker": "8/1/0"}
    edge = synth.simulate(**ring, points="Edge:25,0")
    both = synth.simulate(**ring, points=["Edge:25,0", "Under:0,0"])
    assert both.by_point[1]["availability"] == 1
    assert (both.t_mean_h, both.t_p50_h) == pytest.approx((edge.t_mean_h, edge.t_p50_h))
    assert both.wait_mean_h == pytest.approx(edge.wait_mean_h / 2)
    assert (both.worst_point, both.worst_latitude_deg, both.worst_longitude_deg) == ("Edge", 25, 0)


def test_the_rest_of_a_partly_unseen_area_has_its_figures():
    asked = EQUATORIAL | {"satellites": 1, "stations": "Gate:0,50"}
    rest = synth.simulate(**asked, points=["A:0,0", "B:20,5"])
    partly = synth.simulate(**asked, points=["A:0,0", "Far:60,7", "B:20,5"])
    assert (partly.t_max_h, partly.latency_mean_h, partly.worst_point) == (math.inf, math.inf, "Far")
    assert {"t_max_h", "t_p95_rev", "wait_mean_h", "age_mean_h"} <= partly.seen.keys()
    assert partly.seen == pytest.approx({name: rest[name] for name in partly.seen})
    assert rest.seen is None
    assert partly.t_max_floor_h == math.inf


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (SSO | {"inclination_deg": 30, "points": "Oslo:60,10"}, "reaches only from latitude -36.7° to 36.7°"),
        (
            {"repeat": "2/1", "inclination_deg": 63.435, "eccentricity": 0.74, "min_elevation_deg": 20}
            | {"points": "Pole:-90,0"},
            "reaches only from latitude",
        ),
        (
            SSO
            | {"ltan": "10:30", "passes": "descending", "min_sun_elevation_deg": 10, "points": "Rome:42,12"},
            "All descending passes there are at night",
        ),
        (
            SSO | {"ltan": "6:00", "min_sun_elevation_deg": 30, "points": "Quito:0,-78"},
            "All passes there are at night",
        ),
        (
            SSO | {"min_sun_elevation_deg": 0, "start": "2030-12-10", "points": "Svalbard:78,15"},
            "polar night",
        ),
        (SSO | {"min_sun_elevation_deg": 40, "points": "Svalbard:78,15"}, "The Sun never rises to 40°"),
        (
            {
                "repeat": "1/1",
                "inclination_deg": 0,
                "longitude_deg": 0,
                "min_elevation_deg": 5,
                "points": "Fiji:-17,178",
            },
            "repeats, and lies over other longitudes",
        ),
        (
            {"repeat": "15/1", "inclination_deg": "sso", "ltdn": "10:30", "half_angle_deg": 30}
            | {"min_sun_elevation_deg": 20, "latitudes_deg": 0, "grid_points": 60},
            "repeats, and lies over other longitudes",
        ),
        (EQUATORIAL | {"walker": "2/1/0", "fold": 2, "points": "Here:0,0"}, "never 2 at once"),
        (SSO | {"swath_km": 10, "days": 0.5, "points": "Rome:42,12"}, "fly more days"),
    ],
)
def test_the_cause_is_named_when_nothing_is_seen(asked, cause):
    note = next(
        note
        for note in synth.simulate(**{"satellites": None, "days": 8} | _one(asked)).notes
        if "not seen" in note
    )
    assert cause in note
    assert ("fly more days" in note) == (cause == "fly more days")


def _one(asked):
    return asked if "walker" in asked else asked | {"satellites": 1}


def test_an_even_ring_reaches_the_floor_and_a_bunched_one_does_not():
    asked = EQUATORIAL | {"latitudes_deg": 0, "grid_points": 20, "days": 20}
    even, bunched = (synth.simulate(**asked, phase_deg=phases) for phases in ([0, 120, 240], [0, 10, 20]))
    assert even.t_max_floor_h == pytest.approx(even.t_max_h, rel=0.005)
    assert bunched.t_max_floor_h == pytest.approx(even.t_max_h, rel=0.005)
    assert bunched.t_max_h > 4 * even.t_max_h
