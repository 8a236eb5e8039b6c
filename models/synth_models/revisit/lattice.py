"""The lattice on which a satellite crosses a latitude, and the nodes of a constellation on it.

Longitudes are in turns here and times in revolutions, so that going round the circle is taking a fraction.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from synth_models.arrays import Floats
from synth_models.constellation.cycles import Cycle
from synth_models.constellation.walker import Walker

# A stretch narrower than this, 0.4 mm of the equator, is rounding and has no gap of its own.
SLIVER_TURNS = 1e-11
# A track counts as repeating if it returns within a turn divided by this, which is 4 mm.
_CLOSURE_PARTS = 10**10
# Times are whole ticks, so that their sums are exact and any two nodes agree on which is the later.
TICK_REV = 2.0**-44


@dataclass(frozen=True, eq=False)
class Lattice:
    """One satellite's ascending nodes. `steps` holds |x| and Y of the step vectors r₁, r₂, … while x ≠ 0."""

    shift_turns: float
    steps: Floats
    revolutions: int  # until the track closes; some billions if it never does

    @classmethod
    def of(cls, node_shift_rad: float, cycle: Cycle | None = None) -> "Lattice":
        """Euclid's algorithm in integers, on the cycle or on the exact value of the float."""
        shift, circle = (
            (cycle.days, cycle.revolutions) if cycle else (node_shift_rad / math.tau).as_integer_ratio()
        )
        closure = 0 if cycle else circle // _CLOSURE_PARTS
        wider, width, earlier, time = circle, shift % circle, 0, 1
        multipliers, times = [], []
        while width > closure:
            multiplier, rest = divmod(wider, width)
            multipliers.append(multiplier)
            times.append(time)
            wider, width, earlier, time = width, rest, time, earlier + multiplier * time
        # Backwards from a last step of exactly zero, in units of the spacing of the tracks.
        widths, wider, width = [], 1, 0
        for multiplier in reversed(multipliers):
            widths.append(wider / time)
            wider, width = width + multiplier * wider, wider
        shift_turns = (shift // circle * time + width) / time
        return cls(shift_turns, np.array([widths[::-1], times], dtype=float).T.copy(), time)


class Nodes(NamedTuple):
    """The ascending nodes of the first revolution in time order, with one row per design.

    By symmetry, the first `bases` nodes meet every gap there is. In a Walker delta that is one node, and the
    first `ring` nodes are simultaneous and evenly spaced; each counts as earlier than its eastern neighbour.
    """

    x_turns: Floats
    y_rev: Floats
    bases: int
    ring: int = 1

    @classmethod
    def of(
        cls, shift_turns: float | Floats, raan_rad: Floats, phase_rad: Floats, walker: Walker | None = None
    ) -> "Nodes":
        """If the angles are a Walker pattern's, naming it lets its symmetry save work."""
        y_rev = np.rint(np.atleast_2d(phase_rad) / -math.tau % 1 / TICK_REV) * TICK_REV % 1
        x_turns = raan_rad / math.tau - shift_turns * y_rev
        order = np.arange(len(y_rev))[:, None], y_rev.argsort(kind="stable")
        if walker is None or walker.star:
            return cls(x_turns[order], y_rev[order], walker.planes if walker else y_rev.shape[1])
        return cls(x_turns[order], y_rev[order], 1, int((y_rev[0] == 0).sum()))

    @property
    def satellites(self) -> int:
        return self.y_rev.shape[1]

    def designs(self, rows: slice) -> "Nodes":
        return Nodes(self.x_turns[rows], self.y_rev[rows], self.bases, self.ring)


def shift_vector(
    raan_rad: Floats, phase_rad: Floats, node_shift_rad: float | Floats
) -> tuple[Floats, Floats]:
    """The shift vector, with δx within ±π and δy in (0, 1], of a satellite with this node and phase."""
    y_rev = 1 - phase_rad / math.tau % 1 % 1
    return (raan_rad - node_shift_rad * y_rev + math.pi) % math.tau - math.pi, y_rev
