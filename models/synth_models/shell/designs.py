"""The tiers that cover a shell at the least total characteristic velocity, from a catalogue of patterns."""

import math
from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.earth import EQUATORIAL_RADIUS_KM, MU_KM3_S2, ROTATION_RAD_S
from synth_models.shell.geometry import Shell

_ROUNDING_RAD = 1e-12  # so that a pattern still fits at the very split that was computed for it


@dataclass(frozen=True)
class Patterns:
    """The catalogue's patterns for one fold, as arrays with one element per pattern."""

    satellites: Floats
    inclination_rad: Floats
    alpha_rad: Floats

    def velocities_km_s(self, radius_km: Floats) -> Floats:
        """The sum of `Orbit.velocity_km_s` over each pattern; infinite for an infinite radius."""
        climb_km_s = np.sqrt(MU_KM3_S2 * (2 / EQUATORIAL_RADIUS_KM - 1 / radius_km))
        rotation_km_s = ROTATION_RAD_S * EQUATORIAL_RADIUS_KM * np.cos(self.inclination_rad)
        return np.where(np.isfinite(radius_km), self.satellites * (climb_km_s - rotation_km_s), np.inf)


@dataclass(frozen=True)
class Tier:
    pattern: int  # its position in the catalogue
    radius_km: float
    velocity_km_s: float


@dataclass(frozen=True)
class Tiers:
    """One tier or two; only two have a split."""

    upper: Tier | None = None
    lower: Tier | None = None
    split_km: float | None = None

    @property
    def tiers(self) -> list[Tier]:
        return [tier for tier in (self.upper, self.lower) if tier]

    @property
    def velocity_km_s(self) -> float:
        return sum(tier.velocity_km_s for tier in self.tiers)


def upper_alone(shell: Shell, patterns: Patterns) -> Tiers | None:
    upper = _cheapest(patterns, shell.lowest_upper(patterns.alpha_rad, shell.outer_km))
    return Tiers(upper=upper) if upper else None


def lower_alone(shell: Shell, patterns: Patterns) -> Tiers | None:
    radius_km, split_km = shell.lowest_lower(patterns.alpha_rad)
    lower = _cheapest(patterns, np.where(split_km <= shell.inner_km, radius_km, np.inf))
    return Tiers(lower=lower) if lower else None


def two_tiers(shell: Shell, patterns: Patterns) -> Tiers | None:
    """The cheapest pair of tiers.

    A lower orbit and a lower split are always cheaper, so each pattern need only be tried at its lowest.
    """
    radius_km, split_km = shell.lowest_lower(patterns.alpha_rad)
    velocity_km_s = patterns.velocities_km_s(radius_km)
    best, least_split_km = None, math.inf
    for pattern in np.argsort(velocity_km_s, kind="stable").tolist():
        if best and velocity_km_s[pattern] >= best.velocity_km_s:
            break
        if split_km[pattern] >= least_split_km:  # it costs more than the last, and its split is no lower
            continue
        least_split_km = float(split_km[pattern])
        if upper := _cheapest(patterns, shell.lowest_upper(patterns.alpha_rad, least_split_km)):
            lower = Tier(pattern, float(radius_km[pattern]), float(velocity_km_s[pattern]))
            design = Tiers(upper, lower, least_split_km)
            if best is None or design.velocity_km_s < best.velocity_km_s:
                best = design
    return best


def at_splits(shell: Shell, patterns: Patterns, splits_km: Floats) -> list[Tiers | None]:
    """The published method: put each tier where its cone and range limits agree, in the smallest pattern."""
    uppers = zip(*shell.balanced_upper(splits_km), strict=True)
    lowers = zip(*shell.balanced_lower(splits_km), strict=True)
    designs: list[Tiers | None] = []
    for split_km, upper_place, lower_place in zip(splits_km.tolist(), uppers, lowers, strict=True):
        upper, lower = _smallest(patterns, *upper_place), _smallest(patterns, *lower_place)
        designs.append(Tiers(upper, lower, split_km) if upper and lower else None)
    return designs


def widest_footprints_rad(shell: Shell, split_km: float | None = None) -> dict[str, float]:
    """The greatest α that covers the shell, for `upper` alone, `lower` alone and `two` tiers; 0 if none."""
    low_km = max(shell.inner_km, shell.outer_km - shell.range_km, shell.least_radius_km)
    high_km = min(shell.outer_km, shell.inner_km + shell.range_km)
    splits_km = np.linspace(low_km, high_km, 1000) if split_km is None else np.array([split_km])
    splits_km = np.append(
        np.clip(splits_km, shell.inner_km, shell.outer_km), [shell.outer_km, shell.inner_km]
    )
    upper_rad, lower_rad = shell.balanced_upper(splits_km)[1], shell.balanced_lower(splits_km)[1]
    both_rad = np.minimum(upper_rad, lower_rad)[:-2]
    return {"two": float(both_rad.max()), "upper": float(upper_rad[-2]), "lower": float(lower_rad[-1])}


def _cheapest(patterns: Patterns, radius_km: Floats) -> Tier | None:
    if not np.isfinite(radius_km).any():
        return None
    velocity_km_s = patterns.velocities_km_s(radius_km)
    pattern = int(velocity_km_s.argmin())
    return Tier(pattern, float(radius_km[pattern]), float(velocity_km_s[pattern]))


def _smallest(patterns: Patterns, radius_km: float, footprint_rad: float) -> Tier | None:
    fits = (patterns.alpha_rad <= footprint_rad + _ROUNDING_RAD) & (footprint_rad > 0)
    fewest = patterns.satellites.min(where=fits, initial=np.inf)
    return _cheapest(patterns, np.where(fits & (patterns.satellites == fewest), radius_km, np.inf))
