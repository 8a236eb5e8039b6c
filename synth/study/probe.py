"""Trying a few designs before a search, so that a study that cannot work is refused at once."""

import itertools
from collections.abc import Sequence
from importlib import import_module

import numpy as np

from synth.errors import InputError
from synth.search.protocol import FAILED_VIOLATION
from synth.search.window import Window
from synth.study.scoring import BranchScorer
from synth.workers import Workers

_TRIES = 300


def probe(scorers: Sequence[BranchScorer], workers: Workers) -> None:
    """One worker tries designs, and so compiles the kernels for all, while the others start up."""
    some = scorers[:: max(len(scorers) // _TRIES, 1)]
    for failure in list(workers.map(_first_failure, [some, *[()] * (workers.count - 1)])):
        if failure:
            raise InputError(failure)


def _first_failure(scorers: Sequence[BranchScorer]) -> str | None:
    """Why the middle design fails, if it and all the others tried do."""
    if not scorers:
        import_module("numba")
    generator, failures = np.random.default_rng(0), []
    for turn, scorer in enumerate(itertools.islice(itertools.cycle(scorers), _TRIES)):
        window = Window.whole(scorer.branch.variables)
        shape = (1, len(window.axes))
        found = scorer.score(
            scorer.repair(window.coordinates(generator.random(shape) if turn else np.full(shape, 0.5)))
        )
        if found.violation[0] < FAILED_VIOLATION:
            return None
        failures.append(found.messages[0])
    return failures[0] if failures else None
