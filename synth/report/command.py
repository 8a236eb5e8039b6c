"""The command that reproduces a design, with every digit of every number."""

import json
import shlex
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter

from synth.core.parameters import Mark, has_mark, is_switch
from synth.core.result import Result, plain
from synth.formats.points import as_sources
from synth.problems import MODELS, load_problem
from synth.runs.run import StoredRun
from synth.study.inputs import Inputs


def command_words(model: str, given: Mapping[str, Any]) -> list[str]:
    """The command in pieces, each a flag with its value. For a user's own model it is a call in Python."""
    if model not in MODELS:
        arguments = ", ".join(f"{name}={value!r}" for name, value in plain(given).items())
        return [f"{model.rpartition(':')[2]}({arguments})"]
    fields = load_problem(model).schema.model_fields
    words = [f"synth {model}"]
    for name, value in plain(given).items():
        flag = f"--{name.replace('_', '-')}"
        if is_switch(fields[name]):
            words += [flag] if TypeAdapter(bool).validate_python(value) else []
        elif has_mark(fields[name], Mark.REPEATED):
            words += [f"{flag} {shlex.quote(_text(item))}" for item in as_sources(value)]
        else:
            words.append(f"{flag} {shlex.quote(_text(value))}")
    return words


def design_command(run: StoredRun, design: Result) -> list[str]:
    """It names the run's own copies of the study's files, by the path under which the run was opened."""
    names = tuple(run.info["files"])
    given = Inputs(names, run.folder.absolute()).unlocate(design.given)
    return command_words(run.study.model, Inputs(names, run.folder).locate(given))


def _text(value: Any) -> str:
    """A value as its flag takes it."""
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if not isinstance(value, list):
        return str(value)
    if len(value) > 2 and isinstance(value[0], str) and not isinstance(value[1], str):
        return f"{value[0]}:{_text(value[1:])}"  # a named point
    return ",".join(map(_text, value))
