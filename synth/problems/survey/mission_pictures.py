"""The pictures of a mission whose gaps come from accesses."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from synth.core.result import Result
from synth.core.variables import Floats
from synth.drawing.picture import Picture, axis, column, dots, literal
from synth.problems.base import Problem
from synth.problems.survey import pictures as survey
from synth.problems.survey.mission import resolve_mission
from synth_models.constellation.group import AnyGroup, Group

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

    mission = resolve_mission(problem.schema.parse(result.given))
    members = {member.name or _unnamed(member): member for member in mission.constellation.members}
    yield survey.node_phase({name: _angles_deg(member, mission.start_s) for name, member in members.items()})
    yield survey.ground_tracks(result, members, mission.start_s, f"They start at {result['start']}.")


def _unnamed(member: AnyGroup) -> str:
    return "Design" if isinstance(member, Group) else "Fleet"


def _angles_deg(member: AnyGroup, start_s: float) -> tuple[Floats, Floats]:
    """The node and the phase of each satellite, at the start."""
    if isinstance(member, Group):
        placed = member.at(start_s)
        return np.degrees(placed.nodes_rad), np.degrees(placed.phases_rad)
    nodes_deg, phases_deg, _ = np.degrees(member.mean_angles(start_s)).T
    return nodes_deg, phases_deg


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
