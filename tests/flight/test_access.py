"""What `access` lists beside the times of a pass."""

from datetime import datetime

import pytest
from pytest import approx
from skyfield.api import EarthSatellite, load, wgs84

import synth
from tests.flight.fleets import LOW, MOLNIYA

FLEET = {"elements": LOW + MOLNIYA, "points": "Here:52.3,13.1", "min_elevation_deg": 10}


def test_durations_and_azimuths_are_skyfields():
    name, *lines = LOW.splitlines()
    view, times = EarthSatellite(*lines) - wgs84.latlon(52.3, 13.1), load.timescale()
    rows = synth.access(**FLEET, select=name)
    assert len(rows) > 2
    for row in rows:
        moments = {key: datetime.fromisoformat(row[key]) for key in ("start", "peak", "end")}
        assert row["duration_min"] == approx(
            (moments["end"] - moments["start"]).total_seconds() / 60, abs=1e-4
        )
        for key, moment in moments.items():
            assert row[f"{key}_azimuth_deg"] == approx(
                view.at(times.from_datetime(moment)).altaz()[1].degrees, abs=0.1
            )


@pytest.mark.parametrize("select", ["highsat", 23456, "HIGH*", ["23456", "HIGHSAT"]])
def test_a_satellite_is_chosen_by_name_or_number(select):
    assert synth.access(**FLEET, select=select) == [
        approx(row, abs=1e-3) for row in synth.access(**FLEET) if row["satellite"] == "HIGHSAT"
    ]


def test_an_end_stands_for_days():
    span = FLEET | {"start": "2024-03-02"}
    assert synth.access(**span, end="2024-03-04 12:00") == synth.access(**span, days=2.5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"select": "HIGSAT"}, "select = 'HIGSAT': no satellite .* did you mean HIGHSAT"),
        ({"end": "2020-01-01"}, "must lie after the start"),
        ({"end": "2025-01-01", "days": 1}, "each give the end"),
        ({"regions": "Spain"}, "each give the places"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(synth.InputError, match=words):
        synth.access(**FLEET | changes)


@pytest.mark.parametrize("sensor", [{"swath_km": 200}, {"half_angle_deg": 10}])
def test_a_pass_over_a_region_lasts_while_any_of_it_is_seen(sensor):
    """An equatorial satellite crosses a box of 30° once in each lap over the turning ground."""
    orbit = {"repeat": "12/1", "inclination_deg": 0, "longitude_deg": 0}
    rows = synth.access(**orbit, **sensor, regions="100,-5,130,5")
    footprint_deg = 0 if "swath_km" in sensor else 2 * 2.67  # asin(1.263 sin 10°) - 10°
    assert len(rows) == 11
    lap_min = (
        datetime.fromisoformat(rows[1]["start"]) - datetime.fromisoformat(rows[0]["start"])
    ).total_seconds() / 60
    assert [row["duration_min"] for row in rows] == approx(
        [lap_min * (30 + footprint_deg) / 360] * 11, rel=0.01
    )
