"""`synth relay`: how much of the time a satellite sees a relay."""

import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from synth.parameters import blame
from synth.problems.base import Figure, Problem
from synth.problems.orbit import Inclination, OrbitParameters
from synth.problems.slots import Slots
from synth.result import Result
from synth_models.earth import DAY_S
from synth_models.errors import DomainError
from synth_models.geo.arcs import shortest_span, wrap
from synth_models.orbit import Orbit
from synth_models.visibility.link import Link, Relays
from synth_models.visibility.outage import LONGEST_S, longest_outage
from synth_models.walker import Walker

MOST_RELAYS = 2000
_WALKER_KEYS = ("relay_walker", "relay_altitude_km", "relay_inclination_deg")
_SLOW_RAD_S = math.tau / (5 * 365.25 * DAY_S)


class RelayParameters(OrbitParameters):
    slots_deg: Slots | None = Field(None, description="Longitudes of geostationary relays.")
    relay_walker: str | None = Field(None, description="Or a Walker pattern of relays, T/P/F.")
    relay_star: bool = Field(False, description="Spread the relays' planes over 180°, not 360°.")
    relay_altitude_km: float | None = Field(None, description="Altitude of the Walker relays.")
    relay_inclination_deg: Inclination | None = Field(None, description="Inclination of the Walker relays.")
    grazing_km: float = Field(0.0, ge=0, description="Least height of a link above the equatorial radius.")
    range_km: float | None = Field(None, gt=0, description="Greatest length of a link.")

    @model_validator(mode="after")
    def _check_relays(self) -> Self:
        walker_keys = self.given(*_WALKER_KEYS) + ["relay_star"] * self.relay_star
        if self.slots_deg is not None and walker_keys:
            raise ValueError(
                f"slots_deg gives geostationary relays, so {walker_keys[0]} cannot be used with it"
            )
        if self.slots_deg is None and not walker_keys:
            raise ValueError(f"the relays are missing: give slots_deg, or {', '.join(_WALKER_KEYS)}")
        if walker_keys and (missing := [key for key in _WALKER_KEYS if key not in walker_keys]):
            raise ValueError(f"Walker relays also need {' and '.join(missing)}")
        return self

    def link(self) -> Link:
        user, relays = self.resolve_orbit(), self._relays()
        with blame(grazing_km=self.grazing_km):
            return Link.of(
                user.orbit, user.node_shift_rad, relays, self.grazing_km, self.range_km or math.inf
            )

    def _relays(self) -> Relays:
        if self.slots_deg is not None:
            return Relays.geostationary(np.radians(self.slots_deg))
        with blame(relay_walker=self.relay_walker):
            pattern = Walker.parse(self.relay_walker or "", self.relay_star)
            if pattern.satellites > MOST_RELAYS:
                raise DomainError(f"there may be at most {MOST_RELAYS} relays")
        inclination = self.relay_inclination_deg
        with blame(relay_altitude_km=self.relay_altitude_km):
            inclination_rad = math.radians(inclination) if isinstance(inclination, float) else None
            return Relays.walker(pattern, Orbit.from_altitude(self.relay_altitude_km or 0.0, inclination_rad))


class RelayProblem(Problem[RelayParameters]):
    name = "relay"
    schema = RelayParameters
    figures = (
        Figure("relays", "Relay satellites."),
        Figure("visible_fraction", "Share of the time with a relay in sight, over all phases."),
        Figure("outage_max_min", "Longest time with none in sight, at the worst phase."),
        Figure(
            "outage_start_deg",
            "The user's argument of latitude, its node and the relays' advance as that outage begins.",
            is_number=False,
        ),
        Figure("slot_span_deg", "The shortest arc that holds all geostationary slots."),
    )

    def solve(self, parameters: RelayParameters) -> Result:
        link = parameters.link()
        outage = longest_outage(link)
        values = parameters.resolve_orbit().values() | {
            name: getattr(parameters, name)
            for name in ("slots_deg", *_WALKER_KEYS, "relay_star", "grazing_km", "range_km")
        }
        if parameters.slots_deg is None:
            values["relay_inclination_deg"] = round(math.degrees(link.relays.inclination_rad), 12)
            span_deg = None
        else:
            west_rad, east_rad = shortest_span(link.relays.nodes_rad)
            values["relay_star"], span_deg = None, round(math.degrees(east_rad - west_rad), 10)
        values |= {
            "relays": len(link.relays),
            "visible_fraction": round(link.visible_fraction(), 12) if outage.duration_s else 1.0,
            "outage_max_min": outage.duration_s / 60,
            "outage_start_deg": None if outage.start_rad is None else np.degrees(wrap(outage.start_rad)),
            "slot_span_deg": span_deg,
        }
        return Result(self.name, values, notes=_notes(link, outage.duration_s))

    def shortfall(self, result: Result) -> float:
        return 1 - result["visible_fraction"] if math.isinf(result["outage_max_min"]) else 0.0

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        return 0.02 if design.get("slots_deg") is not None else 0.05


def _notes(link: Link, outage_s: float) -> list[str]:
    if link.widest_rad <= 0:
        return ["No relay ever comes within range_km: the orbits lie farther apart than that."]
    notes = []
    if math.isinf(outage_s):
        notes.append(f"At some phases no relay is in sight for over {LONGEST_S / DAY_S:g} days.")
    is_inclined = min(math.sin(link.inclination_rad), math.sin(link.relays.inclination_rad)) > 1e-6
    if outage_s and is_inclined and abs(link.rates_rad_s[1]) < _SLOW_RAD_S:
        notes.append(
            "The user's plane keeps its place among the relays' planes for years. The figures are the mean "
            "and the worst over all such places, so a chosen one may do better."
        )
    return notes


PROBLEM = RelayProblem()
