"""`synth access`: the passes of a design or a fleet over points."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from synth.core.errors import InputError
from synth.core.parameters import blame, lower_case, quote
from synth.core.progress import progress_bar
from synth.core.result import Result
from synth.formats.points import positions_deg, read_points
from synth.formats.times import format_moment
from synth.problems.simulate.flight import MOST_DAYS, FlightParameters, all_threads
from synth_models.flight.ground import Ground
from synth_models.flight.passes import passes

COLUMNS = ("satellite", "point", "start", "peak", "end", "peak_elevation_deg")
MOST_PASSES = 500_000


class AccessParameters(FlightParameters):
    days: float = Field(1.0, ge=1e-5, le=MOST_DAYS, description="How long the span is.")

    def needs_sensor(self) -> bool:
        return False

    @field_validator("start", mode="before")
    @classmethod
    def _read_now(cls, start: Any) -> Any:
        """Only a listing may start now: a study must give the same front tomorrow."""
        return format_moment(time.time(), digits=0) if lower_case(start) == "now" else start

    @model_validator(mode="after")
    def _check_access(self) -> Self:
        if self.points is None:
            raise ValueError("points is missing: give Name:latitude,longitude, or a file")
        if len(self.swath_km or ()) > 1:
            raise ValueError(f"swath_km = {quote(self.swath_km)}: passes are listed for one swath at a time")
        return self


def list_passes(values: Mapping[str, Any]) -> Result:
    """The resolved parameters, and under `rows` every pass in order of its start."""
    parameters = AccessParameters.parse(values)
    with blame():
        flown = parameters.resolve_flown(lambda satellites, orbit: parameters.days)
    points, (sensor,) = read_points(parameters.points), parameters.resolve_sensors()
    flown.check_work(len(points))
    latitudes_rad, longitudes_rad = np.radians(positions_deg(points))
    ground = Ground.at(latitudes_rad, longitudes_rad, sphere=parameters.earth == "sphere")
    with progress_bar(1) as report:
        flight = replace(flown.flight(sensor, all_threads()), report=lambda done: report(done, "flying"))
        found = list(passes(flight, ground, MOST_PASSES))
    if sum(map(len, found)) > MOST_PASSES:
        raise InputError(
            f"there are more than {MOST_PASSES} passes, which is the limit: ask for fewer days or points"
        )

    table, names = np.concatenate(found), np.repeat(flown.names, [*map(len, found)])
    order = np.argsort(table["start_s"], kind="stable")
    rows = []
    for name, (point, *times_s, elevation_rad) in zip(
        names[order].tolist(), table[order].tolist(), strict=True
    ):
        moments = (format_moment(flown.start_s + time_s, digits=3) for time_s in times_s)
        rows.append(
            dict(zip(COLUMNS, (name, points[point].name, *moments, math.degrees(elevation_rad)), strict=True))
        )
    notes = flown.notes(sensor)
    if cut := np.count_nonzero((table["start_s"] <= 0) | (table["end_s"] >= flight.span_s - 1e-6)):
        notes.append(f"The span cuts {cut} of these passes; their start, peak and end are those within it.")
    return Result("access", {**parameters.flight_values(flown), "rows": rows}, values, notes)


def access(**parameters: Any) -> list[dict[str, Any]]:
    """Passes over `points`, as rows of satellite, point, start, peak, end and peak_elevation_deg.

    It takes the parameters of `simulate` that give the satellites, the sensor and the span.
    """
    return list_passes(parameters)["rows"]
