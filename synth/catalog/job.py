"""Running a catalogue's tasks: on workers, with progress, and resumably when there is a file to write."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import synth
from synth.catalog.journal import TaskJournal, open_journal
from synth.core.errors import InputError, NoDesignError, SynthError
from synth.core.parameters import blame
from synth.core.progress import progress_bar
from synth.formats.table import write_table
from synth.problems.common.catalog import Catalog, CatalogTask, Row

_SECONDS_WORTH_WORKERS = 4.0


class Built(NamedTuple):
    rows: list[Row]
    notes: list[str]


def build_catalog(
    catalog: Catalog[Any],
    values: Mapping[str, Any],
    out: Path | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    recompute: bool = False,
) -> Built:
    """The table that users' values ask for. `out` is written only when the table is whole."""
    parameters = catalog.schema.parse(values)
    if out and out.is_dir():
        raise InputError(f"out = {str(out)!r}: this is a folder; name a file, such as {catalog.name}.csv")
    with blame():
        tasks = catalog.tasks(parameters, recompute)
    identity = {"catalog": catalog.name, "version": synth.__version__, "recompute": recompute}
    identity |= {"tasks": len(tasks), **catalog.identity(parameters)}
    is_stream = out is None or (out.exists() and not out.is_file())
    needs_journal = not is_stream and any(task.seconds for task in tasks)
    with open_journal(out, identity) if out and needs_journal else nullcontext(TaskJournal()) as journal:
        try:
            _run_unfinished(tasks, journal, jobs, cluster)
        except SynthError as error:
            if type(error) is SynthError and needs_journal:  # the workers failed, and not the request
                raise SynthError(f"{error}; the same command goes on from here") from error
            raise
        rows = [
            row
            for position, task in enumerate(tasks)
            for row in (journal.done[position] if task.seconds else _perform((position, task))[1])
        ]
        if out and rows:
            write_table(out, rows)
    notes = catalog.notes(parameters, rows)
    if not rows:
        raise NoDesignError(" ".join(["nothing in these ranges meets the request.", *notes]))
    return Built(rows, notes)


def _run_unfinished(
    tasks: Sequence[CatalogTask], journal: TaskJournal, jobs: int | None, cluster: str | None
) -> None:
    costly = {position: task for position, task in enumerate(tasks) if task.seconds}
    waiting = [(position, task) for position, task in costly.items() if position not in journal.done]
    total_s = sum(task.seconds for task in costly.values())
    left_s = sum(task.seconds for _, task in waiting)
    if not waiting:
        return
    if jobs is None and left_s < _SECONDS_WORTH_WORKERS:
        jobs = 1
    with progress_bar(total_s, int(total_s - left_s)) as report:
        for position, rows in _results(waiting, jobs, cluster):
            journal.record(position, rows)
            left_s -= tasks[position].seconds
            report(total_s - left_s, f"{len(journal.done)} of {len(costly)} tasks")


def _results(
    waiting: Sequence[tuple[int, CatalogTask]], jobs: int | None, cluster: str | None
) -> Iterator[tuple[int, list[Row]]]:
    from synth.core.workers import open_workers

    with open_workers(jobs, cluster) as workers:
        yield from workers.map(_perform, waiting)


def _perform(numbered: tuple[int, CatalogTask]) -> tuple[int, list[Row]]:
    position, task = numbered
    with blame():
        return position, task.work()
