"""A user's model file with its neighbours, imported afresh for each run and kept apart from other runs."""

import contextlib
import inspect
import sys
import threading
import traceback
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from synth.core.errors import InputError, suggestion
from synth.formats.text import is_file, read_bytes
from synth.study.inputs import FOLDER, TemporaryCopy
from synth.study.neighbours import find_neighbours, imported_names, is_neighbour

# A process has one current folder and one table of modules, so its threads take turns.
_one_model_at_a_time = threading.RLock()


@dataclass(frozen=True)
class ModelFile:
    """A function in a file. The source and the neighbours travel with it, so a worker needs no copies.

    `home` is the folder in which the file stood when its run began. The model runs there while the
    neighbours there are unchanged, since it may use files that we could not find. Otherwise it runs among
    copies of them.
    """

    file_name: str
    function_name: str
    home: str
    source: bytes = field(compare=False, repr=False)
    neighbours: Mapping[str, bytes] = field(compare=False, repr=False)
    run_key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def read(
        cls, path: Path, function_name: str, original: Path, stored_files: Collection[str] | None = None
    ) -> "ModelFile":
        """`path` is the `original` or a run's copy. An earlier run uses only its `stored_files`."""
        neighbours = {
            name: read_bytes(path.parent / name)
            for name in find_neighbours(path)
            if stored_files is None or f"{FOLDER}/{name}" in stored_files
        }
        return cls(path.name, function_name, str(original.absolute().parent), read_bytes(path), neighbours)

    def load(self) -> Callable[..., Any]:
        return _imported(self).function

    @contextlib.contextmanager
    def active(self) -> Iterator[None]:
        """Call the function within this block, where it finds its modules and its files."""
        with _one_model_at_a_time, _imported(self).active():
            yield

    def describe(self, error: BaseException) -> str:
        return describe(error, _imported(self).code_files)


def describe(error: BaseException, code_files: Collection[str] = ()) -> str:
    """An exception in one line, with its last place in the given files."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in code_files]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


class _ImportedModel:
    """The modules of one model. It is also the import hook that finds them while the model is active."""

    def __init__(self, file: ModelFile) -> None:
        self._copy = (
            None if _is_intact(file) else TemporaryCopy({file.file_name: file.source, **file.neighbours})
        )
        self._folder = self._copy.folder if self._copy else Path(file.home)
        self._opens_files = any(not name.endswith(".py") for name in file.neighbours)
        # The folders are for compiled modules, and for processes that the model starts.
        self._outer_path, self._path = sys.path, [*sys.path, str(self._folder), file.home]
        sources = [file.source, *(data for name, data in file.neighbours.items() if name.endswith(".py"))]
        names = {name for source in sources for name in imported_names(source)}
        self._main_name = f"synth_user_model_{file.run_key}"
        self._folder_by_name = {name: self._folder for name in names if is_neighbour(self._folder, name)}
        self._modules: dict[str, ModuleType] = {}
        self.code_files: set[str] = set()
        self.function = self._import_function(file)

    @contextlib.contextmanager
    def active(self) -> Iterator[None]:
        if self in sys.meta_path:
            yield
            return
        displaced = self._take_own_modules()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        self._outer_path, sys.path = sys.path, self._path
        try:
            with contextlib.chdir(self._folder) if self._opens_files else contextlib.nullcontext():
                yield
        finally:
            self._path, sys.path = sys.path, self._outer_path
            sys.meta_path.remove(self)
            self._modules = self._take_own_modules()
            sys.modules.update(displaced)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if path is None and (folder := self._folder_of(name)):
            self._folder_by_name[name] = folder
        if top not in self._folder_by_name:
            return None
        base = self._folder_by_name[top].joinpath(*name.split("."))
        for file in filter(is_file, (base / "__init__.py", base.with_name(f"{base.name}.py"))):
            self.code_files.add(str(file))
            return spec_from_file_location(name, file, loader=_SourceLoader(name, str(file)))
        if not base.is_dir():
            return None
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(base)]
        return spec

    def _folder_of(self, name: str) -> Path | None:
        """The model's folder, or one within it that the model put on the path, if the module is there."""
        added = (Path(entry).absolute() for entry in sys.path if entry not in self._outer_path)
        folders = [self._folder, *(folder for folder in added if self._folder in folder.parents)]
        return next((folder for folder in folders if is_neighbour(folder, name)), None)

    def _take_own_modules(self) -> dict[str, ModuleType]:
        packages = tuple(f"{name}." for name in self._folder_by_name)
        inner = [name for name in list(sys.modules) if name.startswith(packages)] if packages else []
        names = (self._main_name, *self._folder_by_name, *inner)
        return {name: sys.modules.pop(name) for name in names if name in sys.modules}

    def _import_function(self, file: ModelFile) -> Callable[..., Any]:
        path = str(self._folder / file.file_name)
        self.code_files.add(path)
        module = module_from_spec(ModuleSpec(self._main_name, None, origin=path))
        module.__file__ = path
        self._modules[self._main_name] = module
        try:
            with _one_model_at_a_time, self.active(), contextlib.redirect_stdout(sys.stderr):
                exec(compile(file.source, path, "exec"), vars(module))  # the import that the user asked for
        except (Exception, SystemExit) as error:  # noqa: BLE001 - the user's code may raise anything
            raise InputError(
                f"{file.file_name} cannot be imported: {describe(error, self.code_files)}"
            ) from None
        function = getattr(module, file.function_name, None)
        if callable(function):
            return function
        defined = [
            name
            for name, value in vars(module).items()
            if inspect.isfunction(value) and value.__module__ == self._main_name
        ]
        hint = f"; {suggestion(file.function_name, defined)}" if defined else ""
        raise InputError(f"{file.file_name} has no function {file.function_name}{hint}")


_imported = lru_cache(maxsize=8)(_ImportedModel)


def _is_intact(file: ModelFile) -> bool:
    """Whether the model's home is on this machine, with the neighbours that the run began with."""
    home = Path(file.home)
    return is_file(home / file.file_name) and all(
        is_file(home / name) and (home / name).read_bytes() == data for name, data in file.neighbours.items()
    )


class _SourceLoader(SourceFileLoader):
    """Python's bytecode cache misses an edit that keeps a file's size and falls within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)
