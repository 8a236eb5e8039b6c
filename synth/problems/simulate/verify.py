"""A flown design, by flying it again over more points and, where its span was no choice, for longer."""

from dataclasses import replace

from synth.core.result import Result
from synth.problems import load_problem
from synth.problems.common.comparison import Comparison, at_most, within, within_share

_SHARE = 0.05
_LONGER = 12
_TIED_TO_DATES = ("days", "elements", "min_sun_elevation_deg")


def check(design: Result) -> list[Comparison]:
    finer = {"grid_points": min(3 * design["grid_points"] + 1, 500_000)} if design.get("grid_points") else {}
    flown = load_problem("simulate").answer(design.given | finer)
    if design["unseen_fraction"]:
        return [within("unseen_fraction", design["unseen_fraction"], flown["unseen_fraction"], 0.01, 0.01)]
    found = [within_share(name, design[name], flown[name], _SHARE) for name in ("t_ef_h", "t_mean_h")]
    found.append(at_most("t_max_h, for 99% of gaps", design["t_max_h"], flown["t_p99_h"], _SHARE))
    if any(name in design.given for name in _TIED_TO_DATES):
        remark = " ".join([f"Checked only over the study's own {design['days']:g} days.", *flown.notes])
        found[-1] = replace(found[-1], remark=remark if flown.notes else "")
    else:
        # A search can find a track that stays over a site just as long as the span lasts.
        days = min(_LONGER * design["days"], 3660)
        longer = load_problem("simulate").answer(design.given | {"days": days})
        name = "t_ef_h" if finer else "t_max_h"  # over an area, a longer span always finds some rare gap
        found.append(at_most(f"{name} over {days:g} days", design[name], longer[name], 2 * _SHARE))
    return found
