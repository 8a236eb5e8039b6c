"""`synth simulate`: the gaps that a design, a real fleet or both leave when they are flown."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError
from synth.core.parameters import blame
from synth.core.result import Result
from synth.core.variables import Batch, Outcome
from synth.problems.base import Figure
from synth.problems.common.comparison import Comparison
from synth.problems.common.layout import walker_group as walker_group
from synth.problems.simulate.answer import SECONDS_A_POINT_DAY, answer_design
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.simulate.setting import resolve_setting
from synth.problems.survey.figures import GAP_FIGURES
from synth.problems.survey.problem import SurveyProblem
from synth_models.constellation.group import Constellation as Constellation
from synth_models.constellation.group import Group as Group
from synth_models.constellation.orbit import Orbit as Orbit
from synth_models.constellation.sensor import Sensor as Sensor
from synth_models.constellation.walker import Walker as Walker

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class SimulateProblem(SurveyProblem[SimulateParameters]):
    name = "simulate"
    schema = SimulateParameters
    check_method = "flight over a finer grid"
    headline = (*SurveyProblem.headline, "fleet_satellites", "days")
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

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.simulate.verify import check

        return check(design)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.simulate.pictures import pictures

        return pictures(self, result, objectives)


PROBLEM = SimulateProblem()
