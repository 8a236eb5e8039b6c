"""A small scatter plot in characters."""

import shutil
from collections.abc import Sequence

from synth.core.display import format_value, label, printable
from synth.core.expression import as_number
from synth.core.names import look_up
from synth.runs.choosing import Design
from synth.study.document import Study

_ROWS = 12
_MOST_COLUMNS = 64


def print_sketch(study: Study, marks: Sequence[tuple[Design, str]], shared: str) -> None:
    """Designs by their first two objectives, a character each. Where different ones meet, `shared` shows."""
    x_name, y_name = (goal.name for goal in study.objectives[:2])
    xs, ys = ([as_number(look_up(design, name)) for design, _ in marks] for name in (x_name, y_name))
    width = shutil.get_terminal_size().columns
    low, high = _ends(ys)
    margin = max(len(low), len(high))
    columns = max(min(width - margin - 3, _MOST_COLUMNS), 10)
    grid = [[" "] * columns for _ in range(_ROWS)]
    for row, column, (_, mark) in zip(_cells(ys, _ROWS), _cells(xs, columns), marks, strict=True):
        grid[-1 - row][column] = mark if grid[-1 - row][column] in (" ", mark) else shared

    print()
    print(printable(label(study.heading(y_name)))[:width])
    for tick, cells in zip([high, *[""] * (_ROWS - 2), low], grid, strict=True):
        print(f"{tick:>{margin}} | {''.join(cells)}".rstrip())
    print(f"{'':>{margin}} +-{'-' * columns}")
    left, right = _ends(xs)
    room = max(columns - len(left) - len(right), 2)
    print(f"{'':>{margin}}   {left}{printable(label(study.heading(x_name)))[: room - 2]:^{room}}{right}")


def _ends(values: Sequence[float]) -> tuple[str, str]:
    return format_value(min(values), 4), format_value(max(values), 4)


def _cells(values: Sequence[float], count: int) -> list[int]:
    low, span = min(values), max(values) - min(values)
    return [round((value - low) / span * (count - 1)) if span else count // 2 for value in values]
