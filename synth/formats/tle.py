"""Two-line element sets, with or without a line for the name."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from sgp4.alpha5 import to_alpha5
from sgp4.io import fix_checksum

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.core.typed import PLAIN_SIGNS
from synth.formats.element_record import NO_LAUNCH, ElementRecord, check_count, refuse_xp
from synth.formats.times import as_datetime
from synth.formats.tle_fields import FirstLine, SecondLine, first_line, second_line
from synth_models.constellation.elements import ElementSet
from synth_models.earth import DAY_S

_YEARS = range(1957, 2057)  # the years that a two-digit epoch can stand for
_LINE_START = r"""^[\s"']*([12])\s+[A-Za-z]?\d{1,5}[A-Za-z]?\s"""
_TYPICAL_LINE = re.compile(rf"{_LINE_START}.*\d[.,]\d{{4}}")
_ANY_LINE = re.compile(rf"{_LINE_START}(?:.*\d[.,]\d{{4}}|(?=.{{25}}).*\d[.,]\d)")


def is_tle(text: str) -> bool:
    return any(map(_TYPICAL_LINE.match, text[:100_000].split("\n")))


def line_kind(line: str) -> str | None:
    """1 or 2 if this is the first or the second line of an element set."""
    match = _ANY_LINE.match(line)
    return match and match[1]


def parse_tle(text: str, origin: str) -> list[ElementRecord]:
    check_count(text.count("\n") // 6, origin)
    lines = ((line, f"{origin}, line {number}") for number, line in enumerate(text.split("\n"), start=1))
    records = parse_tle_lines(lines)
    # One line of text above several satellites that have no names is the file's title.
    if len({record.number for record in records}) > 1 and not any(record.name for record in records[1:]):
        records[0] = replace(records[0], name="")
    return records


def parse_tle_lines(lines: Iterable[tuple[str, str]], default_name: str = "") -> list[ElementRecord]:
    """The sets among lines, each of which comes with the start of a message about it."""
    records: list[ElementRecord] = []
    name, first = default_name, None
    for raw, where in lines:
        line = re.sub(r"\s", " ", raw).strip(" \"',;")
        if not line or line.startswith("#"):
            continue
        kind = line_kind(line)
        if first and kind != "2":
            raise InputError(f"{where}: the second line of an element set must come here, not {quote(line)}")
        if kind is None:
            name = line.removeprefix("0 ").strip()
        elif kind == "1":
            first = first_line(line.translate(PLAIN_SIGNS), where), where
        elif first:
            records.append(_record(name, *first, second_line(line.translate(PLAIN_SIGNS), where)))
            name, first = default_name, None
        else:
            raise InputError(f"{where}: this second line of an element set has no first line before it")
    if first:
        raise InputError(f"{first[1]}: the text ends before the second line of this element set")
    return records


def _record(name: str, first: FirstLine, where: str, second: SecondLine) -> ElementRecord:
    if first.number != second.number:
        raise InputError(
            f"{where}: this line is of satellite {first.number}, but the next is of {second.number}"
        )
    if first.ephemeris_type == "4":
        raise refuse_xp(where)
    year = _YEARS[(first.two_digit_year - _YEARS[0]) % 100]
    if not 0 <= first.day < 367:
        raise InputError(f"{where}: the epoch is day {first.day:g}, which {year} does not have")
    epoch_s = datetime(year, 1, 1, tzinfo=UTC).timestamp() + (first.day - 1) * DAY_S
    orbit = {field: value for field, value in second._asdict().items() if field != "number"}
    return ElementRecord(name, first.number, ElementSet(epoch_s, **orbit, bstar=first.bstar), where).checked()


def tle_text(records: Iterable[ElementRecord]) -> str:
    """Three lines for each of these sets, which have no drag."""
    return "".join(f"{line}\n" for record in records for line in _lines(record))


def _lines(record: ElementRecord) -> tuple[str, str, str]:
    elements, number = record.elements, to_alpha5(record.number or 0)
    epoch = as_datetime(elements.epoch_s)
    if epoch.year not in _YEARS:
        raise InputError(
            f"a TLE cannot hold an epoch in {epoch.year}: its years end with {_YEARS[-1]}; use OMM"
        )
    day = epoch.timetuple().tm_yday + elements.epoch_s % DAY_S / DAY_S
    launch = f"{epoch:%y}{NO_LAUNCH}"
    node, perigee, anomaly = (
        f"{round(angle_deg, 4) % 360:8.4f}"
        for angle_deg in (elements.raan_deg, elements.perigee_deg, elements.mean_anomaly_deg)
    )
    return (
        record.name,
        fix_checksum(f"1 {number}U {launch:8} {epoch:%y}{day:012.8f}  .00000000  00000-0  00000+0 0    1"),
        fix_checksum(
            f"2 {number} {elements.inclination_deg:8.4f} {node} {round(elements.eccentricity * 1e7):07} "
            f"{perigee} {anomaly} {elements.mean_motion_rev_day:11.8f}    0"
        ),
    )
