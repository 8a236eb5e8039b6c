"""A study's model, built in or the user's own, as the rest of the study sees it."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from synth.core.errors import InputError, NoDesignError, suggestion
from synth.core.names import absent_groups, base_name, flattened, group_name, groups_of, key_name
from synth.core.parameters import Mark, Parameters, has_mark, takes_whole_numbers
from synth.core.result import Result
from synth.core.variables import Batch, Floats, Outcome, Variable
from synth.problems import load_problem
from synth.problems.base import Problem
from synth.study.document import Study
from synth.study.source import within

# A derived figure may take any other name of a model's, or every new figure would break some older study.
_DEFINING = ("satellites", "planes", "altitude_km", "inclination_deg")


class Model(Protocol):
    """The methods that a Problem also has are described there."""

    @property
    def branch_on(self) -> Collection[str]: ...

    def check_keys(self, parameters: Collection[str]) -> None:
        """Refuse unknown parameters. The methods below are asked only about known ones."""

    def takes_files(self, parameter: str) -> bool: ...

    def is_whole(self, parameter: str) -> bool | None: ...

    def check(self, study: Study, fixed: Mapping[str, Any], variables: Sequence[Variable]) -> None:
        """Refuse what is wrong with a study before anything is evaluated."""

    def open_variables(self, fixed: Mapping[str, Any], varied: Collection[str]) -> Sequence[Variable]: ...

    def seconds_per_design(self, design: Mapping[str, Any]) -> float: ...

    def repair(self, batch: Batch) -> Floats: ...

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome: ...

    def answer(self, values: Mapping[str, Any]) -> Result: ...


def answer_or_nearest(model: Model, values: Mapping[str, Any]) -> Result | None:
    """One design in full; for a design that does not exist, its nearest miss if there is one."""
    try:
        return model.answer(values)
    except NoDesignError as miss:
        return miss.nearest


def _in_group(group: str) -> AbstractContextManager[None]:
    return within(f"group {group}" if group else "")


@dataclass(frozen=True)
class BuiltInModel:
    """A built-in model. It holds only the name, so it is cheap to send to workers."""

    name: str

    @property
    def problem(self) -> Problem[Any]:
        return load_problem(self.name)

    @property
    def branch_on(self) -> Collection[str]:
        return self.problem.branch_on

    def check_keys(self, parameters: Collection[str]) -> None:
        figures = {figure.name for figure in self.problem.figures}
        for name in parameters:
            schema, key = self._schema(name), key_name(name)
            if key in figures and key not in schema.model_fields:
                raise InputError(
                    f"{name} is a figure of the {self.name} model, not a parameter: put it in require"
                )
            if key != name and key not in schema.model_fields and key in self.problem.schema.model_fields:
                raise InputError(
                    f"group {group_name(name)}: {key} holds for all groups, so move it under [parameters]"
                )
            with _in_group(group_name(name)):
                schema.check_names([name.rpartition(".")[2]])

    def moved(self, parameters: Collection[str]) -> Collection[str]:
        """The parameters whose given values an answer may change."""
        return self.problem.schema.moved(parameters)

    def group_keys(self, design: Mapping[str, Any], group: str) -> Mapping[str, Any]:
        with _in_group(group):
            return self.problem.group_keys(design, group)

    def takes_files(self, parameter: str) -> bool:
        return has_mark(self._schema(parameter).model_fields[key_name(parameter)], Mark.FILES)

    def is_whole(self, parameter: str) -> bool | None:
        return takes_whole_numbers(self._schema(parameter).model_fields[key_name(parameter)])

    def _schema(self, parameter: str) -> type[Parameters]:
        """The declaration that holds a parameter: the model's, or that of its groups."""
        if not group_name(parameter):
            return self.problem.schema
        if self.problem.group_schema is None:
            raise InputError(f"{parameter}: the {self.name} model takes no groups")
        return self.problem.group_schema

    def check(self, study: Study, fixed: Mapping[str, Any], variables: Sequence[Variable]) -> None:
        self._check_names(study)
        self._check_values(fixed, variables)

    def open_variables(self, fixed: Mapping[str, Any], varied: Collection[str]) -> Sequence[Variable]:
        return self.problem.open_variables(fixed, varied)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        return self.problem.seconds_per_design(design)

    def repair(self, batch: Batch) -> Floats:
        return self.problem.repair(batch)

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        return self.problem.evaluate(batch, wanted)

    def answer(self, values: Mapping[str, Any]) -> Result:
        return self.problem.answer(values)

    def _check_names(self, study: Study) -> None:
        figures = {figure.name: figure for figure in self.problem.figures}
        known = [*figures, *self.problem.schema.model_fields]
        for name in study.derived:
            if name in known and name in _DEFINING:
                raise InputError(
                    f"derived {name}: the {self.name} model has that name already; choose another"
                )
        words = {word: f"require = {rule.text!r}" for rule in study.requirements for word in rule.words}
        for name, line in (study.uses | words).items():
            base = base_name(name)
            if group_name(name):
                self._check_group_name(study, name, line)
            elif base not in known:
                raise InputError(
                    f"{line}: unknown figure {base}; {suggestion(base, [*known, *study.derived])}"
                )
            if base != name and base not in study.flat_parameters:
                raise InputError(f"{line}: only a list under [parameters] can be taken by the element")
            if name in figures and name not in words and not figures[name].is_number:
                raise InputError(f"{line}: {name} is not a single number")

    def _check_group_name(self, study: Study, name: str, line: str) -> None:
        group, key = group_name(name), key_name(name)
        if group not in study.groups:
            hint = suggestion(group, study.groups) if study.groups else "this study has no groups"
            raise InputError(f"{line}: unknown group {group}; {hint}")
        known = [*self.problem.group_figures, *self._schema(name).model_fields]
        if key in known:
            return
        is_overall = key in {figure.name for figure in self.problem.figures}
        hint = (
            f"that is a figure of all groups together, so write {key}"
            if is_overall
            else suggestion(key, known)
        )
        raise InputError(f"{line}: the group {group} has no {key}; {hint}")

    def _faults(self, design: Mapping[str, Any]) -> dict[str, str]:
        """The message for each parameter that breaks a rule of its own, in the groups too."""
        faults, schema = self.problem.schema.faults(design), self.problem.group_schema
        for group, keys in groups_of(design).items():
            if schema and group not in absent_groups(design):
                faults |= {
                    f"{group}.{key}": f"group {group}: {text}" for key, text in schema.faults(keys).items()
                }
        return faults

    def _check_values(self, fixed: Mapping[str, Any], variables: Sequence[Variable]) -> None:
        """Refuse a value that breaks its own parameter's rule, wherever the other variables stand."""
        corners = (
            np.array([[each.low, (each.low + each.high) / 2, each.high] for each in variables])
            .reshape(-1, 3)
            .T
        )
        # A group with no satellites has no faults, so judge its keys at its largest count.
        corners[:, [bool(each.group) and each.key == "satellites" for each in variables]] = [
            each.high for each in variables if each.group and each.key == "satellites"
        ]

        def refuse(x: Floats, parameters: Collection[str]) -> None:
            faults = [*map(self._faults, Batch(fixed, tuple(variables), x).designs())]
            for parameter in parameters:
                if all(parameter in fault for fault in faults):
                    raise InputError(faults[1][parameter])

        refuse(corners, [*fixed, *flattened(fixed)])
        for column, variable in enumerate(variables):
            is_few = isinstance(variable.values, tuple) and len(variable.values) <= 200
            for coordinate in range(len(variable.values or ())) if is_few else (variable.low, variable.high):
                x = corners.copy()
                x[:, column] = coordinate
                refuse(x, [variable.parameter])
