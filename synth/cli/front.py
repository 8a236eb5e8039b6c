"""A run's front, as `synth run` prints it."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from synth.cli.output import print_json, print_table, print_text
from synth.display import format_value
from synth.errors import NoDesignError
from synth.expression import look_up
from synth.runs.run import StoredRun

_MOST_ROWS = 25


def run_summary(run: StoredRun, front: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The JSON object of `run` and `show`."""
    return {
        "run": str(run.folder),
        "evaluations": run.evaluation_count,
        "front": front,
        "status": run.status,
        "exact": run.exact,
        "engine": run.info["engine"],
        "algorithms": run.info["algorithms"],
        "failures": run.failure_count,
        "nearest": run.nearest,
    }


def print_run(run: StoredRun, as_json: bool) -> None:
    front = run.front
    if as_json:
        print_json(run_summary(run, front))
    else:
        print_text(run.title)
        print_text(how_it_ran(run))
        if front:
            print()
            _print_front(run, front)
            print(f"\nNext: synth show {shlex.quote(str(run.folder))}")
    if not front:
        raise NoDesignError(why_empty(run))


def how_it_ran(run: StoredRun) -> str:
    method = (
        f" by {', '.join(run.info['algorithms'])} ({run.info['engine']})" if run.info["algorithms"] else ""
    )
    sentences = [f"{run.evaluation_count:,} designs evaluated{method}, seed {run.info['seed']}."]
    if run.exact:
        sentences = [f"All {run.evaluation_count:,} designs were evaluated, so the front is exact."]
    if run.failure_count:
        sentences.append(f"{run.failure_count:,} failed, such as: {run.first_failure}.")
    if run.status == "stopped":
        sentences.append("The run stopped before its budget was spent; --resume goes on.")
    return " ".join(sentences)


def why_empty(run: StoredRun) -> str:
    if run.nearest is None:
        return "no design has been evaluated yet"
    names = dict.fromkeys([*run.varied, *run.study.uses, *run.study.derived])
    values = ", ".join(f"{name} = {format_value(look_up(run.nearest, name))}" for name in names)
    rules = f" ({'; '.join(run.study.require)})" if run.study.require else ""
    return " ".join(
        [f"no design meets the requirements{rules}. The nearest miss has {values}.", *run.nearest.notes]
    )


def _print_front(run: StoredRun, front: Sequence[Mapping[str, Any]]) -> None:
    names = ["id", *(goal.name for goal in run.study.objectives), *run.varied]
    last = len(front) - 1
    places = sorted({round(last * turn / (_MOST_ROWS - 1)) for turn in range(_MOST_ROWS)})
    print_table([{name: look_up(front[place], name) for name in names} for place in places])
    if len(places) < len(front):
        print(f"These are {len(places)} of the front's {len(front)} designs.")
