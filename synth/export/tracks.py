"""Ground tracks and footprints on the rotating Earth."""

import math

import numpy as np
import shapely

from synth.core.variables import Floats
from synth.formats.antimeridian import cut_path, inside_ring
from synth_models.constellation.clock import earth_fixed
from synth_models.constellation.group import Group
from synth_models.constellation.sensor import Sensor
from synth_models.earth import EQUATORIAL_RADIUS_KM, MEAN_RADIUS_KM
from synth_models.flight.ground import subpoints_rad

_SAMPLES_A_REVOLUTION = 120
_LONGEST_STEP_S = 1800.0
_CIRCLE_VERTICES = 180
_LINE_VERTICES = 9
_GRID_DEG = 2**-20


def sample_times_s(design: Group, span_s: float) -> Floats:
    step_s = min(min(design.period_s, _perigee_turn_s(design)) / _SAMPLES_A_REVOLUTION, _LONGEST_STEP_S)
    return np.linspace(0, span_s, max(math.ceil(span_s / step_s), 8) + 1)


def _perigee_turn_s(design: Group) -> float:
    """How long a revolution would take at the angular rate that the satellite has at its perigee."""
    return math.tau / design.fastest_rad_s if design.orbit.eccentricity else math.inf


def positions_km(alone: Group, times_s: Floats) -> Floats:
    """Earth-fixed positions at times since the epoch."""
    return earth_fixed(alone.states(alone.epoch_s, times_s).positions_km[:, 0], alone.epoch_s, times_s)


def track(satellite: Group, span_s: float) -> shapely.Geometry:
    """The ground track in degrees, in order of time and cut at the antimeridian; a point if it is still."""
    places_deg = _places_deg(positions_km(satellite, sample_times_s(satellite, span_s)))
    if satellite.is_stationary:
        return shapely.Point(places_deg[0])
    return shapely.MultiLineString(cut_path(places_deg))


def footprint(alone: Group, sensor: Sensor, span_s: float) -> shapely.Geometry:
    """In degrees, what a cone sees at the epoch, or what a line sweeps in the span."""
    times_s = sample_times_s(alone, span_s)
    positions, velocities, *_ = alone.states(alone.epoch_s, times_s)
    up, right = (
        earth_fixed(vectors / np.linalg.norm(vectors, axis=1, keepdims=True), alone.epoch_s, times_s)
        for vectors in (positions[:, 0], np.cross(velocities[:, 0], positions[:, 0]))
    )
    radii_km = np.linalg.norm(positions[:, 0], axis=1)
    if not sensor.is_line:
        reach_rad = sensor.reach_rad(radii_km[0], EQUATORIAL_RADIUS_KM)
        bearings = np.linspace(0, math.tau, _CIRCLE_VERTICES, endpoint=False)[:, None]
        outward = np.cos(bearings) * right[0] + np.sin(bearings) * np.cross(up[0], right[0])
        return _polygon(np.cos(reach_rad) * up[0] + np.sin(reach_rad) * outward)
    # A swath is measured on the mean sphere, and the altitude from the equator's.
    ground_km = MEAN_RADIUS_KM if sensor.swath_edges_km else EQUATORIAL_RADIUS_KM
    strips_rad = np.array([sensor.strips_rad(radius_km, ground_km) for radius_km in radii_km.tolist()])
    steps, pieces = np.flatnonzero(sensor.heading * np.diff(up[:, 2]) >= 0), []
    for left_rad, right_rad in strips_rad.transpose(1, 2, 0):
        across = np.linspace(left_rad, right_rad, _LINE_VERTICES, axis=1)[..., None]
        lines = np.cos(across) * up[:, None] + np.sin(across) * right[:, None]
        pieces += [
            _polygon(np.vstack([lines[step], lines[step + 1, ::-1]]))
            for step in steps
            if right_rad[step] > left_rad[step]
        ]
    return shapely.union_all(pieces)


def _places_deg(positions_km: Floats) -> Floats:
    latitudes_rad, longitudes_rad = subpoints_rad(positions_km)
    return np.degrees([longitudes_rad, latitudes_rad]).T


def _polygon(directions: Floats) -> shapely.Geometry:
    """The inside of a ring that is less than a hemisphere, on the map. One round a pole closes along it."""
    ring = _places_deg(MEAN_RADIUS_KM * np.vstack([directions, directions[0]]))
    return inside_ring(ring, directions[:, 2].mean(), _GRID_DEG)
