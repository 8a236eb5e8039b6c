"""The parameters of `synth simulate`."""

from synth.problems.survey.service import ServiceParameters


class SimulateParameters(ServiceParameters):
    """Flight takes what every model of gaps takes."""
