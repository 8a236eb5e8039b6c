"""A run's front, as `synth run` and `synth show` print it."""

import shlex
import shutil
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from synth.cli.output import print_json, print_table, print_text
from synth.cli.table import fitting_names
from synth.core.display import format_value, printable
from synth.core.errors import NoDesignError
from synth.report.words import front_columns, how_it_ran, table_rows, why_empty
from synth.runs.choosing import Design, evenly
from synth.runs.run import StoredRun

_MOST_NOTES = 2
_MOST_ROWS = 25


def run_summary(run: StoredRun, front: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The JSON object of `run` and `show`."""
    return {
        "run": str(run.folder),
        "evaluations": run.evaluation_count,
        "front": front,
        "status": run.status,
        "exact": run.exact,
        "confirmed": run.confirmed,
        "confirmation": run.confirmation,
        "warnings": run.info.get("warnings", []),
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
        print_heading(run)
        if front:
            print()
            print_front(run, front, _MOST_ROWS)
            folder = printable(shlex.quote(str(run.folder)))
            print(f"\nNext: synth show {folder}\n      synth report {folder}")
    if not front:
        raise NoDesignError(why_empty(run))


def print_heading(run: StoredRun) -> None:
    print_text(run.title)
    print_text(how_it_ran(run))


def print_front(run: StoredRun, front: Sequence[Design], most_rows: int, asked: Sequence[str] = ()) -> None:
    """One table, with the objectives and the names `asked` for, and as many other columns as fit."""
    needed = list(dict.fromkeys(["id", *(goal.name for goal in run.study.objectives), *asked]))
    names = list(dict.fromkeys([*needed, *front_columns(run, front)]))
    headings = run.study.headings(names)
    rows = [
        dict(zip(headings, row.values(), strict=True)) for row in table_rows(evenly(front, most_rows), names)
    ]
    fitting = max(
        fitting_names(rows, headings, shutil.get_terminal_size().columns), headings[: len(needed)], key=len
    )
    print_table(rows, fitting)
    if len(rows) < len(front):
        print_text(f"These are {len(rows)} of {len(front):,} designs; `synth show --all` lists them all.")
    if left_out := names[len(fitting) :]:
        more = f" and {len(left_out) - 4} more" if len(left_out) > 4 else ""
        print_text(f"No room for {', '.join(left_out[:4])}{more}: see `synth show --design ID`.")
    _print_notes(run, {design["id"] for design in front})


def _print_notes(run: StoredRun, ids: Collection[int]) -> None:
    """The model's remarks on these designs, the commonest first."""
    holders: dict[str, list[int]] = {}
    for design in run.stored_designs:
        for note in design.notes if design["id"] in ids else ():
            holders.setdefault(note, []).append(design["id"])
    for note, own in sorted(holders.items(), key=lambda pair: -len(pair[1]))[:_MOST_NOTES]:
        who = f"{'Designs' if len(own) > 1 else 'Design'} {format_value(own, most_items=6)}"
        print()
        print_text(f"{'All designs' if len(own) == len(ids) > 1 else who}: {note}")
    if len(holders) > _MOST_NOTES:
        print_text("For more notes, see `synth show --design ID`.")
