"""How a run's front grew, with the evaluations in the order in which they were saved."""

import moocore
import numpy as np

from synth.core.variables import Floats
from synth.runs.compare import HypervolumeBox
from synth.runs.run import StoredRun
from synth.search.pareto import MOST_DESIGNS, spread_rows

_CHECKPOINTS = 80
_MOST_RECORDS = 500

Curve = tuple[np.ndarray, Floats]
"""Counts of evaluations, and a value after each count."""


def best_so_far(values: Floats, maximize: bool = False) -> Curve:
    """Each new record among the finite values, and the last of them again at the end."""
    costs = np.where(np.isfinite(values), -values if maximize else values, np.inf)
    best = np.minimum.accumulate(costs)
    rows = np.flatnonzero(best < np.r_[np.inf, best[:-1]])
    if not len(rows):
        return rows, values[rows]
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_RECORDS).round().astype(int))]
    return np.r_[rows + 1, len(values)], values[np.r_[rows, rows[-1]]]


def hypervolume_so_far(run: StoredRun, front_costs: Floats) -> Curve:
    """The hypervolume of the designs found so far, as a share of the last."""
    columns, box = run.evaluations, HypervolumeBox.around(front_costs)
    costs = np.column_stack(
        [-columns[goal.name] if goal.maximize else columns[goal.name] for goal in run.study.objectives]
    )
    matters = columns["feasible"] & (costs < box.reference).all(axis=1)
    counts = np.unique(np.linspace(1, len(costs), _CHECKPOINTS).round().astype(int))
    front, volumes = costs[:0], [0.0]
    for start, stop in zip(np.r_[0, counts[:-1]], counts, strict=True):
        front = np.concatenate([front, costs[start:stop][matters[start:stop]]])
        if len(front) > 1:
            front = front[moocore.is_nondominated(front)]
        if front.shape[1] > 3 and len(front) > MOST_DESIGNS // 4:  # or each volume would take seconds
            front = front[spread_rows(front, MOST_DESIGNS // 4)]
        volumes.append(max(volumes[-1], box.hypervolume(front, samples=2**12)))
    return counts, np.array(volumes[1:]) / (volumes[-1] or 1.0)
