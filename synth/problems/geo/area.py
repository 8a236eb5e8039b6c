"""A region's shape as the edges and spans that the physics takes."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from synth.formats.antimeridian import simple_parts, unite
from synth.formats.regions import Region
from synth_models.geo.area import Spans
from synth_models.geo.edges import Edges, Place

_EQUATOR = shapely.linestrings([(-180, 0), (180, 0)])


@dataclass(frozen=True, eq=False)
class Area:
    """A region, within the belt that counts. `parts` are its polygons, lines and points."""

    name: str
    parts: np.ndarray

    @cached_property
    def dimension(self) -> int:
        return int(shapely.get_dimensions(self.parts).max())

    def distance_deg(self, place: Place) -> float:
        """On the flat map, from a place that is in the region or near it."""
        longitude_deg, latitude_deg = np.degrees(place)
        sides = shapely.points(longitude_deg + np.array([-360, 0, 360]), latitude_deg)
        return float(shapely.distance(self.parts[:, None], sides).min())

    @cached_property
    def edges(self) -> Edges:
        return _short_edges(self.parts)

    @cached_property
    def edges_with_equator(self) -> Edges:
        """The best place, and the worst below the horizon, may be inside: but then it is on the equator."""
        _, south, _, north = shapely.bounds(self.parts).T
        inside = shapely.intersection(self.parts[(south < 0) & (north > 0)], _EQUATOR)
        return Edges.join(self.edges, _short_edges(simple_parts(inside)))

    @cached_property
    def spans(self) -> Spans:
        """Its area; failing that, its lines' length; failing that, its points."""
        parts = self.parts[shapely.get_dimensions(self.parts) == self.dimension]
        if self.dimension == 2 and (is_visible := shapely.area(parts) > 1e-18).any():
            rings, owners = shapely.get_rings(parts[is_visible], return_index=True)
            edges, ring_numbers = _edges_of_lines(rings)
            return Spans.of_polygons(edges, owners[ring_numbers])
        if self.dimension == 1 and shapely.length(parts).sum() > 1e-9:
            return Spans.of_lines(_short_edges(parts))
        longitudes, latitudes = np.radians(shapely.get_coordinates(parts)).T
        return Spans.of_points(longitudes, latitudes, np.ones(len(longitudes)))


def _edges_of_lines(lines: np.ndarray) -> tuple[Edges, np.ndarray]:
    positions, owners = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(np.diff(owners) == 0)
    longitudes, latitudes = np.radians(positions).T
    ends = np.array([starts, starts + 1])
    return Edges(longitudes[ends], latitudes[ends]), owners[starts]


def _short_edges(parts: np.ndarray) -> Edges:
    dimensions = shapely.get_dimensions(parts)
    lines, _ = _edges_of_lines(np.r_[shapely.get_rings(parts[dimensions == 2]), parts[dimensions == 1]])
    points = Edges.points(*np.radians(shapely.get_coordinates(parts[dimensions == 0])).T)
    return Edges.join(Edges.short(lines.longitudes, lines.latitudes), points)


@lru_cache(maxsize=512)
def area_of(region: Region, belt_deg: tuple[float, ...] | None) -> Area:
    parts = simple_parts(region.geometry)
    if belt_deg:
        belt = shapely.multipoints([(x, y) for x in (-180, 180) for y in belt_deg]).convex_hull
        _, south, _, north = shapely.bounds(parts).T
        is_cut = (south < belt_deg[0]) | (north > belt_deg[1])
        parts[is_cut] = shapely.intersection(parts[is_cut], belt)
    return Area(region.name, simple_parts(parts))


@lru_cache(maxsize=16)
def union_of(areas: tuple[Area, ...]) -> Area:
    if len(areas) == 1:
        return areas[0]
    return Area("the regions", simple_parts(unite(part for area in areas for part in area.parts)))
