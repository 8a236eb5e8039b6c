"""Names and values as people read them. A number's unit is the end of its name."""

import math
import re
from typing import Any

_UNITS = {
    "_km_s": "km/s",
    "_km": "km",
    "_deg": "°",
    "_rad": "rad",
    "_rev": "rev",
    "_min": "min",
    "_h": "h",
    "_s": "s",
    "_days": "days",
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def split_unit(name: str) -> tuple[str, str]:
    """A name's stem and its unit: t_max and h for t_max_h, swath[1] and km for swath_km[1]."""
    base, bracket, index = name.partition("[")
    for suffix, unit in _UNITS.items():
        if base.endswith(suffix):
            return base.removesuffix(suffix) + bracket + index, unit
    return name, ""


def label(name: str) -> str:
    """A heading for an axis or a column, such as `t_max (h)`."""
    stem, unit = split_unit(name)
    return f"{stem} ({unit})" if unit else stem


def printable(text: str) -> str:
    """Users' text without the control characters that would command a terminal."""
    return _CONTROL_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", text)


def format_value(value: Any, digits: int = 5, most_items: int = 12) -> str:
    """A value with sensible digits; a long list is cut short."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return _format_number(value, digits)
    if isinstance(value, dict):
        return ", ".join(f"{printable(str(key))} {format_value(item, digits)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        items = [
            f"[{format_value(item, digits)}]"
            if isinstance(item, list | tuple)
            else format_value(item, digits)
            for item in value[:most_items]
        ]
        return ", ".join(items) + (f", … ({len(value)} in all)" if len(value) > most_items else "")
    return printable(str(value))


def _format_number(value: float, digits: int) -> str:
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10**digits <= abs(value) + 0.5 < 1e12:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"
