"""A user's model with its data files and modules: found, copied, hashed, and never those of another run."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

import synth
from synth.core.workers import open_workers
from synth.study.neighbours import find_neighbours
from tests.engine import priced

RELEASED = Path(__file__).parent / "format_1_user_model"


def least_cost(study, out, **options):
    return synth.run(study, out=out, **{"jobs": 1, **options}).front[0]["cost"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_second_run_sees_its_own_files(tmp_path, monkeypatch, jobs):
    for digit, home in enumerate("aab" if jobs == 1 else "ab", start=1):
        study = priced.write_study(tmp_path / home, digit)
        for path in study.parent.rglob("*.*"):
            os.utime(path, (1e9, 1e9))  # so that no cache can tell an edit by its time
        monkeypatch.chdir(study.parent)
        assert least_cost("study.toml", tmp_path / str(digit), jobs=jobs) == 11111 * digit


def test_kept_workers_stand_in_the_current_folder(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        with open_workers(2) as workers:
            assert list(workers.map(os.path.abspath, ["."])) == [str(tmp_path / name)]


def test_a_model_neither_uses_nor_disturbs_the_callers_module_of_the_same_name(tmp_path, monkeypatch):
    callers = type(sys)("tariff")
    monkeypatch.setitem(sys.modules, "tariff", callers)
    before = Path.cwd(), list(sys.path)
    assert least_cost(priced.write_study(tmp_path / "home", 3), tmp_path / "run") == 33333
    assert sys.modules["tariff"] is callers and "fees" not in sys.modules
    assert (Path.cwd(), sys.path) == before


def test_a_module_from_a_folder_that_the_model_puts_on_the_path_is_not_kept(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "m.py").write_text(
        "import sys\nsys.path.insert(0, __file__[:-4] + 'lib')\nimport rate\n"
        "def f(x): return {'cost': x + rate.RATE}"
    )
    study = {"model": f"{tmp_path / 'm.py'}:f", "minimize": "cost", "parameters": {"x": {"choices": [0, 1]}}}
    for rate in (1, 2):
        (tmp_path / "lib/rate.py").write_text(f"RATE = {rate}")
        assert least_cost(study, tmp_path / str(rate)) == rate


@pytest.mark.parametrize("originals", ["edited", "deleted"])
def test_a_run_folder_verifies_and_resumes_by_its_own_copies(tmp_path, cli, originals):
    run = synth.run(priced.write_study(tmp_path / "home", 1), out="run", jobs=1, evaluations=1)
    assert len(run.info["files"]) == len(priced.FILES) - 1
    priced.write_study(tmp_path / "home", 2) if originals == "edited" else shutil.rmtree(tmp_path / "home")
    shutil.move("run", "moved")
    assert cli("verify", "moved").status == 0
    resumed = synth.run("moved", resume=True, jobs=1, evaluations=4)
    assert sorted(resumed.evaluations["cost"]) == [11111, 11112, 11113, 11114]


@pytest.mark.parametrize("name", priced.WITH_DIGITS)
def test_a_resume_refuses_a_changed_file(tmp_path, name):
    study = priced.write_study(tmp_path / "home", 1)
    synth.run(study, out=tmp_path / "run", jobs=1, evaluations=1)
    (study.parent / name).write_text((study.parent / name).read_text().replace("1", "2"))
    with pytest.raises(synth.InputError, match=f"has changed.*{Path(name).name}"):
        synth.run(study, out=tmp_path / "run", jobs=1, resume=True)


@pytest.mark.parametrize("resumed_from", ["run", "study.toml"])
def test_a_released_run_that_holds_no_neighbours_verifies_and_resumes(tmp_path, cli, resumed_from):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    info = json.loads((tmp_path / "run/run.json").read_text())
    (tmp_path / "run/run.json").write_text(json.dumps(info | {"model_path": str(tmp_path / "model.py")}))
    assert cli("verify", "run").status == 0
    resumed = synth.run(resumed_from, out="run", resume=True, jobs=1, evaluations=4)
    assert sorted(resumed.evaluations["cost"]) == [12, 13, 14, 15]


def test_a_new_study_is_copied_with_its_models_files(tmp_path, cli):
    assert cli("new", "copy/mine", "--from", priced.write_study(tmp_path / "home", 4)).status == 0
    shutil.rmtree(tmp_path / "home")
    assert least_cost("copy/mine.toml", "run") == 44444


def test_installed_modules_bare_words_and_other_folders_are_no_neighbours(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    for name in ("json.py", "numpy.py", "synth.py", "unused.py", "cost", "../far.csv", "mine.py", "a.csv"):
        (home / name).write_text("1")
    (home / "m.py").write_text(
        "import json, numpy, synth, importlib\nimportlib.import_module('mine')\n"
        "names = 'cost', '../far.csv', 'a.csv', '', '.', '\\0', 'x' * 9999"
    )
    assert find_neighbours(home / "m.py") == ["a.csv", "mine.py"]


def test_an_error_in_a_neighbour_names_its_line(tmp_path):
    study = priced.write_study(tmp_path, 1)
    (tmp_path / "fees/base.py").write_text("\nFEE = 1 / 0")
    with pytest.raises(synth.InputError, match=r"division by zero \(base\.py, line 2\)"):
        synth.run(study, out=tmp_path / "run", jobs=1)
