"""Names and values as people read them. A number's unit is the end of its name."""

import math
import re
from functools import lru_cache
from typing import Any

_UNITS = {
    **{"km": "km", "m": "m", "cm": "cm", "mm": "mm", "km2": "km²", "m2": "m²", "m3": "m³"},
    **{"deg": "°", "rad": "rad", "rev": "rev"},
    **{"ms": "ms", "s": "s", "min": "min", "h": "h", "hours": "h", "days": "days", "years": "years"},
    **{"km_s": "km/s", "m_s": "m/s", "km_h": "km/h", "m_s2": "m/s²", "km_s2": "km/s²"},
    **{"deg_s": "°/s", "rad_s": "rad/s", "deg_day": "°/day", "rev_day": "rev/day"},
    **{"kg": "kg", "kg_s": "kg/s", "kg_m2": "kg/m²", "kg_m3": "kg/m³", "sfu": "sfu"},
    **{"w": "W", "kw": "kW", "w_m2": "W/m²", "wh": "Wh", "kwh": "kWh", "db": "dB", "dbw": "dBW"},
    **{"hz": "Hz", "khz": "kHz", "mhz": "MHz", "ghz": "GHz", "kbps": "kbit/s", "mbps": "Mbit/s"},
    **{"gbps": "Gbit/s", "gb": "GB", "tb": "TB", "pct": "%", "percent": "%"},
}
_DIVISORS = {**_UNITS, "hour": "h", "day": "day", "week": "week", "month": "month", "year": "year"}
_NAME_WITH_UNIT = re.compile(
    rf"(?P<stem>.+?)(?:_(?P<unit>{'|'.join(_UNITS)}))?(?:_per_(?P<divisor>{'|'.join(_DIVISORS)}))?", re.DOTALL
)
_LEAST_OF_A_COUNT = ("in_view_min",)
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@lru_cache(maxsize=1024)
def split_unit(name: str) -> tuple[str, str]:
    """A name's stem and its unit: t_max and h for t_max_h, swath[1] and km for swath_km[1]."""
    if labelled := re.fullmatch(r"(.+) \(([^()]+)\)", name):  # a heading, such as Cost (M$)
        return labelled[1], labelled[2]
    base, bracket, index = name.partition("[")
    match = _NAME_WITH_UNIT.fullmatch(base)
    if match is None or base.endswith(_LEAST_OF_A_COUNT):
        return name, ""
    unit, divisor = _UNITS.get(match["unit"], ""), _DIVISORS.get(match["divisor"], "")
    if divisor:
        unit = f"{unit} per {divisor}".lstrip() if not unit or "/" in unit else f"{unit}/{divisor}"
    return match["stem"] + bracket + index, unit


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
