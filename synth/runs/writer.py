"""Starting a run folder or taking one up again, and saving into it."""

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
from synth.core.variables import Floats
from synth.formats.text import write_text
from synth.runs import confirmations
from synth.runs import folder as files
from synth.runs.changes import contradicted, differing, study_digests
from synth.runs.front import RunningFront
from synth.runs.log import encode, read_records
from synth.search.driver import Record
from synth.search.plan import PLANNER
from synth.search.protocol import Confirmation, Evaluations
from synth.study import inputs
from synth.study.prepare import Prepared
from synth.study.source import read_study
from synth.study.space import space_json
from synth.study.text import study_text

DEFAULT_SEED = 1
_LIBRARIES = ("numpy", "scipy", "numba", "pymoo", "optuna")


class RunWriter:
    """The one writer of a claimed folder. It saves and tallies the search's records and confirmations."""

    def __init__(self, folder: Path, prepared: Prepared, seed: int | None, evaluations: int | None) -> None:
        self.folder = folder
        self.tally = RunningFront(prepared.study.objectives)
        self.on_record: Callable[[Record], None] = lambda record: None
        self.on_confirmation: Callable[[int], None] = lambda count: None
        self._prepared = prepared
        self._saved: dict[int, list[Record]] = {}
        self._confirmed: dict[tuple[int, bytes], Confirmation] = {}
        self.inherited: list[tuple[int, Evaluations]] = []  # by branch, what another planner's searches found
        self.is_new = not files.holds_run(folder)
        self.info = self._begin(seed, evaluations) if self.is_new else self._resume(seed, evaluations)
        self._started = time.monotonic() - self.info["seconds"]
        self.strategy = prepared.strategy(self.info["budgets"][0])
        self._write_study()
        self.save_info(status="running")

    def saved(self, search: int) -> Sequence[Record]:
        return self._saved.pop(search, [])

    def append(self, record: Record) -> None:
        self._write(files.LOG, encode(record))
        if record.evaluations:
            self.tally.add(record.branch, record.evaluations)
        self.on_record(record)

    def find(self, branch: int, coordinates: Floats) -> Confirmation | None:
        return self._confirmed.get((branch, coordinates.tobytes()))

    def add(self, branch: int, confirmation: Confirmation) -> None:
        key = (branch, confirmation.evaluation.x.tobytes())
        if key not in self._confirmed:
            self._write(files.CONFIRMED, confirmations.encode(branch, confirmation))
            self._confirmed[key] = confirmation
        self.on_confirmation(len(self._confirmed))

    @property
    def confirmed(self) -> list[tuple[int, Confirmation]]:
        """All that any attempt at this run has confirmed, each with its branch."""
        return [(branch, confirmation) for (branch, _), confirmation in self._confirmed.items()]

    def _write(self, name: str, data: bytes) -> None:
        try:
            with (self.folder / name).open("ab") as file:
                file.write(data)
        except OSError as error:
            raise self.cannot_save(error) from None

    def cannot_save(self, error: OSError) -> SynthError:
        return SynthError(f"cannot save to {self.folder}: {error.strerror}. What was saved before is safe")

    def save_info(self, **changes: Any) -> None:
        counts = {name: getattr(self.tally, name) for name in ("evaluations", "failures", "first_failure")}
        self.info |= counts | {"seconds": round(time.monotonic() - self._started, 3)} | changes
        files.write_json(self.folder / files.INFO, self.info, indent=2)

    def discard(self) -> None:
        """Remove a new run that could not begin."""
        for name in (files.INFO, files.STUDY, files.SPACE, files.LOG, files.CONFIRMED):
            (self.folder / name).unlink(missing_ok=True)
        shutil.rmtree(self.folder / inputs.FOLDER, ignore_errors=True)

    def _begin(self, seed: int | None, evaluations: int | None) -> dict[str, Any]:
        prepared, search = self._prepared, self._prepared.study.search
        strategy = prepared.strategy(evaluations or search.evaluations)
        inputs.write_files(self.folder, prepared.files)
        files.write_json(self.folder / files.SPACE, space_json(prepared.branches))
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
            "planner": _planner(),
            "first_search": 0,
            "study": study_digests(prepared.study),
            "files": inputs.digests(prepared.files),
            "model_path": prepared.model_path and str(prepared.model_path),
        }

    def _resume(self, seed: int | None, evaluations: int | None) -> dict[str, Any]:
        info, search = files.read_info(self.folder), self._prepared.study.search
        records, whole_bytes = read_records(self.folder / files.LOG)
        self._refuse_changes(info, seed, records)
        asked = evaluations or search.evaluations or 0
        if info["engine"] == "exhaustive":
            asked = min(asked, info["space_size"])
        if asked > info["budgets"][-1]:
            info["budgets"].append(asked)
        with (self.folder / files.LOG).open("r+b") as log:
            log.truncate(whole_bytes)
        if info.get("planner") != _planner():  # its searches cannot be replayed, nor its figures trusted
            (self.folder / files.CONFIRMED).unlink(missing_ok=True)
            info["first_search"] = max((record.search + 1 for record in records), default=0)
        for record in records:
            if record.search >= info["first_search"]:
                self._saved.setdefault(record.search, []).append(record)
            elif record.evaluations:
                self.inherited.append((record.branch, record.evaluations))
            if record.evaluations:
                self.tally.add(record.branch, record.evaluations)
        confirmations.end_last_line(self.folder)
        for branch, each in confirmations.read_confirmations(self.folder, self._prepared.study.model):
            self._confirmed[branch, each.evaluation.x.tobytes()] = each
        return info | {"planner": _planner(), "study": study_digests(self._prepared.study)}

    def _refuse_changes(self, info: dict[str, Any], seed: int | None, records: Sequence[Record]) -> None:
        study = self._prepared.study
        before = info.get("study") or study_digests(read_study(self.folder / files.STUDY))
        changed = differing(before, study_digests(study))
        changed += differing(info["files"], inputs.digests(self._prepared.files))
        if seed is None and study.search.seed != info["study_seed"]:
            seed = study.search.seed
        if seed not in (None, info["seed"]):
            changed.append("seed")
        if not changed and space_json(self._prepared.branches) != files.read_json(self.folder / files.SPACE):
            changed = ["its parameters, or the order or kind of its variables"]
        if not changed and "study" not in info:
            changed = contradicted(study, self.folder, info, records)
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


def _planner() -> str:
    return f"{PLANNER} of synth {synth.__version__}"


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"synth": synth.__version__, "python": platform.python_version(), **libraries}
