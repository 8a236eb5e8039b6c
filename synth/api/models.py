"""The models as Python functions."""

import inspect
import json
from collections.abc import Callable
from typing import Any

from pydantic.fields import FieldInfo

from synth.core.display import format_value
from synth.core.parameters import is_switch
from synth.core.result import Result
from synth.problems import MODELS, load_problem
from synth.problems.base import Problem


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
    function.__doc__ = _docstring(problem)
    return function


def _docstring(problem: Problem[Any]) -> str:
    arguments = [_argument(key, field) for key, field in problem.schema.model_fields.items()]
    call = ", ".join(f"{key}={json.dumps(value)}" for key, value in problem.example.items())
    return "\n".join(
        [
            MODELS[problem.name],
            "",
            "Args:",
            *arguments,
            "",
            "Figures:",
            *(f"    {figure.name}: {figure.description}" for figure in problem.figures),
            "",
            f">>> synth.{problem.name}({call})",
        ]
    )


def _argument(key: str, field: FieldInfo) -> str:
    if field.is_required():
        return f"    {key}: {field.description} [required]"
    if is_switch(field) or field.default in (None, ()):
        return f"    {key}: {field.description}"
    return f"    {key}: {field.description} [default: {format_value(field.default)}]"
