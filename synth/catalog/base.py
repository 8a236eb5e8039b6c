"""What a catalogue declares.

A catalogue is a module of this package, named in `CATALOGS`, whose `CATALOG` is a `Catalog`. It gives a
schema, from which the flags are made, and cuts a request into tasks. `job.build_catalog` does the rest:
workers, progress, resuming and the file. The table is the rows of all tasks, in the order of the tasks.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from synth.errors import InputError
from synth.parameters import Parameters

P = TypeVar("P", bound=Parameters)
Row = dict[str, Any]
"""Python's own numbers, text, booleans, None and lists, named as a model's parameters and figures."""

MOST_ROWS = 200_000


@dataclass(frozen=True)
class Task:
    """A piece of a table, best a second or so of work.

    `work` may run on another machine: make it a `functools.partial` of a module's function and of values, not
    of paths. `seconds` is a rough cost, for the time left; 0 marks a look-up, which is done on the spot.
    """

    work: Callable[[], list[Row]]
    seconds: float = 0.0


class Catalog(ABC, Generic[P]):
    name: str
    schema: type[P]
    has_look_up: ClassVar[bool] = False
    """Whether a shipped table answers some tasks, so that the command has `--recompute`."""
    unprinted: ClassVar[tuple[str, ...]] = ()
    """Columns that files and JSON hold, but that a terminal has no room for."""

    @abstractmethod
    def tasks(self, parameters: P, recompute: bool) -> Sequence[Task]:
        """The same tasks in the same order, whenever the request is the same."""

    def identity(self, parameters: P) -> dict[str, Any]:
        """All that decides the rows, as JSON. A job resumes only from a journal of the same identity."""
        return parameters.model_dump(mode="json")

    def notes(self, parameters: P, rows: Sequence[Row]) -> list[str]:
        """Remarks for the reader of the finished table."""
        return []


def check_rows(count: int) -> None:
    """Refuse a request that is too large, before its tasks are made."""
    if count > MOST_ROWS:
        raise InputError(
            f"these ranges make {count} rows, and the limit is {MOST_ROWS}: narrow or split them"
        )
