"""The record that the readers and writers of element sets share."""

from dataclasses import dataclass

from synth.core.errors import InputError
from synth_models.constellation.elements import ElementSet
from synth_models.errors import DomainError

MOST_SETS = 200_000
# Some tools fail on a blank designator. No year has had a launch of this number.
NO_LAUNCH = "999A"


@dataclass(frozen=True)
class ElementRecord:
    """One element set with its satellite's name, which may be empty. `where` starts a message about it."""

    name: str
    number: int | None
    elements: ElementSet
    where: str = ""

    def checked(self) -> "ElementRecord":
        try:
            self.elements.satrec()
        except DomainError as error:
            raise InputError(f"{self.where}: {error}") from None
        return self


def refuse_xp(where: str) -> InputError:
    return InputError(
        f"{where}: these are SGP4-XP elements (ephemeris type 4), which plain SGP4 would fly wrongly; "
        "get this object's ordinary SGP4 elements"
    )


def check_count(sets: int, origin: str) -> None:
    if sets > MOST_SETS:
        raise InputError(f"{origin} has too many element sets: the limit is {MOST_SETS}")
