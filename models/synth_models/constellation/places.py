"""The points that stand for an area, or for themselves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Floats

_GOLDEN = (math.sqrt(5) - 1) / 2
WHOLE_PARALLEL = np.array([[-math.pi, math.pi]])


@dataclass(frozen=True, eq=False)
class Parallels:
    """An area as parallels, each with its weight and its stretches of longitude as rows of west and east."""

    latitudes_rad: Floats
    weights: Floats
    stretches_rad: Sequence[Floats]

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True, eq=False)
class Places:
    """Points in groups, each a band of latitude or one named site. `groups` rises, and `weights` sum to 1."""

    latitudes_rad: Floats
    longitudes_rad: Floats
    groups: NDArray[np.int64]
    weights: Floats
    sphere: bool
    is_sample: bool

    @classmethod
    def of_sites(cls, latitudes_rad: Floats, longitudes_rad: Floats, sphere: bool) -> "Places":
        sites = len(latitudes_rad)
        weights = np.full(sites, 1 / sites)
        return cls(latitudes_rad, longitudes_rad, np.arange(sites), weights, sphere, False)

    @classmethod
    def of_bands(cls, bands: Parallels, each: int, sphere: bool) -> "Places":
        """So many points evenly along each band, which starts a golden section on from the last."""
        latitudes_rad, weights, longitudes_rad = bands.latitudes_rad, bands.weights, []
        for band, stretches in enumerate(bands.stretches_rad):
            ends = np.cumsum(stretches[:, 1] - stretches[:, 0])
            along = (np.arange(each) + (band + 1) * _GOLDEN % 1) / each * ends[-1]
            stretch = np.searchsorted(ends, along)
            longitudes_rad.append(stretches[stretch, 1] - (ends[stretch] - along))
        groups = np.repeat(np.arange(len(latitudes_rad)), each)
        shares = weights / weights.sum()
        return cls(latitudes_rad[groups], np.concatenate(longitudes_rad), groups, shares, sphere, True)

    def __len__(self) -> int:
        return len(self.groups)

    @cached_property
    def group_latitudes_deg(self) -> Floats:
        firsts = np.searchsorted(self.groups, np.arange(len(self.weights)))
        return np.degrees(self.latitudes_rad[firsts]).round(10)


def points_a_band(least: int, node_shift_rad: float) -> int:
    """A prime that does not divide the tracks of any cycle that the orbit comes near.

    Otherwise all the points of a band would lie alike between the tracks, and tell no more than one.
    """
    turns = Fraction(node_shift_rad / math.tau)
    cycles = {turns.limit_denominator(2**power) for power in range(1, 12)}
    tracks = math.prod(cycle.denominator for cycle in cycles)
    return next(number for number in count(least) if _is_prime(number) and tracks % number)


def _is_prime(number: int) -> bool:
    return number > 1 and all(number % factor for factor in range(2, math.isqrt(number) + 1))
