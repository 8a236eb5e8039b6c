"""A search's estimates of the figures that depend on what is watched."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from synth.core.variables import Floats, Lesson
from synth.formats.points import Point, read_points
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.passes.designs import Designs
from synth.problems.revisit.passes.sample import (
    MARGIN_RAD,
    boundary_of,
    has_extent,
    learnt_places,
    longest_gap_days,
    search_parallels,
    search_places,
)
from synth.problems.survey.answer import answer_mission
from synth.problems.survey.area import Area, resolve_area
from synth.problems.survey.figures import DOP_FIGURES, SPAN_FIGURES
from synth.problems.survey.mission import Mission
from synth.problems.survey.sampling import site_grid
from synth.problems.survey.service_dop import answer_dop
from synth_models.constellation.places import Places
from synth_models.earth import DAY_S
from synth_models.flight.scan import Flight
from synth_models.passes.finder import Passes, Scene, Sites
from synth_models.passes.population import DELIVERY_TIMES, GAP_TIMES, SHARES, Population, Stations
from synth_models.passes.records import Layouts
from synth_models.passes.tables import COARSE
from synth_models.passes.worst import Design, Gap

ESTIMATED = (*SPAN_FIGURES, *DOP_FIGURES)
HIGHER_IS_BETTER = ("looks_per_day", "availability", "availability_worst", "in_view_mean", "in_view_min")
LONGEST_GAP_FIGURES = ("t_max_h", "t_max_rev", "gap_ratio")

# The name under which running totals give each figure.
_STEMS = {
    **{f"{stem}_{unit}": stem for stem in GAP_TIMES for unit in ("h", "rev")},
    **{f"{stem}_h": stem for stem in DELIVERY_TIMES},
    **{name: name for name in SHARES},
}
_FLIGHT = Flight()

Columns = dict[str, Floats]


def worst_of(name: str, values: Floats | Sequence[Floats] | Sequence[float], axis: int = 0) -> Floats:
    return np.asarray((np.min if name in HIGHER_IS_BETTER else np.max)(values, axis=axis))


@dataclass(frozen=True)
class Estimator:
    """Estimates for designs that differ from `parameters` only in their orbits, sensors and layouts."""

    parameters: RevisitParameters
    lessons: tuple[Lesson, ...] = ()

    def columns(self, designs: Designs, names: Collection[str]) -> Columns:
        """A column for each name of ESTIMATED, and `shortfall`."""
        parameters, alike = self.parameters, dict[object, list[int]]()
        has_area = bool(parameters.given("points", "regions", "latitudes_deg"))
        for row, configuration in enumerate(designs.configurations):
            spans = configuration.mission.days, longest_gap_days(parameters, configuration.mission)
            alike.setdefault(spans if has_area else configuration, []).append(row)
        columns = {name: np.full(len(designs), np.nan) for name in (*names, "shortfall")}
        area = None
        for rows in alike.values():
            mission = designs.configurations[rows[0]].mission
            area = area if area and has_area else resolve_area(parameters, mission)
            survey = _Survey(parameters, self.lessons, designs.take(rows), area)
            for name, column in survey.columns(names).items():
                columns[name][rows] = column
        return columns


@dataclass(frozen=True)
class _Survey:
    """Designs with one span and one area."""

    parameters: RevisitParameters
    lessons: tuple[Lesson, ...]
    designs: Designs
    area: Area

    @property
    def _mission(self) -> Mission:
        return self.designs.configurations[0].mission

    @cached_property
    def _places(self) -> Places:
        return search_places(self.area, self._mission.days)

    def columns(self, names: Collection[str]) -> Columns:
        lacks_latency = bool(self._mission.constellation.fleets) or not self.parameters.stations
        tallied = [
            name
            for name in names
            if name in _STEMS and not (lacks_latency and _STEMS[name] in DELIVERY_TIMES)
        ]
        columns: Columns = {"unseen_fraction": np.zeros(len(self.designs))}
        if tallied:
            each = [self._tallied(number, tallied) for number in range(len(self._mission.instruments))]
            columns = {name: worst_of(name, [own[name] for own in each]) for name in each[0]}
        if rest := [name for name in names if name not in tallied]:
            columns = self._measured(rest) | columns if tallied else columns | self._measured(rest)
        shortfall = np.fmax(columns["unseen_fraction"], columns.get("no_fix_fraction", 0.0))
        return {name: columns[name] for name in names} | {"shortfall": shortfall}

    def _tallied(self, instrument: int, names: Collection[str]) -> Columns:
        """What running totals give."""
        stems = {_STEMS[name] for name in names}
        has_longest = any(name in LONGEST_GAP_FIGURES for name in names)
        is_strict = has_longest and not has_extent(self.area)
        span_s = self._mission.span_s
        if is_strict and stems <= {"t_max", "unseen_fraction"}:
            span_s = self._longest_span_s
        found = self._population(instrument, self._places, span_s, stems, is_strict)
        if has_longest:
            found["t_max"] = self._longest_s(instrument, found["t_max"], span_s)
            with np.errstate(all="ignore"):
                ratio = found["t_max"] / found["t_mean"]
            found["gap_ratio"] = np.where(np.isinf(found["t_max"]), np.inf, np.nan_to_num(ratio, nan=1.0))
        periods_s = np.array([each.orbits[0].orbit.period_s for each in self.designs.configurations])
        units: dict[str, Floats | float] = {"h": 3600.0, "rev": periods_s}
        return {
            name: found[_STEMS[name]] / units.get(name.rpartition("_")[2], 1.0)
            for name in (*names, "unseen_fraction")
        }

    @property
    def _longest_span_s(self) -> float:
        return longest_gap_days(self.parameters, self._mission) * DAY_S

    def _population(
        self, instrument: int, places: Places, span_s: float, stems: Collection[str], is_strict: bool
    ) -> Columns:
        parameters, mission = self.parameters, self._mission
        sites, fleets = Sites.of(places, MARGIN_RAD * is_strict), mission.instruments[instrument].fleets
        scene = Scene(sites, mission.start_s, span_s, COARSE, fleets, _FLIGHT)
        stations = self._stations if any(stem in DELIVERY_TIMES for stem in stems) else None
        shapes = [each.shapes[instrument] for each in self.designs.configurations]
        population = Population(scene, parameters.fold, parameters.loss_exponent, stations)
        return population.figures(shapes, self.designs.layouts, stems)

    def _longest_s(self, instrument: int, sampled_s: Floats, sampled_span_s: float) -> Floats:
        """The longest gap along whole parallels, or else also at the places that were learnt."""
        mission, area, span_s = self._mission, self.area, self._longest_span_s
        if not has_extent(area) or mission.constellation.fleets:
            others = [self._places] if span_s > sampled_span_s else []
            if self.lessons and (self._places is not area.places or has_extent(area)):
                others.append(learnt_places(area.places, self.lessons))
            found_s = [self._population(instrument, each, span_s, (), True)["t_max"] for each in others]
            return np.max([sampled_s, *found_s], axis=0)
        boundary = boundary_of(area, bool(self.parameters.latitudes_deg))
        parallels, longest_s = (
            search_parallels(boundary, area.places.sphere, span_s, self.lessons),
            sampled_s.copy(),
        )
        for row in np.flatnonzero(np.isfinite(sampled_s)).tolist():
            layout = Layouts(*(part[row : row + 1] for part in self.designs.layouts))
            shapes = self.designs.configurations[row].shapes[instrument]
            design = Design(shapes, layout, mission.start_s, COARSE, self.parameters.fold)
            longest_s[row] = design.longest_along(parallels, Gap(float(sampled_s[row]))).length_s
        return longest_s

    @cached_property
    def _stations(self) -> Stations:
        points = tuple(read_points(self.parameters.stations or ()))
        return _stations(points, self.area.places.sphere, self.parameters.station_elevation_deg)

    def _measured(self, names: Collection[str]) -> Columns:
        """What only the whole of `answer_mission` gives, one design at a time."""
        area, rows = replace(self.area, places=self._places, names=()), []
        for mission in map(self.designs.mission, range(len(self.designs))):
            if all(name in DOP_FIGURES for name in names):
                rows.append(answer_dop(mission, self.area, names).values)
                continue
            own = mission.instruments[0].groups
            designed = tuple(
                replace(each, group=group)
                for each in mission.designed
                for group in own
                if group.name == each.group.name
            )
            rows.append(
                dict(
                    answer_mission(
                        "revisit",
                        self.parameters,
                        replace(mission, designed=designed),
                        area,
                        Passes(_FLIGHT, COARSE),
                        names,
                    )
                )
            )
        return {
            name: np.array([row.get(name) for row in rows], dtype=float)
            for name in (*names, "no_fix_fraction", "unseen_fraction")
            if name in names or name in rows[0]
        }


@lru_cache(maxsize=16)
def _stations(points: tuple[Point, ...], sphere: bool, mask_deg: float) -> Stations:
    return Stations(Sites.of(site_grid(points, sphere)), math.radians(mask_deg))
