"""Studies and their runs in Python."""

import os

from synth.runs.run import StoredRun
from synth.study.source import StudyLike


class Run(StoredRun):
    """A run folder: its front and all its evaluations."""


def open_run(folder: str | os.PathLike[str]) -> Run:
    """Open a run, finished or not. Nothing in the folder is executed."""
    return Run(folder)


def run(
    study: StudyLike,
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    evaluations: int | None = None,
    resume: bool = False,
    cluster: str | None = None,
) -> Run:
    """Run a study: a file, the name of a shipped one, or a mapping with the keys of a study file.

    In a mapping, `model` may be a function. If no design meets the requirements, the run's front is empty
    and its `nearest` is the nearest miss.
    """
    from synth.launch import launch

    return Run(launch(study, out, jobs, seed, evaluations, resume, cluster))
