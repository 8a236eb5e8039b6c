"""joblib workers, on this machine or on a Dask cluster, for studies and catalogue jobs."""

import os
import signal
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

import joblib

from synth.core.errors import InputError, SynthError
from synth.core.process import relax_garbage_collection
from synth.core.progress import no_progress

Task = TypeVar("Task")
Done = TypeVar("Done")

MOST_JOBS = 1024
_CLUSTER_PATIENCE_S = 20


class Workers:
    """Runs tasks, and hands back each result as soon as it is ready."""

    def __init__(self, count: int, parallel: joblib.Parallel, lost: tuple[type[Exception], ...]) -> None:
        self.count = count
        self._parallel = parallel
        self._lost = lost

    def map(self, function: Callable[[Task], Done], tasks: Iterable[Task]) -> Iterator[Done]:
        """The results, in no set order."""
        try:
            yield from self._parallel(joblib.delayed(_quietly)(function, task) for task in tasks)
        except self._lost as error:
            raise SynthError(
                "a worker died: it crashed, was killed or ran out of memory. The work so far is saved"
            ) from error


def _quietly(function: Callable[[Task], Done], task: Task) -> Done:
    with no_progress():
        return function(task)


@contextmanager
def open_workers(
    jobs: int | None = None, cluster: str | None = None, fresh: bool = False
) -> Iterator[Workers]:
    """Workers on `jobs` cores (all, by default), or on the Dask scheduler at `cluster`.

    Local workers of an earlier job serve again if they stand in the current folder. Ask for `fresh` ones
    to run a user's code, which may have changed since they imported it.
    """
    if jobs is not None and jobs != -1 and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"jobs = {jobs}: must lie between 1 and {MOST_JOBS}")
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", message=r"\d+ tasks ", module="joblib")  # about an interrupted job
        lost: tuple[type[Exception], ...] = (BrokenProcessPool,)
        if cluster is None:
            count = joblib.cpu_count() if jobs in (None, -1) else jobs
            key = uuid.uuid4().hex if fresh else str(Path.cwd())
            config = joblib.parallel_config("loky", initializer=_follow_parent, initargs=(os.getpid(), key))
        else:
            client, lost = _connect(cluster)
            stack.enter_context(client)
            count = sum(client.nthreads().values())
            config = joblib.parallel_config("dask")
        stack.enter_context(config)
        # joblib runs a single job in this process, which a cluster of one worker must not do.
        n_jobs = count if cluster is None else max(count, 2)
        parallel = joblib.Parallel(n_jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        yield Workers(count, stack.enter_context(parallel), lost)


def _connect(address: str) -> tuple[Any, tuple[type[Exception], ...]]:
    """A client of the scheduler, and the errors by which it reports lost workers."""
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs the dask extra: install constellation-synth with [dask]") from None
    try:
        client = distributed.Client(address, timeout=_CLUSTER_PATIENCE_S / 2)
    except (OSError, ValueError) as error:
        raise InputError(f"cluster = {address!r}: no Dask scheduler answers there ({error})") from None
    try:
        client.wait_for_workers(1, timeout=_CLUSTER_PATIENCE_S)
    except TimeoutError:
        client.close()
        raise InputError(f"cluster = {address!r}: the scheduler has no workers") from None
    return client, (distributed.KilledWorker, distributed.CancelledError)


def _follow_parent(parent_pid: int, key: str) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    relax_garbage_collection()

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix" and os.getppid() == parent_pid:
        threading.Thread(target=watch, daemon=True).start()
