"""What the vector model's parameters resolve to, apart from the layout."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from synth.core.errors import InputError
from synth.core.parameters import blame
from synth.problems.common.orbit import OrbitParameters, ResolvedOrbit
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.survey.sensor import NARROWEST_SWATH_KM, SENSOR_WAYS, SensorParameters
from synth_models.constellation.orbit import Orbit
from synth_models.revisit.bands import Bands
from synth_models.revisit.lattice import Lattice
from synth_models.revisit.scene import Scene, Trace, View
from synth_models.revisit.traces import Swath

if TYPE_CHECKING:
    from synth.formats.regions import Region

_SLOWEST_PACE = 0.1


@dataclass(frozen=True, eq=False)
class Setting:
    """An orbit, its instruments and an area: a scene for each swath."""

    resolved: ResolvedOrbit
    swaths: tuple[Swath, ...]
    scenes: list[Scene]
    latitudes_deg: tuple[float, ...]
    regions: "tuple[Region, ...]"

    @property
    def orbit(self) -> Orbit:
        return self.resolved.orbit

    @property
    def lattice(self) -> Lattice:
        return self.scenes[0].lattice

    @property
    def bands(self) -> Bands:
        return self.scenes[0].bands

    @property
    def revolution_h(self) -> float:
        return self.orbit.period_s / 3600


class _Plan(NamedTuple):
    """A setting that still lacks its scenes. `ground` is all that `Scene.of_each` needs beside the views."""

    setting: Setting
    views: list[View]
    ground: tuple[Bands, int, Trace]


class _Recent(dict[Any, Any]):
    """What a search asks for again and again. Unlike `lru_cache`, it takes the key apart from the work."""

    def recall(self, key: Any, make: Callable[[], Any]) -> Any:
        if (value := self.get(key)) is None:
            if len(self) >= 512:
                self.clear()
            value = self[key] = make()
        return value


_orbit_key = attrgetter(*OrbitParameters.model_fields)
_sensor_key = attrgetter(*SensorParameters.model_fields, "trace", "latitudes_deg", "bands")
_ORBITS, _AREAS, _SETTINGS = _Recent(), _Recent(), _Recent()
_lattice = lru_cache(maxsize=512)(Lattice.of)


def resolve_setting(parameters: RevisitParameters) -> Setting:
    # What is kept holds its regions, so their identity is a safe key, and cheaper than their vertices.
    key = _orbit_key(parameters), _sensor_key(parameters), *map(id, regions := _regions(parameters))
    return _SETTINGS.recall(key, lambda: _complete([_plan(parameters, regions)])[0])


def resolve_settings(each: Sequence[RevisitParameters]) -> list[Setting]:
    """The settings of designs that name the same regions, if any."""
    if len(each) == 1:
        return [resolve_setting(each[0])]
    regions = _regions(each[0])
    return _complete([_plan(parameters, regions) for parameters in each])


def _regions(parameters: RevisitParameters) -> "tuple[Region, ...]":
    if not parameters.regions:
        return ()
    from synth.formats.regions import read_regions

    return tuple(read_regions(parameters.regions))


def _complete(plans: Sequence[_Plan]) -> list[Setting]:
    """Computes the traces, all at once for the plans that share their ground."""
    alike: dict[Any, list[_Plan]] = {}
    for plan in plans:
        alike.setdefault((plan.ground, plan.views[0].swath.is_centred), []).append(plan)
    for ((bands, directions, trace), _), group in alike.items():
        with blame(trace=trace):
            views = [view for plan in group for view in plan.views]
            scenes = iter(Scene.of_each(views, bands, directions, trace))
        for plan in group:
            plan.setting.scenes.extend(islice(scenes, len(plan.views)))
    return [plan.setting for plan in plans]


def ground_pace(resolved: ResolvedOrbit) -> float:
    """The sensor's speed along its orbit over the turning ground, as a share of that over still ground."""
    return abs(1 - resolved.node_shift_rad / math.tau * math.cos(resolved.orbit.inclination_rad))


def _plan(parameters: RevisitParameters, regions: "tuple[Region, ...]") -> _Plan:
    resolved = _ORBITS.recall(_orbit_key(parameters), parameters.resolve_orbit)
    inclination_rad, count = resolved.orbit.inclination_rad, parameters.bands
    if ground_pace(resolved) < _SLOWEST_PACE:
        raise InputError(
            f"an orbit at {resolved.orbit.altitude_km:.0f} km, inclined {math.degrees(inclination_rad):g}°, "
            "turns with the Earth, and so makes no passes to count: use `synth simulate` or `synth geo`"
        )
    swaths = _swaths(parameters, resolved.orbit)
    if regions:
        from synth.problems.revisit.regions import region_bands

        key = count, *map(id, regions)
        bands, belt_deg, _ = _AREAS.recall(key, lambda: (*region_bands(regions, count), regions))
    else:
        belt_deg = parameters.latitudes_deg or _reach_deg(swaths, inclination_rad, parameters.trace)
        bands = _AREAS.recall((count, belt_deg), lambda: Bands.belt(belt_deg[0], belt_deg[1], count))
    lattice = _lattice(resolved.node_shift_rad, resolved.cycle)
    return _Plan(
        Setting(resolved, swaths, [], belt_deg, regions),
        [View(lattice, inclination_rad, swath) for swath in swaths],
        (bands, 2 if parameters.passes == "both" else 1, parameters.trace),
    )


def _swaths(parameters: RevisitParameters, orbit: Orbit) -> tuple[Swath, ...]:
    if parameters.swath_km is not None:
        offset_km, swaths = parameters.swath_offset_km, []
        for width_km in parameters.swath_km:
            with blame(swath_km=width_km, swath_offset_km=offset_km or None):
                swaths.append(Swath.of_width(orbit, width_km, offset_km))
        return tuple(swaths)
    (name,) = parameters.given(*SENSOR_WAYS)
    angle_deg = getattr(parameters, name)
    swath = (Swath.of_half_angle if name == "half_angle_deg" else Swath.of_elevation)(
        orbit, math.radians(angle_deg)
    )
    if swath.width_km < NARROWEST_SWATH_KM:
        raise InputError(f"{name} = {angle_deg!r}: the swath would be under {NARROWEST_SWATH_KM} km wide")
    return (swath,)


def _reach_deg(swaths: tuple[Swath, ...], inclination_rad: float, trace: str) -> tuple[float, float]:
    """The belt that every instrument reaches; the linear trace ends where the track turns."""
    narrowest = min(swaths, key=lambda swath: swath.width_km) if trace == "exact" else Swath(0.0, 0.0)
    south_rad, north_rad = narrowest.reach_rad(inclination_rad)
    return math.degrees(south_rad), math.degrees(north_rad)
