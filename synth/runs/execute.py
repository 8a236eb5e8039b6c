"""Running a study from start to front."""

import contextlib
import math
import os
import shlex
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from synth.core.display import format_value
from synth.core.errors import InputError, SynthError
from synth.core.progress import Report, progress_bar
from synth.core.result import Result
from synth.core.variables import Floats
from synth.core.workers import Workers, open_workers
from synth.runs import designs
from synth.runs import folder as files
from synth.runs.front import Found, Tally
from synth.runs.run import StoredRun
from synth.runs.writer import RunWriter
from synth.search.algorithms import EXHAUSTIVE, RANDOM
from synth.search.driver import Driver
from synth.search.plan import Plan
from synth.search.protocol import Objective
from synth.study.document import SearchSettings
from synth.study.prepare import Prepared, prepare
from synth.study.probe import probe
from synth.study.scoring import BranchScorer
from synth.study.source import Source, StudyLike, load_study, within
from synth.study.user_model import UNKNOWN_FIGURE

_HOPELESS = 100_000  # failures without one success


def execute(
    study: StudyLike,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    evaluations: int | None = None,
    resume: bool = False,
    cluster: str | None = None,
    on_start: Callable[[RunWriter], None] = lambda writer: None,
) -> Path:
    """Run or resume a study, and return its folder."""
    settings = SearchSettings.parse({"seed": seed, "evaluations": evaluations})
    source = load_study(study)
    if _is_run(source):
        source = replace(source, model_path=files.model_path(source.folder))
    with within(source.origin):
        prepared = prepare(source)
        prepared.strategy(settings.evaluations or prepared.study.search.evaluations)
    with open_workers(jobs, cluster) as workers:
        folder = _choose_folder(source, out, resume)
        with _removed_if_unused(folder), files.claim(folder):
            if files.holds_run(folder) and not resume:
                raise InputError(
                    f"{folder} already holds a run, and a run never overwrites another: "
                    "choose another --out, or add --resume"
                )
            writer = RunWriter(folder, prepared, settings.seed, settings.evaluations)
            scorers = prepared.scorers(folder, shared_disk=cluster is None)
            on_start(writer)
            with _left_resumable(writer, prepared), within(source.origin):
                _search(writer, prepared, scorers, workers)
    return folder


def _is_run(source: Source) -> bool:
    return Path(source.origin).name == files.STUDY and files.holds_run(source.folder)


def _choose_folder(source: Source, out: str | os.PathLike[str] | None, resume: bool) -> Path:
    if out is not None:
        return Path(out)
    if not resume:
        return files.new_folder(source.folder.name if _is_run(source) else source.name)
    if _is_run(source):
        return Path(source.origin).parent
    if earlier := files.earlier_folders(source.name):
        return earlier[0]
    raise InputError(f"there is no run of {source.name} under runs/ to resume: name its folder with --out")


@contextlib.contextmanager
def _removed_if_unused(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        files.remove_if_unused(folder)
        raise


@contextlib.contextmanager
def _left_resumable(writer: RunWriter, prepared: Prepared) -> Iterator[None]:
    """Whatever ends a run early, leave the front so far and say how to go on."""
    try:
        yield
    except BaseException as error:
        if (
            isinstance(error, InputError)
            and writer.is_new
            and writer.tally.evaluations == writer.tally.failures
        ):
            writer.discard()
            raise
        with contextlib.suppress(OSError, InputError):  # the disk may be full; the folder opens all the same
            front = [
                designs.outline(prepared.study, prepared.branches, each) for each in writer.tally.front()
            ]
            designs.write_front(writer.folder, prepared.study, designs.numbered(front))
            writer.save_info(status="stopped")
        cause = writer.cannot_save(error) if isinstance(error, OSError) else error
        if isinstance(cause, SynthError) and not isinstance(cause, InputError):
            raise SynthError(f"{cause}; go on with `{resume_command(writer.folder)}`") from error
        raise


def resume_command(folder: Path) -> str:
    return f"synth run {shlex.quote(str(folder))} --resume"


def _search(writer: RunWriter, prepared: Prepared, scorers: Sequence[BranchScorer], workers: Workers) -> None:
    study, tally, budgets = prepared.study, writer.tally, writer.info["budgets"]
    deadline = time.monotonic() + 60 * (study.search.minutes or math.inf)
    plan = Plan(
        [branch.variables for branch in prepared.branches],
        study.objectives,
        writer.strategy,
        writer.info["seed"],
    )
    with progress_bar(budgets[-1], tally.evaluations) as report:
        if study.is_built_in:
            probe(scorers, workers)
        writer.on_record = _watch(tally, study.objectives, report)
        seconds_per_design = prepared.seconds_per_design if study.is_built_in else None
        finished = Driver(scorers, writer, workers, seconds_per_design, deadline - time.monotonic()).run(
            plan, budgets
        )
        _refuse_if_all_failed(tally)
        report(tally.evaluations, "working out the front in full")
        found = tally.front()
        nearest = None if found else tally.nearest()
        in_full = _in_full(found or ([nearest] if nearest else []), prepared, scorers, workers)

    front = designs.numbered(in_full) if found else []
    designs.write_front(writer.folder, study, front)
    designs.write_designs(writer.folder, front, in_full[0] if nearest else None, tally.evaluations)
    if writer.strategy.engine == "optuna":
        from synth.runs.optuna_journal import write_optuna_journal

        write_optuna_journal(StoredRun(writer.folder))
    used = [algorithm for algorithm in plan.algorithms if algorithm is not RANDOM] or [RANDOM]
    writer.save_info(
        status="finished" if finished else "stopped",
        algorithms=[algorithm.title for algorithm in used],
        exact=finished and used == [EXHAUSTIVE] and budgets[-1] >= (writer.strategy.size or math.inf),
    )


def _watch(tally: Tally, objectives: Sequence[Objective], report: Report) -> Callable[[], None]:
    """What to do as evaluations come in: show progress, and stop a run in which nothing works."""
    due = 0.0

    def on_record() -> None:
        nonlocal due
        if tally.evaluations >= _HOPELESS or (tally.first_failure or "").startswith(UNKNOWN_FIGURE):
            _refuse_if_all_failed(tally)
        if sys.stderr.isatty() and time.monotonic() >= due:
            report(tally.evaluations, _best_so_far(tally, objectives))
            due = time.monotonic() + 0.5

    return on_record


def _refuse_if_all_failed(tally: Tally) -> None:
    if tally.failures == tally.evaluations > 0:
        raise InputError(f"no design could be evaluated: {tally.first_failure}")


def _in_full(
    found: Sequence[Found], prepared: Prepared, scorers: Sequence[BranchScorer], workers: Workers
) -> list[Result]:
    """Designs with all their figures, exactly as their model's own command gives them."""
    results = [designs.outline(prepared.study, prepared.branches, each) for each in found]
    errands = [(place, scorers[branch], evaluation.x[0]) for place, (branch, evaluation) in enumerate(found)]
    if prepared.study.is_built_in:
        for place, result in workers.map(_answer, errands):
            if result is not None:
                result.notes = results[place].notes or result.notes  # why it is no design, if it is none
                results[place] = result
    return results


def _answer(errand: tuple[int, BranchScorer, Floats]) -> tuple[int, Result | None]:
    place, scorer, coordinates = errand
    return place, scorer.answer(coordinates)


def _best_so_far(tally: Tally, objectives: Sequence[Objective]) -> str:
    table = tally.front_costs()
    if not len(table):
        return "nothing feasible yet"
    best = [
        -value if goal.maximize else value
        for goal, value in zip(objectives, table.min(axis=0).tolist(), strict=True)
    ]
    text = ", ".join(
        f"{goal.name} {format_value(value, 4)}" for goal, value in zip(objectives, best, strict=True)
    )
    return f"best {text}" + (f"; front of {len(table)}" if len(objectives) > 1 else "")
