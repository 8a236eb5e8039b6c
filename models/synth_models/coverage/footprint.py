"""Footprints on a sphere of the equatorial radius, and the altitude and mask that give them."""

import math

from synth_models.earth import EQUATORIAL_RADIUS_KM


def footprint_rad(altitude_km: float, mask_rad: float) -> float:
    ratio = EQUATORIAL_RADIUS_KM / (EQUATORIAL_RADIUS_KM + altitude_km)
    return math.acos(ratio * math.cos(mask_rad)) - mask_rad


def lowest_altitude_km(alpha_rad: float, mask_rad: float) -> float:
    """Infinite once the radius and the mask add up to a right angle."""
    if alpha_rad + mask_rad >= math.pi / 2:
        return math.inf
    return EQUATORIAL_RADIUS_KM * (math.cos(mask_rad) / math.cos(alpha_rad + mask_rad) - 1)


def elevation_rad(altitude_km: float, alpha_rad: float) -> float:
    """A satellite's elevation at an angle from its sub-satellite point; negative below the horizon."""
    ratio = EQUATORIAL_RADIUS_KM / (EQUATORIAL_RADIUS_KM + altitude_km)
    return math.atan2(math.cos(alpha_rad) - ratio, math.sin(alpha_rad))
