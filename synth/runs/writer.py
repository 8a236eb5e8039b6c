"""Starting a run folder or taking one up again, and saving into it."""

import json
import platform
import shutil
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import synth
from synth.core.errors import InputError, SynthError
from synth.formats.text import write_text
from synth.runs import folder as files
from synth.runs.front import Tally
from synth.runs.log import encode, read_records
from synth.search.driver import Record
from synth.study import inputs
from synth.study.document import Study
from synth.study.prepare import Prepared
from synth.study.source import read_study
from synth.study.text import study_text

DEFAULT_SEED = 1
_LIBRARIES = ("numpy", "scipy", "numba", "pymoo", "optuna")


class RunWriter:
    """The one writer of a claimed folder. It is the search's journal, and tallies all that is saved."""

    def __init__(self, folder: Path, prepared: Prepared, seed: int | None, evaluations: int | None) -> None:
        self.folder = folder
        self.tally = Tally(prepared.study.objectives)
        self.on_record: Callable[[], None] = lambda: None
        self._prepared = prepared
        self._saved: dict[int, list[Record]] = {}
        self.is_new = not files.holds_run(folder)
        self.info = self._begin(seed, evaluations) if self.is_new else self._resume(seed, evaluations)
        self._started = time.monotonic() - self.info["seconds"]
        self.strategy = prepared.strategy(self.info["asked_evaluations"])
        self._write_study()
        self.save_info(status="running")

    def saved(self, search: int) -> Sequence[Record]:
        return self._saved.pop(search, [])

    def append(self, record: Record) -> None:
        try:
            with (self.folder / files.LOG).open("ab") as log:
                log.write(encode(record))
        except OSError as error:
            raise self.cannot_save(error) from None
        if record.evaluations:
            self.tally.add(record.branch, record.evaluations)
        self.on_record()

    def cannot_save(self, error: OSError) -> SynthError:
        return SynthError(f"cannot save to {self.folder}: {error.strerror}. What was saved before is safe")

    def save_info(self, **changes: Any) -> None:
        counts = {name: getattr(self.tally, name) for name in ("evaluations", "failures", "first_failure")}
        self.info |= counts | {"seconds": round(time.monotonic() - self._started, 3)} | changes
        files.write_json(self.folder / files.INFO, self.info, indent=2)

    def discard(self) -> None:
        """Remove a new run that could not begin."""
        for name in (files.INFO, files.STUDY, files.SPACE, files.LOG):
            (self.folder / name).unlink(missing_ok=True)
        shutil.rmtree(self.folder / inputs.FOLDER, ignore_errors=True)

    def _begin(self, seed: int | None, evaluations: int | None) -> dict[str, Any]:
        prepared, search = self._prepared, self._prepared.study.search
        strategy = prepared.strategy(evaluations or search.evaluations)
        inputs.write_files(self.folder, prepared.files)
        files.write_json(self.folder / files.SPACE, [branch.to_json() for branch in prepared.branches])
        (self.folder / files.LOG).write_bytes(b"")
        return {
            "format": files.FORMAT,
            "versions": _versions(),
            "started": datetime.now(UTC).isoformat(timespec="seconds"),
            "seed": next(each for each in (seed, search.seed, DEFAULT_SEED) if each is not None),
            "study_seed": search.seed,
            "engine": strategy.engine,
            "algorithms": [],
            "asked_evaluations": evaluations or search.evaluations,
            "budgets": [strategy.budget],
            "space_size": strategy.size,
            "exact": False,
            "seconds": 0.0,
            "files": inputs.digests(prepared.files),
            "model_path": prepared.model_path and str(prepared.model_path),
        }

    def _resume(self, seed: int | None, evaluations: int | None) -> dict[str, Any]:
        info, search = files.read_info(self.folder), self._prepared.study.search
        self._refuse_changes(info, seed)
        asked = evaluations or search.evaluations or 0
        if info["engine"] == "exhaustive":
            asked = min(asked, info["space_size"])
        if asked > info["budgets"][-1]:
            info["budgets"].append(asked)
        records, whole_bytes = read_records(self.folder / files.LOG)
        with (self.folder / files.LOG).open("r+b") as log:
            log.truncate(whole_bytes)
        for record in records:
            self._saved.setdefault(record.search, []).append(record)
            if record.evaluations:
                self.tally.add(record.branch, record.evaluations)
        return info

    def _refuse_changes(self, info: dict[str, Any], seed: int | None) -> None:
        study = self._prepared.study
        before, now = _essence(read_study(self.folder / files.STUDY)), _essence(study)
        before |= info["files"] | {"seed": info["seed"]}
        is_same_seed = seed is None and study.search.seed in (None, info["study_seed"])
        now |= inputs.digests(self._prepared.files)
        now["seed"] = info["seed"] if is_same_seed else study.search.seed if seed is None else seed
        changed = [name for name in before | now if before.get(name) != now.get(name)]
        space = [branch.to_json() for branch in self._prepared.branches]
        if not changed and json.loads(json.dumps(space)) != files.read_json(self.folder / files.SPACE):
            changed = ["the order or kind of its variables"]
        if changed:
            raise InputError(
                f"the study has changed since {self.folder} began ({', '.join(changed)}), so that run "
                "cannot be resumed with it: undo the change, or start a new run"
            )

    def _write_study(self) -> None:
        document = self._prepared.study.to_document()
        document["search"] = document.get("search", {}) | {
            "evaluations": self.info["budgets"][-1],
            "seed": self.info["seed"],
        }
        write_text(self.folder / files.STUDY, study_text(document))


def _essence(study: Study) -> dict[str, Any]:
    """All that decides a search, but for its seed and budget."""
    goals = study.model_dump(include={"model", "minimize", "maximize", "require", "derived"})
    return (
        study.flat_parameters | goals | {"engine": study.search.engine, "algorithm": study.search.algorithm}
    )


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"synth": synth.__version__, "python": platform.python_version(), **libraries}
