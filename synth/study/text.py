"""A study as TOML text."""

from collections.abc import Mapping
from typing import Any

import tomli_w

from synth.core.names import GROUPS, groups_of


def study_text(document: Mapping[str, Any]) -> str:
    """The TOML of a study. Ranges stay inline, since sub-tables would reorder the search's variables."""
    tables = {name: value for name, value in document.items() if isinstance(value, Mapping)}
    lines = [_pair(name, value) for name, value in document.items() if name not in tables]
    for name, table in tables.items():
        groups = groups_of(table) if name == "parameters" else {}
        lines += ["", f"[{name}]"]
        lines += [_pair(key, value) for key, value in table.items() if not (groups and key == GROUPS)]
        for group, keys in groups.items():
            lines += ["", f"[{name}.{GROUPS}.{_key(group)}]", *(_pair(*each) for each in keys.items())]
    return "\n".join(lines) + "\n"


def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _pair(key: str, value: Any) -> str:
    return f"{_key(key)} = {_inline(value)}"


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pair(key, item) for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
