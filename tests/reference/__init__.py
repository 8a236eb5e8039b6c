"""Published and independently computed values. README.md says where each table comes from."""

import csv
from pathlib import Path


def table(name):
    """The rows of a reference table, with numbers as numbers and empty cells as None."""
    with (Path(__file__).parent / f"{name}.csv").open(newline="") as file:
        return [{key: _value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def _value(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text or None
