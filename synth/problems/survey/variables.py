"""What a search fills in for a mission: each group's layout, and where it stands against the others."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from synth.core.names import base_name
from synth.core.variables import Variable
from synth.problems.common.layout import structure_variables
from synth.problems.survey.groups import in_group, is_absent
from synth.problems.survey.placing import NODE_WAYS

# Each variable that moves a group as a whole, and the keys that leave it nothing to choose.
_PLACING = {"first_raan_deg": (*NODE_WAYS, "raan_deg"), "first_phase_deg": ("first_phase_deg", "phase_deg")}


def mission_variables(fixed: Mapping[str, Any], varied: Collection[str]) -> list[Variable]:
    """`varied` names a group's keys as `polar.altitude_km`, and so do the variables."""
    if not isinstance(fixed.get("groups"), Mapping):
        return structure_variables(fixed, varied)
    variables, given, has_fleet = [], {}, "elements" in {*fixed, *varied}
    for name, keys in fixed["groups"].items():
        if not isinstance(keys, Mapping) or is_absent(keys):
            continue
        own = [each.removeprefix(f"{name}.") for each in varied if each.startswith(f"{name}.")]
        names = {key for key, value in keys.items() if value is not None} | {*map(base_name, own)}
        if "elements" in names:
            has_fleet = True
            continue
        with in_group(name):
            layout = structure_variables(keys, own)
        variables += [
            replace(each, name=f"{name}.{each.name}", tie=each.tie and f"{name}.{each.tie}")
            for each in layout
        ]
        given[name] = names | {base_name(each.name) for each in layout}
    for key, ways in _PLACING.items():
        free = [name for name, names in given.items() if names.isdisjoint(ways)]
        if len(free) == len(given) and not has_fleet:  # the others stand against the first
            free = free[1:]
        variables += [Variable(f"{name}.{key}", 0.0, 360.0, periodic=True) for name in free]
    return variables
