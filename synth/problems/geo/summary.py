"""The answer of `geo` in words."""

from synth.core.phrases import counted
from synth.core.result import Result
from synth.core.titles import percent, with_unit


def summary(result: Result) -> str:
    if not result.get("slots_deg"):
        return ""
    satellites = counted(result["satellites"], "geostationary satellite")
    if not result.passed:
        share = result.get("covered_fraction")
        served = f", and serves {percent(share)} of the area" if share is not None and share < 1 else ""
        return f"This design of {satellites} does not meet every rule{served}."
    fewest = ", and no fewer can" if result.get("least_satellites") == result["satellites"] else ""
    worst_deg = result.get("worst_elevation_deg")
    lowest = "" if worst_deg is None else f" The lowest elevation is {with_unit('worst_deg', worst_deg, 3)}."
    return f"{satellites} can give this service{fewest}.{lowest}"
