"""The designs of a front, as they are shown and stored."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from synth.core.names import assign, flattened, look_up
from synth.core.result import Result, is_table
from synth.formats.table import write_table
from synth.runs import folder as files
from synth.runs.front import Found
from synth.study.document import Study
from synth.study.space import Branch


def outline(study: Study, branches: Sequence[Branch], found: Found) -> Result:
    """A design as the search saw it: its parameters, and only the figures that were saved."""
    branch, evaluation = found
    given = branches[branch].batch(evaluation.x).design(0)
    saved = {name: float(column[0]) for name, column in evaluation.figures.items() if "[" not in name}
    figures = {
        name: None if math.isnan(value) else value
        for name, value in saved.items()
        if value != look_up(given, name)
    }
    values, notes = dict(given), list(evaluation.messages.values())
    for name, value in figures.items():
        assign(values, name, value)
    return Result(study.model, values, given, notes, passed=bool(evaluation.violation[0] == 0))


def numbered(designs: Sequence[Result]) -> list[Result]:
    """The designs with their ids, from 1."""
    return [
        Result(each.model, {"id": number, **each} | {"id": number}, each.given, each.notes, each.passed)
        for number, each in enumerate(designs, start=1)
    ]


def write_front(folder: Path, study: Study, front: Sequence[Result]) -> None:
    """`front.csv`, with the objectives first."""
    leading = ["id", *(goal.name for goal in study.objectives)]
    rows = [
        {name: look_up(design, name) for name in leading}
        | {name: value for name, value in flattened(design).items() if not is_table(value)}
        for design in front
    ]
    write_table(folder / files.FRONT, rows, None if rows else leading)


def write_designs(folder: Path, front: Sequence[Result], nearest: Result | None, evaluations: int) -> None:
    """`designs.json`, which keeps the types that a CSV file loses."""

    def stored(design: Result) -> dict[str, Any]:
        return {
            "values": design.to_dict(),
            "given": design.given,
            "notes": design.notes,
            "passed": design.passed,
        }

    contents = {
        "evaluations": evaluations,
        "front": [*map(stored, front)],
        "nearest": nearest and stored(nearest),
    }
    files.write_json(folder / files.DESIGNS, contents)


def read_designs(folder: Path, model: str, evaluations: int) -> tuple[list[Result], Result | None] | None:
    """The front and the nearest miss, if they were written after so many evaluations."""
    if not (folder / files.DESIGNS).exists():
        return None

    def restored(design: Mapping[str, Any]) -> Result:
        return Result(model, design["values"], design["given"], design["notes"], design["passed"])

    contents = files.read_json(folder / files.DESIGNS)
    if contents["evaluations"] != evaluations:
        return None
    return [*map(restored, contents["front"])], contents["nearest"] and restored(contents["nearest"])
