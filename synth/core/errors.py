"""The exceptions that users see, and the exit status of each."""

import difflib
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from synth.core.result import Result


class SynthError(Exception):
    """Any failure that has a message for the user."""

    exit_status = 1


class InputError(SynthError, ValueError):
    """Bad input. The message names the key, the value and the rule."""

    exit_status = 2


class NoDesignError(SynthError):
    """The input is sound, but no design meets it. `nearest` is the nearest miss, if there is one."""

    exit_status = 3

    def __init__(self, message: str, nearest: "Result | None" = None, shortfall: float = 1.0) -> None:
        super().__init__(message)
        self.nearest = nearest
        self.shortfall = shortfall  # from 0 to 1: how far from a design, which guides a search


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: its likeliest spellings, or else the valid choices."""
    by_lower_case = {name.lower(): name for name in known}
    typed = word.lower().replace("-", "_")
    close = [name for name in by_lower_case if name.startswith(f"{typed}_")][:3]
    close = close or difflib.get_close_matches(typed, by_lower_case, n=1, cutoff=0.6)
    if close:
        return f"did you mean {' or '.join(by_lower_case[name] for name in close)}?"
    return f"choose from {', '.join(by_lower_case.values())}"
