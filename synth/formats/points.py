"""Stations and other named points: inline, or from tables, JSON and GIS files."""

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.core.variables import Floats
from synth.formats.coordinates import format_position, is_angle, parse_position
from synth.formats.features import NAME_KEYS, geojson_features, is_geojson, name_in, parse_json
from synth.formats.gis import in_degrees, is_json, parse_features, read_features
from synth.formats.table import SEPARATORS, NoHeaderError, heading_key, is_comment, parse_table, split_rows
from synth.formats.text import file_stamp, is_file

if TYPE_CHECKING:
    from synth.formats.features import Feature

MOST_POINTS = 100_000
MOST_INLINE_CHARACTERS = 500
_UNIT = re.compile(r"[\[(]?(deg(rees?)?|°|dd|dms)[ _]?(N|E|north|east)?[\])]?", re.IGNORECASE)


def _spellings(stems: str, hemisphere: str) -> frozenset[str]:
    return frozenset(
        owner + stem + unit + side
        for owner in ("", "station", "site", "geodetic", "decimal", "gs")
        for stem in stems.split()
        for unit in ("", "deg", "degree", "degrees", "dd", "dms", "decimal", "decimaldegrees", "wgs84")
        for side in ("", hemisphere[0], hemisphere)
    )


_NAMED_AXES = {
    "latitude": _spellings("lat latitude latitud latitudine breite breitengrad широта", "north"),
    "longitude": _spellings("lon long lng longitude longitud longitudine länge längengrad долгота", "east"),
}
_MAP_AXES = {
    "latitude": frozenset({"y", "pointy", "ycoord"}),
    "longitude": frozenset({"x", "pointx", "xcoord"}),
}


@dataclass(frozen=True)
class Point:
    """A place on the ellipsoid: geodetic latitude, and longitude east in [-180, 180]."""

    name: str
    latitude_deg: float
    longitude_deg: float

    @classmethod
    def parse(cls, name: Any, latitude: Any, longitude: Any, where: str) -> "Point":
        name = " ".join(unicodedata.normalize("NFC", str(name or "")).split())
        position = parse_position(latitude, longitude, f"{where} ({name})" if name not in where else where)
        return cls(name or format_position(*position), *position)


def positions_deg(points: Iterable[Point]) -> Floats:
    """A row of latitudes and a row of longitudes."""
    return np.array([(point.latitude_deg, point.longitude_deg) for point in points]).T


def as_sources(sources: Any) -> list[Any]:
    """A list of sources from several, or from one, which may itself be a list of numbers."""
    if not isinstance(sources, list | tuple):
        return [sources]
    is_one = len(sources) > 1 and all(isinstance(item, int | float) for item in sources[1:])
    return [sources] if is_one else list(sources)


def read_points(sources: Any) -> list[Point]:
    """The points of all sources, in order.

    A source is `Name:latitude,longitude`, a file, `[name, latitude, longitude]`, a mapping with the usual
    keys, GeoJSON, or a shapely point. Names are optional.
    """
    points: list[Point] = []
    for source in as_sources(sources):
        points += _read_source(source)
        _check_count(len(points), "the list")
    return points


def split_inline(text: str) -> tuple[str, list[str]] | None:
    """The name and the angles of `Name:angle,angle...`; None if the text is not of that form."""
    # GeoJSON that lacks its last brace must not pass for a name with its position the other way round.
    if len(text) > MOST_INLINE_CHARACTERS or '"coordinates"' in text:
        return None
    colons = [match.start() for match in islice(re.finditer(":", text), 10)]
    # Colons may also part degrees, minutes and seconds: then each angle has as many as the last.
    for cut in [-1, *colons]:
        rest = text[cut + 1 :].strip(" ()[]")
        for pattern in (";", r",\s+", ",", r"(?<=[NSEWnsew])\s+", r"\s+"):
            angles = re.split(pattern, rest)
            if (
                len(angles) > 1
                and all(map(is_angle, angles))
                and angles[0].count(":") == angles[-1].count(":")
            ):
                return text[: max(cut, 0)].strip(), angles
    return None


def _read_source(source: Any) -> Sequence[Point]:
    if isinstance(source, Point):
        return [source]
    if is_file(source):
        return _read_file(os.fspath(source), file_stamp(source))
    if isinstance(source, str | os.PathLike):
        return _read_inline(str(source))
    source = getattr(source, "__geo_interface__", source)
    if is_geojson(source):
        return _from_features(in_degrees(geojson_features(source, "a point"), "a point"), "a point")
    match source:
        case [latitude, longitude]:
            return [Point.parse("", latitude, longitude, f"point {quote(source)}")]
        case [str(name), latitude, longitude]:
            return [Point.parse(name, latitude, longitude, f"point {quote(source)}")]
    return [_from_record(source, f"point {quote(source)}")]


def _read_inline(text: str) -> Sequence[Point]:
    where = f"point {quote(text)}"
    inline = split_inline(text)  # first, since a name may start as KML or JSON does
    if not inline and (features := parse_features(text, where)) is not None:
        return _from_features(features, where)
    name, angles = inline or (text.rpartition(":")[0], text.rpartition(":")[2].split(","))
    if len(angles) != 2:
        raise InputError(f"{where} is neither a file nor Name:latitude,longitude, as in Kiruna:67.86,20.96")
    return [Point.parse(name, angles[0], angles[1], where)]


@lru_cache(maxsize=32)
def _read_file(path: str, stamp: object) -> Sequence[Point]:
    found = read_features(path, path)
    return parse_points(found, path) if isinstance(found, str) else _from_features(found, path)


def parse_points(text: str, origin: str) -> list[Point]:
    """The points of a table or of plain JSON."""
    if is_json(text):
        points = _from_json(parse_json(text, origin), origin)
    else:
        _check_count(text.count("\n") - 100, origin)
        points = _from_table(text, origin)
    if not points:
        raise InputError(f"{origin} holds no points")
    return points


def _check_count(count: int, origin: str) -> None:
    if count > MOST_POINTS:
        raise InputError(f"{origin} has too many points: the limit is {MOST_POINTS}")


def _from_features(features: Iterable["Feature"], origin: str) -> list[Point]:
    points = []
    for feature in features:
        for part in getattr(feature.geometry, "geoms", [feature.geometry]):
            if part.geom_type != "Point" or part.is_empty:
                raise InputError(f"{origin} holds a {part.geom_type}, but only points can be used here")
            points.append(Point.parse(feature.name, part.y, part.x, origin))
            _check_count(len(points), origin)
    if not points:
        raise InputError(f"{origin} holds no points")
    return points


def _from_json(value: Any, origin: str) -> list[Point]:
    """A list of records, such a list under one key, records by name, or one record."""
    if isinstance(value, Mapping) and not _axes_in(value):
        lists = [item for item in value.values() if isinstance(item, list) and item and _axes_in(item[0])]
        if not lists:
            _check_count(len(value), origin)
            return [_from_record(item, f"{origin}, key {quote(name)}", name) for name, item in value.items()]
        value = [record for records in lists for record in records]
    records = value if isinstance(value, list) else [value]
    _check_count(len(records), origin)
    return [_from_record(record, f"{origin}, item {number}") for number, record in enumerate(records, 1)]


def _axes_in(record: Any) -> tuple[Any, Any] | None:
    """The latitude and longitude in a mapping, or in one within it such as `location`."""
    if not isinstance(record, Mapping):
        return None
    inner = [
        item for key, item in record.items() if str(key).lower() in ("location", "position", "coordinates")
    ]
    for mapping in [record, *(item for item in inner if isinstance(item, Mapping))]:
        by_key = {heading_key(str(key)): item for key, item in mapping.items()}
        for axes in (_NAMED_AXES, _MAP_AXES):
            latitude, longitude = ([by_key[key] for key in by_key if key in keys] for keys in axes.values())
            if len(latitude) == len(longitude) == 1:
                return latitude[0], longitude[0]
    return None


def _from_record(record: Any, where: str, name: str = "") -> Point:
    if axes := _axes_in(record):
        return Point.parse(name_in(record) or name, *axes, where)
    # A bare pair in a file may be in either order.
    raise InputError(f"{where} needs one latitude and one longitude, under keys such as lat and lon")


def _from_table(text: str, origin: str) -> list[Point]:
    refusals = []
    for axes in (_NAMED_AXES, _MAP_AXES):
        try:
            table = parse_table(text, origin, {**dict.fromkeys(NAME_KEYS, ()), **axes}, required=axes)
        except NoHeaderError as refusal:
            refusals.append(refusal)
        else:
            return [
                Point.parse(name_in(row.cells), row.text("latitude"), row.text("longitude"), row.where)
                for row in table
                if not all(_UNIT.fullmatch(row.text(axis)) for axis in axes)
            ]
    if points := _from_bare_rows(text, origin):
        return points
    raise refusals[0]


def _from_bare_rows(text: str, origin: str) -> list[Point]:
    """Rows with no header, in which latitude and longitude are the first two numbers after any counter."""
    for separator in SEPARATORS:
        rows = [(line, cells) for line, cells in split_rows(text, separator, origin) if not is_comment(cells)]
        first = next((at for at, (_, cells) in enumerate(rows) if sum(map(is_angle, cells)) > 1), None)
        if first is None or not all(_is_title(cells, len(rows[first][1])) for _, cells in rows[:first]):
            continue
        rows = rows[first:]
        name, latitude = _bare_columns([cells for _, cells in rows], origin)
        points = []
        for line, cells in rows:
            if len(cells) != len(rows[0][1]):
                raise InputError(f"{origin}, line {line}: rows without a header must all have as many cells")
            position = cells[latitude], cells[latitude + 1]
            points.append(
                Point.parse("" if name is None else cells[name], *position, f"{origin}, line {line}")
            )
        return points
    return []


def _is_title(cells: list[str], width: int) -> bool:
    """A wide row above the numbers is a header that we do not understand, and one with a number is spoilt."""
    return len(cells) < width and not any(is_angle(cell) and not cell.isdecimal() for cell in cells)


def _bare_columns(rows: list[list[str]], origin: str) -> tuple[int | None, int]:
    """The columns of the name and of the latitude, which the longitude follows."""
    # Judged on many rows, or one spoilt latitude would make the longitude and the height pass for a position.
    numeric = [
        2 * sum(map(is_angle, cells)) >= len(cells) for cells in zip_longest(*rows[:100], fillvalue="")
    ]
    name = numeric.index(False) if False in numeric else None
    pairs = [at for at in range(len(numeric) - 1) if numeric[at] and numeric[at + 1]]
    # A column of whole numbers before the pair may be a counter, a latitude, or degrees before their minutes.
    if len(pairs) == 1 or (pairs and _has_fraction(rows, pairs[0])):
        return name, pairs[0]
    counter = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 10]
    if pairs[:2] == [0, 1] and len(rows) > 2 and counter in ([*range(len(rows))], [*range(1, len(rows) + 1)]):
        return name or 0, 1
    raise InputError(f"{origin}: its columns are unclear; add a header such as name,latitude,longitude")


def _has_fraction(rows: list[list[str]], column: int) -> bool:
    return any(not cell.lstrip("+-−").isdecimal() for row in rows for cell in row[column : column + 1])
