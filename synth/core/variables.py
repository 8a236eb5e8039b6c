"""What engines and models exchange: variables, batches of designs, and their outcomes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def base_name(name: str) -> str:
    """The list that a name is an element of, such as `stages` for `stages[2]`; or else the name itself."""
    return name.partition("[")[0]


@dataclass(frozen=True)
class Variable:
    """One coordinate of a search: a parameter, or one element of a list such as `stages[2]`.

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
    def path(self) -> list[int]:
        """The place of this variable within its parameter's list; empty if it is the whole parameter."""
        return [int(index.rstrip("]")) for index in self.name.split("[")[1:]]

    def value(self, coordinate: float) -> Any:
        return float(coordinate) if self.values is None else self.values[int(coordinate)]


def assign(design: dict[str, Any], variable: Variable, value: Any) -> None:
    """Set a variable in a design, without touching the lists that it shares with other designs."""

    def replaced(old: Any, path: Sequence[int]) -> Any:
        if not path:
            return value
        items = list(old or ())
        items += [None] * (path[0] + 1 - len(items))
        items[path[0]] = replaced(items[path[0]], path[1:])
        return items

    design[variable.parameter] = replaced(design.get(variable.parameter), variable.path)


@dataclass(frozen=True)
class Batch:
    """Designs that share the `fixed` parameters. `x` has a row a design and a column a variable."""

    fixed: Mapping[str, Any]
    variables: tuple[Variable, ...]
    x: Floats

    def __len__(self) -> int:
        return len(self.x)

    def design(self, row: int) -> dict[str, Any]:
        """All the parameters of one design, not yet validated."""
        design = dict(self.fixed)
        for variable, coordinate in zip(self.variables, self.x[row], strict=True):
            assign(design, variable, variable.value(coordinate))
        return design

    def designs(self) -> Iterator[dict[str, Any]]:
        return map(self.design, range(len(self)))

    def column(self, name: str) -> Floats:
        """The values of a numeric variable in every design."""
        index = [variable.name for variable in self.variables].index(name)
        values = self.variables[index].values
        if values is None:
            return self.x[:, index]
        return np.array([values[int(position)] for position in self.x[:, index]], dtype=float)


@dataclass
class Outcome:
    """The figures of a batch, a column each. A design that has no such figure holds NaN.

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
