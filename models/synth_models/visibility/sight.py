"""Whether two satellites see each other past a sphere: the Earth, with a grazing height.

Three published tests, each with its slip corrected. Positions are geocentric, along the last axis, and
outside the sphere. The shadow zone is the fastest: between circular orbits it is one angle, found once.
"""

import math

import numpy as np

from synth_models.arrays import Flags, Floats


def hidden_by_cone(a_km: Floats, b_km: Floats, sphere_km: float) -> Flags:
    """B is within the cone that the sphere fills as seen from A, and farther than A's horizon."""
    radius_km, sight_km = np.linalg.norm(a_km, axis=-1), b_km - a_km
    horizon_km = np.sqrt(radius_km**2 - sphere_km**2)
    down_km = -np.vecdot(sight_km, a_km) / radius_km
    aside_km = np.linalg.norm(np.cross(sight_km, a_km), axis=-1) / radius_km
    slope = sphere_km / horizon_km  # the tangent of the cone's half-angle
    return (aside_km < slope * down_km) & (np.linalg.norm(sight_km, axis=-1) > horizon_km)


def hidden_by_ray(a_km: Floats, b_km: Floats, sphere_km: float) -> Flags:
    """A step towards B as long as A's horizon ends within the sphere, and short of B."""
    horizon_km = np.sqrt(np.vecdot(a_km, a_km) - sphere_km**2)
    distance_km = np.linalg.norm(b_km - a_km, axis=-1)
    step_km = (b_km - a_km) * (horizon_km / np.maximum(distance_km, horizon_km))[..., None]
    return (np.linalg.norm(a_km + step_km, axis=-1) < sphere_km) & (distance_km > horizon_km)


def hidden_by_shadow(a_km: Floats, b_km: Floats, sphere_km: float) -> Flags:
    """B is within the shadow zone about the point opposite to A."""
    radius_a_km, radius_b_km = np.linalg.norm(a_km, axis=-1), np.linalg.norm(b_km, axis=-1)
    cosine = -np.vecdot(a_km, b_km) / (radius_a_km * radius_b_km)
    return cosine > np.cos(shadow_radius_rad(radius_a_km, radius_b_km, sphere_km))


def shadow_radius_rad(radius_a_km: Floats | float, radius_b_km: Floats | float, sphere_km: float) -> Floats:
    return np.pi / 2 + np.arcsin(sphere_km / radius_a_km) - np.arccos(sphere_km / radius_b_km)


def widest_angle_rad(
    radius_a_km: float, radius_b_km: float, sphere_km: float, range_km: float = math.inf
) -> float:
    """The greatest angle at the Earth's centre at which two satellites have a link; 0 if they never do."""
    range_km = min(range_km, radius_a_km + radius_b_km)
    cosine = (radius_a_km**2 + radius_b_km**2 - range_km**2) / (2 * radius_a_km * radius_b_km)
    in_range_rad = math.acos(min(max(cosine, -1), 1))
    return min(math.pi - float(shadow_radius_rad(radius_a_km, radius_b_km, sphere_km)), in_range_rad)
