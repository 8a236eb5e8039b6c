"""The vector model's parameters, and what they resolve to apart from the layout."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from synth.errors import InputError
from synth.parameters import AnyCase, blame
from synth.problems.layout import LayoutParameters
from synth.problems.orbit import OrbitParameters, ResolvedOrbit
from synth.problems.survey import NARROWEST_SWATH_KM, SENSOR_WAYS, SurveyParameters
from synth_models.orbit import Orbit
from synth_models.revisit.bands import Bands
from synth_models.revisit.lattice import Lattice
from synth_models.revisit.robust import Mishaps
from synth_models.revisit.scene import Scene
from synth_models.revisit.traces import Swath

if TYPE_CHECKING:
    from synth.formats.regions import Region

MISHAPS = ("phase_error_deg", "raan_error_deg", "failures")


class RevisitParameters(SurveyParameters):
    trace: Annotated[Literal["exact", "linear"], AnyCase] = Field(
        "exact", description="The stretch that a pass sees: exact, or linear as in the published method."
    )
    gap_bins: int = Field(40, ge=1, le=10_000_000, description="The most rows of gaps; more gaps are binned.")
    phase_error_deg: float = Field(
        0.0, ge=0, le=180, description="Give the worst figures found with each phase off by up to this."
    )
    raan_error_deg: float = Field(
        0.0, ge=0, le=180, description="Give the worst figures found with each node off by up to this."
    )
    failures: int = Field(0, ge=0, description="Give the worst figures after losing so many satellites.")

    @property
    def mishaps(self) -> Mishaps:
        return Mishaps(math.radians(self.raan_error_deg), math.radians(self.phase_error_deg), self.failures)

    def blame_mishaps(self) -> Any:
        return blame(**{name: getattr(self, name) or None for name in MISHAPS})


@dataclass(frozen=True, eq=False)
class Setting:
    """An orbit, its instruments and an area: a scene for each swath."""

    resolved: ResolvedOrbit
    swaths: tuple[Swath, ...]
    scenes: tuple[Scene, ...]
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


class _Recent(dict[Any, Any]):
    """What a search asks for again and again, without growing when it never does."""

    def keep(self, key: Any, value: Any) -> Any:
        if len(self) >= 256:
            del self[next(iter(self))]
        self[key] = value
        return value


_ORBIT_KEYS = tuple(OrbitParameters.model_fields)
_SETTING_KEYS = tuple(
    name
    for name in RevisitParameters.model_fields
    if name not in (*LayoutParameters.model_fields, *MISHAPS, "regions", "loss_exponent")
)
_ORBITS, _SETTINGS = _Recent(), _Recent()
_belt = lru_cache(maxsize=16)(Bands.belt)


def resolve_setting(parameters: RevisitParameters) -> Setting:
    regions: tuple[Region, ...] = ()
    if parameters.regions:
        from synth.formats.regions import read_regions

        regions = tuple(read_regions(parameters.regions))
    # A kept setting holds its regions, so no other can have their identity.
    key = *(getattr(parameters, name) for name in _SETTING_KEYS), *map(id, regions)
    return _SETTINGS.get(key) or _SETTINGS.keep(key, _build_setting(parameters, regions))


def _build_setting(parameters: RevisitParameters, regions: "tuple[Region, ...]") -> Setting:
    key = tuple(getattr(parameters, name) for name in _ORBIT_KEYS)
    resolved = _ORBITS.get(key) or _ORBITS.keep(key, parameters.resolve_orbit())
    inclination_rad = resolved.orbit.inclination_rad
    swaths = _swaths(parameters, resolved.orbit)
    latitudes_deg: tuple[float, ...]
    if regions:
        from synth.problems.revisit_regions import region_bands

        bands, latitudes_deg = region_bands(regions, parameters.bands)
    else:
        latitudes_deg = parameters.latitudes_deg or _reach_deg(swaths, inclination_rad, parameters.trace)
        bands = _belt(latitudes_deg[0], latitudes_deg[1], parameters.bands)
    lattice = Lattice.of(resolved.node_shift_rad, resolved.cycle)
    directions = 2 if parameters.passes == "both" else 1
    with blame(trace=parameters.trace):
        scenes = [
            Scene.of(lattice, inclination_rad, swath, bands, directions, parameters.trace) for swath in swaths
        ]
    return Setting(resolved, swaths, tuple(scenes), latitudes_deg, regions)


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
