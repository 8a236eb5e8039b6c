"""An area as bands of latitude, each taken at its middle and weighted by its share of the area."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synth_models.arrays import Floats

BAND_DEG = 0.5
_FEWEST_BANDS = 16
_PIECES_AT_A_TIME = 1_000_000


def default_count(south_deg: float, north_deg: float) -> int:
    return max(math.ceil((north_deg - south_deg) / BAND_DEG - 1e-9), _FEWEST_BANDS)


@dataclass(frozen=True, eq=False)
class Bands:
    """Latitudes from south to north, with weights that sum to one. Single latitudes have no height."""

    latitude_deg: Floats
    weight: Floats
    height_deg: float = 0.0

    @classmethod
    def belt(cls, south_deg: float, north_deg: float, count: int | None = None) -> "Bands":
        count = 1 if south_deg == north_deg else count or default_count(south_deg, north_deg)
        height_deg = (north_deg - south_deg) / count
        latitude_deg: Floats = (south_deg + north_deg - (count - 1 - 2.0 * np.arange(count)) * height_deg) / 2
        weight = np.cos(np.radians(latitude_deg))
        return cls(latitude_deg, weight / weight.sum(), height_deg)

    @classmethod
    def of_area(cls, edges_deg: Floats, count: int | None = None) -> "Bands":
        """The bands of polygons, from edges (λ, φ, λ, φ) in degrees that run anticlockwise.

        A band's area is ∮ λ cos φ dφ, to which its own borders add nothing, so no polygon need be cut.
        """
        edges_deg = edges_deg[edges_deg[:, 1] != edges_deg[:, 3]]
        lon, lat, next_lon, next_lat = edges_deg.T
        low, high = np.minimum(lat, next_lat), np.maximum(lat, next_lat)
        belt = cls.belt(low.min(), high.max(), count)
        borders = np.linspace(low.min(), high.max(), len(belt) + 1)
        first = np.searchsorted(borders, low, "right") - 1
        pieces = np.searchsorted(borders, high, "left") - first
        area = np.zeros(len(belt))
        for edges in np.array_split(np.arange(len(low)), 1 + pieces.sum() // _PIECES_AT_A_TIME):
            edge = edges.repeat(pieces[edges])
            band = first[edge] + np.arange(len(edge)) - np.searchsorted(edge, edge)
            south, north = np.maximum(low[edge], borders[band]), np.minimum(high[edge], borders[band + 1])
            rise = (next_lat - lat)[edge]
            middle = (south + north) / 2  # then moved to where the weight cos φ has its centre
            middle -= np.tan(np.radians(middle)) * np.radians(north - south) * (north - south) / 12
            middle_lon = lon[edge] + (next_lon - lon)[edge] * (middle - lat[edge]) / rise
            height = np.sign(rise) * (np.sin(np.radians(north)) - np.sin(np.radians(south)))
            area += np.bincount(band, middle_lon * height, len(belt))
        held = area > 1e-12 * area.sum()
        return cls(belt.latitude_deg[held], area[held] / area[held].sum(), belt.height_deg)

    @classmethod
    def of_points(cls, latitude_deg: Floats) -> "Bands":
        distinct_deg, counts = np.unique(latitude_deg, return_counts=True)
        return cls(distinct_deg, counts / counts.sum())

    def joined(self, other: "Bands", share: float) -> "Bands":
        """These bands and others, which get the given share of the weight."""
        latitude_deg = np.concatenate([self.latitude_deg, other.latitude_deg])
        weight = np.concatenate([self.weight * (1 - share), other.weight * share])
        order = latitude_deg.argsort()
        return Bands(latitude_deg[order], weight[order], self.height_deg)

    def spans_deg(self, chosen: np.ndarray) -> list[tuple[float, float]]:
        """The south and north of each run of chosen bands."""
        spans: list[tuple[float, float]] = []
        for middle_deg in self.latitude_deg[chosen].tolist():
            south_deg, north_deg = middle_deg - self.height_deg / 2, middle_deg + self.height_deg / 2
            if spans and south_deg - spans[-1][1] < 1e-9:
                south_deg = spans.pop()[0]
            spans.append((south_deg, north_deg))
        return spans

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def folded(self) -> tuple[Floats, np.ndarray]:
        """The distinct distances from the equator in degrees, and each band's place among them."""
        distance_deg = np.abs(self.latitude_deg)
        _, first, place = np.unique(distance_deg.round(11), return_index=True, return_inverse=True)
        return distance_deg[first], place
