"""The patterns from which a shell's tiers are chosen. Each α of a user's table is checked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.delta_table import PatternRow, StreetsRow, read_delta_table, shipped_rows, shipped_streets
from synth.problems.common.pattern_rows import family_of, rounded_up_deg
from synth.problems.shell.parameters import TierParameters
from synth_models.shell.designs import Patterns, Tiers


@dataclass(frozen=True)
class TierCatalog:
    """The rows of one fold that a tier may use. `largest` counts those past the user's limit too."""

    rows: tuple[PatternRow, ...]
    patterns: Patterns
    largest: int
    is_shipped: bool

    def choose(
        self, design: Callable[[Patterns], Sequence[Tiers | None]]
    ) -> tuple[Sequence[Tiers | None], "TierCatalog"]:
        """Designs whose patterns have all been checked, and the catalogue as corrected on the way."""
        catalog = self
        while True:
            designs = design(catalog.patterns)
            if self.is_shipped:
                return designs, catalog
            rows = list(catalog.rows)
            for position in {tier.pattern for each in designs if each for tier in each.tiers}:
                rows[position] = _checked(self.rows[position])
            if tuple(rows) == catalog.rows:
                return designs, catalog
            catalog = replace(self, rows=tuple(rows), patterns=_columns(rows))


def load_tier_catalog(parameters: TierParameters, fold: int) -> TierCatalog:
    """The user's own table, or else the shipped ones."""
    path, family, max_satellites = parameters.catalog, parameters.pattern, parameters.max_satellites
    if path is None:
        return _shipped(family or "delta", fold, max_satellites)
    if not isinstance(path, str):
        raise InputError(f"catalog = {quote(path)}: must be the name of a file")
    return _select(read_delta_table(path), family or "any", fold, max_satellites, is_shipped=False)


@lru_cache(maxsize=256)
def _shipped(family: str, fold: int, max_satellites: int | None) -> TierCatalog:
    streets = () if family == "delta" else shipped_streets().values()
    return _select([*shipped_rows().values(), *streets], family, fold, max_satellites, is_shipped=True)


def _select(
    rows: Sequence[PatternRow], family: str, fold: int, max_satellites: int | None, is_shipped: bool
) -> TierCatalog:
    of_fold = sorted(
        (row for row in rows if row.fold == fold and family in ("any", family_of(row))), key=_order
    )
    allowed = tuple(row for row in of_fold if row.pattern.satellites <= (max_satellites or math.inf))
    return TierCatalog(
        allowed, _columns(allowed), of_fold[-1].pattern.satellites if of_fold else 0, is_shipped
    )


def _order(row: PatternRow) -> tuple[float, ...]:
    """The sort key. Of patterns that cost the same, the one that sorts first is chosen."""
    kind = (math.inf, 0) if isinstance(row, StreetsRow) else (row.walker.phasing, row.walker.star)
    return row.pattern.satellites, row.pattern.planes, *kind, row.alpha_deg


def _columns(rows: Sequence[PatternRow]) -> Patterns:
    return Patterns(
        np.array([row.pattern.satellites for row in rows], dtype=float),
        np.radians([row.inclination_deg for row in rows]),
        np.radians([row.alpha_deg for row in rows]),
    )


@cache
def _checked(row: PatternRow) -> PatternRow:
    """The row, with the α that its pattern needs for the whole sphere if it states less."""
    # Imported late because it loads numba, which the shipped table does not need.
    from synth_models.coverage.alpha import Demand, deepest_hole

    hole = deepest_hole(row.pattern, math.radians(row.inclination_deg), Demand(row.fold))
    return replace(row, alpha_deg=max(row.alpha_deg, rounded_up_deg(hole.alpha_rad)))
