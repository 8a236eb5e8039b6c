"""Pictures of one answer in Python."""

from typing import TYPE_CHECKING

from synth.core.errors import InputError
from synth.core.result import Result
from synth.report.pictures import answer_pictures

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def pictures(result: Result) -> dict[str, "Figure"]:
    """The pictures that `--plot` draws of a model's answer, as plotly figures by name.

    Args:
        result: What a model's function returned.

    >>> synth.pictures(synth.geo(regions="Africa"))["map"]
    """
    if not isinstance(result, Result):
        raise InputError(
            f"pictures takes a model's result, not a {type(result).__name__}; for a run, use run.pictures()"
        )
    return {picture.name: picture.figure() for picture in answer_pictures(result)}
