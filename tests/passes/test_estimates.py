"""What a search sees must be what flight says, and must not depend on the rest of its batch."""

import numpy as np
import pytest
from pytest import approx

import synth
from synth.core.names import look_up
from synth.core.variables import Batch, Variable
from synth.problems.revisit import PROBLEM
from tests.flight.fleets import LOW

CITIES = ["Madrid:40.4,-3.7", "Nairobi:-1.3,36.8", "Oslo:59.9,10.7", "Perth:-31.9,115.9"]
ONE = {"points": CITIES, "days": 12, "altitude_km": 700, "inclination_deg": 70, "min_elevation_deg": 15}
FREE = {"satellites": 4, "structure": "free"}
GAPS = ["t_max_h", "t_mean_h", "t_ef_rev", "t_rms_h", "wait_mean_h", "gap_ratio", "looks_per_day"]
TOTALS = ["satellites", "planes", "total_velocity_km_s", "min_separation_deg"]
DELIVERY = ["latency_mean_h", "latency_p95_h", "latency_max_h", "age_mean_h", "age_max_h"]
STATIONS = {"stations": ["Kiruna:67.9,21", "Hartebeesthoek:-25.9,27.7", "Hawaii:19,-155.7"]}
GROUPS = {
    "points": CITIES,
    "days": 12,
    "incidence_deg": [15, 55],
    "groups": {
        "polar": {"altitude_km": 560, "inclination_deg": "sso", "satellites": 3, "structure": "walker"},
        "tilted": {"inclination_deg": 62, "satellites": 2, "structure": "linear", "half_angle_deg": 40},
    },
}


def population(fixed, varied=(), designs=2):
    fixed = {name: value for name, value in fixed.items() if name not in [each.name for each in varied]}
    variables = (*varied, *PROBLEM.open_variables(fixed, {each.name for each in varied}))
    random = np.random.default_rng(3)
    columns = [
        random.integers(len(each.values), size=designs)
        if each.values
        else random.uniform(each.low, each.high, designs)
        for each in variables
    ]
    return Batch(fixed, variables, np.array(columns, dtype=float).reshape(-1, designs).T)


@pytest.mark.parametrize(
    ("fixed", "varied", "wanted", "share"),
    [
        (ONE | FREE, [], [*GAPS, *TOTALS, "availability", "availability_worst"], 0.02),
        (
            ONE | FREE | {"loss_exponent": 3, "epoch": "2030-01-01"},
            [Variable("altitude_km", 500, 900)],
            GAPS,
            0.02,
        ),
        (
            ONE | FREE | {"min_sun_elevation_deg": 5},
            [Variable("min_elevation_deg", 5, 30), Variable("ltan", 6, 18)],
            [*GAPS, "ltan_h"],
            0.02,
        ),
        (ONE | FREE, [], ["t_p50_h", "t_p90_h"], 0.04),
        (ONE | FREE | STATIONS, [Variable("inclination_deg", 65, 100)], DELIVERY, 0.04),
        (
            ONE | FREE | {"altitude_km": 12_000, "fold": 2},
            [],
            ["availability", "t_max_h", "in_view_mean"],
            0.02,
        ),
        (ONE | FREE | {"elements": LOW}, [], GAPS, 0.02),
        (
            ONE | FREE | {"altitude_km": 5000, "inclination_deg": 63.4},
            [Variable("eccentricity", 0.1, 0.4)],
            [*GAPS, *TOTALS],
            0.02,
        ),
        (
            ONE | FREE | {"ballistic_kg_m2": 80, "satellites_per_launch": 2},
            [Variable("altitude_km", 400, 600)],
            ["decay_years", "launches"],
            1e-9,
        ),
        (
            GROUPS,
            [Variable("tilted.altitude_km", 500, 800), Variable.listed("polar.ltdn", ("10:30", "13:30"))],
            [*GAPS, *TOTALS, "polar.planes", "tilted.period_min"],
            0.02,
        ),
    ],
)
def test_a_population_has_the_figures_of_flight(fixed, varied, wanted, share):
    batch = population(fixed, varied)
    outcome = PROBLEM.evaluate(batch, wanted)
    assert not outcome.failures
    for row, design in enumerate(batch.designs()):
        flown = synth.simulate(**design)
        found = {name: column[row] for name, column in outcome.figures.items()}
        assert found == approx({name: look_up(flown, name) for name in wanted}, rel=share)
        alone = PROBLEM.evaluate(batch.take([row]), wanted)
        assert {name: column[0] for name, column in alone.figures.items()} == found


def test_the_few_places_of_a_region_estimate_its_means():
    batch = population(ONE | FREE | {"points": None, "regions": "Spain"}, designs=1)
    flown = synth.simulate(**batch.design(0), grid_points=400)
    assert PROBLEM.evaluate(batch, ["t_ef_h"]).figures["t_ef_h"][0] == approx(flown.t_ef_h, rel=0.02)


def test_only_the_designs_at_fault_fail():
    batch = Batch(
        ONE | {"walker": "2/2/1"}, (Variable("altitude_km", -9, 900),), np.array([[600.0], [-5], [700]])
    )
    outcome = PROBLEM.evaluate(batch, ["t_ef_h"])
    assert list(outcome.failures) == [1] and "altitude_km = -5" in outcome.failures[1]
    assert np.isfinite(outcome.figures["t_ef_h"][[0, 2]]).all()


def test_a_collision_between_groups_keeps_a_design_off_the_front_unless_the_study_weighs_it():
    fixed = ONE | {"groups": {"one": {"satellites": 1}, "two": {"satellites": 1}}}
    batch = Batch(fixed, (Variable("two.first_phase_deg", 0, 360),), np.array([[0.01], [90.0]]))
    assert list(PROBLEM.evaluate(batch, ["t_ef_h"]).misses) == [0]
    assert not PROBLEM.evaluate(batch, ["t_ef_h", "min_separation_deg"]).misses


def test_an_unseen_place_gives_infinite_gaps_and_a_shortfall():
    outcome = PROBLEM.evaluate(population(ONE | FREE | {"inclination_deg": 30}, designs=1), ["t_ef_h"])
    assert outcome.figures["t_ef_h"][0] == np.inf and outcome.shortfall[0] == approx(0.25)


def test_more_of_the_listed_stations_give_a_shorter_latency():
    fixed = ONE | STATIONS | {"walker": "3/3/1"}
    batch = Batch(fixed, (Variable.listed("station_count", (1, 2, 3)),), np.arange(3.0)[:, None])
    found = PROBLEM.evaluate(batch, ["latency_mean_h"]).figures["latency_mean_h"]
    assert found == approx([synth.simulate(**design).latency_mean_h for design in batch.designs()], rel=0.04)
    assert found[0] > found[1] > found[2]
