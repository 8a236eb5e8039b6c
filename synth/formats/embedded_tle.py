"""Two-line element sets that stand within JSON, or in the cells of a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from synth.core.errors import InputError
from synth.formats.element_record import ElementRecord, check_count
from synth.formats.features import MOST_NESTING, parse_json
from synth.formats.table import SEPARATORS, heading_key, split_rows
from synth.formats.tle import line_kind, parse_tle_lines

_NAME_KEYS = (
    *("name", "objectname", "satname", "satellitename", "satellite"),
    *("tle0", "line0", "tleline0", "title", "label"),
)
_CONTAINER_KEY = re.compile(
    r"(?i)(?<![a-z])tle|^(lines|orbit|elements|satellites|data|results?|members?|items|fleet)$"
)
_ROWS_SEARCHED = 100


def json_element_sets(text: str, origin: str) -> list[ElementRecord]:
    records = list(_walk(parse_json(text, origin), "", origin, 0))
    check_count(len(records), origin)
    return records


def table_element_sets(text: str, origin: str) -> list[ElementRecord]:
    """The element sets of a table whose rows each hold both lines; empty for any other table."""
    for separator in SEPARATORS[:-1]:
        start = [cells for _, cells in islice(split_rows(text[:100_000], separator, origin), _ROWS_SEARCHED)]
        first = next((at for at, cells in enumerate(start) if _kinds(cells) >= {"1", "2"}), None)
        if first is None:
            continue
        check_count(text.count("\n") // 3, origin)
        headings = start[first - 1] if first and len(start[first - 1]) >= len(start[first]) else []
        return [
            record
            for line, cells in split_rows(text, separator, origin)
            if _kinds(cells) - {None}
            for record in _sets_among(cells, _name_of_row(headings, cells), f"{origin}, line {line}")
        ]
    return []


def _kinds(texts: Sequence[str]) -> set[str | None]:
    return {line_kind(line) for text in texts for line in text.splitlines()}


def _name_in(record: Mapping[str, Any]) -> str:
    texts = {heading_key(key): item for key, item in record.items() if isinstance(item, str) and item.strip()}
    return next((texts[key].strip().removeprefix("0 ") for key in _NAME_KEYS if key in texts), "")


def _name_of_row(headings: Sequence[str], cells: Sequence[str]) -> str:
    words = (cell for cell in cells if any(map(str.isalpha, cell)) and _kinds([cell]) == {None})
    return _name_in(dict(zip(headings, cells, strict=False))) or next(words, "").removeprefix("0 ")


def _sets_among(values: Sequence[str], name: str, where: str) -> list[ElementRecord]:
    """The sets among the values of one row or object, whose two lines may come in either order."""
    texts = [text for text in values if _kinds([text]) - {None}]
    if len(texts) == 2 and not any("\n" in text.strip() for text in texts):
        texts.sort(key=lambda text: line_kind(text) or "")
    return parse_tle_lines([(line, where) for text in texts for line in text.splitlines()], name)


def _walk(value: Any, name: str, where: str, depth: int) -> Iterator[ElementRecord]:
    """The sets within a JSON value. `name` is that of the nearest enclosing object, or else its key."""
    if depth > MOST_NESTING:
        raise InputError(f"{where}: this JSON is nested too deeply")
    if isinstance(value, Mapping):
        own_name = _name_in(value)
        by_key = {key: item for key, item in value.items() if not _is_one_line(item)}
        yield from _sets_among(
            [item for item in value.values() if _is_one_line(item)], own_name or name, where
        )
        for key, item in by_key.items():
            is_a_name = not own_name and not _CONTAINER_KEY.search(key)
            yield from _walk(item, key if is_a_name else own_name or name, f"{where}, {key}", depth + 1)
    elif isinstance(value, list) and not all(isinstance(item, str) for item in value):
        for number, item in enumerate(value, start=1):
            yield from _walk(item, name, f"{where}, item {number}", depth + 1)
    elif isinstance(value, list | str):
        texts = [value] if isinstance(value, str) else value
        if _kinds(texts) - {None}:
            yield from parse_tle_lines([(line, where) for text in texts for line in text.splitlines()], name)


def _is_one_line(value: Any) -> bool:
    return isinstance(value, str) and "\n" not in value.strip()
