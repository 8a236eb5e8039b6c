"""The names of a design's values: `altitude_km`, an element `stages[2]`, or a group's `polar.stages[2]`.

A design holds its groups as tables under the key `groups`.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

GROUPS = "groups"


def base_name(name: str) -> str:
    """The list that a name is an element of, such as `stages` for `stages[2]`; or else the name itself."""
    return name.partition("[")[0]


def group_name(name: str) -> str:
    """`polar` for `polar.stages[2]`; empty for a name outside any group."""
    return base_name(name).rpartition(".")[0]


def key_name(name: str) -> str:
    """`stages` for `polar.stages[2]`."""
    return base_name(name).rpartition(".")[2]


def indices(name: str) -> list[int]:
    return [int(index.rstrip("]")) for index in name.split("[")[1:]]


def groups_of(design: Mapping[str, Any]) -> Mapping[str, Mapping[str, Any]]:
    groups = design.get(GROUPS)
    is_tables = isinstance(groups, Mapping) and all(isinstance(keys, Mapping) for keys in groups.values())
    return groups if groups and is_tables else {}


def absent_groups(design: Mapping[str, Any]) -> list[str]:
    """The groups that have no satellites."""
    return [name for name, keys in groups_of(design).items() if keys.get("satellites") == 0]


def flattened(design: Mapping[str, Any]) -> dict[str, Any]:
    """The same values, with each key of a group under its dotted name."""
    groups = groups_of(design)
    values = {name: value for name, value in design.items() if not (groups and name == GROUPS)}
    return values | {f"{group}.{key}": value for group, keys in groups.items() for key, value in keys.items()}


def look_up(design: Mapping[str, Any], name: str) -> Any:
    """A design's value of a name, or None."""
    value = design.get(base_name(name))
    if value is None and "." in name:
        value = groups_of(design).get(group_name(name), {}).get(key_name(name))
    for index in indices(name):
        value = value[index] if isinstance(value, list | tuple) and index < len(value) else None
    return value


def assign(design: dict[str, Any], name: str, value: Any) -> None:
    """Set a value in a design, without touching the lists and groups that it shares with other designs."""
    base, group, key, path = _parts(name)
    groups = design.get(GROUPS) if group else None
    if isinstance(groups, dict) and isinstance(keys := groups.get(group), dict):
        design[GROUPS] = {**groups, group: {**keys, key: _replaced(keys.get(key), path, value)}}
    else:
        design[base] = _replaced(design.get(base), path, value)


@lru_cache(maxsize=4096)  # a search assigns the same few names millions of times
def _parts(name: str) -> tuple[str, str, str, tuple[int, ...]]:
    return base_name(name), group_name(name), key_name(name), tuple(indices(name))


def _replaced(old: Any, path: Sequence[int], value: Any) -> Any:
    if not path:
        return value
    items = list(old or ())
    items += [None] * (path[0] + 1 - len(items))
    items[path[0]] = _replaced(items[path[0]], path[1:], value)
    return items
