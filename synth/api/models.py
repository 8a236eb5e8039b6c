"""The models as Python functions."""

import inspect
from collections.abc import Callable
from typing import Any

from synth.core.result import Result
from synth.problems import MODELS, load_problem


def model_function(name: str) -> Callable[..., Result]:
    """`synth.revisit` or a sibling, with the signature and the help that its declaration gives."""
    problem = load_problem(name)
    fields = problem.schema.model_fields

    def function(**parameters: Any) -> Result:
        return problem.answer(parameters)

    arguments = [
        inspect.Parameter(
            key,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if field.is_required() else field.default,
        )
        for key, field in fields.items()
    ]
    function.__dict__["__signature__"] = inspect.Signature(arguments, return_annotation=Result)
    function.__name__ = function.__qualname__ = name
    function.__module__ = "synth"
    function.__doc__ = "\n".join(
        [MODELS[name], "", "Parameters:"]
        + [f"    {key}: {field.description}" for key, field in fields.items()]
        + ["", "Figures:"]
        + [f"    {figure.name}: {figure.description}" for figure in problem.figures]
    )
    return function
