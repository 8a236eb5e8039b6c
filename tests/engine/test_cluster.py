"""A real Dask scheduler and worker processes, all on 127.0.0.1 and in a folder of their own."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from functools import wraps
from pathlib import Path

import pytest

import synth
from synth.catalog import job
from synth.core.workers import open_workers
from synth.problems import CATALOGS
from synth.runs import folder as files
from synth.study.scoring import BranchScorer
from tests.engine import priced, toys

distributed = pytest.importorskip("distributed", reason="clusters need the dask extra")

LOCAL_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
JOBS = {
    "delta": "--satellites 5:7 --recompute",
    "streets": "--satellites 300:302 --recompute",
    "shell": "--bottom-km 15000 --top-km 28000:40000:4000 --range-km 30000 --half-angle-deg 35",
    "orbits": "--repeat-days 1:5 --altitude-km 500:900",
}


class Cluster:
    """A scheduler that gives up on a task when two workers have died on it."""

    def __init__(self, home, stack):
        self._home, self._stack, self._contact = home, stack, home / "scheduler.json"
        self.workers = []
        self.scheduler = self._start("scheduler", "--port", "0")
        while not (self._contact.exists() and self._contact.read_text().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(self._contact.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)
        stack.enter_context(self.client)

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL_ONLY, "--scheduler-file", self._contact]
        environment = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"}
        process = subprocess.Popen(command, cwd=self._home, env=environment, stderr=subprocess.DEVNULL)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def resize(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) > count:
            self.workers.pop().kill()
        while len(self.workers) < count:
            self.workers.append(self._start("worker", "--no-nanny", "--nthreads", "1"))
        deadline = time.monotonic() + 120
        while len(self.client.nthreads()) != count:
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def tasks_run(self):
        return sum(self.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def cluster(scheduler):
    """One worker of one thread, the case in which it is most tempting to keep work on the client."""
    scheduler.resize(1)
    return scheduler


@pytest.fixture
def no_patience(monkeypatch):
    monkeypatch.setattr("synth.core.cluster.PATIENCE_S", 3.0)


def calls_here(monkeypatch, owner, name):
    """A list of the calls of a function in this process. Workers import their own, which counts nothing."""
    calls, function = [], getattr(owner, name)

    @wraps(function)
    def counted(*arguments):
        calls.append(arguments)
        return function(*arguments)

    monkeypatch.setattr(owner, name, counted)
    return calls


def test_workers_get_a_studys_files_without_a_shared_disk(cluster, tmp_path, monkeypatch):
    (tmp_path / "site.wkt").write_text("POLYGON ((0 0, 40 0, 40 50, 0 50, 0 0))")
    monkeypatch.chdir(tmp_path)
    parameters = {"regions": ["site.wkt"], "min_elevation_deg": {"min": 5, "max": 40, "step": 5}}
    study = {
        "model": "geo",
        "minimize": ["satellites"],
        "maximize": ["min_elevation_deg"],
        "parameters": parameters,
    }
    scored_here = calls_here(monkeypatch, BranchScorer, "score")
    local = synth.run(study, out="local", jobs=1)
    assert scored_here
    scored_here.clear()
    monkeypatch.setattr(
        "synth.study.inputs.write_files", lambda folder, contents: None
    )  # here, not on workers
    assert synth.run(study, out="remote", cluster=cluster.address).front == local.front != []
    assert not scored_here


@pytest.mark.parametrize("name", CATALOGS)
def test_a_catalogue_job_runs_on_the_cluster(cluster, cli, monkeypatch, name):
    command = ("catalog", name, *JOBS[name].split(), "--json")
    performed_here = calls_here(monkeypatch, job, "_perform")
    local = cli(*command, "--jobs", 1).json
    costly = [task for ((_, task),) in performed_here if task.seconds]
    performed_here.clear()
    before = cluster.tasks_run()
    assert cli(*command, "--cluster", cluster.address).json == local
    assert cluster.tasks_run() - before >= len(costly) > 0
    assert not any(task.seconds for ((_, task),) in performed_here)


def test_a_models_files_and_modules_reach_the_workers_for_each_run_anew(cluster, tmp_path):
    for digit in (1, 2):
        study = priced.write_study(tmp_path / "home", digit)
        (tmp_path / "home/tables/prices.txt").write_text(f"{digit}" + " " * 200_000)  # large, so sent once
        # With the originals gone and no copies in the run folder, a worker has only what it is sent.
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                "synth.study.inputs.write_files",
                lambda folder, contents: shutil.rmtree(tmp_path / "home") if folder.name == "run" else None,
            )
            run = synth.run(study, out=tmp_path / str(digit) / "run", cluster=cluster.address)
        assert run.front[0]["cost"] == 11111 * digit
        assert set(run.evaluations["process"]) == {cluster.workers[0].pid}


def test_paths_travel_as_text(tmp_path):
    from synth.core.cluster_tasks import Packer

    data = Packer().pack({"folder": tmp_path}).data
    assert type(tmp_path).__name__.encode() not in data
    assert pickle.loads(data) == {"folder": tmp_path}


def test_a_large_file_is_no_part_of_each_task(cluster):
    large = b"x" * 1_000_000
    with open_workers(cluster=cluster.address) as workers:
        before = cluster.tasks_run()
        assert list(workers.map(len, [large] * 20)) == [len(large)] * 20
    # The two tasks that set out together come back for the file, and no other does.
    assert cluster.tasks_run() - before in (21, 22)


def test_a_workers_errors_are_not_mistaken_for_the_clients(cluster):
    with open_workers(cluster=cluster.address) as workers:
        with pytest.raises(synth.SynthError, match=r"worker tcp://127\.0\.0\.1:\d+ failed with FileNotFound"):
            list(workers.map(Path.read_text, [Path("absent")]))
        with pytest.raises(synth.InputError, match="jobs = 0"):
            list(workers.map(open_workers, [0]))


def test_a_function_whose_module_the_workers_lack_is_explained(cluster, tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("def bowl(x, y): return {'depth': x + y}")
    monkeypatch.syspath_prepend(tmp_path)
    study = toys.study(__import__("only_here").bowl)
    with pytest.raises(synth.SynthError, match=r"No module named 'only_here'\. Install what the model"):
        synth.run(study, out=tmp_path / "run", cluster=cluster.address)


@pytest.mark.parametrize(
    ("spoil", "named"),
    [
        ("sys.modules['synth'] = None", "has no working synth"),
        ("synth.__version__ = '0.0.1'", "has synth 0.0.1"),
        ("cluster_tasks._SOURCE_DIGEST = 'other'", "(build other)"),
    ],
)
def test_a_worker_without_our_synth_is_refused_at_the_start_and_later(cluster, cli, tmp_path, spoil, named):
    def on_workers(code):
        cluster.client.run(exec, f"import sys; {code}", {})

    with open_workers(cluster=cluster.address) as workers, ExitStack() as stack:
        on_workers(
            "import synth; from synth.core import cluster_tasks; "
            f"sys.kept = synth, synth.__version__, cluster_tasks._SOURCE_DIGEST; {spoil}"
        )
        stack.callback(
            on_workers,
            "synth = sys.modules['synth'] = sys.kept[0]; "
            "synth.__version__, synth.core.cluster_tasks._SOURCE_DIGEST = sys.kept[1:]",
        )
        refused = cli("run", toys.write_study(tmp_path), "--cluster", cluster.address)
        assert refused.status == 2 and named in refused.err and not (tmp_path / "runs").exists()
        with pytest.raises(synth.SynthError, match="Install the same there"):
            list(workers.map(abs, [1]))


def test_losing_a_worker_midway_does_not_change_the_front(cluster, tmp_path):
    cluster.resize(2)
    study, out = (
        toys.write_study(tmp_path, "pause_s = 0.002\n[search]\nevaluations = 600"),
        tmp_path / "remote",
    )
    local = synth.run(study, out=tmp_path / "local", jobs=1)
    killed_at_bytes = []

    def kill_midway():
        while not (out / files.LOG).exists() or (out / files.LOG).stat().st_size < 15_000:
            time.sleep(0.002)
        cluster.workers[1].kill()
        killed_at_bytes.append((out / files.LOG).stat().st_size)

    threading.Thread(target=kill_midway, daemon=True).start()
    assert synth.run(study, out=out, cluster=cluster.address).front == local.front
    assert killed_at_bytes[0] < (out / files.LOG).stat().st_size


def test_a_task_that_kills_its_workers_ends_in_a_message(cluster):
    cluster.resize(2)
    with (
        open_workers(cluster=cluster.address) as workers,
        pytest.raises(synth.SynthError, match="2 workers died in turn on the same task"),
    ):
        list(workers.map(os._exit, [1]))
    for worker in cluster.workers:
        worker.wait(60)


def test_losing_all_workers_ends_in_a_message_and_a_resumable_run(cluster, no_patience, cli, tmp_path):
    (tmp_path / "armed").touch()
    study = toys.write_study(tmp_path, f"fatal = '{tmp_path / 'armed'}'\n[search]\nevaluations = 200")
    died = cli("run", study, "--cluster", cluster.address)
    assert died.status == 1 and "lost all its workers" in died.err and "runs/toy --resume" in died.err
    (tmp_path / "armed").unlink()
    assert cli("run", "runs/toy", "--resume", "--jobs", 1, "--json").json["evaluations"] == 200


def test_losing_the_scheduler_ends_in_a_message(tmp_path, no_patience):
    with ExitStack() as stack:
        own = Cluster(tmp_path, stack)
        own.resize(1)
        own.client.close()
        with open_workers(cluster=own.address) as workers:
            threading.Timer(0.3, own.scheduler.kill).start()
            with pytest.raises(synth.SynthError, match="stopped answering"):
                list(workers.map(time.sleep, [0.1] * 1000))
