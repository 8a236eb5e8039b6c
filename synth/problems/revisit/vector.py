"""The vector method: what `synth revisit` does for the designs that the vector model can answer."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from synth.core.parameters import blame
from synth.core.progress import progress_bar
from synth.core.result import Result
from synth.core.variables import Batch, Lesson, Outcome
from synth.problems.common.layout import Layout
from synth.problems.revisit.answer import answer_design
from synth.problems.revisit.batch import evaluate_batch
from synth.problems.revisit.finer_bands import finer_bands
from synth.problems.revisit.margin import margin_km
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.patterns import searched_delta
from synth.problems.revisit.perturbations import is_delta, perturbations_of
from synth.problems.revisit.search_scenes import search_envelopes
from synth.problems.revisit.setting import Setting, resolve_setting
from synth_models.revisit.robust import MOST_LOSSES

if TYPE_CHECKING:
    from synth.drawing.picture import Picture
    from synth.problems.base import Problem


class VectorMethod:
    """The members of a `Problem` that depend on the method. `problem` is the model that they serve."""

    def __init__(self, problem: "Problem[RevisitParameters]") -> None:
        self.problem = problem

    def solve(self, parameters: RevisitParameters) -> Result:
        with progress_bar(status="finding the worst case"):
            return answer_design(parameters)

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        return evaluate_batch(batch, wanted)

    def confirm(self, values: Mapping[str, Any], wanted: Sequence[str]) -> Result:
        """The design's own answer, which also judges whether it keeps the margin of the search.

        The search chose the means on the bands, so finer bands replace them if those give other means.
        """
        parameters = self.problem.schema.parse(values)
        setting, layout = _resolve(parameters)
        steps = 0 if layout.walker or searched_delta(parameters, layout) else len(layout) - 1
        with blame():
            added = {
                "margin_km": margin_km(parameters, setting, steps, wanted),
                "bands": finer_bands(parameters, wanted),
            }
        return self.problem.answer({**values, **{name: value for name, value in added.items() if value}})

    def lessons(self, confirmed: Result) -> list[Lesson]:
        """The worst latitude, which a search adds to its sample where its t_max is only an estimate."""
        if confirmed["trace"] == "linear" or (latitude_deg := confirmed.get("worst_latitude_deg")) is None:
            return []
        return [(latitude_deg if confirmed["swath_offset_km"] else abs(latitude_deg),)]

    def seconds_per_design(self, parameters: RevisitParameters) -> float:
        """Raises InputError if the parameters describe no design."""
        setting, layout = _resolve(parameters)
        perturbations, alike = perturbations_of(parameters), is_delta(layout.walker)
        bases = 1 if alike and not perturbations else len(layout)
        cases = min(perturbations.count_cases(len(layout), alike), MOST_LOSSES)
        seconds = 3e-4 if layout.walker else 0.0
        for instrument, (scene, swath) in enumerate(zip(setting.scenes, setting.swaths, strict=True)):
            rows = max(scene.rows, 16)
            if parameters.trace == "exact":
                (envelope,) = search_envelopes([parameters], [setting], instrument, layout, (), ())
                rows = max(rows, envelope.scene.rows)
            # A narrower swath lets more nodes pass before a trace is covered, until β-vectors take over.
            trace_s = 1.5e-8 + min(3e-6 / swath.width_km, 1e-7 * len(layout))
            seconds += 2e-6 + cases * bases * scene.directions * rows * trace_s
        return seconds

    def seconds_to_confirm(self, parameters: RevisitParameters) -> float:
        """Raises InputError if the parameters describe no design."""
        setting, layout = _resolve(parameters)
        pursuit_s = 0.01 + (0.0 if layout.walker else 0.002 * len(layout))
        cases = 5 if perturbations_of(parameters) else 1
        return len(setting.swaths) * cases * pursuit_s + 20 * self.seconds_per_design(parameters)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.revisit.pictures import pictures

        return pictures(self.problem, result, objectives)


def _resolve(parameters: RevisitParameters) -> tuple[Setting, Layout]:
    with blame():
        setting = resolve_setting(parameters)
        return setting, parameters.resolve_layout(setting.resolved.node_shift_rad)
