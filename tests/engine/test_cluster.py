"""A real Dask scheduler and workers, all on 127.0.0.1."""

import json
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from dataclasses import dataclass

import pytest

import synth
from synth.runs import folder as files
from tests.engine import toys

pytest.importorskip("distributed", reason="clusters need the dask extra")

LOCAL_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@dataclass
class Cluster:
    address: str
    workers: list


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    contact = home / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOCAL_ONLY, "--scheduler-file", contact]
            process = stack.enter_context(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        while not (contact.exists() and contact.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        yield Cluster(json.loads(contact.read_text())["address"], workers)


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
    local = synth.run(study, out="local", jobs=1)
    monkeypatch.setattr(
        "synth.study.inputs.write_files", lambda folder, contents: None
    )  # here, not on workers
    assert synth.run(study, out="remote", cluster=cluster.address).front == local.front != []


def test_a_catalogue_job_runs_on_the_cluster(cluster, cli):
    job = ("catalog", "orbits", "--repeat-days", "1:5", "--altitude-km", "500:900", "--json")
    assert cli(*job, "--cluster", cluster.address).json == cli(*job, "--jobs", 1).json


def test_losing_a_worker_midway_does_not_change_the_front(cluster, tmp_path):
    study, out = (
        toys.write_study(tmp_path, "pause_s = 0.002\n[search]\nevaluations = 600"),
        tmp_path / "remote",
    )
    local = synth.run(study, out=tmp_path / "local", jobs=1)
    killed_at_bytes = []

    def kill_midway():
        while not (out / files.LOG).exists() or (out / files.LOG).stat().st_size < 15_000:
            time.sleep(0.002)
        cluster.workers[0].kill()
        killed_at_bytes.append((out / files.LOG).stat().st_size)

    threading.Thread(target=kill_midway, daemon=True).start()
    assert synth.run(study, out=out, cluster=cluster.address).front == local.front
    assert killed_at_bytes[0] < (out / files.LOG).stat().st_size
