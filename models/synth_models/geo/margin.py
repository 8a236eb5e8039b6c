"""The slots with the greatest margin of elevation, and how far slots may move."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from synth_models.arrays import Floats
from synth_models.geo.arcs import TURN, Arcs, wrap
from synth_models.geo.conditions import Conditions
from synth_models.geo.edges import SAG_RAD, Edges, Place
from synth_models.geo.fewest import fewest_slots
from synth_models.geo.reach import Nesting, Reach
from synth_models.geo.sight import SlotView

MARGIN_TOLERANCE_RAD = 1e-6
_TRIALS = 17
_MOST_NORTH_DRIFT_RAD = math.pi / 2


def best_slots(conditions: Conditions, slots_rad: Floats, satellites: int) -> Floats:
    """The slots that maximise the least margin over the regions, the stations and the gateway.

    `slots_rad` is any set that meets the conditions. A slot that does not limit the least margin then moves
    to where its own margin is greatest.
    """
    tight = conditions
    low_rad, high_rad = 0.0, conditions.greatest_margin_rad()
    trial_rad = high_rad - MARGIN_TOLERANCE_RAD / 2  # often the place nearest a pole is the only limit
    while high_rad - low_rad > MARGIN_TOLERANCE_RAD:
        trial = tight.raised(trial_rad - low_rad)
        # Early trials use coarse outlines. These are conservative, so a failure may be false, but not a
        # success.
        sag_rad = max((high_rad - low_rad) / 50, SAG_RAD)
        if (found := fewest_slots(trial, satellites, sag_rad)) is None:
            high_rad = min(trial_rad + 2 * sag_rad, high_rad)
        else:
            low_rad, slots_rad, tight = trial_rad, found, trial.pruned()
        trial_rad = (low_rad + high_rad) / 2
    gateway = conditions.gateway_for(slots_rad)
    usable, reach = tight.usable(gateway), Reach.of(tight.edges, tight.view)
    while len(slots_rad) < satellites:
        slots_rad = np.r_[slots_rad, _spare_slot(conditions, slots_rad, usable)]
    for index in [*range(satellites)] * 2:
        west_rad, east_rad = free_range(reach, usable, slots_rad, index)
        slots_rad[index] = climb(
            own_margin(conditions, gateway, slots_rad, index), slots_rad[index], west_rad, east_rad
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
    """The best slot of a range, found on ever finer grids. It is never worse than `slot_rad`."""
    low_rad, high_rad = west_rad, east_rad
    while high_rad - low_rad > 1e-7:
        trials = np.r_[slot_rad, np.linspace(low_rad, high_rad, _TRIALS)]
        slot_rad = float(trials[np.argmax(merit(trials))])
        step_rad = (high_rad - low_rad) / (_TRIALS - 1)
        low_rad, high_rad = max(slot_rad - step_rad, west_rad), min(slot_rad + step_rad, east_rad)
    return slot_rad


def own_margin(
    conditions: Conditions, gateway: Place | None, slots_rad: Floats, index: int
) -> Callable[[Floats], Floats]:
    """A function that gives one slot's margin at other longitudes, over its stations and its places."""
    slots = Arcs.at(slots_rad)
    longitudes, latitudes, extra_masks = conditions.edges.critical_points(slots)
    is_served = abs(wrap(longitudes - slots_rad[index])) <= slots.distance_rad(longitudes) + 1e-9
    places = Edges.points(longitudes[is_served], latitudes[is_served], extra_masks[is_served])
    if len(places):
        places = places.thinned(lambda alike: _with_innermost_arcs(alike, conditions.view))

    def margins_rad(trials_rad: Floats) -> Floats:
        offsets = abs(wrap(trials_rad[:, None] - places.longitudes[0]))
        served = conditions.view.margin_rad(places.latitudes[0], offsets, places.extra_masks)
        tracked = [stations.margins_rad(trials_rad) for stations in conditions.ground_stations(gateway)]
        return np.min([served.min(axis=1, initial=math.pi), *tracked], axis=0)

    return margins_rad


def _with_innermost_arcs(places: Edges, view: SlotView) -> Edges:
    longitudes, widths = places.longitudes[0], view.half_width_rad(places.latitudes[0])
    return places[Nesting(longitudes - widths, longitudes + widths).innermost()]


def _spare_slot(conditions: Conditions, slots_rad: Floats, usable: Arcs) -> float:
    """Where a satellite that cannot raise the least margin does most for the mean elevation."""
    if not len(usable):
        return float(slots_rad[0])
    trials = usable.floor(np.linspace(0, TURN, 360, endpoint=False))
    some = slice(None, None, len(conditions.edges) // 200 + 1)
    longitudes, latitudes = conditions.edges.longitudes[0, some], conditions.edges.latitudes[0, some]
    offsets = np.minimum(abs(wrap(trials[:, None] - longitudes)), Arcs.at(slots_rad).distance_rad(longitudes))
    return float(trials[np.argmax(conditions.view.elevation_rad(latitudes, offsets).sum(axis=1))])


def drift_margins_rad(
    conditions: Conditions, gateway: Place | None, slots_rad: Floats
) -> tuple[float, float]:
    """How much all station-keeping boxes could grow, east-west alone and north-south alone."""
    slots = Arcs.at(slots_rad)
    longitudes, latitudes, extra_masks = conditions.edges.critical_points(slots)
    offsets = slots.distance_rad(longitudes)
    east = [(conditions.view.half_width_rad(latitudes, extra_masks) - offsets).min(initial=math.pi)]
    north = [
        _north_margin_rad(conditions.view, latitudes[:, None], offsets[:, None], extra_masks[:, None], 1)
    ]
    for stations in conditions.ground_stations(gateway):
        offsets = stations.offsets_rad(slots_rad)
        east.append(stations.deciding(stations.half_widths_rad() - offsets).min())
        latitudes, extra_masks, _ = np.broadcast_arrays(stations.latitudes, stations.extra_masks, offsets)
        north.append(_north_margin_rad(stations.view, latitudes, offsets, extra_masks, stations.needed))
    for slot_rad in slots_rad:
        west_rad, east_rad = conditions.allowed.around(slot_rad)
        east.append(min(slot_rad - west_rad, east_rad - slot_rad))
    return max(float(min(east)), 0.0), min(north)


def _north_margin_rad(
    view: SlotView, latitudes: Floats, offsets: Floats, extra_masks: Floats, needed: int
) -> float:
    """The greatest extra north-south drift at which `needed` places of each row still see the slot."""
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
