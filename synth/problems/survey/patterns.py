"""The Walker patterns among a study's linear and free layouts, which its search tries first."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import lower_case
from synth.core.variables import Batch, Floats, Variable
from synth.problems.common.layout import SHIFTS
from synth.problems.common.orbit import EllipseParameters
from synth.problems.survey.groups import with_defaults
from synth_models.constellation.walker import Walker, patterns

_MOST_SATELLITES = 2000  # beyond this, listing the patterns takes longer than it is worth


def pattern_variables(fixed: Mapping[str, Any], variables: Sequence[Variable]) -> list[Variable]:
    """The same variables with a choice of patterns for each group whose whole layout is open; or none."""
    narrow = list(variables)
    for group in dict.fromkeys(each.group for each in variables):
        keys = fixed["groups"][group] if group else fixed
        own = [each for each in variables if each.group == group and each.key in SHIFTS]
        is_open = {each.key for each in own} == set(SHIFTS) and not keys.keys() & set(SHIFTS)
        if not is_open or not all(each.periodic for each in own) or keys["satellites"] > _MOST_SATELLITES:
            continue
        is_free = lower_case(keys["structure"]) == "free"
        choices = patterns(keys["satellites"], is_free and bool(keys.get("star")))
        choice = Variable.listed(
            f"{group}.walker".lstrip("."), [*filter(None if is_free else _is_linear, choices)]
        )
        narrow = [each for each in narrow if each not in own] + [choice]
    return narrow if narrow != list(variables) else []


def shift_coordinates(batch: Batch, variables: Sequence[Variable]) -> Floats:
    """Designs of `pattern_variables` as coordinates of the variables that those came from."""
    columns = {each.name: column for each, column in zip(batch.variables, batch.x.T, strict=True)}
    x = np.column_stack([columns.get(each.name, np.zeros(len(batch))) for each in variables])
    shifts = [
        (place, each.group, (SHIFTS.index(each.key), (each.path or [0])[0]))
        for place, each in enumerate(variables)
        if each.name not in columns
    ]
    for row, design in enumerate(batch.designs()):
        steps = {group: _shift_vectors(design, group) for group in {group for _, group, _ in shifts}}
        for place, group, index in shifts:
            x[row, place] = steps[group][index]
    return x


def _shift_vectors(design: Mapping[str, Any], group: str) -> Floats:
    """The longitudes and the times of the steps from each satellite of a group's pattern to the next."""
    keys = with_defaults(design["groups"][group], design) if group else design
    orbit = {name: keys[name] for name in EllipseParameters.model_fields if name in keys}
    node_shift_rad = _node_shift_rad(tuple((name, _hashable(value)) for name, value in orbit.items()))
    raan_turns, phase_turns = _steps_turns(keys["walker"])
    y_rev = -phase_turns % 1.0
    return np.array([(math.tau * raan_turns - node_shift_rad * y_rev + math.pi) % math.tau - math.pi, y_rev])


def _hashable(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


@lru_cache(maxsize=256)
def _node_shift_rad(orbit: tuple[tuple[str, Any], ...]) -> float:
    try:
        return EllipseParameters.parse(dict(orbit)).resolve_orbit().node_shift_rad
    except InputError:  # evaluating the design reports it
        return 0.0


def _is_linear(walker: Walker) -> bool:
    return _linear_phase_step(walker) is not None


def _linear_phase_step(walker: Walker) -> int | None:
    """The step in phase, in turns over T, that visits every satellite while the node steps by one plane.

    The step leads to any seat of the next plane, so it is F + kP. After P steps the first plane is reached
    again, (F + kP) seats on, and all its seats are visited if that number has no factor in common with T / P.
    """
    seats = walker.satellites // walker.planes
    steps = range(walker.phasing, walker.satellites, walker.planes)
    return None if walker.star else next((step for step in steps if math.gcd(step, seats) == 1), None)


@cache
def _steps_turns(walker: Walker) -> Floats:
    """The steps in node and in phase. They are all equal if the pattern is linear."""
    if (step := _linear_phase_step(walker)) is None:
        return np.diff(walker.angles_rad()) / math.tau
    return np.outer([1 / walker.planes, step / walker.satellites], np.ones(walker.satellites - 1))
