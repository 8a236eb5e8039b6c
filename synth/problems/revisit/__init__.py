"""`synth revisit`: gaps between looks at the Earth, by the vector model."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.core.variables import Batch, Outcome
from synth.problems.common.comparison import Comparison
from synth.problems.revisit.answer import answer_design
from synth.problems.revisit.batch import evaluate_batch
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.setting import resolve_setting
from synth.problems.survey.problem import SurveyProblem
from synth_models.revisit.robust import MOST_LOSSES

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class RevisitProblem(SurveyProblem[RevisitParameters]):
    name = "revisit"
    schema = RevisitParameters
    check_method = "flight"

    def solve(self, parameters: RevisitParameters) -> Result:
        return answer_design(parameters)

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        return evaluate_batch(batch, wanted)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            parameters = self.schema.parse(design)
            setting = resolve_setting(parameters)
            layout = parameters.resolve_layout(setting.resolved.node_shift_rad)
        except InputError:
            return super().seconds_per_design(design)
        mishaps, walker = parameters.mishaps, layout.walker
        is_delta = walker is not None and not walker.star
        bases = 1 if is_delta and not mishaps else len(layout)
        cases = min(mishaps.count_cases(len(layout), is_delta), MOST_LOSSES)
        seconds = 3e-4 if walker else 0.0
        for scene, swath in zip(setting.scenes, setting.swaths, strict=True):
            # A narrower swath lets more nodes pass before a trace is covered, until β-vectors take over.
            trace_s = 1.5e-8 + min(3e-6 / swath.width_km, 1e-7 * len(layout))
            seconds += 2e-6 + cases * bases * scene.directions * max(scene.rows, 16) * trace_s
        return seconds

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.survey.verify import check

        return check(design, used)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.revisit.pictures import pictures

        return pictures(self, result, objectives)


PROBLEM = RevisitProblem()
