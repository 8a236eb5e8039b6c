"""The check of `shell`: sample points of each tier's layer in three dimensions."""

import math

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.problems.common.comparison import Comparison, at_least, within_share
from synth.problems.common.sampling import Pattern, batch_for, direction, least, nth_greatest
from synth_models.earth import EQUATORIAL_RADIUS_KM, MU_KM3_S2, ROTATION_RAD_S

_SAMPLES = 20_000
_ROUNDING = 1e-9


def check(design: Result) -> list[Comparison]:
    tiers = [tier for tier in ("upper", "lower") if design[f"{tier}_satellites"]]
    bottom_km, top_km = design["bottom_km"], design["top_km"]
    is_split = len(tiers) == 2
    layers_km = {
        "upper": (bottom_km, design["split_km"] if is_split else top_km),
        "lower": (design["split_km"] if is_split else bottom_km, top_km),
    }
    velocity_km_s = sum(_velocity_km_s(design, tier) for tier in tiers)
    margins = {tier: _least_margin(design, tier, *layers_km[tier]) for tier in tiers}
    return [
        *(
            at_least(f"{tier} tier's least margin", 0.0, margin, _ROUNDING)
            for tier, margin in margins.items()
        ),
        within_share("total_velocity_km_s", design["total_velocity_km_s"], velocity_km_s, 1e-6),
    ]


def _least_margin(design: Result, tier: str, low_km: float, high_km: float) -> float:
    """The least margin of range or cone, as a share. Below zero, too few satellites see some point."""
    pattern = Pattern.described(design, f"{tier}_")
    orbit_km = EQUATORIAL_RADIUS_KM + design[f"{tier}_altitude_km"]
    outward = 1 if tier == "lower" else -1

    def margins(points: Floats) -> Floats:
        """Positive where a satellite has a point both in range and in its cone."""
        # The layer's two faces get a share of the samples to themselves.
        radius_km = (
            EQUATORIAL_RADIUS_KM + low_km + (high_km - low_km) * (1.5 * points[:, 3:] - 0.25).clip(0, 1)
        )
        places = direction(math.pi * (points[:, 0] - 0.5), math.tau * points[:, 1])
        cosines = pattern.cosines(places, math.tau * points[:, 2])
        distance_km = np.sqrt(
            np.maximum(orbit_km**2 + radius_km**2 - 2 * orbit_km * radius_km * cosines, 1e-12)
        )
        off_axis = outward * (radius_km * cosines - orbit_km) / distance_km
        in_cone = off_axis - math.cos(math.radians(design["half_angle_deg"]))
        margin = np.minimum(1 - distance_km / design["range_km"], in_cone)
        # Looking down, the far side of a sphere does not count: the Earth may hide it.
        return margin if tier == "lower" else np.minimum(margin, cosines - radius_km / orbit_km)

    def deciding_margin(points: Floats) -> Floats:
        return nth_greatest(margins(points), design["fold"])

    return least(deciding_margin, 4, _SAMPLES, batch_for(len(pattern)))


def _velocity_km_s(design: Result, tier: str) -> float:
    """The total velocity, from the energy that each orbit has above a body at rest on the ground."""
    orbit_km = EQUATORIAL_RADIUS_KM + design[f"{tier}_altitude_km"]
    energy = MU_KM3_S2 / EQUATORIAL_RADIUS_KM - MU_KM3_S2 / (2 * orbit_km)
    gift_km_s = (
        ROTATION_RAD_S * EQUATORIAL_RADIUS_KM * math.cos(math.radians(design[f"{tier}_inclination_deg"]))
    )
    return len(Pattern.described(design, f"{tier}_")) * (math.sqrt(2 * energy) - gift_km_s)
