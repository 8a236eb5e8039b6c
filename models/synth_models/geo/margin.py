"""The slots with the most margin of elevation, and the room that slots have."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from synth_models.arrays import Floats
from synth_models.geo.arcs import TURN, Arcs, wrap
from synth_models.geo.edges import SAG_RAD, Edges, Place
from synth_models.geo.fewest import fewest_slots
from synth_models.geo.mission import Mission
from synth_models.geo.reach import Nesting, Reach
from synth_models.geo.sight import SlotView

MARGIN_TOLERANCE_RAD = 1e-6
_TRIALS = 17
_MOST_NORTH_DRIFT_RAD = math.pi / 2


def best_slots(mission: Mission, slots_rad: Floats, satellites: int) -> Floats:
    """So many slots, whose least margin over regions, stations and gateway is greatest.

    `slots_rad` are any that meet the mission. Slots that do not set that margin get the best of their own.
    """
    tight = mission
    low_rad, high_rad = 0.0, mission.greatest_margin_rad()
    trial_rad = high_rad - MARGIN_TOLERANCE_RAD / 2  # the place nearest a pole often decides alone
    while high_rad - low_rad > MARGIN_TOLERANCE_RAD:
        trial = tight.raised(trial_rad - low_rad)
        # Rough outlines serve the early trials. They err on the safe side, so only a failure is in doubt.
        sag_rad = max((high_rad - low_rad) / 50, SAG_RAD)
        if (found := fewest_slots(trial, satellites, sag_rad)) is None:
            high_rad = min(trial_rad + 2 * sag_rad, high_rad)
        else:
            low_rad, slots_rad, tight = trial_rad, found, trial.pruned()
        trial_rad = (low_rad + high_rad) / 2
    gateway = mission.gateway_for(slots_rad)
    usable, reach = tight.usable(gateway), Reach.of(tight.edges, tight.view)
    while len(slots_rad) < satellites:
        slots_rad = np.r_[slots_rad, _spare_slot(mission, slots_rad, usable)]
    for index in [*range(satellites)] * 2:
        west_rad, east_rad = free_range(reach, usable, slots_rad, index)
        slots_rad[index] = climb(
            own_margin(mission, gateway, slots_rad, index), slots_rad[index], west_rad, east_rad
        )
    return slots_rad


def free_range(reach: Reach | None, usable: Arcs, slots_rad: Floats, index: int) -> tuple[float, float]:
    """How far a slot may move while the others and the gateway stay. It must be valid where it is."""
    slot_rad = float(slots_rad[index])
    ranges = [usable.around(slot_rad) if len(usable) else (slot_rad, slot_rad)]
    ranges += [reach.room(slots_rad, index)] if reach else []
    west_rad, east_rad = max(west for west, _ in ranges), min(east for _, east in ranges)
    if math.isinf(west_rad):
        return slot_rad - math.pi, slot_rad + math.pi
    return min(west_rad, slot_rad), max(east_rad, slot_rad)


def climb(merit: Callable[[Floats], Floats], slot_rad: float, west_rad: float, east_rad: float) -> float:
    """The best slot of a range, on ever finer grids. It is never worse than the slot to start from."""
    low_rad, high_rad = west_rad, east_rad
    while high_rad - low_rad > 1e-7:
        trials = np.r_[slot_rad, np.linspace(low_rad, high_rad, _TRIALS)]
        slot_rad = float(trials[np.argmax(merit(trials))])
        step_rad = (high_rad - low_rad) / (_TRIALS - 1)
        low_rad, high_rad = max(slot_rad - step_rad, west_rad), min(slot_rad + step_rad, east_rad)
    return slot_rad


def own_margin(
    mission: Mission, gateway: Place | None, slots_rad: Floats, index: int
) -> Callable[[Floats], Floats]:
    """The margin that one slot would have elsewhere, over its stations and the places that it now serves."""
    slots = Arcs.at(slots_rad)
    longitudes, latitudes, extra_masks = mission.edges.critical_points(slots)
    is_served = abs(wrap(longitudes - slots_rad[index])) <= slots.distance_rad(longitudes) + 1e-9
    places = Edges.points(longitudes[is_served], latitudes[is_served], extra_masks[is_served])
    if len(places):
        places = places.thinned(lambda alike: _narrowest_sighted(alike, mission.view))

    def margins_rad(trials_rad: Floats) -> Floats:
        offsets = abs(wrap(trials_rad[:, None] - places.longitudes[0]))
        served = mission.view.margin_rad(places.latitudes[0], offsets, places.extra_masks)
        watched = [stations.margins_rad(trials_rad) for stations in mission.ground_stations(gateway)]
        return np.min([served.min(axis=1, initial=math.pi), *watched], axis=0)

    return margins_rad


def _narrowest_sighted(places: Edges, view: SlotView) -> Edges:
    longitudes, widths = places.longitudes[0], view.half_width_rad(places.latitudes[0])
    return places[Nesting(longitudes - widths, longitudes + widths).innermost()]


def _spare_slot(mission: Mission, slots_rad: Floats, usable: Arcs) -> float:
    """Where a satellite that cannot raise the least margin most raises the mean elevation."""
    if not len(usable):
        return float(slots_rad[0])
    trials = usable.floor(np.linspace(0, TURN, 360, endpoint=False))
    some = slice(None, None, len(mission.edges) // 200 + 1)
    longitudes, latitudes = mission.edges.longitudes[0, some], mission.edges.latitudes[0, some]
    offsets = np.minimum(abs(wrap(trials[:, None] - longitudes)), Arcs.at(slots_rad).distance_rad(longitudes))
    return float(trials[np.argmax(mission.view.elevation_rad(latitudes, offsets).sum(axis=1))])


def drift_margins_rad(mission: Mission, gateway: Place | None, slots_rad: Floats) -> tuple[float, float]:
    """By how much the box of every satellite could grow at once: east and west, or else north and south."""
    slots = Arcs.at(slots_rad)
    longitudes, latitudes, extra_masks = mission.edges.critical_points(slots)
    offsets = slots.distance_rad(longitudes)
    east = [(mission.view.half_width_rad(latitudes, extra_masks) - offsets).min(initial=math.pi)]
    north = [_north_margin_rad(mission.view, latitudes[:, None], offsets[:, None], extra_masks[:, None], 1)]
    for stations in mission.ground_stations(gateway):
        offsets = stations.offsets_rad(slots_rad)
        east.append(stations.deciding(stations.half_widths_rad() - offsets).min())
        latitudes, extra_masks, _ = np.broadcast_arrays(stations.latitudes, stations.extra_masks, offsets)
        north.append(_north_margin_rad(stations.view, latitudes, offsets, extra_masks, stations.needed))
    for slot_rad in slots_rad:
        west_rad, east_rad = mission.allowed.around(slot_rad)
        east.append(min(slot_rad - west_rad, east_rad - slot_rad))
    return max(float(min(east)), 0.0), min(north)


def _north_margin_rad(
    view: SlotView, latitudes: Floats, offsets: Floats, extra_masks: Floats, needed: int
) -> float:
    """The further drift under which so many places of each row keep their sight."""
    low_rad, high_rad = 0.0, _MOST_NORTH_DRIFT_RAD - view.drift_north_rad
    while high_rad - low_rad > 1e-8:
        middle_rad = (low_rad + high_rad) / 2
        trial = replace(view, drift_north_rad=view.drift_north_rad + middle_rad)
        fails = (trial.margin_rad(latitudes, offsets, extra_masks) >= 0).sum(axis=1) < needed
        if fails.any():
            high_rad = middle_rad
            latitudes, offsets, extra_masks = latitudes[fails], offsets[fails], extra_masks[fails]
        else:
            low_rad = middle_rad
    return low_rad
