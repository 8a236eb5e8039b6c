"""What the parameters of ground stations resolve to: the stations in use, and their contacts."""

import math
from dataclasses import dataclass
from typing import Any

from synth.core.errors import InputError
from synth.formats.points import point_notes, read_points
from synth.problems.survey.mission import Mission
from synth.problems.survey.sampling import site_grid
from synth.problems.survey.service import ServiceParameters
from synth_models.constellation.accesses import AccessFinder
from synth_models.constellation.places import Places
from synth_models.metrics.contacts import Contacts
from synth_models.metrics.network import best_stations

MOST_STATIONS = 2000
MOST_CANDIDATES = 300
_GOAL_PERCENTS = {"latency_mean_h": None, "latency_p95_h": 95.0, "latency_max_h": 100.0}


@dataclass(frozen=True)
class Network:
    contacts: Contacts
    values: dict[str, Any]
    notes: list[str]


def resolve_network(
    parameters: ServiceParameters, mission: Mission, places: Places, find_accesses: AccessFinder
) -> Network | None:
    if not parameters.stations:
        return None
    points, count = tuple(read_points(parameters.stations)), parameters.station_count
    _check_size(len(points), count)
    span_s, constellation = (mission.start_s, mission.span_s), mission.constellation
    mask_rad = math.radians(parameters.station_elevation_deg)
    contacts = Contacts.find(
        find_accesses, constellation, site_grid(points, places.sphere), mask_rad, *span_s
    )
    chosen = list(range(len(points)))
    if count and count < len(points):
        percent = _GOAL_PERCENTS[parameters.station_goal]
        chosen = best_stations(
            find_accesses, constellation, places, *span_s, contacts, len(points), count, percent
        )
        sites = site_grid(tuple(points[station] for station in chosen), places.sphere)
        contacts = Contacts.find(find_accesses, constellation, sites, mask_rad, *span_s)
    values = {
        "stations": [points[station].name for station in chosen],
        "station_count": len(chosen),
        "station_elevation_deg": parameters.station_elevation_deg,
        "station_goal": parameters.station_goal if count else None,
    }
    return Network(contacts, values, point_notes(parameters.stations))


def _check_size(stations: int, count: int | None) -> None:
    if stations > MOST_STATIONS:
        raise InputError(f"stations: there are {stations}, and at most {MOST_STATIONS} can be used")
    if count and count > stations:
        raise InputError(f"station_count = {count}: stations lists only {stations}")
    if count and count < stations > MOST_CANDIDATES:
        raise InputError(
            f"station_count = {count}: stations lists {stations}, and the best can be chosen from at most "
            f"{MOST_CANDIDATES}"
        )
