"""What a reader should know beside the figures of a span."""

import math

import numpy as np

from synth.core.display import format_value
from synth.problems.common.wording import counted, percent
from synth.problems.survey.area import Area
from synth.problems.survey.mission import Mission
from synth_models.constellation.cycles import Cycle
from synth_models.metrics.gaps import AccessGaps

_FEWEST_GAPS_A_SPAN = 2.5
_NOTABLE_BIAS = 0.02
_LONGEST_CYCLE_DAYS = 60


def write_notes(gaps: AccessGaps, area: Area, days: float) -> list[str]:
    span = counted(days, "day")
    if gaps.unseen_fraction:
        return [
            f"{_where_unseen(gaps, area)} not seen in {span}, so the gaps count as infinite. "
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


def lingering_notes(mission: Mission, area: Area) -> list[str]:
    """Near a repeat cycle a site can lie under a track all the span, and between tracks after it."""
    drifting = [each.group for each in mission.designed if not each.resolved.cycle]
    if len(drifting) != 1 or "latitudes_deg" in area.values:
        return []
    shift_rad, radius_km = drifting[0].node_shift_rad, drifting[0].orbit.radius_km
    sensors = [
        member.sensor
        for each in mission.instruments
        for member in each.groups
        if member.name == drifting[0].name
    ]
    width_rad = min(np.ptp(sensor.latitudes_rad(radius_km, 0.0)) for sensor in sensors if sensor)
    for days in range(1, min(int(mission.days / 2), _LONGEST_CYCLE_DAYS) + 1):
        cycle = Cycle.nearest(shift_rad, days)
        spacings_a_day = cycle.revolutions * abs(shift_rad / cycle.node_shift_rad - 1)
        if 0 < spacings_a_day * mission.days < 1 and width_rad < math.tau / cycle.revolutions:
            return [
                f"The design is near the repeat cycle {cycle}: its tracks need {1 / spacings_a_day:.0f} days "
                "to drift across their spacing, so later gaps may be far longer. Fly that long to tell."
            ]
    return []


def _where_unseen(gaps: AccessGaps, area: Area) -> str:
    groups = np.flatnonzero(gaps.unseen)
    if area.names:
        names = format_value([area.names[group] for group in groups.tolist()], most_items=5)
        return f"{names} {'is' if len(groups) == 1 else 'are'}"
    runs = np.split(groups, np.flatnonzero(np.diff(groups) > 1) + 1)
    ends_deg = (area.places.cell_latitudes_deg[[run[0], run[-1]]] for run in runs)
    places = [" to ".join(dict.fromkeys(f"{end:.4g}°" for end in ends)) for ends in ends_deg]
    listed = format_value(places, most_items=4)
    return f"{percent(gaps.unseen_fraction)} of the area, at latitude {listed}, is"
