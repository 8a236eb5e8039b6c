"""Flight against published gaps, and against gaps that follow from a closed form."""

import math

import pytest

import synth
from tests.reference import table

QUICK = {"grid_points": 300, "days": 20}


@pytest.mark.parametrize("row", table("revisit_crisp"), ids=lambda row: f"{row['altitude_km']} km")
def test_longest_gaps_of_crisp_livadiotti_and_roberts(row):
    given = {name: row[name] for name in ("walker", "altitude_km", "inclination_deg", "min_elevation_deg")}
    result = synth.simulate(**given, latitudes_deg=row["latitude_deg"], **QUICK)
    assert result.t_max_h == pytest.approx(row["t_max_h"], abs=0.02)


@pytest.mark.parametrize("row", table("revisit_flown"))
def test_line_sensors_against_an_independent_flight(row):
    given = {name: value for name, value in row.items() if not name.startswith(("t_", "latitude"))}
    result = synth.simulate(**given, latitudes_deg=row["latitude_deg"], earth="sphere", **QUICK)
    for name in ("t_ef_rev", "t_mean_rev", "t_max_rev"):
        assert result[name] == pytest.approx(row[name], rel=0.015)
    assert result.wait_mean_rev == pytest.approx(row["t_ef_rev"] / 2, rel=0.015)


@pytest.mark.parametrize(
    ("latitude_deg", "phases_deg", "days"), [(0, [0], 10), (70, [0], 3.99), (0, [0, 180], 5)]
)
def test_sentinel_2(latitude_deg, phases_deg, days):
    """The mission's 10 days, and 5 with its twin."""
    orbit = {"repeat": "143/10", "inclination_deg": "sso", "phase_deg": phases_deg}
    result = synth.simulate(**orbit, swath_km=290, passes="descending", latitudes_deg=latitude_deg)
    assert result.t_max_h / 24 == pytest.approx(days, abs=0.02)


def test_strips_between_the_tracks_of_a_repeat_orbit_are_unseen():
    """233 tracks, each 120 km wide and slanted, leave 28.7% of the equator."""
    orbit = {"repeat": "233/16", "inclination_deg": "sso"}
    result = synth.simulate(**orbit, swath_km=120, passes="ascending", latitudes_deg=0, earth="sphere")
    assert result.unseen_fraction == pytest.approx(0.287, abs=0.002)
    assert result.t_ef_h == result.t_max_h == math.inf
    assert "not seen" in result.notes[0]


def test_a_gap_runs_from_the_end_of_an_access_to_the_start_of_the_next():
    """A polar orbit sees the pole for twice the angle to its horizon, once a revolution."""
    result = synth.simulate(
        altitude_km=1000, inclination_deg=90, min_elevation_deg=0, points="Pole:90,0", earth="sphere"
    )
    gap_rev = 1 - math.acos(6378.137 / 7378.137) / math.pi
    for name in ("t_max", "t_mean", "t_ef", "t_rms", "t_p50", "t_p99"):
        assert result[f"{name}_rev"] == pytest.approx(gap_rev, rel=1e-5)
    assert result.wait_mean_rev == pytest.approx(gap_rev**2 / 2, rel=2e-3)


def test_unbroken_cover_has_no_gaps():
    result = synth.simulate(
        altitude_km=20200, inclination_deg=55, walker="24/6/1", min_elevation_deg=5, days=1, grid_points=100
    )
    assert (result.t_max_h, result.t_ef_h, result.wait_mean_h, result.unseen_fraction) == (0, 0, 0, 0)
    assert not result.notes


def test_a_short_span_does_not_bias_a_belt():
    """Of the gaps that fit whole into three days, too many are short. The flown table gives 14.085."""
    design = {"altitude_km": 510, "inclination_deg": 97.4, "satellites": 3}
    design |= {"raan_step_deg": 60, "phase_step_deg": 120, "swath_km": 500, "swath_offset_km": 450}
    result = synth.simulate(**design, latitudes_deg=45, earth="sphere", days=3)
    assert result.t_ef_rev == pytest.approx(14.085, rel=0.005)
    assert result.t_mean_rev == pytest.approx(9.326, rel=0.005)
