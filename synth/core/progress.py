"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[float, str], None]
"""Takes the work done so far and a short status."""


@contextmanager
def progress_bar(total: float, done: int = 0) -> Iterator[Report]:
    if not sys.stderr.isatty():
        yield lambda done, status: None
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
    ) as bar:
        task = bar.add_task("starting", total=total, completed=done)
        yield lambda done, status: bar.update(task, completed=done, description=status)
