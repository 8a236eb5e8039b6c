"""Catalogues of Walker patterns: the shipped one, and users' own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import resources

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.table import Row, parse_table, read_table
from synth.formats.text import AnyPath, file_stamp
from synth_models.constellation.walker import Walker
from synth_models.errors import DomainError

MOST_SATELLITES = 50_000
MOST_FOLDS = 50

_SHIPPED = ("delta_single.csv", "delta_multiple.csv")
_COLUMNS = {
    "walker": ("pattern", "T/P/F"),
    "satellites": ("T", "N", "sats"),
    "planes": ("P",),
    "phasing": ("F",),
    "star": (),
    "fold": ("L", "folds"),
    "inclination_deg": ("inclination", "i", "i_deg", "inc", "incl"),
    "alpha_deg": ("alpha", "α", "α_deg"),
    "alpha_floor_deg": (),
}
_REQUIRED = ("inclination_deg", "alpha_deg")
_SWITCHES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


@dataclass(frozen=True)
class DeltaRow:
    """A pattern with its α. No rival in the search that found it has an α below `alpha_floor_deg`."""

    walker: Walker
    fold: int
    inclination_deg: float
    alpha_deg: float
    alpha_floor_deg: float = 0.0


@cache
def shipped_rows() -> Mapping[tuple[int, int], DeltaRow]:
    """The best delta pattern for the whole Earth, by satellites and fold."""
    folder = resources.files("synth_catalogs")
    tables = [parse_table((folder / name).read_text("utf-8"), name, _COLUMNS, _REQUIRED) for name in _SHIPPED]
    return {(row.walker.satellites, row.fold): row for table in tables for row in map(_read_row, table)}


def read_delta_table(path: AnyPath) -> tuple[DeltaRow, ...]:
    """A table of T, P and F (or `walker`), inclination and α. The fold is 1 unless a column gives it."""
    try:
        return _read_file(file_stamp(path), str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@lru_cache(maxsize=8)
def _read_file(stamp: tuple[str, int, int], origin: str) -> tuple[DeltaRow, ...]:
    table = read_table(origin, _COLUMNS, _REQUIRED)
    if "walker" not in table.names and not {"satellites", "planes", "phasing"} <= set(table.names):
        raise InputError(f"{origin} needs the columns satellites, planes and phasing, or the column walker")
    if not table.rows:
        raise InputError(f"{origin} has no rows under its header")
    return tuple(_read_row(row, "fold" in table.names) for row in table)


def _read_row(row: Row, has_fold: bool = True) -> DeltaRow:
    fold = row.whole_number("fold") if has_fold else 1
    walker = _read_walker(row)
    if walker.satellites > MOST_SATELLITES:
        raise InputError(f"{row.where}: {walker} has more than the limit of {MOST_SATELLITES} satellites")
    if not 1 <= fold <= (most := min(walker.satellites, MOST_FOLDS)):
        raise InputError(f"{row.where}: fold = {fold}: must lie between 1 and {most}")
    floor_deg = _read_angle(row, "alpha_floor_deg") if row.text("alpha_floor_deg") else 0.0
    return DeltaRow(
        walker, fold, _read_angle(row, "inclination_deg"), _read_angle(row, "alpha_deg"), floor_deg
    )


def _read_walker(row: Row) -> Walker:
    star = _SWITCHES.get(row.text("star").lower())
    if star is None:
        raise InputError(f"{row.where}: star = {quote(row.text('star'))}: must be true or false")
    try:
        if row.text("walker") and not (row.text("planes") and row.text("phasing")):
            return Walker.parse(row.text("walker"), star)
        satellites, planes, phasing = map(row.whole_number, ("satellites", "planes", "phasing"))
        walker = Walker(satellites, planes, phasing, star)
    except DomainError as error:
        raise InputError(f"{row.where}: {error}") from None
    # Text that is no pattern at all is passed over, because a spreadsheet turns 5/5/1 into a date.
    if re.fullmatch(rf"{satellites}/{planes}/[1-9]?\d", row.text("walker")) and row.text("walker") != str(
        walker
    ):
        raise InputError(f"{row.where}: walker = {row.text('walker')} and phasing = {phasing} disagree")
    return walker


def _read_angle(row: Row, name: str) -> float:
    if not 0 <= (angle_deg := row.number(name)) <= 180:
        raise InputError(f"{row.where}: {name} = {quote(row.text(name))}: must lie between 0 and 180")
    return angle_deg
