"""The pictures of geostationary slots."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing import maps
from synth.drawing.area_map import AreaMap, Shading
from synth.drawing.picture import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    SKY,
    Picture,
    Trace,
    areas,
    axis,
    box,
    dots,
    line,
    literal,
    pieces,
    star,
)
from synth.formats.antimeridian import unite
from synth.formats.coordinates import format_longitude
from synth.problems.geo.area import ServiceArea
from synth.problems.geo.parameters import GeoParameters
from synth.problems.geo.question import GeoQuestion
from synth_models.geo.sight import contour

_USUAL_CONTOURS_DEG = (20.0, 40.0, 60.0)
_MOST_SLOTS_WITH_CONTOURS = 6
_MOST_CONTOURS = 200
_MOST_ROWS = 16
_CELLS = 2500


def pictures(result: Result, objectives: Sequence[str]) -> Iterator[Picture]:
    question = GeoQuestion(GeoParameters.parse(result.given))
    yield _map(result, question)
    if result["slots_deg"] and question.required:
        yield _elevations(result, question)
    if result["slots_deg"] and (result["slot_ranges_deg"] or result["allowed_slots_deg"]):
        yield _room(result, question)


def _map(result: Result, question: GeoQuestion) -> Picture:
    slots_deg, mask_deg = result["slots_deg"] or [], result["min_elevation_deg"]
    usual_deg = _USUAL_CONTOURS_DEG if len(slots_deg) <= _MOST_SLOTS_WITH_CONTOURS else ()
    others_deg = [each for each in result["contours_deg"] or usual_deg if each != mask_deg]
    others_deg = others_deg[: _MOST_CONTOURS // max(len(slots_deg), 1)]
    traces = [
        *_regions("Optional", question.optional, PINK, 0.25),
        *_regions("Required", question.required, ORANGE, 0.45),
        *_regions(
            "Gateway area",
            () if question.has_fixed_gateway or not question.site else [question.site],
            GREEN,
            0.3,
        ),
    ]
    caption = "No slots can serve these regions."
    if slots_deg:
        caption = f"Inside a solid contour a satellite stands at least {mask_deg:g}° high."
        traces.append(_contours(f"Elevation {mask_deg:g}°", slots_deg, [mask_deg], BLUE, 1.8, "solid"))
        if others_deg:
            traces.append(_contours("Others", slots_deg, others_deg, SKY, 1, "dot"))
            caption += f" The dotted ones are for {', '.join(f'{each:g}°' for each in others_deg)}."
        if result["drift_east_deg"] or result["drift_north_deg"]:
            caption += " They are drawn for the middle of the station-keeping box."
    if ranges_deg := result["slot_ranges_deg"]:
        spans = [piece for ends_deg in ranges_deg for piece in _span(ends_deg, 0.0)]
        traces.append(line("Free range", *pieces(spans), BLUE, 16, opacity=0.3, hoverinfo="skip"))
    if question.stations:
        traces.append(maps.point_trace("Stations", question.stations, INK, "triangle-up", 12))
    if gateway_deg := result["gateway_deg"]:
        traces.append(
            dots("Gateway", gateway_deg[1:], gateway_deg[:1], GREEN, "square", 10, hoverinfo="x+y+name")
        )
    if slots_deg:
        names = [f"Slot {format_longitude(slot_deg)}" for slot_deg in slots_deg]
        equator = np.zeros(len(slots_deg))
        traces.append(
            dots("Slots", slots_deg, equator, BLUE, "diamond", 11, hovertext=names, hoverinfo="text")
        )
    if worst := _worst_region(result):
        said = literal(f"{worst['region']}: elevation {worst['worst_elevation_deg']:.2f}°")
        place = worst["longitude_deg"], worst["latitude_deg"]
        traces.append(star("Worst place", *place, hovertext=[said], hoverinfo="text"))
    return maps.world("map", "Regions and slots", caption, traces)


def _elevations(result: Result, question: GeoQuestion) -> Picture:
    """How high the best satellite stands at each place of the required regions."""
    shape = unite(part for area in question.required for part in area.parts)
    view, shading = AreaMap.of(shape), Shading("Elevation", "°", more_is_better=True)
    cells = view.cells(_CELLS) if shape.area else None
    x, y = (cells.longitudes_deg, cells.latitudes_deg) if cells else shapely.get_coordinates(shape).T
    offsets_rad = np.radians(np.abs((x[:, None] - result["slots_deg"] + 180) % 360 - 180))
    elevations_deg = np.degrees(question.view.elevation_rad(np.radians(y)[:, None], offsets_rad).max(axis=1))
    traces = (
        view.shaded_cells(cells, elevations_deg, shading)
        if cells
        else view.shaded_points(x, y, elevations_deg, shading, ())
    )
    if worst := _worst_region(result):
        said = f"{shading.said(worst['worst_elevation_deg'])} in {worst['region']}"
        traces.append(view.worst_mark(said, worst["longitude_deg"], worst["latitude_deg"]))
    caption = "How high the best satellite stands over each place that must be served. Darker is lower."
    return view.picture("elevation", "Elevation, by place", caption, traces)


def _worst_region(result: Result) -> Mapping[str, Any] | None:
    required = [row for row in result["by_region"] or () if row["required"]]
    return min(required, key=lambda row: row["worst_elevation_deg"], default=None)


def _regions(name: str, regions: Sequence[ServiceArea], colour: str, opacity: float) -> list[Trace]:
    shapes = [shapely.geometrycollections(region.parts) for region in regions]
    return maps.shape_traces(name, shapes, colour, opacity) if shapes else []


def _contours(
    name: str,
    slots_deg: Sequence[float],
    elevations_deg: Sequence[float],
    colour: str,
    width: float,
    dash: str,
) -> Trace:
    paths, hover = [], []
    for elevation_deg in elevations_deg:
        offsets_deg, latitudes_deg = np.degrees(contour(math.radians(elevation_deg), steps=40))
        for slot_deg in slots_deg:
            for piece in maps.cut_at_antimeridian(slot_deg + offsets_deg, latitudes_deg):
                paths.append(piece)
                hover += [elevation_deg] * (len(piece) + 1)
    telling: Trace = {"customdata": hover, "hovertemplate": "Elevation %{customdata}°<extra></extra>"}
    return line(name, *pieces(paths), colour, width, dash, digits=4, **telling)


def _span(ends_deg: Sequence[float], y: float) -> list[Floats]:
    """A range of longitude, which runs east from its first end."""
    west_deg, east_deg = ends_deg
    if east_deg - west_deg >= 360:
        return [np.array([(-180, y), (0, y), (180, y)])]
    longitudes_deg = west_deg + np.linspace(0, (east_deg - west_deg) % 360, 4)
    return maps.cut_at_antimeridian(longitudes_deg, np.full(4, y))


def _room(result: Result, question: GeoQuestion) -> Picture:
    slots_deg = result["slots_deg"]
    rows = np.arange(len(slots_deg))
    top, bottom = -0.6, len(rows) - 0.4
    traces = []
    if result["allowed_slots_deg"]:
        allowed = [
            piece[[0, -1], 0] for ends in question.ranges() for piece in _span(np.degrees(ends).tolist(), 0)
        ]
        boxes = [box(west, east, top, bottom) for west, east in allowed]
        traces.append(areas("Allowed", boxes, GREY, 0.18, edge=0))
    ranges_deg = result["slot_ranges_deg"] or ()
    spans = [piece for row, ends_deg in enumerate(ranges_deg) for piece in _span(ends_deg, row)]
    if spans:
        traces.append(line("Free range", *pieces(spans), SKY, 20 if len(rows) < 16 else 2, hoverinfo="x"))
    traces.append(dots("Slot", slots_deg, rows, BLUE, "diamond", 9 if len(rows) < 16 else 5, hoverinfo="x"))
    named = rows[:: math.ceil(len(rows) / _MOST_ROWS)].tolist()
    layout = {
        "xaxis": axis("Longitude (° east)", range=[-180, 180], tickvals=[*range(-180, 181, 60)]),
        "yaxis": axis(
            "Slot",
            range=[bottom, top],
            tickvals=named,
            ticktext=[format_longitude(slots_deg[row]) for row in named],
        ),
    }
    caption = "How far each slot can move, while the others stay, with every condition still met."
    aspect = 0.1 + 0.03 * len(named)
    return Picture("ranges", "Room to move", caption, traces, layout, wide=True, aspect=aspect)
