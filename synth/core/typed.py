"""Numbers as people type them: with a unit, a Unicode minus sign, or a comma that may be no separator."""

import math
import re
from collections.abc import Mapping
from typing import Any

from synth.core.display import split_unit
from synth.core.errors import InputError

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
PLAIN_SIGNS = str.maketrans("−–‐‑\xa0\u202f\u2009º˚", "----   °°")

# The spellings of each unit with its size, by what they measure. A key's own unit is spelled first.
_UNITS = {
    "a length": {
        "km kms kilometre kilometres kilometer kilometers": 1000.0,
        "m metre metres meter meters": 1.0,
        "mi mile miles": 1609.344,
        "nmi": 1852.0,
    },
    "an angle": {
        "° deg degs degree degrees": 1.0,
        "rad radian radians": 180 / math.pi,
        "rev revs": 360.0,
    },
    "a time": {
        "s sec secs second seconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
        "days day d": 86400.0,
        "week weeks": 7 * 86400.0,
        "years year yr": 365.25 * 86400.0,
    },
    "a speed": {"km/s": 1000.0, "m/s": 1.0},
    "a mass": {"kg": 1.0},
    "a mass per area": {"kg/m² kg/m2 kg/m^2": 1.0},
    "a solar flux": {"sfu": 1.0},
}
_BY_SPELLING = {
    spelling: (kind, size)
    for kind, units in _UNITS.items()
    for spellings, size in units.items()
    for spelling in spellings.split()
}
_QUANTITY = re.compile(rf"({NUMBER}) *(\D\S*)?")
_LONGEST_TEXT = 100_000


def is_unit(text: str) -> bool:
    return text.translate(PLAIN_SIGNS).lower() in _BY_SPELLING


def plain_numbers(name: str, value: Any) -> Any:
    """The value of a key, with each text such as `550km` or `−53°` as a number in the key's own unit.

    Lists and ranges are read item by item. What is no such text stays as it is.
    """
    if isinstance(value, Mapping):
        return {key: plain_numbers(name, item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_numbers(name, item) for item in value]
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        return value
    try:
        return _read_text(_unit_of(name), value)
    except ValueError as error:
        raise InputError(f"{name} = {value[:80]!r}: {error}") from None


def one_number_readings(name: str, value: Any) -> list[float]:
    """The single numbers for which a list such as `2,330` or `97,6` may have been meant."""
    text = value.translate(PLAIN_SIGNS).strip() if isinstance(value, str) else ""
    if not (match := re.fullmatch(r"(-?\d+)((?:,\d+)+) *(\D\S*)?", text)):
        return []
    whole, rest = match[1], match[2][1:]
    readings = []
    if _unit_of(name) in ("km", "") and re.fullmatch(r"[1-9]\d{0,2},\d{3}", f"{whole},{rest}"):
        readings.append(float(whole + rest))
    # Nobody ends a fraction with a zero, and a pair such as 35,65 is the usual way to give a belt.
    is_usual_pair = name == "latitudes_deg" and len(rest) == 2 and rest[0] != "0"
    if "," not in rest and not rest.endswith("0") and not is_usual_pair and not readings:
        readings.append(float(f"{whole}.{rest}"))
    return readings


def _unit_of(name: str) -> str:
    key = name.partition("[")[0].rpartition(".")[2]
    unit = {"days": "days", "minutes": "min"}.get(key) or split_unit(key)[1]
    return unit if unit in _BY_SPELLING else ""


def _read_text(unit: str, typed: str) -> Any:
    text = typed.translate(PLAIN_SIGNS)
    items = [item.strip() for item in text.strip("[] ").split(",")]
    quantities = [_quantity(item, unit) for item in items]
    if not any(quantities) or (text == typed and not any(each and each[1] for each in quantities)):
        return typed
    sizes = [each and _size(each[1], unit) for each in quantities]
    if any(each and not each[1] for each in quantities) and set(sizes) - {None, 1.0}:
        raise ValueError("give each number of a list its unit")
    numbers = [
        item if each is None or size is None else _number(each[0], size)
        for item, each, size in zip(items, quantities, sizes, strict=True)
    ]
    return numbers[0] if len(numbers) == 1 else numbers


def _quantity(item: str, unit: str) -> tuple[str, str] | None:
    """The digits of an item, and its unit if it has one."""
    if not (match := _QUANTITY.fullmatch(item)):
        return None
    typed_unit = (match[2] or "").lower()
    is_part_of_an_angle = unit == "°" and typed_unit in ("s", "d")  # 30S is south
    if typed_unit and (not unit or typed_unit not in _BY_SPELLING or is_part_of_an_angle):
        return None
    return match[1], typed_unit


def _size(typed_unit: str, unit: str) -> float:
    """How many of the key's unit make one of the typed unit."""
    if not typed_unit:
        return 1.0
    (typed_kind, typed_size), (kind, size) = _BY_SPELLING[typed_unit], _BY_SPELLING[unit]
    if typed_kind != kind:
        raise ValueError(f"this takes {kind} in {'degrees' if unit == '°' else unit}, not {typed_kind}")
    return typed_size / size


def _number(digits: str, size: float) -> float:
    if size != 1:
        return float(f"{float(digits) * size:.15g}")
    return int(digits) if re.fullmatch(r"[+-]?\d{1,15}", digits) else float(digits)
