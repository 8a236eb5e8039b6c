"""Latency and age of flown designs."""

import math
import tracemalloc

import pytest

import synth
from tests.reference import table

RADARS = {
    "polar": {"walker": "4/2/1", "altitude_km": 560, "inclination_deg": 97.63},
    "inclined": {"walker": "6/3/1", "altitude_km": 520, "inclination_deg": 50, "first_raan_deg": 20},
}
STATIONS = ["Svalbard:78.23,15.39", "Nemea:37.85,22.62"]
INCLINED = {"walker": "3/3/1", "altitude_km": 600, "inclination_deg": 45, "half_angle_deg": 50, "days": 4}


@pytest.mark.parametrize("look", ["both", "right"])
def test_two_groups_of_radars_against_an_independent_flight(look):
    rows = [row for row in table("radar_looks") if row["look"] == look]
    points = [[row["name"], row["latitude_deg"], row["longitude_deg"]] for row in rows]
    result = synth.simulate(
        groups=RADARS, incidence_deg=[15, 35], look=look, days=30, points=points, stations=STATIONS
    )
    for row, found in zip(rows, result.by_point, strict=True):
        assert found["looks_per_day"] * 30 == pytest.approx(row["looks"])
        for name in ("t_max_h", "t_mean_h", "t_ef_h", "latency_mean_h", "latency_max_h"):
            assert found[name] == pytest.approx(row[name], rel=1e-3, abs=1e-3)


def test_at_a_station_a_look_comes_down_at_once_and_its_age_is_the_wait():
    line = INCLINED | {"half_angle_deg": None, "swath_km": 1000, "days": 30}
    result = synth.simulate(**line, points="Here:30,10", stations="Here:30,10")
    assert result.latency_max_h == 0
    assert result.age_max_h == pytest.approx(result.t_max_h)
    assert result.age_mean_h == pytest.approx(result.wait_mean_h)


def test_a_satellite_that_meets_no_station_is_named():
    result = synth.simulate(**INCLINED, points="Here:30,10", stations="Troll:-72,2.5")
    assert (
        result.latency_mean_h == result.latency_p95_h == result.latency_max_h == result.age_max_h == math.inf
    )
    assert any("SYNTH-1" in note and "never reach a station" in note for note in result.notes)


def test_a_station_keeps_its_own_mask(tmp_path):
    (tmp_path / "stations.csv").write_text("name,latitude,longitude,mask_deg\nValley,40,20,30\n")
    asked = INCLINED | {"points": "Here:-20,100"}
    own = synth.simulate(**asked, stations=tmp_path / "stations.csv").latency_mean_h
    assert own == pytest.approx(
        synth.simulate(**asked, stations="Valley:40,20", station_elevation_deg=30).latency_mean_h
    )
    assert own > 1.1 * synth.simulate(**asked, stations="Valley:40,20").latency_mean_h


def test_the_best_stations_of_a_list():
    listed = ["Troll:-72,2.5", "Perth:-32,116", "Near:31,12", "Lima:-12,-77"]
    asked = INCLINED | {"points": ["A:30,10", "B:-30,115"]}
    best = synth.simulate(**asked, stations=listed, station_count=2)
    assert best.stations == ["Perth", "Near"]
    assert best.latency_mean_h == synth.simulate(**asked, stations=listed[1:3]).latency_mean_h


def test_memory_does_not_grow_with_the_span():
    def peak_bytes(days):
        tracemalloc.start()
        synth.simulate(
            **INCLINED | {"days": days}, latitudes_deg=30, grid_points=30, stations=STATIONS, fold=1
        )
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(300) < 1.2 * peak_bytes(60)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"station_count": 2}, "station_count = 2: this needs stations"),
        ({"stations": STATIONS, "station_count": 3}, "station_count = 3: stations lists only 2"),
        ({"stations": []}, "name at least one"),
        ({"half_angle_deg": None, "swath_km": 100, "fold": 2}, "fold = 2: a line sees"),
        ({"half_angle_deg": None, "swath_km": 100, "dop": True}, "dop = true: a line sees"),
        ({"fold": 0}, "fold = 0"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(synth.InputError, match=words):
        synth.simulate(**INCLINED | changes, points="Here:0,0")
