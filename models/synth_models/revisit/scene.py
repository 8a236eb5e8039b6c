"""All that a constellation's gaps depend on, apart from its layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from synth_models.arrays import Floats
from synth_models.revisit.bands import Bands
from synth_models.revisit.lattice import TICK_REV, Lattice
from synth_models.revisit.traces import Swath, exact_traces, linear_traces

Trace = Literal["exact", "linear"]
LENGTH, DOWN_X, DOWN_Y, WEIGHT, DURATION = range(5)
_SHORTEST_TRACE_TURNS = 1e-9


class View(NamedTuple):
    """One sensor on one orbit."""

    lattice: Lattice
    inclination_rad: float
    swath: Swath


@dataclass(frozen=True, eq=False)
class Scene:
    """A view of some bands.

    Its *rows* are the latitudes that must be worked out: those within reach, and of a mirrored pair only one.
    `table` has a column for each, in turns and revolutions.
    """

    lattice: Lattice
    bands: Bands
    directions: int  # 2 if both passes count; either one alone has the same gaps
    table: Floats
    row_of_band: np.ndarray  # −1 out of reach
    unreached_share: float = 0.0

    @classmethod
    def of(cls, view: View, bands: Bands, directions: int = 2, trace: Trace = "exact") -> "Scene":
        return cls.of_each([view], bands, directions, trace)[0]

    @classmethod
    def of_each(cls, views: Sequence[View], bands: Bands, directions: int, trace: Trace) -> list["Scene"]:
        """The scenes of many views in one pass, where either all swaths are centred or none is."""
        is_mirrored = views[0].swath.is_centred
        latitude_deg, row = bands.folded if is_mirrored else (bands.latitude_deg, np.arange(len(bands)))
        columns = [(view.inclination_rad, math.tau * view.lattice.shift_turns, *view.swath) for view in views]
        traces = (exact_traces if trace == "exact" else linear_traces)(
            np.radians(latitude_deg), *np.array(columns).T[:, :, None]
        )
        tables = np.empty((len(views), 5, len(latitude_deg)))
        tables[:, LENGTH] = np.minimum(traces.length_rad / math.tau, 1.0)
        tables[:, DOWN_X] = traces.down_x_rad / math.tau
        # A few ticks and a half more, so that no descending node is simultaneous with an ascending one.
        tables[:, DOWN_Y] = (np.rint(traces.down_y_rev / TICK_REV) + 4.5) * TICK_REV
        tables[:, WEIGHT], tables[:, DURATION] = np.bincount(row, bands.weight), traces.duration_rev
        reached = tables[:, LENGTH] > _SHORTEST_TRACE_TURNS
        scenes = [cls(view.lattice, bands, directions, tables[k], row) for k, view in enumerate(views)]
        for k in np.flatnonzero(~reached.all(axis=1)):
            scenes[k] = scenes[k]._only(reached[k])
        return scenes

    def _only(self, reached: np.ndarray) -> "Scene":
        share = float(self.weight @ ~reached) if reached.any() else 1.0
        row = np.where(reached, reached.cumsum() - 1, -1)[self.row_of_band]
        return Scene(self.lattice, self.bands, self.directions, self.table.compress(reached, 1), row, share)

    @property
    def rows(self) -> int:
        return self.table.shape[1]

    @property
    def length_turns(self) -> Floats:
        return self.table[LENGTH]

    @property
    def weight(self) -> Floats:
        return self.table[WEIGHT]

    @property
    def can_leave_strips(self) -> bool:
        """Whether some trace is narrower than the spacing of one satellite's tracks."""
        return bool(self.length_turns.min(initial=1.0) * self.lattice.revolutions < 1)

    def least_strip_share(self, sliver_turns: float) -> float:
        """The least unseen share of a row that is not rounding. A sliver returns with every track."""
        return sliver_turns * (1e4 + 4 * self.lattice.revolutions)

    def by_band(self, of_rows: Floats, out_of_reach: float) -> Floats:
        return np.append(of_rows, out_of_reach)[self.row_of_band]
