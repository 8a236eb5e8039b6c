"""A new study file, copied from another with its files and a guide to the rest of its model."""

import textwrap
from pathlib import Path

from synth.core.errors import InputError
from synth.formats.text import is_file, read_bytes, read_text
from synth.problems import load_problem
from synth.study.document import Study
from synth.study.inputs import replace_text, write_files
from synth.study.neighbours import find_neighbours
from synth.study.source import find_study, read_study

_SEARCH = """
# The search suits itself to the study. To steer it:
# [search]
# engine = "pymoo"      # pymoo | optuna | exhaustive
# evaluations = 20000
# minutes = 10
# seed = 1
"""


def write_starter(source: str, path: Path) -> list[Path]:
    """Write the study and the files beside it that it names. Nothing is overwritten."""
    original = find_study(source)
    study = read_study(original)
    text = (
        read_text(original).rstrip()
        + "\n"
        + ("" if study.search.model_fields_set else _SEARCH)
        + _guide(study)
    )
    contents = {name: read_bytes(original.parent / name) for name in _companions(study, original.parent)}
    contents = {path.name: text.encode(), **contents}
    for name, data in contents.items():
        target = path.parent / name
        if target.exists() and (target == path or read_bytes(target) != data):
            raise InputError(
                f"{target} exists already, and `synth new` overwrites nothing: choose another name or folder"
            )
    write_files(path.parent, contents)
    return [path.parent / name for name in contents]


def _companions(study: Study, folder: Path) -> list[str]:
    model = study.model.rpartition(":")[0]
    texts = [model]
    if is_file(folder / model):
        texts += [str(Path(model).parent / name) for name in find_neighbours(folder / model)]

    def note(text: str) -> str:
        texts.append(text)
        return text

    replace_text(study.parameters, note)
    return [
        text
        for text in texts
        if is_file(folder / text) and not Path(text).is_absolute() and ".." not in Path(text).parts
    ]


def _guide(study: Study) -> str:
    if not study.is_built_in:
        return ""
    problem = load_problem(study.model)
    paragraphs = (
        "Any parameter is a value, a range { min = 1, max = 9, step = 2 } or { choices = [1, 5] }.",
        f"More parameters, which `synth {study.model} --help` explains: "
        + ", ".join(name for name in problem.schema.model_fields if name not in study.parameters),
        "Figures for minimize, maximize, require and [derived]: "
        + ", ".join(figure.name for figure in problem.figures if figure.is_number),
    )
    return "".join(
        f"\n{textwrap.fill(text, 100, initial_indent='# ', subsequent_indent='# ')}\n" for text in paragraphs
    )
