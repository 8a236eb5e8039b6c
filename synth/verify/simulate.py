"""A flown design, by flying it again over other and more points."""

from synth.problems import load_problem
from synth.result import Result
from synth.verify.comparison import Comparison, at_most, within, within_share

METHOD = "flight over a finer grid"
_SHARE = 0.05


def check(design: Result) -> list[Comparison]:
    """Named points have no finer grid, so for them this shows only that the figures reproduce."""
    finer = {"grid_points": min(3 * design["grid_points"] + 1, 500_000)} if design.get("grid_points") else {}
    flown = load_problem("simulate").answer(design.given | finer)
    if design["unseen_fraction"]:
        return [within("unseen_fraction", design["unseen_fraction"], flown["unseen_fraction"], 0.01, 0.01)]
    means = [within_share(name, design[name], flown[name], _SHARE) for name in ("t_ef_h", "t_mean_h")]
    return [*means, at_most("t_max_h, for 99% of gaps", design["t_max_h"], flown["t_p99_h"], _SHARE)]
