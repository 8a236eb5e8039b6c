"""`synth coverage`: Walker patterns for continuous coverage. What the user leaves out is chosen best."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.core.variables import Batch, Floats
from synth.problems.base import Figure, Problem
from synth.problems.common.comparison import Comparison
from synth.problems.coverage.answer import answer_design, footprint_shortfall
from synth.problems.coverage.fewest import fewest_seconds
from synth.problems.coverage.parameters import CoverageParameters
from synth.problems.coverage.repair import repair_patterns
from synth_models.constellation.group import Constellation, Group
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.sensor import Sensor
from synth_models.constellation.walker import Walker

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class CoverageProblem(Problem[CoverageParameters]):
    name = "coverage"
    schema = CoverageParameters
    check_method = "sampling"
    headline = ("walker", "inclination_deg", "alpha_deg", "fold", "altitude_km", "total_velocity_km_s")
    identity = ("walker", "inclination_deg", "alpha_deg")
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

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.coverage.verify import check

        return check(design)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.coverage.pictures import pictures

        return pictures(result, objectives)

    def constellation(self, result: Result, epoch_s: float) -> Constellation:
        altitude_km = result.get("altitude_km") or result.get("min_altitude_km")
        if not altitude_km or math.isinf(altitude_km):
            raise InputError(
                f"Walker {result['walker']} gives this coverage from no altitude, so it has no orbit"
            )
        walker = Walker.parse(result["walker"], star=bool(result.get("star")))
        orbit = Orbit.from_altitude(altitude_km, math.radians(result["inclination_deg"]))
        sensor = Sensor.described(min_elevation_deg=result.get("min_elevation_deg"))
        return Constellation((Group.of_walker(walker, orbit, epoch_s, sensor),))


PROBLEM = CoverageProblem()
