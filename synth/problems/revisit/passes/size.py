"""How long access tables take, and how much they may be asked."""

import math
from dataclasses import replace

from synth.core.errors import InputError
from synth.problems.survey.flight import check_work
from synth.problems.survey.mission import Mission
from synth_models.constellation.group import Constellation
from synth_models.earth import DAY_S
from synth_models.passes.tables import Fineness, Shape

MOST_POINT_DAYS = 1e10  # satellites times points times days: about an hour of one core
MOST_SECONDS = 3600.0

_REVOLUTION_S = 5e-8
_ROW_STEP_S = 1.2e-6  # building one row of a table takes this for each step of a window


def check_size(mission: Mission, points: int) -> None:
    constellation = mission.constellation
    work = len(constellation) * len(mission.instruments) * points * mission.days
    if work > MOST_POINT_DAYS:
        raise InputError(
            f"{len(constellation)} satellites over {points} points for {mission.days:g} days is too much: "
            f"satellites × points × days is {work:.2g}, and the limit is {MOST_POINT_DAYS:.0g}. "
            "Take fewer days or points"
        )
    if constellation.fleets:
        check_work(
            replace(
                mission, instruments=tuple(Constellation((), each.fleets) for each in mission.instruments)
            ),
            points,
        )


def look_up_seconds(mission: Mission, points: float, days: float, access_s: float) -> float:
    """About how long one core takes over the designed groups, if each access costs it `access_s`."""
    seconds = 0.0
    for group in (group for each in mission.instruments for group in each.groups):
        strips_rad = group.sensor.strips_rad(group.orbit.radius_km) if group.sensor else []
        share = min(sum(right - left for left, right in strips_rad) / 2.2, 2.0)
        seconds += len(group) * days * DAY_S / group.period_s * (_REVOLUTION_S + points * share * access_s)
    return seconds


def table_seconds(mission: Mission, rows: int, days: float, fineness: Fineness) -> float:
    """About how long one core takes to build the tables, of which a drifting perigee needs many."""
    shapes = (Shape.of(group, mission.start_s) for each in mission.instruments for group in each.groups)
    tables = sum(
        len({*each.perigees_rad}) * math.ceil(days * DAY_S / each.table_life_s(fineness) + 1e-9)
        for each in shapes
    )
    return tables * rows * fineness.steps * _ROW_STEP_S
