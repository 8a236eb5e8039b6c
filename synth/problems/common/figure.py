"""The declaration of a figure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """Something that a model reports. Only a single number can be an objective or a requirement."""

    name: str
    description: str
    is_number: bool = True
