"""The front of a run, kept up to date as evaluations come in."""

from collections.abc import Sequence

import numpy as np

from synth.search.pareto import MOST_DESIGNS, canonical_order, front_rows, spread_rows
from synth.search.protocol import FAILED_VIOLATION, Evaluations, Objective, costs

Found = tuple[int, Evaluations]
"""A branch and one evaluated design of it."""


class RunningFront:
    """Counts evaluations, and keeps only the unbeaten designs of each branch, or else its nearest miss."""

    def __init__(self, objectives: Sequence[Objective]) -> None:
        self._objectives = objectives
        self._kept: dict[int, list[Evaluations]] = {}
        self._unsorted = 0
        self.evaluations = 0
        self.failures = 0
        self.first_failure: str | None = None

    def add(self, branch: int, found: Evaluations) -> None:
        self.evaluations += len(found)
        failed = [text for row, text in found.messages.items() if found.violation[row] >= FAILED_VIOLATION]
        self.failures += len(failed)
        if failed:  # the first in the alphabet, which does not depend on which worker was quickest
            self.first_failure = min(failed + ([self.first_failure] if self.first_failure else []))
        self._kept.setdefault(branch, []).append(found)
        self._unsorted += len(found)
        if self._unsorted > 100_000:
            self._sort()

    def front(self) -> list[Found]:
        """In order of the first objective. A front beyond MOST_DESIGNS is thinned evenly."""
        candidates, table, violation = self._candidates()
        rows = front_rows(table, violation, candidates)
        if len(rows) > MOST_DESIGNS:
            rows = rows[np.sort(spread_rows(table[rows], MOST_DESIGNS))]
        return [self._found(*candidates[row]) for row in rows]

    def front_costs(self) -> np.ndarray:
        candidates, table, violation = self._candidates()
        return table[front_rows(table, violation, candidates)]

    def nearest(self) -> Found | None:
        """The design that misses the requirements least."""
        candidates, table, violation = self._candidates()
        rows = canonical_order(table, violation, candidates)
        return (
            self._found(*candidates[rows[0]]) if len(rows) and violation[rows[0]] < FAILED_VIOLATION else None
        )

    def _found(self, branch: float, row: float) -> Found:
        return int(branch), self._kept[int(branch)][0].take(np.array([int(row)]))

    def _candidates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The branch and row, the costs and the violation of every kept design."""
        self._sort()
        if not self._kept:
            return np.empty((0, 2)), np.empty((0, len(self._objectives))), np.empty(0)
        kept = {branch: parts[0] for branch, parts in self._kept.items()}
        places = [
            np.column_stack([np.full(len(found), branch), np.arange(len(found))])
            for branch, found in kept.items()
        ]
        return (
            np.concatenate(places),
            np.concatenate([costs(found, self._objectives) for found in kept.values()]),
            np.concatenate([found.violation for found in kept.values()]),
        )

    def _sort(self) -> None:
        for branch, parts in self._kept.items() if self._unsorted else ():
            found = Evaluations.join(parts)
            table = costs(found, self._objectives)
            rows = front_rows(table, found.violation, found.x)
            self._kept[branch] = [
                found.take(rows if len(rows) else canonical_order(table, found.violation, found.x)[:1])
            ]
        self._unsorted = 0
