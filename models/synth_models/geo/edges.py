"""Outlines as edges that are straight in longitude and latitude."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from synth_models.arrays import Floats
from synth_models.errors import DomainError
from synth_models.geo.arcs import TURN, Arcs, wrap
from synth_models.geo.sight import SlotView

LONGEST_EDGE_RAD = math.radians(2)
MOST_EDGES = 4_000_000
SAG_RAD = 1e-7
"""How far the half-width may depart from a straight line along an edge. The line underestimates it."""


class Place(NamedTuple):
    longitude_rad: float
    latitude_rad: float
    extra_mask_rad: float = 0.0


def count_up(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The owner of each item and its rank there: counts of 2 and 3 give 0 0 1 1 1 and 0 1 0 1 2."""
    if counts.sum() > MOST_EDGES:
        raise DomainError(f"the outlines are too long or intricate: they take over {MOST_EDGES} pieces")
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


@dataclass(frozen=True)
class Edges:
    """The edges of outlines. Row 0 of a coordinate holds their starts, and row 1 their ends.

    A single point is an edge of zero length. `extra_masks` holds each edge's elevation mask less the default
    mask, and is non-zero only for single points.
    """

    longitudes: Floats
    latitudes: Floats
    extra_masks: Floats

    @classmethod
    def short(cls, longitudes: Floats, latitudes: Floats) -> "Edges":
        """The given edges, cut so that none is longer than LONGEST_EDGE_RAD or crosses the equator."""
        edges = cls(longitudes, latitudes, np.zeros(longitudes.shape[1]))
        crossing = latitudes[0] * latitudes[1] < 0
        halves = edges[crossing].within(0, math.inf), edges[crossing].within(-math.inf, 0)
        edges = cls.join(edges[~crossing], *halves)
        lengths = np.hypot(np.diff(edges.longitudes, axis=0), np.diff(edges.latitudes, axis=0))[0]
        return edges.split(np.ceil(lengths / LONGEST_EDGE_RAD))

    @classmethod
    def points(cls, longitudes: Floats, latitudes: Floats, extra_masks: Floats | float = 0.0) -> "Edges":
        return cls(
            np.tile(longitudes, (2, 1)), np.tile(latitudes, (2, 1)), np.zeros(len(latitudes)) + extra_masks
        )

    @classmethod
    def join(cls, *sets: "Edges") -> "Edges":
        return cls(
            np.hstack([each.longitudes for each in sets]),
            np.hstack([each.latitudes for each in sets]),
            np.hstack([each.extra_masks for each in sets]),
        )

    def __len__(self) -> int:
        return self.longitudes.shape[1]

    def __getitem__(self, chosen: np.ndarray) -> "Edges":
        return Edges(self.longitudes[:, chosen], self.latitudes[:, chosen], self.extra_masks[chosen])

    def vertices(self, chosen: np.ndarray) -> "Edges":
        """The chosen vertices as single points. Vertices are numbered through all starts, then all ends."""
        extra_masks = self.extra_masks[chosen % len(self)]
        return Edges.points(self.longitudes.ravel()[chosen], self.latitudes.ravel()[chosen], extra_masks)

    def place(self, vertex: int) -> Place:
        extra_rad = float(self.extra_masks[vertex % len(self)])
        return Place(float(wrap(self.longitudes.flat[vertex])), float(self.latitudes.flat[vertex]), extra_rad)

    def half_widths_rad(self, view: SlotView) -> Floats:
        """How far from each vertex a slot may be."""
        return view.half_width_rad(self.latitudes, self.extra_masks if self.extra_masks.any() else 0.0)

    def thinned(self, thin: Callable[["Edges"], "Edges"]) -> "Edges":
        """Apply `thin` to the edges that have the default mask, and keep all edges that have their own.

        Of two places with different masks, which one sees more may change as both masks rise.
        """
        if not (is_own := self.extra_masks != 0).any():
            return thin(self)
        return self if is_own.all() else Edges.join(thin(self[~is_own]), self[is_own])

    def between(self, fractions: Floats) -> "Edges":
        """The part of each edge from one fraction of its length to another."""
        longitudes, latitudes = (
            ends[0] + fractions * (ends[1] - ends[0]) for ends in (self.longitudes, self.latitudes)
        )
        return Edges(longitudes, latitudes, self.extra_masks)

    def split(self, pieces: Floats) -> "Edges":
        is_cut = pieces > 1
        counts = pieces[is_cut].astype(int)
        owners, ranks = count_up(counts)
        cut = self[is_cut][owners].between(np.array([ranks, ranks + 1]) / counts[owners])
        return Edges.join(self[~is_cut], cut)

    def within(self, south_rad: float, north_rad: float) -> "Edges":
        """The parts between two latitudes."""
        kept = self[(self.latitudes.max(axis=0) >= south_rad) & (self.latitudes.min(axis=0) <= north_rad)]
        latitudes = kept.latitudes.clip(south_rad, north_rad)
        rises = np.diff(kept.latitudes, axis=0)
        slopes = np.diff(kept.longitudes, axis=0) / np.where(rises, rises, np.inf)
        return Edges(kept.longitudes + slopes * (latitudes - kept.latitudes), latitudes, kept.extra_masks)

    def straightened(self, view: SlotView, sag_rad: float = SAG_RAD) -> "Edges":
        """These edges, cut until the half-width is linear to within `sag_rad` along each."""
        done, edges = [], self
        while len(edges):
            chords = view.half_width_rad(edges.latitudes).mean(axis=0)
            sags = view.half_width_rad(edges.latitudes.mean(axis=0)) - chords
            # At the highest latitude that sees a slot the curve is vertical, and the cutting would not end.
            is_bent = (sags > sag_rad) & (np.ptp(edges.latitudes, axis=0) > 1e-12)
            done.append(edges[~is_bent])
            edges = edges[is_bent].split(np.ceil(1.2 * np.sqrt(sags[is_bent] / sag_rad)).clip(2, 64))
        return Edges.join(edges, *done)

    def crossings(self, meridians_rad: Floats) -> "Edges":
        """The points at which the edges cross any of these meridians."""
        meridians = np.sort(np.r_[wrap(meridians_rad), wrap(meridians_rad) + TURN])
        first = np.searchsorted(meridians, self.longitudes.min(axis=0), side="right")
        last = np.searchsorted(meridians, self.longitudes.max(axis=0))
        owners, ranks = count_up(np.maximum(last - first, 0))
        crossed = self[owners]
        runs = np.diff(crossed.longitudes, axis=0)[0]
        return crossed.between(
            np.tile((meridians[first[owners] + ranks] - crossed.longitudes[0]) / runs, (2, 1))
        )

    def critical_points(self, slots: Arcs) -> tuple[Floats, Floats, Floats]:
        """The longitudes, latitudes and extra masks of all candidates for the worst-served place.

        A place's nearest slot is its highest, and the places that see one slot form a convex set. So the
        worst place is a vertex, or a point at which the nearest slot changes.
        """
        handovers = self.crossings(slots.gap_middles())
        return (
            np.r_[self.longitudes.ravel(), handovers.longitudes[0]],
            np.r_[self.latitudes.ravel(), handovers.latitudes[0]],
            np.r_[self.extra_masks, self.extra_masks, handovers.extra_masks],
        )

    def worst(self, slots: Arcs, view: SlotView) -> tuple[Place, float]:
        """The place with the least margin, and its best slot's elevation. Exact above the horizon."""
        longitudes, latitudes, extra_masks = self.critical_points(slots)
        elevations = view.elevation_rad(latitudes, slots.distance_rad(longitudes))
        at = int(np.argmin(elevations - extra_masks))
        place = Place(float(wrap(longitudes[at])), float(latitudes[at]), float(extra_masks[at]))
        return place, float(elevations[at])
