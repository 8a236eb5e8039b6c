"""One named point, and the points of a source with the notes on how they were read."""

import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

from synth.core.errors import InputError
from synth.formats.coordinates import format_position, parse_position

MOST_POINTS = 100_000


@dataclass(frozen=True)
class Point:
    """A place on the ellipsoid: geodetic latitude, and longitude east in [-180, 180].

    It has an elevation mask or a weight only if its file gives it one.
    """

    name: str
    latitude_deg: float
    longitude_deg: float
    min_elevation_deg: float | None = None
    weight: float | None = None

    @classmethod
    def parse(cls, name: Any, latitude: Any, longitude: Any, where: str) -> "Point":
        name = " ".join(unicodedata.normalize("NFC", str(name or "")).split())
        position = parse_position(latitude, longitude, f"{where} ({name})" if name not in where else where)
        return cls(name or format_position(*position), *position)


class PointList(NamedTuple):
    points: list[Point]
    notes: tuple[str, ...] = ()


def check_count(count: int, origin: str) -> None:
    if count > MOST_POINTS:
        raise InputError(f"{origin} has too many points: the limit is {MOST_POINTS}")
