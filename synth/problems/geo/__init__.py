"""`synth geo`: the fewest geostationary satellites for given regions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from synth.core.result import Result
from synth.problems.base import Problem, Writer
from synth.problems.common.comparison import Comparison
from synth.problems.geo.answer import FIGURES, answer_design
from synth.problems.geo.assumptions import assumptions
from synth.problems.geo.contours import write_contours
from synth.problems.geo.parameters import GeoParameters
from synth.problems.geo.summary import summary
from synth_models.constellation.group import Constellation, Group
from synth_models.constellation.sensor import Sensor

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class GeoProblem(Problem[GeoParameters]):
    name = "geo"
    schema = GeoParameters
    example: ClassVar = {"regions": "Africa", "min_elevation_deg": 20}
    check_method = "sampling"
    shown = (
        "slots_deg",
        "slot_ranges_deg",
        "margin_deg",
        "covered_fraction",
        "optional_fraction",
        "gateway_deg",
        "drift_margin_deg",
        "broken",
    )
    headline = (
        "satellites",
        "slots_deg",
        "worst_elevation_deg",
        "margin_deg",
        "covered_fraction",
        "optional_fraction",
    )
    identity = ("satellites", "slots_deg")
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

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.geo.verify import check

        return check(design)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.geo.pictures import pictures

        return pictures(result, objectives)

    def assumptions(self, result: Result) -> dict[str, str]:
        return assumptions(result)

    def summary(self, result: Result) -> str:
        return summary(result)

    def constellation(self, result: Result, epoch_s: float) -> Constellation:
        if not result.get("slots_deg"):
            return Constellation(())
        sensor = Sensor.described(min_elevation_deg=result.get("min_elevation_deg"))
        return Constellation((Group.geostationary(np.radians(result["slots_deg"]), epoch_s, sensor),))


PROBLEM = GeoProblem()
