"""One place a model: its parameters and figures, declared once, and its evaluation.

A model starts as one file, like `relay`. One that outgrows it becomes a package with its `PROBLEM` in
`__init__`, beside `parameters`, `answer` and `notes`. The other files here hold what models share.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from synth.errors import InputError, suggestion

if TYPE_CHECKING:
    from synth.problems.base import Problem

# Each lives here, with a PROBLEM. The summaries stand apart so that listing them imports no model.
MODELS = {
    "revisit": "Gaps between looks at the Earth, by the vector model.",
    "coverage": "Walker patterns for continuous coverage.",
    "shell": "One or two tiers that cover a shell of space at least total velocity.",
    "geo": "The fewest geostationary satellites for given regions.",
    "relay": "How much of the time a satellite sees a relay.",
    "simulate": "Gaps found by flying a design or a real fleet.",
}


def load_problem(name: str) -> "Problem[Any]":
    if name not in MODELS:
        raise InputError(f"unknown model {name!r}; {suggestion(name, MODELS)}")
    return import_module(f"{__name__}.{name}").PROBLEM
