"""The fields of the two lines of an element set, in their columns or as other programs space them."""

import re
from typing import NamedTuple

from sgp4.alpha5 import from_alpha5
from sgp4.io import compute_checksum

from synth.core.errors import InputError
from synth.core.parameters import quote

_LENGTH = 69
_ANGLE = r"\d{1,3}(?:\.\d*)?|\.\d+"
_POWER = r"[+-]?\d+[+-]\d\d?|[+-]?\d{5} \d|[+-]?\d*\.\d+(?:E[+-]?\d\d?)?"


class _Field(NamedTuple):
    name: str
    start: int
    end: int
    form: str
    example: str


_NUMBER = _Field("catalogue number", 2, 7, r"[A-HJ-NP-Z]\d{4}|\d{1,5}", "25544")
_FIELDS = {
    "1": (
        _NUMBER,
        _Field("epoch", 18, 32, r"\d\d[ \d]{0,2}\d\.\d+", "24061.50000000"),
        _Field("drag term", 53, 61, rf"{_POWER}|0*", "12345-4"),
        _Field("ephemeris type", 62, 63, r"\d?", "0"),
    ),
    "2": (
        _NUMBER,
        _Field("inclination", 8, 16, _ANGLE, "51.6400"),
        _Field("right ascension of the node", 17, 25, _ANGLE, "123.4567"),
        # Without its blanks or zeros, a short eccentricity such as 1000 could be 0.1 or 0.0001.
        _Field("eccentricity", 26, 33, r"\d{7,}|0\d*|0?\.\d+", "0001000"),
        _Field("argument of perigee", 34, 42, _ANGLE, "270.0000"),
        _Field("mean anomaly", 43, 51, _ANGLE, "40.0000"),
        _Field("mean motion", 52, 63, r"\d\d?\.\d+", "15.05000000"),
    ),
}
_BLANK_COLUMNS = {"1": (1, 8, 17, 32, 43, 52, 61), "2": (1, 7, 16, 25, 33, 42, 51)}
_FIRST_LINE = re.compile(
    r"1 +(?P<number>[A-Z]?\d+)[A-Z]? .{0,12}?(?<= )(?P<epoch>\d\d[ \d]{0,2}\d\.\d+|\S*\.\S*) +\S+"
    rf" +(?:(?:{_POWER}) +)?(?P<drag>{_POWER}|\S+)(?: +(?P<kind>\d))? +\d{{1,5}}",
    re.ASCII,
)


class FirstLine(NamedTuple):
    number: int
    two_digit_year: int
    day: float
    bstar: float
    ephemeris_type: str


class SecondLine(NamedTuple):
    number: int
    inclination_deg: float
    raan_deg: float
    eccentricity: float
    perigee_deg: float
    mean_anomaly_deg: float
    mean_motion_rev_day: float


def first_line(line: str, where: str) -> FirstLine:
    number, epoch, drag, kind = _fields(line, where)
    return FirstLine(
        from_alpha5(number), int(epoch[:2]), float(epoch[2:].replace(" ", "")), _bstar(drag), kind
    )


def second_line(line: str, where: str) -> SecondLine:
    number, *fields = _fields(line, where)
    fields[2] = fields[2] if "." in fields[2] else f"0.{fields[2]}"
    return SecondLine(from_alpha5(number), *map(float, fields))


def _fields(line: str, where: str) -> list[str]:
    """The text of each field. A line in its columns may lack its checksum, or have more after it."""
    line = line.upper()
    in_columns = len(line) >= _LENGTH - 1 and all(line[at] == " " for at in _BLANK_COLUMNS[line[0]])
    if (
        in_columns
        and len(line) > _LENGTH
        and not _has_valid_checksum(line[:_LENGTH])
        and _has_valid_checksum(line)
    ):
        in_columns = False  # one of the last fields has more digits
    line = line[:_LENGTH] if in_columns else line
    texts = _by_columns(line) if in_columns else _by_spaces(line)
    if texts is None:
        raise InputError(
            f"{where}: line {line[0]} of this element set lacks a field or is cut short: {quote(line)}"
        )
    for field, text in zip(_FIELDS[line[0]], texts, strict=True):
        if not re.fullmatch(field.form, text, re.ASCII):
            raise InputError(
                f"{where}: the {field.name} is {quote(text)}, but must be written as in {field.example}"
            )
    if (len(line) == _LENGTH or not in_columns) and not _has_valid_checksum(line):
        raise InputError(
            f"{where}: the checksum is {line[-1]}, but the digits add up to {_checksum(line)}; "
            "the line was changed or damaged, so get the element set again"
        )
    return texts


def _checksum(line: str) -> int:
    # sgp4 sums only the columns of a standard line, so a longer line is summed in pieces.
    body = re.sub(r"[^0-9-]", "", line[:-1])
    return sum(compute_checksum(body[at : at + _LENGTH - 1]) for at in range(0, len(body), _LENGTH - 1)) % 10


def _has_valid_checksum(line: str) -> bool:
    return line[-1] == str(_checksum(line))


def _by_columns(line: str) -> list[str]:
    """Within a field that has no decimal point, a blank stands for a zero."""
    texts = [line[field.start : field.end] for field in _FIELDS[line[0]]]
    if line[0] == "2" and "." not in texts[3]:
        texts[3] = texts[3].replace(" ", "0")
    if line[0] == "1":
        texts[1] = texts[1][:2].replace(" ", "0") + texts[1][2:]
        if drag := re.fullmatch(r"( *[+-]? *)(\d*)([+\- ])([\d ])", texts[2]):
            texts[2] = f"{drag[1].strip()}{drag[2].zfill(5)}{drag[3].strip() or '+'}{drag[4].strip() or 0}"
    return [text.strip() for text in texts]


def _by_spaces(line: str) -> list[str] | None:
    """A web page folds runs of spaces into one, and other digit counts move the columns."""
    if line[0] == "1":
        match = _FIRST_LINE.fullmatch(line)
        return match and [text or "" for text in match.group("number", "epoch", "drag", "kind")]
    words = line.split()[1:]
    if len(words) == 7 and (joined := re.fullmatch(r"(\d+\.\d{8})(\d|\d{6})", words[6])):
        words[6:] = joined.groups()  # the count of revolutions, or the checksum, follows with no space
    return words[:7] if len(words) > 7 and all(map(str.isdecimal, words[7:])) and len(words) < 10 else None


def _bstar(text: str) -> float:
    if not (power := re.fullmatch(r"([+-]?)(\d+)([+\- ]\d+)", text)):
        return float(text or 0)
    return float(f"{power[1]}{power[2]}e{power[3].strip()}") / 10 ** len(power[2])
