import csv
import json
import shutil
from pathlib import Path

import optuna
import pandas as pd
import pytest

import synth
from synth.runs import folder as files
from tests.engine import toys


@pytest.fixture
def study(tmp_path):
    return toys.write_study(
        tmp_path, '[derived]\ntotal = "twice + b"\ntwice = "2 * a"\n[search]\nevaluations = 60'
    )


def test_the_folder_holds_the_study_the_front_and_every_evaluation(study, cli, tmp_path):
    printed = cli("run", study, "--jobs", 1, "--seed", 7, "--json").json
    folder = tmp_path / printed["run"]
    run = synth.open_run(folder)
    assert printed["front"] == run.front
    assert [design["id"] for design in run.front] == list(range(1, len(run.front) + 1))
    assert all(design["total"] == 2 * design["a"] + design["b"] for design in run.front)
    assert len(pd.DataFrame(run.evaluations)) == printed["evaluations"] == 60
    with (folder / "front.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["a"]) for row in csv.DictReader(file)] == [design["a"] for design in run.front]
    info = json.loads((folder / "run.json").read_text())
    assert (info["format"], info["seed"], info["versions"]["synth"]) == (1, 7, synth.__version__)
    assert cli("run", folder / "study.toml", "--jobs", 1, "--json").json["front"] == run.front


def test_a_run_never_overwrites_anything(study, cli, tmp_path):
    assert [cli("run", study, "--jobs", 1, "--json").json["run"] for _ in range(2)] == [
        "runs/toy",
        "runs/toy-2",
    ]
    assert "already holds a run" in cli("run", study, "--out", "runs/toy").err
    assert "is not empty" in cli("run", study, "--out", tmp_path).err
    assert "is a file" in cli("run", study, "--out", study).err
    assert synth.open_run("runs/toy").evaluation_count == 60


def test_opening_a_run_executes_nothing_from_it(study, tmp_path):
    folder = synth.run(study, out=tmp_path / "run", jobs=1).folder
    for model in (tmp_path / "model.py", folder / "inputs" / "model.py"):
        model.write_text(f"open({str(tmp_path / 'executed')!r}, 'w')")
    (folder / files.DESIGNS).unlink()
    assert synth.open_run(folder).design(1)["a"] == min(
        synth.open_run(folder).evaluations["a"][synth.open_run(folder).evaluations["feasible"]]
    )
    assert not (tmp_path / "executed").exists()


def test_damage_and_later_formats_are_named(study, tmp_path):
    folder = synth.run(study, out=tmp_path / "run", jobs=1).folder
    log = bytearray((folder / files.LOG).read_bytes())
    log[log.index(b"\n") + 3] ^= 1
    (folder / files.LOG).write_bytes(log)
    with pytest.raises(synth.InputError, match="is damaged at byte 0"):
        synth.run(study, out=folder, resume=True, jobs=1)
    assert (folder / files.LOG).read_bytes() == log
    (folder / files.INFO).write_text('{"format": 99}')
    with pytest.raises(synth.InputError, match=r"format 99.*upgrade synth"):
        synth.open_run(folder)


def test_optunas_own_tools_open_an_optuna_run(tmp_path):
    run = synth.run(
        toys.study(toys.hostile_bowl, require=["x <= 0"], search={"engine": "optuna"}),
        out=tmp_path,
        jobs=1,
        evaluations=60,
    )
    storage = optuna.storages.JournalStorage(
        optuna.storages.journal.JournalFileBackend(str(tmp_path / "optuna.log"))
    )
    opened = optuna.load_study(study_name="synth", storage=storage)
    assert len(opened.trials) == 60
    assert opened.best_value == run.front[0]["depth"]
    assert opened.best_params == {name: run.front[0][name] for name in "xy"}


def test_an_unfinished_run_gives_whole_designs_and_no_output_replaces_its_files(cli, tmp_path):
    finished = synth.run("fire-watch", out="run", jobs=1, evaluations=60)
    (tmp_path / "run" / files.DESIGNS).unlink()
    assert synth.open_run("run").front == finished.front
    refused = cli("export", "run", "--design", 1, "--out", "run/front.csv")
    assert refused.status == 2 and "is part of a run" in refused.err
    assert cli("export", "run", "--design", 1, "--format", "tle", "--json").json["text"].count("\n2 ") == 3


def test_a_folder_of_format_1_opens_whole(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "format_1", tmp_path / "run")
    run = synth.open_run(folder)
    table, evaluations = pd.read_csv(folder / "front.csv"), pd.DataFrame(run.evaluations)
    # Two altitudes, two inclinations and the four Walker patterns of one or two satellites.
    assert (run.status, run.exact, len(evaluations)) == ("finished", True, 2 * 2 * 4)
    assert [design["t_max_h"] for design in run.front] == pytest.approx(table["t_max_h"].tolist())
    assert evaluations["feasible"].tolist() == (evaluations["inclination_deg"] == "sso").tolist()
    # The stored figure is that of bands on a sphere, and today's is the worst latitude on WGS 84.
    assert synth.revisit(**run.design(1).given).t_max_h == pytest.approx(table["t_max_h"][0], rel=1e-3)
    assert len(synth.run(folder, resume=True, jobs=1).front) == len(table)
