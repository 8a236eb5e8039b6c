"""A front holds only confirmed figures, however wrong the search's estimates were."""

import os
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import synth
from synth.report import words
from synth.runs import folder as files
from tests.engine.estimates import Watch, install

FREE = {"x": {"min": 0.0, "max": 1.0}, "y": {"min": -1.0, "max": 1.0}}
COUNTS = FREE | {"satellites": {"min": 1, "max": 3}}
ENDS = (0.0, 1.0)  # an estimate that knows these places is right


@pytest.fixture
def run(monkeypatch, tmp_path):
    def start(problem, parameters=FREE, out="run", evaluations=1500, resume=False, **goals):
        install(monkeypatch, problem)
        study = {"model": "watch", "parameters": parameters, "minimize": "gap_h", **goals}
        return synth.run(study, out=tmp_path / out, jobs=1, evaluations=evaluations, resume=resume)

    return start


def true_gap_h(design):
    return (1 + max(design["x"], 1 - design["x"]) ** 2 + design["y"] ** 2) / design["satellites"]


def test_lessons_lead_the_search_to_the_true_optimum(run):
    finished = run(Watch(), COUNTS, minimize=["satellites", "gap_h"])
    assert [each["gap_h"] for each in finished.front] == pytest.approx([1.25, 1.25 / 2, 1.25 / 3], rel=0.005)
    assert all(each["gap_h"] == pytest.approx(true_gap_h(each)) for each in finished.front)
    assert finished.confirmed and finished.confirmation["lessons"] == 2
    assert "confirmed by looking everywhere; " in words.how_it_ran(finished)
    columns = finished.evaluations
    assert columns["gap_h"][columns["confirmed"]].min() == finished.front[-1]["gap_h"]


def test_without_lessons_the_figures_are_still_true(run):
    (best,) = run(Watch(teaches=False)).front
    assert best["gap_h"] == pytest.approx(true_gap_h(best))
    assert best["gap_h"] < 1.81  # which is what the estimate's own optimum really has


@pytest.mark.parametrize("bias", [0.97, 1.0])
def test_a_requirement_holds_in_truth_and_is_met_closely(run, bias):
    """1.25 + y² ≤ 1.5 leaves y up to 0.5; an estimate that is 3% low would allow 0.544."""
    finished = run(
        Watch(ENDS, False, bias), minimize=[], maximize="y", require="gap_h <= 1.5", evaluations=3000
    )
    assert 0.47 < finished.front[0]["y"] <= 0.5


def test_a_design_that_only_its_estimate_allows_is_a_nearest_miss(run):
    finished = run(Watch(), require="gap_h <= 1.1")
    assert finished.front == []
    assert finished.nearest["gap_h"] == pytest.approx(true_gap_h(finished.nearest))
    assert finished.nearest["gap_h"] == pytest.approx(1.25, rel=0.01)


def test_dear_confirmations_are_rationed_and_spread_along_a_long_front(run):
    problem = Watch(ENDS, False, 0.999, confirm_s=2.0)
    front = run(problem, maximize="y", evaluations=3000).front
    assert len(problem.confirmed) <= 30 / 2.0
    assert len(front) >= 10 and front[0]["y"] < 0.1 and front[-1]["y"] > 0.99


def test_a_true_estimate_keeps_its_whole_front(run):
    finished = run(Watch(ENDS), maximize="y", evaluations=600)
    points = set(zip(finished.evaluations["gap_h"], -finished.evaluations["y"], strict=True))
    unbeaten = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    assert [each["gap_h"] for each in finished.front] == pytest.approx(
        [gap_h for gap_h, _ in sorted(unbeaten)]
    )


@pytest.mark.parametrize(
    ("problem", "is_exact"),
    [
        (Watch(), True),
        (Watch(teaches=False), True),
        (Watch(ENDS, False, 1.03), True),
        (Watch(teaches=False, confirm_s=10.0), False),
    ],
)
def test_an_enumeration_is_exact_only_if_every_candidate_was_confirmed(run, problem, is_exact):
    finished = run(problem, {"x": {"min": 0.0, "max": 1.0, "step": 0.01}}, evaluations=None)
    assert finished.exact == is_exact == (finished.front[0]["x"] == 0.5)


def test_a_design_that_its_estimate_wrongly_rules_out_is_found(run):
    grid = {"x": 0.5, "y": {"min": 0.0, "max": 1.0, "step": 0.01}}
    finished = run(Watch(ENDS, False, 1.03), grid, minimize=[], maximize="y", require="gap_h <= 1.501")
    assert finished.exact and finished.front[0]["y"] == 0.5


def test_the_order_and_number_of_workers_change_nothing(run, monkeypatch):
    goals = {"minimize": ["satellites", "gap_h"]}
    first = run(Watch(bias=0.99), COUNTS, "first", **goals)
    backwards = SimpleNamespace(count=5, map=lambda function, tasks: map(function, reversed(list(tasks))))
    monkeypatch.setattr("synth.runs.execute.open_workers", lambda *_, **__: nullcontext(backwards))
    second = run(Watch(bias=0.99), COUNTS, "second", **goals)
    assert (second.front, second.confirmation) == (first.front, first.confirmation)


@pytest.mark.parametrize(("log_share", "confirmed_share"), [(0.6, 0.4), (0.2, 1.0), (1.0, 0.7), (1.0, 1.0)])
def test_files_cut_anywhere_resume_to_the_unbroken_front(run, log_share, confirmed_share):
    unbroken = run(Watch(bias=0.99), evaluations=600)
    for name, share in ((files.LOG, log_share), (files.CONFIRMED, confirmed_share)):
        os.truncate(unbroken.folder / name, int(share * (unbroken.folder / name).stat().st_size))
    saved = (unbroken.folder / files.CONFIRMED).read_bytes().count(b"\n")
    problem = Watch(bias=0.99)
    resumed = run(problem, evaluations=600, resume=True)
    assert (resumed.front, resumed.confirmation) == (unbroken.front, unbroken.confirmation)
    assert len(problem.confirmed) == unbroken.confirmation["candidates"] - saved


@pytest.mark.parametrize("confirmed", [0, 1])
def test_an_interrupted_run_never_passes_estimates_off_as_confirmed(run, tmp_path, confirmed):
    class Interrupted(Watch):
        def confirm(self, values, wanted):
            if len(self.confirmed) == confirmed:
                raise KeyboardInterrupt
            return super().confirm(values, wanted)

    with pytest.raises(KeyboardInterrupt):
        run(Interrupted())
    stopped = synth.open_run(tmp_path / "run")
    assert stopped.confirmed == bool(confirmed) and len(stopped.front) == 1
    assert ("not confirmed" in words.how_it_ran(stopped)) != confirmed
    assert ("confirmed" in (stopped.folder / files.FRONT).read_text()) != confirmed


def test_a_confirmation_that_fails_is_reported_and_publishes_nothing(run):
    class Broken(Watch):
        def confirm(self, values, wanted):
            raise RuntimeError("no such season")

    finished = run(Broken(), evaluations=100)
    assert finished.front == [] and "no such season" in words.why_empty(finished)
