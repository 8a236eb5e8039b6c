"""Studies that are refused for their size, or run with a warning."""

import optuna
import pytest

import synth
from synth.report import words
from synth.study.prepare import prepare
from synth.study.source import load_study
from synth.study.warnings import chance_equalities
from tests.engine import toys

PARAMETERS = {
    "altitude_km": {"min": 500, "max": 700},
    "inclination_deg": {"min": 50, "max": 60, "step": 5},
    "swath_km": 1500,
    "satellites": {"min": 2, "max": 3},
    "structure": "walker",
}
STUDY = {"model": "revisit", "minimize": "t_ef_h", "parameters": PARAMETERS}


@pytest.mark.parametrize(
    ("rule", "band"),
    [
        ("altitude_km == 600", "594 <= altitude_km <= 606"),
        ("3 == t_max_h", "2.97 <= t_max_h <= 3.03"),
        ("planes <= 2 and cost == 100", "99 <= cost <= 101"),
        ("t_max_h == t_mean_h", "abs(t_max_h - (t_mean_h)) <= 0.01"),
        ("planes == 2", None),
        ("inclination_deg == 55", None),
        ("round(altitude_km) == 600", None),
        ("unseen_fraction == 0", None),
        ("t_max_h == 0", None),
    ],
)
def test_only_equality_of_a_continuous_quantity_is_doubted(rule, band):
    prepared = prepare(load_study(STUDY | {"require": rule, "derived": {"cost": "altitude_km / 6"}}))
    warnings = chance_equalities(prepared.study, prepared.branches, {})
    assert [band in warning for warning in warnings] == ([True] if band else [])


@pytest.mark.parametrize("rule", ["x == 1", "height == 3"])
def test_the_warning_comes_at_the_start_and_beside_the_front(tmp_path, caplog, rule):
    synth.run(toys.study(require=rule), out=tmp_path, jobs=1, evaluations=50)
    assert caplog.text.count("only by chance") == 1
    assert words.how_it_ran(synth.open_run(tmp_path)).count("only by chance") == 1


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"require": [f"t_max_h <= {k}" for k in range(101)]}, "has 101 requirements, and the limit is 100"),
        ({"derived": {f"d{k}": "1" for k in range(101)}}, "has 101 derived figures, and the limit is 100"),
    ],
)
def test_too_many_rules_are_refused_in_plain_words(table, message):
    with pytest.raises(synth.InputError, match=message):
        load_study(STUDY | table)


def test_optunas_cma_es_searches_each_choice_apart():
    parameters = toys.SQUARE | {"x": {"choices": ["a", "b", "c"]}}
    study = toys.study(parameters=parameters, search={"engine": "optuna", "algorithm": "CMA-ES"})
    assert [branch.fixed["x"] for branch in prepare(load_study(study)).branches] == ["a", "b", "c"]


def test_optunas_dashboard_sees_the_requirements(tmp_path):
    study = toys.study(require="x <= 0", search={"engine": "optuna", "algorithm": "nsga2"})
    run = synth.run(study, out=tmp_path, jobs=1, evaluations=20)
    journal = optuna.storages.journal.JournalFileBackend(str(tmp_path / "optuna.log"))
    trials = optuna.load_study(study_name="synth", storage=optuna.storages.JournalStorage(journal)).trials
    # The dashboard reads this list, in its _serializer.py.
    assert [each.system_attrs["constraints"][0] > 0 for each in trials] == (run.evaluations["x"] > 0).tolist()


def test_a_derived_figure_may_have_a_name_that_a_model_has_too(tmp_path):
    run = synth.run(STUDY | {"derived": {"t_max_h": "-satellites"}}, out=tmp_path, jobs=1, evaluations=10)
    design = run.design(1)
    assert design["t_max_h"] == -design["satellites"]
    assert run.as_answered(design)["t_max_h"] == design["model_t_max_h"] > 0


def test_a_study_labels_its_own_figures_and_may_change_the_labels(cli, tmp_path):
    study = toys.write_study(
        tmp_path, '[search]\nevaluations = 20\n[labels]\na = { label = "Cost", unit = "M$" }'
    )
    lines = [line.split()[:3] for line in cli("run", study, "--jobs", 1).out.splitlines()]
    assert lines[lines.index(["id", "Cost", "b"]) + 1] == ["M$"]
    study.write_text(study.read_text().replace("Cost", "Price"))
    assert synth.run(study, resume=True, jobs=1).study.heading("a") == "Price (M$)"
    with pytest.raises(synth.InputError, match=r"labels 'cots'.*did you mean"):
        load_study(STUDY | {"derived": {"cost": "planes"}, "labels": {"cots": "Cost"}})
