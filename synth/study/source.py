"""Finding and reading a study: a file, a shipped one by name, or a mapping in Python."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth.core.errors import InputError, suggestion
from synth.formats.text import is_file
from synth.formats.toml_file import read_toml
from synth.study.document import Study
from synth.study.shipped import shipped_studies

StudyLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """A study and where it came from. Its files lie in `folder`; `function` is a model from Python."""

    study: Study
    name: str
    folder: Path
    origin: str = ""  # how messages name it
    function: Callable[..., Any] | None = None
    model_path: Path | None = None  # where a run's model file first stood, among the modules that it uses
    stored_files: Collection[str] | None = None  # on a resume, the names of the files that the run holds


@contextmanager
def within(origin: str) -> Iterator[None]:
    """Put the file's name before any error message about its contents."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}" if origin else str(error)) from None


def find_study(name: str | os.PathLike[str]) -> Path:
    """A file, with or without its ending; a run folder's study; or else a shipped study."""
    text = os.fspath(name)
    shipped = shipped_studies()
    for candidate in (
        text,
        f"{text}.toml",
        shipped.get(text.lower().replace("_", "-")),
        f"{text}/study.toml",
    ):
        if candidate and is_file(candidate):
            return Path(candidate)
    raise InputError(
        f"there is no study file {text!r}, nor a shipped study of that name; {suggestion(text, shipped)}"
    )


def load_study(study: StudyLike) -> Source:
    if isinstance(study, Mapping):
        function = study.get("model") if callable(study.get("model")) else None
        if function:
            study = {**study, "model": f"<python>:{getattr(function, '__name__', type(function).__name__)}"}
        return Source(Study.from_document(study), "study", Path.cwd(), function=function)
    path = find_study(study)
    return Source(read_study(path), path.stem, path.absolute().parent, str(path))


def read_study(path: Path) -> Study:
    document = read_toml(path)
    with within(str(path)):
        return Study.from_document(document)
