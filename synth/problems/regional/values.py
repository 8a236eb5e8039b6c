"""A design's orbits and angles as a result gives them, in the keys that `simulate` takes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from synth.problems.common.orbit import ResolvedOrbit
from synth.problems.common.upkeep import upkeep_values
from synth.problems.regional.parameters import RegionalParameters, TrackParameters
from synth.problems.regional.tracks import own_cycle
from synth.problems.survey.values import totals
from synth_models.regional.tracks import Track, TrackDesign

_NO_SATELLITES = {"satellites": 0, "planes": 0, "total_velocity_km_s": 0.0}


def design_values(
    parameters: RegionalParameters, tracks: Sequence[Track], design: TrackDesign, epoch_s: float
) -> dict[str, Any]:
    by_name = {
        track.name: _track_values(
            parameters.tracks[track.name], track, longitude_rad, design[design.tracks == number], epoch_s
        )
        for number, (track, longitude_rad) in enumerate(zip(tracks, design.longitudes_rad, strict=True))
    }
    groups = design.groups(tracks, epoch_s)
    if not parameters.groups:
        return by_name[""] | upkeep_values(parameters, groups)
    for group in groups:
        by_name[group.name] |= upkeep_values(parameters, [group], figures_only=True)
    return {"groups": by_name} | totals(groups) | upkeep_values(parameters, groups)


def _track_values(
    parameters: TrackParameters, track: Track, longitude_rad: float, design: TrackDesign, epoch_s: float
) -> dict[str, Any]:
    orbit, cycle, group = track.orbit, own_cycle(track), track.group(longitude_rad, design.delays, epoch_s)
    values = ResolvedOrbit(orbit, cycle.node_shift_rad, cycle).values()
    del values["stages"]
    values |= {"revolutions_per_day": cycle.revolutions / cycle.days, "eccentricity": orbit.eccentricity}
    if orbit.eccentricity:
        values["perigee_deg"] = parameters.perigee_deg
        values["perigee_altitude_km"] = orbit.perigee_altitude_km
        values["apogee_altitude_km"] = orbit.apogee_altitude_km
    chosen_deg = (math.degrees(longitude_rad) + 180) % 360 - 180
    return values | {
        "min_elevation_deg": parameters.min_elevation_deg,
        "longitude_deg": chosen_deg if parameters.longitude_deg is None else parameters.longitude_deg,
        "delay_min": design.delays * track.cycle_s / 60,
        "raan_deg": np.degrees(group.nodes_rad),
        "phase_deg": np.degrees(group.phases_rad),
        **(totals([group]) if len(group) else _NO_SATELLITES),
    }
