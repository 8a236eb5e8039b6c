import json
import sys
import zipfile

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import box

import synth
from synth.core.errors import InputError
from synth.formats.countries import coastlines
from synth.formats.regions import merge, read_regions

ACROSS = box(170, 40, 180, 50) | box(-180, 40, -170, 50)
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><MultiGeometry><Polygon><outerBoundaryIs>
<LinearRing><coordinates>170,40,0 -170,40,0 -170,50,0 170,50,0 170,40,0</coordinates></LinearRing>
</outerBoundaryIs></Polygon></MultiGeometry></Placemark></kml>"""


def read(source):
    [region] = read_regions([source])
    assert region.geometry.is_valid
    assert box(-180, -90, 180, 90).covers(region.geometry)
    return region.geometry


def ring(*vertices):
    return {"type": "Polygon", "coordinates": [[*vertices, vertices[0]]]}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("170,40,-170,50", ACROSS),
        ("Strait:170E,40N,170W,50N", ACROSS),
        ([170, 40, 190, 50], ACROSS),
        (KML, ACROSS),
        ("SRID=4326;polygon z((170 40 1, 190 40 1, 190 50 1, 170 50 1, 170 40 1))", ACROSS),
        (ring((170, 40), (170, 50), (-170, 50), (-170, 40)), ACROSS),
        (
            ring((170, 40), (180, 40), (-180, 40), (-170, 40), (-170, 50), (-180, 50), (180, 50), (170, 50)),
            ACROSS,
        ),
        (box(-190, 40, -170, 50), ACROSS),
        ("LINESTRING(170 40, -170 40, -170 50, 170 50, 170 40)", ACROSS),
        (ring((350, 0), (10, 0), (10, 5), (350, 5)), box(-10, 0, 10, 5)),
        ("0,-10,360,10", box(-180, -10, 180, 10)),
        (box(0, -10, 360, 10), box(-180, -10, 180, 10)),
        (box(-180, 40, 180, 50), box(-180, 40, 180, 50)),
        (box(-180, 0, 100, 10), box(-180, 0, 100, 10)),
        ("World", box(-180, -90, 180, 90)),
        (ring((45, 40), (135, 40), (-135, 40), (-45, 40)), box(-180, 40, 180, 90)),
        (ring((45, 40), (-45, 40), (-135, 40), (135, 40)), box(-180, 40, 180, 90)),
        (ring((0, -80), (120, -80), (240, -80)), box(-180, -90, 180, -80)),
        (ring((-100, 80), (0, 80), (100, 80), (100, 90), (-100, 90)), box(-100, 80, 100, 90)),
        (
            box(170, 40, 190, 50) - box(175, 42, 185, 44),
            ACROSS - box(175, 42, 180, 44) - box(-180, 42, -175, 44),
        ),
        ("Kiruna:67.9,381e-1", shapely.Point(38.1, 67.9)),
        (
            "LINESTRING(170 0, -170 10)",
            shapely.MultiLineString([[(170, 0), (180, 5)], [(-180, 5), (-170, 10)]]),
        ),
    ],
)
def test_shapes_on_the_globe(source, expected):
    assert read(source).equals(expected)


@given(st.floats(-360, 300), st.booleans(), st.booleans())
def test_a_shape_keeps_its_area_wherever_it_lies_and_however_it_is_written(west_deg, backwards, wrapped):
    corners = np.array([(0, 0), (60, -10), (30, 20), (55, 50), (5, 40)], dtype=float)
    area = shapely.Polygon(corners).area
    corners[:, 0] += west_deg
    if wrapped:
        corners[:, 0] = (corners[:, 0] + 180) % 360 - 180
    assert read(ring(*corners[:: -1 if backwards else 1].tolist())).area == pytest.approx(area)


@pytest.mark.parametrize(
    ("place", "home"),
    [
        ("Kourou:5.1,-52.8", "South America"),
        ("Novosibirsk:55,83", "Asia"),
        ("Chukotka:66.5,-175", "Asia"),
        ("Moscow:55.8,37.6", "Europe"),
        ("Edirne:41.6,26.7", "Europe"),
        ("Ankara:39.9,32.9", "Asia"),
        ("Mauna Kea:19.8,-155.5", "Oceania"),
        ("Réunion:-21.1,55.5", "Africa"),
        ("Tenerife:28.27,-16.6", "Africa"),
        ("Sinai:29.5,33.8", "Asia"),
        ("Cairo:30,31.2", "Africa"),
        ("Wamena:-4.1,138.9", "Oceania"),
        ("Martinique:14.7,-61.05", "North America"),
        ("Pole:-89.99,0", "Antarctica"),
    ],
)
def test_continents_are_geography(place, home):
    continents = ["Africa", "Antarctica", "Asia", "Europe", "North America", "Oceania", "South America"]
    assert [name for name in continents if read(name).intersects(read(place))] == [home]


@pytest.mark.parametrize(
    ("spellings", "name"),
    [
        (["BR", "bra", "076", 76, " brazil "], "Brazil"),
        (["Côte d’Ivoire", "cote d'ivoire", "CIV"], "Ivory Coast"),
        (["USA", "U.S.", "the United States of America"], "United States"),
        (["St. Kitts & Nevis"], "Saint Kitts and Nevis"),
        (["Georgia", "GE"], "Georgia"),
        (["Korea, Republic of"], "South Korea"),
        (["GF"], "French Guiana"),
        (["TV"], "Tuvalu"),
    ],
)
def test_names_and_codes(spellings, name):
    assert {read_regions([spelling])[0].name for spelling in spellings} == {name}


def test_a_ring_that_overlaps_itself_keeps_the_overlap_and_its_pocket():
    loop = ring((0, 0), (5, 0), (5, 5), (1, 5), (1, -1), (2, -1), (2, 4), (4, 4), (4, 1), (0, 1))
    assert read(loop).equals(box(0, 0, 5, 1) | box(1, -1, 2, 5) | box(1, 0, 5, 5) - box(2, 1, 4, 4))


def test_overlaps_count_once_and_coasts_are_closed():
    assert merge(read_regions(["0,0,2,2", "1,1,3,3"])).area == 7
    assert sum(shapely.Polygon(coast).is_valid for coast in coastlines()) > 500


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("Brasil", "did you mean Brazil"),
        ("Congo", "ambiguous"),
        ("Korea", "South Korea"),
        ("Peru,Chile", "several names"),
        ("site.kml", "no file"),
        ("0,50,10,40", "south, 50"),
        ("1,2,3", "neither a box"),
        ("POLYGON((0 0, 1 1", "not valid WKT"),
        ("POLYGON EMPTY", "no shape"),
        ("POINT(nan 1)", "finite"),
        (ring((44, 131), (45, 131), (45, 132)), "swapped"),
        (ring((5e5, 4e6), (6e5, 4e6), (6e5, 5e6)), "coordinate system"),
        (ring((-100, 0), (100, 0), (100, 10), (0, 10), (-100, 10)), "ambiguous"),
        (ring((0, 0), (120, 0), (-120, 0)), "halves the Earth"),
        (ring((0, 0), (1, None), (1, 1)), "pairs of numbers"),
        (ring(*np.random.default_rng(0).uniform(0, 9, (5000, 2)).tolist()), "crosses itself"),
        ('{"a":' * 100_000, "nested too deeply"),
        ('<!DOCTYPE k [<!ENTITY a "b">]><kml/>', "entities"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source)


def test_too_many_vertices_are_refused_before_they_are_parsed(tmp_path):
    (tmp_path / "a.json").write_text('{"type":"LineString","coordinates":[' + "[0,0]," * 3_100_000)
    with pytest.raises(InputError, match="limit is 2000000"):
        read(tmp_path / "a.json")


def test_too_many_shapes_are_refused(monkeypatch):
    monkeypatch.setattr("synth.formats.features.MOST_SHAPES", 3)
    for source in ({"type": "MultiPoint", "coordinates": [[1, 2]] * 4}, "MULTIPOINT(1 2, 1 3, 1 4, 1 5)"):
        with pytest.raises(InputError, match="too many separate shapes"):
            read(source)


def test_archives_are_read_within_a_limit(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/doc.kml", KML.encode("utf-16"))
        archive.writestr("__MACOSX/._doc.kml", b"\0\5")
    assert read(tmp_path / "a.kmz").equals(ACROSS)
    monkeypatch.setattr("synth.formats.gis.MOST_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacked, is too large"):
        read((tmp_path / "a.kmz").rename(tmp_path / "b.kmz"))


def test_a_changed_file_is_read_again(tmp_path):
    for east_deg in (1, 20):
        (tmp_path / "a.wkt").write_text(box(0, 0, east_deg, 1).wkt)
        assert read(tmp_path / "a.wkt").area == east_deg


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.shp.zip", "a.geojson"])
def test_files_in_another_coordinate_system(tmp_path, name):
    pyogrio = pytest.importorskip("pyogrio")
    # In Web Mercator x is 6378137 m times the longitude, and y as much times asinh(tan(latitude)).
    x, y = 6378137 * np.radians([10, 20]), 6378137 * np.arcsinh(np.tan(np.radians([40, 50])))
    shapes = shapely.to_wkb([box(x[0], y[0], x[1], y[1])])
    pyogrio.raw.write(tmp_path / name, shapes, [], [], geometry_type="Polygon", crs="EPSG:3857")
    assert (read(tmp_path / name) ^ box(10, 40, 20, 50)).area < 1e-6


def test_a_square_on_a_polar_map_holds_the_pole():
    pytest.importorskip("pyproj")
    shape = read(f"SRID=3031;{box(-1e6, -1e6, 1e6, 1e6).wkt}")
    assert shape.covers(box(-180, -90, 180, -80.9))
    assert shapely.intersects_xy(shape, [45, 0], [-77.5, -80.5]).tolist() == [True, False]


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(InputError, match=r"constellation-synth\[gis\]"):
        read("SRID=32633;POINT(500000 0)")


def test_every_real_file_is_what_gdal_reads_or_is_known(samples):
    """GDAL reads shapes as flat, so it is the reference only for those that keep to the map."""
    pyogrio = pytest.importorskip("pyogrio")
    known = {f"antimeridian_box{end}": ACROSS for end in ("", "_clockwise", "_lon190")} | {
        "antimeridian_hole": (box(170, 40, 180, 60) | box(-180, 40, -170, 60))
        - (box(175, 45, 180, 55) | box(-180, 45, -175, 55)),
        "antimeridian_multipolygon": ACROSS | box(170, -50, 180, -40) | box(-180, -50, -170, -40),
        "north_polar_cap": box(-180, 40, 180, 90),
        "south_polar_cap": box(-180, -90, 180, -80),
    }
    for path in sorted((samples / "regions").iterdir()):
        if path.stem in ("geometry_collection", "sentinel3_orbit_footprint"):
            continue
        if path.stem in known:
            expected = known[path.stem]
        elif path.suffix == ".wkt":
            expected = shapely.from_wkt(path.read_text())
            expected = shapely.Polygon(expected) if expected.is_closed else expected
        else:
            expected = shapely.GeometryCollection(
                list(shapely.from_wkb(pyogrio.raw.read(path, force_2d=True)[2]))
            )
        expected = shapely.union_all(shapely.make_valid(shapely.get_parts(shapely.get_parts(expected))))
        assert (read(path) ^ expected).area < 1e-6 * expected.area, path.name
        assert read(path).bounds == pytest.approx(expected.bounds), path.name


def test_a_real_file_with_a_latitude_of_222_is_refused(samples):
    with pytest.raises(InputError, match=r"latitude 222\.222"):
        read(samples / "regions" / "geometry_collection.geojson")


def test_the_footprint_of_a_whole_orbit_is_a_strip_over_the_pole(samples):
    shape = read(samples / "regions" / "sentinel3_orbit_footprint.json")
    on_equator = shape & shapely.LineString([(-180, 0), (180, 0)])
    assert [part.length for part in on_equator.geoms] == pytest.approx([13.5, 13.5], abs=1)  # 1500 km wide
    assert shapely.intersects_xy(shape, [0, 0, 0], [89.99, -80, -89]).tolist() == [True, True, False]


def test_the_three_spellings_of_the_antimeridian_box_give_one_design(samples):
    files = sorted((samples / "regions").glob("antimeridian_box*"))
    ranges = [synth.geo(regions=source).slot_ranges_deg[0] for source in [*files, "170,40,-170,50"]]
    assert ranges == [pytest.approx(ranges[-1])] * 4


NUMBERS = st.sampled_from([0, 1, -90, 90, 180, -180, 360, 179.9999999, 1e-300, 170, -170, 45])
RINGS = st.lists(st.tuples(NUMBERS, st.sampled_from([0, 1, 45, -45, 90, -90, 1e-300])), max_size=7)
JUNK = st.recursive(
    NUMBERS | st.sampled_from([None, "x", True, float("nan"), 10**400, {}]), st.lists, max_leaves=8
)
KINDS = st.sampled_from(["Polygon", "MultiLineString", "MultiPolygon", "Point", "LineString", "Feature"])


@given(KINDS, st.lists(RINGS, max_size=3) | JUNK)
def test_odd_geojson_gives_a_valid_shape_or_our_error(kind, coordinates):
    try:
        shape = read(json.dumps({"type": kind, "coordinates": coordinates}))
    except InputError as error:
        assert str(error).startswith("region")
    else:
        assert not shape.is_empty
