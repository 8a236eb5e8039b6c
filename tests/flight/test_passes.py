"""Passes, against Skyfield and against plain geometry."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.functions import rot_z
from skyfield.sgp4lib import theta_GMST1982

import synth
from synth.formats.elements import read_satellites
from synth.problems.simulate.access import access
from synth_models.constellation.clock import sun_directions
from tests.flight.fleets import LOW, MOLNIYA, tle

TIMESCALE = load.timescale()
LANDSAT = {"repeat": "233/16", "inclination_deg": "sso"}


def moment(text):
    return datetime.fromisoformat(text)


def seconds(rows, name):
    return np.array([moment(row[name]).timestamp() for row in rows])


def assert_agrees_with_skyfield(satellite, rows, place, start, days, mask_deg):
    # Wider, since Skyfield can miss a pass whose peak lies outside its window.
    window = TIMESCALE.from_datetimes([start - timedelta(days=0.5), start + timedelta(days=days + 0.5)])
    times, kinds = satellite.find_events(place, window[0], window[1], mask_deg)
    theirs_s = np.array([time.utc_datetime().timestamp() for time in times])
    kinds[(theirs_s < start.timestamp()) | (theirs_s > start.timestamp() + 86400 * days)] = -1
    for name, kind in (("start", 0), ("end", 2)):
        ours_s = seconds(rows, name)
        inside = (ours_s > start.timestamp()) & (ours_s < start.timestamp() + 86400 * days - 0.01)
        assert ours_s[inside] == pytest.approx(theirs_s[kinds == kind], abs=1, rel=0)
    for row in rows:
        elevation = (satellite - place).at(TIMESCALE.from_datetime(moment(row["peak"]))).altaz()[0]
        assert row["peak_elevation_deg"] == pytest.approx(elevation.degrees, abs=0.05)
    return theirs_s[kinds == 1]


@pytest.mark.parametrize("mask_deg", [0, 25])
@pytest.mark.parametrize("lines", [LOW, MOLNIYA], ids=["low", "Molniya"])
def test_passes_agree_with_skyfield(lines, mask_deg):
    start = moment("2024-03-02T00:00Z")
    rows = access(elements=lines, points="Here:52.3,13.1", start=start, days=3, min_elevation_deg=mask_deg)
    assert len(rows) > 3
    satellite = EarthSatellite(*lines.splitlines()[1:])
    peaks_s = assert_agrees_with_skyfield(satellite, rows, wgs84.latlon(52.3, 13.1), start, 3, mask_deg)
    if lines is LOW:
        assert seconds(rows, "peak") == pytest.approx(peaks_s, abs=1, rel=0)


def test_passes_of_real_satellites_agree_with_skyfield(samples):
    compared = 0
    for path in sorted((samples / "tle").iterdir()):
        lines = [line for line in path.read_text("utf-8-sig").splitlines() if line[:2] in ("1 ", "2 ")][:2]
        satellite = EarthSatellite(*lines)
        start = satellite.epoch.utc_datetime().replace(microsecond=0)
        rows = access(elements="\n".join(lines), points="Here:35,-100", start=start, min_elevation_deg=10)
        assert_agrees_with_skyfield(satellite, rows, wgs84.latlon(35, -100), start, 1, 10)
        compared += len(rows)
    assert compared > 20


def test_a_window_that_opens_after_the_peak_gives_the_end():
    whole = access(elements=LOW, points="Here:52.3,13.1")[1]
    opens = moment(whole["peak"]) + timedelta(seconds=20)
    (cut,) = access(elements=LOW, points="Here:52.3,13.1", start=opens, days=0.02)
    assert moment(cut["start"]) == moment(cut["peak"]) == opens
    assert abs(moment(cut["end"]) - moment(whole["end"])) < timedelta(seconds=0.02)
    assert cut["peak_elevation_deg"] < whole["peak_elevation_deg"]


def test_a_window_that_closes_before_the_peak_gives_the_start():
    whole = access(elements=LOW, points="Here:52.3,13.1")[1]
    opens = moment(whole["start"]) - timedelta(seconds=400)
    (cut,) = access(elements=LOW, points="Here:52.3,13.1", start=opens, days=0.005)
    assert abs(moment(cut["start"]) - moment(whole["start"])) < timedelta(seconds=0.02)
    assert moment(cut["end"]) == moment(cut["peak"]) == opens + timedelta(days=0.005)


def test_a_repeat_orbit_gives_the_same_passes_16_and_160_days_later():
    rows = access(**LANDSAT, points="Sioux Falls:43.7,-96.6", min_elevation_deg=30, days=176)
    starts_s = seconds(rows, "start")
    cycle = (starts_s - moment("2030-03-20T00:00Z").timestamp()) // (16 * 86400)
    elevations_deg = np.array([row["peak_elevation_deg"] for row in rows])
    assert (cycle == 0).sum() > 20
    for later in (1, 10):
        # The day of a Sun-synchronous plane is 10 ms more than 24 hours.
        shifted_s = starts_s[cycle == later] - later * 16 * math.tau / (
            7.292115e-5 - math.tau / 365.2422 / 86400
        )
        assert shifted_s == pytest.approx(starts_s[cycle == 0], abs=0.02, rel=0)
        assert elevations_deg[cycle == later] == pytest.approx(elevations_deg[cycle == 0], abs=0.005)


def test_a_design_with_an_epoch_is_the_same_in_every_window():
    design = {**LANDSAT, "epoch": "2031-01-01", "points": "Here:60,10"}
    whole, late = access(**design, days=3), access(**design, start="2031-01-03")
    assert seconds(late, "end") == pytest.approx(seconds(whole[-len(late) :], "end"), abs=0.01, rel=0)


@pytest.mark.parametrize(("margin_km", "passes"), [(0.1, 14), (-0.1, 0)])
@pytest.mark.parametrize(
    "sensor", [{"min_elevation_deg": 0}, {"min_elevation_deg": 60}, {"half_angle_deg": 0.5}]
)
def test_a_grazing_pass_is_found(sensor, margin_km, passes):
    """The footprint of an equatorial orbit just reaches a latitude, or just fails to, 14 times."""
    ratio = 7078.137 / 6378.137
    angle = math.radians(*sensor.values())
    if "half_angle_deg" in sensor:
        reach = math.asin(ratio * math.sin(angle)) - angle
    else:
        reach = math.acos(math.cos(angle) / ratio) - angle
    point = ["Edge", math.degrees(reach - margin_km / 6378.137), 0]
    rows = access(altitude_km=700, inclination_deg=0, points=[point], earth="sphere", days=1.03, **sensor)
    assert len(rows) == passes
    assert (seconds(rows, "end") - seconds(rows, "start") < 15).all()


@pytest.mark.parametrize("sensor", [{"half_angle_deg": 6}, {"half_angle_deg": 50}, {"swath_km": 3000}])
@pytest.mark.parametrize("lines", [LOW, MOLNIYA], ids=["low", "Molniya"])
def test_every_look_of_a_flight_in_small_steps_is_found(lines, sensor):
    times_s = np.arange(0, 43201.0, 2)
    record = Satrec.twoline2rv(*lines.splitlines()[1:])
    _, *inertial = record.sgp4_array(np.full(len(times_s), 2460371.0), times_s / 86400)
    angle = theta_GMST1982(2460371.0, times_s / 86400)[0]
    at, velocity = (np.einsum("ijt,tj->ti", rot_z(-angle), vectors) for vectors in inertial)
    places = np.random.default_rng(3).uniform((-90, -180), (90, 180), (150, 2))
    points = [[str(k), *place] for k, place in enumerate(places.tolist())]
    rows = access(elements=lines, points=points, days=0.5, earth="sphere", **sensor)

    latitude, longitude = np.radians(places).T
    up = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    radius, height = np.linalg.norm(at, axis=1, keepdims=True), at @ up
    left = np.cross(at, velocity) / np.linalg.norm(np.cross(at, velocity), axis=1, keepdims=True)
    if "swath_km" in sensor:
        seen = np.diff(np.cross(left, at) @ up > 0, axis=0, append=False) & (
            abs(left @ up) < math.sin(1500 / 6371)
        )
        seen[-1] = False
    else:
        distance = np.sqrt(radius**2 - 2 * 6378.137 * height + 6378.137**2)
        seen = radius - 6378.137 * height / radius > distance * math.cos(math.radians(*sensor.values()))
    seen &= height > 6378.137
    point, step = np.nonzero((seen & np.diff(seen, axis=0, prepend=False)).T)
    found = sorted(zip([int(row["point"]) for row in rows], seconds(rows, "start") - 1709294400, strict=True))
    assert len(found) > 5
    assert [each[0] for each in found] == point.tolist()
    assert [each[1] for each in found] == pytest.approx(times_s[step], abs=2.1)


def test_a_side_looking_swath_sees_its_own_side_only():
    """To the right of an eastward flight is the south."""
    points = ["North:5,0", "Under:0,0", "South:-5,0"]
    rows = access(altitude_km=700, inclination_deg=0, swath_km=200, swath_offset_km=550, points=points)
    assert {row["point"] for row in rows} == {"South"}
    assert all(row["start"] == row["peak"] == row["end"] for row in rows)


def test_daylight_keeps_the_morning_passes():
    """A node at 22:30 puts the descending passes at 10:30, which at Greenwich is the time in UTC."""
    design = {**LANDSAT, "ltan": "22:30", "points": "Gulf:0,0", "swath_km": 2000, "days": 16}
    lit = access(**design, min_sun_elevation_deg=10)
    assert lit == access(**design, passes="descending")
    assert seconds(lit, "peak") % 86400 / 3600 == pytest.approx([10.5] * len(lit), abs=0.65)
    assert len(access(**design)) > 1.8 * len(lit) > 0


def test_the_sun_cuts_an_endless_pass_into_days():
    """On 20 March the Sun crosses Greenwich at 12:07.5, and stands over 30° for four hours either side."""
    stationary = {"repeat": "1/1", "inclination_deg": 0, "ltan": 0, "points": "Gulf:0,0"}
    (day,) = access(**stationary, min_sun_elevation_deg=30)
    hours = [seconds([day], name)[0] % 86400 / 3600 for name in ("start", "end")]
    assert hours == pytest.approx([8.125, 16.125], abs=0.01)


def test_the_sun_is_where_meeus_has_it():
    """Example 25.a of Astronomical Algorithms."""
    x, y, z = sun_directions(np.array([moment("1992-10-12T23:59:01Z").timestamp()]))[0]
    assert np.degrees([math.atan2(y, x) % math.tau, math.asin(z)]) == pytest.approx(
        [198.381, -7.785], abs=0.01
    )


def test_each_moment_flies_the_nearest_epoch():
    early, late = tle(day=61, anomaly_deg=0), tle(day=65, anomaly_deg=77)
    assert len(read_satellites([early + late])) == 1
    ask = {"points": "Here:52.3,13.1", "days": 2}
    expected = access(elements=early, start="2024-03-01", **ask) + access(
        elements=late, start="2024-03-03", **ask
    )
    rows = access(elements=late + early, start="2024-03-01", **ask | {"days": 4})
    assert seconds(rows, "end") == pytest.approx(seconds(expected, "end"), abs=0.01, rel=0)


def test_a_satellite_that_has_come_down_sees_nothing():
    falling = tle(mean_motion=16.2, bstar=" 50000-2")
    errors = Satrec.twoline2rv(*falling.splitlines()[1:]).sgp4_tsince(20 * 1440.0)[0]
    assert errors
    assert access(elements=falling, points="Here:52,13", start="2024-03-21", days=300) == []
    result = synth.simulate(elements=falling, points="Here:52,13", swath_km=500, start="2024-03-21")
    assert result.unseen_fraction == 1
    assert "out of orbit" in result.notes[0]


def test_the_command(cli, tmp_path):
    (tmp_path / "fleet.txt").write_text(LOW)
    asked = ("access", "--elements", "fleet.txt", "--points", "=Here:52.3,13.1")
    rows = cli(*asked, "--json").json["rows"]
    assert list(rows[0])[:6] == ["satellite", "point", "start", "peak", "end", "peak_elevation_deg"]
    assert [row["start"] for row in rows] == sorted(row["start"] for row in rows)
    assert cli(*asked).out.count("TESTSAT") == len(rows)
    assert cli(*asked, "--out", "passes.csv").status == 0
    assert (tmp_path / "passes.csv").read_text().count(",'=Here,") == len(rows)
    assert "points is missing" in cli(*asked[:3]).err


def test_too_many_passes_are_refused(monkeypatch):
    monkeypatch.setattr("synth.problems.simulate.access.MOST_PASSES", 10)
    with pytest.raises(synth.InputError, match="more than 10 passes"):
        access(**LANDSAT, walker="4/2/1", points="Here:80,0", days=100)
