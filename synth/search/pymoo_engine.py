"""pymoo's algorithms. Each is imported only when it is used, since some take half a second."""

import math
from typing import Any

import numpy as np
from pymoo.core.duplicate import NoDuplicateElimination
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from synth.core.variables import Floats
from synth.search.protocol import Axis, Setup, penalized
from synth.search.pymoo_de import DifferentialEvolution


def population_size(setup: Setup) -> int:
    """Small enough for a few dozen generations within the budget."""
    wanted = 26 + 2 * len(setup.axes) + 16 * (setup.objectives - 1)
    return max(8, min(wanted, setup.budget // 20, 100))


class Evolution:
    """Drives a pymoo algorithm by ask and tell."""

    def __init__(self, setup: Setup, algorithm: Any, problem: Problem | None = None) -> None:
        problem = problem or Problem(
            n_var=len(setup.axes), n_obj=setup.objectives, n_ieq_constr=1, xl=0.0, xu=1.0
        )
        self._algorithm = algorithm.setup(problem, seed=setup.seed, termination=NoTermination())
        self._asked: Population

    def ask(self) -> Floats:
        if not self._algorithm.has_next():
            return np.empty((0, 0))
        self._asked = self._algorithm.ask()
        return np.empty((0, 0)) if self._asked is None else self._points([each.X for each in self._asked])

    def tell(self, objectives: Floats, violation: Floats) -> None:
        # Population.set and pymoo's own sum of violations cost as much as a revisit evaluation.
        for individual, scores, excess in zip(self._asked, objectives, violation[:, None], strict=True):
            individual.F, individual.G, individual.CV = scores, excess, excess
        self._algorithm.tell(infills=self._asked)

    def _points(self, genomes: list[Any]) -> Floats:
        return np.array(genomes)


def differential_evolution(setup: Setup) -> DifferentialEvolution:
    return DifferentialEvolution(setup, population_size(setup))


def genetic_algorithm(setup: Setup) -> Evolution:
    from pymoo.algorithms.soo.nonconvex.ga import GA

    size = population_size(setup)
    return Evolution(setup, GA(size, sampling=setup.opening(size), eliminate_duplicates=False))


def nsga2(setup: Setup) -> Evolution:
    from pymoo.algorithms.moo.nsga2 import NSGA2

    size = population_size(setup)
    return Evolution(setup, NSGA2(size, sampling=setup.opening(size), eliminate_duplicates=False))


def nsga3(setup: Setup) -> Evolution:
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.util.reference_direction import das_dennis

    size, goals = max(population_size(setup), setup.objectives), setup.objectives
    parts = max(count for count in range(1, size) if math.comb(count + goals - 1, count) <= size)
    return Evolution(
        setup, NSGA3(das_dennis(parts, goals), size, setup.opening(size), eliminate_duplicates=False)
    )


class MixedVariables(Evolution):
    """A genetic algorithm with its own operators for numbers, whole numbers and choices."""

    def __init__(self, setup: Setup) -> None:
        from pymoo.core.mixed import MixedVariableGA, MixedVariableMating
        from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

        self._axes = {f"x{index}": axis for index, axis in enumerate(setup.axes)}
        size = population_size(setup)
        genomes = [
            {
                name: axis.encode(position)
                for (name, axis), position in zip(self._axes.items(), point, strict=True)
            }
            for point in setup.opening(size)
        ]
        algorithm = MixedVariableGA(
            size,
            sampling=Population.new(X=genomes),
            mating=MixedVariableMating(eliminate_duplicates=NoDuplicateElimination()),
            eliminate_duplicates=False,
            **({"survival": RankAndCrowding()} if setup.objectives > 1 else {}),
        )
        genes = {name: _gene(axis) for name, axis in self._axes.items()}
        super().__init__(setup, algorithm, Problem(vars=genes, n_obj=setup.objectives, n_ieq_constr=1))

    def _points(self, genomes: list[Any]) -> Floats:
        return np.array(
            [[axis.decode(genome[name]) for name, axis in self._axes.items()] for genome in genomes]
        )


def _gene(axis: Axis) -> Any:
    from pymoo.core.variable import Choice, Integer, Real

    if axis.cells is None:
        return Real(bounds=(0.0, 1.0))
    return Integer(bounds=(0, axis.cells - 1)) if axis.ordered else Choice(options=list(range(axis.cells)))


class CovarianceAdaptation(Evolution):
    """CMA-ES knows no constraints and needs two axes, so it gets a penalty and maybe an idle axis."""

    def __init__(self, setup: Setup) -> None:
        from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

        self._width = len(setup.axes)
        start = np.resize(setup.opening(1)[0], max(self._width, 2)).clip(0.01, 0.99)
        # Left alone it draws from NumPy's global generator, which searches in one process would share.
        normal = np.random.default_rng(setup.seed).standard_normal
        algorithm = CMAES(x0=start, sigma=0.25 * setup.spread, randn=lambda *shape: normal(shape))
        super().__init__(setup, algorithm, Problem(n_var=len(start), n_obj=1, n_ieq_constr=1, xl=0.0, xu=1.0))
        algorithm.options["seed"] = np.nan

    def tell(self, objectives: Floats, violation: Floats) -> None:
        super().tell(penalized(objectives[:, 0], violation)[:, None], np.zeros_like(violation))

    def _points(self, genomes: list[Any]) -> Floats:
        return np.array(genomes)[:, : self._width]


ENGINES = {
    "de": differential_evolution,
    "cmaes": CovarianceAdaptation,
    "ga": genetic_algorithm,
    "nsga2": nsga2,
    "nsga3": nsga3,
    "mixed": MixedVariables,
}
