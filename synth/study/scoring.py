"""From a model's figures to what a search minimises: objectives, and how far requirements are missed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.expression import Condition, Expression, as_number
from synth.core.names import absent_groups, assign, base_name, flattened, group_name, key_name, look_up
from synth.core.result import Result
from synth.core.variables import Batch, Floats, Outcome
from synth.search.protocol import FAILED_VIOLATION, INFINITE_VIOLATION, Evaluations, Objective
from synth.study.document import Study
from synth.study.inputs import Inputs
from synth.study.model import Model, answer_or_nearest
from synth.study.space import Branch
from synth.study.user_model import describe

_MOST_MESSAGE_CHARACTERS = 400
_COUNTS = ("satellites", "planes", "launches", "total_velocity_km_s")  # zero for an absent group


@dataclass(frozen=True)
class Goals:
    """What a study asks of each design."""

    objectives: tuple[Objective, ...]
    requirements: tuple[Condition, ...]
    formulas: Mapping[str, Expression]
    wanted: tuple[str, ...]

    @classmethod
    def of(cls, study: Study) -> "Goals":
        return cls(study.objectives, study.requirements, study.formulas, tuple(study.uses))

    def derive(self, design: Mapping[str, Any]) -> dict[str, float]:
        """The derived figures of one design."""
        columns = {name: np.array([as_number(look_up(design, name))]) for name in self.wanted}
        derived = self.derive_columns(columns, self.lacking(design))
        return {name: float(column[0]) for name, column in derived.items()}

    def derive_columns(self, figures: Mapping[str, Floats], lacking: Collection[str]) -> dict[str, Floats]:
        """In a formula, what an absent group lacks counts as zero."""
        rows = max(map(len, figures.values()), default=1)
        columns = {**figures, **dict.fromkeys(lacking, np.zeros(rows))}
        for name, formula in self.formulas.items():
            columns[name] = np.broadcast_to(formula(columns), rows).copy()
        return {name: columns[name] for name in self.formulas}

    def lacking(self, design: Mapping[str, Any]) -> list[str]:
        """The names that the study reads of groups that have no satellites, other than their counts."""
        absent, words = absent_groups(design), [word for rule in self.requirements for word in rule.words]
        return [
            name
            for name in (*self.wanted, *words)
            if group_name(name) in absent and key_name(name) not in _COUNTS
        ]


@dataclass(frozen=True)
class BranchScorer:
    """Evaluates designs of one branch, wherever it is sent."""

    model: Model
    branch: Branch
    goals: Goals
    inputs: Inputs

    def repair(self, x: Floats) -> Floats:
        return self.model.repair(self._batch(x))

    def score(self, x: Floats) -> Evaluations:
        batch = self._batch(x)
        outcome = self._outcome(batch)
        figures = outcome.figures
        derived = self.goals.derive_columns(figures, self.goals.lacking(batch.fixed))
        figures |= {name: np.resize(column, len(x)) for name, column in derived.items()}
        violation = self._violation(batch, outcome)
        remarks = (outcome.misses | outcome.failures).items()
        messages = {row: self.inputs.unlocate(text)[:_MOST_MESSAGE_CHARACTERS] for row, text in remarks}
        return Evaluations(x, figures, violation, messages)

    def answer(self, coordinates: Floats) -> Result | None:
        """One design in full, with the study's derived figures."""
        given = self.branch.batch(coordinates[None]).design(0)
        result = answer_or_nearest(self.model, self.inputs.locate(given))
        if result is None:
            return None
        values, notes = self.inputs.unlocate([result.to_dict(), result.notes])
        known = flattened(values)
        for name, value in flattened(given).items():
            if name not in known:
                assign(values, name, value)
        return Result(result.model, values | self.goals.derive(values), given, notes, result.passed)

    def _batch(self, x: Floats) -> Batch:
        if not self.inputs.names:
            return self.branch.batch(x)
        variables = tuple(
            replace(each, values=self.inputs.locate(each.values)) for each in self.branch.variables
        )
        return Batch(self.inputs.locate(self.branch.fixed), variables, x)

    def _outcome(self, batch: Batch) -> Outcome:
        """The model's figures, with the study's own values for parameters that it does not report."""
        outcome = self._evaluate(batch, self.goals.wanted)
        given = {*flattened(batch.fixed), *(each.parameter for each in batch.variables)}
        absent = absent_groups(batch.fixed)
        for name in self.goals.wanted:
            if group_name(name) in absent:
                outcome.figures[name][:] = 0.0 if key_name(name) in _COUNTS else np.nan
            elif base_name(name) in given:
                for row in np.flatnonzero(np.isnan(outcome.figures[name])).tolist():
                    outcome.figures[name][row] = as_number(look_up(batch.design(row), name))
        return outcome

    def _evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        """If a whole batch is refused, go design by design, so that only those at fault fail."""
        try:
            return self.model.evaluate(batch, wanted)
        except MemoryError:
            raise
        except Exception as error:  # noqa: BLE001 - one odd design must not end a night's run
            if len(batch) > 1:
                return Outcome.join([self._evaluate(replace(batch, x=row[None]), wanted) for row in batch.x])
            outcome = Outcome.blank(wanted, 1)
            outcome.failures[0] = str(error) if isinstance(error, InputError) else describe(error)
            return outcome

    def _violation(self, batch: Batch, outcome: Outcome) -> Floats:
        words = {word for rule in self.goals.requirements for word in rule.words}
        columns = outcome.figures | {word: self._words(batch, word) for word in words}
        violation, lacking = np.zeros(len(batch)), self.goals.lacking(batch.fixed)
        for rule in self.goals.requirements:
            violation += np.log1p(rule.miss(columns, lacking))
        for goal in self.goals.objectives:
            violation[~np.isfinite(outcome.figures[goal.name])] = np.inf
        objectives = [goal.name for goal in self.goals.objectives]
        for name in (name for name in self.goals.wanted if name in objectives or name not in lacking):
            for row in np.flatnonzero(np.isnan(outcome.figures[name]) & np.isinf(violation)).tolist():
                outcome.misses.setdefault(row, f"the design has no {name}")
        violation[list(outcome.misses)] = np.inf
        hopeless = INFINITE_VIOLATION * (1 + np.nan_to_num(outcome.shortfall, nan=1.0).clip(0, 1))
        violation = np.where(violation < INFINITE_VIOLATION, violation, hopeless)
        violation[list(outcome.failures)] = FAILED_VIOLATION
        return violation

    def _words(self, batch: Batch, name: str) -> list[Any]:
        """A text of each design: as the study gives it, or else from the full answer."""
        designs = list(batch.designs())
        if look_up(designs[0], name) is not None or name in self.goals.lacking(batch.fixed):
            return [look_up(design, name) for design in designs]
        return [self._word(design, name) for design in designs]

    def _word(self, design: Mapping[str, Any], name: str) -> Any:
        try:
            return look_up(self.model.answer(design), name)
        except Exception:  # noqa: BLE001 - its evaluation has recorded why
            return None
