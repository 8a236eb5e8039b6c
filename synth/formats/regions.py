"""Regions as users have them: names, codes, boxes, points, WKT, GeoJSON and files."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import shapely

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.antimeridian import fold, mend, unite
from synth.formats.coordinates import parse_angle, parse_position
from synth.formats.countries import find_place, is_area, name_key, near_misses
from synth.formats.features import Feature, check_vertices, geojson_features, is_geojson
from synth.formats.gazetteer import find_points, similar_points
from synth.formats.gis import in_degrees, parse_features, read_features
from synth.formats.point import MOST_POINTS, PointList
from synth.formats.points import (
    MOST_INLINE_CHARACTERS,
    Point,
    as_sources,
    points_in,
    read_points,
    split_inline,
)
from synth.formats.text import file_stamp, is_file

_WHOLE_EARTH = ("earth", "world", "globe", "global")


@dataclass(frozen=True)
class Region:
    """A valid shape, x being longitude in [-180, 180] and y latitude, with edges straight in both.

    It holds polygons, lines, points or a mix. `notes` tell the user how anything doubtful was read.
    A region of nothing but points has them in `points` too, with their names, masks and weights.
    """

    name: str
    geometry: shapely.Geometry
    notes: tuple[str, ...] = ()
    points: tuple[Point, ...] = field(default=(), hash=False)


def read_regions(sources: Any) -> list[Region]:
    """One region for each source. A file is cached until it changes.

    A source is a name or ISO code, a box `west,south,east,north`, a point `Name:latitude,longitude`, WKT,
    GeoJSON or a file; in Python also a GeoJSON mapping, a shapely geometry, or the numbers of a box or point.
    """
    regions, vertices = [], 0
    for source in as_sources(sources):
        regions.append(_read_source(source))
        vertices += shapely.get_num_coordinates(regions[-1].geometry)
        check_vertices(vertices, "the list of regions")
    return regions


def merge(regions: Iterable[Region]) -> shapely.Geometry:
    """All that the regions hold, with overlaps counted once."""
    shapes = [region.geometry for region in regions]
    return shapes[0] if len(shapes) == 1 else unite(shapes)


def _read_source(source: Any) -> Region:
    if isinstance(source, Region):
        return source
    if is_file(source):
        return _read_file(os.fspath(source), file_stamp(source))
    if isinstance(source, str | os.PathLike):
        return _read_inline(str(source).strip())
    if isinstance(source, shapely.Geometry):
        return _from_features([Feature("", source)], source.geom_type, f"the {source.geom_type}")
    if hasattr(source, "to_crs") and source.crs is not None:  # GeoPandas drops its system from GeoJSON
        source = source.to_crs(4326)
    source = getattr(source, "__geo_interface__", source)
    if is_geojson(source):
        features = in_degrees(geojson_features(source, "the region"), "the region")
        return _from_features(features, features[0].name if len(features) == 1 else "", "the region")
    match source:
        case int(code):
            return _read_inline(str(code))
        case [_, _, _, _]:
            return _box("", source, f"box {quote(source)}")
    points = read_points([source])
    return _from_points(PointList(points), points[0].name)


@lru_cache(maxsize=16)
def _read_file(path: str, stamp: object) -> Region:
    found = read_features(path, path)
    if isinstance(found, str):
        return _from_points(points_in(found, path), Path(path).stem)
    return _from_features(found, Path(path).stem, path)


@lru_cache(maxsize=512)
def _read_inline(text: str) -> Region:
    origin = f"region {quote(text)}"
    name, angles = split_inline(text) or ("", [])  # first, since a name may start as KML or JSON does
    if len(angles) == 4:
        return _box(name, angles, origin)
    if len(angles) == 2:
        point = Point.parse(name, angles[0], angles[1], origin)
        return _from_points(PointList([point]), point.name)
    if (features := parse_features(text, origin)) is not None:
        return _from_features(features, "", origin)
    if len(text) <= MOST_INLINE_CHARACTERS:
        if name_key(text) in _WHOLE_EARTH:
            return Region("Earth", shapely.box(-180, -90, 180, 90))
        if not re.search(r"\d.*[,.]|[,.].*\d", text) and (place := find_place(text)):
            return Region(place.name, place.geometry, place.notes)
        if (
            not re.search(r"\d", text)
            and not _holds_several_names(text)
            and (found := find_points(text, origin, as_region=True))
        ):
            return _from_points(found, found.points[0].name if len(found.points) == 1 else text)
    raise InputError(f"{origin} {_why_unknown(text)}")


def _holds_several_names(text: str) -> bool:
    return "," in text and all(map(is_area, text.split(",")))


def _why_unknown(text: str) -> str:
    if re.search(r"[/\\]|\.[A-Za-z]{3,8}$", text):
        return "names no file that exists"
    if re.search(r"\d", text):
        return "is neither a box, as in west,south,east,north, nor a point, as in Name:latitude,longitude"
    if _holds_several_names(text):
        return "holds several names: give each as a region of its own"
    if close := near_misses(text) or similar_points(text):
        return f"is unknown; did you mean {' or '.join(close)}?"
    return "is not a known country, ISO code, US state, continent, sea or city, nor a file"


def _box(name: str, sides: Sequence[Any], origin: str) -> Region:
    origin = f"{origin}, read as west,south,east,north"
    south, west = parse_position(sides[1], sides[0], origin)
    north, east = parse_position(sides[3], sides[2], origin)
    if south > north:
        raise InputError(f"{origin}: south, {south:g}, lies north of north, {north:g}")
    goes_right_round = west == east and parse_angle(sides[0]) != parse_angle(sides[2])
    east += 360 if east < west or goes_right_round else 0
    corners = shapely.multipoints([(west, south), (east, south), (east, north), (west, north)])
    return Region(name or f"Box {','.join(map(str, sides))}", fold(corners.convex_hull))


def _from_points(found: PointList, name: str) -> Region:
    shape = unite(shapely.points([(point.longitude_deg, point.latitude_deg) for point in found.points]))
    return Region(name, shape, found.notes, tuple(found.points))


def _from_features(features: Sequence[Feature], name: str, origin: str) -> Region:
    try:
        geometry, notes = mend((feature.geometry for feature in features), origin)
    except shapely.errors.GEOSException as error:
        raise InputError(f"{origin} holds a shape that cannot be repaired: {error}") from None
    if geometry.is_empty:
        raise InputError(f"{origin} holds no shape")
    are_points = all(feature.geometry.geom_type.endswith("Point") for feature in features)
    if are_points and shapely.get_num_coordinates([each.geometry for each in features]).sum() <= MOST_POINTS:
        found = points_in([feature for feature in features if not feature.geometry.is_empty], origin)
        return Region(name or geometry.geom_type, geometry, (*notes, *found.notes), tuple(found.points))
    return Region(name or geometry.geom_type, geometry, tuple(notes))
