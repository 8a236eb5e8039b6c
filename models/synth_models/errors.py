"""The one error that the physics raises."""


class DomainError(ValueError):
    """A value lies where a formula does not hold. The message gives the value and the rule."""
