"""Resuming: runs that the first release stored, and folders whose study has been edited.

The folders under `stopped_format_1` were written by that release, and interrupted.
"""

import json
import shutil
from pathlib import Path

import pytest

import synth
from synth.report import words
from synth.runs import folder as files
from tests.engine import toys


def stored(name, tmp_path):
    return Path(shutil.copytree(Path(__file__).parent / name, tmp_path / "run"))


def edit(folder, old, new):
    text = (folder / files.STUDY).read_text()
    assert old in text
    (folder / files.STUDY).write_text(text.replace(old, new))


def test_a_stopped_search_goes_on_from_its_saved_designs(tmp_path):
    folder = stored("stopped_format_1/search", tmp_path)
    before, log = synth.open_run(folder), (folder / files.LOG).read_bytes()
    assert not before.confirmed and "not confirmed" in words.how_it_ran(before)
    after = synth.run(folder, resume=True, jobs=1)
    assert (after.status, after.confirmed, after.evaluation_count) == ("finished", True, 3000)
    assert (folder / files.LOG).read_bytes().startswith(log)
    assert [each["satellites"] for each in after.front] == [3, 4]
    for design in after.front:
        assert synth.revisit(**after.design(design["id"]).given).t_max_h == pytest.approx(design["t_max_h"])
    again = synth.run(folder, resume=True, jobs=1)
    assert (again.front, again.evaluation_count) == (after.front, 3000)


def test_a_stopped_enumeration_ends_as_a_new_one_does(tmp_path):
    folder = stored("stopped_format_1/enumeration", tmp_path)
    resumed = synth.run(folder, resume=True, jobs=1)
    new = synth.run(folder, out=tmp_path / "new", jobs=1)
    # Three altitudes, and the 3 + 4 + 7 + 6 Walker patterns of two to five satellites.
    assert (resumed.exact, resumed.evaluation_count) == (True, 3 * 20)
    assert resumed.front == new.front


def test_a_run_of_another_planner_goes_on_from_its_best(tmp_path):
    first = synth.run(toys.study(), out=tmp_path, jobs=1, evaluations=300)
    (tmp_path / files.INFO).write_text(json.dumps(first.info | {"planner": "another"}))
    longer = synth.run(toys.study(), out=tmp_path, jobs=1, evaluations=600, resume=True)
    assert longer.evaluation_count == 600 and longer.front[0]["depth"] < first.front[0]["depth"]


def test_a_finished_run_says_how_to_confirm_it(tmp_path):
    folder = stored("format_1", tmp_path)
    assert f"`synth run {folder} --resume` confirms them" in words.how_it_ran(synth.open_run(folder))
    assert synth.run(folder, resume=True, jobs=1).confirmed


EDITS = [
    ("<= 12", "<= 5", "require"),
    ("12 * satellites", "13 * satellites", "derived"),
    ('["cost", "t_max_h"]', '["t_max_h", "cost"]', "objectives|minimize"),
    ('["cost", "t_max_h"]', '["cost"]\nmaximize = ["t_max_h"]', "objectives|maximize"),
    ('["cost", "t_max_h"]', '["cost", "t_ef_h"]', "figures that it uses|minimize"),
    ("1500", "1400", "its parameters|swath_km"),
]


@pytest.mark.parametrize(("old", "new", "named"), EDITS)
@pytest.mark.parametrize("has_digests", [False, True])
def test_a_run_whose_own_study_was_edited_is_not_resumed(tmp_path, old, new, named, has_digests):
    folder = stored("stopped_format_1/enumeration", tmp_path)
    if has_digests:
        synth.run(folder, resume=True, jobs=1)
    edit(folder, old, new)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(synth.InputError, match=f"has changed since .*({named})"):
        synth.run(folder, resume=True, jobs=1)
    assert before == {path: path.read_bytes() for path in before}
    assert ("has been edited" in words.unfinished(synth.open_run(folder))) == has_digests


def test_the_title_and_the_budget_may_be_edited(tmp_path):
    folder = synth.run(toys.write_study(tmp_path), out=tmp_path / "run", jobs=1, evaluations=20).folder
    edit(folder, "evaluations = 20", "evaluations = 40")
    edit(folder, "model =", 'title = "Second try"\nmodel =')
    assert synth.run(folder, resume=True, jobs=1).evaluation_count == 40


@pytest.mark.parametrize("out", ["toy", "fire-watch", "-x"])
def test_the_hint_resumes_a_folder_that_is_named_like_a_study(cli, tmp_path, out):
    assert (
        cli("run", toys.write_study(tmp_path), f"--out={out}", "--jobs", 1, "--evaluations", 20).status == 0
    )
    resumed = cli(*files.resume_command(Path(out)).split()[1:], "--jobs", 1, "--evaluations", 30, "--json")
    assert (resumed.json["run"], resumed.json["evaluations"]) == (out, 30)
