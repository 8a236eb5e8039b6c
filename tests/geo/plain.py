"""Geostationary coverage the slow way: vectors, grids and an integer program. It shares no code with ours."""

import numpy as np
import shapely
from scipy.optimize import Bounds, LinearConstraint, milp

A_KM, B_KM, ORBIT_KM = 6378.137, 6356.755, 42164.1728


def look(latitude_deg, longitude_deg, slot_deg, satellite_latitude_deg=0.0):
    """Elevation in degrees, and slant range."""
    up = unit(latitude_deg, longitude_deg)
    stretched = up * [A_KM**2, A_KM**2, B_KM**2]
    site = stretched / np.sqrt(np.vecdot(stretched, up))[..., None]
    sight = ORBIT_KM * unit(satellite_latitude_deg, slot_deg) - site
    range_km = np.linalg.norm(sight, axis=-1)
    return np.degrees(np.arcsin(np.clip(np.vecdot(sight, up) / range_km, -1, 1))), range_km


def unit(latitude_deg, longitude_deg):
    north, east = np.broadcast_arrays(np.radians(latitude_deg), np.radians(longitude_deg))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def elevations(points, slots_deg, east_deg=0.0, north_deg=0.0):
    """The lowest in the station-keeping box, for each (longitude, latitude) row and each slot column."""
    longitudes, latitudes = np.asarray(points, dtype=float).T[..., None]
    return np.min(
        [
            look(latitudes, longitudes, np.asarray(slots_deg) + east, north)[0]
            for east in {-east_deg, east_deg}
            for north in {-north_deg, 0, north_deg}
        ],
        axis=0,
    )


def dense_points(shape, step_deg, inner_step_deg=3.0):
    """Points along a shape's outline and all through it."""
    west, south, east, north = shape.bounds
    grid = np.mgrid[west:east:inner_step_deg, south:north:inner_step_deg].reshape(2, -1)
    outline = shapely.get_coordinates(shapely.segmentize(shape, step_deg))
    return np.vstack([outline, grid.T[shapely.contains_xy(shape, *grid)]])


def least_count(sees, gateway_sees=None):
    """The fewest columns that leave no row unseen, all seen by one row of `gateway_sees`; or infinity."""
    if not sees.any(axis=1).all():
        return np.inf
    gateways = np.ones((1, sees.shape[1])) if gateway_sees is None else np.unique(gateway_sees, axis=0)
    sees, (choices, slots) = _narrowest(sees), gateways.shape
    is_slot = np.r_[np.ones(slots), np.zeros(choices)]
    rules = [
        LinearConstraint(np.c_[sees, np.zeros((len(sees), choices))], lb=1),
        LinearConstraint(np.c_[np.eye(slots), -1.0 * gateways.T], ub=0),
        LinearConstraint(1 - is_slot, lb=1, ub=1),
    ]
    best = milp(is_slot, constraints=rules, integrality=1, bounds=Bounds(0, 1))
    return round(best.fun) if best.success else np.inf


def _narrowest(rows):
    rows = np.unique(rows, axis=0).astype(np.float32)
    holds = rows @ rows.T == rows.sum(axis=1)
    return rows[holds.sum(axis=1) == 1]
