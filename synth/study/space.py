"""The search space of a study, in branches that each have their own variables."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.names import GROUPS, absent_groups, assign, flattened
from synth.core.variables import Batch, Floats, Variable
from synth.search.window import Window
from synth.study.model import Model
from synth.study.ranges import Steps

MOST_BRANCHES = 5000
MOST_VARIABLES = 2000
_FEW_BRANCHES = 24


@dataclass(frozen=True)
class Branch:
    """Designs that share their `fixed` parameters: one satellite count, say, with its shift vectors."""

    fixed: dict[str, Any]
    variables: tuple[Variable, ...]

    def batch(self, x: Floats) -> Batch:
        return Batch(self.fixed, self.variables, x)

    def middle(self) -> dict[str, Any]:
        """A typical design."""
        x = [(each.low + each.high) / 2 for each in self.variables]
        return self.batch(np.array([x], dtype=float)).design(0)

    def to_json(self) -> dict[str, Any]:
        def values(each: Variable) -> Any:
            return vars(each.values) if isinstance(each.values, Steps) else each.values and list(each.values)

        return {
            "fixed": self.fixed,
            "variables": [vars(each) | {"values": values(each)} for each in self.variables],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Branch":
        variables = (
            Variable(
                **each | {"values": Steps(**each["values"])} if isinstance(each["values"], dict) else each
            )
            for each in stored["variables"]
        )
        return cls(stored["fixed"], tuple(variables))


def space_json(branches: Sequence[Branch]) -> Any:
    """The branches as they read back from a file."""
    return json.loads(json.dumps([branch.to_json() for branch in branches]))


def sample_designs(branches: Sequence[Branch]) -> list[dict[str, Any]]:
    """Designs at the ends, in the middle and at random in up to 25 branches. They depend on no seed."""
    generator = np.random.default_rng(0)
    designs: list[dict[str, Any]] = []
    for number in np.unique(np.linspace(0, len(branches) - 1, 25).round().astype(int)):
        window = Window.whole(branches[number].variables)
        points = generator.random((8 if window.axes else 1, len(window.axes)))
        points[:3] = np.array([[0.0], [0.5], [1.0]])[: len(points)]
        designs += branches[number].batch(window.coordinates(points)).designs()
    return designs


def split_names(branches: Sequence[Branch]) -> list[str]:
    """The parameters that some branch fixes, and that have another value or vary in another branch."""
    searched = {each.parameter for branch in branches for each in branch.variables}
    values: dict[str, set[str]] = {}
    for branch in branches:
        own = {each.parameter for each in branch.variables}
        for name, value in flattened(branch.fixed).items():
            if name not in own:
                values.setdefault(name, set()).add(repr(value))
    return [name for name in values if len(values[name]) > 1 or name in searched]


def build_branches(
    model: Model, fixed: Mapping[str, Any], variables: Sequence[Variable], split_choices: bool
) -> list[Branch]:
    """A branch for each value of what the model must have fixed and, while they are few, for each choice."""
    splitting = [each for each in variables if each.values is not None and each.key in model.branch_on]
    if _combinations(splitting) > MOST_BRANCHES:
        names = " and ".join(each.name for each in splitting)
        raise InputError(
            f"{names} give {_combinations(splitting):,} cases to search apart, "
            f"and the limit is {MOST_BRANCHES:,}: narrow a range, or give it a step"
        )
    for each in variables:
        is_choice = isinstance(each.values, tuple) and each not in splitting
        if split_choices and is_choice and _combinations([*splitting, each]) <= _FEW_BRANCHES:
            splitting.append(each)
    free = [each for each in variables if each not in splitting]
    distinct = {repr(case): case for case in _cases(fixed, splitting)}  # an absent group has no choices
    return [_branch(model, case, free) for case in distinct.values()]


def _combinations(variables: Sequence[Variable]) -> int:
    return math.prod(len(each.values or ()) for each in variables)


def _cases(fixed: Mapping[str, Any], splitting: Sequence[Variable]) -> Iterator[dict[str, Any]]:
    for values in itertools.product(*(each.values or () for each in splitting)):
        case = dict(fixed)
        for variable, value in zip(splitting, values, strict=True):
            assign(case, variable.name, value)
        if absent := absent_groups(case):
            case[GROUPS] = case[GROUPS] | {name: {"satellites": 0} for name in absent}
        yield case


def _branch(model: Model, fixed: dict[str, Any], free: Sequence[Variable]) -> Branch:
    absent = absent_groups(fixed)
    free, variables = [each for each in free if each.group not in absent], []
    for each in (*free, *model.open_variables(fixed, {each.parameter for each in free})):
        if each.low == each.high:
            assign(fixed, each.name, each.value(each.low))
        else:
            variables.append(each)
    if len(variables) > MOST_VARIABLES:
        raise InputError(f"a design has {len(variables):,} variables, and the limit is {MOST_VARIABLES:,}")
    return Branch(fixed, tuple(variables))
