"""`verify` finds the places at which a front's longest gap does not hold."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import synth
from synth.core.result import Result
from synth.problems import load_problem

BELT = {"altitude_km": 600, "inclination_deg": 50, "swath_km": 1500, "latitudes_deg": [30, 46]}
FIRE = {
    "period_min": 94.8,
    "inclination_deg": 97.4,
    "node_shift_rad": 0.41364,
    "swath_km": 2000,
    "latitudes_deg": [42, 70],
}
STATES = {
    "altitude_km": 550,
    "walker": "94.247:12/3/2",
    "swath_km": 600,
    "regions": "Contiguous United States",
}


def linear(satellites, raan_step_deg, phase_step_deg):
    return {"satellites": satellites, "raan_step_deg": raan_step_deg, "phase_step_deg": phase_step_deg}


def longest_gap(question, stated_h):
    answer = synth.revisit(**question)
    claim = Result("revisit", {**answer, "t_max_h": stated_h}, answer.given)
    (row,) = (each for each in load_problem("revisit").check(claim, ["t_max_h"]) if each.figure == "t_max_h")
    return row


@pytest.mark.parametrize(
    ("question", "stated_h", "flown_h"),
    [
        (BELT | linear(7, 205.97, 338.73), 3.42, 11.2),
        (FIRE | linear(7, 27.764053, 295.05384) | {"trace": "linear"}, 1.865, 3.26),
        (STATES, 4.74, 8.11),
    ],
)
def test_designs_whose_gap_opens_between_the_bands_fail(question, stated_h, flown_h):
    """Each was found by a search on the middles of bands, and then flown independently."""
    row = longest_gap(question, stated_h)
    assert not row.passed and row.independent >= 0.99 * flown_h


def test_a_design_that_keeps_its_gap_passes():
    row = longest_gap(BELT | linear(7, 309.920, 48.737), 3.438)
    assert row.passed and row.independent == approx(3.438, rel=0.02)


def test_a_false_front_that_the_first_release_stored_fails_and_says_where(cli):
    shutil.copytree(Path(__file__).parent / "false_front", "run")
    checked = cli("verify", "run", "--json")
    (row,) = (row for row in checked.json["rows"] if not row["passed"])
    assert (checked.status, row["figure"], row["model"]) == (1, "t_max_h", approx(6.04, abs=0.01))
    assert row["independent"] == approx(12.89, rel=0.01)
    assert "The point 30." in row["remark"]


def test_the_hunt_finds_a_sliver_that_the_grid_misses():
    """Two equatorial satellites, half a lap apart. One's swath ends a kilometre short of the box's edge."""
    north_km = 6371 * 3.14159265 / 180 * 5
    groups = {"wide": {"swath_km": 1500}, "narrow": {"swath_km": 2 * (north_km - 1), "first_phase_deg": 180}}
    asked = {
        "repeat": "13/1",
        "inclination_deg": 0,
        "groups": groups,
        "regions": "10,0,20,5",
        "earth": "sphere",
        "days": 2,
    }
    assert synth.simulate(**asked, hunt=True).t_max_h == approx(2 * synth.simulate(**asked).t_max_h, rel=1e-3)


def test_a_flown_front_is_confirmed_on_other_places_than_its_search(cli):
    parameters = BELT | {
        "satellites": 4,
        "raan_step_deg": 268.45,
        "phase_step_deg": 270,
        "bands": 4,
        "grid_points": 40,
    }
    assert synth.simulate(**parameters).t_max_h == approx(6.04, rel=0.01)
    run = synth.run({"model": "simulate", "minimize": "t_max_h", "parameters": parameters}, out="run", jobs=1)
    assert run.front[0]["t_max_h"] == approx(12.89, rel=0.01)
    assert synth.simulate(**run.design(1).given).t_max_h == run.front[0]["t_max_h"]
    assert cli("verify", "run").status == 0


def test_a_design_of_one_models_front_can_be_given_to_the_other(tmp_path):
    parameters = BELT | {"walker": "3/3/0"}
    for model, other in (("revisit", synth.simulate), ("simulate", synth.revisit)):
        study = {"model": model, "minimize": "t_max_h", "parameters": parameters | {"bands": 4}}
        best = synth.run(study, out=tmp_path / model, jobs=1).design(1)
        assert other(**best.given).t_mean_h == approx(best.t_mean_h, rel=0.01)
