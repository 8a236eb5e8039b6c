"""Countries, US states, continents, seas and belts by name, from the outlines that ship in `data`."""

import difflib
import json
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.core.variables import Floats

DATA = Path(__file__).parent / "data"
STEPS_PER_DEGREE = 10_000
_SHORE_DEG = 0.01

_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_AMBIGUOUS = {
    "congo": "'Democratic Republic of the Congo' or 'Republic of the Congo'",
    "korea": "'South Korea' or 'North Korea'",
    "america": "'United States', 'North America', 'South America' or 'Americas'",
    "virginislands": "'British Virgin Islands' or 'U.S. Virgin Islands'",
    "antarctic": "'Antarctica', the continent, or 'Antarctic Circle' for all that lies south of it",
    "caribbean": "'Caribbean Sea', or name the islands",
}
_LIKE_CONTINENTS = {"af": "Africa", "as": "Asia", "na": "North America", "sa": "South America"}


@dataclass(frozen=True)
class NamedArea:
    name: str
    geometry: shapely.Geometry
    notes: tuple[str, ...]


def name_key(name: str) -> str:
    """A key that is the same for all spellings of a name: `St. Barthélemy` gives `saint barthelemy`."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("&", " and ").translate(_PLAIN_LETTERS))
    words = re.split(r"[\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    key = "".join("saint" if word == "st" and len(words) > 1 else word for word in words if word != "the")
    return key.zfill(3) if key.isdecimal() else key


def find_place(name: str) -> NamedArea | None:
    """A country or US state by name or ISO 3166 code, a continent, a sea, a belt, or `land`."""
    key = name_key(name)
    if key in _AMBIGUOUS:
        raise InputError(f"region {quote(name)} is ambiguous: say {_AMBIGUOUS[key]}")
    if key not in _numbers():
        return None
    entry = _entries()[_numbers()[key]]
    notes = list(entry.get("notes", ()))
    if key in _LIKE_CONTINENTS:
        notes.append(
            f"{name} is the code of {entry['names'][0]}; for {_LIKE_CONTINENTS[key]}, write the name."
        )
    return NamedArea(entry["names"][0], _outline(_numbers()[key]), tuple(notes))


def is_area(name: str) -> bool:
    return name_key(name) in _numbers()


def codes_of(name: str) -> frozenset[str]:
    """The ISO 3166 codes of the country and the US state that a name or a code may mean."""
    key = name_key(name)
    numbers = [_numbers().get(each) for each in (key, f"us{key}", f"{key}usstate")]
    names = (each for number in numbers if number is not None for each in _entries()[number]["names"])
    return frozenset(each for each in names if re.fullmatch("(US-)?[A-Z]{2}", each))


def name_of_code(code: str) -> str:
    number = _numbers().get(name_key(code))
    return code if number is None else _entries()[number]["names"][0].removesuffix(" (US state)")


def near_misses(name: str) -> list[str]:
    """The names that someone may have meant."""
    key = name_key(name[:100])
    spelled = [known for known in _numbers() if len(known) > 3]
    close = difflib.get_close_matches(key, spelled, n=2, cutoff=0.78)
    names = [_entries()[_numbers()[known]]["names"][0] for known in close]
    for entry in _entries():  # the typed name may start any word of a longer one
        words = [name_key(" ".join(each.split()[at:])) for each in entry["names"] for at in range(4)]
        names += [entry["names"][0]] * (len(key) > 3 and any(each.startswith(key) for each in words))
    # Arctic and Antarctic are spelled almost alike, but neither is a typing error for the other.
    is_southern = key.startswith("ant")
    return [each for each in dict.fromkeys(names) if is_southern or not each.startswith("Antarctic")][:3]


def country_at(longitude_deg: float, latitude_deg: float) -> str | None:
    """The smallest country or territory that holds a point, or has it on its shore."""
    point, near = shapely.Point(longitude_deg, latitude_deg), []
    for number in np.flatnonzero(shapely.dwithin(_bounds(), point, _SHORE_DEG)).tolist():
        names = _entries()[number]["names"]
        if any(map(str.isdecimal, names)):  # only countries have a numeric code
            near.append((_outline(number).distance(point), _outline(number).area, names[0]))
    return min(near)[2] if near and min(near)[0] < _SHORE_DEG else None


def land() -> shapely.Geometry:
    return _outline(_numbers()["land"])


def coastlines(tolerance_deg: float = 0.1) -> list[Floats]:
    """Closed rings of (longitude, latitude) round all land, thinned for drawing."""
    islands = shapely.get_parts(land())
    rings = shapely.get_rings(
        shapely.simplify(islands[shapely.area(islands) > tolerance_deg**2], tolerance_deg)
    )
    return [shapely.get_coordinates(ring) for ring in rings]


@cache
def _entries() -> list[dict[str, list[str]]]:
    return json.loads((DATA / "places.json").read_text(encoding="utf-8"))


@cache
def _numbers() -> dict[str, int]:
    return {name_key(name): number for number, entry in enumerate(_entries()) for name in entry["names"]}


@cache
def _outlines() -> tuple[Floats, np.ndarray, np.ndarray, np.ndarray]:
    """All vertices, and the first vertex of each ring, ring of each polygon and polygon of each place."""
    with np.load(DATA / "outlines.npz", allow_pickle=False) as stored:
        vertices = np.cumsum(stored["steps"], axis=1).T / STEPS_PER_DEGREE
        return vertices, stored["rings"], stored["polygons"], stored["places"]


@cache
def _outline(number: int) -> shapely.Geometry:
    vertices, rings, polygons, places = _outlines()
    polygons = polygons[places[number] : places[number + 1] + 1]
    rings = rings[polygons[0] : polygons[-1] + 1]
    vertices = np.ascontiguousarray(vertices[rings[0] : rings[-1]])
    offsets = rings - rings[0], polygons - polygons[0]
    return shapely.multipolygons(shapely.from_ragged_array(shapely.GeometryType.POLYGON, vertices, offsets))


@cache
def _bounds() -> np.ndarray:
    vertices, rings, polygons, places = _outlines()
    starts = rings[polygons[places[:-1]]]
    return shapely.box(*np.minimum.reduceat(vertices, starts).T, *np.maximum.reduceat(vertices, starts).T)
