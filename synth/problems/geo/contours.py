"""Visibility contours of a design, as shapes and as GeoJSON."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from synth.core.errors import InputError
from synth.formats.antimeridian import fold, simple_parts
from synth.formats.text import write_text
from synth_models.geo.sight import contour, look

_GRID_DEG = 1e-6


def footprint(slot_deg: float, elevation_deg: float, satellite_latitude_deg: float = 0.0) -> shapely.Geometry:
    """The ground that sees a satellite above an elevation, as a valid shape cut at the antimeridian."""
    offsets, latitudes = np.degrees(
        contour(math.radians(elevation_deg), math.radians(satellite_latitude_deg))
    )
    shape = shapely.make_valid(shapely.polygons(np.c_[slot_deg + offsets, latitudes]), method="structure")
    # On a grid, the two sides of a shape round a pole meet exactly.
    parts = shapely.set_precision(simple_parts(fold(shape)), _GRID_DEG)
    return shapely.orient_polygons(shapely.union_all(parts, grid_size=_GRID_DEG))


def contours(design: Mapping[str, Any]) -> dict[str, Any]:
    """A feature for each slot and elevation, on the equator and at each end of the north-south drift."""
    drift_deg = design["drift_north_deg"]
    features = [
        _feature(slot_deg, elevation_deg, latitude_deg)
        for slot_deg in design["slots_deg"]
        for elevation_deg in design["contours_deg"] or [design["min_elevation_deg"]]
        for latitude_deg in dict.fromkeys([0.0, drift_deg, -drift_deg])
    ]
    return {"type": "FeatureCollection", "features": features}


def write_contours(design: Mapping[str, Any], path: Path) -> None:
    if path.suffix.lower() in (".csv", ".xlsx", ".kml", ".kmz", ".shp", ".gpkg"):
        raise InputError(f"{path}: contours are written as GeoJSON, so name the file {path.stem}.geojson")
    write_text(path, json.dumps(contours(design)) + "\n")


def _feature(slot_deg: float, elevation_deg: float, latitude_deg: float) -> dict[str, Any]:
    shape = footprint(slot_deg, elevation_deg, latitude_deg)
    longitudes, latitudes = np.radians(shapely.get_coordinates(shape)).T
    elevations, ranges_km = look(latitudes, longitudes - math.radians(slot_deg), math.radians(latitude_deg))
    on_contour = ranges_km[np.degrees(elevations) < elevation_deg + 0.01]  # a pole within it is a vertex too
    properties = {
        "slot_deg": slot_deg,
        "satellite_latitude_deg": latitude_deg,
        "elevation_deg": elevation_deg,
        "min_slant_range_km": round(on_contour.min(), 3),
        "max_slant_range_km": round(on_contour.max(), 3),
        "slant_range_km": ranges_km.round(3).tolist(),
    }
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
