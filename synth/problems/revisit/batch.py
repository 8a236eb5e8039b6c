"""The vector model's figures for the populations of a search."""

from collections.abc import Sequence

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import blame
from synth.core.variables import Batch, Outcome
from synth.problems.common.layout import (
    PLACEMENTS,
)
from synth.problems.revisit.family import STEMS, VectorFamily, families
from synth_models.constellation.walker import Walker


def evaluate_batch(batch: Batch, wanted: Sequence[str]) -> Outcome:
    outcome = Outcome.blank(wanted, len(batch))
    waiting = list(families(batch))
    while waiting:
        rows = waiting.pop()
        try:
            with blame():
                family = VectorFamily(batch.take(rows))
                columns = family.columns(wanted)
        except InputError as error:
            if len(rows) == 1:
                outcome.failures[rows[0]] = str(error)
            else:  # so that only the designs at fault fail
                waiting += [[row] for row in rows]
            continue
        outcome.shortfall[rows] = columns["unseen_fraction"]
        for name in wanted:
            outcome.figures[name][rows] = columns.get(name, np.nan)
        for place_in_family, walker in family.deltas(wanted):
            _enter_as_delta(outcome, batch, rows[place_in_family], walker)
        for place_in_family, shortfall, reason in family.too_close(wanted):
            row = rows[place_in_family]
            outcome.shortfall[row], outcome.misses[row] = max(outcome.shortfall[row], shortfall), reason
    return outcome


def _enter_as_delta(outcome: Outcome, batch: Batch, row: int, walker: Walker) -> None:
    """Puts the gaps of a Walker pattern in the row of a design that has its angles."""
    design = {name: value for name, value in batch.design(row).items() if name not in PLACEMENTS}
    names = [name for name in outcome.figures if name in STEMS]
    alone = evaluate_batch(
        Batch(design | {"walker": str(walker)}, (), np.empty((1, 0)), batch.lessons), names
    )
    if not alone.failures:
        outcome.shortfall[row] = alone.shortfall[0]
        for name in names:
            outcome.figures[name][row] = alone.figures[name][0]
