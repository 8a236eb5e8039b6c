"""`synth revisit`: gaps between looks at the Earth, by the vector model."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.core.variables import Batch, Lesson, Outcome
from synth.problems.common.comparison import Comparison
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.vector import VectorMethod
from synth.problems.survey.problem import SurveyProblem

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class RevisitProblem(SurveyProblem[RevisitParameters]):
    name = "revisit"
    schema = RevisitParameters
    check_method = "flight"

    def __init__(self) -> None:
        self._vector = VectorMethod(self)

    def solve(self, parameters: RevisitParameters) -> Result:
        return self._vector.solve(parameters)

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        return self._vector.evaluate(batch, wanted)

    def confirm(self, values: Mapping[str, Any], wanted: Sequence[str]) -> Result:
        return self._vector.confirm(values, wanted)

    def lessons(self, confirmed: Result) -> list[Lesson]:
        return self._vector.lessons(confirmed)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            return self._vector.seconds_per_design(self.schema.parse(design))
        except InputError:
            return super().seconds_per_design(design)

    def seconds_to_confirm(self, design: Mapping[str, Any]) -> float:
        try:
            return self._vector.seconds_to_confirm(self.schema.parse(design))
        except InputError:
            return super().seconds_to_confirm(design)

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.survey.verify import check

        return check(design, used)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.revisit.pictures import pictures

        return pictures(self, result, objectives)


PROBLEM = RevisitProblem()
