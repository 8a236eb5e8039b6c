"""Checking the designs of a run."""

from collections.abc import Callable
from importlib import import_module

from synth.display import split_unit
from synth.errors import InputError
from synth.expression import as_number, look_up
from synth.formats.text import read_bytes
from synth.result import Result
from synth.runs.folder import model_path
from synth.runs.run import StoredRun
from synth.study.user_model import ModelFile, UserModel, describe
from synth.verify.comparison import Comparison, within_share

Check = Callable[[Result], list[Comparison]]


def method_of(run: StoredRun) -> tuple[str, Check]:
    """The name of the run's independent method, and the method. For a user's model this imports its file."""
    if run.study.is_built_in:
        module = import_module(f"synth.verify.{run.study.model}")
        used = {split_unit(name)[0] for name in run.study.uses}
        unused = tuple(f"{stem}_" for stem in getattr(module, "ONLY_IF_USED", ()) if stem not in used)
        return module.METHOD, lambda design: [
            each for each in module.check(design) if not each.figure.startswith(unused)
        ]
    model = _user_model(run)

    def evaluate_again(design: Result) -> list[Comparison]:
        try:
            again = model.answer(design.given)
        except InputError:
            raise
        except Exception as error:  # noqa: BLE001 - the user's code may raise anything
            raise InputError(f"design {design['id']} cannot be evaluated again: {describe(error)}") from None
        return [
            within_share(name, as_number(look_up(design, name)), as_number(look_up(again, name)), 1e-9)
            for name in run.study.uses
        ]

    return "evaluating them again", evaluate_again


def _user_model(run: StoredRun) -> UserModel:
    """The run's own copy of the file, seen from where the original stood among its neighbours."""
    name, _, function = run.study.model.rpartition(":")
    if name not in run.info["files"]:
        raise InputError(f"{function} was given in Python, so {run.folder} has no copy to run")
    path = model_path(run.folder) or run.folder / name
    return UserModel(function, ModelFile(path, function, read_bytes(run.folder / name)))
