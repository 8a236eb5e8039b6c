"""Geostationary slots, by the elevation at sampled points from the corners of the station-keeping box."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from synth.core.result import Result
from synth.core.variables import Floats
from synth.formats.points import read_points
from synth.formats.regions import merge, read_regions
from synth.problems.common.comparison import Comparison, at_least, within
from synth.problems.common.sampling import direction, nth_greatest
from synth_models.earth import EQUATORIAL_RADIUS_KM, GEOSTATIONARY_RADIUS_KM, WGS84_FLATTENING

_SPACING_DEG = 0.1
_INNER_POINTS = 20_000
_ROUNDING_DEG = 1e-3  # also covers the 3 m by which the model's ellipsoid differs from WGS 84
_SHARE_TOLERANCE = 0.01


def check(design: Result) -> list[Comparison]:
    margin_deg, found = design["min_margin_deg"], []
    mask_deg = design["min_elevation_deg"]
    if sources := design.given.get("regions"):
        shape = _shape(sources, design["latitudes_deg"])
        outline = shapely.get_coordinates(shapely.segmentize(shape, _SPACING_DEG))
        worst_deg = float(_elevations_deg(design, np.vstack([outline, _inside(shape)])).max(axis=1).min())
        found.append(
            within(
                "worst_elevation_deg", design["worst_elevation_deg"], worst_deg, _ROUNDING_DEG, _SPACING_DEG
            )
        )
        if design["covered_fraction"] == 1:
            found.append(at_least("min_elevation_deg", mask_deg + margin_deg, worst_deg, _ROUNDING_DEG))
        else:
            found += _share_served(design, "covered_fraction", shape, mask_deg + margin_deg)
    if needed := design["stations_per_satellite"]:
        places = {
            (each.longitude_deg % 360, each.latitude_deg) for each in read_points(design.given["stations"])
        }
        worst_deg = float(nth_greatest(_elevations_deg(design, np.array(list(places))).T, needed).min())
        found.append(
            at_least(
                "station_elevation_deg",
                design["station_elevation_deg"] + margin_deg,
                worst_deg,
                _ROUNDING_DEG,
            )
        )
    if design["gateway_deg"]:
        worst_deg = float(_elevations_deg(design, np.array([design["gateway_deg"][::-1]])).min())
        found.append(
            at_least(
                "gateway_elevation_deg",
                design["gateway_elevation_deg"] + margin_deg,
                worst_deg,
                _ROUNDING_DEG,
            )
        )
    if sources := design.given.get("optional_regions"):
        found += _share_served(
            design, "optional_fraction", _shape(sources, design["latitudes_deg"]), mask_deg
        )
    if design["allowed_slots_deg"]:
        found.append(at_least("slots in allowed ranges", design["satellites"], _allowed_slots(design)))
    return found


def _share_served(design: Result, name: str, shape: shapely.Geometry, mask_deg: float) -> list[Comparison]:
    """Nothing for a shape without area."""
    if not len(places_deg := _inside(shape)):
        return []
    share = float((_elevations_deg(design, places_deg).max(axis=1) >= mask_deg).mean())
    return [within(name, design[name], share, _SHARE_TOLERANCE, _SHARE_TOLERANCE)]


def _shape(sources: Any, belt_deg: Sequence[float] | None) -> shapely.Geometry:
    shape = merge(read_regions(sources))
    return (
        shape.intersection(shapely.box(-180, belt_deg[0] - 1e-9, 180, belt_deg[1] + 1e-9))
        if belt_deg
        else shape
    )


def _inside(shape: shapely.Geometry) -> Floats:
    """Longitudes and latitudes spread evenly over a shape, from a golden lattice in each part's box."""
    parts = [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]
    density = _INNER_POINTS / (sum(part.area for part in parts) or 1)
    generator, found = np.random.default_rng(0), [np.empty((0, 2))]
    for part in parts:
        west, south, east, north = part.bounds
        low, high = np.sin(np.radians([south, north]))
        count = min(
            int(density * (east - west) * math.degrees(high - low) + generator.random()), 100 * _INNER_POINTS
        )
        steps = np.arange(count) + generator.random()
        longitudes = west + (east - west) * (steps * (math.sqrt(5) - 1) / 2 % 1)
        places = np.c_[longitudes, np.degrees(np.arcsin(low + (high - low) * steps / max(count, 1)))]
        shapely.prepare(part)
        found.append(places[shapely.contains_xy(part, *places.T)])
    return np.vstack(found)


def _elevations_deg(design: Result, places_deg: Floats) -> Floats:
    """From each place (a row) to each slot (a column), at the worst corner of its box."""
    up = direction(np.radians(places_deg[:, 1]), np.radians(places_deg[:, 0]))
    squash = (1 - WGS84_FLATTENING) ** 2
    normal_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - (1 - squash) * up[:, 2:] ** 2)
    sites_km = normal_km * up * [1, 1, squash]
    slots_deg, lowest = np.array(design["slots_deg"]), np.inf
    drifts_deg = ({-design[name], design[name]} for name in ("drift_east_deg", "drift_north_deg"))
    for east_deg, north_deg in itertools.product(*drifts_deg):
        latitudes_rad = np.full(len(slots_deg), math.radians(north_deg))
        sight_km = (
            GEOSTATIONARY_RADIUS_KM * direction(latitudes_rad, np.radians(slots_deg + east_deg))
            - sites_km[:, None]
        )
        lowest = np.minimum(lowest, np.vecdot(sight_km, up[:, None]) / np.linalg.norm(sight_km, axis=2))
    return np.degrees(np.arcsin(np.minimum(lowest, 1.0)))


def _allowed_slots(design: Result) -> int:
    west_deg, east_deg = np.reshape(design["allowed_slots_deg"], (-1, 2)).T
    widths_deg = np.where(east_deg - west_deg >= 360, 360, (east_deg - west_deg) % 360)
    box_deg = np.add.outer(design["slots_deg"], design["drift_east_deg"] * np.linspace(-1, 1, 21))
    is_inside = (box_deg[..., None] - west_deg + _ROUNDING_DEG) % 360 <= widths_deg + 2 * _ROUNDING_DEG
    return int(is_inside.any(axis=2).all(axis=1).sum())
