"""The answer of `coverage` in words."""

import math

from synth.core.phrases import counted
from synth.core.result import Result
from synth.core.titles import with_unit
from synth.problems.common.description import area_in_words


def summary(result: Result) -> str:
    satellites, area = counted(result["satellites"], "satellite"), area_in_words(result)
    times = {1: "", 2: " twice over"}.get(result["fold"], f" {result['fold']} times over")
    mask = f"at elevations of {with_unit('mask_deg', result['min_elevation_deg'])} or more"
    if math.isinf(result["min_altitude_km"]):
        return f"From no altitude can this pattern of {satellites} cover {area}{times} {mask}."
    lowest = f"{math.ceil(result['min_altitude_km']):,} km"
    if result["altitude_km"] < result["min_altitude_km"] - 1e-6:
        return f"This pattern of {satellites} flies too low to cover {area}{times} {mask}: it needs {lowest}."
    lower = f", from {lowest} up" if result["altitude_km"] > result["min_altitude_km"] + 1 else ""
    return f"This pattern of {satellites} always covers {area}{times} {mask}{lower}."
