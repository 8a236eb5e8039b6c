"""The answer of `relay` in words."""

import math

from synth.core.result import Result
from synth.core.titles import percent, with_unit


def summary(result: Result) -> str:
    if not result["outage_max_min"]:
        return "The satellite always has a relay in sight."
    if not result["visible_fraction"]:
        return "The satellite never has a relay in sight."
    outage_min = result["outage_max_min"]
    longest = (
        "can last for weeks"
        if math.isinf(outage_min)
        else f"lasts at most {with_unit('outage_min', outage_min, 3)}"
    )
    share = percent(result["visible_fraction"])
    return f"The satellite has a relay in sight for {share} of the time, and an outage {longest}."
