"""The whole answer for one pattern, whether it was given or chosen."""

import math
from dataclasses import replace

from synth.core.errors import NoDesignError
from synth.core.result import Result
from synth.formats.delta_table import DeltaRow
from synth.problems.coverage.fewest import MOST_COUNTED, fewest_satellites
from synth.problems.coverage.notes import find_faults, write_notes
from synth.problems.coverage.parameters import CoverageParameters
from synth.problems.coverage.search import DeltaSearch, row_values
from synth_models.constellation.orbit import Orbit
from synth_models.coverage.footprint import elevation_rad, lowest_altitude_km


def answer_design(parameters: CoverageParameters) -> Result:
    satellites, search = parameters.resolve()
    if satellites is None:
        return _fewest(parameters, search)
    row = search.best(satellites) or replace(search, separation_deg=0.0).best(satellites)
    assert row is not None  # with no separation to keep, every pattern is admitted
    result = _result(parameters, row)
    if not result.passed and None in (search.planes, search.phasing):
        message = f"no pattern of {satellites} satellites will do. {result.notes[0]}"
        raise NoDesignError(message, result, footprint_shortfall(result))
    return result


def footprint_shortfall(result: Result) -> float:
    widest_deg = result["footprint_deg"] or 90 - result["min_elevation_deg"]
    return max(0.0, 1 - widest_deg / result["alpha_deg"])


def _fewest(parameters: CoverageParameters, search: DeltaSearch) -> Result:
    asked = f"a footprint of {parameters.footprint_deg:.4g}°"
    if parameters.ceiling_deg < search.least_reachable_deg:
        raise NoDesignError(
            f"the altitude and mask give {asked}, but with this inclination or so few planes "
            f"part of the belt lies {search.least_reachable_deg:.4g}° from every orbit",
            shortfall=1 - parameters.ceiling_deg / search.least_reachable_deg,
        )
    fewest = fewest_satellites(search, parameters.ceiling_deg)
    if fewest.row is None:
        raise NoDesignError(
            f"no pattern was found for {asked} with up to {MOST_COUNTED} satellites, this search's limit: "
            "raise altitude_km, lower min_elevation_deg, or give satellites to try a larger number"
        )
    result = _result(parameters, fewest.row)
    if fewest.skipped:
        result.notes.append(
            f"Counts from {fewest.skipped[0]} to {fewest.skipped[-1]} were not searched, since those just "
            "above them all fail. `synth catalog delta` on that range would settle it."
        )
    return result


def _result(parameters: CoverageParameters, row: DeltaRow) -> Result:
    alpha_rad = math.radians(row.alpha_deg)
    lowest_km = lowest_altitude_km(alpha_rad, math.radians(parameters.min_elevation_deg))
    altitude_km = parameters.altitude_km or lowest_km
    orbit, is_flown = Orbit(altitude_km, math.radians(row.inclination_deg)), math.isfinite(altitude_km)
    pattern = row_values(row)
    values = parameters.model_dump(exclude={"min_separation_deg"}) | {"altitude_km": altitude_km} | pattern
    values |= {
        "min_altitude_km": lowest_km,
        "footprint_deg": None,
        "worst_elevation_deg": None,
        "total_velocity_km_s": row.walker.satellites * orbit.velocity_km_s if is_flown else math.inf,
    }
    if parameters.altitude_km:
        values["footprint_deg"] = parameters.footprint_deg
        values["worst_elevation_deg"] = math.degrees(elevation_rad(altitude_km, alpha_rad))
    elif is_flown:
        values |= {"footprint_deg": row.alpha_deg, "worst_elevation_deg": parameters.min_elevation_deg}
    faults = find_faults(parameters, values)
    return Result("coverage", values, notes=faults + write_notes(values), passed=not faults)
