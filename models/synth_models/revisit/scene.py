"""All that a constellation's gaps depend on, apart from its layout."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from synth_models.revisit.bands import Bands
from synth_models.revisit.lattice import TICK_REV, Floats, Lattice
from synth_models.revisit.traces import Swath, exact_traces, linear_traces

Trace = Literal["exact", "linear"]
_SHORTEST_TRACE_TURNS = 1e-9


@dataclass(frozen=True, eq=False)
class Scene:
    """One sensor on one orbit over some bands.

    Its *rows* are the latitudes that must be worked out: those within reach, and of a mirrored pair only one.
    """

    lattice: Lattice
    bands: Bands
    directions: int  # 2 if both passes count; either one alone has the same gaps
    row_of_band: np.ndarray  # −1 out of reach
    unreached_share: float
    weight: Floats
    length_turns: Floats
    down_x_turns: Floats
    down_y_rev: Floats
    duration_rev: Floats

    @classmethod
    def of(
        cls,
        lattice: Lattice,
        inclination_rad: float,
        swath: Swath,
        bands: Bands,
        directions: int = 2,
        trace: Trace = "exact",
    ) -> "Scene":
        latitude_deg, row = bands.folded if swath.is_centred else (bands.latitude_deg, np.arange(len(bands)))
        traces = (exact_traces if trace == "exact" else linear_traces)(
            np.radians(latitude_deg), inclination_rad, math.tau * lattice.shift_turns, swath
        )
        columns = np.array(
            [
                np.bincount(row, bands.weight),
                np.minimum(traces.length_rad / math.tau, 1.0),
                traces.down_x_rad / math.tau,
                # A few ticks and a half, so that no descending node is simultaneous with an ascending one.
                (np.rint(traces.down_y_rev / TICK_REV) + 4.5) * TICK_REV,
                traces.duration_rev,
            ]
        )
        reached = columns[1] > _SHORTEST_TRACE_TURNS
        unreached_share = 0.0
        if not reached.all():
            unreached_share = float(columns[0] @ ~reached) if reached.any() else 1.0
            columns, row = columns.compress(reached, axis=1), np.where(reached, reached.cumsum() - 1, -1)[row]
        return cls(lattice, bands, directions, row, unreached_share, *columns)

    @property
    def rows(self) -> int:
        return len(self.weight)

    @property
    def can_leave_strips(self) -> bool:
        """Whether some trace is narrower than the spacing of one satellite's tracks."""
        return bool(self.length_turns.min(initial=1.0) * self.lattice.revolutions < 1)

    def least_strip_share(self, sliver_turns: float) -> float:
        """The least unseen share of a row that is not rounding. A sliver returns with every track."""
        return sliver_turns * (1e4 + 4 * self.lattice.revolutions)

    def by_band(self, of_rows: Floats, out_of_reach: float) -> Floats:
        return np.append(of_rows, out_of_reach)[self.row_of_band]
