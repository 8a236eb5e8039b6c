"""Stations and other named points: by name, inline, or from tables, workbooks, JSON and GIS files."""

import os
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.core.variables import Floats
from synth.formats.coordinates import split_angles
from synth.formats.countries import is_area
from synth.formats.features import Feature, geojson_features, is_geojson, parse_json
from synth.formats.gazetteer import find_points, similar_points
from synth.formats.gis import in_degrees, is_json, parse_features, read_features
from synth.formats.point import Point, PointList, check_count
from synth.formats.point_tables import feature_points, json_points, record_points, table_points
from synth.formats.text import file_stamp, is_file

MOST_INLINE_CHARACTERS = 500


def read_points(sources: Any) -> list[Point]:
    """The points of all sources, in order.

    A source is a city, a station or a network by name, `Name:latitude,longitude`, a file, `[name, latitude,
    longitude]`, a mapping with the usual keys, GeoJSON, or a shapely point. Names are optional.
    """
    points: list[Point] = []
    for source in as_sources(sources):
        points += _read_source(source).points
        check_count(len(points), "the list")
    return points


def point_notes(sources: Any) -> list[str]:
    """What the user should know about how these sources were read."""
    found = [_read_source(source) for source in as_sources(sources)]
    notes = list(dict.fromkeys(note for each in found for note in each.notes))
    points = [point for each in found for point in each.points]
    if 0 < (unweighted := sum(point.weight is None for point in points)) < len(points):
        notes.append(f"No weight is given for {unweighted} of the {len(points)} points; those have weight 1.")
    return notes


def positions_deg(points: Iterable[Point]) -> Floats:
    """A row of latitudes and a row of longitudes."""
    return np.array([(point.latitude_deg, point.longitude_deg) for point in points]).T


def masks_deg(points: Iterable[Point], default_deg: float) -> Floats:
    """Each point's own elevation mask, or else the default."""
    masks = [default_deg if point.min_elevation_deg is None else point.min_elevation_deg for point in points]
    return np.array(masks, dtype=float)


def weights(points: Sequence[Point]) -> Floats:
    """Each point's own weight, or else 1."""
    if points and all(point.weight == 0 for point in points):
        raise InputError("every point has the weight 0: give at least one a weight above it")
    return np.array([1.0 if point.weight is None else point.weight for point in points])


def as_sources(sources: Any) -> list[Any]:
    """A list of sources from several, or from one, which may itself be a list of numbers."""
    if not isinstance(sources, list | tuple):
        return [sources]
    is_one = len(sources) > 1 and all(isinstance(item, int | float) for item in sources[1:])
    return [sources] if is_one else list(sources)


def split_inline(text: str) -> tuple[str, list[str]] | None:
    """The name and the angles of `Name:angle,angle...`; None if the text is not of that form."""
    # GeoJSON that lacks its last brace must not pass for a name with its position the other way round.
    if len(text) > MOST_INLINE_CHARACTERS or '"coordinates"' in text:
        return None
    colons = [match.start() for match in islice(re.finditer(":", text), 10)]
    for cut in [-1, *colons]:
        if angles := split_angles(text[cut + 1 :]):
            return text[: max(cut, 0)].strip(), angles
    return None


def points_in(content: str | Sequence[Feature], origin: str) -> PointList:
    """The points of what `read_features` gives."""
    if not isinstance(content, str):
        found = feature_points(content, origin)
    elif is_json(content):
        found = json_points(parse_json(content, origin), origin)
    else:
        found = table_points(content, origin)
    if not found.points:
        raise InputError(f"{origin} holds no points")
    return found


def _read_source(source: Any) -> PointList:
    if isinstance(source, Point):
        return PointList([source])
    if type(source) in (list, tuple) and all(type(item) in (str, int, float) for item in source):
        return _read_cells(*source)
    if is_file(source):
        return _read_file(os.fspath(source), file_stamp(source))
    if isinstance(source, str | os.PathLike):
        return _read_inline(str(source))
    source = getattr(source, "__geo_interface__", source)
    if is_geojson(source):
        return points_in(in_degrees(geojson_features(source, "a point"), "a point"), "a point")
    return _read_record(source)


@lru_cache(maxsize=4096)
def _read_cells(*cells: str | float) -> PointList:
    """An answer reads its points twice, for their places and for their notes, and a study does so often."""
    return _read_record(list(cells))


def _read_record(source: Any) -> PointList:
    where = f"point {quote(source)}"
    match source:
        case [latitude, longitude]:
            return PointList([Point.parse("", latitude, longitude, where)])
        case [str(name), latitude, longitude]:
            return PointList([Point.parse(name, latitude, longitude, where)])
    return record_points([source], [where], where)


def _read_inline(text: str) -> PointList:
    where = f"point {quote(text)}"
    inline = split_inline(text)  # first, since a name may start as KML or JSON does
    if not inline and (features := parse_features(text, where)) is not None:
        return points_in(features, where)
    if not inline and len(text) <= MOST_INLINE_CHARACTERS and not re.search(r"[\d:\\]|\.\w{3,}$", text):
        return _named(text, where)
    name, angles = inline or (text.rpartition(":")[0], text.rpartition(":")[2].split(","))
    if len(angles) != 2:
        raise InputError(
            f"{where} is neither an existing file nor Name:latitude,longitude, as in Kiruna:67.86,20.96"
        )
    return PointList([Point.parse(name, angles[0], angles[1], where)])


@lru_cache(maxsize=512)
def _named(name: str, where: str) -> PointList:
    if found := find_points(name, where):
        return found
    if is_area(name):
        raise InputError(f"{where} is a region, not a point: give it under regions, or name a city in it")
    if close := similar_points(name):
        raise InputError(f"{where} is unknown; did you mean {' or '.join(close)}?")
    raise InputError(
        f"{where} is not a known city or ground station, nor a file; give Name:latitude,longitude, "
        "as in Kiruna:67.86,20.96"
    )


@lru_cache(maxsize=32)
def _read_file(path: str, stamp: object) -> PointList:
    return points_in(read_features(path, path), path)
