"""The answer of `regional` in words."""

from synth.core.phrases import counted
from synth.core.result import Result
from synth.core.titles import percent, with_unit
from synth.problems.common.description import area_in_words


def summary(result: Result) -> str:
    if result.get("availability_worst") is None:
        return ""
    fleet, area = counted(result["satellites"], "satellite"), area_in_words(result)
    in_view = "one is" if result["fold"] == 1 else f"{result['fold']} are"
    if not result["t_max_h"]:
        return f"With {fleet}, at least {in_view} in view over {area} at all times."
    return (
        f"With {fleet}, at least {in_view} in view over {area} for "
        f"{percent(result['availability_worst'], 4)} of the time "
        f"or more, with gaps of at most {with_unit('gap_min', 60 * result['t_max_h'], 3)}."
    )
