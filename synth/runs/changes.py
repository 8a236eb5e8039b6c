"""Telling whether a study is still the one with which a run began.

The run's own `study.toml` is no evidence, since it is the file that users edit. `run.json` holds a digest of
each part of the study. A folder from before those digests is checked against what its search saved.
"""

import csv
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.formats.text import read_text
from synth.runs import folder as files
from synth.runs.front import RunningFront
from synth.search.driver import Record
from synth.search.protocol import INFINITE_VIOLATION, Evaluations
from synth.study.document import Study


def study_digests(study: Study) -> dict[str, str]:
    """By name, all that decides a search but for its seed, budget and files."""
    goals = study.model_dump(include={"model", "minimize", "maximize", "require", "derived"})
    search = {"engine": study.search.engine, "algorithm": study.search.algorithm}
    parameters = {
        f"parameters.{name}" if name in goals | search else name: value
        for name, value in study.flat_parameters.items()
    }
    return {name: _digest(value) for name, value in (parameters | goals | search).items()}


def _digest(value: Any) -> str:
    """500 and 500.0 are one value, and the order of a table's keys means nothing."""
    text = json.dumps(json.loads(json.dumps(value, default=str), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def differing(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [name for name in {**before, **now} if before.get(name) != now.get(name)]


def contradicted(study: Study, folder: Path, info: Mapping[str, Any], records: Sequence[Record]) -> list[str]:
    """The parts of a study that cannot be those with which these records were made."""
    saved = [record.evaluations for record in records if record.evaluations]
    if not saved:
        return []
    found = Evaluations.join([replace(each, x=each.x[:, :0]) for each in saved])  # branches differ in x
    names = {*study.uses, *study.derived}
    # The log of a user's model holds every number that it returned.
    if not names <= set(found.figures) or (study.is_built_in and names != set(found.figures)):
        return ["the figures that it uses"]
    checks = {
        "derived": _same_formulas(study, found),
        "require": _same_requirements(study, found),
        "the objectives": _same_objectives(study, folder, info, records),
        "engine": study.search.engine in (None, info["engine"]),
    }
    return [name for name, holds in checks.items() if not holds]


def _same_formulas(study: Study, found: Evaluations) -> bool:
    return all(
        np.allclose(formula(found.figures), found.figures[name], rtol=1e-9, atol=0, equal_nan=True)
        for name, formula in study.formulas.items()
    )


def _same_requirements(study: Study, found: Evaluations) -> bool:
    """Texts were not saved, so with a condition on one, only a tighter study can be told."""
    words = {word: [None] for rule in study.requirements for word in rule.words}
    misses = [np.log1p(rule.miss(found.figures | words, words)) for rule in study.requirements]
    judged = found.violation < INFINITE_VIOLATION
    now, before = (sum(misses) + np.zeros(len(found)))[judged], found.violation[judged]
    return bool((np.isclose(now, before, rtol=1e-9, atol=0) | (bool(words) & (now < before))).all())


def _same_objectives(study: Study, folder: Path, info: Mapping[str, Any], records: Sequence[Record]) -> bool:
    """`front.csv` begins with the objectives, and holds the front that they gave when it was written."""
    tally = RunningFront(study.objectives)
    for record in records:
        if record.evaluations:
            tally.add(record.branch, record.evaluations)
    if info["status"] == "running" or info["evaluations"] != tally.evaluations:
        return True
    try:
        heading, *rows = csv.reader(io.StringIO(read_text(folder / files.FRONT)))
        columns = slice(1, 1 + len(study.objectives))
        written = np.array([row[columns] for row in rows], dtype=float).reshape(-1, len(study.objectives))
    except (InputError, ValueError, csv.Error):  # the user has removed or reworked the file
        return True
    if heading[:1] != ["id"]:
        return True
    # The user may have sorted the file, or deleted rows, but each row that is left was on the front.
    front = tally.front_costs()
    written *= [-1.0 if goal.maximize else 1.0 for goal in study.objectives]
    return heading[columns] == [goal.name for goal in study.objectives] and all(
        np.isclose(front, row, rtol=0.01).all(axis=1).any() for row in written
    )
