"""The whole answer for one flight."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from synth.core.progress import progress_bar
from synth.core.result import Result
from synth.problems.simulate.flight import Flown, all_threads
from synth.problems.simulate.notes import lingering_notes, write_notes
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.simulate.setting import resolve_setting
from synth.problems.survey.figures import TIME_FIGURES
from synth.problems.survey.gap_tables import Histogram, gap_table, rows_of
from synth_models.constellation.places import Places
from synth_models.constellation.sensor import Sensor
from synth_models.metrics.gaps import AccessGaps, find_gaps

SECONDS_A_POINT_DAY = 1e-6


def answer_design(parameters: SimulateParameters, in_worker: bool) -> Result:
    """A study's worker flies on one thread, and shows no progress."""
    flown, sensors, watched = resolve_setting(parameters)
    flown.check_work(len(watched.grid) * len(sensors))
    found = _fly(flown, sensors, watched.grid, parameters.loss_exponent, in_worker)
    each = [_figures(gaps, flown.period_s) for gaps in found]
    worst = max(zip(each, found, strict=True), key=lambda pair: _badness(pair[0]))[1]

    values = parameters.flight_values(flown) | watched.values
    values["loss_exponent"] = parameters.loss_exponent
    values |= {name: max(figures[name] for figures in each) for name in each[0]}
    if flown.layout and flown.design:
        values["planes"] = flown.layout.planes
        values["total_velocity_km_s"] = len(flown.design) * flown.design.orbit.velocity_km_s
    if parameters.swath_km and len(each) > 1:
        values["by_swath"] = [
            {"swath_km": swath_km} | figures
            for swath_km, figures in zip(parameters.swath_km, each, strict=True)
        ]
    if len(watched.names) > 1:
        rows = zip(watched.names, _group_rows(worst, watched.grid, flown.period_s), strict=True)
        values["by_point"] = [{"point": name} | row for name, row in rows]
    if parameters.by_latitude:
        values["by_latitude"] = _group_rows(worst, watched.grid, flown.period_s)
    if parameters.gaps:
        values["gaps"] = _histogram(worst, parameters.gap_bins, flown.period_s)
    notes = [*watched.notes, *(note for sensor in sensors for note in flown.notes(sensor))]
    notes += write_notes(worst, watched, flown.days) or lingering_notes(flown, sensors, watched)
    return Result("simulate", values, notes=dict.fromkeys(notes))


def _fly(
    flown: Flown, sensors: Sequence[Sensor], grid: Places, loss_exponent: float, in_worker: bool
) -> list[AccessGaps]:
    found: list[AccessGaps] = []
    is_long = SECONDS_A_POINT_DAY * flown.point_days(len(grid)) > 1 and not in_worker
    with progress_bar(len(sensors)) if is_long else nullcontext(lambda done, status: None) as report:
        for sensor in sensors:
            flight = flown.flight(sensor, 1 if in_worker else all_threads())
            flight = replace(flight, report=lambda done: report(len(found) + done, "flying"))
            found.append(find_gaps(flight, grid, loss_exponent))
    return found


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
            grid.group_latitudes_deg.tolist(), times_s.T.tolist(), gaps.unseen.tolist(), strict=True
        )
    ]


def _histogram(gaps: AccessGaps, most_rows: int, period_s: float) -> list[dict[str, float]]:
    histogram = Histogram(gaps.lengths_s / period_s, gaps.frequencies)
    if len(histogram.gap) > most_rows:
        histogram = histogram.binned(most_rows, start=histogram.gap.min())
    return [row for row in rows_of(gap_table(histogram, period_s / 3600)) if row["frequency"] > 0]
