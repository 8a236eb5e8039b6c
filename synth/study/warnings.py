"""What a study may ask for, but probably does not mean."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from synth.core.display import split_unit
from synth.core.expression import Expression
from synth.core.names import base_name, key_name
from synth.core.parameters import quote
from synth.core.variables import Floats
from synth.study.document import Study
from synth.study.space import Branch

_BAND = 0.01  # the half-width that is suggested, as a share of the value


def chance_equalities(study: Study, branches: Sequence[Branch], figures: Mapping[str, Floats]) -> list[str]:
    """A warning for each requirement that a continuous quantity be equal to something.

    Nothing tells what kind of number a user's model returns, except some of its `figures`.
    """
    searched = {each.name for branch in branches for each in branch.variables if each.values is None}

    def is_continuous(name: str) -> bool:
        if name in study.formulas:
            return any(map(is_continuous, study.formulas[name].unrounded_names))
        if base_name(name) in study.flat_parameters or name in searched:
            return name in searched
        if study.is_built_in:
            is_inherited = key_name(name) in study.parameters
            return key_name(name) in searched if is_inherited else _is_measure(name)
        return bool(searched) and name in figures and bool((figures[name] % 1 > 0).any())

    return list(_warnings(study, is_continuous))


def _is_measure(name: str) -> bool:
    return bool(split_unit(name)[1]) or name.endswith(("_ratio", "dop_mean", "dop_p95", "dop_max"))


def _warnings(study: Study, is_continuous: Callable[[str], bool]) -> Iterator[str]:
    for rule in study.requirements:
        for sides in rule.equalities:
            quantity, other = sorted(sides, key=lambda side: not side.names)
            value = None if other.names else float(other({}))
            # Many designs have no gap at all, or cover everything.
            is_plateau = value == 0 and quantity.text not in study.flat_parameters
            if not is_plateau and any(map(is_continuous, quantity.unrounded_names + other.unrounded_names)):
                yield (
                    f"The requirement {quote(rule.text)} asks a continuous quantity to be exactly equal, "
                    "which a design meets only by chance. Give a band, as in "
                    f"{_band(quantity, other, value)}."
                )


def _band(quantity: Expression, other: Expression, value: float | None) -> str:
    if not value:
        return f'"abs({quantity.text} - ({other.text})) <= {_BAND}"'
    low, high = (f"{value + sign * _BAND * abs(value):.6g}" for sign in (-1, 1))
    return f'"{low} <= {quantity.text} <= {high}"'
