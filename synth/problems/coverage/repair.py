"""Keeping T/P/F valid while a search varies each of them on its own."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from synth.core.variables import Batch, Floats

_NAMES = ("satellites", "planes", "phasing")


def repair_patterns(batch: Batch) -> Floats:
    """Take the nearest planes that divide the satellites, and wrap the phasing.

    The satellites change only if none of the study's planes divide them.
    """
    variables = {
        each.name: (column, each.values) for column, each in enumerate(batch.variables) if each.values
    }
    columns = {name: variables[name][0] for name in _NAMES if name in variables}
    if not columns:
        return batch.x
    options = [list(variables[name][1]) if name in columns else [batch.fixed.get(name)] for name in _NAMES]
    if not all(
        value is None or (type(value) is int and value >= 0) for values in options for value in values
    ):
        return batch.x  # bad input, which the evaluation will name
    x = batch.x.copy()
    for row in x:
        positions = [int(row[columns[name]]) if name in columns else 0 for name in _NAMES]
        for name, position in zip(_NAMES, _nearest_valid(options, positions), strict=True):
            if name in columns:
                row[columns[name]] = position
    return x


def nearest_valid_design(design: Mapping[str, Any]) -> dict[str, Any]:
    """A design of about the same size, whose planes divide its satellites and exceed its phasing."""
    valid = dict(design)
    satellites, planes, phasing = (design.get(name) for name in _NAMES)
    if type(satellites) is int and type(planes) is int and planes > 0:
        valid["satellites"] = satellites // planes * planes or planes
        while type(fold := design.get("fold")) is int and valid["satellites"] < min(fold, satellites):
            valid["satellites"] += planes
    if type(phasing) is int:
        valid["phasing"] = min(phasing, 0)
    return valid


def _nearest_valid(options: Sequence[Sequence[Any]], positions: Sequence[int]) -> Sequence[int]:
    """Positions among the options of T, P and F, in which None is left for the model to choose."""
    counts, planes, phasings = options
    least_phasing = min(phasing or 0 for phasing in phasings)
    for count_at in sorted(range(len(counts)), key=lambda position: abs(position - positions[0])):
        count = counts[count_at]
        most_planes = {
            position: each or count or math.inf
            for position, each in enumerate(planes)
            if each != 0 and (count or 0) % (each or 1) == 0 and (each or count or math.inf) > least_phasing
        }
        if most_planes:
            planes_at = min(most_planes, key=lambda position: abs(position - positions[1]))
            allowed = [
                position for position, each in enumerate(phasings) if (each or 0) < most_planes[planes_at]
            ]
            phasing_at = positions[2] if positions[2] in allowed else allowed[positions[2] % len(allowed)]
            return count_at, planes_at, phasing_at
    return positions
