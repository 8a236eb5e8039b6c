"""The windows and the search of an area are bounds, and the check can fail."""

import math

import numpy as np
import pytest
import shapely

import synth
from synth.core.result import Result
from synth.problems.regional import PROBLEM
from synth_models.constellation.clock import sidereal_angle_rad
from synth_models.constellation.orbit import CRITICAL_INCLINATION_RAD, Orbit
from synth_models.regional.area import GroundCells, TargetArea
from synth_models.regional.tracks import Track
from synth_models.regional.windows import Sky
from tests.regional import plain


@pytest.mark.parametrize(
    ("revolutions", "inclination_rad", "eccentricity", "mask_deg"),
    [(15, 1.7, 0, 0), (12, 0.9, 0, 40), (3, CRITICAL_INCLINATION_RAD, 0.6, 10)],
)
def test_every_place_of_a_cell_has_windows_between_the_inner_and_the_outer(
    revolutions, inclination_rad, eccentricity, mask_deg
):
    orbit = Orbit.from_repeat(revolutions, 1, inclination_rad, eccentricity)
    sky = Sky([Track(orbit, revolutions, 1, math.radians(mask_deg), 0.0, 1.5 * math.pi)])
    keys = {
        "altitude_km": orbit.altitude_km,
        "inclination_deg": math.degrees(inclination_rad),
        "phase_deg": [0],
    }
    keys |= {
        "eccentricity": eccentricity,
        "perigee_deg": 270,
        "raan_deg": [math.degrees(sidereal_angle_rad(0))],
    }
    times_s = np.arange(0, sky.cycle_s, 4)
    positions = plain.positions_km(keys, "1970-01-01T00:00:00+00:00", times_s)[:, 0]
    for middle_deg, half_deg in [((20, 50), 0), ((-100, 35), 0.02), ((170, 48), 1.5)]:
        cell = GroundCells(np.radians([middle_deg]), np.radians([[half_deg] * 2]), np.full(1, np.nan))
        inner, outer = (
            ((times_s[:, None] - each.starts_s) % sky.cycle_s <= each.ends_s - each.starts_s).any(axis=1)
            for each in (sky.windows(cell, np.zeros(1), is_outer) for is_outer in (False, True))
        )
        for east, north in [(0, 0), (-1, -1), (-1, 1), (1, -1), (1, 1)]:
            seen = plain.sees(
                positions, middle_deg[1] + north * half_deg, middle_deg[0] + east * half_deg, mask_deg
            )
            assert inner.any() and (inner <= seen).all() and (seen <= outer).all()
        assert half_deg or (outer != inner).sum() <= 2


def test_the_search_of_an_area_finds_a_spot_of_a_few_kilometres_but_not_one_outside():
    ring = shapely.box(0, 0, 40, 40) - shapely.box(10, 10, 20, 20)
    area = TargetArea(GroundCells.of_points(np.empty((0, 2))), ring)
    for spot_deg, is_inside in [((31.234, 7.891), True), ((15, 10.1), False)]:

        def nearness(cells, spot_deg=spot_deg):
            apart_rad = np.abs(cells.middles_rad - np.radians(spot_deg)) - cells.half_sizes_rad
            return 3 - 6400 * np.hypot(*np.maximum(apart_rad, 0).T)

        worst = area.worst(nearness, 0.0, 0.1)
        assert (worst.bound > 0) == bool(len(worst.place)) == is_inside
        assert np.allclose(np.degrees(worst.place.middles_rad), spot_deg, atol=0.03)


def test_the_check_fails_a_design_that_has_lost_a_satellite():
    result = synth.regional(repeat="4/1", inclination_deg=20, regions="Kenya", effort=0.01)
    fewer = {name: result[name][1:] for name in ("raan_deg", "phase_deg")}
    failed = [
        each.figure
        for each in PROBLEM.check(Result("regional", {**result, **fewer}, result.given), ())
        if not each.passed
    ]
    assert failed[:2] == ["t_max_h", "availability_worst"]
