"""Checking that a design's means do not depend on where the middles of the bands happen to lie."""

import math
from collections.abc import Collection

from synth.core.display import split_unit
from synth.problems.revisit.design import resolve_design
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.setting import resolve_setting
from synth.problems.survey.parameters import MOST_BANDS
from synth_models.revisit.bands import default_count
from synth_models.revisit.figures import TIMES

_SAME_SHARE = 0.005


def finer_bands(parameters: RevisitParameters, wanted: Collection[str]) -> int | None:
    """A greater number of bands, if the wanted means differ on them. The linear trace keeps the papers'."""
    stems = {split_unit(name)[0] for name in wanted} & set(TIMES) - {"t_max"}
    stems |= {"t_mean"} if "gap_ratio" in wanted else set()
    setting = resolve_setting(parameters)
    if parameters.trace == "linear" or not stems or not setting.bands.height_deg:
        return None
    usual = default_count(*setting.latitudes_deg)
    count = min(3 * max(parameters.bands or usual, usual // 2) + 1, MOST_BANDS)
    _, _, coarse = resolve_design(parameters)
    _, _, fine = resolve_design(parameters.model_copy(update={"bands": count}))
    for pair in zip(coarse, fine, strict=True):
        before, after = (each.gaps.figures(parameters.loss_exponent) for each in pair)
        if not all(math.isclose(before[stem], after[stem], rel_tol=_SAME_SHARE) for stem in stems):
            return count
    return None
