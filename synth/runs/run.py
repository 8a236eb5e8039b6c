"""An opened run folder: finished, stopped, or still going. Opening one executes nothing from it."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from synth.core.errors import InputError, SynthError
from synth.core.result import Result
from synth.formats.text import read_text
from synth.runs import designs as stored
from synth.runs import folder as files
from synth.runs.changes import study_digests
from synth.runs.confirmations import read_confirmations
from synth.runs.front import RunningFront
from synth.runs.history import history_columns
from synth.runs.log import read_records
from synth.search.driver import Record
from synth.search.protocol import Confirmation
from synth.study.inputs import Inputs
from synth.study.model import BuiltInModel, answer_or_nearest
from synth.study.scoring import Goals
from synth.study.source import read_study
from synth.study.space import Branch, split_names

_PATIENCE_S = 2.0
_ANSWER_S = 0.005  # what a whole answer costs beyond a search's figures


class StoredRun:
    """A snapshot of a run folder.

    `status` is `finished`, `running`, or `stopped` if it can be resumed. `confirmed` says that the figures
    of the front are not the search's own estimates, and `confirmation` how that was done: the `method`, the
    number of `candidates`, how many proved `worse`, and the `lessons` learnt. `exact` says that every design
    of the space was evaluated, and every one that could be on the front confirmed. `info` is `run.json`.
    `nearest` is the nearest miss when the front is empty. `stored_designs` is the front as saved; `design`
    completes one of them.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        if self.folder.is_file() and files.holds_run(self.folder.parent):
            self.folder = self.folder.parent
        self.info = files.read_info(self.folder)
        self.study = read_study(self.folder / files.STUDY)
        try:
            self._load()
        except (KeyError, IndexError, TypeError) as error:
            raise InputError(f"{self.folder} is damaged: its files do not agree ({error!r})") from None

    def _load(self) -> None:
        self.status: str = self.info["status"]
        if self.status == "running" and not files.is_claimed(self.folder):
            self.status = "stopped"
        counts = self.info if self.status == "finished" else vars(self._tally)
        self.evaluation_count: int = counts["evaluations"]
        self.failure_count: int = counts["failures"]
        self.first_failure: str | None = counts["first_failure"]
        self.exact: bool = self.status == "finished" and self.info["exact"]
        written = stored.read_designs(self.folder, self.study, self.evaluation_count)
        front = written or stored.front_of(self.study, self.branches, self._tally, self._confirmed)
        self._in_full = written is not None or front.is_confirmed
        self.stored_designs, self.nearest = front.designs, front.nearest
        self.confirmed: bool = front.is_confirmed
        self.confirmation: dict[str, Any] | None = self.info.get("confirmation") if written else None

    def __repr__(self) -> str:
        counts = f"{self.evaluation_count:,} evaluations, {len(self.stored_designs)} on the front"
        return f"<run {self.folder}: {self.status}, {counts}>"

    @property
    def title(self) -> str:
        return self.study.title or self.folder.resolve().name

    @property
    def study_text(self) -> str:
        return read_text(self.folder / files.STUDY)

    @property
    def front(self) -> list[dict[str, Any]]:
        """Each design's `id`, parameters and figures; see `_front` for an unfinished run."""
        return [design.to_dict() for design in self._front]

    @cached_property
    def _front(self) -> list[Result]:
        """Estimates hold only the study's figures. The rest are worked out if that is quick."""
        designs = self.stored_designs
        if self._in_full or not self.study.is_built_in or not designs:
            return designs
        try:
            first = self._inputs.locate(designs[0].given)
            seconds = len(designs) * (_ANSWER_S + BuiltInModel(self.study.model).seconds_per_design(first))
            return [self.located(design) for design in designs] if seconds <= _PATIENCE_S else designs
        except SynthError:  # a file that it names may be gone
            return designs

    @property
    def _inputs(self) -> Inputs:
        return Inputs(tuple(self.info["files"]), self.folder.absolute())

    @cached_property
    def evaluations(self) -> dict[str, np.ndarray]:
        """Every evaluation in the order saved, as a dictionary of columns.

        These are the variables, the figures that the study uses, `feasible`, `violation`, `failed` and, if
        any design has one, `message`. A built-in model's figures are estimates, except in the rows marked
        `confirmed`.
        """
        return history_columns(self.branches, self._records, self._confirmed)

    @property
    def is_edited(self) -> bool:
        """Whether `study.toml` no longer holds the study that was run."""
        return "study" in self.info and self.info["study"] != study_digests(self.study)

    @cached_property
    def branches(self) -> list[Branch]:
        return [Branch.from_json(each) for each in files.read_json(self.folder / files.SPACE)]

    @cached_property
    def varied(self) -> list[str]:
        """The parameters that differ between designs."""
        searched = (each.parameter for branch in self.branches for each in branch.variables)
        return list(dict.fromkeys([*split_names(self.branches), *searched]))

    def design(self, design_id: int | str) -> Result:
        """One design of the front in full. Its `given` names files by their paths in the run folder.

        Args:
            design_id: The design's `id` on the front.

        >>> run.design(1).notes
        """
        by_id = {str(design["id"]): design for design in self.stored_designs}
        if str(design_id).strip() not in by_id:
            ids = f"the ids run from 1 to {len(by_id)}" if by_id else "its front is empty"
            raise InputError(f"design = {design_id!r}: {self.folder} has no such design; {ids}")
        return self.located(by_id[str(design_id).strip()])

    def as_answered(self, design: Result) -> Result:
        """A design as its model gave it, without the derived figures, whose names may hide the model's."""
        values = Goals.of(self.study).without_derived(design)
        return Result(design.model, values, design.given, design.notes, design.passed)

    def located(self, design: Result) -> Result:
        """A stored design, ready to be asked of its model again."""
        inputs = self._inputs
        given, values, notes = inputs.locate(design.given), design.to_dict(), design.notes
        if not self._in_full and self.study.is_built_in and design.passed:
            answer = answer_or_nearest(BuiltInModel(self.study.model), given) or design
            goals = Goals.of(self.study)
            values = goals.with_derived(goals.without_derived(values) | inputs.unlocate(answer.to_dict()))
            notes = answer.notes
        return Result(design.model, values, given, notes, design.passed)

    @cached_property
    def _records(self) -> list[Record]:
        return read_records(self.folder / files.LOG)[0]

    @cached_property
    def _tally(self) -> RunningFront:
        tally = RunningFront(self.study.objectives)
        for record in self._records:
            if record.evaluations:
                tally.add(record.branch, record.evaluations)
        return tally

    @cached_property
    def _confirmed(self) -> list[tuple[int, Confirmation]]:
        return read_confirmations(self.folder, self.study.model)


def open_run(folder: str | os.PathLike[str]) -> StoredRun:
    return StoredRun(folder)
