"""The points that stand for an area, or for themselves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from synth_models.flight.fleet import Floats
from synth_models.flight.ground import Ground

_GOLDEN = (math.sqrt(5) - 1) / 2
_GROUPS_A_PART = 512
WHOLE_PARALLEL = np.array([[-math.pi, math.pi]])


@dataclass(frozen=True, eq=False)
class Grid:
    """Points in groups, each a band of latitude or one named site. `groups` rises, and `weights` sum to 1."""

    latitudes_rad: Floats
    longitudes_rad: Floats
    groups: NDArray[np.int64]
    weights: Floats
    sphere: bool
    is_sample: bool

    @classmethod
    def of_sites(cls, latitudes_rad: Floats, longitudes_rad: Floats, sphere: bool) -> "Grid":
        sites = len(latitudes_rad)
        weights = np.full(sites, 1 / sites)
        return cls(latitudes_rad, longitudes_rad, np.arange(sites), weights, sphere, False)

    @classmethod
    def of_bands(
        cls,
        latitudes_rad: Floats,
        weights: Floats,
        stretches_rad: Sequence[Floats],
        points: int,
        sphere: bool,
        tracks: int = 1,
    ) -> "Grid":
        """About so many points, evenly along each band's stretches of longitude, given as rows of west, east.

        A band has a prime number of points that does not divide the `tracks` of a repeat orbit, and starts a
        golden section on from the last, so that the points and the tracks never fall into step.
        """
        least = math.ceil(points / len(latitudes_rad))
        each = next(number for number in count(least) if _is_prime(number) and tracks % number)
        longitudes_rad = []
        for band, stretches in enumerate(stretches_rad):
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

    @cached_property
    def parts(self) -> list[tuple[slice, Ground]]:
        """The points of a few hundred groups at a time, since each group needs a histogram."""
        firsts = np.searchsorted(self.groups, np.arange(0, len(self.weights), _GROUPS_A_PART)).tolist()
        parts = map(slice, firsts, [*firsts[1:], len(self)])
        return [
            (part, Ground.at(self.latitudes_rad[part], self.longitudes_rad[part], self.sphere))
            for part in parts
        ]


def _is_prime(number: int) -> bool:
    return number > 1 and all(number % factor for factor in range(2, math.isqrt(number) + 1))
