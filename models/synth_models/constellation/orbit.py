"""Circular orbits under the secular effects of J2."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from synth_models.earth import EQUATORIAL_RADIUS_KM, J2, MEAN_SUN_RAD_S, MU_KM3_S2, ROTATION_RAD_S
from synth_models.errors import DomainError

# Where the node of a retrograde equatorial orbit only just keeps up with the Sun.
HIGHEST_SUN_SYNCHRONOUS_KM = (1.5 * J2 * EQUATORIAL_RADIUS_KM**2 * math.sqrt(MU_KM3_S2) / MEAN_SUN_RAD_S) ** (
    2 / 7
) - EQUATORIAL_RADIUS_KM
# Farther out the Moon and the Sun move an orbit far more than J2 does.
HIGHEST_ALTITUDE_KM = 400_000.0


@dataclass(frozen=True)
class Orbit:
    """A circular orbit. The altitude is the semi-major axis less the equatorial radius.

    Each constructor takes an inclination of None for a Sun-synchronous orbit.
    """

    altitude_km: float
    inclination_rad: float

    @classmethod
    def from_altitude(cls, altitude_km: float, inclination_rad: float | None) -> "Orbit":
        if not 0 < altitude_km <= HIGHEST_ALTITUDE_KM:
            raise DomainError(
                f"an orbit must lie above the ground and at most {HIGHEST_ALTITUDE_KM:.0f} km up, "
                f"not at {altitude_km:g} km"
            )
        if inclination_rad is None and altitude_km > HIGHEST_SUN_SYNCHRONOUS_KM:
            raise DomainError(
                f"no Sun-synchronous orbit exists at {altitude_km:g} km: "
                f"the highest is at {HIGHEST_SUN_SYNCHRONOUS_KM:.0f} km"
            )
        return cls._at(altitude_km, inclination_rad)

    @classmethod
    def from_period(cls, period_s: float, inclination_rad: float | None) -> "Orbit":
        """The orbit of a given nodal period."""
        wanted = f"a period of {period_s / 60:g} min"
        return cls._solve(lambda orbit: orbit.period_s - period_s, inclination_rad, wanted)

    @classmethod
    def from_repeat(cls, revolutions: int, days: int, inclination_rad: float | None) -> "Orbit":
        """The orbit whose track closes after so many revolutions and nodal days."""
        shift_rad = math.tau * days / revolutions
        wanted = f"the repeat cycle {revolutions}/{days}"
        return cls._solve(lambda orbit: orbit.node_shift_rad - shift_rad, inclination_rad, wanted)

    @classmethod
    def _at(cls, altitude_km: float, inclination_rad: float | None) -> "Orbit":
        if inclination_rad is None:
            cosine = -MEAN_SUN_RAD_S / cls(altitude_km, 0.0)._precession_rad_s
            inclination_rad = math.acos(max(cosine, -1.0))
        return cls(altitude_km, inclination_rad)

    @classmethod
    def _solve(
        cls, excess: Callable[["Orbit"], float], inclination_rad: float | None, wanted: str
    ) -> "Orbit":
        """The orbit at which `excess`, which grows with altitude, is zero."""
        low_km = 0.0
        high_km = HIGHEST_SUN_SYNCHRONOUS_KM if inclination_rad is None else HIGHEST_ALTITUDE_KM
        if excess(cls._at(low_km, inclination_rad)) >= 0:
            raise DomainError(f"an orbit with {wanted} would lie under the ground")
        if excess(cls._at(high_km, inclination_rad)) < 0:
            kind = "Sun-synchronous orbit" if inclination_rad is None else "orbit"
            raise DomainError(f"no {kind} has {wanted}: it would lie above the highest, at {high_km:.0f} km")
        # Importing SciPy's root finders takes longer than a whole answer. The secant rule is safe here,
        # since both the period and the node shift are nearly straight lines in the radius to the power 3/2.
        ends = [(EQUATORIAL_RADIUS_KM + km) ** 1.5 for km in (low_km, high_km)]
        (before, now), miss_before = ends[::-1], excess(cls._at(high_km, inclination_rad))
        for _ in range(50):
            orbit = cls._at(now ** (2 / 3) - EQUATORIAL_RADIUS_KM, inclination_rad)
            miss = excess(orbit)
            if miss == miss_before or abs(now - before) < 1e-14 * now:
                break
            step = miss * (now - before) / (miss - miss_before)
            before, miss_before, now = now, miss, min(max(now - step, ends[0]), ends[1])
        return orbit

    @property
    def radius_km(self) -> float:
        return EQUATORIAL_RADIUS_KM + self.altitude_km

    @property
    def mean_motion_rad_s(self) -> float:
        """Kepler's mean motion, without J2."""
        return math.sqrt(MU_KM3_S2 / self.radius_km**3)

    @property
    def _precession_rad_s(self) -> float:
        return 1.5 * J2 * (EQUATORIAL_RADIUS_KM / self.radius_km) ** 2 * self.mean_motion_rad_s

    @property
    def node_rate_rad_s(self) -> float:
        return -self._precession_rad_s * math.cos(self.inclination_rad)

    @property
    def phase_rate_rad_s(self) -> float:
        """The rate of the argument of latitude."""
        return self.mean_motion_rad_s + self._precession_rad_s * (4 * math.cos(self.inclination_rad) ** 2 - 1)

    @property
    def period_s(self) -> float:
        """The nodal period."""
        return math.tau / self.phase_rate_rad_s

    @property
    def node_shift_rad(self) -> float:
        """The westward step of the ground track in one revolution."""
        return (ROTATION_RAD_S - self.node_rate_rad_s) * self.period_s

    @property
    def velocity_km_s(self) -> float:
        """The characteristic velocity of one launch to this orbit, less what the Earth's turning gives."""
        ratio = (EQUATORIAL_RADIUS_KM + 2 * self.altitude_km) / self.radius_km
        gift_km_s = ROTATION_RAD_S * EQUATORIAL_RADIUS_KM * math.cos(self.inclination_rad)
        return math.sqrt(MU_KM3_S2 / EQUATORIAL_RADIUS_KM * ratio) - gift_km_s
