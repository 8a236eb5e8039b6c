"""Optuna's samplers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from synth.core.variables import Floats
from synth.search.protocol import Axis, Setup, penalized

# Trials asked at a time. It is fixed, so that the search does not depend on the number of workers.
_TPE_BATCH = 4
_POPULATION = 16


@contextmanager
def quiet_optuna() -> Iterator[None]:
    """Optuna logs every trial, and warns of every feature that it calls experimental."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)


class Trials:
    """Drives an Optuna sampler by ask and tell, a batch of trials at a time."""

    knows_constraints = True

    def __init__(self, setup: Setup, sampler: optuna.samplers.BaseSampler, batch: int) -> None:
        self._axes = {f"x{index}": axis for index, axis in enumerate(setup.axes)}
        self._distributions = {name: _distribution(axis) for name, axis in self._axes.items()}
        self._batch = batch
        self._asked: list[optuna.Trial] = []
        with quiet_optuna():
            self._study = optuna.create_study(sampler=sampler, directions=["minimize"] * setup.objectives)
            for start in setup.starts[:_POPULATION]:
                axes = zip(self._axes.items(), start, strict=True)
                self._study.enqueue_trial({name: axis.encode(position) for (name, axis), position in axes})

    def ask(self) -> Floats:
        with quiet_optuna():
            self._asked = [self._study.ask(self._distributions) for _ in range(self._batch)]
        chosen = [trial.params for trial in self._asked]
        return np.array(
            [[axis.decode(values[name]) for name, axis in self._axes.items()] for values in chosen]
        )

    def tell(self, objectives: Floats, violation: Floats) -> None:
        with quiet_optuna():
            for trial, scores, excess in zip(
                self._asked, objectives.tolist(), violation.tolist(), strict=True
            ):
                if self.knows_constraints:
                    trial.set_constraint("violation", excess)
                self._study.tell(trial, scores)


class CmaTrials(Trials):
    """CMA-ES ignores constraints, so a generation at a time is ranked with a penalty."""

    knows_constraints = False

    def __init__(self, setup: Setup) -> None:
        # It would draw a choice at random. One that has no branch of its own is searched as a whole number.
        setup = replace(setup, axes=tuple(Axis(axis.cells) for axis in setup.axes))
        sampler = optuna.samplers.CmaEsSampler(
            seed=setup.seed, popsize=_POPULATION, n_startup_trials=_POPULATION
        )
        super().__init__(setup, sampler, _POPULATION)

    def tell(self, objectives: Floats, violation: Floats) -> None:
        super().tell(penalized(objectives[:, 0], violation)[:, None], violation)


def tpe(setup: Setup) -> Trials:
    return Trials(setup, optuna.samplers.TPESampler(seed=setup.seed), _TPE_BATCH)


def nsga2(setup: Setup) -> Trials:
    return Trials(
        setup, optuna.samplers.NSGAIISampler(seed=setup.seed, population_size=_POPULATION), _POPULATION
    )


def _distribution(axis: Axis) -> BaseDistribution:
    if axis.cells is None:
        return FloatDistribution(0.0, 1.0)
    return IntDistribution(0, axis.cells - 1) if axis.ordered else CategoricalDistribution(range(axis.cells))


ENGINES = {"tpe": tpe, "nsga2": nsga2, "cmaes": CmaTrials}
