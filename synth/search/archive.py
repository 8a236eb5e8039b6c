"""What a run knows so far: the best designs of every branch, and what confirming some of them has taught."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from synth.core.variables import Floats, Lesson
from synth.search.elite import Elite
from synth.search.pareto import front_rows
from synth.search.protocol import Guidance, Objective, Space, costs

_MOST_LESSONS = 512  # each one slows every later estimate
_COMPARED = 100  # designs of a branch, which tell how near it is to the front


class Archive:
    def __init__(self, spaces: Sequence[Space], objectives: Sequence[Objective]) -> None:
        self.objectives = tuple(objectives)
        self.spaces = spaces
        self.elites = [Elite(space.variables, objectives) for space in spaces]
        self.lessons: tuple[Lesson, ...] = ()
        self._margins: dict[int, dict[str, float]] = {}

    def guidance(self, branch: int) -> Guidance:
        return Guidance(self.lessons, self._margins.get(branch, {}))

    def learn(self, lessons: Iterable[Lesson]) -> None:
        """Lessons hold for every branch."""
        known = tuple(dict.fromkeys([*self.lessons, *lessons]))
        if len(known) > len(self.lessons):
            self.lessons = known[-_MOST_LESSONS:]
            self.outdate()

    def outdate(self) -> None:
        for elite in self.elites:
            elite.outdate()

    def set_margins(self, branch: int, margins: Mapping[str, float]) -> None:
        self._margins[branch] = dict(margins)
        self.elites[branch].outdate()

    def expected_front(self) -> Floats:
        """The costs of the designs that no other is expected to beat."""
        return self._front([elite.costs[elite.front] for elite in self.elites])

    def confirmed_front(self) -> Floats:
        """The costs of the confirmed designs that no other confirmed design beats."""
        confirmed = [elite.confirmed for elite in self.elites if elite.confirmed]
        return self._front([costs(each, self.objectives)[each.violation == 0] for each in confirmed])

    def distances(self) -> Floats:
        """For each branch, the share by which it must improve to reach the front or meet the requirements.

        It is infinite for a branch that is beaten in what it cannot change, such as its count of satellites.
        """
        front = self.expected_front()
        return np.array([_distance(elite, front) for elite in self.elites])

    def _front(self, tables: Sequence[Floats]) -> Floats:
        table = np.concatenate([np.empty((0, len(self.objectives))), *tables])
        return table[front_rows(table, np.zeros(len(table)), table[:, :0])]


def _distance(elite: Elite, front: Floats) -> float:
    if not elite.best:
        return 0.0
    own = elite.costs[elite.front[:_COMPARED] if len(elite.front) else [0]][:, None]
    with np.errstate(all="ignore"):
        behind = np.nan_to_num((own - front) / np.abs(own), nan=0.0)
    behind = np.where(elite.varies > 0, behind, np.where(behind < 0, 0.0, np.inf))
    # To be non-dominated, a design need only beat each one of the front in the objective where it trails
    # least.
    return max(behind.min(axis=2).max(axis=1, initial=0.0).min(), elite.violation[0])
