"""A small scatter plot in characters."""

import math
from collections.abc import Iterator, Sequence

from synth.display import format_value, label, printable

_ROWS = 12
_MOST_COLUMNS = 64

Mark = tuple[float, float, str]
"""x, y and one character."""


def sketch_lines(marks: Sequence[Mark], x_name: str, y_name: str, width: int, shared: str) -> Iterator[str]:
    """Where different characters fall on one place, it shows `shared`."""
    marks = [mark for mark in marks if math.isfinite(mark[0]) and math.isfinite(mark[1])]
    xs, ys = [mark[0] for mark in marks], [mark[1] for mark in marks]
    low, high = _ends(ys)
    margin = max(len(low), len(high))
    columns = max(min(width - margin - 3, _MOST_COLUMNS), 10)
    grid = [[" "] * columns for _ in range(_ROWS)]
    for row, column, mark in zip(_cells(ys, _ROWS), _cells(xs, columns), marks, strict=True):
        grid[-1 - row][column] = mark[2] if grid[-1 - row][column] in (" ", mark[2]) else shared

    yield printable(label(y_name))[:width]
    for tick, cells in zip([high, *[""] * (_ROWS - 2), low], grid, strict=True):
        yield f"{tick:>{margin}} | {''.join(cells)}".rstrip()
    yield f"{'':>{margin}} +-{'-' * columns}"
    left, right = _ends(xs)
    room = max(columns - len(left) - len(right), 2)
    yield f"{'':>{margin}}   {left}{printable(label(x_name))[: room - 2]:^{room}}{right}"


def _ends(values: Sequence[float]) -> tuple[str, str]:
    return format_value(min(values), 4), format_value(max(values), 4)


def _cells(values: Sequence[float], count: int) -> list[int]:
    low, span = min(values), max(values) - min(values)
    return [round((value - low) / span * (count - 1)) if span else count // 2 for value in values]
