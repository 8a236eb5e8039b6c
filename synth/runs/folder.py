"""The files of a run folder, and the lock that keeps it to one writer."""

import itertools
import json
import math
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock

from synth.core.errors import InputError
from synth.formats.text import is_file, read_text, write_text

FORMAT = 1

STUDY = "study.toml"
INFO = "run.json"
SPACE = "space.json"
LOG = "evaluations.bin"
CONFIRMED = "confirmed.jsonl"
FRONT = "front.csv"
DESIGNS = "designs.json"
OPTUNA = "optuna.log"
_LOCK = ".synth.lock"

_DEFAULT_PARENT = Path("runs")
_MOST_BYTES = 1_000_000_000


def new_folder(name: str) -> Path:
    """Create `runs/NAME`, or `runs/NAME-2` and so on if that is taken."""
    for number in itertools.count(1):
        folder = _DEFAULT_PARENT / (name if number == 1 else f"{name}-{number}")
        try:
            folder.mkdir(parents=True)
        except FileExistsError:
            continue
        return folder
    raise AssertionError("the numbers never end")


def earlier_folders(name: str) -> list[Path]:
    """The runs that `new_folder` may have made for this name, the latest first."""
    matches = [
        re.fullmatch(rf"{re.escape(name)}(?:-(\d+))?", path.name) for path in _DEFAULT_PARENT.glob("*")
    ]
    numbered = sorted(((int(match[1] or 1), match[0]) for match in matches if match), reverse=True)
    return [_DEFAULT_PARENT / folder for _, folder in numbered if holds_run(_DEFAULT_PARENT / folder)]


def resume_command(folder: Path) -> str:
    text = str(folder)
    return f"synth run {shlex.quote(f'./{text}' if text.startswith('-') else text)} --resume"


def refuse_own_file(path: Path) -> None:
    """Keep an output from replacing a part of any run."""
    is_part = path.name in (STUDY, INFO, SPACE, LOG, CONFIRMED, FRONT, DESIGNS, OPTUNA) and holds_run(
        path.parent
    )
    if is_part or (path.parent.name == "inputs" and holds_run(path.parent.parent) and path.exists()):
        raise InputError(f"{path} is part of a run, and would be lost: choose another name")


def holds_run(folder: Path) -> bool:
    """`run.json` is written last of a new run's files."""
    return (folder / INFO).is_file()


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Hold a folder for writing. It must be empty, a run, or the remains of one that never began."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; a run needs a folder")
    if folder.exists() and any(folder.iterdir()) and not holds_run(folder) and not (folder / _LOCK).exists():
        raise InputError(f"{folder} is not empty, and a run never overwrites anything: choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0.5)  # a reader holds it for an instant
    except filelock.Timeout:
        raise InputError(f"{folder} is in use by another process: let that finish, or stop it") from None
    try:
        yield
    finally:
        lock.release()


def remove_if_unused(folder: Path) -> None:
    """Remove a folder that holds nothing but an unused lock file."""
    if folder.is_dir() and [path.name for path in folder.iterdir()] == [_LOCK] and not is_claimed(folder):
        with suppress(OSError):
            (folder / _LOCK).unlink()
            folder.rmdir()


def is_claimed(folder: Path) -> bool:
    if not (folder / _LOCK).exists():
        return False
    try:
        with filelock.FileLock(folder / _LOCK, timeout=0):
            return False
    except filelock.Timeout:
        return True
    except OSError:  # a read-only copy
        return False


def write_json(path: Path, value: Any, indent: int | None = None) -> None:
    write_text(path, to_json(value, indent) + "\n")


def to_json(value: Any, indent: int | None = None) -> str:
    return json.dumps(_tagged(value), allow_nan=False, indent=indent)


def from_json(text: str | bytes) -> Any:
    return json.loads(text, object_hook=_untagged)


def read_json(path: Path) -> Any:
    try:
        return from_json(read_text(path, _MOST_BYTES))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is damaged: {error}") from None


def read_info(folder: Path) -> dict[str, Any]:
    if not holds_run(folder):
        found = "has no run.json, so it is no run folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {found}; `synth run` makes one")
    info = read_json(folder / INFO)
    number = info.get("format") if isinstance(info, dict) else None
    if not isinstance(number, int):
        raise InputError(f"{folder / INFO} is damaged: it has no format number")
    if number > FORMAT:
        raise InputError(
            f"{folder} has format {number}, and this synth reads up to format {FORMAT}: upgrade synth"
        )
    return info


def model_path(folder: Path) -> Path | None:
    """Where a user's model file stood when the run began, if it is still there."""
    path = read_info(folder).get("model_path")
    return Path(path) if path and is_file(path) else None


def _tagged(value: Any) -> Any:
    """Strict JSON has no infinity, and null would not tell it from an absent figure."""
    if isinstance(value, float) and not math.isfinite(value):
        return {"$float": str(value)}
    if isinstance(value, dict):
        return {key: _tagged(item) for key, item in value.items()}
    return [_tagged(item) for item in value] if isinstance(value, list | tuple) else value


def _untagged(table: dict[str, Any]) -> Any:
    return float(table["$float"]) if table.keys() == {"$float"} else table
