"""The parameters of the figures beyond gaps."""

from synth.problems.survey.parameters import SurveyParameters


class ServiceParameters(SurveyParameters):
    """All that `revisit` and `simulate` both take."""
