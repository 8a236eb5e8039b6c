"""The figures of given or chosen slots, computed on the whole outlines."""

import math
from typing import Any

import numpy as np

from synth.core.variables import Floats
from synth.formats.coordinates import format_longitude, format_position, wrap_longitude
from synth.problems.geo.area import ServiceArea
from synth.problems.geo.question import GeoQuestion
from synth_models.geo.arcs import TURN, Arcs, wrap
from synth_models.geo.conditions import GroundStations
from synth_models.geo.edges import Place
from synth_models.geo.margin import drift_margins_rad, free_range
from synth_models.geo.reach import Reach

TOLERANCE_DEG = 1e-6
"""A rule that is missed by less than this is met."""
ALMOST_ALL = 0.999999
"""The share that is served when some place is not, though it is too small to show in the area."""


def position_of(place: Place) -> dict[str, float]:
    return {
        "latitude_deg": round(math.degrees(place.latitude_rad), 10),
        "longitude_deg": round(math.degrees(place.longitude_rad), 10),
    }


class Verdict:
    """The figures of some slots, with a row in `broken` and a sentence in `fault_notes` for each fault."""

    def __init__(self, question: GeoQuestion, slots_deg: list[float]) -> None:
        self._question, self._mission = question, question.conditions
        self._slots_deg, self._slots_rad = slots_deg, np.radians(slots_deg)
        self._slots = Arcs.at(self._slots_rad)
        self._gateway = self._mission.gateway_for(self._slots_rad)
        self._margins_deg: list[float] = []
        self._by_slot: list[dict[str, Any]] = [{"slot_deg": slot_deg} for slot_deg in slots_deg]
        self.broken: list[dict[str, Any]] = []
        self.fault_notes: list[str] = []
        self._by_region = [self._judge_region(area) for area in question.required]
        self._is_covered = not self.broken
        if self._mission.stations:
            self._judge_stations(self._mission.stations)
        if self._mission.site and self._gateway:
            self._judge_gateway(self._mission.site.at(self._gateway), self._gateway)
        self._judge_ranges()

    def figures(self) -> dict[str, Any]:
        question = self._question
        ranges_deg = None if self.broken else self._free_ranges_deg()
        drifts_deg: list[Any] = [None, None]
        if not self.broken and self._margins_deg:
            drifts_deg = np.degrees(drift_margins_rad(self._mission, self._gateway, self._slots_rad)).tolist()
        for row, (west_deg, east_deg) in zip(self._by_slot, ranges_deg or (), strict=False):
            row |= {"west_deg": west_deg, "east_deg": east_deg}
        return {
            "satellites": len(self._slots_deg),
            "slots_deg": self._slots_deg,
            "slot_ranges_deg": ranges_deg,
            "worst_elevation_deg": min((row["worst_elevation_deg"] for row in self._by_region), default=None),
            "margin_deg": min(self._margins_deg, default=None),
            "covered_fraction": self._covered_fraction(),
            "optional_fraction": question.optional_spans.share(self._slots, question.view)
            if question.optional
            else None,
            "gateway_deg": list(position_of(self._gateway).values()) if self._gateway else None,
            "drift_margin_deg": drifts_deg[0],
            "drift_north_margin_deg": drifts_deg[1],
            "by_slot": self._by_slot,
            "by_region": self._by_region + [self._optional_row(area) for area in question.optional],
            "broken": self.broken,
        }

    def _covered_fraction(self) -> float | None:
        if self._is_covered:
            return 1.0 if self._question.required else None
        return min(self._question.required_spans.share(self._slots, self._mission.view), ALMOST_ALL)

    def _worst_in(self, area: ServiceArea) -> tuple[Place, float]:
        """The place with the least margin, and its elevation."""
        place, elevation_rad = area.edges.worst(self._slots, self._mission.view)
        if elevation_rad < 0:
            place, elevation_rad = area.edges_with_equator.worst(self._slots, self._mission.view)
        return place, math.degrees(elevation_rad)

    def _lowest_in(self, area: ServiceArea) -> tuple[Place, float]:
        """The place with the least elevation, whatever its mask."""
        return self._worst_in(ServiceArea(area.name, area.parts) if area.points else area)

    def _judge_region(self, area: ServiceArea) -> dict[str, Any]:
        place, elevation_deg = self._worst_in(area)
        share = 1.0
        if short_deg := self._shortfall(elevation_deg, self._mission.view.mask_rad + place.extra_mask_rad):
            nearest = int(np.argmin(abs(wrap(self._slots_rad - place.longitude_rad))))
            self._break("regions", nearest, area.name, place, elevation_deg, short_deg)
            self.fault_notes.append(
                f"A region is not served: {self._question.describe(place, area)} sees its best "
                f"slot, {format_longitude(self._slots_deg[nearest])}, {_how_low(elevation_deg, short_deg)}."
            )
            share = min(area.spans.share(self._slots, self._mission.view), ALMOST_ALL)
        return _region_row(
            area, True, share, *(self._lowest_in(area) if area.points else (place, elevation_deg))
        )

    def _optional_row(self, area: ServiceArea) -> dict[str, Any]:
        return _region_row(
            area, False, area.spans.share(self._slots, self._question.view), *self._lowest_in(area)
        )

    def _judge_stations(self, stations: GroundStations) -> None:
        masks_rad = stations.masks_rad()
        for index, elevations_deg in enumerate(np.degrees(stations.elevations_rad(self._slots_rad))):
            margins_deg = elevations_deg - np.degrees(masks_rad)
            best = np.argsort(-margins_deg, kind="stable")[: stations.needed]
            last, elevation_deg = self._question.stations[best[-1]], float(elevations_deg[best[-1]])
            self._by_slot[index] |= {
                "stations": [self._question.stations[at].name for at in best],
                "station_elevation_deg": elevation_deg,
            }
            if short_deg := self._shortfall(elevation_deg, masks_rad[best[-1]]):
                place = Place(stations.longitudes[best[-1]], stations.latitudes[best[-1]])
                seen_by = (margins_deg >= -TOLERANCE_DEG).sum()
                self._break("stations", index, last.name, place, elevation_deg, short_deg)
                self.fault_notes.append(
                    f"Too few stations see {format_longitude(self._slots_deg[index])}, {seen_by} "
                    f"of the {stations.needed} needed: {last.name} sees it "
                    f"{_how_low(elevation_deg, short_deg)}."
                )

    def _judge_gateway(self, gateway: GroundStations, place: Place) -> None:
        assert self._question.site is not None
        name, position = self._question.site.name, format_position(**position_of(place))
        who = name if self._question.has_fixed_gateway else f"the best place, {position},"
        for index, elevation_deg in enumerate(
            np.degrees(gateway.elevations_rad(self._slots_rad))[:, 0].tolist()
        ):
            self._by_slot[index]["gateway_elevation_deg"] = elevation_deg
            if short_deg := self._shortfall(elevation_deg, gateway.masks_rad()[0]):
                self._break("gateway", index, name, place, elevation_deg, short_deg)
                self.fault_notes.append(
                    f"The gateway misses the slot {format_longitude(self._slots_deg[index])}: "
                    f"{who} sees it {_how_low(elevation_deg, short_deg)}."
                )

    def _judge_ranges(self) -> None:
        ranges, drift_rad = self._question.ranges(), self._mission.view.drift_east_rad
        for index, slot_rad in enumerate(self._slots_rad):
            west_rad, east_rad = ranges.around(slot_rad)
            short_deg = math.degrees(max(west_rad - slot_rad, slot_rad - east_rad) + drift_rad)
            if short_deg > TOLERANCE_DEG:
                self._break("allowed_slots_deg", index, None, None, None, short_deg)
                slot, verb = format_longitude(self._slots_deg[index]), "drifts" if drift_rad else "lies"
                self.fault_notes.append(f"The slot {slot} {verb} {short_deg:.3g}° outside allowed_slots_deg.")

    def _shortfall(self, elevation_deg: float, mask_rad: float) -> float:
        """By how much an elevation misses a mask, or 0. Its margin counts towards the design's."""
        spare_deg = elevation_deg - math.degrees(mask_rad)
        self._margins_deg.append(round(spare_deg + self._question.parameters.min_margin_deg, 7) + 0.0)
        return -spare_deg if spare_deg < -TOLERANCE_DEG else 0.0

    def _break(
        self,
        rule: str,
        slot: int,
        name: str | None,
        place: Place | None,
        elevation_deg: float | None,
        short_deg: float,
    ) -> None:
        row = {"rule": rule, "slot_deg": self._slots_deg[slot], "place": name}
        row |= position_of(place) if place else {"latitude_deg": None, "longitude_deg": None}
        self.broken.append(row | {"elevation_deg": elevation_deg, "short_deg": short_deg})

    def _free_ranges_deg(self) -> list[list[float]]:
        conditions = self._question.pruned
        if not conditions.is_within_sight():  # it passed only by the tolerance
            return [[slot_deg, slot_deg] for slot_deg in self._slots_deg]
        reach = Reach.of(conditions.edges, conditions.view) if len(conditions.edges) else None
        usable = conditions.usable(self._gateway)
        slots = range(len(self._slots_rad))
        return [range_deg(*free_range(reach, usable, self._slots_rad, index)) for index in slots]


def range_deg(west_rad: float, east_rad: float) -> list[float]:
    if east_rad - west_rad >= TURN - 1e-9:
        return [-180.0, 180.0]
    return [wrap_longitude(round(math.degrees(end_rad), 8)) for end_rad in (west_rad, east_rad)]


def as_slots_deg(slots_rad: Floats) -> list[float]:
    return sorted((np.degrees(wrap(slots_rad)).round(8) + 0.0).tolist())


def _how_low(elevation_deg: float, short_deg: float) -> str:
    return f"at {elevation_deg:.2f}°, {short_deg:.3g}° below the mask of {elevation_deg + short_deg:.4g}°"


def _region_row(
    area: ServiceArea, required: bool, share: float, place: Place, elevation_deg: float
) -> dict[str, Any]:
    row = {"region": area.name, "required": required, "covered_fraction": share}
    return row | {"worst_elevation_deg": elevation_deg} | position_of(place)
