"""The files that a study names. A run keeps copies, and sends them to workers that share no disk."""

import atexit
import glob
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from synth.core.errors import InputError
from synth.formats.text import is_file, read_bytes

FOLDER = "inputs"
_MOST_BYTES = 256_000_000
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


def replace_text(value: Any, replace: Callable[[str], str]) -> Any:
    """The same value with every text in it replaced."""
    if isinstance(value, str | os.PathLike):
        return replace(os.fspath(value))
    if isinstance(value, Mapping):
        return {key: replace_text(item, replace) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(replace_text(item, replace) for item in value)
    return value


class Collector:
    """Reads the files that a study names, and gives each its name in the run folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[Path, str] = {}
        self.contents: dict[str, bytes] = {}

    def rename(self, text: str) -> str:
        """The stored name if the text names a file, or else the text."""
        path = self.find(text)
        if path is None:
            return text
        if path not in self._names:
            name = PurePosixPath(FOLDER, path.name)
            if str(name) in self.contents:
                name = PurePosixPath(FOLDER, str(len(self._names)), path.name)
            self._names[path] = str(name)
            for part in (path, *self._companions(path)):
                self.contents[str(name.with_name(part.name))] = read_bytes(part, _MOST_BYTES)
        return self._names[path]

    def find(self, text: str) -> Path | None:
        for spelling in (text, text.replace("\\", "/")):
            path = self._folder / os.path.expanduser(spelling)  # noqa: PTH111 - Path.expanduser raises on odd text
            if is_file(path):
                return path
        if is_file(text):
            raise InputError(f"{text} is not in {self._folder}: files are found relative to the study file")
        return None

    @staticmethod
    def _companions(path: Path) -> Iterable[Path]:
        siblings = path.parent.glob(f"{glob.escape(path.stem)}.*") if path.suffix.lower() == ".shp" else ()
        return sorted(each for each in siblings if each.suffix.lower() in _SHAPEFILE_PARTS)


def digests(contents: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}


def write_files(folder: Path, contents: Mapping[str, bytes]) -> None:
    for name, data in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


@dataclass(frozen=True)
class Inputs:
    """A run's files: in its `folder`, or as `contents` that a worker elsewhere writes out once."""

    names: Collection[str]
    folder: Path
    contents: Mapping[str, bytes] | None = None

    def locate(self, value: Any) -> Any:
        """Stored names as paths on this machine."""
        if not self.names:
            return value
        root = self._root()
        return replace_text(value, lambda text: str(root / text) if text in self.names else text)

    def unlocate(self, value: Any) -> Any:
        """Paths as stored names again, so that results do not depend on where they were computed."""
        if not self.names:
            return value
        prefix = f"{self._root()}{os.sep}"
        return replace_text(value, lambda text: text.replace(prefix, ""))

    def _root(self) -> Path:
        return _unpacked(tuple(self.contents.items())) if self.contents else self.folder


@cache
def _unpacked(contents: tuple[tuple[str, bytes], ...]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="synth-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_files(folder, dict(contents))
    return folder
