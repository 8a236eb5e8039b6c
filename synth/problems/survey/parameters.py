"""What `revisit` and `simulate` share: satellites with a sensor, an area to watch, and the gap figures."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from synth.core.parameters import AnyCase, Latitudes, Numbers, Parameters, Sources, quote
from synth.problems.common.layout import LayoutParameters
from synth.problems.common.orbit import OrbitParameters

SENSOR_WAYS = ("swath_km", "half_angle_deg", "min_elevation_deg")
MOST_INSTRUMENTS = 64
MOST_BANDS = 20_000
NARROWEST_SWATH_KM = 0.001

Passes = Annotated[Literal["both", "ascending", "descending"], AnyCase]


class SensorParameters(Parameters):
    swath_km: Numbers | None = Field(None, description="Width of the swath; a list for several instruments.")
    swath_offset_km: float = Field(0.0, description="How far right of the track the swath's middle lies.")
    half_angle_deg: float | None = Field(
        None, gt=0, le=90, description="In place of a swath: the half-angle of a sensor about the nadir."
    )
    min_elevation_deg: float | None = Field(
        None, ge=0, lt=90, description="In place of a swath: the least elevation seen from the ground."
    )
    passes: Passes = Field("both", description="The passes that count: both, ascending or descending.")

    def needs_sensor(self) -> bool:
        return True

    @model_validator(mode="after")
    def _check_sensor(self) -> Self:
        self.at_most_one("the sensor", *SENSOR_WAYS)
        if self.needs_sensor() and not self.given(*SENSOR_WAYS):
            raise ValueError(f"the sensor is missing: give one of {', '.join(SENSOR_WAYS)}")
        if self.swath_km is None:
            if self.swath_offset_km:
                raise ValueError(f"swath_offset_km = {quote(self.swath_offset_km)}: this needs swath_km")
            return self
        swaths = quote(one_or_all(self.swath_km))
        if not 0 < len(self.swath_km) <= MOST_INSTRUMENTS:
            raise ValueError(f"swath_km = {swaths}: give from 1 to {MOST_INSTRUMENTS} swaths")
        if min(self.swath_km) < NARROWEST_SWATH_KM:
            raise ValueError(f"swath_km = {swaths}: a swath must be at least {NARROWEST_SWATH_KM} km wide")
        return self

    def sensor_values(self) -> dict[str, Any]:
        """The resolved parameters, as a result gives them."""
        return {
            "swath_km": self.swath_km and one_or_all(self.swath_km),
            "swath_offset_km": self.swath_offset_km if self.swath_km else None,
            "half_angle_deg": self.half_angle_deg,
            "min_elevation_deg": self.min_elevation_deg,
            "passes": self.passes,
        }


def one_or_all(values: tuple[float, ...]) -> float | tuple[float, ...]:
    """A list of one number is that number to its user."""
    return values[0] if len(values) == 1 else values


# pydantic lists the fields of the last base first.
class SurveyParameters(SensorParameters, LayoutParameters, OrbitParameters):
    """A subclass that can do without a part overrides `needs_orbit`, `needs_layout` or `needs_sensor`."""

    latitudes_deg: Latitudes | None = Field(
        None, description="The belt to watch, south then north; all that the sensor reaches if left out."
    )
    regions: Sources | None = Field(
        None, description="In place of a belt: a country, continent, box or file."
    )
    bands: int | None = Field(
        None, ge=1, le=MOST_BANDS, description="How many bands of latitude the area is cut into."
    )
    loss_exponent: float = Field(
        2.0, gt=1, le=20, description="The power of a gap to which its harm grows, for t_ef."
    )
    by_latitude: bool = Field(False, description="Also give the figures of each band.")
    gaps: bool = Field(False, description="Also give the distribution of gaps.")
    gap_bins: int = Field(40, ge=1, le=10_000_000, description="The most rows of gaps; more gaps are binned.")

    @model_validator(mode="after")
    def _check_area(self) -> Self:
        self.at_most_one("the area", "latitudes_deg", "regions")
        if self.regions == ():
            raise ValueError("regions = []: name at least one region, or leave the key out")
        return self
