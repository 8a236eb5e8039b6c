"""Where a search looks: a few places of an area, and for the longest gap a few whole parallels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
import shapely

from synth.core.variables import Lesson
from synth.formats.antimeridian import simple_parts
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.survey.area import Area
from synth.problems.survey.mission import Mission
from synth.problems.survey.sampling import belt_bands, region_bands
from synth.problems.survey.span import YEAR_DAYS, default_days
from synth_models.arrays import Flags
from synth_models.constellation.places import Places
from synth_models.earth import DAY_S, EQUATORIAL_RADIUS_KM
from synth_models.passes.boundary import Boundary
from synth_models.passes.worst import Box, Design, Gap, Stretches

# A search is the stricter judge of a grazing pass, so that no design on a front depends on one.
MARGIN_RAD = 0.3 / EQUATORIAL_RADIUS_KM

_PLACE_DAYS = 6000
_GRIDS = ((20, 11), (17, 7), (17, 3))  # bands, and places in each
_MOST_SITES = 256
_FOLLOWED_STEPS, _MOST_BETWEEN = 4, 7  # from one edge to the other, and for a ceiling in each of those
_CEILING_SPACING_RAD = math.radians(0.4)
_NEAR_CEILING = 0.99
_PARTS_DAYS = ((0, 12), (8, 90), (80, math.inf))  # they overlap, so that each gap lies whole in one
_TURN_DAYS = 8  # the longitudes times the days of a parallel, in each later part
_GOLDEN = (math.sqrt(5) - 1) / 2
_PARALLELS_LEARNT, _PLACES_LEARNT = 8, 48


def has_extent(area: Area) -> bool:
    """Whether the area has places between those of its sample."""
    return area.places.is_sample or (area.shape is not None and area.shape.length > 0)


def longest_gap_days(parameters: RevisitParameters, mission: Mission) -> float:
    """The days that t_max covers: in the long run a year more, unless the span shows all that happens."""
    constellation = mission.constellation
    if not parameters.long_run or constellation.fleets:
        return mission.days
    groups = constellation.groups
    tracks = Fraction(groups[0].node_shift_rad / math.tau).limit_denominator(
        round(mission.span_s / groups[0].period_s / 2) + 1
    )
    repeats = abs(tracks - groups[0].node_shift_rad / math.tau) < 1e-13 and all(
        group.orbit == groups[0].orbit
        and not group.orbit.eccentricity
        and group.sensor
        and group.sensor.min_sun_elevation_rad is None
        for group in groups
    )
    return mission.days + (0 if repeats else default_days(len(constellation), (), YEAR_DAYS))


def search_places(area: Area, days: float) -> Places:
    """Every named place, unless there are hundreds. A longer span has fewer places of a belt or a region."""
    if not area.places.is_sample:
        return _thinned(area.places)
    grid = next((each for each in _GRIDS if math.prod(each) * days <= 1.2 * _PLACE_DAYS), _GRIDS[-1])
    return _grid(
        area.values["latitudes_deg"] if area.shape is None else area.shape, *grid, area.places.sphere
    )


@lru_cache(maxsize=8)
def _grid(ground: tuple[float, float] | shapely.Geometry, bands: int, each: int, sphere: bool) -> Places:
    if isinstance(ground, tuple):
        parallels = belt_bands(*ground, bands, bands * each)
    else:
        parallels = region_bands(ground, bands, bands * each)
    # Islands may leave most bands empty.
    return Places.of_bands(parallels, each * max(bands // len(parallels), 1), sphere)


@lru_cache(maxsize=8)
def _thinned(places: Places) -> Places:
    if len(places) <= _MOST_SITES:
        return places
    levels = (np.arange(_MOST_SITES) + 0.5) / _MOST_SITES
    kept, counts = np.unique(np.searchsorted(np.cumsum(places.weights), levels), return_counts=True)
    masks_rad = None if places.masks_rad is None else places.masks_rad[kept]
    return Places.of_sites(
        places.latitudes_rad[kept],
        places.longitudes_rad[kept],
        places.sphere,
        counts.astype(float),
        masks_rad,
    )


@lru_cache(maxsize=4)
def learnt_places(places: Places, lessons: tuple[Lesson, ...]) -> Places:
    """The newest places at which confirmed designs had their longest gaps. A named one keeps its mask."""
    latitudes_rad, longitudes_rad = np.radians(lessons[-_PLACES_LEARNT:]).T
    learnt = Places.of_sites(latitudes_rad, longitudes_rad, places.sphere)
    if places.masks_rad is None:
        return learnt
    apart = np.hypot(
        places.latitudes_rad - latitudes_rad[:, None], places.longitudes_rad - longitudes_rad[:, None]
    )
    return replace(learnt, masks_rad=places.masks_rad[apart.argmin(axis=1)])


@dataclass(frozen=True)
class SearchParallels:
    """Parallels over ever later parts of the span. Of a wide area, a long part has only some longitudes.

    All of them serve a ceiling, which is cheap. Only those that are `followed` are swept through the span.
    """

    parts: list[Stretches]
    followed: list[Flags]

    def longest_s(self, design: Design, known_s: float, reaches_ceiling: bool) -> float:
        """The longest gap. The span is followed only until a gap meets the ceiling."""
        ceiling, gap = design.ceiling(self.parts[0]), Gap(known_s)
        if reaches_ceiling and math.isfinite(ceiling.length_s):
            return max(ceiling.length_s, known_s)
        for part, is_followed in zip(self.parts, self.followed, strict=True):
            if gap.length_s >= _NEAR_CEILING * ceiling.length_s:
                break
            if not is_followed.all():
                part = part.only(is_followed | (part.latitudes_rad(part.records) == ceiling.latitude_rad))
            gap = design.longest_along(part, gap)
        return gap.length_s


def search_parallels(
    boundary: Boundary, sphere: bool, span_s: float, lessons: Sequence[Lesson], has_ceiling: bool
) -> SearchParallels:
    """The two edges, some parallels between them, and the newest at which confirmed designs were worst."""
    learnt_deg = {lesson[0]: lesson[1] for lesson in reversed(lessons)}
    return _parallels(boundary, sphere, span_s, tuple(learnt_deg.items())[:_PARALLELS_LEARNT], has_ceiling)


@lru_cache(maxsize=64)
def _parallels(
    boundary: Boundary,
    sphere: bool,
    span_s: float,
    learnt_deg: tuple[tuple[float, float], ...],
    has_ceiling: bool,
) -> SearchParallels:
    south_rad, north_rad = boundary.extent_rad
    between = (
        min(math.ceil((north_rad - south_rad) / _FOLLOWED_STEPS / _CEILING_SPACING_RAD), _MOST_BETWEEN)
        if has_ceiling
        else 1
    )
    latitudes_rad = np.linspace(south_rad, north_rad, _FOLLOWED_STEPS * max(between, 1) + 1).tolist()
    centres_turns = {math.radians(latitude): longitude / 360 for latitude, longitude in learnt_deg}
    followed_rad = [*centres_turns, *latitudes_rad[:: max(between, 1)]]
    for number, latitude_rad in enumerate(latitudes_rad):
        if len(stretches_turns := boundary.stretches_turns(latitude_rad)):
            west, east = stretches_turns[np.ptp(stretches_turns, axis=1).argmax()]
            centres_turns.setdefault(latitude_rad, west + (east - west) * ((0.5 + number * _GOLDEN) % 1))
    boxes = []
    for from_days, until_days in _PARTS_DAYS:
        from_s, until_s = from_days * DAY_S, min(until_days * DAY_S, span_s)
        reach_turns = _TURN_DAYS * DAY_S / (until_s - from_s) / 2 if from_days else 1.0
        boxes += [
            Box(at, from_s, until_s, centre - reach_turns, centre + reach_turns)
            for at, centre in centres_turns.items()
        ]
        if until_s == span_s:
            break
    parts = Stretches.within(boundary, boxes, sphere, margin_rad=MARGIN_RAD).in_turn()
    return SearchParallels(parts, [np.isin(part.latitudes_rad(part.records), followed_rad) for part in parts])


def boundary_of(area: Area, is_given: bool) -> Boundary:
    """An area that was not given ends at its outer places: at the very edge of reach no look is certain."""
    if area.shape is not None:
        return _shape_boundary(area.shape)
    latitudes_rad = area.places.latitudes_rad
    south_rad, north_rad = np.radians(area.values["latitudes_deg"]) if is_given else latitudes_rad[[0, -1]]
    return _belt_boundary(float(south_rad), float(north_rad))


_belt_boundary = lru_cache(maxsize=8)(Boundary.of_belt)


@lru_cache(maxsize=4)
def _shape_boundary(shape: shapely.Geometry) -> Boundary:
    parts = simple_parts(shape)
    if shape.area:  # as in the sample, points and lines beside a polygon are left out
        parts = shapely.get_rings(parts[shapely.area(parts) > 0])
    corners_deg, owners = shapely.get_coordinates(parts, return_index=True)
    is_last, is_first = np.diff(owners, append=-1) != 0, np.diff(owners, prepend=-1) != 0
    starts = np.flatnonzero(~is_last | is_first)
    ends_deg = corners_deg[np.column_stack([starts, starts + ~is_last[starts]])]
    return Boundary(
        ends_deg[..., 0] / 360, np.radians(ends_deg[..., 1]), np.full(len(starts), shape.area > 0)
    )
