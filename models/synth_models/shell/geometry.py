"""What a tier of satellites sees of a shell. Radii count from the Earth's centre, and may be arrays.

A lower tier looks straight up at the layer above the split, an upper tier straight down at the layer below.
A footprint is an angle at the Earth's centre: a tier covers its layer if its pattern's α fits the footprint.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.orbit import HIGHEST_ALTITUDE_KM
from synth_models.earth import EQUATORIAL_RADIUS_KM

_HIGHEST_KM = EQUATORIAL_RADIUS_KM + HIGHEST_ALTITUDE_KM
_BISECTIONS = 52


@dataclass(frozen=True)
class Shell:
    """The space between two radii, the sensor that watches it, and the least radius of an orbit."""

    inner_km: float
    outer_km: float
    range_km: float
    half_angle_rad: float  # at most a right angle
    least_radius_km: float

    def lowest_lower(self, alpha_rad: Floats) -> tuple[Floats, Floats]:
        """The least radius and the least split of a lower tier with each α; infinite where none works."""
        with np.errstate(invalid="ignore", divide="ignore"):
            across_km = np.sqrt(self.range_km**2 - (self.outer_km * np.sin(alpha_rad)) ** 2)
            radius_km = np.maximum(self.outer_km * np.cos(alpha_rad) - across_km, self.least_radius_km)
            split_km = radius_km * math.sin(self.half_angle_rad) / np.sin(self.half_angle_rad - alpha_rad)
        # If the cone covers the outer sphere, the tier is low enough to be within range of it too.
        works = (alpha_rad < self.half_angle_rad) & (split_km <= self.outer_km)
        return np.where(works, radius_km, np.inf), np.where(
            works, np.maximum(split_km, self.inner_km), np.inf
        )

    def lowest_upper(self, alpha_rad: Floats, split_km: float) -> Floats:
        """The least radius of upper tiers with these α; infinite where none works."""
        # Past the horizon of the split's sphere a wider cone gains nothing.
        used_rad = np.clip(math.pi / 2 - alpha_rad, 1e-9, self.half_angle_rad)
        radius_km = np.maximum(
            split_km * np.sin(alpha_rad + used_rad) / np.sin(used_rad), self.least_radius_km
        )
        in_range = alpha_rad <= self._range_limit_rad(radius_km, self.inner_km, split_km)
        return np.where(in_range & (alpha_rad < math.pi / 2) & (radius_km <= _HIGHEST_KM), radius_km, np.inf)

    def balanced_lower(self, split_km: Floats) -> tuple[Floats, Floats]:
        """The radius at which cone and range limit a lower tier equally, and its footprint there."""

        def limits(radius_km: Floats) -> tuple[Floats, Floats]:
            sine = np.minimum(radius_km * math.sin(self.half_angle_rad) / split_km, 1.0)
            return self._range_limit_rad(radius_km, self.outer_km), self.half_angle_rad - np.arcsin(sine)

        least_km = np.full_like(split_km, self.least_radius_km)
        return _balance(limits, least_km, np.maximum(split_km, least_km))

    def balanced_upper(self, split_km: Floats) -> tuple[Floats, Floats]:
        """The radius at which cone and range limit an upper tier equally, and its footprint there."""

        def limits(radius_km: Floats) -> tuple[Floats, Floats]:
            used_rad = np.minimum(np.arcsin(np.minimum(split_km / radius_km, 1.0)), self.half_angle_rad)
            sine = radius_km * math.sin(self.half_angle_rad) / split_km
            cone_rad = np.arcsin(np.minimum(sine, 1.0)) - used_rad
            return cone_rad, self._range_limit_rad(radius_km, self.inner_km, split_km)

        return _balance(
            limits, np.maximum(split_km, self.least_radius_km), np.full_like(split_km, _HIGHEST_KM)
        )

    def _range_limit_rad(self, radius_km: Floats, *spheres_km: Any) -> Floats:
        """The narrowest footprint that the range leaves on some spheres; negative if one is out of reach."""
        cosines = [
            (radius_km**2 + sphere_km**2 - self.range_km**2) / (2 * radius_km * sphere_km)
            for sphere_km in spheres_km
        ]
        cosine = np.maximum(cosines[0], cosines[-1])
        return np.where(cosine > 1, -1.0, np.arccos(np.clip(cosine, -1.0, 1.0)))


def _balance(
    limits: Callable[[Floats], tuple[Floats, Floats]], low_km: Floats, high_km: Floats
) -> tuple[Floats, Floats]:
    """By bisection, the radius at which a rising limit meets a falling one, and their value there."""
    for _ in range(_BISECTIONS):
        middle_km = (low_km + high_km) / 2
        growing, shrinking = limits(middle_km)
        is_low = growing < shrinking
        low_km, high_km = np.where(is_low, middle_km, low_km), np.where(is_low, high_km, middle_km)
    return low_km, np.maximum(np.minimum(*limits(low_km)), 0.0)
