"""The parameters of `synth simulate`."""

from typing import Self

from pydantic import Field, model_validator

from synth.problems.simulate.flight import MOST_DAYS, FlightParameters
from synth.problems.survey.parameters import SurveyParameters

MOST_GRID_POINTS = 500_000


class SimulateParameters(FlightParameters, SurveyParameters):
    days: float | None = Field(
        None,
        ge=1e-5,
        le=MOST_DAYS,
        description="How long the span is; 30 days or three repeat cycles, and less for over 100 satellites.",
    )
    grid_points: int = Field(
        2000, ge=1, le=MOST_GRID_POINTS, description="About how many points stand for a belt or a region."
    )

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        self.at_most_one("the area", "latitudes_deg", "regions", "points")
        return self
