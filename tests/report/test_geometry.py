"""The pictures show what is true, checked against the plain geometry of each."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st

import synth
from synth.drawing import maps
from synth.report.pictures import answer_pictures


def drawn(result):
    return {picture.name: picture for picture in answer_pictures(result)}


def points(picture, name):
    trace = next(trace for trace in picture.traces if trace.get("name", "").startswith(name))
    return np.array([trace["x"], trace["y"]], dtype=float)


def angle_deg(one, other):
    (x0, y0), (x1, y1) = np.radians(one), np.radians(other)
    cosine = np.sin(y0) * np.sin(y1) + np.cos(y0) * np.cos(y1) * np.cos(x1 - x0)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


@given(st.floats(-180, 180), st.floats(-90, 90), st.floats(1, 179))
@example(180, 90, 30)
@example(0, 0, 90)
@example(-180, 45, 45)
def test_a_footprint_holds_just_the_places_within_its_radius(longitude_deg, latitude_deg, radius_deg):
    places = np.random.default_rng(0).uniform([-180, -90], [180, 90], (500, 2)).T
    excess_deg = angle_deg(places, (longitude_deg, latitude_deg)) - radius_deg
    is_inside = shapely.contains_xy(maps.cap(longitude_deg, latitude_deg, radius_deg), *places)
    assert (is_inside == (excess_deg < 0))[abs(excess_deg) > 1].all()


def test_a_path_is_cut_exactly_at_the_antimeridian():
    west, east = maps.cut_at_antimeridian(np.array([160.0, 170, 200]), np.array([0.0, 10, 40]))
    assert (west.tolist(), east.tolist()) == ([[160, 0], [170, 10], [180, 20]], [[-180, 20], [-160, 40]])


@pytest.mark.parametrize(
    ("model", "parameters", "name"),
    [
        (
            "revisit",
            {"altitude_km": 700, "inclination_deg": 90, "swath_km": 900, "regions": "Russia"},
            "tracks",
        ),
        ("coverage", {"walker": "10/5/2", "inclination_deg": 80, "latitudes_deg": [0, 60]}, "footprints"),
        ("geo", {"regions": ["Fiji", "170,-20,-170,0"]}, "map"),
    ],
)
def test_no_line_jumps_across_a_map(model, parameters, name):
    for trace in drawn(getattr(synth, model)(**parameters))[name].traces:
        x, y = np.array([trace["x"], trace["y"]], dtype=float)
        assert np.nanmax(abs(x)) <= 180
        along_a_pole = (abs(y[1:]) > 89.5) & (abs(y[:-1]) > 89.5)
        assert trace["mode"] == "markers" or not (abs(np.diff(x))[~along_a_pole] > 180).any()


def test_the_lattice_shows_the_three_gaps_of_one_satellite():
    # Meteor-M's orbit has step vectors with Y = 14, 57 and 71, and a trace of 0.11 rad lies in that stage.
    result = synth.revisit(
        repeat="199/14", inclination_deg="sso", swath_km=700, passes="ascending", latitudes_deg=[0, 0]
    )
    x_deg, gap_h = points(drawn(result)["lattice"], "Gaps").reshape(2, -1, 6)
    gaps_rev = gap_h[:, 2] / result.period_min * 60
    assert sorted(gaps_rev) == pytest.approx([14, 57, 71], abs=0.01)
    widths_deg = x_deg[:, 1] - x_deg[:, 0]
    assert widths_deg @ gaps_rev == pytest.approx(360, rel=1e-3)  # the columns tile a turn for a revolution


def test_the_gap_pictures_agree_with_the_answer():
    given = {"altitude_km": 510, "inclination_deg": "sso", "swath_km": 2000, "latitudes_deg": [42, 70]}
    result = synth.revisit(**given, satellites=6, raan_step_deg=33, phase_step_deg=223.17)
    pictures = drawn(result)
    bars = pictures["gaps"].traces[0]
    assert np.dot(bars["customdata"], bars["y"]) / 100 == pytest.approx(result.t_mean_h, rel=1e-3)
    assert np.nanmax(points(pictures["lattice"], "Gaps")[1]) == pytest.approx(result.t_max_h, rel=1e-3)
    heat = pictures["shift_map"].traces[0]
    cell = synth.revisit(**given, satellites=6, shift_x_rad=heat["x"][7], shift_y_rev=heat["y"][3])
    assert heat["z"][3][7] == pytest.approx(cell.t_ef_h, rel=5e-3)
    assert points(pictures["tracks"], "At the start")[:, 0] == pytest.approx([0, 0], abs=1e-3)


@pytest.mark.parametrize("fold", [1, 3])
def test_the_worst_point_lies_alpha_from_its_farthest_needed_satellite(fold):
    result = synth.coverage(walker="24/6/1", inclination_deg=55, fold=fold, latitudes_deg=[-70, -20])
    picture = drawn(result)["footprints"]
    worst = points(picture, "Worst point")
    assert -70 <= worst[1, 0] <= -20
    distances_deg = np.sort(angle_deg(points(picture, "Satellites"), worst))
    assert distances_deg[fold - 1] == pytest.approx(result.alpha_deg, abs=0.02)


def test_the_timeline_is_dark_for_the_share_that_is_published():
    # An equatorial satellite at 400 km sees one geostationary relay 56.2% of the time.
    picture = drawn(synth.relay(altitude_km=400, inclination_deg=0, slots_deg=[0]))["timeline"]
    starts_h, ends_h = points(picture, "Any")[0].reshape(-1, 6)[1:-1, :2].T
    assert (ends_h - starts_h)[1] / np.diff(starts_h)[0] == pytest.approx(0.562, abs=0.005)
    assert min(abs(ends_h)) < 0.01  # the outage begins at zero


def test_each_tier_is_drawn_at_its_altitude_and_its_cones_meet_within_its_layer():
    result = synth.shell(bottom_km=15000, top_km=28000, range_km=30000, half_angle_deg=35, tiers="two")
    picture = drawn(result)["section"]
    for tier in ("upper", "lower"):
        places_km = points(picture, tier.capitalize())
        assert np.hypot(*places_km) == pytest.approx(6378.137 + result[f"{tier}_altitude_km"], rel=1e-4)
        middle = places_km.sum(axis=1) / math.hypot(*places_km.sum(axis=1))
        split = shapely.Point(middle * (6378.137 + result.split_km))
        for cone in [trace for trace in picture.traces if trace.get("legendgroup") == tier][2:4]:
            assert shapely.Polygon(list(zip(cone["x"], cone["y"], strict=True))[:-1]).distance(split) < 30


@pytest.mark.parametrize(
    ("model", "parameters"),
    [
        ("revisit", {"altitude_km": 500, "inclination_deg": 0, "swath_km": 100, "latitudes_deg": [40, 50]}),
        ("revisit", {"repeat": "233/16", "inclination_deg": "sso", "swath_km": [120, 900], "bands": 9}),
        ("revisit", {"altitude_km": 35786, "inclination_deg": 180, "min_elevation_deg": 5, "bands": 4}),
        (
            "revisit",
            {"altitude_km": 500, "inclination_deg": 60, "swath_km": 3, "raan_deg": [0, 0], "bands": 2},
        ),
        (
            "simulate",
            {"altitude_km": 500, "inclination_deg": 0, "swath_km": 9, "points": "Camp:80,0", "days": 1},
        ),
        ("coverage", {"walker": "1/1/0", "inclination_deg": 180}),
        ("shell", {"bottom_km": 900, "top_km": 900, "range_km": 9000, "half_angle_deg": 90}),
        ("geo", {"slots_deg": [180, 180]}),
        ("relay", {"altitude_km": 400, "inclination_deg": 0, "slots_deg": [0], "range_km": 10}),
    ],
)
def test_odd_designs_have_valid_pictures_with_named_axes(model, parameters):
    figures = synth.pictures(getattr(synth, model)(**parameters))
    assert figures
    for figure in figures.values():
        assert figure.layout.xaxis.title.text
        assert figure.layout.yaxis.title.text
        assert "NaN" not in figure.to_json()
