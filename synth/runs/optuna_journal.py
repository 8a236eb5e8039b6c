"""A run's evaluations as an Optuna journal, for Optuna's own tools."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.storages import JournalStorage
from optuna.storages.journal import BaseJournalBackend
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState, create_trial

from synth.core.names import base_name
from synth.formats.text import write_text
from synth.runs import folder as files
from synth.runs.run import StoredRun
from synth.search.optuna_engine import quiet_optuna

MOST_TRIALS = 100_000


class _Memory(BaseJournalBackend):
    """Optuna's file backend locks and syncs for every trial, which takes longer than most evaluations."""

    def __init__(self) -> None:
        self.logs: list[dict[str, Any]] = []

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return self.logs[log_number_from:]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.logs += logs


def write_optuna_journal(run: StoredRun) -> None:
    """One study, named `synth`, with a trial for each of the first MOST_TRIALS evaluations."""
    memory = _Memory()
    directions = [
        StudyDirection["MAXIMIZE" if goal.maximize else "MINIMIZE"] for goal in run.study.objectives
    ]
    with quiet_optuna():
        study = optuna.create_study(storage=JournalStorage(memory), study_name="synth", directions=directions)
        study.set_metric_names([goal.name for goal in run.study.objectives])
        study.add_trials(_trials(run))
    write_text(
        run.folder / files.OPTUNA,
        "".join(json.dumps(log, separators=(",", ":")) + "\n" for log in memory.logs),
    )


def _trials(run: StoredRun) -> Iterator[FrozenTrial]:
    columns = {name: column[:MOST_TRIALS].tolist() for name, column in run.evaluations.items()}
    parameters = {
        name: [*map(_plain, column)] for name, column in columns.items() if base_name(name) in run.varied
    }
    distributions = {
        name: _distribution(column)
        for name, column in parameters.items()
        if any(each is not None for each in column)
    }
    for row, failed in enumerate(columns["failed"]):
        chosen = {name: parameters[name][row] for name in distributions if parameters[name][row] is not None}
        values = [columns[goal.name][row] for goal in run.study.objectives]
        is_complete = not failed and not any(map(math.isnan, values))
        yield create_trial(
            state=TrialState.COMPLETE if is_complete else TrialState.FAIL,
            values=values if is_complete else None,
            params=chosen,
            distributions={name: distributions[name] for name in chosen},
            # Optuna reads this older form too, and its dashboard reads no other.
            system_attrs={"constraints": [columns["violation"][row]]},
        )


def _plain(value: Any) -> float | str | None:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None else str(value)


def _distribution(column: Sequence[Any]) -> BaseDistribution:
    values = [value for value in dict.fromkeys(column) if value is not None]
    if any(isinstance(value, str) for value in values):
        return CategoricalDistribution(values)
    if all(value.is_integer() for value in values):
        return IntDistribution(int(min(values)), int(max(values)))
    return FloatDistribution(min(values), max(values))
