"""What the parameters resolve to: the satellites, their sensors and the points that they watch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth.formats.points import read_points
from synth.problems.common.orbit import ResolvedOrbit
from synth.problems.simulate.flight import Flown
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.simulate.sampling import area_grid, belt_bands, line_grid, region_bands, site_grid
from synth_models.constellation.places import Places
from synth_models.constellation.sensor import Sensor

_USUAL_DAYS = 30.0
_USUAL_SATELLITE_DAYS = 3000


@dataclass(frozen=True)
class Watched:
    """The grid with its resolved parameters. `names` are those of named points."""

    grid: Places
    values: dict[str, Any]
    names: Sequence[str] = ()
    notes: Sequence[str] = ()


def resolve_setting(parameters: SimulateParameters) -> tuple[Flown, list[Sensor], Watched]:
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
