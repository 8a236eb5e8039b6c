"""Engines that learn nothing: enumeration and random search."""

import math

import numpy as np

from synth.core.variables import Floats
from synth.search.protocol import Brief

_BLOCK = 1024


class Enumeration:
    """Every cell of the cube in turn, from `first`, for as many as the budget."""

    def __init__(self, brief: Brief) -> None:
        self._cells = [axis.cells or 1 for axis in brief.axes]
        self._next = brief.first
        self._end = min(brief.first + brief.budget, math.prod(self._cells))

    def ask(self) -> Floats:
        numbers = np.arange(self._next, min(self._next + _BLOCK, self._end))
        self._next += len(numbers)
        points = np.empty((len(numbers), len(self._cells)))
        for column, cells in reversed(list(enumerate(self._cells))):
            numbers, cell = np.divmod(numbers, cells)
            points[:, column] = (cell + 0.5) / cells
        return points

    def tell(self, objectives: Floats, violation: Floats) -> None:
        """The order is fixed."""


class RandomSearch:
    """Uniform points. It opens every other search, and is the yardstick that each must beat."""

    def __init__(self, brief: Brief) -> None:
        self._generator = np.random.default_rng(brief.seed)
        self._shape = (min(max(brief.budget, _BLOCK // 4), _BLOCK), len(brief.axes))

    def ask(self) -> Floats:
        return self._generator.random(self._shape)

    def tell(self, objectives: Floats, violation: Floats) -> None:
        """The points are independent."""


ENGINES = {"exhaustive": Enumeration, "random": RandomSearch}
