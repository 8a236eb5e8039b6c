"""Columns that change what a point means. Kourou is at 5.25°N 52.77°W and Santiago at 33.15°S 70.67°W."""

import datetime
import json

import openpyxl
import pytest

from synth import InputError
from synth.formats.points import point_notes, read_points, weights
from synth.formats.regions import read_regions

TRUE = [("Kourou", 5.25, -52.77), ("Santiago", -33.15, -70.67)]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="stations.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def places(path):
    return [
        (each.name, round(each.latitude_deg, 2), round(each.longitude_deg, 2)) for each in read_points(path)
    ]


PUT_TOGETHER = [
    "name,lat,N/S,lon,E/W\nKourou,5.25,N,52.77,W\nSantiago,33.15,S,70.67,W",
    "name,lat,lon,lat_dir,lon_dir\nKourou,5.25,52.77,north,west\nSantiago,-33.15,70.67,South,West",
    "name,lat,,lon,dir\nKourou,5.25,N,52.77,W\nSantiago,33.15,S,70.67,W",
    "name,lat,hem,lon,hem\nKourou,5.25,N,52.77,W\nSantiago,33.15,S,70.67,W",
    "name,lat,lon,Hemisphere\nKourou,5.25,52.77,NW\nSantiago,33.15,70.67,SW",
    "name,Latitude (°N),Longitude (°W)\nKourou,5.25,52.77\nSantiago,-33.15,70.67",
    "name,lat_deg,lat_min,lon_deg,lon_min\nKourou,5,15,-52,46\nSantiago,-33,9,-70,40",
    "name,latd,latm,lats,latNS,longd,longm,longs,longEW\nKourou,5,15,0,N,52,46,12,W\nSantiago,33,9,,S,70,40,12,W",
    "name;Lat °;Lat ';Lon °;Lon '\nKourou;5;15;-52;46,2\nSantiago;-33;9;-70;40,2",
    "name,Latitude,,,Longitude\n,deg,min,sec,deg,min,sec\nKourou,5,15,0,-52,46,12\nSantiago,-33,9,0,-70,40,12",
    'name,coordinates\nKourou,"5.25, -52.77"\nSantiago,"-33.15, -70.67"',
    "name,lon/lat\nKourou,-52.77 5.25\nSantiago,-70.67 -33.15",
    "name,WKT\nKourou,POINT (-52.77 5.25)\nSantiago,POINT (-70.67 -33.15)",
    "Kourou,5.25,N,52.77,W\nSantiago,33.15,S,70.67,W",
    "Kourou 52.77 W 5.25 N\nSantiago 70.67 W 33.15 S",
    "Kourou,5.25,52.77,N,W\nSantiago,33.15,70.67,S,W",
    json.dumps([{"name": n, "lat": abs(y), "ns": "NS"[y < 0], "lon": -x, "ew": "W"} for n, y, x in TRUE]),
]


@pytest.mark.parametrize("text", PUT_TOGETHER, ids=lambda text: text[:40])
def test_coordinates_in_several_columns_are_put_together_and_shown(saved, text):
    assert places(saved(text)) == TRUE
    (note,) = point_notes(saved(text))
    assert "Kourou 5.25°N 52.77°W; Santiago 33.15°S 70.67°W" in note


@pytest.mark.parametrize("heading", ["Ground Station", "Antenna name", "Standort"])
def test_names_under_other_headings(saved, heading):
    path = saved(f"{heading},Latitude,Longitude,Band\nKourou,5.25,-52.77,S\nSantiago,-33.15,-70.67,S")
    assert (places(path), point_notes(path)) == (TRUE, [])


@pytest.mark.parametrize(
    "last", ["Total,-27.9,-123.44", "Average,-13.95,-61.72", "Total,2,", ",-27.9,-123.44"]
)
def test_a_row_of_totals_is_no_station(saved, last):
    path = saved(f"name,lat,lon\nKourou,5.25,-52.77\nSantiago,-33.15,-70.67\n{last}")
    assert places(path) == TRUE
    assert "line 4 sums up" in point_notes(path)[0]


def test_the_word_total_may_stand_in_any_column(saved):
    assert (
        places(saved("lat,lon,name\n5.25,-52.77,Kourou\n-33.15,-70.67,Santiago\n-27.9,-123.44,Total")) == TRUE
    )


def test_a_place_may_be_called_total(saved):
    path = saved("name,lat,lon\nKourou,5.25,-52.77\nTotal,43.3,-0.3")
    assert len(places(path)) == 2
    assert point_notes(path)[0].startswith("Warning")


def test_the_sign_of_an_angle_under_one_degree(saved):
    path = saved("name,lat,lat_min,lon,lon_min\nQuito,-0,15,-78,30\nLondon,51,30,0,-6")
    assert places(path) == [("Quito", -0.25, -78.5), ("London", 51.5, -0.1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,lat,N/S,lon,E/W\nA,-5,N,52,W", r"line 2 \(A\): the latitude -5 contradicts"),
        ("name,lat,N/S,lon,E/W\nA,5,,52,W\nB,5,S,52,W", "hemisphere is missing"),
        ("name,lat,N/S,lon,E/W\nA,5,N,52,O", "write E or W"),
        ("name,lat,lat_min,lon,lon_min\nA,5,75,52,0", "under 60"),
        ("name,lat,lat_min,lon,lon_min\nA,5,15,52,0\nB,5.25,15,52,0", "both a fraction and minutes"),
        ("name,lat,lon,mask\nA,5,52,95", "from 0 to under 90"),
        ("name,lat,lon,mask,min_el\nA,5,52,5,10", "each give the elevation mask"),
        ("name,lat,lon,weight\nA,5,52,-1", "not negative"),
        ('name,lat,lon,weight\nA,5.5,52,"1,234"', "may mean"),
    ],
)
def test_columns_that_contradict_are_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_points(saved(text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("name,lat,lon,side\nA,33.15,70.67,S", "hemispheres"),
        ("name,lat,minuten,lon\nA,33,9,70", "minutes"),
        ("name,lat,lon,lat_sign\nA,33.15,70.67,-1", "part of the coordinates"),
        ("name,lat,lat_min,lat_max,lon\nA,33,30,36,70", "minutes"),
        ("name,lat,lon,datum\nA,33.15,70.67,NAD27", "WGS 84"),
        ("name,lat,lon,min_elevation_rad\nA,33.15,70.67,0.1", "elevation masks"),
        ("name,lat,lon,elevation\nA,33.15,70.67,10", "elevation masks"),
    ],
)
def test_an_unused_column_that_could_matter_brings_a_warning(saved, text, doubt):
    warning, *_, as_read = point_notes(saved(text))
    assert warning.startswith("Warning: the column") and doubt in warning
    assert "A 33." in as_read
    assert read_regions(saved(text))[0].notes[0] == warning


def kml(**data):
    fields = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in data.items())
    point = "<Point><coordinates>20,40</coordinates></Point>"
    return f"<kml><Placemark><ExtendedData>{fields}</ExtendedData>{point}</Placemark></kml>"


FEATURE = {
    "type": "Feature",
    "properties": {"min_elevation_deg": 7.5, "weight": 3},
    "geometry": {"type": "Point", "coordinates": [20, 40]},
}


@pytest.mark.parametrize(
    "text",
    [
        "name,lat[deg],lon[deg],minElevation[deg],weight\nA,40,20,7.5,3",
        "lat;lon;Elevation mask (°);Weight;Elevation (m)\n40;20;7,5°;3,0;12",
        json.dumps({"A": {"location": {"lat": 40, "lon": 20}, "mask": 7.5, "weight": 3}}),
        json.dumps(FEATURE),
        kml(mask=7.5, weight=3),
    ],
    ids=lambda text: text[:30],
)
def test_masks_and_weights(saved, text):
    (point,) = read_points(saved(text))
    assert (point.min_elevation_deg, point.weight, point_notes(saved(text))) == (7.5, 3, [])
    assert read_regions(saved(text))[0].points == (point,)


def test_masks_and_weights_of_a_shapefile(tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    (tmp_path / "a.geojson").write_text(json.dumps(FEATURE))
    meta, _, shapes, columns = pyogrio.raw.read(tmp_path / "a.geojson")
    pyogrio.raw.write(
        tmp_path / "a.shp", shapes, columns, ["min_elevat", "weight"], geometry_type="Point", crs=meta["crs"]
    )
    (point,) = read_points(tmp_path / "a.shp")
    assert (point.min_elevation_deg, point.weight) == (7.5, 3)


def test_a_blank_leaves_the_default(saved):
    path = saved("name,lat,lon,mask,weight\nA,40,20,0,2\nB,41,20")
    assert [point.min_elevation_deg for point in read_points(path)] == [0, None]
    assert weights(read_points(path)).tolist() == [2, 1]
    assert "1 of the 2 points" in point_notes(path)[0]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook(tmp_path):
    as_time = ("Kourou", datetime.timedelta(hours=5.25), -52.77)
    rows = [["Our stations"], [], ["Name", "Lat", "Lon"], as_time, TRUE[1]]
    assert places(workbook(tmp_path / "s.xlsx", About=[["Kept since 2020"]], Stations=rows)) == TRUE
    with pytest.raises(InputError, match=r"several sheets with tables \(Old, New\)"):
        read_points(workbook(tmp_path / "two.xlsx", Old=rows, New=rows))


def test_a_formula_that_was_never_calculated_is_not_taken_as_blank(tmp_path):
    rows = [["lat", "lon", "mask"], [1, 2, 5], [3, 4, "=C2*2"]]
    with pytest.raises(InputError, match="=C2"):
        read_points(workbook(tmp_path / "s.xlsx", Stations=rows))
