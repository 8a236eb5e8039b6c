"""Tasks and results as they travel to and from a cluster, whose machines may run other systems."""

import hashlib
import io
import pickle
import traceback
import uuid
from collections.abc import Collection, Mapping
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

import synth
from synth.core.errors import InputError, SynthError
from synth.core.progress import no_progress

DONE, RAISED, FAILED, NEEDS_FILES = "done", "raised", "failed", "needs files"

_LARGE_BYTES = 100_000
_HINT = "Install what the model imports on every worker, or give the model as file.py:function"


def _source_digest() -> str:
    """Tells apart two checkouts that state the same version, whatever their line ends."""
    digest = hashlib.sha256()
    for package in ("synth", "synth_models"):
        spec = find_spec(package)
        assert spec and spec.origin
        for path in sorted(Path(spec.origin).parent.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:8]


_SOURCE_DIGEST = _source_digest()  # taken now, since a worker outlives an upgrade on its disk


def build() -> str:
    return f"synth {synth.__version__} (build {_SOURCE_DIGEST})"


class Packed(NamedTuple):
    """A task without the contents of its large files, which `data` refers to by their keys in `files`."""

    data: bytes
    files: dict[int, bytes]


class Packer:
    """Packs the tasks of one job, so that a worker needs each large file only once."""

    def __init__(self) -> None:
        self.job = uuid.uuid4().hex
        self._keys: dict[bytes, int] = {}

    def pack(self, task: Any) -> Packed:
        try:
            return _pack(task, self._keys)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"the model cannot be sent to a cluster: {error}") from None


def perform(job: str, data: bytes, needed: Collection[int], files: Mapping[int, bytes]) -> tuple[str, Any]:
    """On a worker: run a packed task, and give a status and its content for `unpack_result`."""
    held = _files_of(job)
    held.update(files)
    if not all(key in held for key in needed):
        return NEEDS_FILES, None
    try:
        function, task = _Unpickler(data, held).load()
    except (ImportError, AttributeError) as error:
        return FAILED, (f"cannot load its task: {error}. {_HINT}", traceback.format_exc())
    try:
        with no_progress():
            return DONE, _pack(function(task)).data
    except SynthError as error:
        return RAISED, _pack(error).data
    except Exception as error:  # noqa: BLE001 - the client reports it, with the worker's address
        return FAILED, (f"failed with {type(error).__name__}: {error}", traceback.format_exc())


def unpack_result(worker: str, status: str, content: Any) -> Any:
    if status == FAILED:
        message, remote_traceback = content
        error = SynthError(f"worker {worker} {message}")
        error.add_note(remote_traceback)
        raise error
    result = _Unpickler(content, {}).load()
    if status == RAISED:
        raise result
    return result


@lru_cache(maxsize=4)
def _files_of(job: str) -> dict[int, bytes]:
    return {}


def _pack(value: Any, keys: dict[bytes, int] | None = None) -> Packed:
    buffer = io.BytesIO()
    pickler = _Pickler(buffer, keys)
    pickler.dump(value)
    return Packed(buffer.getvalue(), pickler.files)


class _Pickler(cloudpickle.Pickler):
    """With `keys`, it sets large bytes aside. Protocol 5 keeps arrays from passing for such bytes."""

    def __init__(self, buffer: io.BytesIO, keys: dict[bytes, int] | None) -> None:
        super().__init__(buffer, protocol=5)
        self._keys = keys
        self.files: dict[int, bytes] = {}

    def persistent_id(self, value: Any) -> int | None:
        if self._keys is None or type(value) is not bytes or len(value) < _LARGE_BYTES:
            return None
        key = self._keys.setdefault(value, len(self._keys))
        self.files[key] = value
        return key

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Path):  # a WindowsPath cannot be made on Linux, nor a PosixPath on Windows
            return Path, (value.as_posix(),)
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, files: Mapping[int, bytes]) -> None:
        super().__init__(io.BytesIO(data))
        self._files = files

    def persistent_load(self, key: int) -> bytes:
        return self._files[key]
