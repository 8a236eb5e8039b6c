"""The gaps of a flight, each from the end of one access to the start of the next."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Floats
from synth_models.compiled import kernel
from synth_models.constellation.accesses import END, PLACE, START
from synth_models.constellation.places import Places

# AccessGaps are kept in bins 0.5% wide, each with the exact mean of its own.
_BINS = 4096
_BINS_AN_E_FOLD = 200.0
_FIRST, _LATEST, _LONGEST = range(3)  # a point's history
_GROUP, _BIN, _COUNT, _SUM = range(4)  # an entry
_SAME_INSTANT_S = 1e-4
_GROUPS_A_PART = 512


@dataclass(frozen=True)
class AccessGaps:
    """What a flight found. The arrays from `weights` on have an element for each group of the grid."""

    lengths_s: Floats  # rising
    frequencies: Floats
    weights: Floats
    unseen: Floats
    longest_s: (
        Floats  # infinite where a point is never seen; a gap that the span cuts counts as far as it goes
    )
    mean_s: Floats
    loss: Floats  # the mean of the gaps to the power of the loss exponent
    wait_s: Floats
    loss_exponent: float
    cut_is_longest: bool
    cut_bias: float  # the share by which the gaps that the span cuts would lengthen the effective gap

    @property
    def unseen_fraction(self) -> float:
        return round(float(self.weights @ self.unseen), 14)

    @property
    def effective_s(self) -> float:
        return float(_effective(self.weights @ self.loss, self.weights @ self.mean_s, self.loss_exponent))

    @property
    def effective_by_group_s(self) -> Floats:
        return _effective(self.loss, self.mean_s, self.loss_exponent)

    def percentile_s(self, share: float) -> float:
        at = np.searchsorted(np.cumsum(self.frequencies), (share - 1e-9) * self.frequencies.sum())
        return float(self.lengths_s[at])


def find_gaps(
    accesses_of: Callable[[Places], Iterable[Floats]], grid: Places, span_s: float, loss_exponent: float = 2.0
) -> AccessGaps:
    """Each group's gaps make one distribution, and these are averaged by weight.

    A gap of length t fits whole into a span T for only T - t of its possible starts. So in a sample of an
    area, which stands for the long run, it counts 1 / (T - t). Named sites get their gaps as they fell.
    """
    by_group, wholes_s, totals, corrected = [], [], np.zeros((2, _BINS)), np.zeros(2)
    for part in _parts(grid):
        tally = _Tally(accesses_of(part), span_s, part.cells)
        weights = part.weights[tally.group]
        long_run = tally.frequencies(1 / np.maximum(span_s - tally.lengths_s, span_s / 4))
        frequencies = long_run if grid.is_sample else tally.frequencies(1.0)
        shares = weights * frequencies
        totals += [np.bincount(tally.bin, share, _BINS) for share in (shares, shares * tally.lengths_s)]
        corrected += [weights * long_run @ tally.lengths_s**power for power in (loss_exponent, 1)]
        mean_s, square_s2, loss = (
            tally.by_group(frequencies * tally.lengths_s**power) for power in (1, 2, loss_exponent)
        )
        wait_s = _effective(square_s2, mean_s, 2) / 2 * tally.idle
        by_group.append((tally.unseen, tally.longest_s, mean_s, loss, wait_s))
        wholes_s.append(tally.longest_whole_s)
    unseen, longest_s, mean_s, loss, wait_s = map(np.concatenate, zip(*by_group, strict=True))
    frequencies, sums_s = totals[:, totals[0] > 0]
    found_s = _effective(grid.weights @ loss, grid.weights @ mean_s, loss_exponent)
    return AccessGaps(
        lengths_s=sums_s / frequencies,
        frequencies=frequencies,
        weights=grid.weights,
        unseen=unseen,
        longest_s=np.where(unseen > 0, np.inf, longest_s),
        mean_s=mean_s,
        loss=loss,
        wait_s=wait_s,
        loss_exponent=loss_exponent,
        cut_is_longest=longest_s.max() > 1.001 * max(wholes_s),
        cut_bias=float(_effective(corrected[0], corrected[1], loss_exponent) / found_s - 1)
        if found_s
        else 0.0,
    )


@lru_cache(maxsize=4)
def _parts(grid: Places) -> list[Places]:
    """A few hundred cells at a time, since each needs a histogram."""
    return [
        grid.of_cells(first, first + _GROUPS_A_PART) for first in range(0, len(grid.weights), _GROUPS_A_PART)
    ]


def _effective(loss: Floats | float, mean_s: Floats | float, exponent: float) -> Floats:
    return np.asarray(loss / np.maximum(mean_s, 1e-300)) ** (1 / (exponent - 1))


class _Tally:
    """The gaps of some groups, as entries: a group, a bin, the mean length in it, and a count."""

    def __init__(self, accesses: Iterable[Floats], span_s: float, groups: NDArray[np.int64]) -> None:
        points = np.bincount(groups)
        # Most of these two is never touched, and so costs nothing.
        rows, entries = np.zeros((_BINS, len(points)), dtype=np.int32), np.empty((_BINS * len(points) + 1, 4))
        history, used = np.full((len(groups), 3), -1.0), 1
        for sightings in accesses:
            used = _count(sightings, groups, history, rows, entries, used)

        firsts, seen = np.cumsum(points) - points, history[:, _FIRST] >= 0
        heads_s, tails_s = seen * history[:, _FIRST], seen * (span_s - history[:, _LATEST])
        cut_s = np.maximum.reduceat(np.maximum(heads_s, tails_s), firsts)
        cut_s[cut_s < _SAME_INSTANT_S] = 0
        whole_s = np.maximum.reduceat(history[:, _LONGEST], firsts)
        self.unseen = np.bincount(groups, ~seen) / points
        self.longest_whole_s, self.longest_s = max(whole_s.max(), 0.0), np.maximum(whole_s, cut_s)

        entries, owners = entries[1:used], entries[1:used, _GROUP].astype(int)
        idle_s = np.bincount(owners, entries[:, _SUM], len(points)) + np.bincount(groups, heads_s + tails_s)
        self.idle = np.minimum(idle_s / (span_s * points), 1)  # the share of the time with no access

        # A group with no whole gap has at least its longest cut one, which is zero if it is always seen.
        stand_ins = [(group, _bin(cut_s[group]), 1, cut_s[group]) for group in np.flatnonzero(whole_s <= 0)]
        entries = np.vstack([entries[whole_s[owners] > 0], np.array(stand_ins).reshape(-1, 4)])
        self.group, self.bin = entries[:, _GROUP].astype(int), entries[:, _BIN].astype(int)
        self._counts, self.lengths_s = entries[:, _COUNT], entries[:, _SUM] / entries[:, _COUNT]

    def frequencies(self, weights: Floats | float) -> Floats:
        """Each entry's share of its group's gaps, when they are so weighted."""
        weighted = self._counts * weights
        return weighted / self.by_group(weighted)[self.group]

    def by_group(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.group, values), dtype=float)


@kernel()
def _bin(gap_s: float) -> int:
    return min(int(_BINS_AN_E_FOLD * math.log1p(gap_s)), _BINS - 1)


@kernel()
def _count(
    sightings: Floats,
    groups: NDArray[np.int64],
    history: Floats,
    rows: NDArray[np.int32],
    entries: Floats,
    used: int,
) -> int:
    """Add the gaps before these sightings. `rows` leads from a bin and a group to its entry, or else is 0."""
    for sighting in range(len(sightings)):
        point, start_s, end_s = (
            int(sightings[sighting, PLACE]),
            sightings[sighting, START],
            sightings[sighting, END],
        )
        gap_s = start_s - history[point, _LATEST]
        if history[point, _FIRST] < 0:
            history[point, _FIRST] = start_s
        elif gap_s > _SAME_INSTANT_S or (gap_s >= 0 and start_s == end_s):  # two lines at once are two looks
            slot, group = _bin(gap_s), groups[point]
            if not rows[slot, group]:
                entries[used, _GROUP], entries[used, _BIN] = group, slot
                entries[used, _COUNT] = entries[used, _SUM] = 0
                rows[slot, group] = used
                used += 1
            entries[rows[slot, group], _COUNT] += 1
            entries[rows[slot, group], _SUM] += gap_s
            history[point, _LONGEST] = max(history[point, _LONGEST], gap_s)
        history[point, _LATEST] = max(history[point, _LATEST], end_s)
    return used
