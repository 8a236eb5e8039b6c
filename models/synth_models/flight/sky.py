"""The sky over random places at random times, by plain geometry: a check on the compiled kernels."""

import math

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.clock import earth_fixed
from synth_models.constellation.group import Constellation
from synth_models.constellation.places import Places
from synth_models.constellation.sensor import Sensor
from synth_models.flight.ground import Ground

_TIMES = 4000
_SIGHT_LINES_AT_ONCE = 200_000
_RIDGE = 1e-12  # lets a singular sky give a huge figure in place of an error
_SEED = 3


def random_skies(
    constellation: Constellation, places: Places, weights: Floats, start_s: float, span_s: float, skies: int
) -> tuple[Floats, Floats]:
    """The number of satellites in view in each sky, and its GDOP, PDOP, HDOP and VDOP as [figure, sky]."""
    generator, each = np.random.default_rng(_SEED), min(math.ceil(skies / _TIMES), len(places))
    times = min(skies // each, 4 * _TIMES)
    times_s = (np.arange(times) + generator.random(times)) * span_s / times
    points = generator.choice(len(places), (times, each), p=weights / weights.sum())
    pieces = min(math.ceil(points.size * len(constellation) / _SIGHT_LINES_AT_ONCE), times)
    normals = np.concatenate(
        [
            _normal_matrices(constellation, places, start_s, times_s[piece], points[piece])
            for piece in np.array_split(np.arange(times), pieces)
        ]
    )
    counts, variances = normals[:, 3, 3], np.full((len(normals), 4), np.inf)
    has_fix = counts >= 4
    variances[has_fix] = np.linalg.inv(normals[has_fix] + _RIDGE * np.eye(4)).diagonal(axis1=1, axis2=2)
    east, north, up, clock = variances.T
    return counts, np.sqrt([east + north + up + clock, east + north + up, east + north, up])


def _normal_matrices(
    constellation: Constellation, places: Places, start_s: float, times_s: Floats, points: np.ndarray
) -> Floats:
    """HᵀH for each time and each of its points. H has a row (east, north, up, 1) per satellite in view."""
    ground, longitudes_rad = Ground.of(places), places.longitudes_rad[points]
    up = ground.verticals[points]
    east = np.stack([-np.sin(longitudes_rad), np.cos(longitudes_rad), 0 * longitudes_rad], axis=-1)
    axes, normals = np.stack([east, np.cross(up, east), up], axis=-1), np.zeros((*points.shape, 4, 4))
    for member in constellation.members:
        if (sensor := member.sensor or Sensor()).is_line:
            continue
        states = member.states(start_s, times_s.repeat(2))
        satellites_km = earth_fixed(states.positions_km[::2], start_s, times_s)[:, None]
        sights = satellites_km - ground.positions_km[points][:, :, None]
        sights /= np.linalg.norm(sights, axis=-1, keepdims=True)
        rows = np.concatenate([sights @ axes, np.ones((*sights.shape[:-1], 1))], axis=-1)
        mask_sines = np.nan_to_num(ground.mask_sines[points], nan=math.sin(sensor.min_elevation_rad))
        in_view = states.in_force[::2, None] & (rows[..., 2] >= mask_sines[..., None])
        if sensor.half_angle_rad is not None:
            off_nadir_cosines = (sights * satellites_km).sum(axis=-1) / np.linalg.norm(satellites_km, axis=-1)
            in_view &= off_nadir_cosines >= math.cos(sensor.half_angle_rad)
        rows[~in_view] = 0
        normals += rows.swapaxes(-1, -2) @ rows
    return normals.reshape(-1, 4, 4)
