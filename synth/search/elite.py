"""The best designs of a branch so far, from which its next searches start."""

from collections.abc import Sequence

import numpy as np

from synth.core.variables import Floats
from synth.search.pareto import best_rows
from synth.search.protocol import Evaluations, Objective, costs
from synth.search.window import Window

_KEPT_FROM_A_SEARCH = 40
_KEPT = 1500


class Elite:
    """`best` is in order of merit. It holds only the head of each search, so no one valley can fill it."""

    def __init__(self, objectives: Sequence[Objective]) -> None:
        self._objectives = tuple(objectives)
        self._least = np.full(len(objectives), np.inf)
        self._most = np.full(len(objectives), -np.inf)
        self.best: Evaluations | None = None

    def absorb(self, searches: Sequence[Evaluations], is_sample: bool) -> None:
        """Take in one wave. A sample has no valley of its own, so more of it is kept."""
        for evaluations in searches:
            table = costs(evaluations, self._objectives)
            self._least = np.minimum(self._least, table.min(axis=0))
            self._most = np.maximum(self._most, np.where(np.isfinite(table), table, -np.inf).max(axis=0))
        kept = _KEPT if is_sample else _KEPT_FROM_A_SEARCH * len(self.objectives)
        groups = [Evaluations.join(searches)] if is_sample and len(self.objectives) == 1 else searches
        heads = [self._head(evaluations, kept) for evaluations in groups]
        pool = Evaluations.join([*heads, self.best] if self.best else heads)
        self.best = self._head(pool.distinct(), _KEPT)

    @property
    def varies(self) -> Floats:
        """By how much each objective has varied."""
        return np.maximum(self._most - self._least, 0.0)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """Those that the branch can change: the number of satellites is usually not one."""
        changing = [goal for goal, span in zip(self._objectives, self.varies, strict=True) if span > 0]
        return tuple(changing) or self._objectives

    def valleys(self, window: Window, radius: float, count: int) -> list[Floats]:
        """Up to so many good designs of the window, best first, no two within the radius of each other."""
        assert self.best is not None
        centres: list[Floats] = []
        left = self.best.x[window.holds(self.best.x)]
        left = left if len(left) else self.best.x
        while len(left) and len(centres) < count:
            centres.append(left[0])
            left = left[window.distances(left, left[0]) > radius]
        return centres

    def _head(self, evaluations: Evaluations, count: int) -> Evaluations:
        table = costs(evaluations, self.objectives)
        return evaluations.take(best_rows(table, evaluations.violation, evaluations.x, count))
