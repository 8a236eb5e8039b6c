"""The tables of gaps that `revisit` and `simulate` give."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from synth.core.variables import Floats


class Histogram(NamedTuple):
    """Gaps in any one unit. For bins, `gap` has their means and `ends` a row of starts and one of ends."""

    gap: Floats
    frequency: Floats
    ends: Floats | None = None

    def binned(self, bins: int, start: float = 0.0) -> "Histogram":
        """Equal bins from `start` to the longest gap, less those that are empty."""
        width = (self.gap.max() - start) / bins or 1.0
        place = np.minimum((self.gap - start) // width, bins - 1).astype(np.intp)
        shares = np.bincount(place, self.frequency).astype(float)
        (held,) = shares.nonzero()
        means = np.bincount(place, self.frequency * self.gap)[held] / shares[held]
        return Histogram(means, shares[held], start + np.array([held, held + 1]) * width)


def gap_table(gaps: Histogram, revolution_h: float) -> dict[str, Floats]:
    """The columns of `gaps`, from gaps in revolutions."""
    columns = {"gap_rev": gaps.gap, "gap_h": gaps.gap * revolution_h, "frequency": gaps.frequency}
    if gaps.ends is None:
        return columns
    return columns | dict(zip(("from_h", "to_h"), gaps.ends * revolution_h, strict=True))


def rows_of(columns: Mapping[str, Floats]) -> list[dict[str, Any]]:
    cells = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in cells]
