"""The answer of `coverage` for a given or a chosen pattern."""

import math

import numpy as np

from synth.core.errors import NoDesignError
from synth.core.result import Result, warning
from synth.formats.delta_table import DeltaRow, PatternRow
from synth.problems.common.pattern_rows import family_of, row_values
from synth.problems.common.upkeep import UpkeepParameters, upkeep_notes, upkeep_values
from synth.problems.coverage.families import Families
from synth.problems.coverage.notes import find_faults, write_notes
from synth.problems.coverage.parameters import CoverageParameters
from synth.problems.coverage.search import MOST_COUNTED
from synth_models.constellation.group import Group
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.separation import collides, count_planes
from synth_models.coverage.footprint import elevation_rad, lowest_altitude_km


def answer_design(parameters: CoverageParameters) -> Result:
    satellites, families = parameters.resolve()
    if satellites is None:
        return _fewest(parameters, families)
    row = families.best(satellites) or families.keeping(0.0).best(satellites)
    assert row is not None  # with no separation to keep, every pattern is admitted
    result = _result(parameters, row)
    if not result.passed and not parameters.names_one_pattern:
        message = f"no pattern of {satellites} satellites will do. {find_faults(parameters, result)[0]}"
        raise NoDesignError(message, result, footprint_shortfall(result))
    return result


def footprint_shortfall(result: Result) -> float:
    widest_deg = result["footprint_deg"] or 90 - result["min_elevation_deg"]
    return max(0.0, 1 - widest_deg / result["alpha_deg"])


def _fewest(parameters: CoverageParameters, families: Families) -> Result:
    asked = f"a footprint of {parameters.footprint_deg:.4g}°"
    if parameters.ceiling_deg < families.least_reachable_deg:
        raise NoDesignError(
            f"the altitude and mask give {asked}, but with this inclination or so few planes "
            f"part of the belt lies {families.least_reachable_deg:.4g}° from every orbit",
            shortfall=1 - parameters.ceiling_deg / families.least_reachable_deg,
        )
    fewest = families.fewest(parameters.ceiling_deg)
    if fewest.row is None:
        raise NoDesignError(
            f"no pattern was found for {asked} with up to {MOST_COUNTED} satellites, this search's limit: "
            "raise altitude_km, lower min_elevation_deg, or give satellites to try a larger number"
        )
    result = _result(parameters, fewest.row)
    if fewest.skipped:
        result.notes.append(
            f"Walker patterns of {fewest.skipped[0]} to {fewest.skipped[-1]} satellites were not searched, "
            "since that would take long and is unlikely to help. `synth catalog delta` on that range would "
            "settle it."
        )
    return result


def _result(parameters: CoverageParameters, row: PatternRow) -> Result:
    alpha_rad = math.radians(row.alpha_deg)
    lowest_km = lowest_altitude_km(alpha_rad, math.radians(parameters.min_elevation_deg))
    altitude_km = parameters.altitude_km or lowest_km
    orbit, is_flown = Orbit(altitude_km, math.radians(row.inclination_deg)), math.isfinite(altitude_km)
    family, (nodes_rad, phases_rad) = family_of(row), row.pattern.angles_rad()
    values = parameters.model_dump(
        exclude={"min_separation_deg", *UpkeepParameters.model_fields}
    ) | row_values(row)
    if isinstance(row, DeltaRow):
        values["planes"] = int(count_planes(nodes_rad, orbit.inclination_rad))
    if is_flown:
        values["collides"] = bool(collides(math.radians(values["min_separation_deg"]), orbit.radius_km))
    values |= {
        "pattern": family,
        "star": family == "star",
        "per_plane": values["satellites"] // values["planes"],
        "altitude_km": altitude_km,
        "min_altitude_km": lowest_km,
        "footprint_deg": None,
        "worst_elevation_deg": None,
        "total_velocity_km_s": values["satellites"] * orbit.velocity_km_s if is_flown else math.inf,
        "raan_deg": np.degrees(nodes_rad).round(9) % 360,
        "phase_deg": np.degrees(phases_rad).round(9) % 360,
    }
    if parameters.altitude_km:
        values["footprint_deg"] = parameters.footprint_deg
        values["worst_elevation_deg"] = math.degrees(elevation_rad(altitude_km, alpha_rad))
    elif is_flown:
        values |= {"footprint_deg": row.alpha_deg, "worst_elevation_deg": parameters.min_elevation_deg}
    faults = find_faults(parameters, values)
    notes = [*map(warning, faults), *write_notes(values)]
    if is_flown and parameters.given(*UpkeepParameters.model_fields):
        groups = [Group(orbit, orbit.node_shift_rad, nodes_rad, phases_rad, epoch_s=0.0)]
        values |= upkeep_values(parameters, groups)
        notes += upkeep_notes(parameters, groups)
    return Result("coverage", values, notes=notes, passed=not faults)
