"""Latitudes and longitudes as people write them."""

import math
import re
import unicodedata
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote

_PART = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\s*(?P<sign>[+-])?\s*
    {_PART}(?P<exponent>e[+-]\d\d?|e\d\d?(?=$))?(?:\s*(?:°|deg(?:rees?)?|d))?
    (?:(?:(?<=[°dgse])\s*|[\s:-]+){_PART}(?:\s*(?P<minutes>'|min|m))?
       (?:(?:(?<=['mn])\s*|[\s:-]+){_PART}(?:\s*(?:"|''|sec)|(?(minutes)(?-i:s)|(?!)))?)?
    )?\s*(?P<after>[NSEW]|north|south|east|west)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_PLAIN_SIGNS = str.maketrans("º˚′’‘´″”“−–\xa0", "°°''''\"\"\"-- ")
_MOST_CHARACTERS = 60


def parse_angle(value: Any) -> tuple[float, str]:
    """Signed degrees, and the hemisphere's letter if one was written. Raises ValueError with the rule."""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < math.inf:
        return float(max(-1e300, min(value, 1e300))), ""
    text = (
        unicodedata.normalize("NFKC", value.translate(_PLAIN_SIGNS)).strip() if isinstance(value, str) else ""
    )
    match = _ANGLE.fullmatch(text) if len(text) <= _MOST_CHARACTERS else None
    if not match or (match["before"] and match["after"]):
        raise ValueError("must be an angle such as -45.19, 45.19 S or 45°11'24\"S")
    parts = [float(part.replace(",", ".")) for part in match.group(3, 5, 7) if part]
    if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError("minutes and seconds must be under 60, and only the last part may have a fraction")
    letter = (match["before"] or match["after"] or "")[:1].upper()
    if letter and match["sign"] == "-":
        raise ValueError("give the sign or the letter of the hemisphere, not both")
    parts[0] = float(f"{match[3].replace(',', '.')}{match['exponent'] or ''}")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return (-degrees if match["sign"] == "-" or letter in ("S", "W") else degrees), letter


def is_angle(value: Any) -> bool:
    try:
        parse_angle(value)
    except ValueError:
        return False
    return True


def split_angles(text: str) -> list[str]:
    """The two or more angles of a text such as `5.25, -52.77`. Empty if it is anything else."""
    for separator in (";", r",\s+", ",", r"(?<=[NSEWnsew])\s+", r"\s+"):
        angles = re.split(separator, text.strip(" ()[]"))
        # Colons may separate degrees, minutes and seconds: then each angle has as many as the last.
        if len(angles) > 1 and all(map(is_angle, angles)) and angles[0].count(":") == angles[-1].count(":"):
            return angles
    return []


def parse_position(latitude: Any, longitude: Any, where: str) -> tuple[float, float]:
    """A latitude, and a longitude in [-180, 180]. Letters of hemispheres overrule the order."""
    first, second = _angle("latitude", latitude, where), _angle("longitude", longitude, where)
    if first[1] in ("E", "W") and second[1] in ("N", "S"):
        first, second = second, first
    if first[1] in ("E", "W") or second[1] in ("N", "S"):
        raise InputError(
            f"{where}: {quote(latitude)}, {quote(longitude)}: a latitude is N or S, and a longitude E or W"
        )
    check_position(first[0], second[0], where)
    return first[0], wrap_longitude(second[0])


def check_position(latitude_deg: float, longitude_deg: float, where: str) -> None:
    if abs(latitude_deg) <= 90 and abs(longitude_deg) <= 360:
        return
    if abs(latitude_deg) <= 90:
        rule = f"longitude {longitude_deg:g} must lie between -360 and 360"
    else:
        rule = f"latitude {latitude_deg:g} must lie between -90 and 90"
    if abs(latitude_deg) <= 360 and abs(longitude_deg) <= 90:
        rule += f"; it is probably swapped with the longitude, {longitude_deg:g}"
    elif max(abs(latitude_deg), abs(longitude_deg)) > 1000:
        rule += "; are these metres on a map whose coordinate system is not stated?"
    raise InputError(f"{where}: {rule}")


def wrap_longitude(longitude_deg: float) -> float:
    """The same longitude in [-180, 180], without the noise that subtraction leaves in the last digits."""
    return longitude_deg if abs(longitude_deg) <= 180 else round((longitude_deg + 180) % 360 - 180, 12)


def format_longitude(longitude_deg: float) -> str:
    longitude_deg = round(wrap_longitude(longitude_deg), 2)
    return f"{abs(longitude_deg):.2f}°{'W' if longitude_deg < 0 else 'E'}"


def format_position(latitude_deg: float, longitude_deg: float) -> str:
    hemisphere = "S" if round(latitude_deg, 2) < 0 else "N"
    return f"{abs(latitude_deg):.2f}°{hemisphere} {format_longitude(longitude_deg)}"


def _angle(name: str, value: Any, where: str) -> tuple[float, str]:
    if value is None or (isinstance(value, str) and not value.strip()):
        raise InputError(f"{where}: the {name} is missing")
    try:
        return parse_angle(value)
    except ValueError as error:
        raise InputError(f"{where}: {name} = {quote(value)}: {error}") from None
