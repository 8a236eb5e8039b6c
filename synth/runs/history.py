"""Saved evaluations as columns with users' names and values."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from synth.core.expression import as_number
from synth.core.names import flattened
from synth.core.variables import Floats, Variable
from synth.search.driver import Record
from synth.search.protocol import FAILED_VIOLATION, Confirmation, Evaluations, design_keys
from synth.study.space import Branch, split_names


def history_columns(
    branches: Sequence[Branch], records: Sequence[Record], confirmed: Sequence[tuple[int, Confirmation]]
) -> dict[str, np.ndarray]:
    """One row per evaluation. Where a design lacks a column, it holds NaN or None."""
    parts: dict[int, list[Evaluations]] = {}
    places: dict[int, list[np.ndarray]] = {}
    total = 0
    for record in records:
        if record.evaluations:
            parts.setdefault(record.branch, []).append(record.evaluations)
            places.setdefault(record.branch, []).append(np.arange(total, total + len(record.evaluations)))
            total += len(record.evaluations)

    split = split_names(branches)
    columns: dict[str, np.ndarray] = {}
    violation, is_confirmed, messages = np.zeros(total), np.zeros(total, dtype=bool), {}
    for number in sorted(parts):
        found, rows = Evaluations.join(parts.pop(number)), np.concatenate(places[number])
        if own := [each.evaluation for branch, each in confirmed if branch == number]:
            found, is_confirmed[rows] = _with_confirmed(found, Evaluations.join(own))
        for name, values in _named_values(branches[number], found, split):
            if name not in columns:
                columns[name] = np.full(total, np.nan)
            if values.dtype == object and columns[name].dtype != object:
                columns[name] = np.where(np.isnan(columns[name]), np.array(None), columns[name])
            columns[name][rows] = values
        violation[rows] = found.violation
        messages.update({rows[row]: text for row, text in found.messages.items()})

    columns |= {"feasible": violation == 0, "violation": violation, "failed": violation >= FAILED_VIOLATION}
    if confirmed:
        columns["confirmed"] = is_confirmed
    if messages:
        columns["message"] = np.full(total, None, dtype=object)
        columns["message"][list(messages)] = list(messages.values())
    return columns


def _with_confirmed(found: Evaluations, confirmed: Evaluations) -> tuple[Evaluations, np.ndarray]:
    """The same designs with confirmed figures in place of estimates, and the rows that have them."""
    places = {key: len(found) + row for row, key in enumerate(design_keys(confirmed.x))}
    rows = np.arange(len(found))
    likely = np.flatnonzero(np.isin(found.x[:, -1:], confirmed.x[:, -1:]).all(axis=1))
    rows[likely] = [
        places.get(key, row) for row, key in zip(likely, design_keys(found.x[likely]), strict=True)
    ]
    return Evaluations.join([found, confirmed]).take(rows), rows >= len(found)


def _named_values(
    branch: Branch, found: Evaluations, split: Sequence[str]
) -> Iterator[tuple[str, np.ndarray]]:
    varied = {each.parameter for each in branch.variables}
    fixed = flattened(branch.fixed)
    for name in split:
        if name in fixed and name not in varied:
            yield name, _array([fixed[name]])
    for variable, coordinates in zip(branch.variables, found.x.T, strict=True):
        yield variable.name, _decoded(variable, coordinates)
    yield from found.figures.items()


def _decoded(variable: Variable, coordinates: Floats) -> np.ndarray:
    if variable.values is None:
        return coordinates
    positions, which = np.unique(coordinates, return_inverse=True)
    return _array([variable.value(position) for position in positions])[which]


def _array(values: Sequence[Any]) -> np.ndarray:
    numbers = np.array([as_number(value) for value in values])
    return np.fromiter(values, dtype=object, count=len(values)) if np.isnan(numbers).any() else numbers
