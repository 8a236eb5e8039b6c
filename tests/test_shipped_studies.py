"""Every shipped study runs, and every engine keeps its contract on every model."""

import tomllib

import pytest

import synth
from synth.study.shipped import shipped_studies
from synth.verify.run import method_of

# Budgets that find a design and keep the suite quick.
BUDGETS = {
    "altitude-and-upkeep": 6,
    "arctic-service": 20,
    "low-orbit-navigation": 3,
    "store-and-forward": 12,
    "city-imaging": 8,
    "daylight-gap-filler": 6,
    "radar-revisit": 6,
    "geo-world": 4,
    "india-service": 4,
    "geo-south-america-australia": 8,
    "several-instruments": 729,
}

SMALL_SPACES = {
    "revisit": (
        "t_max_h",
        "t_ef_h <= 20",
        {
            "repeat": "15/1",
            "inclination_deg": "sso",
            "latitudes_deg": [0, 30],
            "bands": 4,
            "swath_km": {"choices": [200, 3000]},
            "satellites": {"min": 2, "max": 3},
            "structure": "walker",
        },
    ),
    "coverage": (
        "alpha_deg",
        "planes <= 4",
        {
            "satellites": 12,
            "planes": {"min": 1, "max": 6},
            "phasing": {"min": 0, "max": 2},
            "inclination_deg": 51,
        },
    ),
    "shell": (
        "total_velocity_km_s",
        "satellites <= 90",
        {
            "bottom_km": 15000,
            "top_km": 28000,
            "half_angle_deg": 35,
            "range_km": {"min": 5000, "max": 35000, "step": 5000},
        },
    ),
    "geo": (
        "satellites",
        "min_elevation_deg >= 20",
        {"regions": ["box:-60,0,60,40"], "min_elevation_deg": {"choices": [5, 20, 40, 80]}},
    ),
    "relay": (
        "outage_max_min",
        "slot_span_deg <= 100",
        {"altitude_km": 400, "inclination_deg": 0, "slots_deg": [0, {"min": 30, "max": 150, "step": 30}]},
    ),
    "simulate": (
        "t_max_h",
        "t_mean_h <= 20",
        {
            "altitude_km": 700,
            "inclination_deg": {"choices": [10, 60, 80]},
            "walker": "2/2/0",
            "min_elevation_deg": 5,
            "points": "A:55,10",
            "days": 2,
        },
    ),
}


@pytest.mark.example
@pytest.mark.parametrize("name", shipped_studies())
def test_a_shipped_study_can_be_copied_run_and_verified(cli, name):
    assert name in [row["name"] for row in cli("studies", "--json").json["studies"]]
    assert cli("new", "mine", "--from", name).status == 0
    assert cli("new", "mine", "--from", name).status == 2
    finished = cli("run", "mine.toml", "--jobs", 1, "--evaluations", BUDGETS.get(name, 100), "--json")
    assert finished.status == 0 and finished.json["failures"] == 0, finished.err
    run = synth.open_run(finished.json["run"])
    assert [each for each in method_of(run)[1](run.design(1)) if not each.passed] == []


@pytest.mark.parametrize("model", SMALL_SPACES)
def test_every_engine_finds_the_optimum_of_every_model(model, tmp_path):
    objective, rule, parameters = SMALL_SPACES[model]
    study = {"model": model, "minimize": objective, "require": rule, "parameters": parameters}
    runs = [
        synth.run(study | {"search": {"engine": engine}}, out=tmp_path / engine, jobs=1)
        for engine in ("exhaustive", "pymoo", "optuna")
    ]
    assert runs[0].exact and not runs[0].evaluations["feasible"].all()
    for run in runs:
        best = run.design(1)
        assert (
            best[objective] == runs[0].front[0][objective] == getattr(synth, model)(**best.given)[objective]
        )


def test_seven_satellites_bring_the_fire_watch_under_two_hours_with_any_number_of_workers(tmp_path):
    one, two = (
        synth.run("fire-watch", out=tmp_path / str(jobs), jobs=jobs, evaluations=18_000) for jobs in (1, 2)
    )
    assert one.front == two.front
    assert min(design["satellites"] for design in one.front if design["t_max_h"] < 2) == 7
    fixed = tomllib.loads(shipped_studies()["fire-watch"].read_text())["parameters"]
    setting = {name: value for name, value in fixed.items() if name not in ("satellites", "structure")}
    for design in one.front:
        again = synth.revisit(**setting, raan_deg=design["raan_deg"], phase_deg=design["phase_deg"])
        assert (again.t_max_h, again.t_ef_h) == pytest.approx((design["t_max_h"], design["t_ef_h"]), rel=1e-9)


@pytest.mark.parametrize("engine", ["exhaustive", "pymoo", "optuna"])
def test_several_instruments_choose_the_published_fibonacci_orbits(tmp_path, engine):
    study = tomllib.loads(shipped_studies()["several-instruments"].read_text()) | {
        "search": {"engine": engine}
    }
    front = synth.run(study, out=tmp_path, jobs=1).front
    assert [(design["repeat"], round(design["gap_ratio"], 2)) for design in front] == [
        ("302/21", 1.25),
        ("307/21", 1.26),
    ]
