"""A pattern and its figures, as catalogues and answers give them."""

import math
from collections.abc import Mapping
from typing import Any

from synth.formats.delta_table import PatternRow, StreetsRow
from synth_models.constellation.group import Group
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.sensor import Sensor
from synth_models.constellation.walker import Walker
from synth_models.coverage.separation import min_separation_rad
from synth_models.coverage.streets import AnyPattern, Streets


def rounded_up_deg(bound_rad: float) -> float:
    return math.ceil(1e4 * math.degrees(bound_rad)) / 1e4


def rounded_down_deg(bound_rad: float) -> float:
    return max(0, math.floor(1e4 * math.degrees(bound_rad))) / 1e4


def separation_deg(row: PatternRow) -> float:
    """The least angle between two satellites, rounded down so that it too is a guarantee."""
    exact_deg = math.degrees(min_separation_rad(row.pattern, math.radians(row.inclination_deg)))
    return math.floor(1e4 * exact_deg + 1e-5) / 1e4 if math.isfinite(exact_deg) else exact_deg


def family_of(row: PatternRow) -> str:
    """The value of `pattern` that a row belongs to."""
    return "streets" if isinstance(row, StreetsRow) else "star" if row.walker.star else "delta"


def row_values(row: PatternRow) -> dict[str, Any]:
    """The columns of a catalogue, which knows no altitude: `collides` means that satellites meet exactly."""
    least_deg = separation_deg(row)
    if isinstance(row, StreetsRow):
        layout: dict[str, Any] = {
            "planes": row.planes,
            "per_plane": row.per_plane,
            "plane_spacing_deg": row.spacing_deg,
            "plane_phase_deg": row.phase_deg,
        }
    else:
        layout = {"walker": str(row.walker), "planes": row.walker.planes, "phasing": row.walker.phasing}
    return {
        "satellites": row.pattern.satellites,
        "fold": row.fold,
        **layout,
        "inclination_deg": row.inclination_deg,
        "alpha_deg": row.alpha_deg,
        "alpha_floor_deg": row.alpha_floor_deg,
        "min_separation_deg": least_deg,
        "collides": least_deg == 0,
    }


def pattern_of(values: Mapping[str, Any], prefix: str = "") -> AnyPattern:
    """The pattern of a result, or of its tier whose keys start with the prefix."""
    if walker := values.get(f"{prefix}walker"):
        return Walker.parse(
            walker, bool(values.get(f"{prefix}star")) or values.get(f"{prefix}pattern") == "star"
        )
    planes = values[f"{prefix}planes"]
    angles_rad = (math.radians(values[f"{prefix}plane_{name}_deg"]) for name in ("spacing", "phase"))
    return Streets(planes, values[f"{prefix}satellites"] // planes, *angles_rad)


def group_of(
    values: Mapping[str, Any],
    altitude_km: float,
    epoch_s: float,
    sensor: Sensor | None = None,
    prefix: str = "",
) -> Group:
    """The satellites of that pattern, at an altitude."""
    pattern = pattern_of(values, prefix)
    orbit = Orbit.from_altitude(altitude_km, math.radians(values[f"{prefix}inclination_deg"]))
    if isinstance(pattern, Walker):
        return Group.of_walker(pattern, orbit, epoch_s, sensor)
    return Group(orbit, orbit.node_shift_rad, *pattern.angles_rad(), epoch_s, sensor)


def pattern_in_words(pattern: AnyPattern) -> str:
    """A noun in the singular, such as `24/6/1` or `the 6 × 11 streets design`."""
    if isinstance(pattern, Streets):
        return f"the {pattern} streets design"
    return f"the star {pattern}" if pattern.star else str(pattern)
