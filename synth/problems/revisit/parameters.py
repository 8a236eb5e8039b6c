"""The parameters of `synth revisit`."""

from typing import Annotated, Literal

from pydantic import Field

from synth.core.parameters import AnyCase
from synth.problems.survey.service import ServiceParameters
from synth_models.revisit.view import Trace


class RevisitParameters(ServiceParameters):
    trace: Annotated[Trace, AnyCase] = Field(
        "exact", description="The stretch that a pass sees: exact, or linear as in the published method."
    )
    phase_error_deg: float = Field(
        0.0, ge=0, le=180, description="Give the worst figures found with each phase off by up to this."
    )
    raan_error_deg: float = Field(
        0.0, ge=0, le=180, description="Give the worst figures found with each node off by up to this."
    )
    failures: int = Field(0, ge=0, description="Give the worst figures after losing so many satellites.")
    margin_km: float | None = Field(
        None,
        ge=0,
        description="t_max must also hold, within 2%, with a swath so much narrower. A study asks for about "
        "10 km unless this is given.",
    )
    method: Annotated[Literal["auto", "vector"], AnyCase] = Field("auto", description="auto or vector.")
