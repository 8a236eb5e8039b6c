"""What each column of a list of points means, and which of the unused ones could change the points."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats import headings as known
from synth.formats.coordinates import is_angle, parse_angle, split_angles
from synth.formats.table import decimal_mark, heading_key, parse_number

Cells = Sequence[Any]

_LETTERS = {
    spelling: word[0].upper()
    for word in ("north", "south", "east", "west")
    for spelling in (word[0], word, f"{word}ern")
}
_LETTERS_OF_AXIS = {"latitude": {"N", "S"}, "longitude": {"E", "W"}}
_WKT_POINT = re.compile(r"POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)(?:\s+\S+)?\s*\)", re.IGNORECASE)
_HIGHEST_USUAL_MASK_DEG = 30


def is_blank(cell: Any) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and math.isnan(cell))


def hemisphere_letters(cell: Any) -> str:
    """`S` for South and `SW` for S/W. Empty for any other cell."""
    key = heading_key(cell) if isinstance(cell, str) else ""
    return key.upper() if re.fullmatch("[ns][ew]", key) else _LETTERS.get(key, "")


class Columns:
    """The headings and cells of a table or of like records, and the columns that have found a use."""

    def __init__(self, headings: Sequence[str], rows: Sequence[Cells], origin: str) -> None:
        self.headings, self.rows, self.origin = headings, rows, origin
        self.keys = [known.angle_key(heading) for heading in headings]
        self.used: set[int] = set()

    def cells(self, column: int) -> list[Any]:
        """The cells of a column that are not blank."""
        return [row[column] for row in self.rows if not is_blank(row[column])]

    def unused(self) -> list[int]:
        return [at for at in range(len(self.keys)) if at not in self.used and self.cells(at)]

    def find(self, spellings: Collection[str], meaning: str) -> int | None:
        found = [at for at, key in enumerate(self.keys) if key in spellings and at not in self.used]
        if len(found) > 1:
            twins = " and ".join(quote(self.headings[at]) for at in found)
            raise InputError(f"{self.origin}: the columns {twins} each give {meaning}; keep one")
        return found[0] if found else None

    def use(self, column: int | None) -> int | None:
        if column is not None:
            self.used.add(column)
        return column

    def title(self, column: int) -> str:
        return quote(self.headings[column]) if self.headings[column] else f"number {column + 1}"


@dataclass
class _Axis:
    """The columns of a latitude or a longitude. `counts_back` is for a heading such as Longitude (°W)."""

    name: str
    degrees: int
    counts_back: bool = False
    minutes: int | None = None
    seconds: int | None = None
    hemisphere: int | None = None

    @property
    def is_plain(self) -> bool:
        return not self.counts_back and self.minutes is None and self.hemisphere is None

    def read(self, row: Cells) -> Any:
        """The angle in degrees, or the cell itself if no other column bears on it."""
        if self.is_plain or not is_angle(row[self.degrees]):
            return row[self.degrees]
        angle_deg, letter = parse_angle(row[self.degrees])
        if letter and letter not in _LETTERS_OF_AXIS[self.name]:
            return row[self.degrees]
        angle_deg = self._with_minutes(angle_deg, row)
        if self.hemisphere is not None:
            return self._in_hemisphere(angle_deg, letter, row[self.hemisphere])
        return -angle_deg if self.counts_back and not letter else angle_deg

    def _with_minutes(self, angle_deg: float, row: Cells) -> float:
        sign, size_deg = math.copysign(1, angle_deg), abs(angle_deg)
        previous = size_deg
        for column, unit, in_a_degree in ((self.minutes, "minutes", 60), (self.seconds, "seconds", 3600)):
            if column is None or is_blank(row[column]):
                continue
            text = re.sub(r"""\s*(['"′″’”]+|min|sec)$""", "", str(row[column]))
            part, letter = parse_angle(text) if is_angle(text) else (math.inf, "")
            if abs(part) >= 60 or (part < 0 < sign and size_deg and not letter):
                raise ValueError(f"{self.name} {unit} = {quote(row[column])}: must lie from 0 to under 60")
            if part and not previous.is_integer():
                raise ValueError(f"the {self.name} has both a fraction and {unit}; give one of them")
            sign = min(sign, math.copysign(1, part))  # zero degrees cannot carry the sign
            size_deg, previous = size_deg + abs(part) / in_a_degree, part or previous
        return sign * size_deg

    def _in_hemisphere(self, angle_deg: float, own_letter: str, cell: Any) -> float:
        if is_blank(cell) and (own_letter or angle_deg <= 0):
            return angle_deg
        allowed = _LETTERS_OF_AXIS[self.name]
        if not (letters := allowed.intersection(hemisphere_letters(cell))):
            found = "is missing" if is_blank(cell) else f"is {quote(cell)}"
            raise ValueError(f"the {self.name}'s hemisphere {found}; write {' or '.join(sorted(allowed))}")
        is_negative = letters <= {"S", "W"}
        if (angle_deg < 0 and not is_negative) or (own_letter and own_letter not in letters):
            raise ValueError(f"the {self.name} {angle_deg:g} contradicts its hemisphere, {quote(cell)}")
        return -abs(angle_deg) if is_negative else angle_deg


class PositionColumns:
    """The latitude and longitude of each row. `method` says how they are read, unless that is plain."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._axes = self._find_axes()
        self._pair = None if self._axes else columns.use(self._find_pair())
        self.is_found = bool(self._axes) or self._pair is not None
        self.method = ""
        if self._pair is not None:
            self._is_longitude_first = columns.keys[self._pair] in known.LONGITUDE_FIRST
            self.method = f"from the column {columns.title(self._pair)}"
        for axis in self._axes:
            self._find_minutes(axis)
        self._find_hemispheres()
        if not all(axis.is_plain for axis in self._axes):
            self.method = f"from the columns {', '.join(map(columns.title, sorted(columns.used)))}"

    @property
    def degree_columns(self) -> list[int]:
        return [axis.degrees for axis in self._axes]

    def read(self, row: Cells) -> tuple[Any, Any]:
        """Raises ValueError with the rule that the row breaks."""
        if self._pair is None:
            return self._axes[0].read(row), self._axes[1].read(row)
        text = "" if is_blank(row[self._pair]) else str(row[self._pair])
        if point := _WKT_POINT.fullmatch(text):
            return point[2], point[1]
        if len(angles := split_angles(text)) != 2:
            raise ValueError(f"{quote(text)} is not two angles, as in 5.25, -52.77")
        return (angles[1], angles[0]) if self._is_longitude_first else (angles[0], angles[1])

    def _find_axes(self) -> list[_Axis]:
        for spellings in (known.NAMED_AXES, known.MAP_AXES):
            if all(keys.intersection(self._columns.keys) for keys in spellings.values()):
                found = {name: self._columns.find(keys, name) or 0 for name, keys in spellings.items()}
                self._columns.used.update(found.values())
                return [
                    _Axis(name, at, self._columns.keys[at] in known.BACKWARD) for name, at in found.items()
                ]
        return []

    def _find_pair(self) -> int | None:
        """A column that holds both angles as text. Lists are ignored, since their order is unknown."""
        for column, key in enumerate(self._columns.keys):
            cells = self._columns.cells(column) if key in known.PAIRS else []
            texts = (cell for cell in cells[:100] if isinstance(cell, str))
            if any(_WKT_POINT.fullmatch(text) or split_angles(text) for text in texts):
                return column
        return None

    def _find_minutes(self, axis: _Axis) -> None:
        columns = self._columns
        minutes = self._find_part(axis, axis.degrees, known.MINUTES)
        is_a_bound = not known.of_axis(axis.name, ["max"]).isdisjoint(columns.keys)
        if minutes is None or is_a_bound or not any(map(_is_whole, columns.cells(axis.degrees))):
            return
        axis.minutes = columns.use(minutes)
        axis.seconds = columns.use(self._find_part(axis, minutes, known.SECONDS))

    def _find_part(self, axis: _Axis, previous: int, words: Collection[str]) -> int | None:
        """A column such as `lat_min` anywhere, or one headed just `min` that follows the previous part."""
        found = self._columns.find(known.of_axis(axis.name, words), f"a part of the {axis.name}")
        following = self._columns.keys[previous + 1 : previous + 2]
        if found is None and following and re.sub(r"\d$", "", following[0]) in words:
            return previous + 1
        return found

    def _find_hemispheres(self) -> None:
        columns = self._columns
        by_content = [self._columns_of_letters(axis) for axis in self._axes]
        for axis, candidates in zip(self._axes, by_content, strict=True):
            found = columns.find(known.HEMISPHERES[axis.name], f"the hemisphere of the {axis.name}")
            if found is None:
                # A lone column of N or S under another heading may mean No, or the S band.
                is_paired = all(len(each) == 1 for each in by_content)
                headed = (
                    at for at in candidates if known.ANY_HEMISPHERE.match(columns.keys[at]) or is_paired
                )
                found = next(headed, None)
            if columns.use(found) is not None and columns.cells(found or 0):
                axis.hemisphere = found

    def _columns_of_letters(self, axis: _Axis) -> list[int]:
        columns, letters = self._columns, _LETTERS_OF_AXIS[axis.name]
        return [
            column
            for column in columns.unused()
            if not known.NO_HEMISPHERE.search(columns.keys[column])
            and all(letters.intersection(hemisphere_letters(cell)) for cell in columns.cells(column))
        ]


class AttributeColumns:
    """The elevation mask and the weight of each row."""

    def __init__(self, columns: Columns) -> None:
        self._mask = self._find(columns, known.MASKS, "the elevation mask")
        self._weight = self._find(columns, known.WEIGHTS, "the weight")
        texts = (cell for row in columns.rows for cell in row if isinstance(cell, str))
        self._decimal_mark = "." if self._weight is None else decimal_mark(texts) or "."

    @staticmethod
    def _find(columns: Columns, spellings: Collection[str], meaning: str) -> int | None:
        column = columns.find(spellings, meaning)
        if column is None or not any(re.match(r"[-+−.]?\d", str(cell)) for cell in columns.cells(column)):
            return None
        return columns.use(column)

    def mask_deg(self, row: Cells) -> float | None:
        if self._mask is None or is_blank(cell := row[self._mask]):
            return None
        mask_deg, letter = parse_angle(cell) if is_angle(cell) else (math.nan, "")
        if letter or not 0 <= mask_deg < 90:
            raise ValueError(f"the elevation mask {quote(cell)} must be an angle from 0 to under 90")
        return mask_deg

    def weight(self, row: Cells) -> float | None:
        if self._weight is None or is_blank(cell := row[self._weight]):
            return None
        try:
            text = str(cell).removesuffix("%")
            weight = parse_number(text, self._decimal_mark if isinstance(cell, str) else ".")
            if not 0 <= weight < 1e100:
                raise ValueError("must be a finite number that is not negative")
        except ValueError as error:
            raise ValueError(f"weight = {quote(cell)}: {error}") from None
        return weight / 100 if text != str(cell) else weight


def name_columns(columns: Columns, may_guess: bool) -> list[int]:
    """The columns that may name a row, the likeliest first. The guess is the first unused column of words."""
    ranks = {at: rank for at, key in enumerate(columns.keys) if (rank := known.name_rank(key)) is not None}
    found = sorted(ranks.keys() - columns.used, key=lambda at: (ranks[at], at))
    if may_guess and not found:
        found = [at for at in columns.unused() if all(map(_is_words, columns.cells(at)))][:1]
    columns.used.update(found)
    return found


def unused_column_warnings(columns: Columns, degree_columns: Collection[int]) -> Iterator[str]:
    for column in columns.unused():
        if doubt := _doubt(columns, column, degree_columns):
            yield f"Warning: the column {columns.title(column)} of {columns.origin} is not used, but {doubt}."


def _doubt(columns: Columns, column: int, degree_columns: Collection[int]) -> str:
    """How an unused column could change the points, and what to do if it should."""
    key, cells = columns.keys[column], columns.cells(column)
    if known.MASK_LIKE.search(key) or (
        key in known.ELEVATIONS and _all_below(cells, _HIGHEST_USUAL_MASK_DEG)
    ):
        return "it may hold elevation masks; if so, give one angle a row under min_elevation_deg"
    if "weight" in key:
        return "it may hold weights; if so, give one number a row under weight"
    if not degree_columns:
        return ""
    letters = [hemisphere_letters(cell) for cell in cells]
    has_letters = {"S", "W"} & set("".join(letters)) and 2 * sum(map(bool, letters)) >= len(letters)
    if key.startswith("hemi") or (has_letters and not known.NO_HEMISPHERE.search(key)):
        return "it may hold hemispheres; if so, give them under N/S and E/W"
    if key in known.DATUMS and not all(known.PLAIN_DEGREES.fullmatch(str(cell)) for cell in cells):
        return "it names a coordinate system; the points are taken to be on WGS 84"
    follows_degrees = column - 1 in degree_columns and all(map(_is_whole, columns.cells(column - 1)))
    if follows_degrees and _all_below(cells, 60) and not known.NO_MINUTES.search(key):
        return "it may hold minutes of arc; if so, give them under lat_min and lon_min"
    if known.names_an_axis(columns.headings[column]):
        return "its heading suggests that it is a part of the coordinates"
    return ""


def _is_whole(cell: Any) -> bool:
    return is_angle(cell) and parse_angle(cell)[0].is_integer()


def _all_below(cells: Cells, limit: float) -> bool:
    """Whether the cells are numbers from 0 to under a limit, and not all zero."""
    numbers = [parse_angle(cell)[0] if is_angle(cell) else math.inf for cell in cells]
    return any(numbers) and all(0 <= number < limit for number in numbers)


def _is_words(cell: Any) -> bool:
    return isinstance(cell, str) and not is_angle(cell) and not hemisphere_letters(cell)
