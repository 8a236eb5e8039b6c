"""One gateway, anywhere in a region, that sees every slot.

A place nearer the equator sees more, so the region's edges must include its part of the equator.
"""

from dataclasses import dataclass

import numpy as np

from synth_models.arrays import Floats
from synth_models.geo.arcs import ROUNDING_RAD, TURN, Arcs, shortest_span, wrap
from synth_models.geo.edges import SAG_RAD, Edges, Place
from synth_models.geo.reach import Nesting
from synth_models.geo.sight import SlotView

_TOLERANCE_RAD = 1e-8
_MOST_CANDIDATES = 2000


def promising_edges(edges: Edges, view: SlotView) -> Edges:
    """The edges and vertices that could hold the best gateway, at these masks or any higher ones."""
    promising = edges.thinned(lambda alike: _undominated(alike, view))
    return promising[promising.half_widths_rad(view).min(axis=0) >= 0]


def _undominated(edges: Edges, view: SlotView) -> Edges:
    if (widths := view.half_width_rad(edges.latitudes)).min(initial=0) < 0:
        limit_rad = view.highest_latitude_rad()
        edges = edges.within(-limit_rad, limit_rad)
        edges = edges[view.half_width_rad(edges.latitudes).min(axis=0) >= 0]
        widths = view.half_width_rad(edges.latitudes)
    if not len(edges):
        return edges
    # One arc contains another exactly when its complement lies within the other's complement.
    blind = Nesting((edges.longitudes + widths).ravel(), (edges.longitudes - widths + TURN).ravel())
    widest = widths.max(axis=0)
    east, west = edges.longitudes.max(axis=0) + widest, edges.longitudes.min(axis=0) - widest
    is_dominated = blind.soonest_end(east - ROUNDING_RAD) <= west + TURN + 2 * ROUNDING_RAD
    return Edges.join(edges[~is_dominated], edges.vertices(blind.innermost()))


@dataclass(frozen=True)
class Gateways:
    """The candidate places for a gateway, with the half-width of the arc of slots that each vertex sees."""

    edges: Edges
    widths: Floats

    @classmethod
    def of(cls, edges: Edges, view: SlotView, sag_rad: float = SAG_RAD) -> "Gateways":
        edges = promising_edges(edges, view).straightened(view, sag_rad)
        return cls(edges, edges.half_widths_rad(view))

    def seen(self) -> Arcs:
        """The slots that some gateway sees."""
        longitudes = self.edges.longitudes
        return Arcs.overlap((longitudes - self.widths).min(axis=0), (longitudes + self.widths).max(axis=0))

    def last_seen_with(self, slot_rad: float) -> float:
        """The easternmost slot that one gateway sees together with this one."""
        longitudes = self.edges.longitudes
        centres = longitudes + (wrap(longitudes[0] - slot_rad) - longitudes[0])
        west, east = centres - self.widths, centres + self.widths
        runs = west[1] - west[0]
        at_slot = (-west[0] / np.where(runs, runs, np.inf)).clip(0, 1)
        ends = np.where(west <= 2 * ROUNDING_RAD, east, east[0] + at_slot * (east[1] - east[0]))
        return slot_rad + float(ends[:, west.min(axis=0) <= 2 * ROUNDING_RAD].max(initial=-np.inf))


def best_gateway(edges: Edges, slots_rad: Floats, view: SlotView) -> tuple[Place, float]:
    """The place with the most margin to its lowest slot, and that elevation; by branch and bound."""
    west_rad, east_rad = shortest_span(slots_rad)
    middle_rad, half_rad = (west_rad + east_rad) / 2, (east_rad - west_rad) / 2
    best, best_rad = edges.place(0), -np.inf
    while len(edges):
        offsets = wrap(edges.longitudes - middle_rad)
        elevations = view.elevation_rad(edges.latitudes, abs(offsets) + half_rad) - edges.extra_masks
        if elevations.max() > best_rad:
            best, best_rad = edges.place(int(np.argmax(elevations))), elevations.max()
        straddles = (offsets[0] * offsets[1] < 0) & (abs(offsets[0]) < 1)
        nearest = np.where(straddles, 0, abs(offsets).min(axis=0))
        bounds = view.elevation_rad(abs(edges.latitudes).min(axis=0), nearest + half_rad) - edges.extra_masks
        candidates = np.flatnonzero(bounds > best_rad + _TOLERANCE_RAD)
        candidates = candidates[np.argsort(-bounds[candidates])[:_MOST_CANDIDATES]]
        edges = edges[candidates].split(np.full(len(candidates), 8))
    farthest_rad = abs(wrap(slots_rad - best.longitude_rad)).max()
    return best, float(view.elevation_rad(best.latitude_rad, farthest_rad))
