"""Comparing fronts: which designs dominate which, and each front's hypervolume."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np

from synth.core.errors import InputError
from synth.core.variables import Floats
from synth.runs.choosing import Design, cost_table
from synth.runs.run import StoredRun

MOST_EXACT_OBJECTIVES = 5  # beyond it the exact hypervolume of a long front takes minutes
_MARGIN = 0.1


@dataclass(frozen=True)
class HypervolumeBox:
    """From the best costs to a reference point, which lies a tenth of their span beyond the worst."""

    ideal: Floats
    reference: Floats

    @classmethod
    def around(cls, costs: Floats) -> "HypervolumeBox":
        ideal, worst = costs.min(axis=0), costs.max(axis=0)
        size = np.where(worst > ideal, worst - ideal, np.where(worst != 0, np.abs(worst), 1.0))
        return cls(ideal, worst + _MARGIN * size)

    def hypervolume(self, costs: Floats, samples: int = 2**16) -> float:
        """The share of the box that these designs dominate."""
        scaled = (costs - self.ideal) / (self.reference - self.ideal)
        scaled, corner = scaled[(scaled < 1).all(axis=1)], np.ones(len(self.ideal))
        if not len(scaled):
            return 0.0
        if len(corner) == 1:
            return float(1 - scaled.min())
        if len(corner) > MOST_EXACT_OBJECTIVES:
            return float(moocore.hv_approx(scaled, corner, nsamples=samples))
        return float(moocore.hypervolume(scaled, corner))


def compare(runs: Sequence[StoredRun], fronts: Sequence[Sequence[Design]]) -> list[dict[str, Any]]:
    """A row for each run's front, or for the part of it that was chosen.

    `unbeaten` counts its designs that no design of any run dominates, `beats` how many designs of each run
    it dominates, and `hypervolume` is its share of one box around all the fronts.
    """
    objectives = runs[0].study.objectives
    for run in runs[1:]:
        if set(run.study.objectives) != set(objectives):
            raise InputError(
                f"only runs with the same objectives can be compared, but {_aims(runs[0])} and {_aims(run)}"
            )
    tables = [cost_table(front, objectives) for front in fronts]
    everything = np.concatenate(tables)
    box = HypervolumeBox.around(everything) if len(everything) else None
    return [
        {
            "run": str(run.folder),
            "evaluations": run.evaluation_count,
            "designs": len(table),
            "unbeaten": int((~_dominated(table, everything)).sum()),
            "beats": [int(_dominated(other, table).sum()) for other in tables],
            "hypervolume": box.hypervolume(table) if box else 0.0,
        }
        for run, table in zip(runs, tables, strict=True)
    ]


def _dominated(costs: Floats, rivals: Floats) -> np.ndarray:
    """Whether each design has a rival that is as good in every objective and better in one."""
    beaten = [((rivals <= row).all(axis=1) & (rivals < row).any(axis=1)).any() for row in costs]
    return np.array(beaten, dtype=bool)


def _aims(run: StoredRun) -> str:
    goals = [f"{'maximizes' if goal.maximize else 'minimizes'} {goal.name}" for goal in run.study.objectives]
    return f"{run.folder} {', '.join(goals)}"
