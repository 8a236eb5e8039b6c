"""The pictures of a flown design or fleet."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing.picture import Picture, axis, column, dots, literal
from synth.problems.base import Problem
from synth.problems.simulate.flight import Flown
from synth.problems.survey import pictures as survey
from synth_models.constellation.group import Fleet, Group

_MOST_POINTS = 20
_NAME_CHARACTERS = 16


def pictures(problem: Problem[Any], result: Result, objectives: Sequence[str]) -> Iterator[Picture]:
    detailed = result
    if "gaps" not in result or "by_latitude" not in result:
        detailed = problem.answer(result.given | {"gaps": True, "by_latitude": True})
    remark = "These are of the worst instrument." if "by_swath" in result else ""
    gap_h, frequency = (column(detailed["gaps"], name) for name in ("gap_h", "frequency"))
    if frequency.sum() > 0:
        yield survey.gap_histogram(result, gap_h, frequency, remark)
    if result.get("points"):
        yield _gaps_by_point(result["points"], detailed["by_latitude"], remark)
    else:
        bands = detailed["by_latitude"]
        times_h = {stem: column(bands, f"{stem}_h") for stem in survey.TIMES}
        yield survey.gaps_by_latitude(column(bands, "latitude_deg"), times_h, remark)
    if result.get("by_swath"):
        yield survey.gaps_by_swath(result["by_swath"])

    flown = problem.schema.parse(result.given).resolve_flown(lambda satellites, orbit: result["days"])
    fleets = _named_fleets(flown)
    yield survey.node_phase({name: _angles_deg(fleet, flown.start_s) for name, fleet in fleets.items()})
    yield survey.ground_tracks(result, fleets, flown.start_s, f"They start at {result['start']}.")


def _named_fleets(flown: Flown) -> dict[str, Fleet]:
    fleets: dict[str, Fleet | None] = {"Design": flown.design, "Fleet": flown.fleet}
    return {name: fleet for name, fleet in fleets.items() if fleet}


def _angles_deg(fleet: Fleet, start_s: float) -> tuple[Floats, Floats]:
    """The node and the argument of latitude of each satellite, at the start."""
    if isinstance(fleet, Group):
        placed = fleet.at(start_s)
        return np.degrees(placed.nodes_rad), np.degrees(placed.phases_rad)
    states = fleet.states(start_s, np.array([0.0, 1.0]))
    now = states.positions_km[0, states.in_force[0]]
    pole = np.cross(now, states.velocities_km_s[0, states.in_force[0]])
    node_rad = np.arctan2(pole[:, 0], -pole[:, 1])
    towards_node = np.column_stack([np.cos(node_rad), np.sin(node_rad), np.zeros(len(pole))])
    ahead = np.cross(pole, towards_node) / np.linalg.norm(pole, axis=1, keepdims=True)
    phase_rad = np.arctan2(np.vecdot(now, ahead), np.vecdot(now, towards_node))
    return np.degrees(node_rad) % 360, np.degrees(phase_rad) % 360


def _gaps_by_point(names: Sequence[str], rows: Sequence[Mapping[str, Any]], remark: str) -> Picture:
    """Named points take the place of bands of latitude."""
    worst = np.argsort(-column(rows, "t_max_h"), kind="stable")[:_MOST_POINTS]
    places = np.arange(len(worst))
    traces = [
        dots(stem, column(rows, f"{stem}_h")[worst], places, colour, survey.SYMBOLS[stem], hoverinfo="x+name")
        for stem, (colour, _) in survey.TIMES.items()
    ]
    labels = [
        literal(_shortened(names[row])) + ("<br>(unseen)" if rows[row]["unseen_fraction"] else "")
        for row in worst
    ]
    layout = {
        "xaxis": axis("Gap (h)", rangemode="tozero"),
        "yaxis": axis("Point", tickvals=places.tolist(), ticktext=labels, range=[len(worst) - 0.5, -0.5]),
    }
    some = f"the {_MOST_POINTS} worst of {len(names):,} points" if len(names) > _MOST_POINTS else "each point"
    caption = f"The longest, the effective and the mean gap of {some}. {remark}".strip()
    return Picture("points", "AccessGaps by point", caption, traces, layout, aspect=max(0.6, len(worst) / 15))


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_CHARACTERS else f"{name[: _NAME_CHARACTERS - 1]}…"
