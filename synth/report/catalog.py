"""The pictures of a catalogue's rows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from synth.display import label
from synth.report.drawing import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    SCALE,
    Picture,
    Trace,
    colour_bar,
    column,
    dots,
    literal,
    named_axis,
    numbers,
)
from synth.report.words import in_words

Row = Mapping[str, Any]

TITLES = {
    "delta": "Walker patterns for continuous coverage",
    "shell": "Tiers that cover shells of space",
    "orbits": "Repeat orbits",
}

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross")
_MOST_POINTS = 8000
_MOST_SLICES = 4
_SHELL_SHAPE = ("bottom_km", "top_km", "range_km", "half_angle_deg", "fold")
_WINNERS = {
    "two": ("Two tiers", GREEN, "circle"),
    "upper": ("Upper alone", ORANGE, "triangle-down"),
    "lower": ("Lower alone", BLUE, "triangle-up"),
    None: ("No design", GREY, "x"),
}


def catalog_answer(kind: str, rows: Sequence[Row]) -> str:
    if not rows:
        return "Nothing matches."
    if kind == "shell":
        return f"Two tiers win in {sum(row['two_tiers_win'] for row in rows):,} of {len(rows):,} shells."
    noun, name = ("pattern", "satellites") if kind == "delta" else ("orbit", "altitude_km")
    least, most = (in_words(pick(rows, key=lambda row: row[name]), [name]) for pick in (min, max))
    span = f"with {least}" if least == most else f"from {least} to {most}"
    return f"{len(rows):,} {noun}{'s' * (len(rows) > 1)}, {span}."


def catalog_pictures(kind: str, rows: Sequence[Row]) -> Iterator[Picture]:
    if rows:
        yield from {"delta": _delta, "shell": _shell, "orbits": _orbits}[kind](rows)


def _grouped(rows: Sequence[Row], *names: str) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in names), []).append(row)
    return groups


def _axis(rows: Sequence[Row], name: str) -> dict[str, Any]:
    """Logarithmic for a wide span."""
    values = column(rows, name)
    values = values[np.isfinite(values)]
    if len(values) and values.min() > 0 and values.max() > 30 * values.min():
        powers = range(math.floor(math.log10(values.min())), math.ceil(math.log10(values.max())) + 1)
        steps = (1, 2, 5) if len(powers) < 5 else (1,)
        return named_axis(name, type="log", tickvals=[step * 10**power for power in powers for step in steps])
    is_few_whole = len(values) and np.ptp(values) <= 8 and (values == values.round()).all()
    return named_axis(name, dtick=1) if is_few_whole else named_axis(name)


def _scatter(rows: Sequence[Row], x: str, y: str, by: str, tag: str, title: str, caption: str) -> Picture:
    """One figure against another, coloured `by` a third, with each row's `tag` under the pointer."""
    stride = math.ceil(len(rows) / _MOST_POINTS)
    drawn = rows[::stride]
    groups = _grouped(drawn, by)
    size = 9 if len(drawn) < 80 else 6 if len(drawn) < 600 else 4

    def points(name: str, some: Sequence[Row], colour: str, symbol: str) -> Trace:
        hover = [literal(row.get(tag)) for row in some]
        where = column(some, x), column(some, y)
        return dots(name, *where, colour, symbol, size, hovertext=hover, hoverinfo="x+y+text")

    if len(groups) > len(COLOURS):
        traces = [points("", drawn, BLUE, "circle")]
        shades = {
            "color": numbers(column(drawn, by)),
            "colorscale": SCALE,
            "colorbar": colour_bar(label(by)),
        }
        traces[0]["marker"] |= shades
    else:
        traces = [
            points(literal(in_words(some[0], [by])) if len(groups) > 1 else "", some, colour, symbol)
            for some, colour, symbol in zip(groups.values(), COLOURS, _SYMBOLS, strict=False)
        ]
    sampled = f" This is a sample: one row in {stride}." if stride > 1 else ""
    return Picture(y, title, caption + sampled, traces, {"xaxis": _axis(drawn, x), "yaxis": _axis(drawn, y)})


def _delta(rows: Sequence[Row]) -> Iterator[Picture]:
    needs = "The footprint radius that each pattern needs; less is better."
    yield _scatter(rows, "satellites", "alpha_deg", "fold", "walker", "α against satellites", needs)
    if len(_grouped(rows, "satellites", "fold")) < len(rows):
        yield _scatter(
            rows, "inclination_deg", "alpha_deg", "satellites", "walker", "α against inclination", needs
        )
    else:
        caption = "The inclination of each of these patterns."
        yield _scatter(rows, "satellites", "inclination_deg", "fold", "walker", "Inclination", caption)


def _shell(rows: Sequence[Row]) -> Iterator[Picture]:
    # What follows from the names before it, as a range may from the bottom, is no dimension of the table.
    dimensions: list[str] = []
    for name in _SHELL_SHAPE:
        if len(_grouped(rows, *dimensions, name)) > len(_grouped(rows, *dimensions)):
            dimensions.append(name)
    if len(dimensions) < 2:
        yield _shell_line(rows, (dimensions or ["range_km"])[0])
        return
    plotted = sorted(dimensions, key=lambda name: -len(_grouped(rows, name)))[:2]
    x, y = (name for name in dimensions if name in plotted)
    others = [name for name in dimensions if name not in plotted]
    slices = list(_grouped(rows, *others).values())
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
    layout = {"xaxis": _axis(rows, x), "yaxis": named_axis("total_velocity_km_s", rangemode="tozero")}
    return Picture("velocity", "ΣV of each kind of design", "The lowest wins.", traces, layout)


def _shell_maps(rows: Sequence[Row], x: str, y: str, where: str) -> Iterator[Picture]:
    layout = {"xaxis": named_axis(x), "yaxis": named_axis(y)}
    drawn = rows[:: math.ceil(len(rows) / _MOST_POINTS)]
    size = 12 if len(drawn) < 200 else 5
    traces = [
        dots(_WINNERS[kind][0], column(some, x), column(some, y), *_WINNERS[kind][1:], size)
        for (kind,), some in _grouped(drawn, "tiers").items()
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


def _orbits(rows: Sequence[Row]) -> Iterator[Picture]:
    caption = "Each dot is an orbit whose track repeats after so many days."
    by = "inclination_deg" if len(_grouped(rows, "repeat")) < len(rows) else "track_spacing_km"
    yield _scatter(rows, "repeat_days", "altitude_km", by, "repeat", "Altitudes and cycles", caption)
    plotted = {
        "min_swath_km": ("The narrowest swath", "The swath with which one satellite leaves no strip unseen."),
        "t_max_h": ("The longest gap", "Of one satellite; orbits that leave strips unseen are left out."),
        "gap_ratio": ("Wasted looks", "The longest gap over the mean; 1 means that no look is wasted."),
    }
    for name, (title, caption) in plotted.items():
        if np.isfinite(column(rows, name)).any():
            yield _scatter(rows, "altitude_km", name, "repeat_days", "repeat", title, caption)
