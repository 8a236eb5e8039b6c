"""Design satellite constellations. The names in `__all__` are the public Python interface.

Every model is a function of its name, such as `synth.revisit`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from synth.core.errors import InputError as InputError
from synth.core.errors import NoDesignError as NoDesignError
from synth.core.errors import SynthError as SynthError
from synth.core.result import Result as Result

if TYPE_CHECKING:
    from synth.api.drawings import pictures as pictures
    from synth.api.runs import Run as Run
    from synth.api.runs import open_run as open_run
    from synth.api.runs import run as run
    from synth.problems.simulate.access import access as access

__version__ = "0.1.0"

# Imported on first use, so that a program pays only for the libraries that it needs.
_HOMES = {
    "access": "synth.problems.simulate.access",
    "pictures": "synth.api.drawings",
    "run": "synth.api.runs",
    "open_run": "synth.api.runs",
    "Run": "synth.api.runs",
}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    if name in _HOMES:
        value = getattr(import_module(_HOMES[name]), name)
    elif name in _models():
        value = import_module("synth.api.models").model_function(name)
    else:
        raise AttributeError(f"module 'synth' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(["InputError", "NoDesignError", "Result", "SynthError", *_HOMES, *_models()])


def _models() -> list[str]:
    return list(import_module("synth.problems").MODELS)
