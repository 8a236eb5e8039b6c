"""The satellites of any model's design, placed in time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from synth.errors import InputError
from synth.formats.times import parse_moment
from synth.problems.simulate.flight import DEFAULT_START, design_names
from synth.result import Result
from synth.variables import Floats
from synth_models.flight.clock import node_at_local_time_rad, sidereal_angle_rad
from synth_models.flight.fleet import Design
from synth_models.flight.sensor import Sensor
from synth_models.orbit import Orbit
from synth_models.walker import Walker


@dataclass(frozen=True)
class Group:
    """Satellites of one orbit. The sensor is None for those that do not look at the ground."""

    label: str
    design: Design
    sensor: Sensor | None = None
    is_stationary: bool = False


@dataclass(frozen=True)
class Placed:
    """One satellite, as a design of one."""

    name: str
    design: Design
    sensor: Sensor | None
    is_stationary: bool


def satellites_of(
    result: Result, epoch_s: float | None = None, ltan_h: float | None = None, stem: str = "SYNTH"
) -> list[Placed]:
    """Every designed satellite of a result at an epoch, with the first node at a local time if one is given.

    A design that was flown has an epoch of its own, and is flown on to a new one.
    """
    return [
        Placed(name, group.design.only(index), group.sensor, group.is_stationary)
        for group in groups_of(result, epoch_s, ltan_h)
        for index, name in enumerate(
            design_names("-".join(filter(None, (stem, group.label))), len(group.design))
        )
    ]


def groups_of(result: Result, epoch_s: float | None = None, ltan_h: float | None = None) -> list[Group]:
    """The same, an orbit at a time."""
    if result.model not in _READERS:
        raise InputError(
            f"the model {result.model} is your own, so its satellites are unknown here; "
            f"designs of {', '.join(_READERS)} can be exported"
        )
    if epoch_s is None:
        epoch_s = parse_moment(result.get("epoch") or DEFAULT_START)
    groups = _READERS[result.model](result, epoch_s)
    if not groups:
        raise InputError("this design has no satellites of its own to export")
    if ltan_h is None:
        return groups
    if groups[0].is_stationary:
        raise InputError("ltan: geostationary satellites keep their slots, and have no node to place")
    turn_rad = node_at_local_time_rad(ltan_h, epoch_s) - groups[0].design.nodes_rad[0]
    return [
        replace(group, design=replace(group.design, nodes_rad=(group.design.nodes_rad + turn_rad) % math.tau))
        for group in groups
    ]


def _survey(result: Result, epoch_s: float) -> list[Group]:
    if not result.get("raan_deg"):
        return []
    orbit = Orbit(result["altitude_km"], math.radians(result["inclination_deg"]))
    own_epoch_s = parse_moment(result["epoch"]) if result.get("epoch") else epoch_s
    nodes_rad, phases_rad = np.radians([result["raan_deg"], result["phase_deg"]])
    design = Design(orbit, result["node_shift_rad"], nodes_rad, phases_rad, own_epoch_s)
    # `revisit` gives a cone a swath too.
    is_cone = result.get("half_angle_deg") or result.get("min_elevation_deg") is not None
    widest_km = None if is_cone else max(np.atleast_1d(result["swath_km"]).tolist())
    given = (
        result.get(name) for name in ("swath_offset_km", "half_angle_deg", "min_elevation_deg", "passes")
    )
    return [Group("", design.at(epoch_s), Sensor.described(widest_km, *given))]


def _coverage(result: Result, epoch_s: float) -> list[Group]:
    altitude_km = result.get("altitude_km") or result.get("min_altitude_km")
    if not altitude_km or math.isinf(altitude_km):
        raise InputError(
            f"Walker {result['walker']} gives this coverage from no altitude, so it has no orbit"
        )
    walker = Walker.parse(result["walker"], star=bool(result.get("star")))
    design = _walker(walker, altitude_km, result["inclination_deg"], epoch_s)
    return [Group("", design, Sensor.described(min_elevation_deg=result.get("min_elevation_deg")))]


def _shell(result: Result, epoch_s: float) -> list[Group]:
    return [
        Group(tier.upper(), design) for tier in ("upper", "lower") if (design := _tier(result, tier, epoch_s))
    ]


def _geo(result: Result, epoch_s: float) -> list[Group]:
    if not result.get("slots_deg"):
        return []
    sensor = Sensor.described(min_elevation_deg=result.get("min_elevation_deg"))
    return [Group("", _stationary(np.radians(result["slots_deg"]), epoch_s), sensor, is_stationary=True)]


def _relay(result: Result, epoch_s: float) -> list[Group]:
    design = _tier(result, "relay", epoch_s)
    return [Group("", design)] if design else [replace(group, sensor=None) for group in _geo(result, epoch_s)]


def _tier(result: Result, prefix: str, epoch_s: float) -> Design | None:
    if not (walker := result.get(f"{prefix}_walker")):
        return None
    pattern = Walker.parse(walker, star=bool(result.get(f"{prefix}_star")))
    return _walker(pattern, result[f"{prefix}_altitude_km"], result[f"{prefix}_inclination_deg"], epoch_s)


def _walker(walker: Walker, altitude_km: float, inclination_deg: float, epoch_s: float) -> Design:
    orbit = Orbit.from_altitude(altitude_km, math.radians(inclination_deg))
    return Design(orbit, orbit.node_shift_rad, *walker.angles_rad(), epoch_s)


def _stationary(slots_rad: Floats, epoch_s: float) -> Design:
    phases_rad = (sidereal_angle_rad(epoch_s) + slots_rad) % math.tau
    return Design(Orbit.from_repeat(1, 1, 0.0), math.tau, np.zeros(len(slots_rad)), phases_rad, epoch_s)


_READERS: dict[str, Callable[[Result, float], list[Group]]] = {
    "revisit": _survey,
    "coverage": _coverage,
    "shell": _shell,
    "geo": _geo,
    "relay": _relay,
    "simulate": _survey,
}
