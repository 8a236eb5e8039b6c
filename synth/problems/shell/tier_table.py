"""The patterns from which a shell's tiers are chosen. No α of a user's table is taken on trust."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.delta_table import DeltaRow, read_delta_table, shipped_rows
from synth_models.shell.designs import Patterns, Tiers


@dataclass(frozen=True)
class TierCatalog:
    """The rows of one fold that a tier may use. `largest` counts those past the user's limit too."""

    rows: tuple[DeltaRow, ...]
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


def load_tier_catalog(path: object, fold: int, max_satellites: int | None) -> TierCatalog:
    """The user's table at `path`, or the shipped one if that is None."""
    if path is None:
        return _shipped(fold, max_satellites)
    if not isinstance(path, str):
        raise InputError(f"catalog = {quote(path)}: must be the name of a file")
    return _select(read_delta_table(path), fold, max_satellites, is_shipped=False)


@lru_cache(maxsize=256)
def _shipped(fold: int, max_satellites: int | None) -> TierCatalog:
    return _select(tuple(shipped_rows().values()), fold, max_satellites, is_shipped=True)


def _select(rows: Sequence[DeltaRow], fold: int, max_satellites: int | None, is_shipped: bool) -> TierCatalog:
    of_fold = sorted((row for row in rows if row.fold == fold), key=lambda row: (row.walker, row.alpha_deg))
    allowed = tuple(row for row in of_fold if row.walker.satellites <= (max_satellites or math.inf))
    return TierCatalog(
        allowed, _columns(allowed), of_fold[-1].walker.satellites if of_fold else 0, is_shipped
    )


def _columns(rows: Sequence[DeltaRow]) -> Patterns:
    return Patterns(
        np.array([row.walker.satellites for row in rows], dtype=float),
        np.radians([row.inclination_deg for row in rows]),
        np.radians([row.alpha_deg for row in rows]),
    )


@cache
def _checked(row: DeltaRow) -> DeltaRow:
    """The row, with the α that its pattern needs for the whole sphere if it states less."""
    # Imported late, since it loads the compiler, which the shipped table does without.
    from synth.problems.coverage.search import DeltaSearch

    true = DeltaSearch(row.fold, inclination_deg=row.inclination_deg).compute([row.walker])
    return replace(row, alpha_deg=true.alpha_deg) if true and true.alpha_deg > row.alpha_deg else row
