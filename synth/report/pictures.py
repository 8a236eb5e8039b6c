"""The pictures of one answer. Each model has a module here with `HEADLINE` and `pictures`."""

from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module

from synth.problems import MODELS, load_problem
from synth.report.drawing import Picture
from synth.result import Result


def answer_pictures(result: Result, objectives: Sequence[str] = ()) -> Iterator[Picture]:
    """A user's own model has none. `objectives` are the study's, for pictures that can show any figure."""
    if result.model in MODELS:
        yield from import_module(f"synth.report.{result.model}").pictures(result, objectives)


def headline(result: Result) -> list[str]:
    """The names that sum up an answer."""
    names = import_module(f"synth.report.{result.model}").HEADLINE if result.model in MODELS else ()
    return [name for name in names if result.get(name) is not None]


def meanings(model: str, names: Iterable[str]) -> dict[str, str]:
    """What those of these names that are figures of a model stand for, for a reader who does not know it."""
    figures = {each.name: each.description for each in load_problem(model).figures} if model in MODELS else {}
    return {name: figures[name] for name in names if name in figures}
