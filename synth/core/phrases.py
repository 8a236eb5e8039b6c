"""Figures and lists as parts of a sentence."""

from collections.abc import Mapping, Sequence
from typing import Any

from synth.core.display import format_value, split_unit
from synth.core.names import look_up


def in_words(design: Mapping[str, Any], names: Sequence[str]) -> str:
    """Such as `satellites = 7 and t_max = 1.98 h`."""
    return listed([phrase(name, look_up(design, name)) for name in names])


def phrase(name: str, value: Any) -> str:
    stem, unit = split_unit(name)
    unit = unit if unit in ("", "°") else f"\N{NO-BREAK SPACE}{unit}"
    return f"{stem} = {format_value(value, 4, most_items=6)}{unit}"


def listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def counted(number: float, noun: str) -> str:
    """Such as `1 day` or `2.5 days`."""
    return f"{number:g} {noun}{'' if number == 1 else 's'}"
