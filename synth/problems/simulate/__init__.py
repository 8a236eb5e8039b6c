"""`synth simulate`: the gaps that a design, a real fleet or both leave when they are flown."""

from collections.abc import Mapping, Sequence
from typing import Any

from synth.errors import InputError
from synth.parameters import blame
from synth.problems.base import Figure
from synth.problems.simulate.answer import SECONDS_A_POINT_DAY, answer_design
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.simulate.setting import resolve_setting
from synth.problems.survey import GAP_FIGURES, SurveyProblem
from synth.result import Result
from synth.variables import Batch, Outcome


class SimulateProblem(SurveyProblem[SimulateParameters]):
    name = "simulate"
    schema = SimulateParameters
    figures = (
        *GAP_FIGURES,
        Figure("fleet_satellites", "The number of satellites in the element sets."),
        Figure("ltan_h", "The mean solar time of the design's first ascending node, in hours."),
        Figure("by_point", "The figures of each named point, if there are several.", is_number=False),
    )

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
                flown, sensors, watched = resolve_setting(self.schema.parse(design))
        except InputError:
            return 0.1
        return 0.003 + SECONDS_A_POINT_DAY * flown.point_days(len(watched.grid)) * len(sensors)

    def solve(self, parameters: SimulateParameters) -> Result:
        return answer_design(parameters, self._in_worker)


PROBLEM = SimulateProblem()
