"""Maps of an area and pictures of its service, against closed forms and single points."""

import numpy as np
import pytest
import shapely

import synth
from synth.drawing.area_map import AreaMap
from synth.formats.regions import read_regions
from synth.report.pictures import answer_pictures

RADIUS_KM, GEOSTATIONARY_KM = 6378.137, 42164.17
DESIGN = {"altitude_km": 700, "inclination_deg": 60, "walker": "3/3/1", "half_angle_deg": 50, "days": 1}


def drawn(result, *figures):
    return {picture.name: picture for picture in answer_pictures(result, figures)}


def named(picture, name):
    return next(trace for trace in picture.traces if trace.get("name", "").startswith(name))


def cells_of(picture):
    """The longitude and latitude of each coloured cell's middle, and its value."""
    heat = picture.traces[0]
    x, y = np.meshgrid(*(np.convolve(heat[axis], [0.5, 0.5], "valid") for axis in "xy"))
    z = np.array(heat["z"], dtype=float)
    return np.array([x, y, z])[:, np.isfinite(z)]


@pytest.mark.parametrize(("region", "most_deg"), [("Fiji", 20), ("Russia", 210), ("box:10,50,10.2,50.1", 1)])
def test_a_map_is_zoomed_to_its_area_and_its_cells_stand_inside(region, most_deg):
    shape = read_regions(region)[0].geometry
    view = AreaMap(shape)
    west, south, east, north = view.view
    x, y = shapely.get_coordinates(shape).T
    assert east - west < most_deg
    assert ((west <= view.x(x)) & (view.x(x) <= east) & (south <= y) & (y <= north)).all()
    cells = view.cells(200)
    assert 50 < len(cells.rows) <= 260
    assert shapely.dwithin(shape, shapely.points(cells.longitudes_deg, cells.latitudes_deg), 1e-9).all()


def test_the_map_of_elevations_agrees_with_the_closed_form():
    x, y, elevation_deg = cells_of(
        drawn(synth.geo(regions="box:170,-40,-160,0", slots_deg=[150]))["elevation"]
    )
    cosine = np.cos(np.radians(y)) * np.cos(np.radians(x - 150))
    on_a_sphere_deg = np.degrees(np.arctan2(cosine - RADIUS_KM / GEOSTATIONARY_KM, np.sqrt(1 - cosine**2)))
    assert elevation_deg == pytest.approx(on_a_sphere_deg, abs=0.06)


def test_the_map_shows_the_studys_figure_with_the_stations_that_the_answer_chose():
    network = {"stations": ["North:65,20", "South:-50,-70", "East:40,140"], "station_count": 1}
    result = synth.simulate(**DESIGN, **network, regions="box:0,40,20,50", grid_points=60)
    pictures = drawn(result, "satellites", "latency_max_h", "t_max_h")
    x, y, latency_h = cells_of(pictures["map"])
    chosen = [station for station in network["stations"] if station.startswith(result.stations[0])]
    for cell in (0, len(x) // 3, latency_h.argmax()):
        alone = synth.simulate(**DESIGN, stations=chosen, points=f"Cell:{y[cell]},{x[cell]}")
        assert latency_h[cell] == pytest.approx(alone.latency_max_h, rel=1e-3)  # a map keeps four digits
    mark = named(pictures["map"], "Worst place")
    assert latency_h[np.hypot(x - mark["x"][0], y - mark["y"][0]).argmin()] == latency_h.max()
    assert pictures["map_t_max_h"].title == "Longest gap, by place"
    assert max(named(pictures["latency"], "Worst latency")["y"]) == pytest.approx(
        result.latency_max_h, rel=1e-4
    )


def test_a_geostationary_satellite_is_available_always_or_never():
    given = {"repeat": "1/1", "inclination_deg": 0, "longitude_deg": 0, "min_elevation_deg": 5, "days": 1}
    pictures = drawn(synth.simulate(**given, points=["Near:10,10", "Far:10,170"]), "availability_worst")
    assert pictures["availability"].traces[0]["x"] == [0, 100]
    assert named(pictures["map"], "Worst place")["name"] == "Worst place: 0% at Far"


def test_navigation_and_seasons_have_their_pictures():
    given = {"altitude_km": 23222, "inclination_deg": 56, "walker": "24/3/1", "min_elevation_deg": 5}
    result = synth.simulate(**given, dop=True, points="Rome:42,12", days=0.2)
    pictures = drawn(result)
    assert named(pictures["dop"], "Mean PDOP")["x"] == pytest.approx([result.pdop_mean], rel=1e-4)
    assert named(pictures["in_view"], "Fewest")["x"] == [result.in_view_min]

    given = {"altitude_km": 800, "inclination_deg": "sso", "ltan": 12, "swath_km": 2500}
    months = drawn(synth.simulate(**given, min_sun_elevation_deg=5, points="Camp:75,0"))["months"]
    unseen = named(months, "Unseen")["y"]
    assert (unseen[5], unseen[11]) == (0, 100)  # the polar night
