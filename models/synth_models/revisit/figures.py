"""The distribution of gaps, and the figures that sum it up. Times are in revolutions."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from synth_models.errors import DomainError
from synth_models.revisit import beta
from synth_models.revisit.lattice import SLIVER_TURNS, Floats, Nodes
from synth_models.revisit.scene import Scene

PERCENTILES = {"t_p50": 0.5, "t_p90": 0.9, "t_p95": 0.95, "t_p99": 0.99}
TIMES = ("t_max", "t_mean", "t_ef", "t_rms", *PERCENTILES, "wait_mean")
FIGURES = (*TIMES, "gap_ratio", "unseen_fraction")

MOST_TRACES = 4_000_000  # each has some three gaps to hold in memory
# Up to so many pairs of a trace and a family of nodes, NumPy is done before numba has loaded.
_MOST_NUMPY_PAIRS = 300_000
_SUMS_AT_A_TIME = 50_000  # rows times designs; it keeps them in the processor's cache


@dataclass(frozen=True, eq=False)
class Gaps:
    """Every gap of one design. The frequencies of each of the scene's rows sum to one."""

    scene: Scene
    satellites: int
    row: np.ndarray
    gap_rev: Floats
    frequency: Floats

    @classmethod
    def of(cls, scene: Scene, nodes: Nodes) -> "Gaps":
        traces = _count_traces(scene, nodes)
        if traces * scene.directions * nodes.satellites <= _MOST_NUMPY_PAIRS or not traces:
            return cls._from_stretches(scene, nodes, beta.find_gaps(scene, nodes))
        return cls.compiled(scene, nodes, SLIVER_TURNS)

    @classmethod
    def compiled(cls, scene: Scene, nodes: Nodes, sliver_turns: float) -> "Gaps":
        from synth_models.revisit import sweep

        return cls._from_stretches(scene, nodes, sweep.find_gaps(scene, nodes, sliver_turns))

    @classmethod
    def _from_stretches(cls, scene: Scene, nodes: Nodes, found: Floats) -> "Gaps":
        row = found[0].astype(np.intp)
        return cls(scene, nodes.satellites, row, found[1], found[2] / _base_turns(scene, nodes)[row])

    @property
    def area_frequency(self) -> Floats:
        """The frequencies over all the bands within reach, which sum to one."""
        return self.frequency * (self.scene.weight / self.scene.weight.sum())[self.row]

    def figures(self, loss_exponent: float = 2.0) -> dict[str, float]:
        """All of FIGURES for the whole area."""
        mean, square, longest = (values[None] for values in self._moments())
        columns = _moment_figures(self.scene, self.satellites, mean, square, longest, SLIVER_TURNS)
        figures = {name: float(column[0]) for name, column in columns.items()}
        if figures["unseen_fraction"]:
            return dict.fromkeys(FIGURES, np.inf) | figures
        figures |= self.percentiles() | {"t_ef": self.effective_gap(loss_exponent)}
        return {name: figures[name] for name in FIGURES}

    def by_band(self, loss_exponent: float = 2.0) -> dict[str, Floats]:
        """t_max, t_mean, t_ef and unseen_fraction of each band."""
        mean, _, longest = self._moments()
        unseen = _unseen_share(self.scene, self.satellites, mean, SLIVER_TURNS)
        effective = _power_mean(self.row, self.gap_rev, self.frequency, loss_exponent)
        times = {"t_max": longest, "t_mean": mean, "t_ef": effective}
        return {
            name: self.scene.by_band(np.where(unseen > 0, np.inf, values), np.inf)
            for name, values in times.items()
        } | {"unseen_fraction": self.scene.by_band(unseen, 1.0)}

    def effective_gap(self, loss_exponent: float) -> float:
        return float(_power_mean(0 * self.row, self.gap_rev, self.area_frequency, loss_exponent)[0])

    def percentiles(self) -> dict[str, float]:
        order = self.gap_rev.argsort()
        # A share of exactly one half, say, must reach the median whatever the rounding.
        places = self.area_frequency[order].cumsum().searchsorted([p - 1e-9 for p in PERCENTILES.values()])
        return dict(zip(PERCENTILES, self.gap_rev[order[places]].tolist(), strict=True))

    def histogram(self, most_bins: int) -> tuple[Floats, Floats, Floats | None]:
        """Gaps and their frequencies; if there are too many, the mean gap and the ends of each bin."""
        gap_rev, frequency = self.gap_rev.round(9), self.area_frequency
        distinct_rev, place = np.unique(gap_rev, return_inverse=True)
        if len(distinct_rev) <= most_bins:
            return distinct_rev, _sum_by(place, frequency), None
        width_rev = distinct_rev[-1] / most_bins
        place = np.minimum(gap_rev // width_rev, most_bins - 1).astype(np.intp)
        shares = _sum_by(place, frequency)
        (held,) = shares.nonzero()
        mean_rev = _sum_by(place, frequency * gap_rev)[held] / shares[held]
        return mean_rev, shares[held], np.array([held, held + 1]) * width_rev

    def _moments(self) -> tuple[Floats, Floats, Floats]:
        rows, weighted = self.scene.rows, self.frequency * self.gap_rev
        longest = np.zeros(rows)
        np.maximum.at(longest, self.row, self.gap_rev)
        return (
            _sum_by(self.row, weighted, rows),
            _sum_by(self.row, weighted * self.gap_rev, rows),
            longest,
        )


def population_figures(
    scene: Scene,
    nodes: Nodes,
    names: Collection[str],
    loss_exponent: float = 2.0,
    sliver_turns: float = SLIVER_TURNS,
) -> dict[str, Floats]:
    """The named FIGURES of many designs and their unseen_fraction, by the compiled kernel."""
    from synth_models.revisit import sweep

    designs = len(nodes.y_rev)
    figures = {name: np.full(designs, np.inf) for name in (*names, "unseen_fraction")}
    if not _count_traces(scene, nodes):
        return figures | {"unseen_fraction": np.ones(designs)}
    step, per_turn = max(_SUMS_AT_A_TIME // scene.rows, 1), 1 / _base_turns(scene, nodes)
    for part in (slice(start, start + step) for start in range(0, designs, step)):
        first, second, longest = sweep.sum_gaps(scene, nodes.designs(part), sliver_turns)
        moments = first * per_turn, second * per_turn, longest
        for name, column in _moment_figures(scene, nodes.satellites, *moments, sliver_turns).items():
            if name in figures:
                figures[name][part] = column

    needs_power = "t_ef" in figures and loss_exponent != 2
    percentiles = figures.keys() & PERCENTILES
    for design in np.flatnonzero(figures["unseen_fraction"] == 0) if needs_power or percentiles else ():
        gaps = Gaps.compiled(scene, nodes.designs(slice(design, design + 1)), sliver_turns)
        if needs_power:
            figures["t_ef"][design] = gaps.effective_gap(loss_exponent)
        for name, value in gaps.percentiles().items() if percentiles else ():
            if name in percentiles:
                figures[name][design] = value
    return figures


def _sum_by(group: np.ndarray, values: Floats, groups: int = 0) -> Floats:
    return np.bincount(group, values, groups).astype(float, copy=False)


def _count_traces(scene: Scene, nodes: Nodes) -> int:
    traces = scene.rows * scene.directions * nodes.bases
    if traces > MOST_TRACES:
        raise DomainError(
            f"{nodes.satellites} satellites over {len(scene.bands)} bands make {traces} traces to follow, "
            f"and the limit is {MOST_TRACES}; use fewer bands, or a Walker delta pattern"
        )
    return traces


def _base_turns(scene: Scene, nodes: Nodes) -> Floats:
    """The length of all the base traces of each row."""
    return scene.length_turns * (scene.directions * nodes.bases)


def _unseen_share(scene: Scene, satellites: int, mean_rev: Floats, sliver_turns: float) -> Floats:
    """The share of each row that lies between the tracks, from the mean gap of the rest of it."""
    if not scene.can_leave_strips:
        return np.zeros(mean_rev.shape)
    unseen = 1 - mean_rev * (satellites * scene.directions * scene.length_turns)
    # A sliver that was passed over returns with every track.
    return np.where(unseen > sliver_turns * (1e4 + 4 * scene.lattice.revolutions), unseen, 0.0)


def _moment_figures(
    scene: Scene, satellites: int, mean: Floats, square: Floats, longest: Floats, sliver_turns: float
) -> dict[str, Floats]:
    """The figures that need no distribution, from Σtf, Σt²f and the longest t by design and row."""

    def over_area(values: Floats) -> Floats:
        # Not a matrix product, whose rounding would depend on the number of designs.
        return (values * scene.weight).sum(axis=1)

    unseen = np.full(len(mean), scene.unreached_share if scene.rows else 1.0)
    if scene.can_leave_strips:
        unseen += over_area(_unseen_share(scene, satellites, mean, sliver_turns))
    if not scene.rows:
        return {"unseen_fraction": unseen}
    t_max, t_mean, t_square = longest.max(axis=1), over_area(mean), over_area(square)
    figures = {
        "t_max": t_max,
        "t_mean": t_mean,
        "t_ef": t_square / t_mean,
        "t_rms": np.sqrt(t_square),
        "wait_mean": over_area(square / mean) / 2,
        "gap_ratio": t_max / t_mean,
    }
    if unseen.any():
        figures = {name: np.where(unseen > 0, np.inf, column) for name, column in figures.items()}
    return figures | {"unseen_fraction": unseen}


def _power_mean(group: np.ndarray, gap_rev: Floats, frequency: Floats, exponent: float) -> Floats:
    """(Σ tᵇ f / Σ t f)^(1/(b−1)) in each group, in a form that keeps its digits as b nears 1."""
    mean = _sum_by(group, gap_rev * frequency)
    scaled = np.maximum(gap_rev / mean[group], 1e-300)
    excess = _sum_by(group, frequency * scaled * np.expm1((exponent - 1) * np.log(scaled)))
    return mean * np.exp(np.log1p(excess) / (exponent - 1))
