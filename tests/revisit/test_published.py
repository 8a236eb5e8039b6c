"""Figures from the papers, from missions and from flown orbits."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

import synth
from synth.core.variables import Batch, Variable
from synth.problems.revisit import PROBLEM
from synth_models.constellation.cycles import Cycle
from synth_models.revisit.lattice import Lattice
from synth_models.revisit.traces import linear_traces
from tests.reference import table

METEOR = {"period_min": 101.307, "inclination_deg": 98.786, "node_shift_rad": 0.44203, "trace": "linear"}
METEOR |= {"satellites": 4, "latitudes_deg": [-80, 80], "bands": 320}
KANOPUS = {"period_min": 94.8, "inclination_deg": 97.4, "node_shift_rad": 0.41364, "trace": "linear"}
KANOPUS |= {"swath_km": 2000, "latitudes_deg": [42, 70], "bands": 56}
SENTINEL_2 = {"repeat": "143/10", "inclination_deg": "sso", "swath_km": 290, "passes": "descending"}


@pytest.mark.parametrize("row", table("revisit_meteor"))
def test_meteor_table_of_gorbunov_and_saulsky(row):
    result = synth.revisit(**METEOR, **{name: row[name] for name in row if not name.startswith("t_")})
    assert (result.t_max_rev, result.t_ef_rev) == approx((row["t_max_rev"], row["t_ef_rev"]), abs=0.04)


def test_meteor_step_vectors():
    lattice = Lattice.of(0.0, Cycle(199, 14))
    inner = [(math.tau * width * (-1) ** stage, time) for stage, (width, time) in enumerate(lattice.steps, 1)]
    x_rad, y_rev = zip((math.tau, 0), *inner, (0.0, lattice.revolutions), strict=True)
    assert x_rad == approx([math.tau, -0.442, 0.095, -0.063, 0.032, 0], abs=5e-4)
    assert y_rev == (0, 1, 14, 57, 71, 199)


def test_kanopus_fire_watch():
    traces = linear_traces(np.radians([42]), math.radians(97.4), 0.41364, -1000 / 6371, 1000 / 6371)
    assert traces.length_rad[0] == approx(0.43255, abs=1e-5)
    assert traces.down_y_rev[0] == approx(0.264, abs=5e-4)
    result = synth.revisit(**KANOPUS, satellites=6, raan_step_deg=33, phase_step_deg=223.17)
    assert (result.t_max_rev, result.t_ef_rev) == approx((1.380, 1.156), abs=1e-3)
    assert (result.t_max_h, result.t_ef_h) == approx((2.18, 1.83), abs=5e-3)


@pytest.mark.parametrize(("latitude_deg", "days"), [(0, 10), (30, 10), (45, 10), (60, 6.99), (70, 3.99)])
def test_sentinel_2(latitude_deg, days):
    assert synth.revisit(**SENTINEL_2, latitudes_deg=latitude_deg).t_max_h / 24 == approx(days, abs=0.005)


def test_sentinel_2_with_its_twin():
    assert synth.revisit(**SENTINEL_2, latitudes_deg=0, phase_deg=[0, 180]).t_max_h / 24 == approx(
        5, abs=0.005
    )


def test_a_narrow_landsat_leaves_strips():
    result = synth.revisit(
        repeat="233/16",
        inclination_deg="sso",
        swath_km=120,
        passes="descending",
        latitudes_deg=0,
        earth="sphere",
    )
    assert result.unseen_fraction == approx(0.287, abs=5e-4)
    assert result.t_max_h == result.t_p50_h == result.gap_ratio == math.inf
    assert "28.7% of the area is never seen, in strips between the tracks at 0°" in result.notes[0]


@pytest.mark.parametrize("row", table("repeat_orbits"), ids=lambda row: row["mission"])
def test_repeat_orbits_and_their_advertised_altitudes(row):
    design = {"inclination_deg": row["inclination"], "swath_km": 1000}
    result = synth.revisit(repeat=row["repeat"], **design)
    assert (result.altitude_km, result.period_min) == approx(
        (row["altitude_km"], row["period_min"]), abs=0.006
    )
    if Cycle.parse(row["repeat"]).days <= 20:
        assert row["repeat"] in synth.revisit(altitude_km=round(row["altitude_km"]), **design).notes[-1]


def test_the_advertised_altitude_of_landsat_names_its_cycle():
    assert (
        "233/16 at 699.6 km" in synth.revisit(altitude_km=705, inclination_deg="sso", swath_km=185).notes[-1]
    )


@pytest.mark.parametrize("row", table("revisit_flown"))
def test_the_exact_trace_against_flown_orbits(row):
    design = {name: row[name] for name in row if name in PROBLEM.schema.model_fields}
    result = synth.revisit(**design, latitudes_deg=row["latitude_deg"], earth="sphere")
    # Passes that cross the pole together are ordered by their nodes, which can add a pass's time to a gap.
    over_the_pole_rev = (90 - row["latitude_deg"]) / 360 if row["latitude_deg"] > 85 else 0
    assert -0.003 <= result.t_max_rev - row["t_max_rev"] <= 0.003 + over_the_pole_rev
    is_shallow = row["inclination_deg"] in (20, 130)
    assert result.t_ef_rev == approx(row["t_ef_rev"], rel=0.07 if is_shallow else 0.03)
    assert result.t_mean_rev == approx(row["t_mean_rev"], rel=0.01)


@pytest.mark.parametrize("row", table("revisit_crisp"))
def test_crisp_between_the_centres_of_passes(row):
    design = {name: row[name] for name in row if name in PROBLEM.schema.model_fields}
    result = synth.revisit(**design, latitudes_deg=row["latitude_deg"], method="vector")
    assert result.t_max_h == approx(row["t_max_between_centres_h"], abs=0.002)


def test_several_instruments_prefer_the_fibonacci_orbits():
    fixed = {"stages": [14], "inclination_deg": "sso", "passes": "ascending", "latitudes_deg": [0, 0]}
    fixed |= {"swath_km": [130, 260, 390, 650, 1040, 1690, 2730], "earth": "sphere"}
    variables = tuple(Variable.listed(f"stages[{k}]", (1, 2, 3)) for k in range(1, 7))
    batch = Batch(fixed, variables, np.array(list(product(range(3), repeat=6)), dtype=float))
    ratios = PROBLEM.evaluate(batch, ["gap_ratio"]).figures["gap_ratio"]
    best = [PROBLEM.answer(batch.design(row)) for row in ratios.argsort()[:3]]
    assert [result.repeat for result in best[:2]] == ["302/21", "307/21"]
    assert [result.gap_ratio for result in best] == approx([1.250, 1.259, 1.888], abs=5e-4)
    assert best[0].gap_ratio == max(row["gap_ratio"] for row in best[0].by_swath)
