"""Workers for studies and catalogue jobs: processes on this machine, or a Dask cluster."""

import os
import signal
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Protocol, TypeVar

import joblib

from synth.core.errors import InputError, SynthError
from synth.core.process import relax_garbage_collection
from synth.core.progress import no_progress

Task = TypeVar("Task")
Done = TypeVar("Done")

MOST_JOBS = 1024


class Workers(Protocol):
    count: int

    def map(self, function: Callable[[Task], Done], tasks: Iterable[Task]) -> Iterator[Done]:
        """Each result as soon as it is ready, in no set order. Tasks are drawn as workers become free."""


def open_workers(
    jobs: int | None = None, cluster: str | None = None, fresh: bool = False
) -> AbstractContextManager[Workers]:
    """Workers on `jobs` cores (all, by default), or on the Dask scheduler at `cluster`.

    Local workers of an earlier job serve again if they stand in the current folder. Ask for `fresh` ones
    to run a user's code, which may have changed since they imported it.
    """
    if jobs is not None and jobs != -1 and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs = {jobs}: must lie between 1 and {MOST_JOBS}")
    if cluster is not None:
        from synth.core.cluster import open_cluster

        return open_cluster(cluster)
    return _open_local(joblib.cpu_count() if jobs is None or jobs == -1 else jobs, fresh)


class _LocalWorkers:
    def __init__(self, count: int, parallel: joblib.Parallel) -> None:
        self.count = count
        self._parallel = parallel

    def map(self, function: Callable[[Task], Done], tasks: Iterable[Task]) -> Iterator[Done]:
        try:
            yield from self._parallel(joblib.delayed(_quietly)(function, task) for task in tasks)
        except BrokenProcessPool as error:
            raise SynthError("a worker died: it crashed, was killed or ran out of memory") from error


@contextmanager
def _open_local(count: int, fresh: bool) -> Iterator[Workers]:
    # joblib keeps its processes for as long as their initial arguments stay the same.
    reuse_key = uuid.uuid4().hex if fresh else str(Path.cwd())
    with (
        warnings.catch_warnings(),
        joblib.parallel_config("loky", initializer=_follow_parent, initargs=(os.getpid(), reuse_key)),
        joblib.Parallel(count, return_as="generator_unordered", batch_size=1, max_nbytes=None) as parallel,
    ):
        warnings.filterwarnings("ignore", message=r"\d+ tasks ", module="joblib")  # about an interrupted job
        yield _LocalWorkers(count, parallel)


def _quietly(function: Callable[[Task], Done], task: Task) -> Done:
    with no_progress():
        return function(task)


def _follow_parent(parent_pid: int, reuse_key: str) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    relax_garbage_collection()

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix" and os.getppid() == parent_pid:
        threading.Thread(target=watch, daemon=True).start()
