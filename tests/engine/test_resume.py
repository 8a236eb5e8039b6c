"""Whatever happens to a run, its folder opens and it can be finished."""

import os
import random
import resource
import signal
import subprocess
import time

import pytest

import synth
from synth.runs import folder as files
from tests.engine import toys


def start(study, out, *flags, **options):
    command = [*toys.SYNTH, "run", study, "--out", out, *map(str, flags)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def wait_for_log(out, size_bytes, process):
    log = out / files.LOG
    while process.poll() is None and not (log.exists() and log.stat().st_size > size_bytes):
        time.sleep(0.002)


def same_run(one, other):
    return one.front == other.front and sorted(one.evaluations["a"]) == sorted(other.evaluations["a"])


def test_a_run_killed_at_random_moments_ends_as_the_unbroken_run(tmp_path):
    study, out = (
        toys.write_study(tmp_path, "pause_s = 0.0005\n[search]\nevaluations = 2000"),
        tmp_path / "killed",
    )
    unbroken = synth.run(study, out=tmp_path / "unbroken", jobs=1)
    size_bytes = (unbroken.folder / files.LOG).stat().st_size
    counts = []
    for share, jobs in zip(sorted(random.Random(1).sample(range(5, 50), 3)), (2, 1, 2), strict=True):
        with start(study, out, "--resume", "--jobs", jobs) as process:
            wait_for_log(out, size_bytes * share / 100, process)
            process.kill()
        assert synth.open_run(out).status == "stopped"
        counts.append(synth.open_run(out).evaluation_count)
    assert 0 < counts[0] <= counts[-1] < 2000
    assert same_run(synth.run(study, out=out, jobs=2, resume=True), unbroken)


@pytest.mark.parametrize("search", ['algorithm = "cmaes"', 'engine = "optuna"', 'algorithm = "mixed"'])
def test_a_log_cut_anywhere_resumes_to_the_same_run(tmp_path, search):
    study = toys.write_study(tmp_path, f"[search]\nevaluations = 120\n{search}")
    unbroken = synth.run(study, out=tmp_path / "unbroken", jobs=1)
    cut = synth.run(study, out=tmp_path / "cut", jobs=2).folder
    for share in (0.7, 0.15):
        os.truncate(cut / files.LOG, int(share * (cut / files.LOG).stat().st_size))
        assert same_run(synth.run(study, out=cut, jobs=1, resume=True), unbroken)


def test_ctrl_c_saves_the_work_and_a_second_process_is_refused(tmp_path, cli):
    study, out = toys.write_study(tmp_path, "pause_s = 0.01"), tmp_path / "run"
    with start(study, out, "--jobs", 2, start_new_session=True) as process:
        wait_for_log(out, 3000, process)
        assert synth.open_run(out).status == "running"
        second = cli("run", study, "--out", out, "--resume")
        os.killpg(process.pid, signal.SIGINT)
        message = process.stderr.read()
    assert second.status == 2 and "in use by another process" in second.err
    assert process.returncode == 130
    assert message == f"Interrupted. The work so far is saved; go on with `synth run {out} --resume`.\n"
    assert len((out / files.FRONT).read_text().splitlines()) - 1 == len(synth.open_run(out).front) > 0


def test_a_full_disk_leaves_a_run_that_resumes_from_its_own_folder(tmp_path):
    study, out = toys.write_study(tmp_path, "[search]\nevaluations = 1500"), tmp_path / "run"
    with start(
        study, out, "--jobs", 1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000,) * 2)
    ) as process:
        message = process.stderr.read()
    assert process.returncode == 1 and f"cannot save to {out}" in message and "Traceback" not in message
    assert 0 < synth.open_run(out).evaluation_count < 1500
    assert same_run(synth.run(out, resume=True, jobs=1), synth.run(study, out=tmp_path / "unbroken", jobs=1))


def test_a_dead_worker_ends_in_a_message_and_a_resumable_run(tmp_path, cli):
    (tmp_path / "armed").touch()
    study = toys.write_study(tmp_path, f"fatal = '{tmp_path / 'armed'}'\n[search]\nevaluations = 200")
    died = cli("run", study, "--jobs", 2)
    assert died.status == 1 and "a worker died" in died.err and "synth run runs/toy --resume" in died.err
    (tmp_path / "armed").unlink()
    assert cli("run", study, "--resume", "--jobs", 1, "--json").json["evaluations"] == 200


def test_resuming_evaluates_nothing_twice_and_extends_the_budget(tmp_path):
    calls = []

    def model(x, y):
        calls.append((x, y))
        return toys.bowl(x, y)

    first = synth.run(toys.study(model), out=tmp_path, jobs=1, evaluations=100)
    assert synth.run(toys.study(model), out=tmp_path, jobs=1, resume=True).front == first.front
    longer = synth.run(toys.study(model), out=tmp_path, jobs=1, resume=True, evaluations=400)
    assert len(calls) == longer.evaluation_count == 400
    assert longer.front[0]["depth"] < first.front[0]["depth"]


def test_an_enumeration_is_exact_only_once_it_is_whole(tmp_path):
    study = toys.study(parameters=toys.GRID, search={"engine": "exhaustive"})
    assert not synth.run(study, out=tmp_path, jobs=1, evaluations=100).exact
    whole = synth.run(study, out=tmp_path, jobs=1, evaluations=1000, resume=True)
    assert whole.exact
    assert (
        len(set(zip(whole.evaluations["x"], whole.evaluations["y"], strict=True)))
        == whole.evaluation_count
        == 17 * 17
    )


def test_minutes_limit_the_time(tmp_path):
    study = toys.write_study(tmp_path, "pause_s = 0.01\n[search]\nminutes = 0.005\nevaluations = 1000000")
    run = synth.run(study, out=tmp_path / "run", jobs=1)
    assert run.status == "stopped" and run.evaluation_count < 1000


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("toy.toml", "max = 4,", "max = 5,", "count"),
        ("toy.toml", ">= -1", ">= 0", "require"),
        ("toy.toml", "[search]", "[search]\nseed = 4", "seed"),
        ("model.py", "9 * y", "8 * y", "inputs/model.py"),
    ],
)
def test_a_changed_study_is_refused(tmp_path, cli, file, old, new, named):
    study = toys.write_study(tmp_path, "[search]\nevaluations = 20")
    assert cli("run", study, "--jobs", 1).status == 0
    before = {path: path.read_bytes() for path in (tmp_path / "runs").rglob("*.*")}
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    refused = cli("run", study, "--resume", "--jobs", 1)
    assert refused.status == 2 and f"has changed since runs/toy began ({named})" in refused.err
    assert before == {path: path.read_bytes() for path in before}


def test_a_run_resumes_from_its_folder_with_its_variables_in_order_and_its_models_neighbours(tmp_path):
    (tmp_path / "tariff.py").write_text("RATE = 3")
    (tmp_path / "priced.py").write_text(
        "import tariff\ndef cost(z, a): return {'cost': tariff.RATE * z + a[0]}"
    )
    (tmp_path / "s.toml").write_text(
        'model = "priced.py:cost"\nminimize = "cost"\n'
        "[parameters]\nz = {min = 1, max = 2}\na = [{min = 1, max = 9}]"
    )
    synth.run(tmp_path / "s.toml", out=tmp_path / "run", jobs=1, evaluations=5)
    command = [*toys.SYNTH, "run", tmp_path / "run", "--resume", "--evaluations", "200", "--jobs", "1"]
    subprocess.run(command, check=True, capture_output=True)
    assert synth.open_run(tmp_path / "run").front[0]["cost"] == 4
