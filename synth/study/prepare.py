"""A study made ready to run: its model bound, its files gathered, its space and strategy laid out."""

import statistics
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.core.variables import Variable
from synth.search.strategy import Strategy, choose_strategy
from synth.study.binding import bind_model
from synth.study.document import Study
from synth.study.inputs import Collector, Inputs, replace_text
from synth.study.model import Model
from synth.study.ranges import split_parameters
from synth.study.scoring import BranchScorer, Goals
from synth.study.source import Source
from synth.study.space import Branch, build_branches


@dataclass(frozen=True)
class Prepared:
    """In `study` each file has the name under which `files` holds it and the run folder will."""

    study: Study
    model: Model
    model_path: Path | None
    files: dict[str, bytes]
    branches: list[Branch]
    seconds_per_design: float

    def strategy(self, evaluations: int | None) -> Strategy:
        search = self.study.search
        variables = [branch.variables for branch in self.branches]
        return choose_strategy(
            variables, self.seconds_per_design, search.engine, search.algorithm, evaluations
        )

    def scorers(self, folder: Path, shared_disk: bool) -> list[BranchScorer]:
        data = {name: content for name, content in self.files.items() if not name.endswith(".py")}
        inputs = Inputs(tuple(data), folder.absolute(), None if shared_disk else data)
        return [BranchScorer(self.model, branch, Goals.of(self.study), inputs) for branch in self.branches]


def prepare(source: Source) -> Prepared:
    """This imports a user's model file."""
    collector = Collector(source.folder)
    model, model_name, model_path = bind_model(source, collector)
    model.check_keys(source.study.parameters)
    parameters = {
        name: replace_text(value, collector.rename) if model.takes_files(name) else value
        for name, value in source.study.parameters.items()
    }
    study = Study.from_document(
        source.study.to_document() | {"model": model_name, "parameters": _storable(parameters)}
    )
    fixed, variables = split_parameters(study.parameters, model.is_whole)
    model.check(study, fixed, variables)
    study = _keep_in_range(study, variables, model.moved(study.parameters))
    # Optuna and the mixed-variable algorithm have their own ways with choices.
    split_choices = study.search.engine != "optuna" and (study.search.algorithm or "").lower() not in (
        "mixed",
        "tpe",
    )
    branches = build_branches(model, fixed, variables, split_choices)
    originals = Inputs(tuple(collector.contents), source.folder, collector.contents)
    typical = branches[:: max(len(branches) // 20, 1)]
    seconds = statistics.mean(
        _estimate_seconds(model, originals.locate(branch.middle())) for branch in typical
    )
    return Prepared(study, model, model_path, collector.contents, branches, seconds)


def _keep_in_range(study: Study, variables: Sequence[Variable], moved: Collection[str]) -> Study:
    """Require the range of a parameter that its model moves, as `repeat_days` moves an altitude."""
    rules = [
        f"{quote(each.value(each.low))} <= {each.name} <= {quote(each.value(each.high))}"
        for each in variables
        if each.name in moved and not isinstance(each.values, tuple)
    ]
    if not rules:
        return study
    return Study.from_document(
        study.to_document() | {"require": list(dict.fromkeys([*study.require, *rules]))}
    )


def _estimate_seconds(model: Model, design: dict[str, Any]) -> float:
    try:
        return model.seconds_per_design(design)
    except InputError:  # a bad design is for the first evaluations to report
        return 1e-3


def _storable(value: Any, name: str = "parameters") -> Any:
    """Values as a study file can hold them."""
    if isinstance(value, dict):
        return {key: _storable(item, key) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_storable(item, name) for item in value]
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if hasattr(value, "wkt"):
        return value.wkt
    if not isinstance(value, str | int | float):
        raise InputError(f"{name} = {value!r}: a study holds only numbers, text, lists and tables")
    return value
