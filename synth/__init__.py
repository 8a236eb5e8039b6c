"""Design satellite constellations. The names in `__all__` are the public Python interface."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError, NoDesignError, SynthError
from synth.core.result import Result

if TYPE_CHECKING:
    from synth.api.drawings import pictures
    from synth.api.runs import Run, open_run, run
    from synth.problems.simulate.access import access

    revisit: Callable[..., Result]
    coverage: Callable[..., Result]
    shell: Callable[..., Result]
    geo: Callable[..., Result]
    relay: Callable[..., Result]
    simulate: Callable[..., Result]

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "NoDesignError",
    "Result",
    "Run",
    "SynthError",
    "access",
    "coverage",
    "geo",
    "open_run",
    "pictures",
    "relay",
    "revisit",
    "run",
    "shell",
    "simulate",
]

# Imported on first use, so that a program pays only for the libraries that it needs.
_HOMES = {
    "access": "synth.problems.simulate.access",
    "pictures": "synth.api.drawings",
    "run": "synth.api.runs",
    "open_run": "synth.api.runs",
    "Run": "synth.api.runs",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        value = getattr(import_module(_HOMES[name]), name)
    elif name in __all__:
        value = import_module("synth.api.models").model_function(name)
    else:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return __all__
