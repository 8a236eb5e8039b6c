"""The best designs of a branch so far: the starts of its next searches, and its candidates for the front."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from synth.core.variables import Floats, Variable
from synth.search.pareto import Rows, best_rows, front_rows
from synth.search.protocol import Evaluations, Objective, costs, design_keys
from synth.search.window import Window

_KEPT_FROM_A_SEARCH = 40  # about one population for each objective
_KEPT = 1500  # half as many again as the longest front
_NEIGHBOURHOOD = 0.02  # of each range: the radius of the narrowest searches that look for a new valley
_CONFIRMED = np.inf  # the revision of figures that no lesson can outdate


class Elite:
    """The best designs of one branch. Each search adds only a few, so that no single valley can fill it.

    `best` is in order of merit, and has the confirmed figures of a design that was confirmed. `costs` and
    `violation` are what its designs are expected to have once confirmed: an estimate is taken to err as that
    of the nearest confirmed design in its neighbourhood did.
    """

    def __init__(self, variables: Sequence[Variable], objectives: Sequence[Objective]) -> None:
        self.window = Window.whole(variables)
        self.best: Evaluations | None = None
        self.costs: Floats = np.empty((0, len(objectives)))
        self.violation: Floats = np.empty(0)
        self.front: Rows = np.empty(0, dtype=np.intp)  # the rows that no other of this branch beats
        self.confirmed: Evaluations | None = None
        self.is_enumerated = False
        self.best_dropped: Floats = np.empty((0, len(objectives)))  # of an enumeration, for lack of room
        self._objectives = tuple(objectives)
        self._least = np.full(len(objectives), np.inf)
        self._most = np.full(len(objectives), -np.inf)
        self._revision = 0  # counts the changes to the way in which designs are estimated
        self._revisions: Floats = np.empty(0)  # the one under which each design of `best` was estimated
        self._errors: list[Floats] = []  # for each confirmed design: in its violation, then in its costs

    def absorb(self, searches: Sequence[Evaluations], is_sample: bool) -> None:
        """Take in one wave's results. More is kept of a random sample, since it spans many valleys."""
        for evaluations in searches:
            table = costs(evaluations, self._objectives)
            self._least = np.minimum(self._least, table.min(axis=0))
            self._most = np.maximum(self._most, np.where(np.isfinite(table), table, -np.inf).max(axis=0))
        kept = _KEPT if is_sample else _KEPT_FROM_A_SEARCH * len(self.objectives)
        groups = [Evaluations.join(searches)] if is_sample and len(self.objectives) == 1 else searches
        self.update(*(self._head(evaluations, kept) for evaluations in groups))

    def update(self, *estimates: Evaluations) -> None:
        """Take in estimates that were made with all lessons so far. They replace older ones."""
        parts = [(self.best, self._revisions)] if self.best else []
        parts += [(each, np.full(len(each), float(self._revision))) for each in estimates]
        parts += [(self.confirmed, np.full(len(self.confirmed), _CONFIRMED))] if self.confirmed else []
        pool = Evaluations.join([evaluations for evaluations, _ in parts])
        latest = np.fromiter({key: row for row, key in enumerate(design_keys(pool.x))}.values(), np.intp)
        pool, revisions = pool.take(latest), np.concatenate([each for _, each in parts])[latest]
        table, violation = self._expected(pool, revisions == _CONFIRMED)
        rows = self._best_rows(table, violation, pool.x, _KEPT)
        self.best, self._revisions = pool.take(rows), revisions[rows]
        self.costs, self.violation = table[rows], violation[rows]
        self.front = front_rows(self.costs, self.violation, self.best.x)

    def confirm(self, confirmed: Evaluations, estimates: Evaluations) -> None:
        """Take in confirmed designs, beside their estimates as they are after all lessons."""
        with np.errstate(invalid="ignore"):
            errors = costs(confirmed, self._objectives) - costs(estimates, self._objectives)
        unforeseen = np.where(estimates.violation == 0, confirmed.violation, 0.0)
        self._errors += list(np.column_stack([unforeseen, np.where(np.isfinite(errors), errors, 0.0)]))
        self.confirmed = Evaluations.join([self.confirmed, confirmed]) if self.confirmed else confirmed
        self.update()

    def outdate(self) -> None:
        """Mark all estimates so far as outdated, because a new lesson changes them."""
        self._revision += 1

    @property
    def is_outdated(self) -> NDArray[np.bool_]:
        return self._revisions < self._revision

    @property
    def is_confirmed(self) -> NDArray[np.bool_]:
        return self._revisions == _CONFIRMED

    @property
    def varies(self) -> Floats:
        """By how much each objective has varied."""
        return np.maximum(self._most - self._least, 0.0)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """The objectives that vary within this branch. The number of satellites usually does not."""
        return tuple(goal for goal, changes in zip(self._objectives, self._changes, strict=True) if changes)

    def take(self, rows: Rows) -> Evaluations:
        assert self.best is not None
        return self.best.take(rows)

    def valleys(self, window: Window, radius: float, count: int) -> list[Floats]:
        """Up to `count` good designs of the window, best first, no two within the radius of each other."""
        assert self.best is not None
        centres: list[Floats] = []
        left = self.best.x[window.holds(self.best.x)]
        left = left if len(left) else self.best.x
        while len(left) and len(centres) < count:
            centres.append(left[0])
            left = left[window.distances(left, left[0]) > radius]
        return centres

    @property
    def _changes(self) -> NDArray[np.bool_]:
        return (self.varies > 0) | ~(self.varies > 0).any()

    def _head(self, evaluations: Evaluations, count: int) -> Evaluations:
        """The best `count` designs, or all non-dominated ones if those are more."""
        table = costs(evaluations, self._objectives)
        if len(self.objectives) > 1:
            count = min(max(count, len(front_rows(table, evaluations.violation, evaluations.x))), _KEPT)
        return evaluations.take(self._best_rows(table, evaluations.violation, evaluations.x, count))

    def _best_rows(self, table: Floats, violation: Floats, x: Floats, count: int) -> Rows:
        rows = best_rows(table[:, self._changes], violation, x, count)
        if self.is_enumerated and len(rows) < len(table):
            dropped = np.delete(table, rows, axis=0)[np.delete(violation, rows) == 0]
            dropped = np.concatenate([self.best_dropped, dropped])
            self.best_dropped = dropped[front_rows(dropped, np.zeros(len(dropped)), dropped[:, :0])]
        return rows

    def _expected(self, pool: Evaluations, is_confirmed: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """The figures expected after confirming. An enumerated design takes no error from its neighbours."""
        table, errors = costs(pool, self._objectives), np.zeros((len(pool), 1 + len(self._objectives)))
        if self.confirmed and not self.is_enumerated and np.any(self._errors):
            nearest = np.where(is_confirmed, 0.0, _NEIGHBOURHOOD)
            for centre, error in zip(self.confirmed.x, self._errors, strict=True):
                distances = self.window.distances(pool.x, centre)
                errors[distances < nearest] = error
                nearest = np.minimum(nearest, distances)
        return table + errors[:, 1:], np.maximum(pool.violation, errors[:, 0])
