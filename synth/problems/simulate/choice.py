"""Choosing satellites of a mission by name or catalogue number."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

import numpy as np

from synth.core.errors import InputError, suggestion
from synth.core.parameters import quote
from synth.problems.survey.mission import Mission
from synth_models.constellation.group import Constellation

_MOST_SUGGESTED = 20


class Chosen(NamedTuple):
    constellation: Constellation
    names: list[str]


def chosen_satellites(mission: Mission, patterns: Sequence[str] | None) -> Chosen:
    """All the satellites if there are no patterns. A pattern that matches none is refused."""
    constellation, names = mission.constellation, mission.satellite_names
    if not patterns:
        return Chosen(constellation, names)
    numbers: list[int | None] = [None] * sum(map(len, constellation.groups))
    numbers += [satellite.number for fleet in constellation.fleets for satellite in fleet.satellites]
    is_chosen = np.zeros(len(names), dtype=bool)
    for pattern in patterns:
        matches = _matches(pattern, names, numbers)
        if not matches.any():  # a list between commas, unless a name holds the comma
            parts = [_matches(part, names, numbers) for part in pattern.split(",")]
            if not all(part.any() for part in parts):
                hint = suggestion(pattern, names)
                hint = f"; {hint}" if len(names) <= _MOST_SUGGESTED or hint.endswith("?") else ""
                raise InputError(f"select = {quote(pattern)}: no satellite has that name or number{hint}")
            matches = np.any(parts, axis=0)
        is_chosen |= matches
    ends = np.cumsum([len(member) for member in constellation.members])
    rows = iter(map(np.flatnonzero, np.split(is_chosen, ends)))
    groups = tuple(group.taking(own) for group in constellation.groups if len(own := next(rows)))
    fleets = tuple(fleet.taking(own) for fleet in constellation.fleets if len(own := next(rows)))
    return Chosen(Constellation(groups, fleets), [names[row] for row in np.flatnonzero(is_chosen)])


def _matches(pattern: str, names: Sequence[str], numbers: Sequence[int | None]) -> np.ndarray:
    text = pattern.strip().casefold()
    number = int(text) if text.isdecimal() and len(text) < 12 else -1
    wildcard = text.replace("[", "[[]")  # names such as `FLOCK [B]` hold brackets
    return np.array(
        [
            own == number or fnmatchcase(name.casefold(), wildcard)
            for name, own in zip(names, numbers, strict=True)
        ]
    )
