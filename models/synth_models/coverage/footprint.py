"""Footprints on a sphere of the equatorial radius: where they lie, and what altitude and mask give them."""

import math

import numpy as np
from numpy.typing import NDArray

from synth_models.earth import EQUATORIAL_RADIUS_KM
from synth_models.walker import Walker


def centres_rad(
    walker: Walker, inclination_rad: float, phase_rad: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The latitude and longitude under each satellite once all have flown `phase_rad`, as a `Hole` counts."""
    node_rad, u_rad = walker.angles_rad()
    u_rad = u_rad + phase_rad
    longitude_rad = node_rad + np.arctan2(math.cos(inclination_rad) * np.sin(u_rad), np.cos(u_rad))
    return np.arcsin(math.sin(inclination_rad) * np.sin(u_rad)), (longitude_rad + np.pi) % math.tau - np.pi


def footprint_rad(altitude_km: float, mask_rad: float) -> float:
    ratio = EQUATORIAL_RADIUS_KM / (EQUATORIAL_RADIUS_KM + altitude_km)
    return math.acos(ratio * math.cos(mask_rad)) - mask_rad


def lowest_altitude_km(alpha_rad: float, mask_rad: float) -> float:
    """Infinite once the radius and the mask add up to a right angle."""
    if alpha_rad + mask_rad >= math.pi / 2:
        return math.inf
    return EQUATORIAL_RADIUS_KM * (math.cos(mask_rad) / math.cos(alpha_rad + mask_rad) - 1)


def elevation_rad(altitude_km: float, alpha_rad: float) -> float:
    """Of a satellite, from a place so far from the point under it. Negative below the horizon."""
    ratio = EQUATORIAL_RADIUS_KM / (EQUATORIAL_RADIUS_KM + altitude_km)
    return math.atan2(math.cos(alpha_rad) - ratio, math.sin(alpha_rad))
