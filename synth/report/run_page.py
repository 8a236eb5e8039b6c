"""The report of a run."""

import shlex
import time
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synth.core.display import format_value, printable
from synth.core.errors import InputError, NoDesignError
from synth.core.progress import progress_bar
from synth.core.result import Result
from synth.formats.text import AnyPath
from synth.problems import load_problem
from synth.report import sheet, words
from synth.report.cloud import Cloud
from synth.report.command import design_command
from synth.report.front import run_pictures
from synth.report.page import check_page_path, design_sheet, draw_into, write_page
from synth.report.pictures import answer_pictures, headline, meanings
from synth.runs import choosing
from synth.runs.choosing import Design
from synth.runs.run import StoredRun
from synth.search.pareto import spread_rows

USUAL_PICTURED = 60
_ALWAYS_PICTURED = 8
_PATIENCE_S = 20.0
_MOST_DATA_BYTES = 8_500_000  # plotly's 4.8 MB and the last design drawn still leave a page under 15 MB
_SHEET_BYTES = 2_500_000  # for all the designs that are not drawn
_MOST_COLUMNS = 16
_MOST_KEY_FIGURES = 8
_MOST_STEPS = 20
_MOST_STUDY_CHARACTERS = 100_000


def write_run_page(
    run: StoredRun, path: AnyPath | None, pictures: int | None = None, designs: Collection[int | str] = ()
) -> Path:
    """`pictures` is how many designs are drawn; `designs` are drawn in any case, and the first is opened."""
    if pictures is not None and pictures < 0:
        raise InputError(f"pictures = {pictures}: must be zero or more")
    path = run.folder / "report.html" if path is None else Path(path)
    check_page_path(path)
    front, store, cloud = run.front, sheet.Store(), Cloud(run)
    asked = list(dict.fromkeys(run.design(design_id)["id"] for design_id in designs))
    data: dict[str, Any] = {picture.name: store.add(picture) for picture in run_pictures(run, cloud)}
    if not cloud.is_empty:
        data["cloud"] = cloud.to_data()
    drawn = {}
    if front:
        order = list(dict.fromkeys([*asked, *_spread_ids(run, front)]))
        data |= _front_data(run, front) | {"first": order[0]}
        drawn = _drawn(run, order, store, len(sheet.to_json(data)), len(asked), pictures)
        data["designs"] = [drawn.get(design["id"], design) for design in data["designs"]]
        data["nearby"] = _nearest_drawn(run, front, list(drawn))
    elif run.nearest:
        data["designs"] = [_nearest_miss(run, run.nearest, store)]
    write_page(path, _text(run, front, len(drawn)), data, store)
    return path


def _front_data(run: StoredRun, front: Sequence[Design]) -> dict[str, Any]:
    objectives, names = run.study.objectives, words.front_columns(run, front)[:_MOST_COLUMNS]
    steps = choosing.steps(choosing.evenly(front, _MOST_STEPS + 1), objectives)
    return {
        # As stored, since `run.design` must first work out the figures of an unfinished run's design.
        "designs": [_undrawn(run, design, len(front)) for design in run.stored_designs],
        "knee": choosing.knee(front, objectives)["id"] if len(front) > 2 else None,
        "table": sheet.table(words.table_rows(front, names), ids=[design["id"] for design in front]),
        "steps": sheet.table(words.step_rows(steps, objectives)) if steps else None,
    }


def _spread_ids(run: StoredRun, front: Sequence[Design]) -> list[int]:
    """The knee, the best in each objective, and then always the design farthest from those before."""
    rows = spread_rows(choosing.cost_table(front, run.study.objectives), len(front))
    return [choosing.knee(front, run.study.objectives)["id"], *(front[row]["id"] for row in rows)]


def _drawn(
    run: StoredRun, order: Sequence[int], store: sheet.Store, size: int, asked: int, count: int | None
) -> dict[int, dict[str, Any]]:
    """Designs with their pictures, by id, while the count, the time and the page's `size` so far allow.

    The first `asked` are drawn in any case.
    """
    if not run.study.is_built_in:
        return {}
    deadline = time.process_time() + _PATIENCE_S
    order = order[: max(asked, USUAL_PICTURED if count is None else count)]
    drawn: dict[int, dict[str, Any]] = {}
    with progress_bar(len(order)) as report:
        for done, design_id in enumerate(order):
            is_late = count is None and done >= _ALWAYS_PICTURED and time.process_time() > deadline
            if done >= asked and (is_late or size + store.size > _MOST_DATA_BYTES):
                break
            report(done, f"drawing design {design_id}")
            drawn[design_id] = _with_pictures(run, run.design(design_id), store)
            size += len(sheet.to_json(drawn[design_id]))
    return drawn


def _nearest_drawn(run: StoredRun, front: Sequence[Design], drawn: Sequence[int]) -> list[int]:
    """For each design, the one with pictures that is most like it in its objectives."""
    if not drawn:
        return []
    scaled = choosing.scaled_costs(front, run.study.objectives)
    distances = np.linalg.norm(scaled[:, None] - scaled[np.array(drawn) - 1], axis=2)
    return [drawn[place] for place in distances.argmin(axis=1)]


def _with_pictures(run: StoredRun, design: Result, store: sheet.Store) -> dict[str, Any]:
    objectives = [goal.name for goal in run.study.objectives]
    shown = _sheet(run, design)
    draw_into(shown, store, answer_pictures(design, objectives))
    return shown


def _nearest_miss(run: StoredRun, nearest: Result, store: sheet.Store) -> dict[str, Any]:
    """Its model is asked again, since an unfinished run has saved only the study's figures of it."""
    located, answer = run.located(nearest), None
    try:
        answer = load_problem(nearest.model).answer(located.given) if run.study.is_built_in else None
    except NoDesignError as miss:
        answer = miss.nearest
    except InputError as error:
        located.notes = [*located.notes, f"It cannot be drawn: {error}"]
    if answer is None:
        return _sheet(run, located)
    notes = located.notes or answer.notes
    values = nearest if answer.keys() <= nearest.keys() else {**nearest, **answer}
    return _with_pictures(run, Result(answer.model, values, located.given, notes), store)


def _sheet(run: StoredRun, design: Result) -> dict[str, Any]:
    names = [*(goal.name for goal in run.study.objectives), *run.study.uses, *headline(design)]
    return design_sheet(
        design, " ".join(design_command(run, design)), [*dict.fromkeys(names)][:_MOST_KEY_FIGURES]
    )


def _undrawn(run: StoredRun, design: Result, among: int) -> dict[str, Any]:
    """A design's figures and command, cut down if they exceed their share of the page."""
    shown = _sheet(run, design)
    lesser: dict[str, Any] = {"tables": [], "command": f"synth show {_folder(run)} --design {design['id']}"}
    lesser |= {"values": [], "notes": []}
    for name, replacement in lesser.items():
        if len(sheet.to_json(shown)) > _SHEET_BYTES / among:
            shown[name] = replacement
    return shown


def _folder(run: StoredRun) -> str:
    return printable(shlex.quote(str(run.folder)))


def _text(run: StoredRun, front: Sequence[Design], drawn: int) -> dict[str, Any]:
    info = run.info
    method = ", ".join(info["algorithms"]) or "not yet recorded"
    facts = {
        "Status": run.status + (", with an exact front" if run.exact else ""),
        "Evaluations": f"{run.evaluation_count:,}",
        "Failed": f"{run.failure_count:,}, such as: {run.first_failure}" if run.failure_count else "",
        "Search": f"{method} ({info['engine']}), seed {info['seed']}",
        "Started": info["started"].replace("T", " ").replace("+00:00", " UTC"),
        "Took": f"{format_value(float(info['seconds']), 3)} s" if run.status != "running" else "",
    }
    return {
        "kind": "Design study",
        "title": sheet.clipped(run.title),
        "question": sheet.clipped(words.question(run), 2000),
        "answer": sheet.clipped(words.answer(run, front), 2000),
        "warning": words.unfinished(run),
        "method": sheet.clipped(words.how_it_ran(run).removesuffix(words.unfinished(run)), 1000),
        "meanings": meanings(run.study.model, run.study.uses) | run.study.derived,
        "is_built_in": run.study.is_built_in,
        "drawn": drawn,
        "folder": _folder(run),
        "facts": {name: printable(value) for name, value in facts.items() if value},
        "versions": info["versions"],
        "study": sheet.clipped(run.study_text, _MOST_STUDY_CHARACTERS),
    }
