"""The whole answer for one mission, from the accesses that any method finds."""

import math
from collections.abc import Mapping

import numpy as np

from synth.core.result import Result
from synth.problems.survey.area import Area
from synth.problems.survey.figures import TIME_FIGURES
from synth.problems.survey.gap_tables import Histogram, gap_table, rows_of
from synth.problems.survey.mission import Mission
from synth.problems.survey.mission_notes import keeps_separation, mission_notes, separation_notes
from synth.problems.survey.notes import lingering_notes, write_notes
from synth.problems.survey.service import ServiceParameters
from synth.problems.survey.span import short_span_notes
from synth.problems.survey.values import mission_values
from synth_models.constellation.accesses import AccessFinder
from synth_models.constellation.group import Constellation
from synth_models.constellation.places import Places
from synth_models.metrics.gaps import AccessGaps, find_gaps


def answer_mission(
    model: str, parameters: ServiceParameters, mission: Mission, area: Area, find_accesses: AccessFinder
) -> Result:
    def gaps_of(constellation: Constellation) -> AccessGaps:
        return find_gaps(
            lambda places: find_accesses(
                constellation, places, mission.start_s, mission.span_s, union_only=True
            ),
            area.places,
            mission.span_s,
            parameters.loss_exponent,
        )

    found, period_s = [*map(gaps_of, mission.instruments)], mission.constellation.period_s
    each = [_figures(gaps, period_s) for gaps in found]
    worst = max(zip(each, found, strict=True), key=lambda pair: _badness(pair[0]))[1]

    values = mission_values(mission) | area.values
    values["loss_exponent"] = parameters.loss_exponent
    values |= {name: max(figures[name] for figures in each) for name in each[0]}
    if parameters.swath_km and len(each) > 1:
        values["by_swath"] = [
            {"swath_km": swath_km} | figures
            for swath_km, figures in zip(parameters.swath_km, each, strict=True)
        ]
    if len(area.names) > 1:
        rows = zip(area.names, _group_rows(worst, area.places, period_s), strict=True)
        values["by_point"] = [{"point": name} | row for name, row in rows]
    if parameters.by_latitude:
        values["by_latitude"] = _group_rows(worst, area.places, period_s)
    if parameters.gaps:
        values["gaps"] = _histogram(worst, parameters.gap_bins, period_s)
    notes = [
        *area.notes,
        *mission_notes(mission),
        *(write_notes(worst, area, mission.days) or lingering_notes(mission, area)),
    ]
    notes += short_span_notes(mission.days, mission.deciding_cycle)
    notes += separation_notes(values, parameters.min_separation_deg)
    return Result(
        model,
        values,
        notes=dict.fromkeys(notes),
        passed=keeps_separation(values, parameters.min_separation_deg),
    )


def _figures(gaps: AccessGaps, period_s: float) -> dict[str, float]:
    weights = gaps.weights
    seconds = {
        "t_max": float(gaps.longest_s.max()),
        "t_mean": float(weights @ gaps.mean_s),
        "t_ef": gaps.effective_s,
        "t_rms": math.sqrt(gaps.frequencies @ gaps.lengths_s**2),
        **{f"t_p{percent}": gaps.percentile_s(percent / 100) for percent in (50, 90, 95, 99)},
        "wait_mean": float(weights @ gaps.wait_s),
    }
    ratio = seconds["t_max"] / seconds["t_mean"] if seconds["t_mean"] else 1.0
    if gaps.unseen_fraction:
        seconds, ratio = dict.fromkeys(TIME_FIGURES, math.inf), math.inf
    return _in_both_units(seconds, period_s) | {"gap_ratio": ratio, "unseen_fraction": gaps.unseen_fraction}


def _badness(figures: Mapping[str, float]) -> tuple[float, float]:
    return figures["unseen_fraction"], figures["t_ef_h"]


def _in_both_units(seconds: Mapping[str, float], period_s: float) -> dict[str, float]:
    units_s = {"rev": period_s, "h": 3600.0}
    return {f"{stem}_{unit}": time_s / units_s[unit] for stem, time_s in seconds.items() for unit in units_s}


def _group_rows(gaps: AccessGaps, grid: Places, period_s: float) -> list[dict[str, float]]:
    times_s = np.where(gaps.unseen > 0, np.inf, [gaps.longest_s, gaps.mean_s, gaps.effective_by_group_s])
    return [
        {"latitude_deg": latitude_deg}
        | _in_both_units(dict(zip(("t_max", "t_mean", "t_ef"), group_s, strict=True)), period_s)
        | {"unseen_fraction": unseen}
        for latitude_deg, group_s, unseen in zip(
            grid.cell_latitudes_deg.tolist(), times_s.T.tolist(), gaps.unseen.tolist(), strict=True
        )
    ]


def _histogram(gaps: AccessGaps, most_rows: int, period_s: float) -> list[dict[str, float]]:
    histogram = Histogram(gaps.lengths_s / period_s, gaps.frequencies)
    if len(histogram.gap) > most_rows:
        histogram = histogram.binned(most_rows, start=histogram.gap.min())
    return [row for row in rows_of(gap_table(histogram, period_s / 3600)) if row["frequency"] > 0]
