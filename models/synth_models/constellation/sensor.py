"""What a satellite must do to see a point."""

import math
from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.earth import EQUATORIAL_RADIUS_KM


@dataclass(frozen=True)
class Sensor:
    """All the conditions hold at once, and the point is always above the horizon.

    A swath is a line across the orbit plane, which sees a point for an instant. Its edges are distances on
    the ground, positive to the right of flight. A half-angle is a cone about the line to the Earth's centre.
    """

    swath_edges_km: tuple[float, float] | None = None
    half_angle_rad: float | None = None
    min_elevation_rad: float = 0.0
    min_sun_elevation_rad: float | None = None
    heading: int = 0  # 1 while going north only, -1 while going south only

    @classmethod
    def described(
        cls,
        swath_km: float | None = None,
        swath_offset_km: float | None = None,
        half_angle_deg: float | None = None,
        min_elevation_deg: float | None = None,
        passes: str | None = None,
        min_sun_elevation_deg: float | None = None,
    ) -> "Sensor":
        """A sensor in users' terms."""
        middle_km = swath_offset_km or 0.0
        return cls(
            (middle_km - swath_km / 2, middle_km + swath_km / 2) if swath_km else None,
            None if half_angle_deg is None else math.radians(half_angle_deg),
            math.radians(min_elevation_deg or 0.0),
            None if min_sun_elevation_deg is None else math.radians(min_sun_elevation_deg),
            {"ascending": 1, "descending": -1}.get(passes or "", 0),
        )

    def reach_rad(self, radius_km: Floats, ground_km: float) -> Floats:
        """The farthest that it sees from the point under it, as an angle at the centre of a sphere."""
        ratio = np.maximum(radius_km / ground_km, 1.0)
        reach = np.arccos(math.cos(self.min_elevation_rad) / ratio) - self.min_elevation_rad
        if self.half_angle_rad is not None:
            sine = ratio * math.sin(self.half_angle_rad)
            cone = np.where(sine < 1, np.arcsin(np.minimum(sine, 1)) - self.half_angle_rad, np.inf)
            reach = np.minimum(reach, cone)
        if self.swath_edges_km is not None:
            reach = np.minimum(reach, max(map(abs, self.swath_edges_km)) / ground_km)
        return reach

    def latitudes_rad(self, radius_km: float, inclination_rad: float) -> tuple[float, float]:
        """The southmost and northmost latitude that it reaches from an orbit."""
        reach_rad = float(self.reach_rad(np.array(radius_km), EQUATORIAL_RADIUS_KM))
        edges_rad = np.array(self.swath_edges_km or (-math.inf, math.inf)) / EQUATORIAL_RADIUS_KM
        left_rad, right_rad = edges_rad.clip(-reach_rad, reach_rad)
        # The south pole lies so far right of the orbit plane, and the north pole as far left.
        pole_rad = math.pi / 2 - inclination_rad
        south_miss, north_miss = (max(left_rad - at, at - right_rad, 0) for at in (pole_rad, -pole_rad))
        return float(south_miss - math.pi / 2), float(math.pi / 2 - north_miss)
