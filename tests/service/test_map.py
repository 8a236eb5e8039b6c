"""`--map`."""

import csv
import json
from pathlib import Path

import pytest
import shapely

from synth.formats.regions import merge, read_regions

DESIGN = [
    "--walker",
    "6/3/1",
    "--altitude-km",
    1200,
    "--inclination-deg",
    55,
    "--min-elevation-deg",
    10,
    "--days",
    2,
]


def test_a_table_of_named_points_has_their_figures_and_keeps_text_as_text(cli):
    points = ["--points", "=1+1:40,20", "--points", "Pole:90,0", "--stations", "Gate:45,10"]
    answer = cli("simulate", *DESIGN, *points, "--map", "map.csv", "--json").json
    with Path("map.csv").open(encoding="utf-8-sig") as file:
        seen, unseen = csv.DictReader(file)
    assert (seen["point"], float(seen["longitude_deg"]), unseen["t_max_h"]) == ("'=1+1", 20, "inf")
    for name in ("t_max_h", "t_p95_h", "wait_mean_h", "latency_p95_h", "age_max_h"):
        assert float(seen[name]) == pytest.approx(answer["seen"][name])


@pytest.mark.parametrize("area", [("--regions", "Fiji"), ("--latitudes-deg", "-30,50")])
def test_the_cells_tile_the_area_and_add_up_to_the_answer(cli, area):
    answer = cli("simulate", *DESIGN, *area, "--grid-points", 150, "--map", "map.geojson", "--json").json
    features = json.loads(Path("map.geojson").read_text())["features"]
    cells, rows = (
        [shapely.geometry.shape(each["geometry"]) for each in features],
        [each["properties"] for each in features],
    )
    whole = merge(read_regions(["Fiji"])) if "Fiji" in area else shapely.box(-180, -30, 180, 50)
    assert all(cell.is_valid for cell in cells)
    assert sum(cell.area for cell in cells) == pytest.approx(whole.area)
    assert (
        max(
            cell.distance(shapely.Point(row["longitude_deg"], row["latitude_deg"]))
            for cell, row in zip(cells, rows, strict=True)
        )
        < 1e-6
    )
    assert max(row["t_max_h"] for row in rows) == pytest.approx(answer["t_max_h"])
    assert sum(row["weight"] * row["availability"] for row in rows) == pytest.approx(answer["availability"])


def test_an_unknown_format_is_refused(cli):
    finished = cli("simulate", *DESIGN, "--points", "Here:0,0", "--map", "map.png")
    assert (finished.status, Path("map.png").exists()) == (2, False)
    assert ".geojson" in finished.err
