"""What a reader should know beside the figures of a span."""

import math
from collections.abc import Sequence

import numpy as np

from synth.core.display import format_value
from synth.problems.common.wording import counted, percent
from synth.problems.simulate.flight import Flown
from synth.problems.simulate.setting import Watched
from synth_models.constellation.cycles import Cycle
from synth_models.constellation.sensor import Sensor
from synth_models.metrics.gaps import AccessGaps

_FEWEST_GAPS_A_SPAN = 2.5
_NOTABLE_BIAS = 0.02
_LONGEST_CYCLE_DAYS = 60


def write_notes(gaps: AccessGaps, watched: Watched, days: float) -> list[str]:
    span = counted(days, "day")
    if gaps.unseen_fraction:
        return [
            f"{_where_unseen(gaps, watched)} not seen in {span}, so the gaps count as infinite. "
            "Either nothing ever looks there, or the span is too short: fly more days to tell."
        ]
    longest_h = gaps.longest_s.max() / 3600
    if _FEWEST_GAPS_A_SPAN * longest_h > 24 * days:
        return [
            f"The span is too short for the gaps found: the longest is {longest_h:.4g} h in {span}, so "
            f"longer ones may be missed. Fly {math.ceil(5 * longest_h / 24)} days or more."
        ]
    if gaps.cut_is_longest:
        return ["The span is too short to hold the longest gap whole: t_max is a lower bound."]
    if gaps.cut_bias > _NOTABLE_BIAS:
        return [
            "The span is short for the gaps found. Its ends cut long gaps more often than short ones, so "
            f"in the long run t_ef is likely some {gaps.cut_bias:.0%} higher. Fly more days."
        ]
    return []


def lingering_notes(flown: Flown, sensors: Sequence[Sensor], watched: Watched) -> list[str]:
    """Near a repeat cycle a site can lie under a track all the span, and between tracks after it."""
    if flown.orbit is None or flown.orbit.cycle or "latitudes_deg" in watched.values:
        return []
    shift_rad = flown.orbit.node_shift_rad
    width_rad = min(np.ptp(sensor.latitudes_rad(flown.orbit.orbit.radius_km, 0.0)) for sensor in sensors)
    for days in range(1, min(int(flown.days / 2), _LONGEST_CYCLE_DAYS) + 1):
        cycle = Cycle.nearest(shift_rad, days)
        spacings_a_day = cycle.revolutions * abs(shift_rad / cycle.node_shift_rad - 1)
        if 0 < spacings_a_day * flown.days < 1 and width_rad < math.tau / cycle.revolutions:
            return [
                f"The design is near the repeat cycle {cycle}: its tracks need {1 / spacings_a_day:.0f} days "
                "to drift across their spacing, so later gaps may be far longer. Fly that long to tell."
            ]
    return []


def _where_unseen(gaps: AccessGaps, watched: Watched) -> str:
    groups = np.flatnonzero(gaps.unseen)
    if watched.names:
        names = format_value([watched.names[group] for group in groups.tolist()], most_items=5)
        return f"{names} {'is' if len(groups) == 1 else 'are'}"
    runs = np.split(groups, np.flatnonzero(np.diff(groups) > 1) + 1)
    ends_deg = (watched.grid.group_latitudes_deg[[run[0], run[-1]]] for run in runs)
    places = [" to ".join(dict.fromkeys(f"{end:.4g}°" for end in ends)) for ends in ends_deg]
    listed = format_value(places, most_items=4)
    return f"{percent(gaps.unseen_fraction)} of the area, at latitude {listed}, is"
