"""Fleets from files of element sets, whose format is told from their text and not from their name."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.element_record import ElementRecord, check_count
from synth.formats.embedded_tle import json_element_sets, table_element_sets
from synth.formats.features import JSON_GAP
from synth.formats.histories import satellites_of
from synth.formats.omm import parse_omm
from synth.formats.orbit_table import is_orbit_table, parse_orbit_table
from synth.formats.table import heading_key, json_rows_as_text
from synth.formats.text import file_stamp, is_file, read_text
from synth.formats.tle import is_tle, parse_tle
from synth_models.constellation.elements import Satellite


def read_satellites(sources: Iterable[Any]) -> tuple[Satellite, ...]:
    """The satellites of some files, or of their text. Several epochs of one satellite are one satellite."""
    return _read(_cache_keys(sources))[0]


def fleet_notes(sources: Iterable[Any]) -> list[str]:
    """What the user should know about how the element sets were sorted into satellites."""
    return list(_read(_cache_keys(sources))[1])


def _cache_keys(sources: Iterable[Any]) -> tuple[tuple[str, object], ...]:
    keys: list[tuple[str, object]] = []
    for source in sources:
        if is_file(source):
            keys.append((os.fspath(source), file_stamp(source)))
        elif isinstance(source, str) and "\n" in source:
            keys.append((source, None))
        else:
            raise InputError(f"elements = {quote(source)}: there is no such file")
    return tuple(keys)


@lru_cache(maxsize=8)
def _read(keys: tuple[tuple[str, object], ...]) -> tuple[tuple[Satellite, ...], list[str]]:
    records: list[ElementRecord] = []
    for source, stamp in keys:
        records += parse_elements(read_text(source), source) if stamp else parse_elements(source, "elements")
        check_count(len(records), "the list of files")
    return satellites_of(records)


def parse_elements(text: str, origin: str) -> list[ElementRecord]:
    start = heading_key(text[:100_000])
    may_be_omm = "meanmotion" in start or "meanelement" in start
    if may_be_omm and not is_tle(text):
        records = _omm_or_its_lines(text, origin)
    elif is_orbit_table(text) and not is_tle(text):
        records = parse_orbit_table(json_rows_as_text(text), origin)
    else:
        records = _embedded(text, origin) or (parse_tle(text, origin) if is_tle(text) else [])
    if not records:
        raise InputError(
            f"{origin} holds no element sets as TLE or OMM; it begins {quote(text.strip()[:60])}"
        )
    return records


def _omm_or_its_lines(text: str, origin: str) -> list[ElementRecord]:
    """Some lists give a few elements by name, beside the two lines that hold them all."""
    try:
        return parse_omm(text, origin)
    except InputError:
        if records := _embedded(text, origin):
            return records
        raise


def _embedded(text: str, origin: str) -> list[ElementRecord]:
    is_json = re.match(JSON_GAP + r"""(\{\s*"|\[\s*["\[{])""", text)
    return json_element_sets(text, origin) if is_json else table_element_sets(text, origin)
