"""What the parameters of the tracks resolve to: orbits that repeat, and keep in step with each other."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from scipy.optimize import brentq

from synth.core.errors import InputError, NoDesignError
from synth.core.parameters import blame, quote
from synth.problems.common.orbit import EllipseParameters
from synth.problems.regional.parameters import TrackParameters
from synth.problems.survey.groups import in_group
from synth_models.constellation.cycles import Cycle
from synth_models.constellation.orbit import CRITICAL_INCLINATION_RAD, Orbit
from synth_models.earth import DAY_S
from synth_models.regional.limits import MOST_DAYS, MOST_REVOLUTIONS
from synth_models.regional.tracks import Track
from synth_models.regional.windows import HOLDS_FOR_S

# The drifts that the design can allow for, over HOLDS_FOR_S.
_MOST_PERIGEE_DRIFT = 0.002  # in semi-major axes
_MOST_DRIFT_S = 30.0
_NOTABLE_DRIFT_KM = 1.0


def resolve_tracks(named: Mapping[str, TrackParameters]) -> list[Track]:
    """The tracks, all counted over their common cycle."""
    tracks: list[Track] = []
    for name, parameters in named.items():
        with in_group(name):
            tracks.append(_resolve_track(name, parameters, tracks[0] if tracks else None))
    days = math.lcm(*(track.days for track in tracks))
    tracks = [replace(each, revolutions=each.revolutions * days // each.days, days=days) for each in tracks]
    revolutions = max(track.revolutions for track in tracks)
    if revolutions > MOST_REVOLUTIONS or days > MOST_DAYS:
        raise InputError(
            f"repeat = {', '.join(quote(each.repeat) for each in named.values())}: the cycle has "
            f"{revolutions} revolutions in {days} days, and the limits are {MOST_REVOLUTIONS} and {MOST_DAYS}"
        )
    return tracks


def own_cycle(track: Track) -> Cycle:
    return Cycle.reduced(track.revolutions, track.days)


def drift_notes(tracks: Sequence[Track]) -> list[str]:
    drift_km = max(track.drift_km_s(tracks[0]) for track in tracks) * HOLDS_FOR_S
    if drift_km < _NOTABLE_DRIFT_KM:
        return []
    return [
        f"The orbits repeat only nearly: satellites drift up to {drift_km:.0f} km from their places in "
        f"{HOLDS_FOR_S / DAY_S:g} days. The figures allow for that much, and no more."
    ]


def _resolve_track(name: str, parameters: TrackParameters, first: Track | None) -> Track:
    with blame(repeat=parameters.repeat):
        cycle = Cycle.parse(parameters.repeat or "")
    inclination_deg = parameters.inclination_deg
    if inclination_deg is None and first:
        inclination_deg = _inclination_in_step_deg(cycle, parameters.eccentricity, first)
        if inclination_deg is None:
            raise NoDesignError(f"no inclination keeps group {name}, on {cycle}, in step with {first.name}")
    keys = parameters.model_dump(include={"repeat", "eccentricity"}, exclude_defaults=True)
    orbit = EllipseParameters.parse(keys | {"inclination_deg": inclination_deg}).resolve_orbit().orbit
    track = Track(
        orbit,
        cycle.revolutions,
        cycle.days,
        math.radians(parameters.min_elevation_deg),
        None if parameters.longitude_deg is None else math.radians(parameters.longitude_deg),
        math.radians(parameters.perigee_deg % 360) if orbit.eccentricity else 0.0,
        name,
    )
    _check_perigee(track)
    if first:
        _check_in_step(track, first)
    return track


def _check_perigee(track: Track) -> None:
    if track.perigee_drift_km_s * HOLDS_FOR_S > _MOST_PERIGEE_DRIFT * track.orbit.radius_km:
        critical_deg, turn_deg = map(math.degrees, (CRITICAL_INCLINATION_RAD, track.orbit.perigee_rate_rad_s))
        raise NoDesignError(
            f"the eccentric track{track.name and ' '}{track.name} does not repeat: at an inclination of "
            f"{math.degrees(track.orbit.inclination_rad):g}° its perigee turns by "
            f"{abs(turn_deg) * DAY_S:.2g}° a day. Give the critical inclination, {critical_deg:.3f}° or "
            f"{180 - critical_deg:.3f}°"
        )


def _check_in_step(track: Track, first: Track) -> None:
    if abs(track.nodal_day_s / first.nodal_day_s - 1) * HOLDS_FOR_S <= _MOST_DRIFT_S:
        return
    in_step_deg = _inclination_in_step_deg(own_cycle(track), track.orbit.eccentricity, first)
    remedy = "No inclination" if in_step_deg is None else f"An inclination of {in_step_deg:.4f}°"
    raise InputError(
        f"inclination_deg = {math.degrees(track.orbit.inclination_rad):g}: the tracks must share one cycle, "
        f"but this one's day lasts {track.nodal_day_s:.1f} s and that of group {first.name} "
        f"{first.nodal_day_s:.1f} s. Their nodes must drift alike. {remedy} gives that on {own_cycle(track)}"
    )


def _inclination_in_step_deg(cycle: Cycle, eccentricity: float, first: Track) -> float | None:
    """The inclination at which an orbit's node drifts as the first track's does."""
    if (cycle, eccentricity) == (own_cycle(first), first.orbit.eccentricity):
        return math.degrees(first.orbit.inclination_rad)

    def lead_rad_s(inclination_rad: float) -> float:
        orbit = Orbit.from_repeat(cycle.revolutions, cycle.days, inclination_rad, eccentricity)
        return orbit.node_rate_rad_s - first.orbit.node_rate_rad_s

    try:
        return math.degrees(brentq(lead_rad_s, 0, math.pi, xtol=1e-13))
    except ValueError:  # there is no such orbit, or the lead has one sign at both ends
        return None
