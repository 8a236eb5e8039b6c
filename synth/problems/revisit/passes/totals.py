"""The figures of many designs that follow from their orbits and layouts alone."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from synth.core.names import group_name, key_name
from synth.core.variables import Floats
from synth.problems.common.upkeep import UPKEEP_FIGURES, upkeep_values
from synth.problems.revisit.parameters import RevisitParameters
from synth.problems.revisit.passes.designs import Designs
from synth.problems.survey.values import totals
from synth_models.constellation.separation import circular_separation_rad, collides, count_planes

_TOTALS = ("satellites", "planes", "total_velocity_km_s", "min_separation_deg", "collides")
_ORBIT_VALUES = ("altitude_km", "inclination_deg", "period_min", "node_shift_rad")
_UPKEEP = tuple(figure.name for figure in UPKEEP_FIGURES)


def layout_columns(
    parameters: RevisitParameters, designs: Designs, wanted: Collection[str]
) -> dict[str, Any]:
    """The totals of the whole, and the wanted names that are totals, upkeep or the size of an orbit."""
    names = [group.name for group in designs.configurations[0].mission.constellation.groups]
    every = list(range(len(names)))
    columns = _totals(designs, every)
    for name in (name for name in wanted if name not in columns):
        group, key = group_name(name), key_name(name)
        if group and group not in names:
            continue
        members = [names.index(group)] if group else every
        if key in _TOTALS:
            columns |= {f"{group}.{total}": column for total, column in _totals(designs, members).items()}
        elif key in _ORBIT_VALUES and (group or not parameters.groups):
            columns[name] = [each.orbits[members[0]].values()[key] for each in designs.configurations]
        elif key in _UPKEEP:
            each = (designs.mission(row).constellation.groups for row in range(len(designs)))
            rows = [upkeep_values(parameters, [groups[member] for member in members]) for groups in each]
            columns |= {
                f"{group}.{figure}".lstrip("."): [row.get(figure) for row in rows] for figure in _UPKEEP
            }
    return columns


def _totals(designs: Designs, members: Sequence[int]) -> dict[str, Any]:
    """What `survey.values.totals` gives for some of the groups, as columns."""
    columns = {name: np.zeros(len(designs)) for name in _TOTALS}
    sharing: dict[tuple[int, ...] | None, list[int]] = {}
    for row, configuration in enumerate(designs.configurations):
        orbits = [configuration.orbits[member].orbit for member in members]
        is_circular = not any(orbit.eccentricity for orbit in orbits)
        sharing.setdefault(tuple(map(orbits.index, orbits)) if is_circular else None, []).append(row)
    for row in sharing.pop(None, []):
        groups = designs.mission(row).constellation.groups
        for name, value in totals([groups[member] for member in members]).items():
            columns[name][row] = value
    for labels, rows in sharing.items():
        columns["min_separation_deg"][rows] = math.inf
        for label in set(labels or ()):
            alike = [member for member, own in zip(members, labels or (), strict=True) if own == label]
            _add_orbit(columns, designs, rows, alike)
    return columns


def _add_orbit(columns: dict[str, Floats], designs: Designs, rows: list[int], members: Sequence[int]) -> None:
    """Add the groups that share one circular orbit in some designs."""
    angles_rad = np.concatenate(
        [designs.angles_rad[rows, :, designs.slices[member]] for member in members], axis=2
    )
    orbits = [designs.configurations[row].orbits[members[0]].orbit for row in rows]
    inclinations_rad, radii_km, velocities_km_s = np.array(
        [(orbit.inclination_rad, orbit.radius_km, orbit.velocity_km_s) for orbit in orbits]
    ).T
    separations_rad = circular_separation_rad(angles_rad[:, 0], angles_rad[:, 1], inclinations_rad)
    columns["satellites"][rows] += angles_rad.shape[2]
    columns["planes"][rows] += count_planes(angles_rad[:, 0], inclinations_rad)
    columns["total_velocity_km_s"][rows] += angles_rad.shape[2] * velocities_km_s
    columns["min_separation_deg"][rows] = np.minimum(
        columns["min_separation_deg"][rows], np.degrees(separations_rad)
    )
    columns["collides"][rows] = np.maximum(columns["collides"][rows], collides(separations_rad, radii_km))
