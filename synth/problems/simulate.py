"""`simulate`: the gaps that a design, a real fleet or both leave when they are flown."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from synth.display import format_value
from synth.errors import InputError
from synth.formats.points import read_points
from synth.parameters import blame
from synth.problems.base import Figure
from synth.problems.flight import MOST_DAYS, FlightParameters, Flown, all_threads
from synth.problems.orbit import ResolvedOrbit
from synth.problems.sampling import area_grid, belt_bands, line_grid, region_bands, site_grid
from synth.problems.survey import GAP_FIGURES, TIME_FIGURES, SurveyParameters, SurveyProblem
from synth.progress import progress_bar
from synth.result import Result
from synth.variables import Batch, Outcome
from synth_models.flight.gaps import Gaps, find_gaps
from synth_models.flight.grid import Grid
from synth_models.flight.sensor import Sensor

MOST_GRID_POINTS = 500_000
_USUAL_DAYS = 30.0
_USUAL_SATELLITE_DAYS = 3000
_SECONDS_A_POINT_DAY = 1e-6
_FEWEST_GAPS_A_SPAN = 2.5
_NOTABLE_BIAS = 0.02


class SimulateParameters(FlightParameters, SurveyParameters):
    days: float | None = Field(
        None,
        ge=1e-5,
        le=MOST_DAYS,
        description="How long the span is; 30 days or three repeat cycles, and less for over 100 satellites.",
    )
    grid_points: int = Field(
        2000, ge=1, le=MOST_GRID_POINTS, description="About how many points stand for a belt or a region."
    )
    gap_bins: int = Field(40, ge=1, le=10_000_000, description="The most rows of gaps; more gaps are binned.")

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        self.at_most_one("the area", "latitudes_deg", "regions", "points")
        return self


@dataclass(frozen=True)
class Watched:
    """The grid with its resolved parameters. `names` are those of named points."""

    grid: Grid
    values: dict[str, Any]
    names: Sequence[str] = ()
    notes: Sequence[str] = ()


class Simulate(SurveyProblem[SimulateParameters]):
    name = "simulate"
    schema = SimulateParameters
    figures = (
        *GAP_FIGURES,
        Figure("fleet_satellites", "The number of satellites in the element sets."),
        Figure("ltan_h", "The mean solar time of the design's first ascending node, in hours."),
        Figure("by_point", "The figures of each named point, if there are several.", is_number=False),
    )

    def __init__(self, in_worker: bool = False) -> None:
        self._in_worker = in_worker

    def evaluate(self, batch: Batch, wanted: Sequence[str]) -> Outcome:
        """A study has a worker on every core already."""
        if self._in_worker:
            return super().evaluate(batch, wanted)
        return Simulate(in_worker=True).evaluate(batch, wanted)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        try:
            with blame():
                flown, sensors, watched = _resolve(self.schema.parse(design))
        except InputError:
            return 0.1
        return 0.003 + _SECONDS_A_POINT_DAY * flown.point_days(len(watched.grid)) * len(sensors)

    def solve(self, parameters: SimulateParameters) -> Result:
        flown, sensors, watched = _resolve(parameters)
        flown.check_work(len(watched.grid) * len(sensors))
        found = self._fly(flown, sensors, watched.grid, parameters.loss_exponent)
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
        return Result(self.name, values, notes=dict.fromkeys(notes + _span_notes(worst, watched, flown.days)))

    def _fly(self, flown: Flown, sensors: Sequence[Sensor], grid: Grid, loss_exponent: float) -> list[Gaps]:
        found: list[Gaps] = []
        is_long = _SECONDS_A_POINT_DAY * flown.point_days(len(grid)) > 1 and not self._in_worker
        with progress_bar(len(sensors)) if is_long else nullcontext(lambda done, status: None) as report:
            for sensor in sensors:
                flight = flown.flight(sensor, 1 if self._in_worker else all_threads())
                flight = replace(flight, report=lambda done: report(len(found) + done, "flying"))
                found.append(find_gaps(flight, grid, loss_exponent))
        return found


def _resolve(parameters: SimulateParameters) -> tuple[Flown, list[Sensor], Watched]:
    flown, sensors = parameters.resolve_flown(_default_days), parameters.resolve_sensors()
    return flown, sensors, _watched(parameters, flown, sensors)


def _default_days(satellites: int, orbit: ResolvedOrbit | None) -> float:
    cycles_days = 3 * orbit.cycle.days if orbit and orbit.cycle else 0
    return float(max(min(max(_USUAL_DAYS, cycles_days), 366, _USUAL_SATELLITE_DAYS // satellites), 1))


def _watched(parameters: SimulateParameters, flown: Flown, sensors: Sequence[Sensor]) -> Watched:
    sphere = parameters.earth == "sphere"
    if parameters.points:
        points = tuple(read_points(parameters.points))
        names = [point.name for point in points]
        return Watched(site_grid(points, sphere), {"points": names}, names)

    count, notes = parameters.grid_points, []
    values: dict[str, Any]
    if parameters.regions:
        from synth.formats.regions import merge, read_regions

        regions = read_regions(parameters.regions)
        shape, values = merge(regions), {"regions": [region.name for region in regions]}
        notes = [note for region in regions for note in region.notes]
        if not shape.area:
            return Watched(line_grid(shape, count, sphere), values, (), notes)
        if not all(part.area for part in getattr(shape, "geoms", ())):
            notes.append("Points and lines beside a polygon have no area, and are left out: use points.")
        bands = region_bands(shape, parameters.bands, count)
    else:
        south_deg, north_deg = parameters.latitudes_deg or _reached_deg(flown, sensors)
        bands = belt_bands(south_deg, north_deg, parameters.bands, count)
        values = {"latitudes_deg": (south_deg, north_deg)}
    grid = area_grid(bands, count, flown.fleets[0].node_shift_rad, sphere)
    return Watched(grid, values | {"bands": len(bands), "grid_points": count}, (), notes)


def _reached_deg(flown: Flown, sensors: Sequence[Sensor]) -> tuple[float, float]:
    """The belt that every instrument reaches from some satellite."""
    reaches = np.degrees(
        [[sensor.latitudes_rad(*orbit) for orbit in flown.lowest_orbits()] for sensor in sensors]
    )
    return float(reaches[..., 0].min(axis=1).max()), float(reaches[..., 1].max(axis=1).min())


def _figures(gaps: Gaps, period_s: float) -> dict[str, float]:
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


def _group_rows(gaps: Gaps, grid: Grid, period_s: float) -> list[dict[str, float]]:
    times_s = np.where(gaps.unseen > 0, np.inf, [gaps.longest_s, gaps.mean_s, gaps.effective_by_group_s])
    return [
        {"latitude_deg": latitude_deg}
        | _in_both_units(dict(zip(("t_max", "t_mean", "t_ef"), group_s, strict=True)), period_s)
        | {"unseen_fraction": unseen}
        for latitude_deg, group_s, unseen in zip(
            grid.group_latitudes_deg.tolist(), times_s.T.tolist(), gaps.unseen.tolist(), strict=True
        )
    ]


def _histogram(gaps: Gaps, most_rows: int, period_s: float) -> list[dict[str, float]]:
    """Each gap with its frequency or, if there are too many, the mean gap of each of so many equal bins."""
    lengths_s, frequencies, edges = gaps.lengths_s, gaps.frequencies, {}
    if len(lengths_s) > most_rows:
        frequencies, edges_s = np.histogram(gaps.lengths_s, most_rows, weights=gaps.frequencies)
        sums_s, _ = np.histogram(gaps.lengths_s, edges_s, weights=gaps.frequencies * gaps.lengths_s)
        lengths_s = sums_s / np.maximum(frequencies, 1e-300)
        edges = {"from_h": edges_s[:-1] / 3600, "to_h": edges_s[1:] / 3600}
    return [
        _in_both_units({"gap": lengths_s[row]}, period_s)
        | {name: column[row] for name, column in ({"frequency": frequencies} | edges).items()}
        for row in np.flatnonzero(frequencies > 0)
    ]


def _span_notes(gaps: Gaps, watched: Watched, days: float) -> list[str]:
    span = f"{days:g} days" if days != 1 else "1 day"
    if gaps.unseen_fraction:
        return [
            f"{_where_unseen(gaps, watched)} not seen in {span}, so the gaps count as infinite. "
            "Either nothing ever looks there, or the span is too short: fly more days to tell."
        ]
    longest_h = gaps.longest_s.max() / 3600
    if _FEWEST_GAPS_A_SPAN * longest_h > 24 * days:
        return [
            f"The span is too short for the gaps found: the longest is {longest_h:.4g} h in {span}, so "
            f"longer ones may be missed. Fly {math.ceil(5 * longest_h / 24)} days or more."
        ]
    if gaps.cut_is_longest:
        return ["The span is too short to hold the longest gap whole: t_max is a lower bound."]
    if gaps.cut_bias > _NOTABLE_BIAS:
        return [
            "The span is short for the gaps found. Its ends cut long gaps more often than short ones, so "
            f"in the long run t_ef is likely some {gaps.cut_bias:.0%} higher. Fly more days."
        ]
    return []


def _where_unseen(gaps: Gaps, watched: Watched) -> str:
    groups = np.flatnonzero(gaps.unseen)
    if watched.names:
        names = format_value([watched.names[group] for group in groups.tolist()], most_items=5)
        return f"{names} {'is' if len(groups) == 1 else 'are'}"
    runs = np.split(groups, np.flatnonzero(np.diff(groups) > 1) + 1)
    ends_deg = (watched.grid.group_latitudes_deg[[run[0], run[-1]]] for run in runs)
    places = [" to ".join(dict.fromkeys(f"{end:.4g}°" for end in ends)) for ends in ends_deg]
    return (
        f"{100 * gaps.unseen_fraction:.3g}% of the area, at latitude {format_value(places, most_items=4)}, is"
    )


PROBLEM = Simulate()
