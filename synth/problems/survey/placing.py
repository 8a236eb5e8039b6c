"""The satellites of an answer of `revisit` or `simulate`."""

import math

import numpy as np

from synth.core.result import Result
from synth.formats.times import parse_moment
from synth_models.constellation.group import Constellation, Group
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.sensor import Sensor


def survey_constellation(result: Result, epoch_s: float) -> Constellation:
    if not result.get("raan_deg"):
        return Constellation(())
    orbit = Orbit(result["altitude_km"], math.radians(result["inclination_deg"]))
    own_epoch_s = parse_moment(result["epoch"]) if result.get("epoch") else epoch_s
    nodes_rad, phases_rad = np.radians([result["raan_deg"], result["phase_deg"]])
    # `revisit` gives a cone a swath too.
    is_cone = result.get("half_angle_deg") or result.get("min_elevation_deg") is not None
    widest_km = None if is_cone else max(np.atleast_1d(result["swath_km"]).tolist())
    given = (
        result.get(name) for name in ("swath_offset_km", "half_angle_deg", "min_elevation_deg", "passes")
    )
    sensor = Sensor.described(widest_km, *given)
    group = Group(orbit, result["node_shift_rad"], nodes_rad, phases_rad, own_epoch_s, sensor)
    return Constellation((group.at(epoch_s),))
