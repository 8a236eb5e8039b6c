"""The pictures of the catalogue of tiers that cover shells of space."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from synth.core.phrases import in_words
from synth.drawing.picture import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    SCALE,
    Picture,
    colour_bar,
    column,
    dots,
    named_axis,
    numbers,
)
from synth.drawing.scatter import MOST_POINTS, Row, grouped, rows_axis

_MOST_SLICES = 4
_SHELL_SHAPE = ("bottom_km", "top_km", "range_km", "half_angle_deg", "fold")
_WINNERS = {
    "two": ("Two tiers", GREEN, "circle"),
    "upper": ("Upper alone", ORANGE, "triangle-down"),
    "lower": ("Lower alone", BLUE, "triangle-up"),
    None: ("No design", GREY, "x"),
}


def pictures(rows: Sequence[Row]) -> Iterator[Picture]:
    # A column that the earlier ones determine, as the bottom may determine the range, is not an axis.
    dimensions: list[str] = []
    for name in _SHELL_SHAPE:
        if len(grouped(rows, *dimensions, name)) > len(grouped(rows, *dimensions)):
            dimensions.append(name)
    if len(dimensions) < 2:
        yield _shell_line(rows, (dimensions or ["range_km"])[0])
        return
    plotted = sorted(dimensions, key=lambda name: -len(grouped(rows, name)))[:2]
    x, y = (name for name in dimensions if name in plotted)
    others = [name for name in dimensions if name not in plotted]
    slices = list(grouped(rows, *others).values())
    for some in slices[:_MOST_SLICES]:
        where = f" For {in_words(some[0], others)}." if others else ""
        if len(slices) > _MOST_SLICES:
            where += f" The table has {len(slices)} such cases, and the first {_MOST_SLICES} are drawn."
        yield from _shell_maps(some, x, y, where)


def _shell_line(rows: Sequence[Row], x: str) -> Picture:
    costs = {"two": "two_tiers_km_s", "upper": "upper_alone_km_s", "lower": "lower_alone_km_s"}
    traces = [
        dots(name, column(rows, x), column(rows, costs[kind]), colour, symbol, mode="lines+markers")
        for kind, (name, colour, symbol) in _WINNERS.items()
        if kind
    ]
    layout = {"xaxis": rows_axis(rows, x), "yaxis": named_axis("total_velocity_km_s", rangemode="tozero")}
    return Picture("velocity", "ΣV of each kind of design", "The lowest wins.", traces, layout)


def _shell_maps(rows: Sequence[Row], x: str, y: str, where: str) -> Iterator[Picture]:
    layout = {"xaxis": named_axis(x), "yaxis": named_axis(y)}
    drawn = rows[:: math.ceil(len(rows) / MOST_POINTS)]
    size = 12 if len(drawn) < 200 else 5
    traces = [
        dots(_WINNERS[kind][0], column(some, x), column(some, y), *_WINNERS[kind][1:], size)
        for (kind,), some in grouped(drawn, "tiers").items()
    ]
    sampled = " This is a sample." if len(drawn) < len(rows) else ""
    yield Picture(
        "winners", "Which design wins", f"The kind chosen for each shell.{where}{sampled}", traces, layout
    )

    (xs, columns), (ys, lines) = (np.unique(column(rows, name), return_inverse=True) for name in (x, y))
    velocities = np.full((len(ys), len(xs)), np.nan)
    velocities[lines, columns] = column(rows, "total_velocity_km_s")
    heat = {
        "type": "heatmap",
        "x": xs.tolist(),
        "y": ys.tolist(),
        "z": numbers(velocities, 4),
        "colorscale": SCALE,
        "reversescale": True,
        "colorbar": colour_bar("ΣV (km/s)"),
        "hoverinfo": "x+y+z",
    }
    yield Picture(
        "velocity", "Total velocity", f"ΣV of that design; brighter is cheaper.{where}", [heat], layout
    )
