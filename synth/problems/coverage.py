"""`synth coverage`: Walker patterns for continuous coverage. What the user leaves out is chosen best."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

from pydantic import Field, model_validator

from synth.errors import InputError, NoDesignError
from synth.formats.delta_table import MOST_FOLDS, MOST_SATELLITES, DeltaRow
from synth.parameters import Latitudes, Parameters, blame, quote
from synth.problems.base import Figure, Problem
from synth.problems.delta_fewest import MOST_COUNTED, fewest_satellites, fewest_seconds
from synth.problems.delta_repair import repair_patterns
from synth.problems.delta_search import WHOLE_EARTH_DEG, DeltaSearch, row_values
from synth.problems.orbit import Inclination
from synth.result import Result
from synth.variables import Batch, Floats
from synth_models.coverage.footprint import elevation_rad, footprint_rad, lowest_altitude_km
from synth_models.earth import EQUATORIAL_RADIUS_KM
from synth_models.orbit import HIGHEST_ALTITUDE_KM, Orbit
from synth_models.walker import Walker

_LOWEST_LASTING_KM = 200
_NEAR_MISS_KM = 10


class CoverageParameters(Parameters):
    walker: str | None = Field(None, description="The pattern as T/P/F, such as 24/6/1.")
    satellites: int | None = Field(
        None, ge=1, le=MOST_SATELLITES, description="T. Left out, the fewest that cover from altitude_km."
    )
    planes: int | None = Field(None, ge=1, le=MOST_SATELLITES, description="P. Left out, the best.")
    phasing: int | None = Field(None, ge=0, lt=MOST_SATELLITES, description="F. Left out, the best.")
    star: bool = Field(False, description="Spread the nodes over 180°, not 360°.")
    inclination_deg: Inclination | None = Field(
        None, description="Inclination, or sso for Sun-synchronous. Left out, the best."
    )
    fold: int = Field(1, ge=1, le=MOST_FOLDS, description="Satellites that every point must always see.")
    latitudes_deg: Latitudes = Field(WHOLE_EARTH_DEG, description="The belt to cover: south,north.")
    altitude_km: float | None = Field(
        None, gt=0, le=HIGHEST_ALTITUDE_KM, description="Altitude. Left out, the lowest that covers."
    )
    min_elevation_deg: float = Field(0.0, ge=0, lt=90, description="Elevation mask on the ground.")
    min_separation_deg: float = Field(
        0.0, ge=0, le=180, description="Admit only patterns whose satellites stay so far apart."
    )

    @model_validator(mode="after")
    def _check_pattern(self) -> Self:
        for name in ("satellites", "planes", "phasing"):
            self.at_most_one("the pattern", "walker", name)
        if not self.given("walker", "satellites", "altitude_km"):
            raise ValueError(
                "give a walker pattern or a number of satellites, "
                "or altitude_km and min_elevation_deg to find the fewest satellites"
            )
        if self.inclination_deg == "sso" and self.altitude_km is None:
            raise ValueError('inclination_deg = "sso" depends on the altitude: give altitude_km')
        return self

    def resolve(self) -> tuple[int | None, DeltaSearch]:
        """The number of satellites, if it is given, and all else that is asked of the pattern."""
        satellites, planes, phasing = self.satellites, self.planes, self.phasing
        with blame(walker=self.walker, satellites=satellites, planes=planes, phasing=phasing):
            if self.walker is not None:
                walker = Walker.parse(self.walker)
                satellites, planes, phasing = walker.satellites, walker.planes, walker.phasing
            elif most_planes := planes or satellites:
                Walker(satellites or most_planes, most_planes, phasing or 0)
        if satellites and satellites > MOST_SATELLITES:
            raise InputError(f"walker = {quote(self.walker)}: the limit is {MOST_SATELLITES} satellites")
        if satellites and satellites < self.fold:
            raise InputError(f"fold = {self.fold}: must not exceed the {satellites} satellites")
        return satellites, DeltaSearch(
            self.fold,
            self.latitudes_deg,
            self.star,
            self._inclination_deg(),
            self.min_separation_deg,
            planes,
            phasing,
        )

    def _inclination_deg(self) -> float | None:
        if self.inclination_deg != "sso":
            return self.inclination_deg
        with blame(altitude_km=self.altitude_km, inclination_deg="sso"):
            return math.degrees(Orbit.from_altitude(self.altitude_km or 0.0, None).inclination_rad)

    @property
    def footprint_deg(self) -> float:
        """The radius that the altitude and the mask give; infinite if the altitude is free."""
        if self.altitude_km is None:
            return math.inf
        return math.degrees(footprint_rad(self.altitude_km, math.radians(self.min_elevation_deg)))

    @property
    def ceiling_deg(self) -> float:
        """The greatest α that covers. The margin admits a pattern at its own lowest altitude."""
        return self.footprint_deg + 1e-9


class CoverageProblem(Problem[CoverageParameters]):
    name = "coverage"
    schema = CoverageParameters
    figures = (
        Figure("alpha_deg", "The least footprint radius that leaves no hole: an upper bound within 0.001°."),
        Figure("alpha_floor_deg", "No choice of what was left out gives so many satellites a smaller α."),
        Figure("min_altitude_km", "The lowest altitude that covers with the mask."),
        Figure("footprint_deg", "The footprint radius at the altitude and mask."),
        Figure("worst_elevation_deg", "From the altitude, every point always has its satellites this high."),
        Figure("min_separation_deg", "The least angle between two satellites, over all time."),
        Figure("collides", "Whether two satellites meet where their planes cross.", is_number=False),
        Figure("total_velocity_km_s", "The characteristic velocities of all satellites, added up."),
    )

    def solve(self, parameters: CoverageParameters) -> Result:
        satellites, search = parameters.resolve()
        if satellites is None:
            return _fewest(parameters, search)
        row = search.best(satellites) or replace(search, separation_deg=0.0).best(satellites)
        assert row is not None  # with no separation to keep, every pattern is admitted
        result = _result(parameters, row)
        if not result.passed and None in (search.planes, search.phasing):
            message = f"no pattern of {satellites} satellites will do. {result.notes[0]}"
            raise NoDesignError(message, result, self.shortfall(result))
        return result

    def shortfall(self, result: Result) -> float:
        widest_deg = result["footprint_deg"] or 90 - result["min_elevation_deg"]
        return max(0.0, 1 - widest_deg / result["alpha_deg"])

    def repair(self, batch: Batch) -> Floats:
        return repair_patterns(batch)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        # The middle of a study's ranges need not be a valid pattern.
        parameters = self.schema.parse(
            {name: design[name] for name in design if name not in ("planes", "phasing")}
        )
        satellites, search = parameters.resolve()
        if isinstance(planes := design.get("planes"), int) and planes > 0:
            search = replace(search, planes=planes, phasing=None if design.get("phasing") is None else 0)
        if satellites is None:
            return fewest_seconds(search, parameters.ceiling_deg)
        return 3e-4 if search.look_up(satellites) else search.seconds(satellites)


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
    faults = _faults(parameters, values)
    return Result("coverage", values, notes=faults + _remarks(values), passed=not faults)


def _faults(parameters: CoverageParameters, values: Mapping[str, Any]) -> list[str]:
    faults = []
    if values["min_separation_deg"] < parameters.min_separation_deg - 1e-4:  # the figure is rounded down
        faults.append(
            f"Satellites of {values['walker']} come within {values['min_separation_deg']:g}°, "
            f"and min_separation_deg asks for {parameters.min_separation_deg:g}°."
        )
    if values["alpha_deg"] > parameters.ceiling_deg:
        lowest_km = values["min_altitude_km"]
        cure = f"; it covers from {math.ceil(lowest_km)} km" if math.isfinite(lowest_km) else ""
        faults.append(
            f"{values['walker']} leaves holes: it needs a footprint of {values['alpha_deg']:g}°, "
            f"and the altitude and mask give {parameters.footprint_deg:.4f}°{cure}."
        )
    return faults


def _remarks(values: Mapping[str, Any]) -> list[str]:
    remarks = []
    if math.isinf(values["min_altitude_km"]):
        remarks.append("No altitude gives this coverage: α and the mask add up to 90° or more.")
    if values["altitude_km"] < _LOWEST_LASTING_KM:
        remarks.append("An orbit so low does not last. Give altitude_km for the cost of one that does.")
    miss_km = math.radians(values["min_separation_deg"]) * (EQUATORIAL_RADIUS_KM + values["altitude_km"])
    if values["collides"] or miss_km < _NEAR_MISS_KM:
        encounter = "meet" if values["collides"] else f"pass within {miss_km:.2g} km"
        remarks.append(
            f"Satellites of this pattern {encounter} where their planes cross. "
            "Give min_separation_deg to choose among patterns that keep them apart."
        )
    return remarks


PROBLEM = CoverageProblem()
