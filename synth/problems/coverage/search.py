"""Choosing Walker patterns in users' units: from the shipped table where it applies, or else by search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from synth.formats.delta_table import DeltaRow, shipped_rows
from synth_models.constellation.walker import Walker, plane_counts
from synth_models.coverage.alpha import Demand, deepest_hole
from synth_models.coverage.best import best_at_inclination, best_inclined
from synth_models.coverage.separation import min_separation_rad

WHOLE_EARTH_DEG = (-90.0, 90.0)


@dataclass(frozen=True)
class DeltaSearch:
    """What a pattern must do, and what is fixed about it. What is None is chosen for the least α."""

    fold: int = 1
    latitudes_deg: tuple[float, ...] = WHOLE_EARTH_DEG
    star: bool = False
    inclination_deg: float | None = None
    separation_deg: float = 0.0
    planes: int | None = None
    phasing: int | None = None

    @property
    def demand(self) -> Demand:
        return Demand(self.fold, *map(math.radians, self.latitudes_deg))

    @property
    def least_reachable_deg(self) -> float:
        """No number of satellites has a smaller α, since part of the belt lies so far from every orbit."""
        reach_deg = 90.0 if self.inclination_deg is None else 90 - abs(90 - self.inclination_deg)
        by_inclination_deg = max(0.0, math.degrees(self.demand.folded_rad[1]) - reach_deg)
        if self.planes is None:
            return by_inclination_deg
        # Each plane sweeps a street, and all the streets together must have the belt's area.
        return max(by_inclination_deg, math.degrees(math.asin(self.demand.area_fraction / self.planes)))

    def count_patterns(self, satellites: int) -> int:
        counts = [planes for planes in plane_counts(satellites) if self.planes in (None, planes)]
        return sum(counts) if self.phasing is None else len(counts)

    def walkers(self, satellites: int) -> list[Walker]:
        return [
            Walker(satellites, planes, phasing, self.star)
            for planes in plane_counts(satellites)
            if self.planes in (None, planes)
            for phasing in (range(planes) if self.phasing is None else [self.phasing])
            if phasing < planes
        ]

    def look_up(self, satellites: int) -> DeltaRow | None:
        """The shipped row, if it answers this search."""
        is_free = (self.inclination_deg, self.planes, self.phasing) == (None, None, None)
        if self.star or not is_free or not self.demand.is_global:
            return None
        row = shipped_rows().get((satellites, self.fold))
        return row if row and separation_deg(row) >= self.separation_deg else None

    def shipped_floors_deg(self) -> dict[int, float]:
        """By satellites, an α that the shipped table proves this search cannot beat."""
        if self.star or not self.demand.is_global:
            return {}
        rows = shipped_rows().items()
        return {satellites: row.alpha_floor_deg for (satellites, fold), row in rows if fold == self.fold}

    def best(self, satellites: int, ceiling_deg: float = math.inf) -> DeltaRow | None:
        """The best pattern of so many satellites, or None if none is admitted within the ceiling on α."""
        row = self.look_up(satellites)
        # Under a ceiling most counts are quickly refuted; one that is not gets the same answer as without.
        if not row and (
            math.isinf(ceiling_deg) or self.compute(self.walkers(satellites), ceiling_deg + 0.003)
        ):
            row = _computed(self, satellites)
        return row if row and row.alpha_deg <= ceiling_deg else None

    def compute(self, walkers: Sequence[Walker], ceiling_deg: float = math.inf) -> DeltaRow | None:
        """The best of some patterns, or None if none keeps the separation with an α within the ceiling."""
        limits = self.demand, math.radians(self.separation_deg), math.radians(ceiling_deg)
        if self.inclination_deg is None:
            choice = best_inclined(walkers, *limits)
        else:
            choice = best_at_inclination(walkers, math.radians(self.inclination_deg), *limits)
        if choice is None:
            return None
        inclination_deg, hole = self.inclination_deg, choice.hole
        if inclination_deg is None:
            # Measured afresh, so that the printed pattern and inclination give the printed α again.
            inclination_deg = round(math.degrees(choice.inclination_rad), 3)
            hole = deepest_hole(choice.walker, math.radians(inclination_deg), self.demand)
        alpha_deg = math.ceil(1e4 * math.degrees(hole.alpha_rad)) / 1e4
        floor_deg = max(0, math.floor(1e4 * math.degrees(choice.floor_rad))) / 1e4
        row = DeltaRow(choice.walker, self.fold, inclination_deg, alpha_deg, floor_deg)
        return row if alpha_deg <= ceiling_deg else None

    def rejection_seconds(self, satellites: int) -> float:
        """The rough cost of finding one hole in every pattern."""
        return self.count_patterns(satellites) * (6e-5 + 5e-8 * satellites) * math.sqrt(self.fold)

    def close_look_seconds(self, satellites: int) -> float:
        """The rough cost of settling one pattern."""
        return (
            (0.05 if self.inclination_deg is None else 0.008) * math.sqrt(self.fold) * (1 + satellites / 300)
        )

    def seconds(self, satellites: int) -> float:
        return self.rejection_seconds(satellites) + self.close_look_seconds(satellites)


@lru_cache(maxsize=20_000)
def _computed(search: DeltaSearch, satellites: int) -> DeltaRow | None:
    """Kept, because a study asks again for each altitude and mask."""
    return search.compute(search.walkers(satellites))


def separation_deg(row: DeltaRow) -> float:
    """The least angle between two satellites, rounded down so that it too is a guarantee."""
    exact_deg = math.degrees(min_separation_rad(row.walker, math.radians(row.inclination_deg)))
    return math.floor(1e4 * exact_deg + 1e-5) / 1e4 if math.isfinite(exact_deg) else exact_deg


def row_values(row: DeltaRow) -> dict[str, Any]:
    """A pattern as catalogues and answers give it."""
    least_deg = separation_deg(row)
    return {
        "satellites": row.walker.satellites,
        "fold": row.fold,
        "walker": str(row.walker),
        "planes": row.walker.planes,
        "phasing": row.walker.phasing,
        "inclination_deg": row.inclination_deg,
        "alpha_deg": row.alpha_deg,
        "alpha_floor_deg": row.alpha_floor_deg,
        "min_separation_deg": least_deg,
        "collides": least_deg == 0,
    }
