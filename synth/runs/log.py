"""The file of evaluations: records that are only ever appended, so that a crash can tear only the last.

A record is one line of JSON, then a table of little-endian doubles with one row per design: its
coordinates, its figures and its violation. The line gives the table's shape and its CRC-32.
"""

import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from synth.core.errors import InputError
from synth.search.driver import Record
from synth.search.protocol import Evaluations

_NUMBER = np.dtype("<f8")
_START = b'{"search":'


def encode(record: Record) -> bytes:
    found = record.evaluations or Evaluations(np.empty((0, 0)), {}, np.empty(0))
    table = np.column_stack([found.x, *found.figures.values(), found.violation]).astype(_NUMBER).tobytes()
    head = {
        "search": record.search,
        "branch": record.branch,
        "finished": record.finished,
        "rows": len(found),
        "variables": found.x.shape[1],
        "figures": list(found.figures),
        "messages": found.messages,
        "crc32": zlib.crc32(table),
    }
    return json.dumps(head, separators=(",", ":")).encode() + b"\n" + table


def read_records(path: Path) -> tuple[list[Record], int]:
    """The whole records, and the number of bytes that they fill. A torn last record is left out."""
    records, whole_bytes = [], 0
    with path.open("rb") as file:
        for record in _records(file):
            records.append(record)
            whole_bytes = file.tell()
        if _is_damaged(file, whole_bytes):
            raise InputError(f"{path} is damaged at byte {whole_bytes}; restore it, or run the study again")
    return records, whole_bytes


def _is_damaged(file: BinaryIO, offset: int) -> bool:
    """Whether a whole record follows a broken one, which no crash can cause."""

    def is_whole(start: int) -> bool:
        file.seek(start)
        return next(_records(file), None) is not None

    file.seek(offset + 1)
    later = file.read().find(_START)
    # Look at the broken one again: a run that is still going may have finished writing it.
    return later >= 0 and is_whole(offset + 1 + later) and not is_whole(offset)


def _records(file: BinaryIO) -> Iterator[Record]:
    while (line := file.readline()).endswith(b"\n"):
        try:
            head = json.loads(line)
            width, names = head["variables"], head["figures"]
            shape = (head["rows"], width + len(names) + 1)
            data = file.read(shape[0] * shape[1] * _NUMBER.itemsize)
            if zlib.crc32(data) != head["crc32"]:
                return
            table = np.frombuffer(data, _NUMBER).reshape(shape)
            figures = {name: table[:, width + index] for index, name in enumerate(names)}
            messages = {int(row): text for row, text in head["messages"].items()}
            found = Evaluations(table[:, :width], figures, table[:, -1], messages) if len(table) else None
            record = Record(head["search"], head["branch"], found, head["finished"])
        except (ValueError, KeyError, TypeError, OverflowError, MemoryError):
            return
        yield record
