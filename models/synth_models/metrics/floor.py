"""A floor under the longest gap that holds for every layout of the same satellites.

Nodes and phases decide when a satellite passes over a latitude, but not how often or for how long. Passes
that never overlap and come evenly would leave gaps of (span - time in view) / passes, and no layout does
better. Where daylight is needed, no layout shortens the night either.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.accesses import END, PLACE, START, AccessFinder
from synth_models.constellation.clock import earth_fixed, sun_directions
from synth_models.constellation.group import Constellation
from synth_models.constellation.places import WHOLE_PARALLEL, Parallels, Places, points_a_band
from synth_models.constellation.sensor import Sensor
from synth_models.metrics.contacts import whole_accesses
from synth_models.metrics.measure import Request

_MOST_LATITUDES = 5
_POINTS_PER_LATITUDE = 40
_MOST_SPAN_S = 60 * 86_400.0
_SUN_STEP_S = 600.0


def gap_floor_s(
    find_accesses: AccessFinder, constellation: Constellation, places: Places, request: Request, can_aim: bool
) -> float:
    """With `can_aim`, a layout can keep its tracks over the places, so the best longitude counts."""
    latitudes_rad = np.unique(places.latitudes_rad)
    evenly = np.linspace(0, len(latitudes_rad) - 1, _MOST_LATITUDES - 1).round().astype(int)
    latitudes_rad = latitudes_rad[np.unique([*evenly, np.abs(latitudes_rad).argmin()])]
    count = points_a_band(_POINTS_PER_LATITUDE, constellation.members[0].node_shift_rad)
    parallels = Parallels(latitudes_rad, np.ones(len(latitudes_rad)), [WHOLE_PARALLEL] * len(latitudes_rad))
    rings = Places.of_bands(parallels, count, places.sphere)
    lowest_mask_rad = np.nan if places.masks_rad is None else np.fmin.reduce(places.masks_rad)

    span_s = request.span_s if can_aim else min(request.span_s, _MOST_SPAN_S)
    passes, in_view_s = totals = np.zeros((2, len(latitudes_rad)))
    for kind, copies in _kinds(constellation):
        sensor = kind.members[0].sensor or Sensor()
        mask_rad = float(np.fmin(sensor.min_elevation_rad, lowest_mask_rad))
        freed = kind.with_sensor(replace(sensor, min_sun_elevation_rad=None, min_elevation_rad=mask_rad))
        own = np.zeros((2, len(rings)))
        for rows in whole_accesses(find_accesses(freed, rings, request.start_s, span_s), len(rings)):
            points = rows[:, PLACE].astype(np.int64)
            own += [np.bincount(points, each, len(rings)) for each in (None, rows[:, END] - rows[:, START])]
        totals += copies * (np.max if can_aim else np.mean)(own.reshape(2, -1, count), axis=2)
    even_gaps_s = (span_s - in_view_s / request.fold) / (passes + 1)
    return max(float(even_gaps_s.max()), _unavoidable_night_s(constellation, places, request), 0.0)


def sun_elevations_rad(latitude_rad: float, longitude_rad: float, start_s: float, span_s: float) -> Floats:
    """At one place, every ten minutes."""
    times_s = np.arange(0, span_s, _SUN_STEP_S)
    level = math.cos(latitude_rad)
    up = [level * math.cos(longitude_rad), level * math.sin(longitude_rad), math.sin(latitude_rad)]
    return np.arcsin((earth_fixed(sun_directions(start_s + times_s), start_s, times_s) @ up).clip(-1, 1))


def least_sun_elevation_rad(constellation: Constellation) -> float | None:
    """How high the Sun must stand for any satellite to look, or None if one of them needs no daylight."""
    limits_rad = [(member.sensor or Sensor()).min_sun_elevation_rad for member in constellation.members]
    return None if None in limits_rad else min(limit for limit in limits_rad if limit is not None)


def _unavoidable_night_s(constellation: Constellation, places: Places, request: Request) -> float:
    if (limit_rad := least_sun_elevation_rad(constellation)) is None:
        return 0.0
    steps = 0
    for point in {int(places.latitudes_rad.argmin()), int(places.latitudes_rad.argmax())}:
        place_rad = places.latitudes_rad[point], places.longitudes_rad[point]
        # The Sun may peep over the limit between two samples; at noon it moves less than this in that time.
        is_day = sun_elevations_rad(*place_rad, request.start_s, request.span_s) > limit_rad - 3e-4
        steps = max(steps, np.diff(np.flatnonzero(np.concatenate([[True], is_day, [True]]))).max() - 2)
    return float(steps * _SUN_STEP_S)


def _kinds(constellation: Constellation) -> Iterator[tuple[Constellation, int]]:
    """One satellite of each kind that a layout may move, with how many there are, and each real fleet."""
    for group in constellation.groups:
        _, firsts, counts = np.unique(group.each_perigee_rad, return_index=True, return_counts=True)
        for first, count in zip(firsts.tolist(), counts.tolist(), strict=True):
            yield Constellation((group.only(first),)), count
    for fleet in constellation.fleets:
        yield Constellation((), (fleet,)), 1
