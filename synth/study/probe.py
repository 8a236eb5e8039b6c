"""Trying a few designs before a search, so that a study that cannot work is refused at once."""

import itertools
import logging
from collections.abc import Iterator, Sequence

import numpy as np

from synth.core.errors import InputError
from synth.core.expression import as_number
from synth.core.names import look_up
from synth.core.variables import Floats
from synth.core.workers import Workers
from synth.search.protocol import FAILED_VIOLATION, Evaluations
from synth.search.window import Window
from synth.study.scoring import BranchScorer

_TRIES = 300


def probe(scorers: Sequence[BranchScorer], workers: Workers) -> None:
    """Every worker tries the same designs, and so starts up meanwhile. Only one says if it must compile."""
    some = scorers[:: max(len(scorers) // _TRIES, 1)]
    for complaint in list(workers.map(_complaint, [(some, turn == 0) for turn in range(workers.count)])):
        if complaint:
            raise InputError(complaint)


def _complaint(task: tuple[Sequence[BranchScorer], bool]) -> str | None:
    """Why the first design fails, if all the others tried do too."""
    scorers, announces = task
    logging.getLogger("synth.compilation").disabled = not announces
    failures = []
    for scorer, x in itertools.islice(_designs(scorers), _TRIES):
        found = scorer.score(scorer.repair(x))
        if found.violation[0] < FAILED_VIOLATION:
            return _not_a_number(scorer, found)
        failures.append(found.messages[0])
    return failures[0]


def _designs(scorers: Sequence[BranchScorer]) -> Iterator[tuple[BranchScorer, Floats]]:
    """First the design with every first value and every middle of a range, then random ones."""
    generator = np.random.default_rng(0)
    for turn, scorer in enumerate(itertools.cycle(scorers)):
        window = Window.whole(scorer.branch.variables)
        first = np.array([[0.0 if axis.cells else 0.5 for axis in window.axes]])
        if window.axes or turn < len(scorers):
            yield scorer, window.coordinates(generator.random(first.shape) if turn else first)
        elif turn > _TRIES:
            return


def _not_a_number(scorer: BranchScorer, found: Evaluations) -> str | None:
    lacking = scorer.goals.lacking(scorer.branch.fixed)
    missing = [
        name for name in scorer.goals.wanted if name not in lacking and np.isnan(found.figures[name][0])
    ]
    answer = scorer.confirm(found.x[0]).design if missing else {}
    for name in missing:
        value = look_up(answer, name)
        if isinstance(value, str | list) and np.isnan(as_number(value)):
            return f"{name} is not a single number, so it can be no objective and no part of arithmetic"
    return None
