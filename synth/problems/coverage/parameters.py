"""The parameters of `synth coverage`."""

import math
from typing import Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.parameters import Latitudes, Parameters, blame, quote
from synth.formats.delta_table import MOST_FOLDS, MOST_SATELLITES
from synth.problems.common.orbit import Inclination
from synth.problems.coverage.search import WHOLE_EARTH_DEG, DeltaSearch
from synth_models.constellation.orbit import HIGHEST_ALTITUDE_KM, Orbit
from synth_models.constellation.walker import Walker
from synth_models.coverage.footprint import footprint_rad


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
