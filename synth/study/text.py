"""A study as TOML text."""

from collections.abc import Mapping
from typing import Any

import tomli_w


def study_text(document: Mapping[str, Any]) -> str:
    """Ranges stay inline. As sub-tables they would move, and the order of the variables steers a search."""
    tables = {name: value for name, value in document.items() if isinstance(value, Mapping)}
    lines = [_pair(name, value) for name, value in document.items() if name not in tables]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *(_pair(key, value) for key, value in table.items())]
    return "\n".join(lines) + "\n"


def _pair(key: str, value: Any) -> str:
    return tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(value)


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(key, item) for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
