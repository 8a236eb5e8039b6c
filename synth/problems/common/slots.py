"""Longitudes of geostationary slots, as the geo and relay models take them."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from synth.core.parameters import split_commas
from synth.formats.coordinates import parse_angle, wrap_longitude
from synth_models.geo.fewest import MOST_SATELLITES


def read_longitudes(value: Any) -> list[float]:
    """Numbers, or text such as `12W`."""
    longitudes_deg = []
    for item in split_commas(value):
        try:
            longitude_deg, letter = parse_angle(item)
        except ValueError:
            letter = "N"
        if letter in ("N", "S"):
            raise ValueError("each must be a longitude such as -12, 12W or 102.7E")
        longitudes_deg.append(longitude_deg)
    return longitudes_deg


def check_longitudes(longitudes_deg: tuple[float, ...]) -> tuple[float, ...]:
    if max(map(abs, longitudes_deg)) > 360:
        raise ValueError("longitudes must lie between -360 and 360")
    return longitudes_deg


def _check_slots(slots_deg: tuple[float, ...]) -> tuple[float, ...]:
    if not 1 <= len(slots_deg) <= MOST_SATELLITES:
        raise ValueError(f"give 1 to {MOST_SATELLITES} slots")
    return tuple(map(wrap_longitude, check_longitudes(slots_deg)))


Slots = Annotated[tuple[float, ...], BeforeValidator(read_longitudes), AfterValidator(_check_slots)]
