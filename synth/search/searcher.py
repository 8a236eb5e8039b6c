"""One running search: an engine, its budget, and a cache of the designs that it has evaluated."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from synth.core.variables import Floats
from synth.search.algorithms import EXHAUSTIVE, Algorithm
from synth.search.protocol import Evaluations, Guidance, Objective, Setup, costs, design_keys
from synth.search.window import Window

_WORST_COST = 1e30  # engines hang or crash on infinity and NaN
_STALE_GENERATIONS = 12


class Scorer(Protocol):
    """All that a search knows of a branch of a study."""

    def repair(self, x: Floats) -> Floats:
        """The nearest valid designs."""

    def widen(self, x: Floats) -> Floats:
        """Designs of a narrower space, such as Walker patterns, in the branch's own coordinates."""

    def guided(self, guidance: Guidance) -> "Scorer":
        """The same scorer, with what confirmed designs have taught."""

    def score(self, x: Floats) -> Evaluations: ...


@dataclass(frozen=True)
class Weighting:
    """Several objectives as one, by Chebyshev's rule, which reaches every part of a front."""

    ideal: Floats
    weights: Floats

    def __call__(self, table: Floats) -> Floats:
        excess = (table - self.ideal) * self.weights
        return (excess.max(axis=1) + 1e-3 * excess.sum(axis=1))[:, None]


@dataclass(frozen=True)
class Task:
    """Everything that determines one search."""

    number: int
    branch: int
    algorithm: Algorithm
    window: Window
    objectives: tuple[Objective, ...]
    budget: int
    seed: int
    guidance: Guidance
    known: Evaluations | None = None  # designs that cost it nothing
    starts: Floats | None = None
    is_narrow: bool = False  # the window lies in the branch's narrower space
    weighting: Weighting | None = None
    spread: float = 1.0
    first: int = 0


class Searcher:
    """Asks only for designs that it does not know, and counts only those.

    Saved evaluations answer as the model would have, so a resumed search retraces its path.
    """

    def __init__(self, task: Task, scorer: Scorer, saved: Sequence[Evaluations] = ()) -> None:
        self.task = task
        self.scorer = scorer.guided(task.guidance)
        self._left = task.budget
        self._scores: dict[bytes, Floats] = {}
        self._counted: set[bytes] = set()
        self._asked: list[bytes] = []
        self._stale = 0
        if task.known:
            self.learn(task.known)
        self._counted.update(self._scores)
        given = np.empty((0, len(task.window.variables))) if task.starts is None else task.starts
        exact, starts = task.window.points(given)
        # The window rounds coordinates, which would move a start such as a Walker pattern off its lattice.
        self._starts = dict(zip(design_keys(task.window.coordinates(starts)), exact, strict=True))
        for evaluations in saved:
            self.learn(evaluations)
        objectives = 1 if task.weighting else len(task.objectives)
        self._engine = task.algorithm.start(
            Setup(task.window.axes, objectives, task.budget, task.seed, starts, task.spread, task.first)
        )

    def ask(self) -> Floats | None:
        """Designs to evaluate and `learn` before the next call, or None at the end."""
        while self._left > 0 and self._stale < _STALE_GENERATIONS:
            if self._asked:
                scores = np.array([self._scores[key] for key in self._asked])
                self._engine.tell(scores[:, 1:], scores[:, 0])
            points = self._engine.ask()
            if not len(points):
                break
            x = self._valid_designs(points)
            self._asked = design_keys(x)
            fresh = {key: row for row, key in enumerate(self._asked) if key not in self._counted}
            due = list(fresh)[: self._left]
            self._counted.update(due)
            self._left -= len(due)
            self._stale = 0 if due or self.task.algorithm is EXHAUSTIVE else self._stale + 1
            if unknown := [fresh[key] for key in due if key not in self._scores]:
                return x[unknown]
        return None

    def learn(self, evaluations: Evaluations) -> None:
        table = costs(evaluations, self.task.objectives).clip(-_WORST_COST, _WORST_COST)
        if self.task.weighting:
            table = self.task.weighting(table)
        self._scores.update(
            zip(design_keys(evaluations.x), np.column_stack([evaluations.violation, table]), strict=True)
        )

    def _valid_designs(self, points: Floats) -> Floats:
        x = self.task.window.coordinates(points)
        if self._starts and not self._asked:
            x = np.array([self._starts.get(row.tobytes(), row) for row in x])
        if self.task.is_narrow:
            return self.scorer.widen(x)
        repaired = np.asarray(self.scorer.repair(x.copy()), dtype=float)
        if self.task.algorithm is EXHAUSTIVE:  # the design that it would move to has its own turn
            return x[(repaired == x).all(axis=1)]
        return repaired
