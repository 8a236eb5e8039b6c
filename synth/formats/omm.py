"""CCSDS orbit mean-elements messages, as XML, KVN, JSON or CSV."""

import json
import math
import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any
from xml.etree import ElementTree

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.element_record import NO_LAUNCH, ElementRecord, check_count, refuse_xp
from synth.formats.features import parse_json
from synth.formats.table import Row, heading_key, parse_number, parse_table, table_text
from synth.formats.times import as_datetime, parse_moment
from synth_models.constellation.elements import ElementSet

# In the order of an ElementSet, with the unit that the standard fixes.
_ELEMENTS = {
    "MEAN_MOTION": "rev/day",
    "ECCENTRICITY": "",
    "INCLINATION": "deg",
    "RA_OF_ASC_NODE": "deg",
    "ARG_OF_PERICENTER": "deg",
    "MEAN_ANOMALY": "deg",
    "BSTAR": "1/er",
}
_SETTING = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC", "MEAN_ELEMENT_THEORY": "SGP4"}
_REQUIRED = ("EPOCH", *_ELEMENTS)
_KEYS = {
    heading_key(key): key
    for key in (*_REQUIRED, *_SETTING, "OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID", "EPHEMERIS_TYPE")
}
_KVN_LINE = re.compile(r"[ \t]*([A-Za-z_]+)[ \t]*=(.*)")


def parse_omm(text: str, origin: str) -> list[ElementRecord]:
    """The element sets of a message in any of its four forms."""
    start = text.lstrip()[:1]
    if start == "<":
        rows = _xml_rows(text, origin)
    elif start in ("[", "{"):
        rows = _json_rows(text, origin)
    elif re.search(r"^[ \t]*(?:CCSDS_OMM_VERS|EPOCH)[ \t]*=", text, re.MULTILINE | re.IGNORECASE):
        rows = _kvn_rows(text, origin)
    else:
        check_count(text.count("\n") - 100, origin)
        table = parse_table(text, origin, dict.fromkeys(_KEYS.values(), ()), _REQUIRED)
        rows = ((row, row.where) for row in table)
    return [_record(row, where) for row, where in rows]


def _row(pairs: Iterable[tuple[str, Any]], where: str) -> tuple[Row, str]:
    cells = {
        _KEYS[heading_key(key)]: str(value).strip()
        for key, value in pairs
        if heading_key(key) in _KEYS and value is not None
    }
    return Row(where, 0, cells), where


def _xml_rows(text: str, origin: str) -> Iterator[tuple[Row, str]]:
    if "<!ENTITY" in text:
        raise InputError(f"{origin} declares XML entities, which OMM does not use")
    check_count(text.count("<") // 20, origin)
    try:
        root = ElementTree.fromstring(text.strip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{origin} is not valid XML: {error}") from None
    segments = (each for each in root.iter() if each.tag.rpartition("}")[2].lower() == "segment")
    for number, segment in enumerate(segments, start=1):
        pairs = (
            (each.tag.rpartition("}")[2], each.text + (f" [{unit}]" if (unit := each.get("units")) else ""))
            for each in segment.iter()
            if each.text
        )
        yield _row(pairs, f"{origin}, message {number}")


def _json_rows(text: str, origin: str) -> Iterator[tuple[Row, str]]:
    value = parse_json(text, origin)
    if isinstance(value, dict):  # one message, or a list of them under some key
        lists = (item for item in value.values() if isinstance(item, list) and item)
        value = next((item for item in lists if isinstance(item[0], dict)), [value])
    for number, item in enumerate(value, start=1):
        yield _row(_json_pairs(item, depth=5), f"{origin}, item {number}")


def _json_pairs(message: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """A message's keys, whether flat or within sections such as `mean_elements`."""
    for key, value in message.items() if isinstance(message, dict) and depth else ():
        yield from _json_pairs(value, depth - 1) if isinstance(value, dict) else [(key, value)]


def _kvn_rows(text: str, origin: str) -> Iterator[tuple[Row, str]]:
    """A message ends where a key comes again."""
    check_count(text.count("\n") // 30, origin)
    message: dict[str, str] = {}
    where = origin
    for line_number, line in enumerate(text.split("\n"), start=1):
        if (pair := _KVN_LINE.match(line)) and (key := _KEYS.get(heading_key(pair[1]))):
            if key in message:
                yield _row(message.items(), where)
                message = {}
            if not message:
                where = f"{origin}, message at line {line_number}"
            message[key] = pair[2]
    yield _row(message.items(), where)


def _record(row: Row, where: str) -> ElementRecord:
    theory = row.text("MEAN_ELEMENT_THEORY").upper()
    if "XP" in theory or row.text("EPHEMERIS_TYPE") in ("4", "4.0"):
        raise refuse_xp(where)
    for key, wanted in _SETTING.items():
        if row.text(key).upper() not in ("", wanted, "SGP/SGP4", "SDP4", "TLE", "TEME OF DATE"):
            raise InputError(f"{where}: {key} = {quote(row.text(key))}: only {wanted} can be flown")
    if missing := [key for key in _REQUIRED if not row.text(key)]:
        raise InputError(f"{where}: this element set has no {', '.join(missing)}")
    elements = ElementSet(
        _epoch_s(row.text("EPOCH"), where), *(_number(row, key, where) for key in _ELEMENTS)
    )
    number = int(_number(row, "NORAD_CAT_ID", where)) if row.text("NORAD_CAT_ID") else None
    name = row.text("OBJECT_NAME") or ("" if number else row.text("OBJECT_ID"))
    return ElementRecord(name, number, elements, where).checked()


def _epoch_s(text: str, where: str) -> float:
    try:
        epoch_s = parse_moment(text)
        if epoch_s % 3600 and not re.search(r"\d:\d\d:\d\d|\d{6}", text):
            raise ValueError("this has lost its seconds, as happens in a spreadsheet; get the file again")
    except ValueError as error:
        raise InputError(f"{where}: EPOCH = {quote(text)}: {error}") from None
    return epoch_s


def _number(row: Row, key: str, where: str) -> float:
    digits, _, unit = row.text(key).removesuffix("]").partition("[")
    try:
        if unit.strip().lower() not in ("", _ELEMENTS.get(key), "1/[earth radii]", "n/a"):
            raise ValueError(f"the unit must be {_ELEMENTS.get(key) or 'left out'}")
        if not math.isfinite(value := parse_number(digits, row.decimal_mark)):
            raise ValueError("must be finite")
    except ValueError as error:
        raise InputError(f"{where}: {key} = {quote(row.text(key))}: {error}") from None
    return value


def omm_text(records: Sequence[ElementRecord], form: str) -> str:
    """Messages as `json`, `csv` or `kvn`; any other form gives XML."""
    messages = [_sections(record) for record in records]
    flat = [{key: value for section in each.values() for key, value in section.items()} for each in messages]
    header = {"CREATION_DATE": f"{as_datetime(time.time()):%Y-%m-%dT%H:%M:%S}", "ORIGINATOR": "synth"}
    whole = [{"CCSDS_OMM_VERS": "2.0", **header, **each} for each in flat]
    if form == "json":
        return json.dumps(whole, indent=1) + "\n"
    if form == "csv":
        return table_text(flat)
    if form == "kvn":
        return "\n".join("".join(f"{key:<19} = {value}\n" for key, value in each.items()) for each in whole)
    root = ElementTree.Element("ndm")
    for sections in messages:
        message = ElementTree.SubElement(root, "omm", id="CCSDS_OMM_VERS", version="2.0")
        data = {name: sections[name] for name in ("meanElements", "tleParameters")}
        _fill(
            message, {"header": header, "body": {"segment": {"metadata": sections["metadata"], "data": data}}}
        )
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def split_kvn(text: str) -> list[str]:
    """The messages that `omm_text` gave. CCSDS 502.0-B-3, 4.1.5, allows a KVN file only one object."""
    return [f"{message.strip()}\n" for message in text.split("\n\n")]


def _sections(record: ElementRecord) -> dict[str, dict[str, Any]]:
    epoch_s, *numbers, bstar = vars(record.elements).values()
    epoch = f"{as_datetime(epoch_s):%Y-%m-%dT%H:%M:%S.%f}"
    return {
        "metadata": {"OBJECT_NAME": record.name, "OBJECT_ID": f"{epoch[:4]}-{NO_LAUNCH}", **_SETTING},
        "meanElements": {"EPOCH": epoch}
        | {key: round(float(number), 10) for key, number in zip(_ELEMENTS, numbers, strict=False)},
        "tleParameters": {
            "EPHEMERIS_TYPE": 0,
            "CLASSIFICATION_TYPE": "U",
            "NORAD_CAT_ID": record.number,
            "ELEMENT_SET_NO": 1,
            "REV_AT_EPOCH": 0,
            "BSTAR": bstar,
            "MEAN_MOTION_DOT": 0.0,
            "MEAN_MOTION_DDOT": 0.0,
        },
    }


def _fill(parent: ElementTree.Element, children: Mapping[str, Any]) -> None:
    for tag, value in children.items():
        child = ElementTree.SubElement(parent, tag)
        if isinstance(value, Mapping):
            _fill(child, value)
        else:
            child.text = str(value)
