"""Sets of longitudes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from synth_models.arrays import Floats

TURN = math.tau
ROUNDING_RAD = 1e-11
"""Longitudes this close count as equal, so that adding and subtracting a turn changes nothing."""


def wrap(angle_rad: ArrayLike) -> Floats:
    """The same angle from -π up to π."""
    return (np.asarray(angle_rad) + math.pi) % TURN - math.pi


def shortest_span(longitudes_rad: ArrayLike) -> tuple[float, float]:
    """The west and east ends of the shortest arc that holds these longitudes."""
    ordered = np.sort(wrap(longitudes_rad))
    gaps = np.diff(ordered, prepend=ordered[-1] - TURN)
    widest = int(np.argmax(gaps))
    return float(ordered[widest]), float(ordered[widest] + TURN - gaps[widest])


@dataclass(frozen=True)
class Arcs:
    """Disjoint closed arcs of longitude, ordered from west to east. The last may extend past π.

    A single slot is an arc of zero length. Methods accept longitudes outside -π to π, and do not wrap their
    results, so that a caller can step eastward round the Earth.
    """

    west: Floats
    east: Floats

    @classmethod
    def whole(cls) -> "Arcs":
        return cls(np.array([-math.pi]), np.array([math.pi]))

    @classmethod
    def at(cls, longitudes_rad: ArrayLike) -> "Arcs":
        ordered = np.unique(wrap(longitudes_rad))
        return cls(ordered, ordered)

    @classmethod
    def overlap(cls, west: ArrayLike, east: ArrayLike, depth: int = 1) -> "Arcs":
        """The longitudes that lie in at least `depth` of the given arcs. An arc with east < west is empty."""
        lengths = np.subtract(east, west)
        starts, lengths = wrap(west)[lengths >= 0], lengths[lengths >= 0]
        depth -= int((is_whole := lengths >= TURN - ROUNDING_RAD).sum())
        if depth <= 0:
            return cls.whole()
        starts = (starts[~is_whole] + TURN * np.arange(-1, 2)[:, None]).ravel()
        events = np.r_[starts, starts + np.tile(lengths[~is_whole], 3)]
        steps = np.repeat([1, -1], len(starts))
        order = np.argsort(events - ROUNDING_RAD * steps)
        changes = np.diff((np.cumsum(steps[order]) >= depth).astype(int), prepend=0)
        opens, closes = events[order][changes > 0], events[order][changes < 0]
        if (closes - opens >= TURN).any():
            return cls.whole()
        # The range is shifted slightly west, so that an arc which starts exactly at ±π is kept only once.
        kept = (opens >= -math.pi - ROUNDING_RAD / 3) & (opens < math.pi - ROUNDING_RAD / 3)
        return cls(opens[kept], np.maximum(opens, closes)[kept])

    def __and__(self, other: "Arcs") -> "Arcs":
        if self.is_whole or other.is_whole:
            return other if self.is_whole else self
        return Arcs.overlap(np.r_[self.west, other.west], np.r_[self.east, other.east], depth=2)

    def __len__(self) -> int:
        return len(self.west)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.west.tolist(), self.east.tolist(), strict=True)

    @property
    def is_whole(self) -> bool:
        return len(self) == 1 and bool(self.east[0] - self.west[0] >= TURN)

    def narrowed(self, by_rad: float) -> "Arcs":
        if self.is_whole:
            return self
        middles, halves = (self.west + self.east) / 2, (self.east - self.west) / 2 - by_rad
        halves[abs(halves) < ROUNDING_RAD] = 0
        return Arcs.overlap(middles - halves, middles + halves)

    def gap_middles(self) -> Floats:
        """The longitudes at which the nearest arc changes."""
        return wrap((self.east + self._next_west) / 2)

    def floor(self, longitude_rad: ArrayLike) -> Floats:
        """The nearest longitude within the arcs that lies at or west of each given one."""
        index, turns_rad = self._locate(longitude_rad)
        return np.minimum(longitude_rad, self.east[index] + turns_rad)

    def ceiling(self, longitude_rad: ArrayLike) -> Floats:
        index, turns_rad = self._locate(longitude_rad)
        is_inside = np.less_equal(longitude_rad, self.east[index] + turns_rad + ROUNDING_RAD)
        return np.where(is_inside, np.asarray(longitude_rad), self._next_west[index] + turns_rad)

    def distance_rad(self, longitude_rad: ArrayLike) -> Floats:
        index, turns_rad = self._locate(longitude_rad)
        on_first_turn = np.subtract(longitude_rad, turns_rad)
        return np.minimum(on_first_turn - self.east[index], self._next_west[index] - on_first_turn).clip(0)

    def around(self, longitude_rad: float) -> tuple[float, float]:
        """The ends of the arc nearest to a longitude."""
        if self.is_whole:
            return -math.inf, math.inf
        below, above = float(self.floor(longitude_rad)), float(self.ceiling(longitude_rad))
        index, turns_rad = self._locate(below if longitude_rad - below <= above - longitude_rad else above)
        return float(self.west[index] + turns_rad), float(self.east[index] + turns_rad)

    @cached_property
    def _next_west(self) -> Floats:
        return np.r_[self.west[1:], self.west[0] + TURN]

    def _locate(self, longitude_rad: ArrayLike) -> tuple[np.ndarray, Floats]:
        """The last arc that starts at or before each longitude, and the turns to add to it."""
        nudged = np.add(longitude_rad, ROUNDING_RAD)
        turns_rad = TURN * np.floor((nudged - self.west[0]) / TURN)
        return np.maximum(np.searchsorted(self.west, nudged - turns_rad, side="right") - 1, 0), turns_rad
