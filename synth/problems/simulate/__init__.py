"""`synth simulate`: the gaps that a design, a real fleet or both leave when they are flown."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from synth.core.errors import SynthError
from synth.core.parameters import blame
from synth.core.result import Result
from synth.core.variables import Batch, Outcome
from synth.problems.common.comparison import Comparison
from synth.problems.simulate.answer import answer_design
from synth.problems.simulate.confirmation import confirming_keys
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.survey.area import Area, resolve_area
from synth.problems.survey.flight import flight_seconds
from synth.problems.survey.mission import Mission, resolve_mission
from synth.problems.survey.problem import SurveyProblem

if TYPE_CHECKING:
    from synth.drawing.picture import Picture

_HUNT_S = 2.5


class SimulateProblem(SurveyProblem[SimulateParameters]):
    name = "simulate"
    schema = SimulateParameters
    example: ClassVar = {
        "walker": "53:24/6/1",
        "altitude_km": 550,
        "min_elevation_deg": 25,
        "points": "Madrid",
    }
    confirm_method = "flight over a finer grid, with a hunt for the longest gap"
    check_method = "flight at other places"
    headline = (*SurveyProblem.headline, "fleet_satellites", "days")

    def __init__(self, in_worker: bool = False, wanted: Sequence[str] | None = None) -> None:
        """A search's own problem flies on one thread, and works out only the wanted figures."""
        self._in_worker, self._wanted = in_worker, wanted

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        if self._in_worker:
            return super().evaluate(batch, wanted)
        return SimulateProblem(True, wanted).evaluate(batch, wanted)

    def confirm(self, values: Mapping[str, Any], wanted: Sequence[str]) -> Result:
        return SimulateProblem(in_worker=True).answer({**values, **confirming_keys(*self._resolve(values))})

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            mission, area = self._resolve(design)
        except SynthError:
            return 0.1
        return 0.003 + flight_seconds(mission, len(area.places))

    def seconds_to_confirm(self, design: Mapping[str, Any]) -> float:
        seconds = self.seconds_per_design(design)
        return 12 * seconds if design.get("points") else seconds + _HUNT_S  # a year is twelve usual spans

    def _resolve(self, values: Mapping[str, Any]) -> tuple[Mission, Area]:
        parameters = self.schema.parse(values)
        with blame():
            mission = resolve_mission(parameters)
            return mission, resolve_area(parameters, mission)

    def solve(self, parameters: SimulateParameters) -> Result:
        return answer_design(parameters, self._in_worker, self._wanted)

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.survey.verify import check

        return check(design, used)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.survey.mission_pictures import pictures

        return pictures(self, result, objectives)


PROBLEM = SimulateProblem()
