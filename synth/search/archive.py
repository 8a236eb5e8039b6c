"""What a run knows so far: the best designs of every branch, and what confirming some of them has taught."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from synth.core.variables import Floats, Lesson, Variable
from synth.search.elite import Elite
from synth.search.pareto import front_rows
from synth.search.protocol import Guidance, Objective, costs

_MOST_LESSONS = 512  # each makes every later estimate dearer


class Archive:
    def __init__(self, branches: Sequence[Sequence[Variable]], objectives: Sequence[Objective]) -> None:
        self.objectives = tuple(objectives)
        self.elites = [Elite(variables, objectives) for variables in branches]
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

    def _front(self, tables: Sequence[Floats]) -> Floats:
        table = np.concatenate([np.empty((0, len(self.objectives))), *tables])
        return table[front_rows(table, np.zeros(len(table)), table[:, :0])]
