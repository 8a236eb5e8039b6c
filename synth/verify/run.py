"""Checking the designs of a run."""

from collections.abc import Callable

from synth.core.errors import InputError
from synth.core.expression import as_number
from synth.core.names import look_up
from synth.core.result import Result
from synth.problems import load_problem
from synth.problems.common.comparison import Comparison, within_share
from synth.runs.folder import model_path
from synth.runs.run import StoredRun
from synth.study.model_file import ModelFile, describe
from synth.study.user_model import UserModel

Check = Callable[[Result], list[Comparison]]


def method_of(run: StoredRun) -> tuple[str, Check]:
    """The name of the run's independent method, and the method. For a user's model this imports its file."""
    if run.study.is_built_in:
        problem = load_problem(run.study.model)
        return problem.check_method, lambda design: problem.check(run.as_answered(design), run.study.uses)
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
    """The model as the run's own copies of its files define it."""
    name, _, function = run.study.model.rpartition(":")
    if name not in run.info["files"]:
        raise InputError(f"{function} was given in Python, so {run.folder} has no copy to run")
    copy = run.folder.absolute() / name
    file = ModelFile.read(copy, function, model_path(run.folder) or copy, run.info["files"])
    return UserModel(function, file)
