"""Printing, for people and as JSON. Users' text is never read as markup."""

import json
import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from synth.core.display import format_value, printable
from synth.core.result import Result, is_table, json_ready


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
    """Rows under their names and units, within the terminal's width: COLUMNS, or 80 in a pipe."""
    from synth.cli.table import table_lines

    names = names or list(dict.fromkeys(name for row in rows for name in row))
    for line in table_lines(rows, names, shutil.get_terminal_size().columns):
        print(line)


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
