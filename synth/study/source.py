"""Finding and reading a study: a file, a shipped one by name, or a mapping in Python."""

import os
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth.core.errors import InputError, suggestion
from synth.formats.text import is_file, read_text
from synth.study.document import Study
from synth.study.shipped import shipped_studies

MOST_BYTES = 1_000_000

StudyLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """A study and where it came from. Its files lie in `folder`; `function` is a model from Python."""

    study: Study
    name: str
    folder: Path
    origin: str = ""  # how messages name it
    function: Callable[..., Any] | None = None
    model_path: Path | None = (
        None  # where the model file of a run first stood, among the modules that it uses
    )


@contextmanager
def within(origin: str) -> Iterator[None]:
    """Put the file's name before any complaint about its contents."""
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
    text = read_text(path, MOST_BYTES)
    with within(str(path)):
        return Study.from_document(_parse_toml(text))


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its lists or tables are nested too deeply") from None
    except ValueError as error:
        number = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n")
        line = lines[int(number[1]) - 1].strip() if number else text.rstrip().rpartition("\n")[2]
        raise InputError(f"this is not valid TOML: {error}\n  {line[:200]}{_hint(line)}") from None


def _hint(line: str) -> str:
    hints = {
        r"[“”‘’]": 'Use straight quotes (").',
        r"\xa0": "Replace the no-break space by a plain one.",
        r"\\": "Write a path with /, or put it in single quotes.",
        r"=\s*-?\d+,\d": "Write decimals with a point, and lists in [brackets].",
        r"=\s*([A-Za-z]|\d+/)": 'Put text in quotes, as in "sso"; true and false are lower case.',
        r"^[^=\[]*$": "Begin a line of remarks with #.",
    }
    return next((f"\n{hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")
