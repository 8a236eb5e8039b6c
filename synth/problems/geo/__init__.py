"""`synth geo`: the fewest geostationary satellites for given regions."""

from collections.abc import Mapping, Sequence
from typing import Any

from synth.problems.base import Problem, Writer
from synth.problems.geo.answer import FIGURES, answer_design
from synth.problems.geo.contours import write_contours
from synth.problems.geo.parameters import GeoParameters
from synth.result import Result


class GeoProblem(Problem[GeoParameters]):
    name = "geo"
    schema = GeoParameters
    figures = FIGURES
    writers = (Writer("contours", "Write the visibility contours as GeoJSON.", write_contours),)

    def solve(self, parameters: GeoParameters) -> Result:
        return answer_design(parameters)

    def is_design(self, result: Result, wanted: Sequence[str]) -> bool:
        """A study that weighs the share served accepts slots whose only fault is to serve less than all."""
        is_partial = bool(result["broken"]) and all(row["rule"] == "regions" for row in result["broken"])
        return result.passed or (is_partial and "covered_fraction" in wanted)

    def shortfall(self, result: Result) -> float:
        return min(sum(row["short_deg"] for row in result["broken"]) / 180, 1.0)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        if design.get("slots_deg") is not None:
            return 0.03
        return 0.3 if design.get("prefer") == "optional" else 0.15


PROBLEM = GeoProblem()
