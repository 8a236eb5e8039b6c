"""Gaps by the month of the year. A gap keeps its whole length, and is shared among the months it touches."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Floats
from synth_models.compiled import kernel
from synth_models.constellation.places import Places
from synth_models.metrics.gaps import GapRows

MONTHS = 12


@dataclass(frozen=True)
class MonthlyGaps:
    """Sums over the points of each cell, as [cell, month], with January first."""

    longest_s: Floats
    gaps: Floats  # how many; one that touches several months gives each its share
    idle_s: Floats
    squares_s2: Floats
    losses: Floats
    looks: Floats
    points_seen: Floats


@dataclass(frozen=True)
class Calendar:
    """A span cut at the start of each month. `edges_s` runs from zero to its end."""

    edges_s: Floats
    months: NDArray[np.int64]

    @classmethod
    def of(cls, start_s: float, span_s: float) -> "Calendar":
        first, last = np.array([start_s, start_s + span_s]).astype("datetime64[s]").astype("datetime64[M]")
        starts = np.arange(first, last + 1)
        edges_s = starts.astype("datetime64[s]").astype(float) - start_s
        return cls(np.append(edges_s.clip(0), span_s), starts.astype(np.int64) % MONTHS)

    @property
    def month_lengths_s(self) -> Floats:
        """How much of the span falls in each month of the year."""
        return np.bincount(self.months, np.diff(self.edges_s), MONTHS).astype(float)


class MonthTally:
    def __init__(self, places: Places, calendar: Calendar, loss_exponent: float) -> None:
        self._places, self._calendar, self._loss_exponent = places, calendar, loss_exponent
        self._sums = np.zeros((6, len(places), MONTHS))

    def add(self, gaps: GapRows) -> None:
        _share(*gaps, self._calendar.edges_s, self._calendar.months, self._loss_exponent, self._sums)

    def result(self, looks: Floats) -> MonthlyGaps:
        """`looks` has the count of each point over the whole span."""
        longest_s, gaps, idle_s, squares_s2, losses, month_looks = self._sums
        is_partly_served = idle_s < self._calendar.month_lengths_s - 1
        is_seen = (looks > 0)[:, None] & (is_partly_served | (month_looks > 0))
        firsts = np.searchsorted(self._places.cells, np.arange(len(self._places.weights)))
        summed = (gaps, idle_s, squares_s2, losses, month_looks, is_seen.astype(float))
        return MonthlyGaps(
            np.maximum.reduceat(longest_s, firsts), *(np.add.reduceat(each, firsts) for each in summed)
        )


@kernel()
def _share(
    points: NDArray[np.int64],
    starts_s: Floats,
    lengths_s: Floats,
    counted_s: Floats,
    edges_s: Floats,
    months: NDArray[np.int64],
    loss_exponent: float,
    sums: Floats,
) -> None:
    for row in range(len(points)):
        point, start_s, length_s = points[row], starts_s[row], counted_s[row]
        end_s, power = start_s + lengths_s[row], length_s**loss_exponent
        for part in range(len(months)):
            if edges_s[part] > end_s:
                break
            if edges_s[part + 1] < start_s:
                continue
            within_s, month = min(end_s, edges_s[part + 1]) - max(start_s, edges_s[part]), months[part]
            if within_s > 0:
                sums[0, point, month] = max(sums[0, point, month], lengths_s[row])
                sums[1, point, month] += within_s / length_s
                sums[2, point, month] += within_s
                sums[3, point, month] += within_s * length_s
                sums[4, point, month] += within_s / length_s * power
            if end_s < min(edges_s[part + 1], edges_s[-1] - 1e-3):  # a look ends the gap
                sums[5, point, month] += 1
