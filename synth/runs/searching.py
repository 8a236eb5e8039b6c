"""The search of a run whose folder is claimed: from its first design to its stored front."""

import logging
import math
import sys
import time
from collections.abc import Sequence
from typing import Any

from synth.core.display import format_value
from synth.core.errors import InputError
from synth.core.progress import Report, progress_bar
from synth.core.workers import Workers
from synth.problems import load_problem
from synth.runs import designs
from synth.runs.front import RunningFront
from synth.runs.run import StoredRun
from synth.runs.writer import RunWriter
from synth.search.algorithms import EXHAUSTIVE, RANDOM
from synth.search.archive import Archive
from synth.search.confirmer import Confirmer, TimeCosts
from synth.search.driver import Driver, Record
from synth.search.plan import Plan
from synth.search.protocol import Objective
from synth.study.prepare import Prepared
from synth.study.probe import probe
from synth.study.scoring import BranchScorer
from synth.study.user_model import UNKNOWN_FIGURE
from synth.study.warnings import chance_equalities

_MOST_FAILURES = 100_000  # without one success
_REESTIMATE_S = 150.0  # as long as a whole enumeration may take by default


class RunSearch:
    def __init__(
        self, writer: RunWriter, prepared: Prepared, scorers: Sequence[BranchScorer], workers: Workers
    ) -> None:
        self._writer, self._prepared, self._scorers, self._workers = writer, prepared, scorers, workers
        self._study = prepared.study
        self._archive = Archive([scorer.space for scorer in scorers], self._study.objectives)
        self._plan = Plan(self._archive, writer.strategy, writer.info["seed"])
        self._confirmer: Confirmer | None = None
        if prepared.seconds_to_confirm is not None:
            time_costs = TimeCosts(
                prepared.seconds_per_design + writer.strategy.overhead_s, prepared.seconds_to_confirm
            )
            self._confirmer = Confirmer(self._archive, scorers, writer, workers, time_costs)
        self._has_old_figures = False
        self._warnings: list[str] = []
        self._next_report = 0.0

    def run(self) -> None:
        writer, study = self._writer, self._study
        self._warn(self._prepared.doubts + chance_equalities(study, self._prepared.branches, {}))
        with progress_bar(writer.info["budgets"][-1], writer.tally.evaluations) as report:
            if study.is_built_in:
                probe(self._scorers, self._workers)
            writer.on_record = lambda record: self._watch(record, report)
            writer.on_confirmation = lambda count: report(
                writer.tally.evaluations, f"confirmed {count:,} designs"
            )
            self._inherit()
            seconds_per_design = self._prepared.seconds_per_design if study.is_built_in else None
            seconds = 60 * (study.search.minutes or math.inf)
            driver = Driver(self._scorers, writer, self._workers, seconds_per_design, seconds)
            is_finished = driver.run(self._plan, writer.info["budgets"], self._confirmer)
        _refuse_if_all_failed(writer.tally)
        self._store(is_finished)

    def _inherit(self) -> None:
        """Go on from the designs that another version saved. Its built-in models may have misjudged them."""
        found = self._writer.inherited
        if not found:
            return
        seconds = sum(len(evaluations) for _, evaluations in found) * self._prepared.seconds_per_design
        if self._confirmer and self._plan.is_enumeration and seconds <= _REESTIMATE_S:
            found = self._confirmer.reestimate((branch, evaluations.x) for branch, evaluations in found)
        elif self._confirmer:
            self._has_old_figures = True
        self._plan.inherit(found, self._writer.info["first_search"])
        if self._has_old_figures:
            self._archive.outdate()

    def _watch(self, record: Record, report: Report) -> None:
        """As evaluations come in, show progress, and stop a run in which nothing works."""
        tally = self._writer.tally
        if tally.evaluations >= _MOST_FAILURES or (tally.first_failure or "").startswith(UNKNOWN_FIGURE):
            _refuse_if_all_failed(tally)
        if (
            record.evaluations
            and not self._study.is_built_in
            and tally.evaluations - len(record.evaluations) < 50
        ):
            self._warn(chance_equalities(self._study, self._prepared.branches, record.evaluations.figures))
        if sys.stderr.isatty() and time.monotonic() >= self._next_report:
            word = "estimate" if self._confirmer else "so far"
            report(tally.evaluations, _best_so_far(tally, self._study.objectives, word))
            self._next_report = time.monotonic() + 0.5

    def _warn(self, warnings: Sequence[str]) -> None:
        """Print a warning now, and store it to be shown with the front."""
        for warning in (each for each in warnings if each not in self._warnings):
            logging.getLogger("synth").warning(warning)
            self._warnings.append(warning)
            self._writer.save_info(
                warnings=list(dict.fromkeys([*self._writer.info.get("warnings", ()), warning]))
            )

    def _store(self, is_finished: bool) -> None:
        writer, confirmed = self._writer, self._confirmer.confirmed if self._confirmer else []
        front = designs.front_of(self._study, self._prepared.branches, writer.tally, confirmed)
        designs.write_front(writer.folder, self._study, front)
        designs.write_designs(writer.folder, front, writer.tally.evaluations)
        if writer.strategy.engine == "optuna":
            from synth.runs.optuna_journal import write_optuna_journal

            write_optuna_journal(StoredRun(writer.folder))
        used = [each.title for each in self._plan.algorithms if each is not RANDOM]
        used = list(dict.fromkeys([*(writer.info["algorithms"] if writer.inherited else ()), *used]))
        writer.save_info(
            status="finished" if is_finished else "stopped",
            algorithms=used or [RANDOM.title],
            exact=is_finished and used == [EXHAUSTIVE.title] and self._is_exact(),
            confirmation=self._confirmation(),
        )

    def _is_exact(self) -> bool:
        """Every design was estimated, and every one that could be on the front was confirmed."""
        is_whole = self._writer.info["budgets"][-1] >= (self._writer.strategy.size or math.inf)
        return is_whole and not self._has_old_figures and (not self._confirmer or self._confirmer.is_settled)

    def _confirmation(self) -> dict[str, Any] | None:
        if self._confirmer is None:
            return None
        return {
            "method": load_problem(self._study.model).confirm_method,
            "candidates": len(self._confirmer.confirmed),
            "worse": self._confirmer.worse,
            "lessons": len(self._archive.lessons),
        }


def _refuse_if_all_failed(tally: RunningFront) -> None:
    if tally.failures == tally.evaluations > 0:
        raise InputError(f"no design could be evaluated: {tally.first_failure}")


def _best_so_far(tally: RunningFront, objectives: Sequence[Objective], word: str) -> str:
    table = tally.front_costs()
    if not len(table):
        return "nothing feasible yet"
    text = ", ".join(
        f"{goal.name} {format_value(-cost if goal.maximize else cost, 4)}"
        for goal, cost in zip(objectives, table.min(axis=0).tolist(), strict=True)
    )
    return f"best {word}: {text}" + (f"; front of {len(table)}" if len(objectives) > 1 else "")
