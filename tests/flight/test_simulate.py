"""`simulate` as a model: its parameters, areas, notes and limits."""

import math
import tracemalloc
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.core.variables import Batch, Variable
from synth.problems.simulate import PROBLEM
from synth.problems.simulate.access import access
from synth.problems.survey.sampling import area_grid, region_bands
from tests.flight.fleets import LOW

DESIGN = {"altitude_km": 700, "inclination_deg": "sso", "walker": "4/2/1", "swath_km": 1500}
SMALL = {"grid_points": 100, "days": 5}


@pytest.mark.parametrize("ltan", [None, "10:30", 3.25])
def test_walker_planes_start_at_their_phases_whatever_the_first_node(ltan):
    result = synth.simulate(**DESIGN | {"walker": "24/3/1"}, ltan=ltan, points="Here:0,0", days=1)
    assert result.phase_deg[::8] == pytest.approx([0, 15, 30])
    assert (np.array(result.raan_deg[::8]) - result.raan_deg[0]) % 360 == pytest.approx([0, 120, 240])


@pytest.mark.parametrize("ltan", ["18:00", "6 pm", 18])
def test_local_time_is_that_of_the_ascending_node(ltan):
    result = synth.simulate(**DESIGN, ltan=ltan, start="2020-02-14 01:16:35", points="Here:0,0", days=1)
    assert result.raan_deg[0] == pytest.approx(53.5, abs=0.05)
    assert (result.ltan, result.ltan_h) == ("18:00", 18)


@pytest.mark.parametrize("sensor", [{"swath_km": 2500}, {"half_angle_deg": 58}, {"min_elevation_deg": 3}])
def test_the_gaps_of_a_point_are_those_between_its_passes(sensor):
    asked = DESIGN | {"swath_km": None, "walker": "12/3/1", "elements": LOW, "points": "Here:61,7", "days": 9}
    gaps_h, latest = [], None
    for row in access(**asked | sensor):
        start, end = (datetime.fromisoformat(row[name]).timestamp() / 3600 for name in ("start", "end"))
        if latest and start > latest:
            gaps_h.append(start - latest)
        latest = max(latest or end, end)
    gaps_h, result = np.array(gaps_h), synth.simulate(**asked | sensor, loss_exponent=3)
    assert (result.satellites, result.fleet_satellites) == (12, 1)
    assert result.t_max_h == pytest.approx(gaps_h.max(), rel=1e-5)
    assert result.t_mean_h == pytest.approx(gaps_h.mean(), rel=1e-5)
    assert result.t_ef_h == pytest.approx(math.sqrt((gaps_h**3).sum() / gaps_h.sum()), rel=1e-4)
    assert result.t_p90_h == pytest.approx(np.percentile(gaps_h, 90, method="inverted_cdf"), rel=5e-3)


def test_a_belt_averages_its_bands_by_area():
    belt = synth.simulate(
        **DESIGN, latitudes_deg=[0, 80], bands=2, grid_points=600, by_latitude=True, gaps=True
    )
    bands = [synth.simulate(**DESIGN, latitudes_deg=at, grid_points=300).t_mean_h for at in (20, 60)]
    assert [row["t_mean_h"] for row in belt.by_latitude] == pytest.approx(bands, rel=0.005)
    assert belt.t_mean_h == pytest.approx(np.average(bands, weights=np.cos(np.radians([20, 60]))), rel=0.005)
    assert sum(row["gap_h"] * row["frequency"] for row in belt.gaps) == pytest.approx(belt.t_mean_h)


def test_a_region_is_sampled_inside_and_by_area():
    """Two boxes either side of the antimeridian, and an island that no band's middle crosses."""
    boxes = [(170, 0, 180, 10), (-180, 0, -150, 10), (0, 59.9, 100, 60)]
    shape = shapely.union_all([shapely.box(*box) for box in boxes])
    grid = area_grid(region_bands(shape, 12, 600), 600, 0.44, False)
    longitudes, latitudes = np.degrees([grid.longitudes_rad, grid.latitudes_rad])
    assert shapely.intersects_xy(shape, longitudes, latitudes).all()
    assert (longitudes[latitudes < 10] < 0).mean() == pytest.approx(0.75, abs=0.01)
    assert grid.weights[-1] == pytest.approx(5 / (5 + 400 * math.cos(math.radians(5))), rel=0.01)


def test_a_region_off_the_track_is_seen_when_the_footprint_reaches_it():
    equatorial = {
        "altitude_km": 1000,
        "inclination_deg": 0,
        "min_elevation_deg": 0,
        "earth": "sphere",
        "days": 2,
    }
    reach_deg = math.degrees(math.acos(6378.137 / 7378.137))
    assert synth.simulate(**equatorial, regions="10,25,20,30").unseen_fraction == 0
    beyond = synth.simulate(**equatorial, regions=f"10,{reach_deg - 1},20,{reach_deg + 1}")
    assert beyond.unseen_fraction == pytest.approx(0.5, abs=0.01)
    assert synth.simulate(**equatorial, **{"grid_points": 50}).latitudes_deg == pytest.approx(
        [-reach_deg, reach_deg]
    )


def test_points_do_not_fall_into_step_with_an_orbit_near_a_repeat():
    """This one is 80 m from 230/17, so 23 points on a parallel would all tell the same."""
    design = {"altitude_km": 1100.8, "inclination_deg": 128.8, "swath_km": 647, "passes": "ascending"}
    design |= {"satellites": 8, "raan_step_deg": 252.1, "phase_step_deg": 20.7, "latitudes_deg": [12.6, 44.3]}
    flown = synth.simulate(**design, bands=24, grid_points=24 * 23, days=56, earth="sphere")
    assert flown.t_ef_h == pytest.approx(synth.revisit(**design, bands=24).t_ef_h, rel=0.015)


def test_several_instruments_give_the_worst():
    both = synth.simulate(**DESIGN | {"swath_km": [2500, 1500]}, latitudes_deg=40, **SMALL)
    alone = synth.simulate(**DESIGN, latitudes_deg=40, **SMALL)
    assert both.by_swath[0]["t_ef_h"] < both.by_swath[1]["t_ef_h"] == both.t_ef_h == alone.t_ef_h


def test_named_points_are_reported_each():
    points = [[f"P{k}", k / 10, k / 5] for k in range(600)]
    result = synth.simulate(**DESIGN, points=points, days=4)
    last = synth.simulate(**DESIGN, points=points[-1:], days=4)
    assert result.by_point[-1]["point"] == "P599"
    assert result.by_point[-1]["t_ef_h"] == pytest.approx(last.t_ef_h)


@pytest.mark.parametrize(("days", "words"), [(0.01, "not seen"), (1, "too short"), (30, None)])
def test_a_short_span_is_said(days, words):
    notes = synth.simulate(**DESIGN, latitudes_deg=30, grid_points=100, days=days).notes
    assert words in notes[0] if words else not notes


def test_threads_change_nothing(monkeypatch):
    results = []
    for threads in (1, 3):
        monkeypatch.setattr("synth.problems.simulate.answer.all_threads", lambda threads=threads: threads)
        results.append(synth.simulate(**DESIGN, days=4, gaps=True).to_dict())
    assert results[0] == results[1]


def test_memory_does_not_grow_with_the_span():
    def peak_bytes(days):
        tracemalloc.start()
        synth.simulate(**DESIGN, latitudes_deg=30, grid_points=30, days=days)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(1)
    assert peak_bytes(400) < 1.2 * peak_bytes(40)


def test_a_search_gets_the_figures_of_the_answer():
    fixed = DESIGN | SMALL | {"regions": "Portugal", "min_sun_elevation_deg": 20, "swath_km": 2500}
    batch = Batch(fixed, (Variable("ltan", 0, 24),), np.array([[10.5], [6.0]]))
    outcome = PROBLEM.evaluate(batch, ["t_ef_h"])
    assert outcome.figures["t_ef_h"].tolist() == [PROBLEM.answer(batch.design(0)).t_ef_h, math.inf]
    assert outcome.shortfall.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"days": 1e6}, "days = 1000000"),
        ({"grid_points": 10**9}, "grid_points"),
        ({"walker": "50000/50/1"}, "at most 20000"),
        ({"walker": "5000/50/1", "days": 3000}, "is too much"),
        ({"start": "03/04/2030"}, "start = '03/04/2030': either the day or the month"),
        ({"ltan": "25:00"}, "ltan = '25:00'"),
        ({"points": "Here:0,0", "latitudes_deg": [0, 1]}, "each give the area"),
        ({"elements": "missing.tle"}, "no such file"),
        ({"elements": LOW, "altitude_km": None}, "the orbit is missing"),
        ({"node_shift_rad": 3}, "node_shift_rad = 3"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(synth.InputError, match=words):
        synth.simulate(**DESIGN | changes)


@given(
    orbit=st.sampled_from(
        [{"altitude_km": km} for km in (1, 160, 800, 20_000, 400_000)]
        + [{"repeat": r} for r in ("1/1", "15/1")]
    ),
    inclination_deg=st.sampled_from([0, 1e-9, 63.4, 90, 179.999, 180]),
    phases_deg=st.sampled_from([[0], [0, 0], [0, 180, 360]]),
    sensor=st.sampled_from(
        [{"swath_km": km} for km in (0.001, 3000, 1e9)]
        + [{"swath_km": 100, "swath_offset_km": km} for km in (-900, 1e6)]
        + [
            {"half_angle_deg": 90},
            {"half_angle_deg": 1e-6},
            {"min_elevation_deg": 0},
            {"min_elevation_deg": 89.9},
        ]
    ),
    area=st.sampled_from(
        [{}, {"latitudes_deg": 90}, {"latitudes_deg": [-90, 90]}, {"points": ["Pole:-90,180", "Null:0,0"]}]
        + [{"regions": text} for text in ("Fiji", "LINESTRING(0 0, 50 0)", "Spot:1,1", "-180,89,180,90")]
    ),
    passes=st.sampled_from(["both", "ascending", "descending"]),
    sun_deg=st.sampled_from([None, -90, 0, 89]),
    days=st.sampled_from([1e-5, 0.3, 2]),
)
def test_odd_values_give_sound_figures(
    orbit, inclination_deg, phases_deg, sensor, area, passes, sun_deg, days
):
    asked = orbit | sensor | area | {"inclination_deg": inclination_deg, "phase_deg": phases_deg}
    result = synth.simulate(**asked, passes=passes, min_sun_elevation_deg=sun_deg, days=days, grid_points=40)
    assert not any(math.isnan(value) for value in result.values() if isinstance(value, float))
    assert 0 <= result.unseen_fraction <= 1
    assert (result.unseen_fraction > 0) == math.isinf(result.t_max_h)
    ordered = [0, result.t_mean_h, result.t_rms_h, result.t_ef_h, result.t_max_h]
    assert all(low <= high * (1 + 1e-9) for low, high in pairwise(ordered))
    assert result.unseen_fraction or result.t_max_h <= 24 * days
