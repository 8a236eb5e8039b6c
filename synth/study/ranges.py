"""A study's parameters, split into fixed values and variables."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from synth.core.errors import InputError, suggestion
from synth.core.names import GROUPS, assign, base_name
from synth.core.parameters import quote
from synth.core.result import plain
from synth.core.variables import Variable

MOST_STEPS = 10**9
_KEYS = ("min", "max", "step", "choices")


@dataclass(frozen=True)
class Steps(Sequence[Any]):
    """Evenly spaced values, without a list of them and without the drift of repeated addition."""

    first: float
    step: float
    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: Any) -> Any:
        position = range(self.size)[index]
        if isinstance(self.first, int) and isinstance(self.step, int):
            return self.first + position * self.step
        return float(Decimal(repr(self.first)) + position * Decimal(repr(self.step)))


def split_parameters(
    parameters: Mapping[str, Any], is_whole: Callable[[str], bool | None], groups: Collection[str] = ()
) -> tuple[dict[str, Any], list[Variable]]:
    """The fixed values and the variables. A list keeps None where an element varies.

    The keys of the `groups` come under their dotted names, and the fixed values hold them in tables.
    `is_whole` says whether a parameter takes only whole numbers; if it cannot, the range's own numbers do.
    """
    variables: list[Variable] = []

    def fixed_part(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [fixed_part(f"{name}[{index}]", item) for index, item in enumerate(value)]
        if not isinstance(value, dict) or "type" in value:  # GeoJSON is a value
            return value
        try:
            variable = _variable(name, {str(key).lower(): item for key, item in value.items()}, is_whole)
        except ValueError as error:
            written = ", ".join(f"{key} = {quote(item)}" for key, item in value.items())
            raise InputError(f"{name} = {{ {written} }}: {error}") from None
        if variable.low == variable.high:
            return variable.value(variable.low)
        variables.append(variable)
        return None

    fixed: dict[str, Any] = {GROUPS: {name: {} for name in groups}} if groups else {}
    for name, written in parameters.items():
        if (value := fixed_part(name, plain(written))) is not None:
            assign(fixed, name, value)
    return fixed, variables


def _variable(name: str, table: Mapping[str, Any], is_whole: Callable[[str], bool | None]) -> Variable:
    for key in table:
        if key not in _KEYS:
            raise ValueError(f"unknown key {key!r}; {suggestion(key, _KEYS)}")
    if "choices" in table:
        if len(table) > 1:
            raise ValueError("give either choices or a range, not both")
        return _choices(name, table["choices"])
    if "min" not in table or "max" not in table:
        raise ValueError("a range needs both min and max")
    if not all(_is_number(value) and abs(value) < 1e100 for value in table.values()):
        raise ValueError("min, max and step must be finite numbers, and a time of day is in hours")
    if table["min"] > table["max"]:
        raise ValueError("min must not exceed max")
    whole = is_whole(base_name(name))
    if whole and any(value != int(value) for value in table.values()):
        raise ValueError("this takes whole numbers only")
    if whole or (whole is None and all(isinstance(value, int) for value in table.values())):
        return _steps(name, int(table["min"]), int(table["max"]), int(table.get("step", 1)))
    if "step" in table:
        return _steps(name, float(table["min"]), float(table["max"]), float(table["step"]))
    return Variable(name, float(table["min"]), float(table["max"]))


def _steps(name: str, first: float, last: float, step: float) -> Variable:
    if step <= 0:
        raise ValueError("step must be above zero")
    if (last - first) / step > MOST_STEPS:
        raise ValueError(f"a range may have at most {MOST_STEPS:,} steps")
    return Variable.listed(
        name, Steps(first, step, math.floor((last - first) / step + 1e-9) + 1), ordered=True
    )


def _choices(name: str, choices: Any) -> Variable:
    if not isinstance(choices, list) or not choices:
        raise ValueError("choices must be a list of at least one value")
    distinct = list({repr(choice): choice for choice in choices}.values())
    if all(map(_is_number, distinct)):
        return Variable.listed(name, tuple(sorted(distinct)), ordered=True)
    return Variable.listed(name, tuple(distinct))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
