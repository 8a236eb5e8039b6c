"""`synth simulate`: the gaps that a design, a real fleet or both leave when they are flown."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.errors import SynthError
from synth.core.parameters import blame
from synth.core.result import Result
from synth.core.variables import Batch, Outcome
from synth.problems.common.comparison import Comparison
from synth.problems.simulate.answer import answer_design
from synth.problems.simulate.flight import flight_seconds
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.survey.area import resolve_area
from synth.problems.survey.mission import resolve_mission
from synth.problems.survey.problem import SurveyProblem

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class SimulateProblem(SurveyProblem[SimulateParameters]):
    name = "simulate"
    schema = SimulateParameters
    check_method = "flight over a finer grid"
    headline = (*SurveyProblem.headline, "fleet_satellites", "days")

    def __init__(self, in_worker: bool = False) -> None:
        self._in_worker = in_worker

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        """A study has a worker on every core already."""
        if self._in_worker:
            return super().evaluate(batch, wanted)
        return SimulateProblem(in_worker=True).evaluate(batch, wanted)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            with blame():
                parameters = self.schema.parse(design)
                mission = resolve_mission(parameters)
                points = len(resolve_area(parameters, mission).places)
        except SynthError:
            return 0.1
        return 0.003 + flight_seconds(mission, points)

    def solve(self, parameters: SimulateParameters) -> Result:
        return answer_design(parameters, self._in_worker)

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.simulate.verify import check

        return check(design)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.survey.mission_pictures import pictures

        return pictures(self, result, objectives)


PROBLEM = SimulateProblem()
