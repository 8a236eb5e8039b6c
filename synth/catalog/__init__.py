"""Catalogue jobs and look-ups."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synth.catalog.base import Catalog

# Each is a module here with a CATALOG. The summaries stand apart so that listing them imports no model.
CATALOGS = {
    "delta": "The best Walker pattern for each number of satellites and fold.",
    "shell": "The cheapest tiers for each shell and sensor, and where two tiers win.",
    "orbits": "Repeat orbits, with their multipliers, sub-cycles and swaths.",
}


def load_catalog(name: str) -> "Catalog[Any]":
    return import_module(f"{__name__}.{name}").CATALOG
