"""The best design of one family of patterns, or of several."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from synth.formats.delta_table import DeltaRow, PatternRow
from synth.problems.common.pattern_rows import rounded_down_deg
from synth.problems.coverage.delta_search import DeltaSearch
from synth.problems.coverage.fewest import Fewest, fewest_satellites, fewest_seconds
from synth.problems.coverage.search import MOST_COUNTED
from synth.problems.coverage.streets_search import StreetsSearch
from synth_models.coverage.best import least_alpha_rad

_TIE_DEG = 0.001


@dataclass(frozen=True)
class Families:
    """One search for each family. Streets come first, since their answer cuts the others' searches short."""

    searches: tuple[StreetsSearch | DeltaSearch, ...]

    @property
    def least_reachable_deg(self) -> float:
        return min(search.least_reachable_deg for search in self.searches)

    def keeping(self, separation_deg: float) -> "Families":
        """The same searches with another least separation."""
        return Families(tuple(replace(search, separation_deg=separation_deg) for search in self.searches))

    def best(self, satellites: int) -> PatternRow | None:
        """The pattern of least α, or None if none keeps the separation."""
        rows: list[PatternRow] = []
        for search in self.searches:
            ceiling_deg = min((row.alpha_deg + _TIE_DEG for row in rows), default=math.inf)
            if row := search.best(satellites, ceiling_deg):
                rows.append(row)
        return self._best_of(rows)

    def fewest(self, footprint_deg: float) -> Fewest:
        """The pattern with the fewest satellites that fits a footprint."""
        rows: list[PatternRow] = []
        skipped: set[int] = set()
        most = MOST_COUNTED
        for search in self.searches:
            if isinstance(search, StreetsSearch):
                found = Fewest(search.fewest(footprint_deg))
            else:
                found = fewest_satellites(search, footprint_deg, most)
            skipped.update(found.skipped)
            if found.row:
                rows.append(found.row)
                most = min(most, found.row.pattern.satellites)
        best = self._best_of(row for row in rows if row.pattern.satellites == most)
        return Fewest(best, sorted(count for count in skipped if count < most))

    def seconds(self, satellites: int | None, footprint_deg: float) -> float:
        """The rough cost of `best`, or of `fewest` if the satellites are left out."""
        if satellites:
            return sum(
                3e-4 if each.look_up(satellites) else each.seconds(satellites) for each in self.searches
            )
        return sum(
            each.fewest_seconds(footprint_deg)
            if isinstance(each, StreetsSearch)
            else fewest_seconds(each, footprint_deg)
            for each in self.searches
        )

    def _best_of(self, found: Iterable[PatternRow]) -> PatternRow | None:
        """Of rows with one count, that of least α. A tie goes to fewer planes, and then to a delta."""
        if not (rows := list(found)):
            return None
        least_deg = min(row.alpha_deg for row in rows)
        best = min(
            (row for row in reversed(rows) if row.alpha_deg <= least_deg + _TIE_DEG),
            key=lambda row: (row.pattern.planes, isinstance(row, DeltaRow) and row.walker.star),
        )
        if len(self.searches) == 1:
            return best
        floor_rad = least_alpha_rad(best.pattern.satellites, self.searches[0].demand)
        return replace(best, alpha_floor_deg=rounded_down_deg(floor_rad))
