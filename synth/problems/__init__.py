"""The models. Each is a package here that holds all of it: parameters, answer, notes, check and pictures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from synth.core.errors import InputError, suggestion

if TYPE_CHECKING:
    from synth.problems.base import Problem
    from synth.problems.common.catalog import Catalog

# Each package has a PROBLEM. The summaries stand apart so that listing them imports no model.
MODELS = {
    "revisit": "Gaps between looks at the Earth, and the service they give.",
    "coverage": "Walker patterns and streets for continuous coverage.",
    "regional": "The fewest satellites on repeating tracks that keep places in view.",
    "shell": "One or two tiers that cover a shell of space at least total velocity.",
    "geo": "The fewest geostationary satellites for given regions.",
    "relay": "How much of the time a satellite sees a relay.",
    "simulate": "Gaps found by flying a design or a real fleet.",
}


class CatalogEntry(NamedTuple):
    module: str  # which has a CATALOG
    summary: str


CATALOGS = {
    "delta": CatalogEntry(
        "coverage.catalog", "The best Walker pattern for each number of satellites and fold."
    ),
    "streets": CatalogEntry(
        "coverage.streets_catalog", "The best streets of coverage for each number of satellites and fold."
    ),
    "shell": CatalogEntry(
        "shell.catalog", "The cheapest tiers for each shell and sensor, and where two tiers win."
    ),
    "orbits": CatalogEntry(
        "revisit.catalog", "Repeat orbits, with their multipliers, sub-cycles and swaths."
    ),
}


def load_problem(name: str) -> "Problem[Any]":
    if name not in MODELS:
        raise InputError(f"unknown model {name!r}; {suggestion(name, MODELS)}")
    return import_module(f"{__name__}.{name}").PROBLEM


def load_catalog(name: str) -> "Catalog[Any]":
    return import_module(f"{__name__}.{CATALOGS[name].module}").CATALOG
