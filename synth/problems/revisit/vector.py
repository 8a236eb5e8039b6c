"""The vector method: what `synth revisit` does for the designs that the vector model can answer."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.result import Result
from synth.core.variables import Batch, Outcome
from synth.problems.revisit.answer import answer_design
from synth.problems.revisit.batch import evaluate_batch
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.setting import resolve_setting
from synth_models.revisit.robust import MOST_LOSSES

if TYPE_CHECKING:
    from synth.drawing.picture import Picture
    from synth.problems.base import Problem


class VectorMethod:
    """The members of a `Problem` that depend on the method. `problem` is the model that they serve."""

    def __init__(self, problem: "Problem[RevisitParameters]") -> None:
        self.problem = problem

    def solve(self, parameters: RevisitParameters) -> Result:
        return answer_design(parameters)

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        return evaluate_batch(batch, wanted)

    def confirm(self, values: Mapping[str, Any], wanted: Sequence[str]) -> Result:
        return self.problem.answer(values)

    def lessons(self, confirmed: Result) -> list[tuple[float, ...]]:
        return []

    def seconds_per_design(self, parameters: RevisitParameters) -> float:
        """Raises InputError if the parameters describe no design."""
        setting = resolve_setting(parameters)
        layout = parameters.resolve_layout(setting.resolved.node_shift_rad)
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

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.revisit.pictures import pictures

        return pictures(self.problem, result, objectives)
