"""Cells: stretches of latitude, each with a trace that every pass is sure to see at all of its latitudes.

Between two nearby latitudes the ends of a trace move one way, so what both traces share is seen throughout.
Leaving looks out can only lengthen a gap. So the longest gap of the shared traces bounds the whole cell from
above, and a cell of no height gives that of its one latitude.

A pass sees the place at ξ from the middle of its trace at the time `shear` ξ ± `bend` ξ² after its node, with
the minus for a descending pass. The shear is the same both ways, so it changes the gap to a pass that lies x
further east by −`shear` x, wherever the place is.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth_models.arrays import Floats
from synth_models.revisit.bands import Bands
from synth_models.revisit.lattice import SLIVER_TURNS, Lattice
from synth_models.revisit.scene import DOWN_X, DOWN_Y, FIELDS, LENGTH, SHEAR, SLACK, WEIGHT, Scene, in_ticks
from synth_models.revisit.traces import Traces
from synth_models.revisit.view import SHORTEST_TRACE_TURNS, View, traces_of

Span = tuple[float, float]
"""A southern and a northern latitude in degrees, which are equal for a point."""

_HIGHEST_CELL_DEG = 1.0


def merged_spans(spans: Sequence[Span], is_mirrored: bool = False) -> tuple[Span, ...]:
    """The same latitudes from south to north, each once. If mirrored, as distances from the equator."""
    if is_mirrored:
        spans = [(max(south, -north, 0.0), max(north, -south)) for south, north in spans]
    merged: list[Span] = []
    for south_deg, north_deg in sorted(spans):
        if merged and south_deg <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], north_deg)
        else:
            merged.append((south_deg, north_deg))
    return tuple(merged)


def first_cells_deg(spans: Sequence[Span]) -> Floats:
    """A row of southern and a row of northern ends, of cells low enough for their traces to move one way."""
    ends_deg = np.array(spans, dtype=float).T
    return split_cells_deg(ends_deg, np.ceil(np.diff(ends_deg, axis=0)[0] / _HIGHEST_CELL_DEG).clip(min=1))[0]


def split_cells_deg(ends_deg: Floats, pieces: Floats) -> tuple[Floats, np.ndarray]:
    """Each cell cut into equal pieces: their ends, and the cell that each came from."""
    parent = np.arange(len(pieces)).repeat(pieces.astype(int))
    shares = (np.arange(len(parent)) - parent.searchsorted(parent) + np.array([[0], [1]])) / pieces[parent]
    south_deg, north_deg = ends_deg[:, parent]
    return np.where(shares == 1, north_deg, south_deg + shares * (north_deg - south_deg)), parent


class Cells(NamedTuple):
    """The ascending trace of each cell, in turns and revolutions from the satellite's node.

    `time`, `shear` and `bend` have one row for the southern ends and one for the northern ends.
    """

    middle: Floats
    length: Floats  # of the shared trace, and at most zero if there is none
    shortest: Floats  # the shorter trace of the two ends
    time: Floats
    shear: Floats
    bend: Floats

    @classmethod
    def of(
        cls, views: Sequence[View], ends_deg: Floats, directions: int, view_index: np.ndarray | None = None
    ) -> "Cells":
        """The cells of the first view, or each of the view that `view_index` gives."""
        index = np.zeros(ends_deg.shape[1], int) if view_index is None else view_index
        traces = _traces_at_ends(views, ends_deg, index)
        shift, is_timed = np.array([(view.lattice.shift_turns, view.is_timed) for view in views]).T[:, index]
        length = np.minimum(traces.length_rad / math.tau, 1.0)
        middle = (0.5 - shift / 2 - traces.down_x_rad / math.tau) / 2
        if directions == 1:  # all traces then move together, which changes no gap
            middle = np.zeros_like(middle)
        west, east = (middle - length / 2).max(axis=0), (middle + length / 2).min(axis=0)

        per_turn = is_timed / np.maximum(length, SHORTEST_TRACE_TURNS)
        shear, bend = traces.duration_rev * per_turn, 4 * traces.sag_rev * per_turn**2
        moved = np.where(east > west, (west + east) / 2 - middle, 0.0)
        time = (0.5 - traces.down_y_rev) / 2 - is_timed * traces.sag_rev + (shear + bend * moved) * moved
        return cls((west + east) / 2, east - west, length.min(axis=0), time, shear + 2 * bend * moved, bend)

    def take(self, chosen: np.ndarray | slice) -> "Cells":
        return Cells(*(field[..., chosen] for field in self))

    @property
    def node_time(self) -> Floats:
        """The single time that represents the whole pass."""
        return (self.time + self.bend * self.length**2 / 8).mean(axis=0)

    def table(self, shift_turns: float | Floats, directions: int) -> Floats:
        """The columns of a scene, but for the weights. SLACK holds all that the mean shear leaves out."""
        table = np.zeros((len(FIELDS), len(self.length)))
        table[LENGTH], table[DOWN_X] = self.length, 0.5 - shift_turns / 2 - 2 * self.middle
        table[DOWN_Y], table[SHEAR] = in_ticks(0.5 - 2 * self.node_time), self.shear.mean(axis=0)
        sag = self.bend * self.length**2 / 4
        drift = 2 * np.abs(self.time + sag / 2 - self.node_time) * (directions - 1)
        table[SLACK] = (np.abs(sag) + drift + np.abs(self.shear - table[SHEAR]) * self.length).max(axis=0)
        return table

    def unseen_share(self, lattice: Lattice, x_turns: Floats, directions: int) -> Floats:
        """The share of each cell's longitudes that no shared trace of these ascending nodes ever covers."""
        unseen, spacing = np.where(self.length > SHORTEST_TRACE_TURNS, 0.0, 1.0), 1 / lattice.revolutions
        (narrow,) = np.nonzero((self.length < spacing) & (unseen == 0))
        for part in np.array_split(narrow, 1 + len(narrow) * len(x_turns) // 1_000_000):
            # All the tracks of a family lie a spacing apart, so one spacing shows what is ever seen.
            down_x = 0.5 - lattice.shift_turns / 2 - 2 * self.middle[part, None]
            tracks = np.sort(np.hstack([x_turns + k * down_x for k in range(directions)]) % spacing)
            strips = np.diff(tracks, append=tracks[:, :1] + spacing) - self.length[part, None]
            unseen[part] = (strips * (strips > 4 * SLIVER_TURNS)).sum(axis=1) / spacing
        return unseen


def _traces_at_ends(views: Sequence[View], ends_deg: Floats, view_index: np.ndarray) -> Traces:
    """Neighbouring cells share an end, whose trace is worked out once."""
    latitude_deg, index = ends_deg.T.ravel(), view_index.repeat(2)
    is_new = np.r_[True, (np.diff(latitude_deg) != 0) | (np.diff(index) != 0)]
    traces = traces_of(views, latitude_deg[is_new], view_index=index[is_new] if len(views) > 1 else index[:1])
    place = (is_new.cumsum() - 1).reshape(-1, 2).T.copy()
    return Traces(*(field[place] for field in traces))


def cell_scene(lattice: Lattice, directions: int, table: Floats, ends_deg: Floats) -> Scene:
    """The scene of some cells' columns. A point has a little weight too, so that it counts if unseen."""
    weight = np.diff(np.sin(np.radians(ends_deg)), axis=0)[0] + 1e-9
    table[WEIGHT] = weight / weight.sum()
    scene = Scene(
        lattice, Bands(ends_deg.mean(axis=0), table[WEIGHT]), directions, table, np.arange(len(weight))
    )
    reached = table[LENGTH] > SHORTEST_TRACE_TURNS
    return scene if reached.all() else scene.only(reached)
