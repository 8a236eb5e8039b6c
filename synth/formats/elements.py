"""Fleets from files of element sets, whose format is told from their text and not from their name."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.element_record import ElementRecord, check_count
from synth.formats.omm import parse_omm
from synth.formats.orbit_table import is_orbit_table, parse_orbit_table
from synth.formats.table import heading_key
from synth.formats.text import file_stamp, is_file, read_text
from synth.formats.tle import is_tle, parse_tle
from synth_models.constellation.elements import ElementSet, Satellite

_TEMPORARY_NUMBERS = range(70_000, 100_000)  # the catalogue leaves these free, so anyone may use them
_SAME_EPOCH_S = 0.01
_SAME_PLACE_DEG = 0.5


def read_satellites(sources: Iterable[Any]) -> tuple[Satellite, ...]:
    """The satellites of some files, or of their text. Several epochs of one satellite are one satellite."""
    keys: list[tuple[str, object]] = []
    for source in sources:
        if is_file(source):
            keys.append((os.fspath(source), file_stamp(source)))
        elif isinstance(source, str) and "\n" in source:
            keys.append((source, None))
        else:
            raise InputError(f"elements = {quote(source)}: there is no such file")
    return _read(tuple(keys))


@lru_cache(maxsize=8)
def _read(keys: tuple[tuple[str, object], ...]) -> tuple[Satellite, ...]:
    records: list[ElementRecord] = []
    for source, stamp in keys:
        records += parse_elements(read_text(source), source) if stamp else parse_elements(source, "elements")
        check_count(len(records), "the list of files")
    return _satellites(records)


def parse_elements(text: str, origin: str) -> list[ElementRecord]:
    start = heading_key(text[:100_000])
    if is_tle(text):
        records = parse_tle(text, origin)
    elif is_orbit_table(text):
        records = parse_orbit_table(text, origin)
    else:
        records = parse_omm(text, origin) if "meanmotion" in start or "meanelement" in start else []
    if not records:
        raise InputError(
            f"{origin} holds no element sets as TLE or OMM; it begins {quote(text.strip()[:60])}"
        )
    return records


def _satellites(records: Sequence[ElementRecord]) -> tuple[Satellite, ...]:
    histories: dict[object, list[ElementRecord]] = {}
    for record in records:
        is_catalogued = record.number and record.number not in _TEMPORARY_NUMBERS
        identity = record.number if is_catalogued else (record.number, record.name)
        histories.setdefault(identity if record.number or record.name else record.where, []).append(record)
    ordered = [sorted(history, key=lambda record: record.elements.epoch_s) for history in histories.values()]
    labels = [history[0].number or place for place, history in enumerate(ordered, start=1)]
    names = [
        next((" ".join(record.name.split()) for record in reversed(history) if record.name), str(label))
        for history, label in zip(ordered, labels, strict=True)
    ]
    uses = Counter(names)
    return tuple(
        Satellite(name if uses[name] == 1 else f"{name} ({label})", history[0].number, _distinct(history))
        for name, label, history in zip(names, labels, ordered, strict=True)
    )


def _distinct(history: Sequence[ElementRecord]) -> tuple[ElementSet, ...]:
    """One set an epoch: the last, which a correction would be."""
    kept = [history[0]]
    for record in history[1:]:
        if record.elements.epoch_s - kept[-1].elements.epoch_s < _SAME_EPOCH_S:
            earlier = kept.pop()
            if _apart_deg(record.elements, earlier.elements) > _SAME_PLACE_DEG:
                raise InputError(
                    f"{record.where}: {record.name or record.number} is elsewhere at the same epoch in "
                    f"{earlier.where}; give each satellite a number of its own"
                )
        kept.append(record)
    return tuple(record.elements for record in kept)


def _apart_deg(one: ElementSet, other: ElementSet) -> float:
    differences_deg = (
        one.inclination_deg - other.inclination_deg,
        one.raan_deg - other.raan_deg,
        one.perigee_deg + one.mean_anomaly_deg - other.perigee_deg - other.mean_anomaly_deg,
        360 * (one.mean_motion_rev_day - other.mean_motion_rev_day),
    )
    return max(abs((difference + 180) % 360 - 180) for difference in differences_deg)
