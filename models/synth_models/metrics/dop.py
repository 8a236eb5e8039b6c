"""The dilution of precision at given places and times.

Every satellite above the mask counts, unweighted, and all share one clock. With u the unit vectors to n
satellites in a place's east, north and up, m their mean and C = Σ (u - m)(u - m)ᵀ, eliminating the clock from
the normal equations leaves C⁻¹ as the covariance of the position and 1/n + mᵀ C⁻¹ m as that of the clock.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Floats
from synth_models.compiled import kernel
from synth_models.constellation.clock import earth_fixed
from synth_models.constellation.group import AnyGroup, Constellation, Group
from synth_models.constellation.places import Places
from synth_models.constellation.sensor import Sensor
from synth_models.earth import EQUATORIAL_RADIUS_KM, WGS84_FLATTENING

GDOP, PDOP, HDOP, VDOP = range(4)
Dops = NDArray[np.float32]
Indices = NDArray[np.int64]

_STATES_AT_ONCE = 50_000
_SIN_LAT, _COS_LAT, _SIN_LON, _COS_LON, _UP_KM, _NORTH_KM, _MASK_SINE = range(7)  # the columns of a site
_OFF_VERTICAL_KM = 25.0  # a vertical misses the Earth's centre by less than this
_SINGULAR = 1e-14


class Schedule(NamedTuple):
    """At each time, the points `range(first, end, stride)` are looked at, and fill a row of the result.

    `turns_rad` moves those points east, which gives a belt new longitudes at every time.
    """

    times_s: Floats
    rows: Indices
    firsts: Indices
    ends: Indices
    stride: int
    turns_rad: Floats

    @classmethod
    def everywhere(cls, times_s: Floats, points: int) -> "Schedule":
        rows = np.arange(len(times_s))
        return cls(times_s, rows, 0 * rows, 0 * rows + points, 1, np.zeros(len(rows)))


def dops(constellation: Constellation, places: Places, start_s: float, schedule: Schedule) -> Dops:
    """The four figures as [figure, row, point]; infinite with fewer than four satellites in view.

    Satellites with a line sensor take no part. A cone limits the others as an antenna's beam would.
    """
    members = [member for member in constellation.members if not (member.sensor or Sensor()).is_line]
    found = np.full((4, schedule.rows.max() + 1, len(places)), np.inf, dtype=np.float32)
    sites, order = _sites(places), schedule.times_s.argsort()
    lowest_mask_sine = np.fmin.reduce(sites[:, _MASK_SINE], initial=1.0)
    pieces = math.ceil(len(order) * sum(map(len, members)) / _STATES_AT_ONCE)
    for piece in np.array_split(order, min(pieces, len(order))) if members else ():
        times_s = schedule.times_s[piece]
        positions_km = [_positions_km(member, start_s, times_s) for member in members]
        limits = np.repeat([*map(_limits, members)], [each.shape[1] for each in positions_km], axis=0)
        plan = np.column_stack([schedule.rows[piece], schedule.firsts[piece], schedule.ends[piece]])
        fixed_km = earth_fixed(np.concatenate(positions_km, axis=1), start_s, times_s)
        turns_rad = schedule.turns_rad[piece]
        _fill(fixed_km, limits, sites, lowest_mask_sine, plan, schedule.stride, turns_rad, found)
    return found


def _positions_km(member: AnyGroup, start_s: float, times_s: Floats) -> Floats:
    """Inertial, as [time, column, axis], with NaN for an element set that is not in force."""
    if isinstance(member, Group):
        return member.states(start_s, times_s).positions_km
    if not member.lost and all(len(satellite.sets) == 1 for satellite in member.satellites):
        return member.states(start_s, np.append(times_s, times_s[-1])).positions_km[:-1]
    # Each time is given twice, so that a step of no length tells which sets are in force then.
    states = member.states(start_s, times_s.repeat(2))
    return np.where(states.in_force[::2, :, None], states.positions_km[::2], np.nan)


def _limits(member: AnyGroup) -> tuple[float, float]:
    """The sine of the mask, and the cosine of the half-angle."""
    sensor = member.sensor or Sensor()
    return math.sin(sensor.min_elevation_rad), math.cos(sensor.half_angle_rad or math.pi)


def _sites(places: Places) -> Floats:
    """One row per point. The Earth's centre lies `_UP_KM` below it and `_NORTH_KM` to its south."""
    squashed = 0.0 if places.sphere else WGS84_FLATTENING * (2 - WGS84_FLATTENING)
    sine, cosine = np.sin(places.latitudes_rad), np.cos(places.latitudes_rad)
    root = np.sqrt(1 - squashed * sine**2)
    offsets_km = EQUATORIAL_RADIUS_KM * root, -EQUATORIAL_RADIUS_KM * squashed * sine * cosine / root
    mask_sines = np.full(len(places), np.nan) if places.masks_rad is None else np.sin(places.masks_rad)
    meridians = np.sin(places.longitudes_rad), np.cos(places.longitudes_rad)
    return np.column_stack([sine, cosine, *meridians, *offsets_km, mask_sines])


@kernel(fastmath={"contract"})
def _fill(
    positions_km: Floats,
    limits: Floats,
    sites: Floats,
    lowest_mask_sine: float,
    plan: Indices,
    stride: int,
    turns_rad: Floats,
    found: Dops,
) -> None:
    """Two sieves come before any root is taken, both by how far a satellite stands above a point's horizon.

    The first keeps the satellites that some point of a latitude may see, and the second those of one point.
    """
    columns = positions_km.shape[1]
    axis_km, least_km, near = np.empty(columns), np.empty(columns), np.empty((columns, 6))
    passed = np.empty(columns, dtype=np.int64)
    for time in range(len(plan)):
        for column in range(columns):
            x, y, z = (
                positions_km[time, column, 0],
                positions_km[time, column, 1],
                positions_km[time, column, 2],
            )
            sine = min(limits[column, 0], lowest_mask_sine)
            range_km = math.sqrt(
                max(x * x + y * y + z * z - EQUATORIAL_RADIUS_KM**2 * (1 - sine * sine), 0.0)
            )
            least_km[column] = (range_km - EQUATORIAL_RADIUS_KM * sine - _OFF_VERTICAL_KM) * sine
            axis_km[column] = math.sqrt(x * x + y * y)
        turn_sine, turn_cosine = math.sin(turns_rad[time]), math.cos(turns_rad[time])
        sin_lat, count = 2.0, 0
        for point in range(plan[time, 1], plan[time, 2], stride):
            cos_lat, up_km = sites[point, _COS_LAT], sites[point, _UP_KM]
            if sites[point, _SIN_LAT] != sin_lat:
                sin_lat, count = sites[point, _SIN_LAT], 0
                for column in range(columns):
                    near[count, 0], near[count, 1] = (
                        positions_km[time, column, 0],
                        positions_km[time, column, 1],
                    )
                    near[count, 2] = positions_km[time, column, 2]
                    near[count, 3] = least_km[column] + up_km - near[count, 2] * sin_lat
                    near[count, 4], near[count, 5] = limits[column, 0], limits[column, 1]
                    count += axis_km[column] * cos_lat >= near[count, 3]
            sin_lon = sites[point, _SIN_LON] * turn_cosine + sites[point, _COS_LON] * turn_sine
            cos_lon = sites[point, _COS_LON] * turn_cosine - sites[point, _SIN_LON] * turn_sine
            candidates = 0
            for at in range(count):
                passed[candidates] = at
                candidates += (near[at, 0] * cos_lon + near[at, 1] * sin_lon) * cos_lat >= near[at, 3]

            north_km, own_mask = sites[point, _NORTH_KM], sites[point, _MASK_SINE]
            n = se = sn = su = ee = en = eu = nn = nu = uu = 0.0
            for candidate in range(candidates):
                at = passed[candidate]
                x, y, z = near[at, 0], near[at, 1], near[at, 2]
                outward, east = x * cos_lon + y * sin_lon, y * cos_lon - x * sin_lon
                north, up = (
                    z * cos_lat - outward * sin_lat - north_km,
                    outward * cos_lat + z * sin_lat - up_km,
                )
                range_km = math.sqrt(east * east + north * north + up * up)
                if up < range_km * (near[at, 4] if math.isnan(own_mask) else own_mask):
                    continue
                if near[at, 5] > -1:
                    along_km2 = range_km * range_km + north * north_km + up * up_km
                    if along_km2 < near[at, 5] * range_km * math.sqrt(x * x + y * y + z * z):
                        continue
                scale = 1 / range_km
                east, north, up = east * scale, north * scale, up * scale
                n, se, sn, su = n + 1, se + east, sn + north, su + up
                ee, en, eu = ee + east * east, en + east * north, eu + east * up
                nn, nu, uu = nn + north * north, nu + north * up, uu + up * up
            if n >= 4:
                _put(found, plan[time, 0], point, n, (se / n, sn / n, su / n), (ee, en, eu, nn, nu, uu))


@kernel(inline="always")
def _put(
    found: Dops,
    row: int,
    point: int,
    count: float,
    mean: tuple[float, float, float],
    products: tuple[float, float, float, float, float, float],
) -> None:
    """Invert C by its cofactors."""
    e, n, u = mean
    ee, en, eu = products[0] - count * e * e, products[1] - count * e * n, products[2] - count * e * u
    nn, nu, uu = products[3] - count * n * n, products[4] - count * n * u, products[5] - count * u * u
    east, north, up = nn * uu - nu * nu, ee * uu - eu * eu, ee * nn - en * en
    east_north, east_up, north_up = eu * nu - en * uu, en * nu - eu * nn, en * eu - ee * nu
    determinant = ee * east + en * east_north + eu * east_up
    if determinant > _SINGULAR:
        crossed = e * n * east_north + e * u * east_up + n * u * north_up
        clock = 1 / count + (e * e * east + n * n * north + u * u * up + 2 * crossed) / determinant
        level, vertical = (east + north) / determinant, up / determinant
        found[GDOP, row, point] = math.sqrt(level + vertical + clock)
        found[PDOP, row, point] = math.sqrt(level + vertical)
        found[HDOP, row, point] = math.sqrt(level)
        found[VDOP, row, point] = math.sqrt(vertical)
