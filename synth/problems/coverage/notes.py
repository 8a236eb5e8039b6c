"""The rules that a pattern breaks, and what else a reader should know beside its figures."""

import math
from collections.abc import Mapping
from typing import Any

from synth.problems.coverage.parameters import CoverageParameters
from synth_models.earth import EQUATORIAL_RADIUS_KM

_LOWEST_LASTING_KM = 200
_NEAR_MISS_KM = 10


def find_faults(parameters: CoverageParameters, values: Mapping[str, Any]) -> list[str]:
    faults = []
    if values["min_separation_deg"] < parameters.min_separation_deg - 1e-4:  # the figure is rounded down
        faults.append(
            f"Satellites of {values['walker']} come within {values['min_separation_deg']:g}°, "
            f"and min_separation_deg asks for {parameters.min_separation_deg:g}°."
        )
    if values["alpha_deg"] > parameters.ceiling_deg:
        lowest_km = values["min_altitude_km"]
        cure = f"; it covers from {math.ceil(lowest_km)} km" if math.isfinite(lowest_km) else ""
        faults.append(
            f"{values['walker']} leaves holes: it needs a footprint of {values['alpha_deg']:g}°, "
            f"and the altitude and mask give {parameters.footprint_deg:.4f}°{cure}."
        )
    return faults


def write_notes(values: Mapping[str, Any]) -> list[str]:
    notes = []
    if math.isinf(values["min_altitude_km"]):
        notes.append("No altitude gives this coverage: α and the mask add up to 90° or more.")
    if values["altitude_km"] < _LOWEST_LASTING_KM:
        notes.append("An orbit so low does not last. Give altitude_km for the cost of one that does.")
    miss_km = math.radians(values["min_separation_deg"]) * (EQUATORIAL_RADIUS_KM + values["altitude_km"])
    if values["collides"] or miss_km < _NEAR_MISS_KM:
        encounter = "meet" if values["collides"] else f"pass within {miss_km:.2g} km"
        notes.append(
            f"Satellites of this pattern {encounter} where their planes cross. "
            "Give min_separation_deg to choose among patterns that keep them apart."
        )
    return notes
