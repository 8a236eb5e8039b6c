"""Two-line element sets, with or without a line for the name."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime

from sgp4.alpha5 import from_alpha5, to_alpha5
from sgp4.io import compute_checksum, fix_checksum

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.element_record import NO_LAUNCH, ElementRecord, check_count, refuse_xp
from synth.formats.times import as_datetime
from synth_models.constellation.elements import ElementSet
from synth_models.earth import DAY_S

_YEARS = range(1957, 2057)  # what two digits can say
# Fields are found by their form and not by their columns, since a web page folds runs of spaces into one.
_NUMBER = r"(?P<number>[A-HJ-NP-Z]\d{4}|\d{1,5})"
_POWER = r"[+-]?\d{5}[+\- ]\d"
_ANGLE = r" +(\d{1,3}\.\d{4})"
_FORMS = {
    "1": re.compile(
        rf"1 +{_NUMBER}[A-Z]? .{{0,10}}?(?<= )(?P<year>\d\d)(?P<day>[ \d]{{0,2}}\d\.\d{{8}})"
        rf" +[+-]?\d?\.\d{{8}} +(?:{_POWER})? +(?P<bstar>{_POWER}) +(?:(?P<kind>\d) +)?\d{{1,5}}",
        re.ASCII,
    ),
    "2": re.compile(
        rf"2 +{_NUMBER}{_ANGLE * 2} +(\d{{7}}){_ANGLE * 2} +(\d\d?\.\d{{8}})[ \d]{{0,6}}", re.ASCII
    ),
}
_ELEMENT_LINE = re.compile(r"""^[\s"']*[12]\s+[A-Za-z]?\d{1,5}[A-Za-z]?\s.*\d[.,]\d{4}""", re.MULTILINE)


def is_tle(text: str) -> bool:
    return any(map(_ELEMENT_LINE.match, text[:100_000].split("\n")))


def parse_tle(text: str, origin: str) -> list[ElementRecord]:
    check_count(text.count("\n") // 6, origin)
    records: list[ElementRecord] = []
    name, first = "", None
    for line_number, raw in enumerate(text.split("\n"), start=1):
        line, where = re.sub(r"\s", " ", raw).strip(" \"',;"), f"{origin}, line {line_number}"
        if not line or line.startswith("#"):
            continue
        kind = line[0] if _ELEMENT_LINE.match(line) else None
        if first and kind != "2":
            raise InputError(f"{where}: the second line of an element set must come here, not {quote(line)}")
        if kind is None:
            name = line.removeprefix("0 ").strip()
        elif kind == "1":
            first = _fields(line, where), where
        elif first:
            records.append(_record(name, *first, _fields(line, where)))
            name, first = "", None
        else:
            raise InputError(f"{where}: this second line of an element set has no first line before it")
    if first:
        raise InputError(f"{first[1]}: the file ends before the second line of this element set")
    # One line of text above several satellites that have no names is the file's title.
    if len({record.number for record in records}) > 1 and not any(record.name for record in records[1:]):
        records[0] = replace(records[0], name="")
    return records


def _fields(line: str, where: str) -> re.Match[str]:
    in_columns = line[23:24] + line[34:35] == ".." if line[0] == "1" else line[11:12] + line[54:55] == ".."
    line = (line[:69] if in_columns else line).upper()
    fields = _FORMS[line[0]].fullmatch(line)
    if fields is None or (in_columns and len(line) < 68):
        raise InputError(
            f"{where}: this is not line {line[0]} of an element set, or is cut short: {quote(line)}"
        )
    if (len(line) == 69 or not in_columns) and (tally := compute_checksum(line[:-1])) != int(line[-1]):
        raise InputError(
            f"{where}: the checksum is {line[-1]}, but the digits add up to {tally}; "
            "the line was changed or damaged, so get the element set again"
        )
    return fields


def _record(name: str, first: re.Match[str], where: str, second: re.Match[str]) -> ElementRecord:
    number, other = (from_alpha5(line["number"]) for line in (first, second))
    if number != other:
        raise InputError(f"{where}: this line is of satellite {number}, but the next is of {other}")
    if first["kind"] == "4":
        raise refuse_xp(where)
    year = _YEARS[(int(first["year"]) - _YEARS[0]) % 100]
    day = float(first["day"].replace(" ", ""))
    if not 0 <= day < 367:
        raise InputError(f"{where}: {year} has no day {day:g}")
    inclination, node, eccentricity, perigee, anomaly, mean_motion = map(float, second.groups()[1:])
    bstar = float(f"{first['bstar'][:-2]}e{first['bstar'][-2:].strip()}") / 1e5
    epoch_s = datetime(year, 1, 1, tzinfo=UTC).timestamp() + (day - 1) * DAY_S
    elements = ElementSet(
        epoch_s, mean_motion, eccentricity / 1e7, inclination, node, perigee, anomaly, bstar
    )
    return ElementRecord(name, number, elements, where).checked()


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
