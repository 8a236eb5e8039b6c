"""The headings and keys that people give to the columns of a list of points, as `heading_key` spells them."""

import re
from collections.abc import Iterable

from synth.formats.table import heading_key

_STEMS = {
    "latitude": ("lat", "latitude", "latitud", "latitudine", "breite", "breitengrad", "широта"),
    "longitude": (
        *("lon", "long", "lng", "longitude", "longitud", "longitudine"),
        *("länge", "längengrad", "долгота"),
    ),
}
_OWNERS = ("", "station", "site", "geodetic", "decimal", "gs", "gps")
_DEGREES = ("", "d", "deg", "degree", "degrees", "dd", "dms", "decimal", "decimaldegrees", "wgs84")
_SIDES = ("hem", "hemi", "hemisphere", "dir", "direction", "ref", "h")
_NAMES = (
    *("name", "stationname", "sitename", "station", "site", "groundstation", "groundstationname"),
    *("city", "title", "label"),
)
_OTHER_NAMES = ("place", "location", "target", "point", "facility", "gateway", "nom", "nombre", "nome")


def of_axis(axis: str, endings: Iterable[str]) -> frozenset[str]:
    """Such as `lat_min` and `Site latitude (min)` for the ending `min`."""
    return frozenset(owner + stem + end for end in endings for owner in _OWNERS for stem in _STEMS[axis])


def _counted_towards(axis: str, side: str) -> frozenset[str]:
    after = of_axis(axis, [unit + word for unit in _DEGREES for word in (side[0], side)])
    return after | {side + stem + unit for stem in _STEMS[axis] for unit in _DEGREES}


MINUTES = ("m", "min", "mins", "minute", "minutes", "arcmin", "mm")
SECONDS = ("s", "sec", "secs", "second", "seconds", "arcsec", "ss")
# `lat_s` holds seconds, and `longs` too; `Latitude (°S)` is told from them by its unit.
BACKWARD = (_counted_towards("latitude", "south") - of_axis("latitude", SECONDS)) | _counted_towards(
    "longitude", "west"
)
NAMED_AXES = {
    axis: of_axis(axis, _DEGREES)
    | _counted_towards(axis, forward)
    | (_counted_towards(axis, backward) & BACKWARD)
    for axis, forward, backward in (("latitude", "north", "south"), ("longitude", "east", "west"))
}
MAP_AXES = {
    "latitude": frozenset({"y", "pointy", "ycoord"}),
    "longitude": frozenset({"x", "pointx", "xcoord"}),
}
HEMISPHERES = {
    "latitude": of_axis("latitude", [*_SIDES, "ns"]) | {"ns", "sn", "northsouth", "nors", "nsindicator"},
    "longitude": of_axis("longitude", [*_SIDES, "ew"]) | {"ew", "we", "eastwest", "eorw", "ewindicator"},
}
ANY_HEMISPHERE = re.compile(rf"(?:{'|'.join(_SIDES)}|quadrant)\d?$")
NO_HEMISPHERE = re.compile("band|freq|type|class|size|status")
NO_MINUTES = re.compile("alt|height|elev|diam|^(id|[hz]m?)$")

LONGITUDE_FIRST = {
    first + second + unit
    for first in _STEMS["longitude"]
    for second in _STEMS["latitude"]
    for unit in ("", "deg")
} | {"xy"}
PAIRS = LONGITUDE_FIRST | {
    *(
        first + second + unit
        for first in _STEMS["latitude"]
        for second in _STEMS["longitude"]
        for unit in ("", "deg")
    ),
    *("coordinates", "coords", "position", "location", "gps", "gpscoordinates", "geometry", "geom", "wkt"),
}

ELEVATIONS = ("el", "elev", "elevation")
MASKS = {
    *(
        stem + angle + unit
        for word in ELEVATIONS
        for stem in (
            *(f"min{word}", f"minimum{word}", f"{word}min", f"{word}mask", f"mask{word}", f"{word}cutoff"),
            *(f"{word}limit", f"min{word}mask", f"{word}angle", "mask", "horizonmask", "cutoff"),
        )
        for angle in ("", "angle")
        for unit in ("", "deg", "degrees")
    ),
    *(word + unit for word in (*ELEVATIONS, "horizon", "stationelevation") for unit in ("deg", "degrees")),
    "minelevat",  # a shapefile cuts a name to ten characters
}
MASK_LIKE = re.compile("mask|horizon(?!tal)|cutoff|^min(imum)?el")
WEIGHTS = ("weight", "weights", "weighting", "weightfactor")
DATUMS = ("datum", "geodeticdatum", "crs", "epsg", "srid")
# WGS 84, and NAD83 and ETRS89, which lie within two metres of it.
PLAIN_DEGREES = re.compile(r"(.*\W)?(CRS:?84h?|WGS[ -]?84|4326|4979|4269|4258)", re.IGNORECASE)


def angle_key(heading: str) -> str:
    """The heading's key, in which the signs of degrees, minutes and seconds count as their words."""
    for signs, word in (("[°º]", "deg"), ("(?:''|[\"″”])", "sec"), ("['′’]", "min")):
        heading = re.sub(rf"{signs}(?=\s*[NSEW]?\W*$)", word, heading)
    return heading_key(heading)


def name_rank(key: str) -> int | None:
    """How likely a column is to hold the name, from 0 for the likeliest. None if it is not."""
    if key in _NAMES:
        return _NAMES.index(key)
    if key in ("id", "code"):
        return len(_NAMES) + (key == "code")
    return len(_NAMES) + 2 if key in _OTHER_NAMES or key.endswith("name") else None


def names_an_axis(heading: str) -> bool:
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
    return any(word in stems for word in words for stems in _STEMS.values())


def describes_a_point(heading: str) -> bool:
    """Whether a column may hold a name, a mask or a weight."""
    key = angle_key(heading)
    return name_rank(key) is not None or key in MASKS or "weight" in key or bool(MASK_LIKE.search(key))
