"""Exported designs, read and flown by Skyfield and by our own readers."""

import csv
import io
import json
import math
from datetime import UTC, datetime

import numpy as np
import pytest
import shapely
from sgp4 import exporter, omm
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.framelib import itrs
from skyfield.iokit import parse_tle_file

import synth
from synth.core.result import Result
from synth.export.document import export_text
from synth.formats.elements import read_satellites
from synth.problems.simulate.access import access

TIMESCALE = load.timescale()
EPOCH = datetime(2024, 5, 6, 7, 8, 9, tzinfo=UTC)
START = TIMESCALE.from_datetime(EPOCH)
LANDSAT = {"repeat": "233/16", "inclination_deg": "sso", "swath_km": 185}
QUESTIONS = {
    "revisit": {"altitude_km": 600, "inclination_deg": 55, "walker": "6/3/1", "swath_km": 2000},
    "simulate": {**LANDSAT, "walker": "2/1/0", "points": "Here:70,20", "ltan": "10:30"},
    "coverage": {"walker": "12/3/1", "inclination_deg": 55},
    "shell": {"bottom_km": 400, "top_km": 2000, "range_km": 9000, "half_angle_deg": 60, "max_satellites": 30},
    "geo": {"regions": ["Brazil", "Australia"]},
    "relay": {"altitude_km": 400, "inclination_deg": 51.6, "slots_deg": [-41, -171]},
}


def exported(result, form, **values):
    return export_text(result, {"format": form, "epoch": EPOCH, **values})


def in_skyfield(result, **values):
    return list(parse_tle_file(io.BytesIO(exported(result, "tle", **values).encode()), TIMESCALE))


def under_km(satellite, days):
    return wgs84.subpoint_of(satellite.at(START + days)).itrs_xyz.km


def flown(**design):
    return synth.simulate(**design, points="Here:0,0", days=0.01, start=EPOCH)


def test_a_repeat_design_is_back_on_its_track_after_16_days():
    for satellite in in_skyfield(flown(**LANDSAT, walker="3/3/1")):
        days = np.linspace(0, 0.07, 20)
        misses_km = np.linalg.norm(under_km(satellite, days + 16) - under_km(satellite, days), axis=0)
        assert misses_km.max() < 2


@pytest.mark.parametrize(
    ("repeat", "inclination_deg"), [("233/16", "sso"), ("31/2", 51.6), ("15/1", 20), ("127/10", 66)]
)
def test_sgp4_crosses_the_equator_where_the_design_does(repeat, inclination_deg):
    """The design's first node is at right ascension zero, and each later one a node shift west of it."""
    result = flown(repeat=repeat, inclination_deg=inclination_deg, swath_km=100)
    (satellite,) = in_skyfield(result)
    days = 240 * result.period_min / 1440 + np.linspace(-0.002, 0.002, 41)
    latitudes, longitudes = wgs84.latlon_of(satellite.at(START + days))
    crossing_rad = np.interp(0, latitudes.radians, np.unwrap(longitudes.radians))
    designed_rad = -START.gmst * math.pi / 12 - 240 * result.node_shift_rad
    assert abs(math.remainder(crossing_rad - designed_rad, math.tau)) * 6378 < 2


def test_local_time_is_set_and_kept():
    result = synth.revisit(**LANDSAT)
    text = export_text(result, {"format": "tle", "epoch": "2020-02-14 01:16:35", "ltan": "18:00"})
    model = EarthSatellite(*text.splitlines()[1:]).model
    assert math.degrees(model.nodeo) == pytest.approx(53.5, abs=0.05)
    assert math.degrees(model.nodedot) * 1440 * 365.2422 == pytest.approx(360, abs=0.05)


def test_geostationary_satellites_stay_at_their_slots():
    slots_deg = [-180, -101, 0, 30.5, 119]
    satellites = in_skyfield(Result("geo", {"slots_deg": slots_deg, "min_elevation_deg": 7}))
    for slot_deg, satellite in zip(slots_deg, satellites, strict=True):
        latitudes, longitudes = wgs84.latlon_of(satellite.at(START + np.linspace(0, 16, 100)))
        assert abs((longitudes.degrees - slot_deg + 180) % 360 - 180).max() < 0.1
        assert abs(latitudes.degrees).max() < 0.1


@pytest.mark.parametrize("model", QUESTIONS)
def test_every_model_in_every_format(model):
    result = getattr(synth, model)(**QUESTIONS[model])
    count = result.get("relays") or result.satellites
    texts = [exported(result, form) for form in ("csv", "tle", "omm")]
    texts += [
        export_text(result, {"format": "omm", "epoch": EPOCH}, f"a.{form}") for form in ("kvn", "json", "csv")
    ]
    packets = json.loads(exported(result, "czml", days=0.1))[1:]
    assert len(packets) == len(json.loads(exported(result, "geojson", days=0.1))["features"]) == count

    first_km = np.array([packet["position"]["cartesian"][1:4] for packet in packets]) / 1000
    theirs_km = [satellite.at(START).frame_xyz(itrs).km for satellite in in_skyfield(result)]
    assert first_km == pytest.approx(np.array(theirs_km), abs=30)  # SGP4's periodic terms
    places_km = [
        [each.sets[0].satrec().sgp4_tsince(1440)[1] for each in read_satellites([text])] for text in texts
    ]
    assert np.ptp(places_km, axis=0).max() < 0.5


def test_the_sgp4_library_reads_our_xml():
    result = flown(**LANDSAT)
    (fields,) = omm.parse_xml(io.StringIO(exported(result, "omm")))
    # TAT-C reads a TLE by way of this function, which needs an international designator.
    assert exporter.export_omm(in_skyfield(result)[0].model, "")["OBJECT_ID"] == fields["OBJECT_ID"]
    expected_km = under_km(in_skyfield(result)[0], 3)
    assert under_km(EarthSatellite.from_omm(TIMESCALE, fields), 3) == pytest.approx(expected_km, abs=0.05)


def test_a_flown_design_keeps_its_passes_at_a_later_epoch():
    design = {**LANDSAT, "swath_km": 2000, "ltan": 10, "points": "Here:50,8"}
    text = export_text(synth.simulate(**design, start="2030-01-01"), {"format": "tle", "epoch": "2030-02-01"})
    ours = access(**design, epoch="2030-01-01", start="2030-02-01", days=3)
    theirs = access(elements=text, swath_km=2000, points="Here:50,8", days=3)
    assert len(ours) > 3
    for one, other in zip(ours, theirs, strict=True):
        assert abs(datetime.fromisoformat(one["peak"]) - datetime.fromisoformat(other["peak"])).seconds < 5


def test_the_table_has_the_designed_angles():
    result = synth.revisit(altitude_km=700, inclination_deg=56, walker="24/3/1", swath_km=900)
    rows = list(csv.DictReader(io.StringIO(exported(result, "csv", ltan="3:00"))))
    assert [float(row["phase_deg"]) for row in rows[::8]] == [0, 15, 30]
    assert float(rows[0]["semi_major_axis_km"]) == pytest.approx(7078.137)


def test_a_star_of_relays_keeps_its_planes():
    relays = {
        "relay_walker": "6/3/1",
        "relay_star": True,
        "relay_altitude_km": 8000,
        "relay_inclination_deg": 90,
    }
    rows = csv.DictReader(
        io.StringIO(exported(synth.relay(altitude_km=500, inclination_deg=0, **relays), "csv"))
    )
    assert [float(row["raan_deg"]) for row in rows] == [0, 0, 60, 60, 120, 120]


def test_a_star_that_covers_keeps_its_planes():
    star = synth.coverage(walker="66/6/2", star=True, inclination_deg=86.4)
    rows = csv.DictReader(io.StringIO(exported(star, "csv")))
    assert {float(row["raan_deg"]) for row in rows} == {0, 30, 60, 90, 120, 150}


def shapes(result, **values):
    features = json.loads(exported(result, "geojson", **values))["features"]
    return [shapely.geometry.shape(feature["geometry"]) for feature in features]


def test_tracks_are_cut_at_the_antimeridian_and_lie_under_the_satellite():
    result = flown(**LANDSAT)
    (lines,) = shapes(result)
    assert max(abs(np.diff(line.xy[0])).max() for line in lines.geoms) < 90
    latitudes, longitudes = wgs84.latlon_of(in_skyfield(result)[0].at(START + np.linspace(0.001, 0.999, 50)))
    assert shapely.distance(lines, shapely.points(longitudes.degrees, latitudes.degrees)).max() < 0.15


@pytest.mark.parametrize("sensor", [{"swath_km": 1500, "swath_offset_km": 900}, {"min_elevation_deg": 0}])
def test_footprints_hold_the_points_that_flight_sees(sensor):
    design = {"altitude_km": 1400, "inclination_deg": 100, "phase_deg": 80, "raan_deg": 30, **sensor}
    (shape,) = shapes(flown(**design), footprints=True, days=0.2)
    places = np.random.default_rng(0).uniform((-90, -180), (90, 180), (1000, 2))
    points = [[str(k), *place] for k, place in enumerate(places.tolist())]
    rows = access(**design, points=points, start=EPOCH, days=0.2 if "swath_km" in sensor else 1e-5)
    seen = np.isin(np.arange(1000), [int(row["point"]) for row in rows])
    assert shape.is_valid
    assert seen.sum() > 100
    assert (shapely.contains_xy(shape, places[:, 1], places[:, 0]) != seen).sum() < 6


def test_the_command(cli, tmp_path):
    fixed = "".join(f"{key} = {json.dumps(value)}\n" for key, value in QUESTIONS["simulate"].items())
    (tmp_path / "s.toml").write_text(f'model = "simulate"\nminimize = ["t_max_h"]\n[parameters]\n{fixed}')
    assert cli("run", "s.toml", "--out", "my run", "--jobs", 1).status == 0
    assert cli("export", "my run", "--design", 1, "--format", "TLE").out.startswith("MY-RUN-D1-1\n1 90001U")
    assert cli("export", "my run", "--out", "pair.kvn").status == 0
    assert len(read_satellites([tmp_path / "pair-1.kvn", tmp_path / "pair-2.kvn"])) == 2
    for flags, words in [
        (["--design", 7, "--format", "tle"], "no such design"),
        ([], "format is missing"),
        (["--format", "tle", "--epoch", "2060-01-01"], "use OMM"),
        (["--format", "csv", "--ltan", "noonish"], "ltan = 'noonish'"),
    ]:
        finished = cli("export", "my run", *flags)
        assert (finished.status, finished.out) == (2, "")
        assert words in finished.err


def test_a_users_own_model_is_refused():
    with pytest.raises(synth.InputError, match="your own"):
        exported(Result("cost.py:cost", {"satellites": 3}), "tle")


ECCENTRIC = {
    "Molniya": {"repeat": "2/1", "inclination_deg": 63.435, "eccentricity": 0.74},
    "Tundra": {"repeat": "1/1", "inclination_deg": 63.435, "eccentricity": 0.27},
    "Draim": {"altitude_km": 39_622, "inclination_deg": 31.3, "eccentricity": 0.263},
    "low": {"altitude_km": 900, "inclination_deg": 50, "eccentricity": 0.05, "perigee_deg": 40},
}


@pytest.mark.parametrize("orbit", ECCENTRIC.values(), ids=ECCENTRIC)
def test_an_eccentric_tle_has_the_designed_passes_under_skyfield_for_ten_days(orbit):
    asked = orbit | {"longitude_deg": 20, "min_elevation_deg": 10, "points": "Here:45,10", "days": 10}
    result, times = synth.simulate(**asked), load.timescale()
    view = EarthSatellite(*export_text(result, {"format": "tle"}).splitlines()[1:]) - wgs84.latlon(45, 10)
    rows, start = access(**asked), datetime.fromisoformat(result.start)
    crossings_s = [
        (datetime.fromisoformat(row[key]) - start).total_seconds()
        for row in rows
        for key in ("start", "end")
        if row["peak_elevation_deg"] > 12
    ]
    crossings_s = np.array([each for each in crossings_s if 0 < each < 864_000])
    before, after = (
        view.at(times.utc(2030, 3, 20, 0, 0, crossings_s + off)).altaz()[0].degrees > 10 for off in (-60, 60)
    )
    assert len(crossings_s) > 8 and (before != after).all()

    table = export_text(result, {"format": "csv"})
    read_back = access(elements=table, points="Here:45,10", min_elevation_deg=10, days=10)
    assert [row["duration_min"] for row in read_back if row["peak_elevation_deg"] > 20] == pytest.approx(
        [row["duration_min"] for row in rows if row["peak_elevation_deg"] > 20], abs=2
    )


def test_every_group_is_exported_with_its_own_orbit_and_footprint():
    groups = {
        "high": ECCENTRIC["Molniya"] | {"min_elevation_deg": 20, "phase_deg": [90]},
        "radar": {"repeat": "12/1", "inclination_deg": 0, "incidence_deg": [20, 40]},
        "none": {"satellites": 0},
        "pair": {"altitude_km": 500, "walker": "50:2/1/0", "swath_km": 100},
    }
    result = synth.simulate(groups=groups, points="Here:0,0", days=1)
    rows = list(csv.DictReader(io.StringIO(export_text(result, {"format": "csv"}))))
    assert [row["name"] for row in rows] == ["SYNTH-HIGH-1", "SYNTH-RADAR-1", "SYNTH-PAIR-1", "SYNTH-PAIR-2"]
    assert [float(row["eccentricity"]) for row in rows] == [0.74, 0, 0, 0]
    drawn = json.loads(export_text(result, {"format": "geojson", "footprints": True, "days": 0.1}))[
        "features"
    ]
    swept = shapely.geometry.shape(drawn[1]["geometry"])
    ratio = 6378.137 / (6378.137 + result.groups["radar"]["altitude_km"])
    near_deg, far_deg = (
        angle - math.degrees(math.asin(ratio * math.sin(math.radians(angle)))) for angle in (20, 40)
    )
    assert swept.area == pytest.approx(2 * 360 * (far_deg - near_deg), rel=0.01)
    assert not swept.intersects(shapely.box(-180, -0.99 * near_deg, 180, 0.99 * near_deg))
