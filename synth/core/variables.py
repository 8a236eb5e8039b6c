"""What engines and models exchange: variables, batches of designs, and their outcomes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from synth.core.names import assign, base_name, group_name, indices, key_name

Floats = NDArray[np.float64]
Lesson = tuple[float, ...]
"""What a model learnt from confirming a design, such as the place and time at which it was worst."""


@dataclass(frozen=True)
class Variable:
    """One coordinate of a search: a parameter, a group's `polar.altitude_km`, or an element `stages[2]`.

    The coordinate is the value itself from `low` to `high`, or else a position in `values`.
    """

    name: str
    low: float
    high: float
    values: Sequence[Any] | None = None
    ordered: bool = True  # neighbouring values are alike
    periodic: bool = False  # `high` is `low` again
    tie: str = ""  # variables of one tie move as one at first, so that regular designs are found early

    @classmethod
    def listed(cls, name: str, values: Sequence[Any], ordered: bool = False) -> "Variable":
        return cls(name, 0, len(values) - 1, values, ordered)

    @property
    def parameter(self) -> str:
        return base_name(self.name)

    @property
    def group(self) -> str:
        """The group that this variable belongs to; empty if it stands at the top."""
        return group_name(self.name)

    @property
    def key(self) -> str:
        """The parameter without its group."""
        return key_name(self.name)

    @property
    def path(self) -> list[int]:
        """The place of this variable within its parameter's list; empty if it is the whole parameter."""
        return indices(self.name)

    def value(self, coordinate: float) -> Any:
        return float(coordinate) if self.values is None else self.values[int(coordinate)]


@dataclass(frozen=True)
class Batch:
    """Designs that share the `fixed` parameters. `x` has one row per design and one column per variable.

    `lessons` are all that `Problem.lessons` has returned so far in this run, oldest first, each once.
    """

    fixed: Mapping[str, Any]
    variables: tuple[Variable, ...]
    x: Floats
    lessons: tuple[Lesson, ...] = ()

    def __len__(self) -> int:
        return len(self.x)

    def design(self, row: int) -> dict[str, Any]:
        """All the parameters of one design, not yet validated."""
        design = dict(self.fixed)
        for variable, coordinate in zip(self.variables, self.x[row], strict=True):
            assign(design, variable.name, variable.value(coordinate))
        return design

    def designs(self) -> Iterator[dict[str, Any]]:
        return map(self.design, range(len(self)))

    def take(self, rows: Sequence[int] | NDArray[np.intp]) -> "Batch":
        return replace(self, x=self.x[rows])

    def column(self, name: str) -> Floats:
        """The values of a numeric variable in every design."""
        index = [variable.name for variable in self.variables].index(name)
        values = self.variables[index].values
        if values is None:
            return self.x[:, index]
        return np.array([values[int(position)] for position in self.x[:, index]], dtype=float)


@dataclass
class Outcome:
    """The figures of a batch, one column per figure. A design that has no such figure holds NaN.

    Where a wanted figure is not finite, a search descends on `shortfall`, from 0 to 1: the share never seen,
    for instance. `misses` and `failures` say, by row, why no design exists and why an evaluation failed.
    """

    figures: dict[str, Floats]
    shortfall: Floats
    failures: dict[int, str] = field(default_factory=dict)
    misses: dict[int, str] = field(default_factory=dict)

    @classmethod
    def blank(cls, names: Sequence[str], designs: int) -> "Outcome":
        return cls({name: np.full(designs, np.nan) for name in names}, np.zeros(designs))

    @classmethod
    def join(cls, parts: Sequence["Outcome"]) -> "Outcome":
        """The outcomes of single designs as one."""
        figures = {name: np.concatenate([part.figures[name] for part in parts]) for name in parts[0].figures}
        return cls(
            figures,
            np.concatenate([part.shortfall for part in parts]),
            {row: part.failures[0] for row, part in enumerate(parts) if part.failures},
            {row: part.misses[0] for row, part in enumerate(parts) if part.misses},
        )
