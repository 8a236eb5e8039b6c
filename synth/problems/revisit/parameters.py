"""The parameters of `synth revisit`."""

import math
from typing import Annotated

from pydantic import Field

from synth.core.parameters import AnyCase
from synth.problems.survey.service import ServiceParameters
from synth_models.revisit.robust import Mishaps
from synth_models.revisit.scene import Trace

MISHAPS = ("phase_error_deg", "raan_error_deg", "failures")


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

    @property
    def mishaps(self) -> Mishaps:
        return Mishaps(math.radians(self.raan_error_deg), math.radians(self.phase_error_deg), self.failures)
