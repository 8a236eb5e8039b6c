"""The check of `relay`: fly the link, and test each line of sight against the Earth."""

import math
from dataclasses import dataclass

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.problems.common.comparison import Comparison, within
from synth.problems.common.sampling import batch_for, orbit_direction, walker_angles_rad
from synth_models.constellation.orbit import Orbit
from synth_models.earth import EQUATORIAL_RADIUS_KM, GEOSTATIONARY_RADIUS_KM, ROTATION_RAD_S

_STARTS = 200
_STEPS = 720
_SHARE_TOLERANCE = 0.01


@dataclass(frozen=True)
class _Flight:
    design: Result

    def is_linked(self, start_rad: Floats, times_s: Floats) -> np.ndarray:
        """Whether a relay is in sight at each time, given the link's three angles at time zero."""
        design = self.design
        phase_rad, node_rad, advance_rad = start_rad
        user = Orbit(design["altitude_km"], math.radians(design["inclination_deg"]))
        node_rate_rad_s = ROTATION_RAD_S - design["node_shift_rad"] / user.period_s
        angles = (
            node_rad + node_rate_rad_s * times_s,
            user.inclination_rad,
            phase_rad + user.phase_rate_rad_s * times_s,
        )
        user_km = user.radius_km * orbit_direction(*angles)[:, None]
        sight_km = self._relays_km(advance_rad, times_s[:, None]) - user_km
        length_km = np.linalg.norm(sight_km, axis=2)
        nearest = (-np.vecdot(user_km, sight_km) / np.maximum(length_km**2, 1e-12)).clip(0, 1)
        height_km = np.linalg.norm(user_km + nearest[..., None] * sight_km, axis=2) - EQUATORIAL_RADIUS_KM
        return ((height_km > design["grazing_km"]) & (length_km <= (design["range_km"] or math.inf))).any(
            axis=1
        )

    def _relays_km(self, advance_rad: float, times_s: Floats) -> Floats:
        design = self.design
        if design["slots_deg"] is not None:
            longitudes_rad = np.radians(design["slots_deg"]) + ROTATION_RAD_S * times_s
            return GEOSTATIONARY_RADIUS_KM * orbit_direction(longitudes_rad, 0.0, np.zeros(1))
        orbit = Orbit(design["relay_altitude_km"], math.radians(design["relay_inclination_deg"]))
        nodes_rad, phases_rad = walker_angles_rad(design["relay_walker"], design["relay_star"])
        phases_rad = phases_rad + advance_rad + orbit.phase_rate_rad_s * times_s
        return orbit.radius_km * orbit_direction(
            nodes_rad + orbit.node_rate_rad_s * times_s, orbit.inclination_rad, phases_rad
        )


def check(design: Result) -> list[Comparison]:
    """Fly briefly from evenly spread phases, and once from where the model's worst outage begins."""
    flight, claimed_s = _Flight(design), 60 * design["outage_max_min"]
    span_s = max(60 * design["period_min"], 1.5 * claimed_s if math.isfinite(claimed_s) else 0)
    steps = min(_STEPS, max(batch_for(design["relays"]) // 10, 100))
    times_s, step_s = np.linspace(0, span_s, steps, endpoint=False, retstep=True)
    starts_rad = math.tau * (np.outer(np.arange(_STARTS), [1 / _STARTS, math.sqrt(2), math.sqrt(3)]) % 1)
    linked = [flight.is_linked(start_rad, times_s) for start_rad in starts_rad]
    found = [
        within(
            "visible_fraction",
            design["visible_fraction"],
            float(np.mean(linked)),
            _SHARE_TOLERANCE,
            _SHARE_TOLERANCE,
        )
    ]
    if math.isfinite(claimed_s):
        if design["outage_start_deg"]:
            linked.append(flight.is_linked(np.radians(design["outage_start_deg"]), times_s))
        flown_min, slack_min = max(map(_longest_run, linked)) * step_s / 60, 2 * step_s / 60
        found.append(within("outage_max_min", design["outage_max_min"], flown_min, slack_min, slack_min))
    return found


def _longest_run(is_linked: np.ndarray) -> int:
    """The most steps in a row without a link."""
    return int(np.diff(np.flatnonzero(np.r_[True, is_linked, True])).max()) - 1
