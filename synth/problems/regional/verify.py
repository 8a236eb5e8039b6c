"""The check of `regional`: flight at places and times that the search never used."""

import math
from itertools import groupby

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.formats.times import parse_moment
from synth.problems.common.comparison import Comparison, within
from synth.problems.regional.flown import (
    accesses_by_place,
    constellation_of,
    fresh_places,
    gaps_s,
    in_view_at,
)
from synth.problems.regional.places import resolve_places
from synth_models.earth import DAY_S

_PLACES = 3000
_LATER_S = 11.37 * DAY_S
_FLIGHT_ERROR_S = 0.05
_AVAILABILITY_ERROR = 1e-5
_SEPARATION_STEPS = 512
_SEPARATION_ERROR_DEG = 0.01


def check(design: Result) -> list[Comparison]:
    """The figures are bounds, so the flight may be better than they say but never worse."""
    epoch_s, cycle_s = parse_moment(design["epoch"]), 3600 * design["cycle_h"]
    served = resolve_places(design.given.get("points"), design.given.get("regions"))
    places_deg = fresh_places(served, _PLACES)
    gaps = [
        gaps_s(each, design["fold"], cycle_s)
        for each in accesses_by_place(design, places_deg, epoch_s + _LATER_S)
    ]
    longest_h = max(each.max(initial=0.0) for each in gaps) / 3600
    availability = max(1 - max(each.sum() for each in gaps) / cycle_s, 0.0)
    found = [
        _bound("t_max_h", design["t_max_h"], longest_h, _FLIGHT_ERROR_S / 3600),
        _bound("availability_worst", design["availability_worst"], availability, -_AVAILABILITY_ERROR),
    ]
    if design["steps"]:
        at_steps = _availability_at_steps(design, places_deg, epoch_s, cycle_s)
        found.append(
            _bound("availability_at_steps", design["availability_at_steps"], at_steps, -_AVAILABILITY_ERROR)
        )
    if math.isfinite(claimed_deg := design["min_separation_deg"]):
        error_deg = _SEPARATION_ERROR_DEG * max(claimed_deg / 10, 1)
        found.append(
            within(
                "min_separation_deg",
                claimed_deg,
                _least_separation_deg(design, epoch_s),
                error_deg,
                error_deg,
            )
        )
    return found


def _bound(figure: str, claimed: float, flown: float, error: float) -> Comparison:
    """An upper bound if the error is positive, and a lower one if it is negative."""
    passed = flown <= claimed + error if error > 0 else flown >= claimed + error
    return Comparison(figure, claimed, float(flown), "no more" if error > 0 else "no less", bool(passed))


def _availability_at_steps(design: Result, places_deg: Floats, epoch_s: float, cycle_s: float) -> float:
    """The flight starts half a step early, so that no step lies on its edge."""
    step_s = cycle_s / design["steps"]
    times_s = (np.arange(design["steps"]) + 0.5) * step_s
    flights = accesses_by_place(design, places_deg, epoch_s - step_s / 2)
    return min(float(np.mean(in_view_at(each, times_s) >= design["fold"])) for each in flights)


def _least_separation_deg(design: Result, epoch_s: float) -> float:
    """Among satellites that share an orbit, over a revolution, with straight motion between the samples."""
    groups = sorted(constellation_of(design, epoch_s).groups, key=lambda group: repr(group.orbit))
    least = math.inf
    for orbit, alike in groupby(groups, key=lambda group: group.orbit):
        times_s = np.linspace(
            0, orbit.period_s, math.ceil(_SEPARATION_STEPS / (1 - orbit.eccentricity) ** 1.5)
        )
        positions = (
            np.hstack([group.states(epoch_s, times_s).positions_km for group in alike]) / orbit.radius_km
        )
        for satellite in range(1, positions.shape[1]):
            offsets = positions[:, :satellite] - positions[:, [satellite]]
            moves = np.diff(offsets, axis=0)
            along = -(offsets[:-1] * moves).sum(axis=-1) / np.maximum((moves**2).sum(axis=-1), 1e-30)
            least = min(
                least, np.linalg.norm(offsets[:-1] + along.clip(0, 1)[..., None] * moves, axis=-1).min()
            )
    return math.degrees(2 * math.asin(min(least / 2, 1.0)))
