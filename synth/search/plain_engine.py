"""Engines that learn nothing: enumeration and random search."""

import math

import numpy as np

from synth.core.variables import Floats
from synth.search.protocol import Setup

_BLOCK = 1024


class Enumeration:
    """Every cell of the cube in turn, from `first`, for as many as the budget."""

    def __init__(self, setup: Setup) -> None:
        self._cells = [axis.cells or 1 for axis in setup.axes]
        self._next = setup.first
        self._end = min(setup.first + setup.budget, math.prod(self._cells))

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

    def __init__(self, setup: Setup) -> None:
        self._generator = np.random.default_rng(setup.seed)
        # In a finite space most draws may be of designs that are known already.
        fewest = _BLOCK // 4 if all(axis.cells for axis in setup.axes) else 1
        self._shape = (min(max(setup.budget, fewest), _BLOCK), len(setup.axes))

    def ask(self) -> Floats:
        return self._generator.random(self._shape)

    def tell(self, objectives: Floats, violation: Floats) -> None:
        """The points are independent."""


class GivenDesigns:
    """Evaluates only the starting designs, for a plan that breeds its own."""

    def __init__(self, setup: Setup) -> None:
        self._left = setup.starts

    def ask(self) -> Floats:
        points, self._left = self._left, self._left[:0]
        return points

    def tell(self, objectives: Floats, violation: Floats) -> None:
        """The plan learns from the scores."""


ENGINES = {"trial": GivenDesigns, "exhaustive": Enumeration, "random": RandomSearch}
