"""The service figures in studies."""

import pytest

import synth
from synth.verify.run import method_of

DESIGN = {"walker": "3/3/1", "altitude_km": 600, "inclination_deg": 60, "points": "Here:30,10", "days": 3}
LINE, CONE = DESIGN | {"swath_km": 2000}, DESIGN | {"min_elevation_deg": 10}


@pytest.mark.parametrize("model", ["simulate", "revisit"])
@pytest.mark.parametrize(
    ("figure", "parameters", "words"),
    [
        ("latency_p95_h", CONE, "latency_p95_h needs stations"),
        ("age_max_h", LINE, "age_max_h needs stations"),
        ("availability", LINE, "availability needs a sensor"),
        ("pdop_mean", CONE | {"dop": False}, "pdop_mean cannot be given with dop = false"),
        ("decay_years", LINE, "decay_years needs ballistic_kg_m2"),
        ("launches", LINE, "launches needs satellites_per_launch"),
    ],
)
def test_a_figure_that_lacks_its_input_is_refused(tmp_path, model, figure, parameters, words):
    study = {
        "model": model,
        "minimize": figure,
        "parameters": parameters | {"altitude_km": {"min": 500, "max": 600}},
    }
    with pytest.raises(synth.InputError, match=words):
        synth.run(study, out=tmp_path / "run", jobs=1)
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("model", ["simulate", "revisit"])
def test_a_study_chooses_among_networks(tmp_path, model):
    (tmp_path / "near.csv").write_text("name,lat,lon\nNear,31,11\n")
    networks = [["Far:-30,100", "Farther:-40,-170"], str(tmp_path / "near.csv"), "South:-35,20"]
    study = {
        "model": model,
        "minimize": "latency_mean_h",
        "parameters": LINE | {"stations": {"choices": networks}},
    }
    run = synth.run(study, out=tmp_path / "run", jobs=1)
    best = run.design(1)
    assert (best.stations, best.latency_mean_h) == (["Near"], 0)
    assert [each.figure for each in method_of(run)[1](best) if not each.passed] == []


@pytest.mark.parametrize("model", ["simulate", "revisit"])
def test_a_study_that_uses_dop_need_not_ask_for_it(tmp_path, model):
    parameters = CONE | {
        "altitude_km": 23222,
        "walker": {"choices": ["9/3/1", "24/3/1", "27/3/1"]},
        "days": 0.5,
    }
    run = synth.run({"model": model, "minimize": "pdop_p95", "parameters": parameters}, out=tmp_path, jobs=1)
    best = run.design(1)
    assert best.walker == "27/3/1"
    assert getattr(synth, model)(**best.given).pdop_p95 == run.front[0]["pdop_p95"]
