"""Printing, for people and as JSON. Users' text is never read as markup."""

import json
import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from synth.display import format_value, printable, split_unit
from synth.result import Result, is_table, json_ready


def print_json(value: Mapping[str, Any]) -> None:
    print(json.dumps(json_ready(value), allow_nan=False, default=str))


def print_text(text: str, indent: str = "") -> None:
    """A paragraph wrapped to the terminal; `indent` starts its first line, and the others align with it."""
    wrapped = textwrap.fill(
        printable(text),
        max(shutil.get_terminal_size().columns, len(indent) + 20),
        initial_indent=indent,
        subsequent_indent=" " * len(indent),
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(wrapped or indent)


def print_remark(text: str) -> None:
    """A line that is no part of the answer."""
    print(printable(text), file=sys.stderr)


def print_table(rows: Sequence[Mapping[str, Any]], names: Sequence[str] | None = None) -> None:
    """Rows under their names and units."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    names = names or list(dict.fromkeys(name for row in rows for name in row))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in names:
        is_text = any(isinstance(row.get(name), str | list) for row in rows)
        heading = Text(printable("\n".join(split_unit(name)).strip()))
        table.add_column(heading, justify="left" if is_text else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(format_value(row.get(name))) for name in names))
    console = Console()
    if not console.is_terminal:  # a file or a pipe has no edge to fold at
        console.width = 10_000
    console.print(table)


def print_result(result: Result) -> None:
    """One answer: its values, then its tables, then its notes."""
    single = {
        name: value for name, value in result.items() if value not in (None, []) and not is_table(value)
    }
    width = max(map(len, single), default=0)
    for name, value in single.items():
        print_text(format_value(value, digits=6), indent=f"{printable(name):<{width}}  ")
    for name, value in result.items():
        if is_table(value):
            print(f"\n{printable(name)}")
            print_table(value)
    for note in result.notes:
        print()
        print_text(note)
