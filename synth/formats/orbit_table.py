"""A plain table of designed orbits, a row for each satellite: what `synth export` writes as CSV."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats.element_record import ElementRecord, check_count
from synth.formats.table import Row, heading_key, parse_table, table_text
from synth.formats.times import format_moment, parse_moment
from synth_models.constellation.group import Group
from synth_models.constellation.mean_elements import mean_elements
from synth_models.constellation.orbit import Orbit

_NUMBERS = ("altitude_km", "inclination_deg", "raan_deg", "phase_deg")
_OPTIONAL = {"name": ("satellite",), "eccentricity": (), "perigee_deg": ()}


def is_orbit_table(text: str) -> bool:
    return "altitudekm" in (start := heading_key(text[:20_000])) and "meanmotion" not in start


def parse_orbit_table(text: str, origin: str) -> list[ElementRecord]:
    check_count(text.count("\n") - 100, origin)
    return [_record(row) for row in parse_table(text, origin, _OPTIONAL, ("epoch", *_NUMBERS))]


def _record(row: Row) -> ElementRecord:
    altitude_km, *angles_deg = map(row.number, _NUMBERS)
    eccentricity = row.number("eccentricity") if row.text("eccentricity") else 0.0
    angles_deg.append(row.number("perigee_deg") if row.text("perigee_deg") else 0.0)
    try:
        epoch_s = parse_moment(row.text("epoch"))
    except ValueError as error:
        raise InputError(f"{row.where}: epoch = {quote(row.text('epoch'))}: {error}") from None
    try:
        if not 0 <= eccentricity < 1:
            raise ValueError(f"eccentricity = {quote(eccentricity)}: must lie from 0 to below 1")
        if eccentricity and not row.text("perigee_deg"):
            raise ValueError(
                "an eccentric orbit needs its perigee_deg: the table holds circular orbits only without it"
            )
        if not 0 <= angles_deg[0] <= 180 or not math.isfinite(sum(angles_deg)):
            raise ValueError("inclination_deg must lie between 0 and 180, and every angle be finite")
        inclination_rad, node_rad, phase_rad, perigee_rad = map(math.radians, angles_deg)
        orbit = Orbit.from_altitude(altitude_km, inclination_rad, eccentricity)
        design = Group(
            orbit,
            orbit.node_shift_rad,
            np.array([node_rad]),
            np.array([phase_rad]),
            epoch_s,
            perigees_rad=perigee_rad,
        )
        return ElementRecord(row.text("name"), None, mean_elements(design)[0], row.where)
    except ValueError as error:
        raise InputError(f"{row.where}: {error}") from None


def orbit_table_text(satellites: Iterable[tuple[str, Group]]) -> str:
    """A row for each name and its design of one satellite."""
    return table_text(_row(name, design) for name, design in satellites)


def _row(name: str, alone: Group) -> dict[str, Any]:
    angles_rad = (
        alone.orbit.inclination_rad,
        alone.nodes_rad[0],
        alone.phases_rad[0],
        alone.each_perigee_rad[0],
    )
    inclination_deg, raan_deg, phase_deg, perigee_deg = (
        round(math.degrees(angle), 10) % 360 for angle in angles_rad
    )
    return {
        "name": name,
        "epoch": format_moment(alone.epoch_s),
        "semi_major_axis_km": alone.orbit.radius_km,
        "altitude_km": alone.orbit.altitude_km,
        "eccentricity": alone.orbit.eccentricity,
        "inclination_deg": inclination_deg,
        "raan_deg": raan_deg,
        "phase_deg": phase_deg,
        "period_min": alone.orbit.period_s / 60,
        "perigee_deg": perigee_deg,
    }
