"""The element sets with which SGP4 flies a design.

SGP4 has J4 and the square of J2, and its mean motion is Kozai's, not the nodal one. Elements copied from a
design would leave its track by hundreds of kilometres in a fortnight, so they are fitted.
"""

import math
from dataclasses import replace

import numpy as np

from synth_models.constellation.elements import ElementSet, julian_dates, node_shift_rad
from synth_models.constellation.group import Group
from synth_models.earth import DAY_S
from synth_models.errors import DomainError

_ROUNDS = 6  # each gains two digits or more
_MOST_TILT_DEG = 0.05
_DEEP_FIT_S = 16 * DAY_S


def mean_elements(design: Group) -> list[ElementSet]:
    """An element set without drag for each satellite, at the design's epoch."""
    orbit = design.orbit
    shared = ElementSet(
        design.epoch_s, DAY_S / orbit.period_s, 0.0, math.degrees(orbit.inclination_rad), 0, 0, 0
    )
    is_deep = shared.satrec().method == "d"
    if not is_deep:
        shared = _on_track(_with_node_rate(shared, design), design)
    sets = [
        replace(shared, raan_deg=node_deg % 360, mean_anomaly_deg=phase_deg % 360)
        for node_deg, phase_deg in np.degrees([design.nodes_rad, design.phases_rad]).T.tolist()
    ]
    return [_in_step(each, design.only(k)) for k, each in enumerate(sets)] if is_deep else sets


def _with_node_rate(elements: ElementSet, design: Group) -> ElementSet:
    """Near the polar orbit a slight tilt gives the designed drift of the node, and so its local time too."""
    tilted = elements
    for _ in range(_ROUNDS):
        inclination_rad = math.radians(tilted.inclination_deg)
        record, nudged = tilted.satrec(), replace(tilted, inclination_deg=90 + math.degrees(1e-3)).satrec()
        slope = nudged.nodedot / 1e-3 * math.sin(inclination_rad)
        error = 60 * design.node_rate_rad_s - record.nodedot
        if abs(error) >= abs(slope) * math.radians(_MOST_TILT_DEG):
            return elements
        speed = 60 * design.orbit.phase_rate_rad_s / (record.mdot + record.argpdot)
        tilted = replace(
            tilted,
            inclination_deg=float(np.clip(tilted.inclination_deg + math.degrees(error / slope), 0, 180)),
            mean_motion_rev_day=tilted.mean_motion_rev_day * speed,
        )
    return tilted if abs(tilted.inclination_deg - elements.inclination_deg) <= _MOST_TILT_DEG else elements


def _on_track(elements: ElementSet, design: Group) -> ElementSet:
    """The mean motion that gives the designed node shift, at the inclination that a TLE can hold."""
    elements = replace(elements, inclination_deg=round(elements.inclination_deg, 4))
    for _ in range(2 * _ROUNDS):
        speed = node_shift_rad(elements.satrec()) / design.node_shift_rad
        elements = replace(elements, mean_motion_rev_day=elements.mean_motion_rev_day * speed)
    return elements


def _in_step(elements: ElementSet, alone: Group) -> ElementSet:
    """High up, SGP4 adds the Moon, the Sun and resonances. Be abreast of the design now and 16 days on."""
    times_s = np.array([0.0, _DEEP_FIT_S])
    positions, velocities, *_ = alone.states(alone.epoch_s, times_s)
    up, forward = (v[:, 0] / np.linalg.norm(v[:, 0], axis=1, keepdims=True) for v in (positions, velocities))
    for _ in range(_ROUNDS):
        errors, flown, _ = elements.satrec().sgp4_array(*julian_dates(alone.epoch_s, times_s))
        if errors.any():
            raise DomainError(f"SGP4 cannot fly an orbit {alone.orbit.altitude_km:.0f} km up")
        now_deg, later_deg = np.degrees(np.arctan2((flown * forward).sum(1), (flown * up).sum(1))).tolist()
        elements = replace(
            elements,
            mean_anomaly_deg=(elements.mean_anomaly_deg - now_deg) % 360,
            mean_motion_rev_day=elements.mean_motion_rev_day
            - (later_deg - now_deg) / 360 * DAY_S / _DEEP_FIT_S,
        )
    return elements
