"""pymoo's differential evolution with its selection done on arrays.

The stock selection compares individuals one by one, and costs more than a revisit evaluation.
"""

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.population import Population

from synth.core.variables import Floats


class QuickDE(DE):
    def _initialize_advance(self, infills: Population, **options: Any) -> None:
        self._scores = _scores(infills)
        self._rank()

    def _advance(self, infills: Population, **options: Any) -> None:
        """A trial takes its parent's place unless it is worse, so the population can cross a plateau."""
        new, old = _scores(infills), self._scores
        wins = (new[:, 0] < old[:, 0]) | ((new[:, 0] == old[:, 0]) & (new[:, 1] <= old[:, 1]))
        self.pop[wins], old[wins] = infills[wins], new[wins]
        self._rank()

    def _set_optimum(self, **options: Any) -> None:
        """The run keeps its own best."""

    def _rank(self) -> None:
        """Trials are drawn towards rank 0. Giving it to the best few keeps several valleys alive."""
        leaders = max(len(self.pop) // 16, 1)
        for place, row in enumerate(np.lexsort(self._scores.T[::-1]).tolist()):
            self.pop[row].data["rank"] = place // leaders


def _scores(population: Population) -> Floats:
    return np.array([(individual.CV[0], individual.F[0]) for individual in population])
