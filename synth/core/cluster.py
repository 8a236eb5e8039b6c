"""Running tasks on a Dask cluster, through Dask's own client.

Dask sees only bytes and one small function, so the scheduler needs no `synth`, and a worker that has none,
or another, can say so. Dask would wait for ever for workers that are gone, so every wait here has a limit.
"""

import platform
import queue
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from synth.core.errors import InputError, SynthError

try:
    import distributed

    from synth.core import cluster_tasks
except ImportError:
    raise InputError("a cluster needs the dask extra: install constellation-synth with [dask]") from None

Task = TypeVar("Task")
Done = TypeVar("Done")

PATIENCE_S = 20.0
"""How long a cluster may be without workers, or its scheduler without an answer."""
_POLL_S = 1.0
_TASKS_PER_THREAD = 2  # one task runs while the next is being sent
_DEATH_CAUSES = "they crashed, were killed or ran out of memory. Their logs may say which"


@contextmanager
def open_cluster(address: str) -> Iterator["ClusterWorkers"]:
    """The workers of the scheduler at `address`, once it has some and all of them run our `synth`."""
    if not address.strip():
        raise InputError("cluster = '': give the address of a Dask scheduler, such as tcp://HOST:8786")
    try:
        client = distributed.Client(address, timeout=PATIENCE_S / 2, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cluster = {address!r}: no Dask scheduler answers there ({error})") from None
    try:
        yield ClusterWorkers(client, address)
    finally:
        client.close(timeout=PATIENCE_S)


class ClusterWorkers:
    """`count` is the number of the workers' threads, and follows them as they join and leave."""

    def __init__(self, client: distributed.Client, address: str) -> None:
        self._client, self._address = client, address
        self._packer = cluster_tasks.Packer()
        self._entry = partial(_worker_entry(), cluster_tasks.build())
        self.count = 1
        self._counted_at = self._seen_at = time.monotonic()
        with self._explained():
            try:
                client.wait_for_workers(1, timeout=PATIENCE_S)
            except TimeoutError:
                raise InputError(f"cluster = {address!r}: the scheduler has no workers") from None
            self._check_installations()
            self._count_workers()

    def map(self, function: Callable[[Task], Done], tasks: Iterable[Task]) -> Iterator[Done]:
        waiting = (self._packer.pack((function, task)) for task in tasks)
        running: dict[distributed.Future, cluster_tasks.Packed] = {}
        finished: queue.SimpleQueue[distributed.Future] = queue.SimpleQueue()

        def submit(packed: cluster_tasks.Packed, for_worker: str | None = None) -> None:
            with self._explained():
                future = self._submit(packed, for_worker)
                running[future] = packed
                future.add_done_callback(finished.put)

        while True:
            while len(running) < _TASKS_PER_THREAD * self.count and (packed := next(waiting, None)):
                submit(packed)
            if not running:
                return
            with self._explained():
                future = self._wait_for(partial(finished.get, timeout=_POLL_S))
                worker, status, content = self._wait_for(partial(future.result, timeout=PATIENCE_S))
            packed = running.pop(future)
            if status == "unfit":
                raise SynthError(self._unfit(worker, content))
            if status == cluster_tasks.NEEDS_FILES:
                submit(packed, worker)
            else:
                yield cluster_tasks.unpack_result(worker, status, content)

    def _submit(self, packed: cluster_tasks.Packed, for_worker: str | None) -> distributed.Future:
        """A task's large files go with it only to a worker that has asked for them."""
        files = packed.files if for_worker else {}
        call = partial(self._entry, (self._packer.job, packed.data, tuple(packed.files), files))
        place: dict[str, Any] = {"workers": [for_worker], "allow_other_workers": True} if for_worker else {}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message="Sending large graph")
            return self._client.submit(call, key=f"synth-{uuid.uuid4().hex}", **place)

    def _wait_for(self, attempt: Callable[[], Done]) -> Done:
        """Repeat an attempt that times out, for as long as the cluster has workers."""
        while True:
            if time.monotonic() - self._counted_at >= _POLL_S:
                self._count_workers()
            try:
                return attempt()
            except (queue.Empty, TimeoutError):
                continue

    def _count_workers(self) -> None:
        threads = sum(self._client.nthreads(callback_timeout=PATIENCE_S).values())
        self._counted_at = time.monotonic()
        if threads:
            self.count, self._seen_at = threads, self._counted_at
        elif self._counted_at - self._seen_at > PATIENCE_S:
            raise SynthError(
                f"the cluster at {self._address} lost all its workers, and none came back within "
                f"{PATIENCE_S:g} s: {_DEATH_CAUSES}"
            )

    def _check_installations(self) -> None:
        # Python comes first, since a function cannot be sent to another version of it.
        ours = ".".join(platform.python_version_tuple()[:2])
        for worker, version in self._ask_all(platform.python_version_tuple).items():
            if (theirs := ".".join(version[:2])) != ours:
                raise InputError(
                    f"cluster = {self._address!r}: worker {worker} runs Python {theirs}, and this machine "
                    f"Python {ours}. Dask needs the same on both"
                )
        for worker, (_, status, content) in self._ask_all(self._entry).items():
            if status == "unfit":
                raise InputError(self._unfit(worker, content))

    def _ask_all(self, function: Callable[[], Any]) -> dict[str, Any]:
        """Replies by worker. One that is too busy to reply is checked with its first task."""
        try:
            return self._client.run(function, on_error="ignore", callback_timeout=PATIENCE_S)
        except TimeoutError:
            return {}

    def _unfit(self, worker: str, found: str) -> str:
        return (
            f"cluster = {self._address!r}: worker {worker} has {found}, and this machine has "
            f"{cluster_tasks.build()}. Install the same there, and restart the worker"
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Dask's errors as messages. A lost connection is an OSError, which would pass for a full disk."""
        try:
            yield
        except distributed.KilledWorker as error:
            raise SynthError(
                f"{error.allowed_failures + 1} workers died in turn on the same task, the last at "
                f"{error.last_worker.address}: {_DEATH_CAUSES}"
            ) from error
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise SynthError(
                    f"the scheduler at {self._address} stopped answering, or cancelled the work"
                ) from error
            raise


def _worker_entry() -> Callable[..., tuple[str, str, Any]]:
    """What a worker calls. A nested function travels as its code, so it runs where `synth` is missing."""

    def enter(build: str, task: tuple[Any, ...] | None = None) -> tuple[str, str, Any]:
        """The worker's address, a status and its content. Without a task, it only checks the build."""
        from distributed import get_worker

        worker = get_worker().address if task else ""
        try:
            import synth
        except ImportError as error:
            return worker, "unfit", f"no working synth ({error})"
        try:
            from synth.core import cluster_tasks
        except ImportError:
            return worker, "unfit", f"another synth ({getattr(synth, '__version__', 'of no version')})"
        if cluster_tasks.build() != build:
            return worker, "unfit", cluster_tasks.build()
        return (worker, *cluster_tasks.perform(*task)) if task else (worker, "fit", None)

    return enter
