"""Shapes as files state them: GeoJSON, WKT and KML."""

import json
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.headings import name_rank
from synth.formats.table import heading_key, parse_number

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MOST_VERTICES = 2_000_000
MOST_SHAPES = 200_000
MOST_NESTING = 50
JSON_GAP = r"(?:[\s\x1e]|//.*)*+"  # people and exports put a comment at the top
WKT_START = re.compile(
    r"""\s*["']?(?:SRID=(\d+);)?\s*(?=(?:MULTI)?(?:POINT|LINESTRING|POLYGON)[\sZM]*(?:\(|EMPTY)"""
    r"|GEOMETRYCOLLECTION|LINEARRING)",
    re.IGNORECASE,
)

_GEOJSON_DEPTHS = {
    "point": 0,
    "multipoint": 1,
    "linestring": 1,
    "multilinestring": 2,
    "polygon": 2,
    "multipolygon": 3,
}


@dataclass(frozen=True)
class Feature:
    """A shape that is not yet checked or mended. `crs` is empty for longitude and latitude."""

    name: str
    geometry: shapely.Geometry
    crs: str = ""
    properties: Mapping[str, Any] = field(default_factory=dict)


def check_vertices(count: float, origin: str) -> None:
    if count > MOST_VERTICES:
        raise InputError(
            f"{origin} has too many vertices: the limit is {MOST_VERTICES}; simplify the outline"
        )


def check_shapes(count: float, origin: str) -> None:
    if count > MOST_SHAPES:
        raise InputError(f"{origin} has too many separate shapes: the limit is {MOST_SHAPES}")


def name_in(properties: Any) -> str:
    """The likeliest name among a feature's properties."""
    if not isinstance(properties, Mapping):
        return ""
    named = [
        (rank, str(value).strip())
        for key, value in properties.items()
        if value not in (None, "") and (rank := name_rank(heading_key(str(key)))) is not None
    ]
    return min(named, key=lambda pair: pair[0], default=(0, ""))[1]


def parse_json(text: str, origin: str) -> Any:
    """One JSON value, or a list of them if there is one on each line."""
    # The size is checked before parsing, since parsed values take fifty times the memory of their text.
    check_vertices(max((text.count("[") + text.count("{")) / 1.5, text.count(",") / 4), origin)
    decoder, gap = json.JSONDecoder(strict=False), re.compile(JSON_GAP)
    values, position = [], 0
    try:
        while (position := gap.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            value, position = decoder.raw_decode(text, position)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(f"{origin}, line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{origin}: this JSON is nested too deeply, or holds a number with too many digits"
        ) from None
    return values[0] if len(values) == 1 else values


def is_geojson(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], Mapping) and is_geojson(value[0])
    return isinstance(value, Mapping) and (
        _kind(value) in ("feature", "featurecollection", "geometrycollection", "topology")
        or (_kind(value) in _GEOJSON_DEPTHS and "coordinates" in value)
        or isinstance(value.get("features"), list)
        or (isinstance(geometry := value.get("geometry"), Mapping) and "coordinates" in geometry)
    )


def geojson_features(value: Any, origin: str) -> list[Feature]:
    try:
        features = list(islice(_walk_geojson(value, {}, "", 0), MOST_SHAPES + 1))
    except (ValueError, OverflowError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{origin} is not valid GeoJSON: {error}") from None
    check_shapes(len(features), origin)
    return features


def _kind(value: Mapping[str, Any]) -> str:
    return str(value.get("type")).strip().lower()


def _walk_geojson(value: Any, owner: Mapping[str, Any], crs: str, depth: int) -> Iterator[Feature]:
    """`owner` is the feature within which the value lies."""
    if depth > MOST_NESTING:
        raise ValueError("its collections are nested too deeply")
    if isinstance(value, list | tuple):
        for item in value:
            yield from _walk_geojson(item, owner, crs, depth + 1)
        return
    if not isinstance(value, Mapping):
        raise ValueError(f"{quote(value)} stands where a feature or a geometry should")
    kind, crs = _kind(value), _crs_in(value) or crs
    member = {"feature": "geometry", "featurecollection": "features", "geometrycollection": "geometries"}
    if kind in member:
        if member[kind] not in value:
            raise ValueError(f"a {value['type']} needs the key {member[kind]!r}")
        owner = value if kind == "feature" else owner
        yield from _walk_geojson(value[member[kind]] or [], owner, crs, depth + 1)
    elif kind in _GEOJSON_DEPTHS:
        properties = owner["properties"] if isinstance(owner.get("properties"), Mapping) else {}
        name = name_in(properties) or name_in(owner)
        for shape in _geojson_shapes(kind, value.get("coordinates")):
            yield Feature(name, shape, crs, properties)
    else:
        raise ValueError(f"{quote(value.get('type'))} is not a type of feature or geometry")


def _crs_in(value: Mapping[str, Any]) -> str:
    match value.get("crs"):
        case {"properties": {"name": str(name)}} | str(name):
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
        case None:
            return ""
    raise ValueError(f"crs = {quote(value['crs'])} names no coordinate system")


def _geojson_shapes(kind: str, coordinates: Any) -> Iterator[shapely.Geometry]:
    if not isinstance(coordinates, list | tuple):
        raise ValueError(f"the coordinates of a {kind} must be a list, not {quote(coordinates)}")
    if not coordinates:
        return
    if kind.startswith("multi"):
        for part in coordinates:
            yield from _geojson_shapes(kind.removeprefix("multi"), part)
    elif kind == "polygon":
        yield _polygon([_positions(ring) for ring in coordinates])
    else:
        yield _line(_positions([coordinates] if kind == "point" else coordinates))


def _positions(positions: Any) -> np.ndarray:
    try:
        pairs = [position[:2] for position in positions]
        try:
            array = np.array(pairs, dtype=float)
        except ValueError:
            array = np.array([[parse_number(str(part), "") for part in pair] for pair in pairs])
    except (TypeError, ValueError, KeyError):
        array = np.empty(0)
    if array.shape[1:] != (2,) or not np.isfinite(array).all():
        raise ValueError(f"{quote(positions)} is not a list of [longitude, latitude] pairs of numbers")
    return array


def _line(positions: np.ndarray) -> shapely.Geometry:
    return shapely.points(positions[0]) if len(positions) == 1 else shapely.linestrings(positions)


def _polygon(rings: list[np.ndarray]) -> shapely.Geometry:
    if min(map(len, rings), default=0) < 3:
        raise ValueError("each ring of a polygon needs at least three vertices")
    return shapely.Polygon(rings[0], rings[1:])


def wkt_features(text: str, origin: str) -> list[Feature]:
    """One geometry, or several that each start a line."""
    check_vertices(text.count(","), origin)
    check_shapes(text.count("(") / 3, origin)
    if text.upper().count("GEOMETRYCOLLECTION") > 20 * MOST_NESTING:
        raise InputError(f"{origin} holds too many geometry collections")
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    features = []
    for part in re.split(r"(?<=[)\"'])[ \t;]*\n\s*(?=[\"']?[A-Za-z])", text.strip()):
        start = WKT_START.match(part)
        try:
            with warnings.catch_warnings(action="ignore"):  # of numbers that are refused later
                shape = shapely.from_wkt(part[start.end() if start else 0 :].rstrip("\"';"))
        except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
            cause = str(error).rpartition("Exception: ")[2].strip()[:200]
            raise InputError(f"{origin} is not valid WKT: {cause}") from None
        features.append(Feature("", shape, f"EPSG:{start[1]}" if start and start[1] else ""))
    return features


def kml_features(text: str, origin: str) -> list[Feature]:
    from xml.etree import ElementTree

    check_vertices(text.count(",") / 2, origin)
    check_shapes(text.count("<") / 10, origin)
    if "<!ENTITY" in text:
        raise InputError(f"{origin} declares XML entities, which KML does not use")
    try:
        root = ElementTree.fromstring(text.strip())
        return [
            Feature((mark.findtext("{*}name") or "").strip(), shape, properties=_kml_data(mark))
            for mark in root.iter()
            if _tag(mark) == "placemark"
            for shape in _kml_shapes(mark)
        ]
    except (ElementTree.ParseError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{origin} is not valid KML: {error}") from None


def _tag(element: "Element") -> str:
    return element.tag.rpartition("}")[2].lower()


def _kml_data(mark: "Element") -> dict[str, str]:
    """A placemark's own fields, in either of KML's two forms."""
    return {
        item.get("name", ""): (item.findtext("{*}value") or item.text or "").strip()
        for item in mark.iterfind("{*}ExtendedData//*")
        if _tag(item) in ("data", "simpledata")
    }


def _kml_shapes(mark: "Element") -> Iterator[shapely.Geometry]:
    waiting = list(mark)[::-1]
    while waiting:
        element = waiting.pop()
        if _tag(element) == "multigeometry":
            waiting += list(element)[::-1]
        elif _tag(element) == "polygon":
            outer_first = sorted(element, key=lambda boundary: _tag(boundary) != "outerboundaryis")
            yield _polygon([ring for boundary in outer_first for ring in _kml_positions(boundary)])
        elif _tag(element) in ("point", "linestring", "linearring"):
            yield from map(_line, _kml_positions(element))
        elif _tag(element) in ("track", "multitrack"):
            raise ValueError("a recorded track is not a region or a point; save it as a path")


def _kml_positions(element: "Element") -> Iterator[np.ndarray]:
    for child in element.iter():
        if _tag(child) == "coordinates":
            text = child.text or ""
            if re.search(r"\s,|,\s", text):
                text = ",".join(part.strip() for part in text.split(","))
            # Each vertex has a comma, so more words than that need not be split to be refused.
            tuples = [item.split(",") for item in text.split(maxsplit=text.count(","))]
            if crowded := next((item for item in tuples if len(item) > 3), None):
                raise ValueError(f"{quote(','.join(crowded))} is not longitude,latitude,height")
            yield _positions(tuples)
