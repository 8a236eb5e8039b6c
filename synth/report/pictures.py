"""The pictures of one answer, and the names that sum it up, as its model gives them."""

from collections.abc import Iterator, Sequence

from synth.core.result import Result
from synth.drawing.picture import Picture
from synth.problems import MODELS, load_problem


def answer_pictures(result: Result, objectives: Sequence[str] = ()) -> Iterator[Picture]:
    """A user's own model has none. `objectives` are the study's, for pictures that can show any figure."""
    if result.model in MODELS:
        yield from load_problem(result.model).pictures(result, objectives)


def headline(result: Result) -> list[str]:
    """The names that sum up an answer."""
    names = load_problem(result.model).headline if result.model in MODELS else ()
    return [name for name in names if result.get(name) is not None]
