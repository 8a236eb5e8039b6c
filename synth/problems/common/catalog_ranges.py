"""Ranges as catalogues take them: `first:last[:step]`, one value, or several of either between commas."""

import math
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from synth.core.parameters import split_commas

MOST_VALUES = 100_000
_FORM = "must be a number or first:last[:step], or several of these between commas"


def expand(value: Any) -> list[float]:
    """Every value of some ranges, once each and in the order given. The last is included; the step is 1."""
    values: dict[float, None] = {}
    for part in split_commas(value):
        first, last, step = _read(str(part))
        if len(values) + (last - first) / step >= MOST_VALUES:
            raise ValueError(f"a range may hold at most {MOST_VALUES} values")
        # In decimals, so that 0:1:0.1 holds 0.3 itself and ends at 1.
        values |= dict.fromkeys(
            float(first + step * index) for index in range(int((last - first) / step) + 1)
        )
    if not values:
        raise ValueError(_FORM)
    return list(values)


def _read(text: str) -> tuple[Decimal, Decimal, Decimal]:
    try:
        numbers = [Decimal(repr(float(part))) for part in text.split(":")]
    except (ValueError, InvalidOperation):
        raise ValueError(_FORM) from None
    if len(numbers) > 3 or not all(map(math.isfinite, numbers)):
        raise ValueError(_FORM)
    first, last, step = numbers[0], numbers[:2][-1], numbers[2] if len(numbers) == 3 else Decimal(1)
    if step <= 0:
        raise ValueError("the step of a range must be above 0")
    if last < first:
        raise ValueError("a range must start at its lower end")
    return first, last, step


def _whole(value: Any) -> list[int]:
    values = expand(value)
    if not all(number.is_integer() for number in values):
        raise ValueError("must be whole numbers")
    return [int(number) for number in values]


def within(low: float, high: float) -> AfterValidator:
    """Bounds on every value: `Annotated[WholeRange, within(1, 100)]`."""

    def check(values: tuple[float, ...]) -> tuple[float, ...]:
        if min(values) < low or max(values) > high:
            raise ValueError(f"must lie between {low:g} and {high:g}")
        return values

    return AfterValidator(check)


Range = Annotated[tuple[float, ...], BeforeValidator(expand)]
WholeRange = Annotated[tuple[int, ...], BeforeValidator(_whole)]
