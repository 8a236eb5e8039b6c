"""The scenes on which a search bounds the longest gap: one pass of the kernel over many low cells.

The cells are cut so that each loses the same small share of its trace, which makes them lowest where traces
move fastest with latitude. A very narrow swath would need too many cells, so its traces are shortened by less
than a bound requires. Its figure is then an estimate, which is improved by adding the latitudes at which
other designs failed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth_models.revisit.cells import Cells, Span, cell_scene, first_cells_deg, split_cells_deg
from synth_models.revisit.scene import Scene
from synth_models.revisit.view import SHORTEST_TRACE_TURNS, View

# The shares of its trace that a cell loses.
_LEAST_LOST_SHARE, _SMALL_LOST_SHARE, _MOST_LOST_SHARE = 0.003, 0.015, 0.03


class CellBudget(NamedTuple):
    """About how many cells to add: `cells` as a rule, and up to `most_cells` to keep their loss small."""

    cells: int
    most_cells: int


class Envelope(NamedTuple):
    scene: Scene
    is_bound: bool


def envelopes(
    views: Sequence[View],
    spans: Sequence[Sequence[Span]],
    directions: int,
    cell_budget: CellBudget,
    suspects_deg: Sequence[float] = (),
) -> list[Envelope]:
    """The envelope of each view over its spans. One that is only an estimate adds the suspect latitudes."""
    firsts = {each: first_cells_deg(each) for each in set(map(tuple, spans))}
    ends_deg = np.hstack([firsts[tuple(each)] for each in spans])
    view_index = np.arange(len(views)).repeat([firsts[tuple(each)].shape[1] for each in spans])
    lost = _lost_share(Cells.of(views, ends_deg, directions, view_index))
    total = np.bincount(view_index, lost)
    share = np.maximum(
        (total / cell_budget.cells).clip(_LEAST_LOST_SHARE, _SMALL_LOST_SHARE), total / cell_budget.most_cells
    )
    ends_deg, parent = split_cells_deg(ends_deg, np.ceil(lost / share[view_index]).clip(min=1))
    view_index, is_bound = view_index[parent], share <= _MOST_LOST_SHARE

    if suspects_deg and not is_bound.all():
        added = [
            (index, suspect_deg)
            for index in np.flatnonzero(~is_bound).tolist()
            for suspect_deg in suspects_deg
            if any(south <= suspect_deg <= north for south, north in spans[index])
        ]
        indices, added_deg = np.reshape(added, (-1, 2)).T
        view_index, ends_deg = np.r_[view_index, indices.astype(int)], np.c_[ends_deg, [added_deg] * 2]
        order = np.lexsort([ends_deg[0], view_index])
        view_index, ends_deg = view_index[order], ends_deg[:, order]

    cells = Cells.of(views, ends_deg, directions, view_index)
    least_length = cells.shortest * np.where(is_bound, 0.0, 1 - _MOST_LOST_SHARE)[view_index]
    shift_turns = np.array([view.lattice.shift_turns for view in views])[view_index]
    table = cells._replace(length=np.maximum(cells.length, least_length)).table(shift_turns, directions)
    parts = map(slice, *(view_index.searchsorted(range(len(views)), side) for side in ("left", "right")))
    return [
        Envelope(cell_scene(view.lattice, directions, table[:, part].copy(), ends_deg[:, part]), bound)
        for view, part, bound in zip(views, parts, is_bound.tolist(), strict=True)
    ]


def _lost_share(cells: Cells) -> np.ndarray:
    reached = cells.shortest > SHORTEST_TRACE_TURNS
    return reached * (cells.shortest - cells.length) / np.maximum(cells.shortest, SHORTEST_TRACE_TURNS)
