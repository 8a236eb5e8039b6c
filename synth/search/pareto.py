"""Pareto dominance and ranking. No result depends on the order in which designs were evaluated."""

import moocore
import numpy as np
from numpy.typing import NDArray

from synth.core.variables import Floats

Rows = NDArray[np.intp]

MOST_DESIGNS = 1000  # on a front; a longer one is thinned evenly
_ROUNDING = 1e-9
_SPREAD = 100  # as many as the largest population


def canonical_order(costs: Floats, violation: Floats, x: Floats) -> Rows:
    """By violation, then by each objective, then by coordinates."""
    return np.lexsort((*x.T[::-1], *costs.T[::-1], violation))


def front_rows(costs: Floats, violation: Floats, x: Floats) -> Rows:
    """The feasible designs that no other beats, one for each set of objectives, by the first objective."""
    rows = np.flatnonzero(violation == 0)
    if len(rows) and costs.shape[1] == 1:
        rows = rows[costs[rows, 0] == costs[rows, 0].min()]
    elif len(rows):
        rows = rows[moocore.is_nondominated(costs[rows], keep_weakly=True)]
    rows = rows[canonical_order(costs[rows], violation[rows], x[rows])]
    is_new = np.ones(len(rows), dtype=bool)
    is_new[1:] = (costs[rows[1:]] != costs[rows[:-1]]).any(axis=1)
    return rows[is_new]


def is_beaten(costs: Floats, front: Floats) -> NDArray[np.bool_]:
    """Which designs some design of a front equals or betters in every objective, to within rounding."""
    generous = costs + _ROUNDING * np.abs(costs)
    beaten = np.zeros(len(costs), dtype=bool)
    for design in front:
        beaten |= (design <= generous).all(axis=1)
    return beaten


def spread_rows(costs: Floats, count: int, beside: Floats | None = None) -> Rows:
    """A spread of designs: the best in each objective, then each time the farthest from those taken.

    The designs `beside` them count as taken already.
    """
    if len(costs) <= 1:
        return np.arange(min(len(costs), count))
    table = costs if beside is None else np.concatenate([costs, beside])
    scaled = (table - table.min(axis=0)) / np.maximum(np.ptp(table, axis=0), 1e-300)
    ends = [row for row in dict.fromkeys(scaled.argmin(axis=0).tolist()) if row < len(costs)]
    scaled, others = scaled[: len(costs)], scaled[len(costs) :]
    distance = np.full(len(costs), np.inf)
    for other in others:
        distance = np.minimum(distance, np.square(scaled - other).sum(axis=1))
    taken: list[int] = []
    for turn in range(min(count, len(costs))):
        taken.append(ends[turn] if turn < len(ends) else int(distance.argmax()))
        distance = np.minimum(distance, np.square(scaled - scaled[taken[-1]]).sum(axis=1))
        distance[taken[-1]] = -1.0
    return np.array(taken, dtype=np.intp)


def best_rows(costs: Floats, violation: Floats, x: Floats, count: int) -> Rows:
    """The best designs, best first: front after front, and then the infeasible by their violation."""
    rows = np.arange(len(costs))
    if costs.shape[1] == 1 and np.count_nonzero(violation == 0) > count:  # workers wait while this sorts
        values = np.where(violation == 0, costs[:, 0], np.inf)
        rows = np.flatnonzero(values <= np.partition(values, count)[count])
    order = rows[canonical_order(costs[rows], violation[rows], x[rows])]
    feasible, infeasible = order[violation[order] == 0], order[violation[order] > 0]
    if costs.shape[1] > 1 and len(feasible) > 1:
        rank = moocore.pareto_rank(costs[feasible])
        first, rest = feasible[rank == rank.min()], rank > rank.min()
        later = feasible[rest][np.argsort(rank[rest], kind="stable")]
        spread = spread_rows(costs[first], count if len(first) > count else _SPREAD)
        feasible = np.concatenate([first[spread], np.delete(first, spread), later])
    return np.concatenate([feasible, infeasible])[:count]
