import json

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from synth.problems.geo.contours import footprint
from synth_models.geo.sight import SlotView, half_width_rad, look
from tests.geo import plain


@pytest.mark.parametrize(
    ("mask_deg", "equator_deg", "meridian_deg"),
    [(0, 81.2995, 81.3282), (7, 74.3649, 74.3938), (10, 71.4327, 71.4618), (30, 52.4725, 52.5026)],
)
def test_half_widths_are_those_of_the_ellipsoid(mask_deg, equator_deg, meridian_deg):
    view = SlotView(np.radians(mask_deg))
    assert np.degrees(view.half_width_rad(0.0)) == pytest.approx(equator_deg, abs=6e-5)
    assert np.degrees(view.highest_latitude_rad()) == pytest.approx(meridian_deg, abs=6e-5)


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-30, 30))
def test_a_look_is_that_of_vectors(latitude_deg, offset_deg, north_deg):
    elevation_rad, range_km = look(*np.radians([latitude_deg, offset_deg, north_deg]))
    expected = plain.look(latitude_deg, 0, offset_deg, north_deg)
    assert np.degrees(elevation_rad) == pytest.approx(expected[0], abs=1e-4)
    assert range_km == pytest.approx(expected[1], abs=0.01)


@given(st.floats(0, 89), st.floats(-30, 30))
def test_the_half_width_is_the_true_root(mask_deg, north_deg):
    latitudes_deg = np.linspace(-89, 89, 179)
    widths_deg = np.degrees(half_width_rad(*np.radians([latitudes_deg]), *np.radians([mask_deg, north_deg])))
    found_deg = plain.look(latitudes_deg, 0, np.nan_to_num(widths_deg), north_deg)[0]
    assert found_deg[widths_deg < 180] == pytest.approx(mask_deg, abs=1e-4)
    assert (found_deg[np.isnan(widths_deg)] < mask_deg + 1e-4).all()
    assert (found_deg[widths_deg == 180] > mask_deg - 1e-4).all()


@given(st.floats(0, 55), st.floats(0, 30))
def test_the_places_that_see_a_slot_are_convex_and_more_so_under_a_higher_mask(mask_deg, north_deg):
    """The proof of the count, and the pruning of outlines, rest on this."""
    view = SlotView(np.radians(mask_deg), 0, np.radians(north_deg))
    higher = view.raised(0.002)
    latitudes = np.linspace(-1, 1, 401) * higher.highest_latitude_rad() * 0.9999
    widths = view.half_width_rad(latitudes)
    assert (np.diff(widths, 2) <= 1e-12).all()
    assert (abs(np.diff(higher.half_width_rad(latitudes))) >= abs(np.diff(widths)) - 1e-12).all()


@given(st.floats(-180, 180) | st.sampled_from([180, 0, 105.6351]), st.floats(0, 89), st.floats(-30, 30))
def test_a_footprint_holds_just_what_sees_the_satellite(slot_deg, mask_deg, north_deg):
    shape = footprint(slot_deg, mask_deg, north_deg)
    longitudes, latitudes = np.mgrid[-179.9:180:3.7, -89.9:90:2.9]
    above_deg = plain.look(latitudes, longitudes, slot_deg, north_deg)[0] - mask_deg
    assert shape.is_valid
    assert shapely.box(-180, -90, 180, 90).covers(shape)
    assert (shapely.intersects_xy(shape, longitudes, latitudes) == (above_deg > 0))[
        abs(above_deg) > 0.02
    ].all()


def test_contours_are_written_as_geojson_cut_at_the_antimeridian(cli, tmp_path):
    flags = "--slots-deg 170 --drift-north-deg 12 --contours-deg 0,30 --contours c.geojson"
    assert cli("geo", *flags.split()).status == 0
    features = json.loads((tmp_path / "c.geojson").read_text())["features"]
    assert len(features) == 6
    for feature in features:
        about, shape = feature["properties"], shapely.geometry.shape(feature["geometry"])
        longitudes, latitudes = shapely.get_coordinates(shape).T
        elevations, ranges = plain.look(latitudes, longitudes, 170, about["satellite_latitude_deg"])
        assert shape.is_valid
        assert all(part.exterior.is_ccw for part in shapely.get_parts(shape))
        assert (shape.bounds[0], shape.bounds[2]) == (-180, 180)
        assert elevations[abs(latitudes) < 90] == pytest.approx(about["elevation_deg"], abs=0.01)
        assert about["slant_range_km"] == pytest.approx(ranges, abs=0.01)
    # To the horizon on the equator: √(42164.1728² − 6378.137²).
    assert features[0]["properties"]["max_slant_range_km"] == pytest.approx(41678.97, abs=0.02)
