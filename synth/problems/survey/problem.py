"""The base of the models of gaps."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeVar

from synth.core.result import Result
from synth.core.variables import Variable
from synth.problems.base import Figure, Problem
from synth.problems.common.layout import structure_variables
from synth.problems.survey.figures import GAP_FIGURES
from synth.problems.survey.parameters import SurveyParameters
from synth.problems.survey.placing import survey_constellation
from synth_models.constellation.group import Constellation

S = TypeVar("S", bound=SurveyParameters)


class SurveyProblem(Problem[S]):
    """A model of gaps, whose layout a search can fill in."""

    figures: tuple[Figure, ...] = GAP_FIGURES
    headline: tuple[str, ...] = (
        "satellites",
        "t_max_h",
        "t_ef_h",
        "t_mean_h",
        "altitude_km",
        "inclination_deg",
    )
    branch_on = ("satellites", "structure")

    def open_variables(self, fixed: Mapping[str, Any], varied: Collection[str]) -> Sequence[Variable]:
        return structure_variables(fixed, varied)

    def shortfall(self, result: Result) -> float:
        return result["unseen_fraction"]

    def constellation(self, result: Result, epoch_s: float) -> Constellation:
        return survey_constellation(result, epoch_s)
