"""The vector model's own picture: passes over one latitude as traces in longitude and time."""

import math
from typing import NamedTuple

import numpy as np

from synth.core.variables import Floats
from synth.drawing.picture import BLUE, INK, ORANGE, RED, Picture, Trace, areas, axis, box, dots, line, pieces
from synth.problems.common.layout import Layout
from synth_models.revisit.figures import Gaps
from synth_models.revisit.lattice import SLIVER_TURNS, Nodes
from synth_models.revisit.scene import DOWN_X, DOWN_Y

_MOST_NODES = 3_000_000
_MOST_TRIED = 20_000_000  # nodes, over all the base traces that are tried
_USUAL_DRAWN, _MOST_DRAWN = 70, 600


class Crossings(NamedTuple):
    x_turns: Floats
    y_rev: Floats
    is_descending: np.ndarray


class Column(NamedTuple):
    """A stretch of the base trace, which is next seen after `gap_rev`."""

    west_turns: float
    east_turns: float
    gap_rev: float


def lattice_picture(gaps: Gaps, layout: Layout, revolution_h: float, remark: str) -> Picture | None:
    """About the trace that leaves the longest gap, at its latitude. None if there are too many nodes."""
    scene = gaps.scene
    nodes = Nodes.of(scene.lattice.shift_turns, layout.raan_rad, layout.phase_rad)
    row = int(gaps.row[gaps.gap_rev.argmax()])
    longest_rev, length_turns = float(gaps.gap_rev.max()), float(scene.length_turns[row])
    families = nodes.satellites * scene.directions
    if families * (1.3 * longest_rev + 6) > _MOST_NODES:
        return None
    passes = _passes(gaps, nodes, row, 1.3 * longest_rev)
    firsts = np.flatnonzero((passes.y_rev >= 0) & (passes.y_rev < 1))
    tried = firsts[: max(min(_MOST_TRIED // len(passes.y_rev), 400), 1)].tolist()
    base = max(tried, key=lambda each: gap_columns(passes, each, length_turns)[-1].gap_rev)
    columns = gap_columns(passes, base, length_turns)

    top_rev = 1.2 * columns[-1].gap_rev or 1.0
    half_turns = min(max(_USUAL_DRAWN / (2.4 * families * top_rev), 1.6 * length_turns), 0.5)
    half_turns = min(half_turns, max(4 * length_turns, 1e-6))
    traces = [
        areas(
            "Gaps of one trace",
            [box(360 * west, 360 * east, 0, gap_rev * revolution_h) for west, east, gap_rev in columns],
            RED,
            0.2,
        ),
        *_trace_lines(passes, base, length_turns, (half_turns, top_rev), revolution_h),
        line("", [-180 * length_turns, 180 * length_turns], [0, 0], INK, 4, hoverinfo="skip"),
    ]
    latitude_deg = scene.bands.latitude_deg[np.flatnonzero(scene.row_of_band == row)[-1]]
    caption = (
        f"At {latitude_deg:.4g}°, the latitude of the longest gap. Each pass is a node with the trace "
        "that it sees. A column rises from each stretch of the black trace until a later pass sees it "
        f"again: its height is a gap, at most {columns[-1].gap_rev * revolution_h:.4g} h here. {remark}"
    )
    axes = {
        "xaxis": axis("Longitude from that pass (° east)", range=[-360 * half_turns, 360 * half_turns]),
        "yaxis": axis(
            "Time since that pass (h)", range=[-0.12 * top_rev * revolution_h, top_rev * revolution_h]
        ),
    }
    return Picture("lattice", "The lattice of passes", caption.strip(), traces, axes)


def _passes(gaps: Gaps, nodes: Nodes, row: int, until_rev: float) -> Crossings:
    """Every crossing of a row's latitude, in order of time."""
    scene = gaps.scene
    revolution = np.arange(-2 - math.ceil(until_rev / 8), math.ceil(until_rev) + 3)[:, None, None]
    down = np.arange(scene.directions)[:, None]
    x = nodes.x_turns[0] + down * scene.table[DOWN_X, row] - scene.lattice.shift_turns * revolution
    y = nodes.y_rev[0] + down * scene.table[DOWN_Y, row] + revolution
    order = np.argsort(y, axis=None, kind="stable")
    return Crossings(x.ravel()[order], y.ravel()[order], np.broadcast_to(down == 1, y.shape).ravel()[order])


def gap_columns(passes: Crossings, base: int, length_turns: float) -> list[Column]:
    """How the passes after one of them cover its trace, from both ends."""
    east_of_base = (passes.x_turns[base + 1 :] - passes.x_turns[base]) % 1
    west, east, columns = -length_turns / 2, length_turns / 2, []
    for later in np.flatnonzero(np.minimum(east_of_base, 1 - east_of_base) < length_turns).tolist():
        gap_rev = float(passes.y_rev[base + 1 + later] - passes.y_rev[base])
        if (edge := max(east_of_base[later] - length_turns / 2, west)) < east:
            columns.append(Column(edge, east, gap_rev))
            east = edge
        if (edge := min(east_of_base[later] - 1 + length_turns / 2, east)) > west:
            columns.append(Column(west, edge, gap_rev))
            west = edge
        if east - west <= SLIVER_TURNS:
            break
    return [each for each in columns if each.east_turns - each.west_turns > SLIVER_TURNS] or [Column(0, 0, 0)]


def _trace_lines(
    passes: Crossings, base: int, length_turns: float, window: tuple[float, float], revolution_h: float
) -> list[Trace]:
    half_turns, top_rev = window
    y = passes.y_rev - passes.y_rev[base]
    in_time = (y > -0.12 * top_rev) & (y < top_rev)
    traces = []
    for name, colour, symbol, down in (
        ("Ascending", BLUE, "triangle-up", 0),
        ("Descending", ORANGE, "triangle-down", 1),
    ):
        chosen = in_time & (passes.is_descending == down)
        # With the neighbours a turn away, whose traces may reach into the window.
        x = (
            (passes.x_turns[chosen] - passes.x_turns[base] + 0.5) % 1 - 0.5 + np.array([[-1], [0], [1]])
        ).ravel()
        near = np.argsort(np.abs(x), kind="stable")[:_MOST_DRAWN]
        near = near[np.abs(x[near]) < half_turns + length_turns / 2]
        if len(near):
            x_deg, y_h = 360 * x[near], np.tile(y[chosen], 3)[near] * revolution_h
            reach_deg = 180 * length_turns
            ends = np.column_stack([x_deg - reach_deg, y_h, x_deg + reach_deg, y_h])
            label = name if passes.is_descending.any() else "Passes"
            group: Trace = {"legendgroup": label}
            traces.append(line("", *pieces(ends), colour, 2, hoverinfo="skip", **group))
            traces.append(
                dots(label, x_deg, y_h, colour, symbol, 10, hoverinfo="x+y", cliponaxis=True, **group)
            )
    return traces
