"""The satellites of any model's design, at a chosen epoch."""

import math
from dataclasses import replace

from synth.core.errors import InputError
from synth.core.result import Result
from synth.formats.times import parse_moment
from synth.problems import MODELS, load_problem
from synth.problems.survey.mission import numbered_names
from synth.problems.survey.parameters import DEFAULT_START
from synth_models.constellation.clock import node_at_local_time_rad
from synth_models.constellation.group import Group


def satellites_of(
    result: Result, epoch_s: float | None = None, ltan_h: float | None = None, stem: str = "SYNTH"
) -> list[Group]:
    """Every designed satellite of a result, as a named group of one."""
    return [
        replace(group.only(index), name=name)
        for group in groups_of(result, epoch_s, ltan_h)
        for index, name in enumerate(
            numbered_names("-".join(filter(None, (stem, group.name.upper()))), len(group))
        )
    ]


def groups_of(result: Result, epoch_s: float | None = None, ltan_h: float | None = None) -> list[Group]:
    """The designed groups at an epoch, with the first node at a local time if one is given.

    A design that was flown has an epoch of its own, and is flown on to a new one.
    """
    if result.model not in MODELS:
        raise InputError(
            f"the model {result.model} is your own, so its satellites are unknown here; "
            f"designs of {', '.join(MODELS)} can be exported"
        )
    if epoch_s is None:
        epoch_s = parse_moment(result.get("epoch") or DEFAULT_START)
    groups = list(load_problem(result.model).constellation(result, epoch_s).groups)
    if not groups:
        raise InputError("this design has no satellites of its own to export")
    if ltan_h is None:
        return groups
    if groups[0].is_stationary:
        raise InputError("ltan: geostationary satellites keep their slots, and have no node to place")
    turn_rad = node_at_local_time_rad(ltan_h, epoch_s) - groups[0].nodes_rad[0]
    return [replace(group, nodes_rad=(group.nodes_rad + turn_rad) % math.tau) for group in groups]
