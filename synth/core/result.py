"""One answer of a model: its resolved parameters and its figures, as flat keys."""

import html
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from synth.core.display import format_value
from synth.core.errors import suggestion

_PLAIN_TYPES = frozenset({float, int, str, bool, type(None)})
_WARNING = "Warning: "


class Result(Mapping[str, Any]):
    """Read a key as `result["t_ef_h"]` or as `result.t_ef_h`.

    `notes` are remarks for the reader. `passed` is false when a given design was judged and breaks a rule.
    `given` holds the parameters as they were asked, and asks the same question of `model` again.
    """

    def __init__(
        self,
        model: str,
        values: Mapping[str, Any],
        given: Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
        passed: bool = True,
    ) -> None:
        self._values = {name: plain(value) for name, value in values.items()}
        self.model = model
        self.given = dict(given or {})
        self.notes = list(notes)
        self.passed = passed

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._values:
            raise AttributeError(f"this result has no {name}; {suggestion(name, self._values)}")
        return self._values[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        lines = [
            f"{name:<{width}}  {f'{len(value)} rows' if is_table(value) else format_value(value)}"
            for name, value in self.items()
        ]
        return "\n".join([*lines, *self.notes])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(name)}</th>"
            f"<td>{html_table(value) if is_table(value) else html.escape(format_value(value))}</td></tr>"
            for name, value in self.items()
        )
        return f"<table>{rows}</table>" + "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)

    def to_dict(self) -> dict[str, Any]:
        return dict(self._values)


def is_table(value: Any) -> bool:
    """Whether a value is a list of rows, such as `by_latitude`."""
    return isinstance(value, list) and bool(value) and all(isinstance(row, dict) for row in value)


def html_table(rows: Sequence[Mapping[str, Any]], most_rows: int = 30) -> str:
    """Rows for a notebook."""
    names = list(dict.fromkeys(name for row in rows[:most_rows] for name in row))
    head = "".join(f"<th>{html.escape(name)}</th>" for name in names)
    body = "".join(
        "<tr>" + "".join(f"<td>{html.escape(format_value(row.get(name)))}</td>" for name in names) + "</tr>"
        for row in rows[:most_rows]
    )
    more = f"<p>The first {most_rows} of {len(rows)} rows.</p>" if len(rows) > most_rows else ""
    return f"<table><tr>{head}</tr>{body}</table>{more}"


def plain(value: Any) -> Any:
    """The same value in Python's own numbers, lists and dictionaries."""
    if type(value) in _PLAIN_TYPES:
        return value
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, dict | Mapping):  # tables have thousands of cells, so each is spared a call
        return {name: item if type(item) in _PLAIN_TYPES else plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def json_ready(value: Any) -> Any:
    """The same value for strict JSON, in which infinity is null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {name: json_ready(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    return json_ready(value.tolist()) if hasattr(value, "tolist") else value


def warning(note: str) -> str:
    """A note that says why a figure cannot be trusted or a design not flown. These are shown first."""
    return note if is_warning(note) else f"{_WARNING}{note}"


def is_warning(note: str) -> bool:
    return note.startswith(_WARNING)
