"""The stretch of a latitude that one pass sees, and where the descending pass lies.

The trace functions take arrays that broadcast against each other: a row of latitudes and columns of orbits.
"""

import math
from typing import NamedTuple

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.orbit import Orbit
from synth_models.earth import EQUATORIAL_RADIUS_KM, MEAN_RADIUS_KM
from synth_models.errors import DomainError


class Swath(NamedTuple):
    """The angles at the Earth's centre between the orbit plane and a swath's edges, positive to the left."""

    right_rad: float
    left_rad: float

    @classmethod
    def of_width(cls, orbit: Orbit, width_km: float, offset_km: float = 0.0) -> "Swath":
        """A swath whose middle lies `offset_km` to the right of the track."""
        edge_km = width_km / 2 + abs(offset_km)
        horizon_km = cls.of_elevation(orbit, 0.0).left_rad * MEAN_RADIUS_KM
        if edge_km > horizon_km:
            raise DomainError(
                f"the swath reaches {edge_km:g} km from the track, but from {orbit.altitude_km:.0f} km up "
                f"the horizon lies at {horizon_km:.0f} km"
            )
        return cls((-offset_km - width_km / 2) / MEAN_RADIUS_KM, (width_km / 2 - offset_km) / MEAN_RADIUS_KM)

    @classmethod
    def of_half_angle(cls, orbit: Orbit, half_angle_rad: float) -> "Swath":
        """A sensor wider than the Earth's disc sees up to the limb."""
        cos_elevation = orbit.radius_km * math.sin(half_angle_rad) / EQUATORIAL_RADIUS_KM
        if cos_elevation >= 1:
            return cls.of_elevation(orbit, 0.0)
        edge_rad = math.asin(cos_elevation) - half_angle_rad
        return cls(-edge_rad, edge_rad)

    @classmethod
    def of_elevation(cls, orbit: Orbit, elevation_rad: float) -> "Swath":
        edge_rad = math.acos(EQUATORIAL_RADIUS_KM * math.cos(elevation_rad) / orbit.radius_km) - elevation_rad
        return cls(-edge_rad, edge_rad)

    @property
    def width_km(self) -> float:
        return (self.left_rad - self.right_rad) * MEAN_RADIUS_KM

    @property
    def is_centred(self) -> bool:
        return self.left_rad == -self.right_rad

    def reach_rad(self, inclination_rad: float) -> tuple[float, float]:
        """The southernmost and the northernmost latitude ever seen."""

        def northernmost(low_rad: float, high_rad: float) -> float:
            return min(high_rad + inclination_rad, math.pi - inclination_rad - low_rad, math.pi / 2)

        return -northernmost(-self.left_rad, -self.right_rad), northernmost(self.right_rad, self.left_rad)


class Traces(NamedTuple):
    """For each latitude: the length of a trace, zero out of reach, and the offset of the descending node.

    An ascending pass takes `duration_rev` to go from the western end of its trace to the eastern one, which
    is negative if it goes westwards. It sees the middle `sag_rev` earlier than a steady pace would.
    """

    length_rad: Floats
    down_x_rad: Floats
    down_y_rev: Floats
    duration_rev: Floats
    sag_rev: Floats


def exact_traces(
    latitude_rad: Floats, inclination_rad: Floats, node_shift_rad: Floats, right_rad: Floats, left_rad: Floats
) -> Traces:
    """The traces of a line of sight that sweeps across the track, at any latitude and inclination.

    A point of the latitude at the longitude λ east of the node lies off the orbit plane by the angle s, with
    sin s = sin φ cos i − cos φ sin i sin λ. Clipping sin λ ends a trace where the pass turns round.
    """
    sin_lat, cos_lat = np.sin(latitude_rad), np.cos(latitude_rad)
    sin_inc, cos_inc = np.sin(inclination_rad), np.cos(inclination_rad)
    # sin s = level − tilt sin λ, and cos s sin u = lift + lean sin λ
    level, tilt = sin_lat * cos_inc, np.maximum(cos_lat * sin_inc, 1e-100)
    lift, lean = sin_lat * sin_inc, cos_lat * cos_inc
    spin = node_shift_rad / math.tau

    sines = np.array([(level - np.sin(edge_rad)) / tilt for edge_rad in (left_rad, right_rad)]).clip(-1, 1)
    sines = np.concatenate([sines, np.sin(np.arcsin(sines).mean(axis=0, keepdims=True))])
    if np.any(folding := spin > np.cos(np.maximum(left_rad, -right_rad))):
        # Under a high orbit the ground can overtake the sensor, and the trace folds back where dx/dλ = 0.
        half_slope = spin * cos_lat * lift / 2 - level * tilt
        constant = spin * cos_lat * lean + level**2 - 1
        root = np.sqrt(np.maximum(half_slope**2 - tilt**2 * constant, 0.0))
        folds = np.array([-half_slope - root, -half_slope + root]) / tilt**2
        sines = np.concatenate([sines, np.where(folding, folds.clip(sines[0], sines[1]), sines[:2])])
    phase_rad = np.arctan2(lift + lean * sines, cos_lat * np.sqrt(1 - sines**2))
    x_rad = np.arcsin(sines) - spin * phase_rad
    west_rad, east_rad = x_rad.min(axis=0), x_rad.max(axis=0)
    # The parabola through the ends and the inner point. A trace that folds is given a steady pace.
    across_rad, duration_rev = x_rad[1] - x_rad[0], (phase_rad[1] - phase_rad[0]) / math.tau
    along = (x_rad[2] - x_rad[0]) / np.where(across_rad == 0, np.inf, across_rad)
    is_smooth = (np.abs(along - 0.5) < 0.45) & (np.abs(across_rad) >= east_rad - west_rad)
    along = np.where(is_smooth, along, 0.5)
    sag_rev = (along * duration_rev - (phase_rad[2] - phase_rad[0]) / math.tau) / (4 * along * (1 - along))
    return Traces(
        east_rad - west_rad,
        math.pi - node_shift_rad / 2 - west_rad - east_rad,
        0.5 - (phase_rad[0] + phase_rad[1]) / math.tau,
        np.where(across_rad < 0, -duration_rev, duration_rev),
        np.where(is_smooth, sag_rev, 0.0),
    )


def linear_traces(
    latitude_rad: Floats, inclination_rad: Floats, node_shift_rad: Floats, right_rad: Floats, left_rad: Floats
) -> Traces:
    """The traces of Gorbunov and Saulsky, for a narrow swath well short of the turning latitude."""
    if np.any(left_rad != -right_rad):
        raise DomainError("the linear trace holds only for a swath centred on the track; use the exact one")
    turning_rad = np.minimum(inclination_rad, math.pi - inclination_rad).min()
    if (farthest_rad := np.abs(latitude_rad).max()) > turning_rad - 1e-7:
        raise DomainError(
            f"the linear trace is undefined at {math.degrees(farthest_rad):g}°, since the track turns at "
            f"{math.degrees(turning_rad):g}°; use the exact trace, or lower latitudes"
        )
    sin_lat, sin_inc, cos_inc = np.sin(latitude_rad), np.sin(inclination_rad), np.cos(inclination_rad)
    width_rad = (left_rad - right_rad) / np.sqrt(sin_inc**2 - sin_lat**2)
    down_y_rev = 0.5 - np.arcsin(sin_lat / sin_inc) / math.pi
    longitude_rad = np.arcsin(np.tan(latitude_rad) * cos_inc / sin_inc)
    return Traces(
        width_rad * np.abs(1 - node_shift_rad * cos_inc / math.tau),
        math.pi - 2 * longitude_rad - node_shift_rad * down_y_rev,
        down_y_rev,
        width_rad * cos_inc / math.tau,
        np.zeros_like(width_rad),
    )
