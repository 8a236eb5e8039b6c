"""A progress bar on standard error, which any code may ask for without knowing who called it.

The bar appears only on a terminal, and only once the work has taken a while. Only the outermost bar is
drawn, and none in a worker. A bar that is not drawn costs next to nothing.
"""

import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

Item = TypeVar("Item")
Report = Callable[[float, str], None]
"""Takes the work done so far and a short status."""

DELAY_S = 1.5

_open_blocks: list[object] = []  # open bars and `no_progress` blocks of all threads; only the first draws


@contextmanager
def progress_bar(total: float | None = None, done: float = 0, status: str = "starting") -> Iterator[Report]:
    """Show the progress of a block. Without a `total`, the bar shows the time that has passed."""
    with no_progress() as is_outermost:
        if not (is_outermost and sys.stderr and sys.stderr.isatty()):
            yield lambda done, status: None
            return
        bar = _DelayedBar(total, done, status)
        try:
            yield bar.report
        finally:
            bar.close()


def with_progress(items: Collection[Item], status: str) -> Iterator[Item]:
    """The items of a loop whose steps take about equally long, under a progress bar."""
    with progress_bar(len(items), status=status) as report:
        for count, item in enumerate(items, start=1):
            yield item
            report(count, status)


@contextmanager
def no_progress() -> Iterator[bool]:
    """Draw no bar that is opened within this block. Yields whether bars were allowed before."""
    _open_blocks.append(block := object())
    try:
        yield _open_blocks[0] is block
    finally:
        _open_blocks.remove(block)


class _DelayedBar:
    def __init__(self, total: float | None, done: float, status: str) -> None:
        self._total, self._done, self._status = total, done, status
        self._started = time.monotonic()
        self._display: Progress | None = None
        self._is_closed = False
        self._lock = threading.Lock()
        self._timer = threading.Timer(DELAY_S, self._draw)  # for work that reports seldom or never
        self._timer.daemon = True
        self._timer.start()

    def report(self, done: float, status: str) -> None:
        self._done, self._status = done, status
        if time.monotonic() - self._started >= DELAY_S:
            self._draw()

    def close(self) -> None:
        self._timer.cancel()
        with self._lock:
            self._is_closed = True
            if self._display:
                self._display.stop()

    def _draw(self) -> None:
        with self._lock:
            if self._is_closed:
                return
            if self._display is None:
                self._display = _new_display(has_total=self._total is not None)
                self._display.add_task(self._status, total=self._total, completed=int(self._done))
                self._display.tasks[0].start_time = self._started
                self._display.start()
                # rich has replaced standard error with a proxy, which before version 15 says that it is no
                # terminal.
                if not sys.stderr.isatty():
                    sys.stderr.isatty = lambda: True  # type: ignore[method-assign]
            self._display.update(self._display.task_ids[0], completed=self._done, description=self._status)


def _new_display(has_total: bool) -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn() if has_total else progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        get_time=time.monotonic,
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,  # standard output is for the answer
    )
