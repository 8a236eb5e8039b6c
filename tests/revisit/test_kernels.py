"""The compiled and NumPy kernels against the plain version, the three-gap formula and the invariants."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from synth_models.constellation.cycles import Cycle
from synth_models.constellation.walker import Walker, patterns
from synth_models.revisit import beta
from synth_models.revisit.bands import Bands
from synth_models.revisit.figures import FIGURES, Gaps, population_figures
from synth_models.revisit.lattice import SLIVER_TURNS, Lattice, Nodes
from synth_models.revisit.scene import Scene
from synth_models.revisit.traces import Swath, exact_traces
from synth_models.revisit.view import View
from tests.revisit import plain

seeds = st.integers(0, 2**32)
MANY = settings(max_examples=150)


class Case:
    """A random design. Round numbers are common, since they bring resonances and simultaneous nodes."""

    def __init__(self, seed, narrowest_km=20):
        self.random = random = np.random.default_rng(seed)
        is_round = random.random() < 0.5
        self.cycle = (
            Cycle.reduced(int(random.integers(20, 250)), int(random.integers(1, 16))) if is_round else None
        )
        self.shift = self.cycle.node_shift_rad if self.cycle else random.uniform(0.38, 0.9)
        self.shift = min(self.shift, 1.0)
        self.inclination = math.radians(random.choice([random.uniform(5, 175), 90, 98, 60]))
        half, middle = (
            narrowest_km * (5000 / narrowest_km) ** random.random() / 2 / 6371,
            random.choice([0, 0.07]),
        )
        self.swath = Swath(middle - half, middle + half)
        south, north = np.degrees(self.swath.reach_rad(self.inclination))
        self.belt = [(south, north, int(random.integers(1, 50))), (0, 0, 1), (north / 2, north, 20)][
            random.integers(3)
        ]
        self.directions = int(random.integers(1, 3))
        self.angles = random.uniform(0, math.tau, (2, random.integers(1, 10)))
        if random.random() < 0.5:
            self.angles = random.integers(0, 4, self.angles.shape) * math.pi / 2
        self.lattice = Lattice.of(self.shift)
        view = View(self.lattice, self.inclination, self.swath)
        self.scene = Scene.of(view, Bands.belt(*self.belt), self.directions)

    def nodes(self, angles=None, walker=None):
        return Nodes.of(self.lattice.shift_turns, *(self.angles if angles is None else angles), walker)

    def both_kernels(self, nodes):
        found = Gaps.from_stretches(self.scene, nodes, beta.find_gaps(self.scene, nodes))
        return found, Gaps.compiled(self.scene, nodes, SLIVER_TURNS)


def moments(gaps):
    return gaps.gap_rev.max(), gaps.area_frequency @ gaps.gap_rev, gaps.area_frequency @ gaps.gap_rev**2


@MANY
@given(seeds)
def test_both_kernels_agree_with_the_plain_version(seed):
    case = Case(seed)
    bands = plain.exact_bands(plain.belt(*case.belt), case.inclination, case.shift, *case.swath)
    assume(bands[:, 1].all())
    expected = plain.sums(*case.angles, case.shift, bands, case.directions)
    for gaps in case.both_kernels(case.nodes()):
        assert moments(gaps) == approx(expected, rel=1e-7)


@MANY
@given(seeds, st.sampled_from([2.0, 1.5, 4.0]))
def test_a_population_has_the_figures_of_its_designs(seed, exponent):
    case = Case(seed, narrowest_km=0.1)
    angles = np.stack([case.angles, case.random.uniform(0, math.tau, case.angles.shape)], axis=1)
    columns = population_figures([case.scene], case.nodes(angles), FIGURES, exponent)
    for row in range(2):
        expected = Gaps.of(case.scene, case.nodes(angles[:, row])).figures(exponent)
        assert {name: columns[name][row] for name in FIGURES} == approx(expected, rel=1e-6)


@given(st.floats(0.3, 1.5), st.floats(-5.5, -0.5))
def test_one_satellite_has_the_three_gaps(shift, log_half_width):
    swath, lattice = Swath(-(10**log_half_width), 10**log_half_width), Lattice.of(shift)
    scene = Scene.of(View(lattice, 1.7, swath), Bands.belt(20, 20), directions=1)
    assume(not scene.can_leave_strips)
    expected = plain.three_gaps(shift, math.tau * scene.length_turns[0])
    nodes = Nodes.of(lattice.shift_turns, np.zeros(1), np.zeros(1))
    for gaps in (Gaps.of(scene, nodes), Gaps.compiled(scene, nodes, SLIVER_TURNS)):
        assert dict(zip(gaps.gap_rev, gaps.frequency, strict=True)) == approx(expected, abs=1e-4)


@MANY
@given(seeds)
def test_frequencies_sum_to_one_and_the_mean_gap_gives_the_seen_share(seed):
    case = Case(seed, narrowest_km=1)
    scene, satellites = case.scene, case.angles.shape[1]
    assume(scene.rows)
    spacing = 1 / case.lattice.revolutions
    for gaps in case.both_kernels(nodes := case.nodes()):
        assert np.bincount(gaps.row, gaps.frequency) == approx(1, abs=1e-5)
        seen = (
            np.bincount(gaps.row, gaps.frequency * gaps.gap_rev)
            * satellites
            * case.directions
            * scene.length_turns
        )
        for share, (length, down_x, *_) in zip(seen, scene.table.T, strict=True):
            # All the tracks of a family lie a spacing apart, so one spacing shows what is ever seen.
            tracks = np.sort(
                np.append(nodes.x_turns, [nodes.x_turns[0] + down_x][: case.directions - 1]) % spacing
            )
            widths = np.diff(tracks, append=tracks[0] + spacing)
            assert share == approx(np.minimum(widths, length).sum() / spacing, abs=1e-5)


@MANY
@given(seeds)
def test_renumbering_and_rotating_change_nothing(seed):
    case = Case(seed, narrowest_km=1)
    assume(case.scene.rows)
    moved = case.random.permutation(case.angles, axis=1) + case.random.uniform(-9, 9, (2, 1))
    for before, after in zip(
        case.both_kernels(case.nodes()), case.both_kernels(case.nodes(moved)), strict=True
    ):
        assert moments(after) == approx(moments(before), rel=1e-6)


@MANY
@given(seeds, st.sampled_from([1, 2, 3, 4, 6, 12, 24]), st.booleans())
def test_the_symmetry_of_a_walker_pattern_loses_nothing(seed, satellites, star):
    case = Case(seed, narrowest_km=1)
    assume(case.scene.rows)
    walker = case.random.choice(patterns(satellites, star))
    expected = Gaps.of(case.scene, case.nodes(walker.angles_rad()))
    for gaps in case.both_kernels(case.nodes(walker.angles_rad(), walker)):
        assert moments(gaps) == approx(moments(expected), rel=1e-6)
        assert gaps.percentiles() == approx(expected.percentiles(), abs=1e-9)


@pytest.mark.parametrize("walker", ["600/600/0", "600/1/0", "600/30/7"])
def test_a_large_constellation_has_the_same_gaps_as_a_free_one(walker):
    pattern, lattice = Walker.parse(walker), Lattice.of(0.42)
    scene = Scene.of(View(lattice, 0.93, Swath(-0.02, 0.02)), Bands.belt(-50, 50, 40))
    as_pattern, as_free = (
        Nodes.of(lattice.shift_turns, *pattern.angles_rad(), name) for name in (pattern, None)
    )
    assert Gaps.of(scene, as_free).figures() == approx(Gaps.of(scene, as_pattern).figures(), abs=1e-8)


def test_traces_of_very_different_lengths_near_a_resonance():
    """Nodes then creep towards the axis, and each band needs records of its own."""
    shift = math.tau / 14 + 1e-5
    lattice, swath, angles = Lattice.of(shift), Swath(-0.02, 0.02), np.array([[0, 1.0, 2.5], [0, 2.0, 0.3]])
    scene = Scene.of(View(lattice, 1.5, swath), Bands.belt(0, 85, 300), directions=1)
    expected = plain.sums(*angles, shift, plain.exact_bands(plain.belt(0, 85, 300), 1.5, shift, *swath), 1)
    found = Gaps.compiled(scene, Nodes.of(lattice.shift_turns, *angles), SLIVER_TURNS)
    assert moments(found) == approx(expected, rel=1e-6)


@given(st.floats(0.3, 2.8), st.floats(0.3, 3), st.floats(-1.2, 1.2), st.floats(0.2, 1.3))
def test_a_trace_holds_all_that_a_pass_sweeps_even_under_a_high_orbit(inclination, spin, latitude, edge):
    longitude = np.linspace(-np.pi / 2, np.pi / 2, 200_001)
    point = np.cos(latitude) * np.array([np.cos(longitude), np.sin(longitude)])
    off_plane = np.sin(latitude) * np.cos(inclination) - point[1] * np.sin(inclination)
    phase = np.arctan2(point[1] * np.cos(inclination) + np.sin(latitude) * np.sin(inclination), point[0])
    swept = (longitude - spin * phase)[np.abs(off_plane) < np.sin(edge)]
    found = exact_traces(np.array([latitude]), inclination, math.tau * spin, -edge, edge).length_rad[0]
    assert found == approx(np.ptp(swept) if len(swept) else 0, abs=2e-3)
