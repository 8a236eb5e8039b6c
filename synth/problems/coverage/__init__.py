"""`synth coverage`: Walker patterns for continuous coverage. What the user leaves out is chosen best."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from synth.problems.base import Figure, Problem
from synth.problems.coverage.answer import answer_design, footprint_shortfall
from synth.problems.coverage.fewest import fewest_seconds
from synth.problems.coverage.parameters import CoverageParameters
from synth.problems.coverage.repair import repair_patterns
from synth.result import Result
from synth.variables import Batch, Floats


class CoverageProblem(Problem[CoverageParameters]):
    name = "coverage"
    schema = CoverageParameters
    figures = (
        Figure("alpha_deg", "The least footprint radius that leaves no hole: an upper bound within 0.001°."),
        Figure("alpha_floor_deg", "No choice of what was left out gives so many satellites a smaller α."),
        Figure("min_altitude_km", "The lowest altitude that covers with the mask."),
        Figure("footprint_deg", "The footprint radius at the altitude and mask."),
        Figure("worst_elevation_deg", "From the altitude, every point always has its satellites this high."),
        Figure("min_separation_deg", "The least angle between two satellites, over all time."),
        Figure("collides", "Whether two satellites meet where their planes cross."),
        Figure("total_velocity_km_s", "The characteristic velocities of all satellites, added up."),
    )

    def solve(self, parameters: CoverageParameters) -> Result:
        return answer_design(parameters)

    def is_design(self, result: Result, wanted: Sequence[str]) -> bool:
        """Any pattern has an α, but from 90° on no altitude gives it."""
        return result.passed and math.isfinite(result["min_altitude_km"])

    def shortfall(self, result: Result) -> float:
        return footprint_shortfall(result)

    def repair(self, batch: Batch) -> Floats:
        return repair_patterns(batch)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        # The middle of a study's ranges need not be a valid pattern.
        parameters = self.schema.parse(
            {name: design[name] for name in design if name not in ("planes", "phasing")}
        )
        satellites, search = parameters.resolve()
        if isinstance(planes := design.get("planes"), int) and planes > 0:
            search = replace(search, planes=planes, phasing=None if design.get("phasing") is None else 0)
        if satellites is None:
            return fewest_seconds(search, parameters.ceiling_deg)
        return 3e-4 if search.look_up(satellites) else search.seconds(satellites)


PROBLEM = CoverageProblem()
