"""Whether two satellites see each other past a sphere: the Earth, with a grazing height.

B is hidden from A while it lies in the shadow zone, a cap about the point opposite to A. Between circular
orbits the radius of that cap is one fixed angle.
"""

import math

import numpy as np

from synth_models.arrays import Floats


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
