"""A study made ready to run: its model bound, its files gathered, its space and strategy laid out."""

import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth.core.errors import InputError
from synth.core.names import assign
from synth.core.parameters import quote
from synth.search.strategy import Strategy, choose_strategy
from synth.study.binding import bind_model
from synth.study.document import Study
from synth.study.inputs import Collector, Inputs, replace_text
from synth.study.model import BuiltInModel, Model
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
    model.check_keys(source.study.flat_parameters)
    study = source.study.changed(
        model=model_name, parameters=_stored_parameters(source.study, model, collector)
    )
    fixed, variables = split_parameters(study.flat_parameters, model.is_whole, study.groups)
    model.check(study, fixed, variables)
    if isinstance(model, BuiltInModel):
        study = _keep_in_range(study, model, Branch(fixed, tuple(variables)))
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


def _stored_parameters(study: Study, model: Model, collector: Collector) -> dict[str, Any]:
    """The parameters as the run folder holds them, with each file under its name there."""
    parameters = dict(study.parameters)
    for name, value in study.flat_parameters.items():
        if model.takes_files(name):
            assign(parameters, name, replace_text(value, collector.rename))
    return _storable(parameters)


def _keep_in_range(study: Study, model: BuiltInModel, space: Branch) -> Study:
    """Require the range of a parameter that its model moves, as `repeat_days` moves an altitude."""
    design, rules = space.middle(), []
    for group in study.groups or [""]:
        keys = model.group_keys(design, group) if group else design
        for each in space.variables:
            is_inherited = not each.group and each.key in keys and each.key not in study.groups.get(group, ())
            is_moved = each.key in model.moved(keys) and (each.group == group or is_inherited)
            if is_moved and not isinstance(each.values, tuple):
                name = f"{group}.{each.key}" if group else each.key
                rules.append(f"{quote(each.value(each.low))} <= {name} <= {quote(each.value(each.high))}")
    return study.changed(require=tuple(dict.fromkeys([*study.require, *rules]))) if rules else study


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
