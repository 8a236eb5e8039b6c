"""When the Sun stands high enough over a place, day by day."""

import math
from collections.abc import Sequence

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.clock import earth_fixed, sun_directions
from synth_models.earth import DAY_S
from synth_models.passes.records import Daylight, entry, inlined

NO_DAYLIGHT = Daylight(np.zeros((1, 1, 0)), np.zeros((1, 0)), 0.0)  # an empty row, for the kernels to take
_MARGIN_DAYS = 2
_KNOTS_PER_DAY = 4


def find_daylight(
    latitudes_rad: Floats,
    longitudes_turns: Floats,
    least_elevations_rad: Sequence[float] | Floats,
    start_s: float,
    between_s: tuple[float, float],
) -> Daylight:
    """The days of each place that cover two times since `start_s`. Longitudes lie within half a turn of 0."""
    if not len(least_elevations_rad):
        return NO_DAYLIGHT
    from_s, until_s = between_s
    midnight_s = (math.floor((start_s + from_s) / DAY_S) - _MARGIN_DAYS) * DAY_S - start_s
    days = math.ceil((until_s - midnight_s) / DAY_S) + _MARGIN_DAYS
    # The knots lie at the same moments whichever days are asked for, so two stages agree where they meet.
    knots_days = np.arange(-_KNOTS_PER_DAY, (days + 2) * _KNOTS_PER_DAY) / _KNOTS_PER_DAY
    times_s = midnight_s + DAY_S * knots_days
    x, y, z = earth_fixed(sun_directions(start_s + times_s), start_s, times_s).T
    lag_days = (np.arctan2(y, x) / math.tau + knots_days) % 1 - 0.5  # of the true Sun behind the mean one
    found_s = np.empty((len(least_elevations_rad), len(latitudes_rad), days, 2))
    for light, elevation_rad in enumerate(least_elevations_rad):
        sun = np.array([z, np.hypot(x, y), lag_days])
        _fill(latitudes_rad, longitudes_turns, math.sin(elevation_rad), sun, found_s[light])
    found_s = midnight_s + DAY_S * found_s
    anywhere_s = np.stack([found_s[..., 0].min(axis=1), found_s[..., 1].max(axis=1)], axis=-1)
    return Daylight(
        found_s.reshape(len(found_s), -1, 2 * days), anywhere_s.reshape(len(found_s), -1), midnight_s
    )


@inlined
def _on_day(knots: Floats, day: float) -> float:
    position = (day + 1) * _KNOTS_PER_DAY
    knot = int(position)
    return knots[knot] + (position - knot) * (knots[knot + 1] - knots[knot])


@entry
def _fill(
    latitudes_rad: Floats, longitudes_turns: Floats, least_sine: float, sun: Floats, found: Floats
) -> None:
    """Dawn and dusk in days. Under the midnight Sun, one day ends exactly as the next begins.

    `sun` has the sine and the cosine of the Sun's declination, and its lag, at each knot.
    """
    for place in range(len(latitudes_rad)):
        sine, cosine = math.sin(latitudes_rad[place]), max(math.cos(latitudes_rad[place]), 1e-12)
        for day in range(found.shape[1]):
            noon, half_day = day + 0.5 - longitudes_turns[place], 0.25
            for turn in range(5):  # at noon, then twice for dawn and twice for dusk, as the Sun moves north
                side = (turn > 2) - (0 < turn < 3)
                moment = noon + side * half_day
                hour_cosine = (least_sine - sine * _on_day(sun[0], moment)) / (
                    cosine * _on_day(sun[1], moment)
                )
                if not turn and hour_cosine >= 1:
                    lack = min(math.sqrt(2 * (hour_cosine - 1)) / math.tau, 0.25) + 1e-9
                    found[place, day, 0], found[place, day, 1] = noon + lack, noon - lack
                    break
                half_day = math.acos(min(max(hour_cosine, -1.0), 1.0)) / math.tau
                if side:
                    moment = day + (0.5 + side * half_day) - longitudes_turns[place]
                    found[place, day, (side + 1) // 2] = moment + _on_day(sun[2], moment)
