"""Differential evolution from pymoo's operators, with the population held as one array.

pymoo's own loop makes an object of every individual, which costs more than a revisit evaluation.
"""

import numpy as np
from pymoo.operators.crossover.binx import mut_binomial
from pymoo.operators.mutation.pm import mut_pm
from pymoo.operators.repair.bounds_repair import repair_random_init

from synth.core.variables import Floats
from synth.search.protocol import Setup

_WEIGHT = 0.7
_CROSSOVER = 0.9  # a high rate follows valleys that run across the axes
_MUTATED = 0.1  # the share of trials with a polynomial mutation, and its distribution index: pymoo's defaults
_MUTATION_INDEX = 20.0
_FOLLOWERS = 16  # for each leader; having several leaders keeps several valleys alive


class DifferentialEvolution:
    """Each trial is its parent plus a weighted step from another member towards a leader."""

    def __init__(self, setup: Setup, size: int) -> None:
        self._generator = np.random.default_rng([setup.seed, 1])
        self._population = self._trials = setup.opening(size)
        self._scores = np.empty((0, 2))  # of the population: the violation, then the objective

    def ask(self) -> Floats:
        if len(self._scores):
            self._trials = self._mutated(self._crossed(self._donors()))
        return self._trials

    def tell(self, objectives: Floats, violation: Floats) -> None:
        """A trial takes its parent's place unless it is worse, so the population can cross a plateau."""
        new = np.column_stack([violation, objectives[:, 0]])
        old = self._scores if len(self._scores) else new
        wins = ((new[:, 0] < old[:, 0]) | ((new[:, 0] == old[:, 0]) & (new[:, 1] <= old[:, 1])))[:, None]
        self._population = np.where(wins, self._trials, self._population)
        self._scores = np.where(wins, new, old)

    def _donors(self) -> Floats:
        members, generator = self._population, self._generator
        size, width = members.shape
        ranking = np.lexsort(self._scores.T[::-1])
        leaders = ranking[generator.integers(max(size // _FOLLOWERS, 1), size=size)]
        others = (leaders + generator.integers(1, size, size=size)) % size
        donors = members + _WEIGHT * (members[leaders] - members[others])
        return repair_random_init(donors, members, np.zeros(width), np.ones(width), random_state=generator)

    def _crossed(self, donors: Floats) -> Floats:
        is_taken = mut_binomial(*donors.shape, _CROSSOVER, random_state=self._generator)
        return np.where(is_taken, donors, self._population)

    def _mutated(self, trials: Floats) -> Floats:
        rows, width = np.flatnonzero(self._generator.random(len(trials)) < _MUTATED), trials.shape[1]
        if len(rows):
            index, rate = np.full(len(rows), _MUTATION_INDEX), np.full(len(rows), min(0.5, 1 / width))
            trials[rows] = mut_pm(
                trials[rows], np.zeros(width), np.ones(width), index, rate, True, random_state=self._generator
            )
        return trials
