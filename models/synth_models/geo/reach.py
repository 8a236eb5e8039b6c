"""How far east the next slot may be, so that no place is left between two slots.

A place sees one arc of slots. A place nearer the pole on the same meridian sees a part of that arc, so only
a region's outline matters. Along an edge the ends of the arc move almost linearly, which makes the reach
a piecewise linear function that accounts for every point of the outline, not just its vertices.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synth_models.arrays import Floats
from synth_models.geo.arcs import ROUNDING_RAD, TURN
from synth_models.geo.edges import SAG_RAD, Edges, Place, count_up
from synth_models.geo.sight import SlotView


class Nesting:
    """Finds quickly whether any of many arcs lies within a given one."""

    def __init__(self, west: Floats, east: Floats) -> None:
        starts = west % TURN
        self._order = np.argsort(starts)
        ends = (east + starts - west)[self._order]
        self.starts = starts[self._order]
        self._soonest = np.minimum.accumulate(np.r_[ends, ends.min() + TURN][::-1])[::-1]
        self._is_innermost = ends < self._soonest[1:]

    def innermost(self) -> np.ndarray:
        """The indices of the arcs that contain no other arc."""
        return self._order[self._is_innermost]

    def soonest_end(self, west: Floats) -> Floats:
        """The first end of any arc that starts at or after each longitude."""
        start = west % TURN
        return self._soonest[np.searchsorted(self.starts, start)] + west - start


def deciding_edges(edges: Edges, view: SlotView) -> Edges:
    """The few edges and vertices whose service implies that of all the others.

    Among places that share a mask, this holds under any higher mask too.
    """
    widths = edges.half_widths_rad(view)
    west, east = edges.longitudes - widths, edges.longitudes + widths
    nesting = Nesting(west.ravel(), east.ravel())
    # A slot that sees both ends of an edge sees all of it.
    is_implied = nesting.soonest_end(west.max(axis=0) - ROUNDING_RAD) <= east.min(axis=0) + 2 * ROUNDING_RAD
    return Edges.join(edges[~is_implied], edges.vertices(nesting.innermost()))


@dataclass(frozen=True)
class Reach:
    """For a slot, the easternmost next slot. It is linear between `breaks`, and may jump up at each."""

    breaks: Floats
    after: Floats  # its value just after each break
    slopes: Floats
    edges: Edges
    west: Floats  # the ends of the arcs that the edges' vertices see
    east: Floats

    @classmethod
    def of(cls, edges: Edges, view: SlotView, sag_rad: float = SAG_RAD) -> "Reach":
        """The reach over some edges, all of whose places must see at least one slot."""
        edges = deciding_edges(edges, view).straightened(view, sag_rad)
        widths = edges.half_widths_rad(view)
        west, east = edges.longitudes - widths, edges.longitudes + widths
        nesting, ramps = Nesting(west.ravel(), east.ravel()), _ramps(west, east)
        breaks = np.r_[0, nesting.starts, TURN]
        while True:
            breaks = breaks[np.r_[True, np.diff(breaks) > ROUNDING_RAD]]
            first, last, kinks = _lowest_lines(breaks, nesting, *ramps)
            if not len(kinks):
                return cls(breaks[:-1], first, (last - first) / np.diff(breaks), edges, west, east)
            breaks = np.sort(np.r_[breaks, kinks])

    def __call__(self, slot_rad: ArrayLike) -> Floats:
        turns_rad = TURN * np.floor(np.add(slot_rad, 2 * ROUNDING_RAD) / TURN)
        within = np.subtract(slot_rad, turns_rad)
        cell = np.maximum(np.searchsorted(self.breaks, within + 2 * ROUNDING_RAD, side="right") - 1, 0)
        return self.after[cell] + self.slopes[cell] * (within - self.breaks[cell]).clip(0) + turns_rad

    def next_place(self, slot_rad: float, eastward: bool = True) -> tuple[Place, float]:
        """The place beyond a slot's view that most limits the next slot, and that limit."""
        sign = 1 if eastward else -1
        near, far = (self.west, self.east) if eastward else (-self.east, -self.west)
        start = sign * slot_rad + 2 * ROUNDING_RAD
        shifts = TURN * (np.floor((start - near.max(axis=0)) / TURN) + 1)
        near, far = near + shifts, far + shifts
        runs = near[1] - near[0]
        at_start = (start - near[0]) / np.where(runs, runs, np.inf)
        fractions = np.where(near >= start, [[0], [1]], at_start)
        ends = far[0] + fractions * (far[1] - far[0])
        soonest = int(np.argmin(ends))
        return self.edges.between(fractions).place(soonest), sign * float(ends.flat[soonest])

    def room(self, slots_rad: Floats, index: int) -> tuple[float, float]:
        """Between which longitudes one slot may move while the others stay."""
        slot_rad, others = slots_rad[index], np.delete(slots_rad, index)
        if len(others):
            ahead = (others - slot_rad) % TURN
            before, after = slot_rad + ahead.max() - TURN, slot_rad + ahead.min()
            if self(before) >= after - ROUNDING_RAD:
                return -math.inf, math.inf
        else:
            before, after = slot_rad - math.pi, slot_rad + math.pi
        return self.next_place(after, eastward=False)[1], self.next_place(before)[1]


def _ramps(west: Floats, east: Floats) -> tuple[Floats, Floats]:
    """The edges along which both ends of the arc move east, repeated so as to cover 0 to 2π."""
    moves = (west[1] - west[0]) * (east[1] - east[0]) > 0
    moves &= np.ptp(west, axis=0) > ROUNDING_RAD
    west, east = np.sort(west[:, moves], axis=0), np.sort(east[:, moves], axis=0)
    shifts = west[0] % TURN - west[0]
    west, east = west + shifts, east + shifts
    overruns = west[1] > TURN
    return np.hstack([west, west[:, overruns] - TURN]), np.hstack([east, east[:, overruns] - TURN])


def _lowest_lines(
    breaks: Floats, nesting: Nesting, west: Floats, east: Floats
) -> tuple[Floats, Floats, Floats]:
    """The reach at the start and the end of each cell between breaks, and where it bends within a cell."""
    first_cells = np.searchsorted(breaks, west[0] - 2 * ROUNDING_RAD)
    last_cells = np.searchsorted(breaks, west[1] + ROUNDING_RAD, side="right") - 1
    ramps, ranks = count_up(np.maximum(last_cells - first_cells, 0))
    cells = first_cells[ramps] + ranks
    fractions = (breaks[np.array([cells, cells + 1])] - west[0, ramps]) / (west[1] - west[0])[ramps]
    lines = east[0, ramps] + fractions.clip(0, 1) * (east[1] - east[0])[ramps]
    # Each cell also has one constant line: the westernmost end among the arcs of the vertices further east.
    level = nesting.soonest_end((breaks[:-1] + breaks[1:]) / 2)
    cells, lines = np.r_[np.arange(len(level)), cells], np.hstack([[level, level], lines])

    def least(values: Floats) -> Floats:
        result = np.full(len(level), np.inf)
        np.minimum.at(result, cells, values)
        return result

    first, last = least(lines[0]), least(lines[1])
    first_rises = least(np.where(lines[0] == first[cells], lines[1], np.inf)) - last
    last_falls = least(np.where(lines[1] == last[cells], lines[0], np.inf)) - first
    bent = np.flatnonzero(np.minimum(first_rises, last_falls) > SAG_RAD)
    widths = np.diff(breaks)[bent]
    steps = widths * last_falls[bent] / (last_falls + first_rises)[bent]
    is_new = np.minimum(steps, widths - steps) > 2 * ROUNDING_RAD
    return first, last, (breaks[bent] + steps)[is_new]
