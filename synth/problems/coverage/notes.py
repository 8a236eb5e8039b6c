"""The rules that a pattern breaks, and what else a reader should know beside its figures."""

import math
from collections.abc import Mapping
from typing import Any

from synth.core.result import warning
from synth.problems.common.pattern_rows import pattern_in_words, pattern_of
from synth.problems.coverage.parameters import CoverageParameters
from synth_models.constellation.walker import plane_counts
from synth_models.earth import EQUATORIAL_RADIUS_KM

_LOWEST_LASTING_KM = 200
_NEAR_MISS_DEG, _NEAR_MISS_SHARE = 0.25, 0.02  # a near miss is within both


def find_faults(parameters: CoverageParameters, values: Mapping[str, Any]) -> list[str]:
    """One sentence for each rule that the pattern breaks."""
    faults, name = [], pattern_in_words(pattern_of(values))
    if values["min_separation_deg"] < parameters.min_separation_deg - 1e-4:  # the figure is rounded down
        faults.append(
            f"Satellites of {name} come within {values['min_separation_deg']:g}°, "
            f"and min_separation_deg asks for {parameters.min_separation_deg:g}°."
        )
    if values["alpha_deg"] > parameters.ceiling_deg:
        miss_deg = values["alpha_deg"] - parameters.footprint_deg
        is_near = miss_deg <= min(_NEAR_MISS_DEG, _NEAR_MISS_SHARE * values["alpha_deg"])
        verdict = f"is a near miss, by only {miss_deg:.2g}°" if is_near else "leaves holes"
        faults.append(
            f"{name[0].upper()}{name[1:]} {verdict}: it needs a footprint of {values['alpha_deg']:g}°, "
            f"and the altitude and mask give {parameters.footprint_deg:.4f}°.{_remedies(values)}"
        )
    return faults


def _remedies(values: Mapping[str, Any]) -> str:
    """The altitude and the mask at which a pattern with holes would cover, each rounded to the safe side."""
    cures = []
    if math.isfinite(values["min_altitude_km"]):
        cures.append(f"from {math.ceil(values['min_altitude_km'])} km")
    if values["worst_elevation_deg"] >= 0:
        cures.append(f"with a mask of {math.floor(100 * values['worst_elevation_deg']) / 100:g}°")
    return f" It covers {', or '.join(cures)}." if cures else ""


def write_notes(values: Mapping[str, Any]) -> list[str]:
    notes = []
    if math.isinf(values["min_altitude_km"]):
        notes.append(warning("No altitude gives this coverage: α and the mask add up to 90° or more."))
        if values["pattern"] == "streets" and len(plane_counts(values["satellites"])) == 2:
            notes.append(
                "Streets need two planes or more, so choose a number of satellites that is not a prime."
            )
    if values["altitude_km"] < _LOWEST_LASTING_KM:
        notes.append(
            warning("An orbit so low does not last. Give altitude_km for the cost of one that does.")
        )
    if values["walker"] and values["planes"] < pattern_of(values).planes:
        notes.append("At this inclination all orbits lie in the equator's plane, which counts once.")
    if values["collides"]:
        miss_km = math.radians(values["min_separation_deg"]) * (EQUATORIAL_RADIUS_KM + values["altitude_km"])
        encounter = f"pass within {miss_km:.2g} km" if values["min_separation_deg"] else "meet"
        notes.append(warning(f"Satellites of this pattern {encounter} where their planes cross."))
    return notes
