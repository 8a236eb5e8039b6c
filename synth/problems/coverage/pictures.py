"""The pictures of a pattern's continuous coverage."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing import maps
from synth.drawing.picture import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    RED,
    Picture,
    areas,
    axis,
    dots,
    line,
    pieces,
    star,
)
from synth.problems.common.pattern_rows import pattern_of
from synth.problems.coverage.search import WHOLE_EARTH_DEG
from synth_models.coverage.alpha import Demand, deepest_hole
from synth_models.coverage.streets import AnyPattern
from synth_models.visibility.link import direction

_MOST_FOOTPRINTS = 700
_INCLINATIONS, _FEWEST_INCLINATIONS = 46, 8
_CURVE_WORK = 100_000  # satellites times inclinations, some seconds' worth


def pictures(result: Result, objectives: Sequence[str]) -> Iterator[Picture]:
    if result.get("alpha_deg") is None:
        return
    pattern = pattern_of(result)
    demand = Demand(result["fold"], *map(math.radians, result["latitudes_deg"]))
    yield _footprints(result, pattern, demand)
    yield _alpha_curve(result, pattern, demand)


def _footprints(result: Result, pattern: AnyPattern, demand: Demand) -> Picture:
    inclination_rad = math.radians(result["inclination_deg"])
    hole = deepest_hole(pattern, inclination_rad, demand)
    nodes_rad, phases_rad = pattern.angles_rad()
    # The pattern is not tied to any longitude, so it is turned to put the worst point in the middle of the
    # map.
    satellites = direction(nodes_rad - hole.longitude_rad, inclination_rad, phases_rad + hole.phase_rad)
    nearness = satellites @ [math.cos(hole.latitude_rad), 0.0, math.sin(hole.latitude_rad)]
    satellites = satellites[np.argsort(-nearness, kind="stable")[:_MOST_FOOTPRINTS]]
    x = np.degrees(np.arctan2(satellites[:, 1], satellites[:, 0]))
    y = np.degrees(np.arcsin(satellites[:, 2].clip(-1, 1)))
    radius_deg, is_crowded = result["footprint_deg"] or result["alpha_deg"], len(satellites) > 100

    overlap = pattern.satellites * math.sin(math.radians(radius_deg) / 2) ** 2  # footprints over a place
    layers = _layers(satellites, math.radians(radius_deg))
    traces = [
        areas(
            f"Footprints of {radius_deg:.4g}°",
            maps.rings_of(maps.cap(x[each], y[each], radius_deg, 24 if is_crowded else 72) for each in layer),
            BLUE,
            round(min(0.45 / overlap, 0.18), 3),
            edge=0.5,
            showlegend=not number,
            legendgroup="footprints",
        )
        for number, layer in enumerate(layers)
    ]
    if tuple(result["latitudes_deg"]) != WHOLE_EARTH_DEG:
        edges = [[(x, latitude) for x in (-180, 0, 180)] for latitude in result["latitudes_deg"]]
        traces.append(line("Belt", *pieces(edges), ORANGE, 2, "dash", hoverinfo="skip"))
    worst_deg = math.degrees(hole.latitude_rad)
    hole_deg = maps.cut_at_antimeridian(*maps.circle_deg(0.0, worst_deg, result["alpha_deg"]))
    traces += [
        line(
            "Radius that it needs",
            *pieces(hole_deg),
            RED,
            1.5,
            "dash",
            digits=4,
            hoverinfo="skip",
            legendrank=2000,
        ),
        dots("Satellites", x, y, INK, size=3 if is_crowded else 6, hoverinfo="x+y"),
        star("Worst point", 0.0, worst_deg, hoverinfo="y+name"),
    ]
    which = "nearest satellite" if demand.fold == 1 else f"{demand.fold} nearest satellites"
    caption = (
        f"The worst point, at latitude {worst_deg:.1f}°, needs footprints of {result['alpha_deg']:g}° to "
        f"reach its {which}. Darker places lie in more footprints. Any longitude can be the worst, so the "
        "land is only for scale."
    )
    if pattern.satellites > _MOST_FOOTPRINTS:
        caption += f" Of {pattern.satellites:,} satellites, the {_MOST_FOOTPRINTS} nearest to it are drawn."
    return maps.world("footprints", "Footprints at the worst moment", caption, traces)


def _layers(satellites: Floats, radius_rad: float) -> list[list[int]]:
    """Groups of footprints that do not overlap. One trace has one shade, so overlaps need several to show."""
    overlaps = satellites @ satellites.T > math.cos(min(2 * radius_rad, math.pi)) - 1e-12
    layers: list[list[int]] = []
    for each in range(len(satellites)):
        free = next((layer for layer in layers if not overlaps[each, layer].any()), None)
        if free is None and len(layers) < 60:
            layers.append([each])
        else:
            (free or layers[each % len(layers)]).append(each)
    return layers


def _alpha_curve(result: Result, pattern: AnyPattern, demand: Demand) -> Picture:
    own_deg, alpha_deg = result["inclination_deg"], result["alpha_deg"]
    # At lower inclinations α is merely the distance from the orbits to the belt's edge.
    lowest_deg = max(math.floor(math.degrees(demand.folded_rad[1]) - 2.5 * alpha_deg), 0)
    count = min(max(_CURVE_WORK // (pattern.satellites * demand.fold), _FEWEST_INCLINATIONS), _INCLINATIONS)
    grid_deg = np.linspace(min(lowest_deg, own_deg, 180 - own_deg), 90, count)
    grid_deg = np.union1d(grid_deg if own_deg <= 90 else 180 - grid_deg, [own_deg])
    alphas_deg = [
        math.degrees(deepest_hole(pattern, each, demand).alpha_rad) for each in np.radians(grid_deg)
    ]
    traces = [line(f"Needed by {pattern}", grid_deg, alphas_deg, hoverinfo="x+y")]
    caption = "The footprint radius that this pattern needs at each inclination."
    if "altitude_km" in result.given:
        level = [result["footprint_deg"]] * 2
        traces.append(line("Footprint", grid_deg[[0, -1]], level, GREEN, 1.5, "dash", hoverinfo="y"))
        caption += " It covers wherever the curve lies under the footprint that the altitude and mask give."
    traces.append(star("This design", own_deg, alpha_deg, hoverinfo="x+y"))
    layout = {"xaxis": axis("Inclination (°)"), "yaxis": axis("Footprint radius α (°)")}
    return Picture("alpha", "Footprint needed, by inclination", caption, traces, layout, aspect=0.5)
