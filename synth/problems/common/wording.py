"""Phrases that the notes of several models use."""


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def counted(number: float, noun: str) -> str:
    """Such as `1 day` or `2.5 days`."""
    return f"{number:g} {noun}{'' if number == 1 else 's'}"
