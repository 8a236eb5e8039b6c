"""The finished tasks of a job, kept beside its output so that a killed job goes on where it stopped.

The file has one line of JSON for the job's identity, then one for each task. An incomplete last line is
dropped.
"""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import filelock

from synth.core.errors import InputError
from synth.problems.common.catalog import Row


class TaskJournal:
    """`done` has the rows of each finished task, by the task's position. Without a file nothing is kept."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self.done: dict[int, list[Row]] = {}
        self._file = file

    def record(self, position: int, rows: list[Row]) -> None:
        line = json.dumps([position, rows])
        self.done[position] = json.loads(line)[1]  # just as a resumed job would have them
        if self._file:
            _append(self._file, line)


@contextmanager
def open_journal(out: Path, identity: Mapping[str, Any]) -> Iterator[TaskJournal]:
    """The journal of the job that writes `out`. It is removed when the block ends without an error."""
    path = out.with_name(f"{out.name}.journal")
    lock = filelock.FileLock(f"{path}.lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"another job is writing {out}: wait for it, or choose another --out") from None
    try:
        with path.open("a+b") as file:
            journal = TaskJournal(file)
            journal.done = _resume(file, path, json.loads(json.dumps(identity)))
            yield journal
        path.unlink()
    finally:
        lock.release()
        Path(lock.lock_file).unlink(missing_ok=True)


def _resume(file: BinaryIO, path: Path, identity: dict[str, Any]) -> dict[int, list[Row]]:
    """The tasks done so far. Leaves the file ready for the next line."""
    file.seek(0)
    first_line, done = file.readline(), {}
    if first_line and not (first_line.startswith(b'{"catalog"') or b'{"catalog"'.startswith(first_line)):
        raise InputError(f"{path} is in the way of this job's journal: move it, or choose another --out")
    whole_bytes = len(first_line)
    for line in file:
        try:
            position, rows = json.loads(line[: line.index(b"\n")])
        except (ValueError, TypeError):
            break
        done[position] = rows
        whole_bytes += len(line)
    if not done:
        file.truncate(0)
        _append(file, json.dumps(identity))
        return done
    if differences := _differences(first_line, identity):
        raise InputError(
            f"{path} holds {len(done)} finished tasks of a job that differs in {', '.join(differences)}: "
            "run that job to its end, delete the journal, or choose another --out"
        )
    file.truncate(whole_bytes)
    return done


def _differences(first_line: bytes, identity: dict[str, Any]) -> list[str]:
    try:
        earlier = json.loads(first_line)
    except ValueError:
        return ["its first line, which is damaged"]
    return [name for name in {**earlier, **identity} if earlier.get(name) != identity.get(name)]


def _append(file: BinaryIO, line: str) -> None:
    file.write(f"{line}\n".encode())
    file.flush()
    os.fsync(file.fileno())
