"""The files that a study names. A run keeps copies, and sends them to workers that share no disk."""

import hashlib
import logging
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

from synth.core.errors import InputError
from synth.formats.protection import shapefile_parts
from synth.formats.text import is_file, read_bytes

FOLDER = "inputs"
_MOST_BYTES = 256_000_000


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
        self._origins: dict[str, Path] = {}
        self._is_guessing = False
        self._only: Collection[str] | None = None
        self.contents: dict[str, bytes] = {}

    def guess_files(self, only: Collection[str] | None) -> None:
        """From now on any text may name a file, as a user's model does not say which parameters do.

        A resumed run takes `only` the files that it holds, since others were no inputs when it began.
        """
        self._is_guessing, self._only = True, only

    def rename(self, text: str) -> str:
        """The stored name if the text names a file, or else the text."""
        path = self._guess(text) if self._is_guessing else self.find(text)
        if path is None:
            return text
        if path not in self._names:
            name = PurePosixPath(FOLDER, path.name)
            if self._origins.get(str(name), path) != path:
                name = PurePosixPath(FOLDER, str(len(self._names)), path.name)
            if self._only is not None and str(name) not in self._only:
                return text
            self._names[path] = str(name)
            for part in (path, *shapefile_parts(path)):
                self.add(str(name.with_name(part.name)), part, read_bytes(part, _MOST_BYTES))
        return self._names[path]

    def add(self, name: str, origin: Path, data: bytes) -> None:
        self._origins[name], self.contents[name] = origin, data

    def find(self, text: str) -> Path | None:
        path = self._beside_study(text)
        if path is None and is_file(text):
            raise InputError(f"{text} is not in {self._folder}: files are found relative to the study file")
        return path

    def _beside_study(self, text: str) -> Path | None:
        for spelling in (text, text.replace("\\", "/")):
            path = self._folder / os.path.expanduser(spelling)  # noqa: PTH111 - Path.expanduser raises on odd text
            if is_file(path):
                return path
        return None

    def _guess(self, text: str) -> Path | None:
        path = self._beside_study(text) or Path(text).absolute()
        if not is_data_file(path, text):
            return None
        if path.stat().st_size > _MOST_BYTES:
            warn_not_copied(path, _MOST_BYTES)
            return None
        return path


def is_data_file(path: Path, text: str) -> bool:
    """Whether a text that matches `path` is meant as that file. A bare word or an empty file is not."""
    return any(sign in text for sign in "./\\") and is_file(path) and path.stat().st_size > 0


def warn_not_copied(path: Path, most_bytes: int) -> None:
    logging.getLogger("synth").warning(
        f"{path} is over {most_bytes / 1e6:g} MB, so the run keeps no copy of it, will not notice a change "
        "in it, and sends it to no cluster."
    )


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
        root = self._root()
        paths = {str(root / name): name for name in sorted(self.names, key=len, reverse=True)}

        def stored(text: str) -> str:
            if str(root) in text:
                for path, name in paths.items():  # a stored name has slashes on every system
                    text = text.replace(path, name)
            return text.replace(f"{root}{os.sep}", "")

        return replace_text(value, stored)

    def _root(self) -> Path:
        return _unpacked(tuple(self.contents.items())).folder if self.contents else self.folder


class TemporaryCopy:
    """A `folder` of some files, which is removed with this object or at exit."""

    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="synth-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        write_files(self.folder, contents)


@lru_cache(maxsize=8)  # a cluster's worker serves one study after another
def _unpacked(contents: tuple[tuple[str, bytes], ...]) -> TemporaryCopy:
    return TemporaryCopy(dict(contents))
