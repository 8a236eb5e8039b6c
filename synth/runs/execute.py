"""Running a study from start to front."""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from synth.core.errors import InputError, SynthError
from synth.core.workers import open_workers
from synth.runs import designs
from synth.runs import folder as files
from synth.runs.searching import RunSearch
from synth.runs.writer import RunWriter
from synth.study.document import SearchSettings
from synth.study.prepare import Prepared, prepare
from synth.study.source import Source, StudyLike, load_study, within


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
    if resume and out is None and not isinstance(study, Mapping) and files.holds_run(Path(study)):
        study = Path(study, files.STUDY)  # rather than a study file or a shipped study of the same name
    source = load_study(study)
    if _is_run(source):
        source = replace(source, model_path=files.model_path(source.folder))
    resumed = _folder_to_resume(source, out) if resume else None
    prepared = _prepare(source, resumed, settings.evaluations)
    with open_workers(jobs, cluster, fresh=not prepared.study.is_built_in) as workers:
        folder = resumed or _new_folder(source, out)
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
                RunSearch(writer, prepared, scorers, workers).run()
    return folder


def _is_run(source: Source) -> bool:
    return Path(source.origin).name == files.STUDY and files.holds_run(source.folder)


def _prepare(source: Source, resumed: Path | None, evaluations: int | None) -> Prepared:
    stored_space = None
    if resumed and files.holds_run(resumed):
        source = replace(source, stored_files=tuple(files.read_info(resumed)["files"]))
        stored_space = files.read_json(resumed / files.SPACE)
    with within(source.origin):
        prepared = prepare(source, stored_space)
        prepared.strategy(evaluations or prepared.study.search.evaluations)
    return prepared


def _new_folder(source: Source, out: str | os.PathLike[str] | None) -> Path:
    if out is not None:
        return Path(out)
    return files.new_folder(source.folder.name if _is_run(source) else source.name)


def _folder_to_resume(source: Source, out: str | os.PathLike[str] | None) -> Path:
    if out is not None:
        return Path(out)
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
            front = designs.front_of(prepared.study, prepared.branches, writer.tally, writer.confirmed)
            designs.write_front(writer.folder, prepared.study, front)
            writer.save_info(status="stopped")
        cause = writer.cannot_save(error) if isinstance(error, OSError) else error
        if isinstance(cause, SynthError) and not isinstance(cause, InputError):
            raise SynthError(f"{cause}; go on with `{files.resume_command(writer.folder)}`") from error
        raise
