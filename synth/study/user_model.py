"""A model of the user's own: a function in a file, or a callable in Python."""

import contextlib
import inspect
import logging
import numbers
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth.core.errors import InputError, NoDesignError, suggestion
from synth.core.expression import as_number
from synth.core.names import look_up
from synth.core.result import Result, plain
from synth.core.variables import Batch, Floats, Outcome, Variable
from synth.study.document import Study
from synth.study.model_file import ModelFile, describe

Function = Callable[..., Any]

UNKNOWN_FIGURE = "unknown figure"


@dataclass(frozen=True)
class UserModel:
    """The function takes the parameters by name or as one dictionary, and returns figures by name."""

    name: str
    home: ModelFile | Function
    branch_on: Collection[str] = ()

    @property
    def _function(self) -> Function:
        return self.home.load() if isinstance(self.home, ModelFile) else self.home

    def check_keys(self, parameters: Collection[str]) -> None:
        """Any name may be a parameter, until `check` holds them all against the function."""

    def moved(self, parameters: Collection[str]) -> Collection[str]:
        return ()

    def takes_files(self, parameter: str) -> bool:
        return True

    def is_whole(self, parameter: str) -> bool | None:
        argument = inspect.signature(self._function).parameters.get(parameter)
        kinds: dict[Any, bool] = {int: True, "int": True, float: False, "float": False}
        return next(
            (whole for kind, whole in kinds.items() if argument and argument.annotation == kind), None
        )

    def check(self, study: Study, fixed: Mapping[str, Any], variables: Sequence[Variable]) -> None:
        for variable in variables:
            # Taken literally, `x = { min = 0, max = 1 }` would quietly be a choice of two.
            written = look_up(study.parameters, variable.name)
            is_bare = isinstance(written, dict) and {str(key).lower() for key in written} == {"min", "max"}
            if is_bare and variable.values is not None and self.is_whole(variable.parameter) is None:
                logging.getLogger("synth").warning(
                    f"{variable.name} takes whole numbers only. Add step = 1 to confirm that, "
                    "or write its min with a decimal point to search between them."
                )
        signature = inspect.signature(self._function)
        if self._takes_dictionary(study.parameters):
            return
        try:
            signature.bind(**study.parameters)
        except TypeError as error:
            unknown = [name for name in study.parameters if name not in signature.parameters]
            hint = f"; for {unknown[0]}, {suggestion(unknown[0], signature.parameters)}" if unknown else ""
            raise InputError(f"the parameters do not suit {self.name}: {error}{hint}") from None

    def open_variables(self, fixed: Mapping[str, Any], varied: Collection[str]) -> Sequence[Variable]:
        return ()

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        return 0.01

    def repair(self, batch: Batch) -> Floats:
        return batch.x

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        """Every number that the function returns is kept, since nothing may call it again to open a run."""
        with self._at_home():
            return self._evaluate(batch, wanted)

    def _evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        outcome = Outcome.blank(wanted, len(batch))
        call = self._caller(batch.design(0))
        for row, design in enumerate(batch.designs()):
            try:
                figures = call(design)
            except NoDesignError as miss:
                outcome.shortfall[row], outcome.misses[row] = miss.shortfall, str(miss)
                continue
            except (Exception, SystemExit) as error:  # noqa: BLE001 - the user's code may raise anything
                outcome.failures[row] = self.describe(error)
                continue
            for name, value in figures.items():
                if isinstance(value, numbers.Real):
                    if name not in outcome.figures:
                        outcome.figures[name] = np.full(len(batch), np.nan)
                    outcome.figures[name][row] = value
            for name in wanted:
                value = look_up(design | figures, name)
                outcome.figures[name][row] = as_number(value)
                if value is None and name not in figures:
                    outcome.failures[row] = f"{UNKNOWN_FIGURE} {name}; {suggestion(name, design | figures)}"
                elif value is not None and np.isnan(outcome.figures[name][row]):
                    outcome.failures[row] = f"{self.name} gave {name} = {value!r}, which is not a number"
        return outcome

    def answer(self, values: Mapping[str, Any]) -> Result:
        with self._at_home():
            return Result(self.name, {**values, **self._caller(values)(values)}, values)

    def describe(self, error: BaseException) -> str:
        return self.home.describe(error) if isinstance(self.home, ModelFile) else describe(error)

    def _at_home(self) -> contextlib.AbstractContextManager[None]:
        return self.home.active() if isinstance(self.home, ModelFile) else contextlib.nullcontext()

    def _caller(self, names: Collection[str]) -> Callable[[Mapping[str, Any]], dict[str, Any]]:
        function, takes_dictionary = self._function, self._takes_dictionary(names)

        def call(design: Mapping[str, Any]) -> dict[str, Any]:
            arguments = plain(design)  # a copy, which the function may change
            with contextlib.redirect_stdout(sys.stderr):  # standard output is for the answer
                returned = plain(function(arguments) if takes_dictionary else function(**arguments))
            if not isinstance(returned, dict):
                raise TypeError(
                    f'{self.name} must return figures by name, as in {{"cost": 1.5}}, not {returned!r}'
                )
            return {str(name): value for name, value in returned.items()}

        return call

    def _takes_dictionary(self, names: Collection[str]) -> bool:
        arguments = list(inspect.signature(self._function).parameters.values())
        return (
            len(arguments) == 1
            and arguments[0].kind <= arguments[0].POSITIONAL_OR_KEYWORD
            and arguments[0].name not in names
        )
