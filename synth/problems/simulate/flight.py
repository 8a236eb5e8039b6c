"""What `simulate` and `access` share: a design, a real fleet or both, flown over a span."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from synth.core.display import format_value
from synth.core.errors import InputError
from synth.core.parameters import AnyCase, Sources, quote
from synth.formats.elements import read_satellites
from synth.formats.times import format_moment, format_time_of_day, parse_moment, parse_time_of_day
from synth.problems.common.layout import Layout, LayoutParameters
from synth.problems.common.orbit import OrbitParameters, ResolvedOrbit
from synth.problems.survey.parameters import SensorParameters
from synth_models.constellation.clock import node_at_local_time_rad
from synth_models.constellation.elements import RealFleet, Satellite
from synth_models.constellation.group import Fleet, Group
from synth_models.constellation.sensor import Sensor
from synth_models.earth import DAY_S, EQUATORIAL_RADIUS_KM
from synth_models.flight.scan import Flight

DEFAULT_START = "2030-03-20T00:00:00Z"  # an equinox, which favours neither hemisphere
MOST_DAYS = 3660
MOST_FLOWN = 20_000
MOST_POINT_DAYS = 2e9  # satellites times points times days: about an hour of one core
_POINTS_A_PROPAGATION = 100  # moving a satellite costs as much as looking at so many points
_STALE_DAYS = 60
_MOST_THREADS = 8
_DESIGN_KEYS = (*OrbitParameters.model_fields, *LayoutParameters.model_fields, "ltan", "epoch")

Moment = Annotated[float, BeforeValidator(parse_moment)]
TimeOfDay = Annotated[float, BeforeValidator(parse_time_of_day)]


@dataclass(frozen=True)
class Flown:
    """The satellites and the span. The parts of a design are None if there is only a fleet."""

    start_s: float
    days: float
    orbit: ResolvedOrbit | None
    layout: Layout | None
    design: Group | None
    fleet: RealFleet | None

    @property
    def fleets(self) -> list[Fleet]:
        return [each for each in (self.design, self.fleet) if each]

    @property
    def names(self) -> list[str]:
        real = [satellite.name for satellite in self.fleet.satellites] if self.fleet else []
        return [*design_names("SYNTH", len(self.design or ())), *real]

    @property
    def period_s(self) -> float:
        """What a revolution is: the design's, or else the fleet's mean."""
        return self.fleets[0].period_s

    def flight(self, sensor: Sensor, threads: int) -> Flight:
        return Flight(self.fleets, sensor, self.start_s, self.days * DAY_S, threads)

    def lowest_orbits(self) -> list[tuple[float, float]]:
        """The least radius in km and the inclination in radians of every orbit."""
        designed = [(self.design.orbit.radius_km, self.design.orbit.inclination_rad)] if self.design else []
        return designed + (self.fleet.perigees() if self.fleet else [])

    def point_days(self, points: int) -> float:
        return sum(map(len, self.fleets)) * (points + _POINTS_A_PROPAGATION) * self.days

    def check_work(self, points: int) -> None:
        if (work := self.point_days(points)) > MOST_POINT_DAYS:
            raise InputError(
                f"{sum(map(len, self.fleets))} satellites over {points} points for {self.days:g} days is too "
                f"much: satellites × (points + {_POINTS_A_PROPAGATION}) × days is {work:.2g}, and the limit "
                f"is {MOST_POINT_DAYS:.0g}. Fly fewer days or points"
            )

    def notes(self, sensor: Sensor) -> list[str]:
        notes = []
        if self.fleet and self.fleet.stalest_s > _STALE_DAYS * DAY_S:
            notes.append(
                f"Element sets are flown up to {self.fleet.stalest_s / DAY_S:.0f} days from their epoch. "
                "By then drag and manoeuvres have moved a real satellite far along its orbit."
            )
        if self.fleet and self.fleet.lost:
            names = format_value(self.fleet.lost, most_items=5)
            notes.append(
                f"By SGP4 these are out of orbit for some or all of the span, and see nothing then: {names}."
            )
        lowest_km = min(radius_km for radius_km, _ in self.lowest_orbits())
        horizon_km = EQUATORIAL_RADIUS_KM * math.acos(min(EQUATORIAL_RADIUS_KM / lowest_km, 1))
        if sensor.swath_edges_km and max(map(abs, sensor.swath_edges_km)) > horizon_km:
            notes.append(
                f"The horizon, {horizon_km:.0f} km from the lowest satellite's track, cuts the swath short."
            )
        return notes


def design_names(stem: str, satellites: int) -> list[str]:
    return [f"{stem}-{number:0{len(str(satellites))}}" for number in range(1, satellites + 1)]


def all_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


class FlightParameters(SensorParameters, LayoutParameters, OrbitParameters):
    elements: Sources | None = Field(
        None, description="A real fleet: a TLE or OMM file. A design given as well is added to it."
    )
    start: Moment | None = Field(
        None,
        description=f"When the span starts, in UTC; the fleet's newest epoch, or else {DEFAULT_START[:10]}.",
    )
    days: float | None = Field(None, ge=1e-5, le=MOST_DAYS, description="How long the span is.")
    epoch: Moment | None = Field(
        None, description="When the design has its nodes and phases; at the start if left out."
    )
    ltan: TimeOfDay | None = Field(
        None, description="Mean solar time of the design's first ascending node, as 10:30 or 10.5."
    )
    min_sun_elevation_deg: float | None = Field(
        None, ge=-90, lt=90, description="A point is seen only while the Sun stands so high over it."
    )
    points: Sources | None = Field(None, description="A point as Name:latitude,longitude, or a file of them.")
    earth: Annotated[Literal["wgs84", "sphere"], AnyCase] = Field(
        "wgs84", description="The Earth's shape: wgs84, or the vector model's sphere."
    )

    def needs_orbit(self) -> bool:
        return self._has_design()

    def needs_layout(self) -> bool:
        return self._has_design()

    def _has_design(self) -> bool:
        return not self.elements or bool(self.given(*_DESIGN_KEYS))

    @model_validator(mode="after")
    def _check_flight(self) -> Self:
        for name in self.given("elements", "points"):
            if not getattr(self, name):
                raise ValueError(f"{name} = []: give at least one, or leave the key out")
        return self

    def resolve_flown(self, default_days: Callable[[int, ResolvedOrbit | None], float]) -> Flown:
        """`default_days` takes the number of satellites and the design's orbit."""
        real = read_satellites(self.elements) if self.elements else ()
        newest_s = max((math.floor(satellite.sets[-1].epoch_s) for satellite in real), default=None)
        start_s = next(
            s for s in (self.start, self.epoch, newest_s, parse_moment(DEFAULT_START)) if s is not None
        )
        orbit = layout = design = None
        if self._has_design():
            orbit = self.resolve_orbit()
            epoch_s = start_s if self.epoch is None else self.epoch
            layout = at_local_time(self.resolve_layout(orbit.node_shift_rad), self.ltan, epoch_s)
            design = Group(orbit.orbit, orbit.node_shift_rad, layout.raan_rad, layout.phase_rad, epoch_s)
            if abs(design.node_rate_rad_s) > orbit.orbit.phase_rate_rad_s / 20:
                raise InputError(
                    f"node_shift_rad = {quote(self.node_shift_rad)}: too far from this orbit's own, "
                    f"{orbit.orbit.node_shift_rad:.5f}, to be flown"
                )
        if (satellites := len(real) + len(layout or ())) > MOST_FLOWN:
            raise InputError(f"there are {satellites} satellites, and at most {MOST_FLOWN} can be flown")
        days = self.days or default_days(satellites, orbit)
        fleet = _real_fleet(real, start_s, start_s + days * DAY_S) if real else None
        return Flown(start_s, days, orbit, layout, design, fleet)

    def resolve_sensors(self) -> list[Sensor]:
        """One for each instrument."""
        shared = self.swath_offset_km, self.half_angle_deg, self.min_elevation_deg, self.passes
        swaths_km = self.swath_km or (None,)
        return [Sensor.described(swath_km, *shared, self.min_sun_elevation_deg) for swath_km in swaths_km]

    def flight_values(self, flown: Flown) -> dict[str, Any]:
        """The resolved parameters, as a result gives them."""
        values: dict[str, Any] = {"satellites": len(flown.fleet or ())}
        if flown.orbit and flown.layout and flown.design:
            epoch_s = flown.design.epoch_s
            since_midnight_rad = flown.design.nodes_rad[0] - node_at_local_time_rad(0, epoch_s)
            ltan_h = 24 * since_midnight_rad / math.tau % 24 if self.ltan is None else self.ltan
            # The steps are read from the layout before it was turned.
            steps = replace(flown.layout, raan_deg=(flown.layout.raan_deg - flown.layout.raan_deg[0]) % 360)
            values = flown.orbit.values() | steps.values() | {"raan_deg": flown.layout.raan_deg}
            values |= {"epoch": format_moment(epoch_s), "ltan": format_time_of_day(ltan_h), "ltan_h": ltan_h}
        return values | {
            "elements": self.elements and [source for source in self.elements if "\n" not in source],
            "fleet_satellites": len(flown.fleet) if flown.fleet else None,
            **self.sensor_values(),
            "min_sun_elevation_deg": self.min_sun_elevation_deg,
            "start": format_moment(flown.start_s),
            "days": flown.days,
            "earth": self.earth,
        }


def at_local_time(layout: Layout, ltan_h: float | None, epoch_s: float) -> Layout:
    """The layout turned as a whole, so that its first node has this local time."""
    if ltan_h is None:
        return layout
    turn_deg = np.degrees(node_at_local_time_rad(ltan_h, epoch_s)) - layout.raan_deg[0]
    return replace(layout, raan_deg=(layout.raan_deg + turn_deg) % 360)


# The designs of a study get the same object, and so share its propagation.
@lru_cache(maxsize=2)
def _real_fleet(satellites: tuple[Satellite, ...], start_s: float, end_s: float) -> RealFleet:
    return RealFleet(satellites, start_s, end_s)
