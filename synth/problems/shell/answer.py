"""The answer of `shell` for one shell and sensor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from synth.core.errors import NoDesignError
from synth.core.result import Result
from synth.formats.delta_table import StreetsRow
from synth.problems.common.pattern_rows import family_of, group_of
from synth.problems.common.upkeep import UpkeepParameters, upkeep_notes, upkeep_values
from synth.problems.shell.notes import why_none, write_notes
from synth.problems.shell.parameters import RIVALS, ShellParameters
from synth.problems.shell.tier_table import TierCatalog
from synth_models.constellation.group import Group
from synth_models.earth import EQUATORIAL_RADIUS_KM
from synth_models.shell.designs import Patterns, Tiers, at_splits, lower_alone, two_tiers, upper_alone

_CURVE_POINTS = 101
TIER_FIGURES = {
    "walker": "Walker pattern, T/P/F",
    "satellites": "satellites",
    "altitude_km": "altitude",
    "inclination_deg": "inclination",
    "alpha_deg": "α",
    "velocity_km_s": "share of the total velocity",
}
LAYOUT_FIGURES = {
    "pattern": "family: delta, star or streets",
    "planes": "planes",
    "plane_spacing_deg": "angle between the nodes of its streets",
    "plane_phase_deg": "phase between its streets",
}


def answer_design(parameters: ShellParameters, stated: TierCatalog) -> Result:
    """The answer from a catalogue that is already read."""
    designs, catalog = stated.choose(lambda patterns: _alternatives(parameters, patterns))
    rivals = dict(zip(RIVALS, designs, strict=True))
    costs = {RIVALS[kind]: design and design.velocity_km_s for kind, design in rivals.items()}
    asked = parameters.model_dump(exclude={"by_split", *UpkeepParameters.model_fields})
    curve = {"by_split": _curve(parameters, stated, rivals["two"])} if parameters.by_split else {}
    allowed = [(design, kind) for kind in parameters.allowed_tiers if (design := rivals[kind])]
    if not allowed:
        message, shortfall = why_none(parameters, catalog)
        raise NoDesignError(message, Result("shell", asked | costs | curve), shortfall)
    design, kind = min(allowed, key=lambda pair: pair[0].velocity_km_s)
    values = asked | {"tiers": kind} | _design_values(design, catalog) | costs | curve
    if parameters.split_km is not None:
        values["split_km"] = parameters.split_km
    notes = write_notes(design, catalog, stated)
    if parameters.given(*UpkeepParameters.model_fields):
        groups = tier_groups(values, epoch_s=0.0)
        values |= upkeep_values(parameters, groups)
        notes += upkeep_notes(parameters, groups)
    return Result("shell", values, notes=notes)


def tier_groups(values: Mapping[str, Any], epoch_s: float) -> tuple[Group, ...]:
    """The satellites of each tier that a design has."""
    return tuple(
        replace(group_of(values, values[f"{tier}_altitude_km"], epoch_s, prefix=f"{tier}_"), name=tier)
        for tier in ("upper", "lower")
        if values.get(f"{tier}_altitude_km")
    )


def _alternatives(parameters: ShellParameters, patterns: Patterns) -> list[Tiers | None]:
    shell, split_km = parameters.shell, parameters.split_radius_km
    two = (
        two_tiers(shell, patterns)
        if split_km is None
        else at_splits(shell, patterns, np.array([split_km]))[0]
    )
    return [two, upper_alone(shell, patterns), lower_alone(shell, patterns)]


def _design_values(design: Tiers | None, catalog: TierCatalog) -> dict[str, Any]:
    """The figures of a design, with None for what it lacks."""
    values: dict[str, Any] = {
        "total_velocity_km_s": design and design.velocity_km_s,
        "satellites": design and sum(catalog.rows[tier.pattern].pattern.satellites for tier in design.tiers),
        "split_km": design and design.split_km and _altitude_km(design.split_km),
    }
    for name in ("upper", "lower"):
        figures = (
            dict.fromkeys(TIER_FIGURES | LAYOUT_FIGURES, None)
            | {"satellites": design and 0}
            | _tier_values(design, name, catalog)
        )
        values |= {f"{name}_{key}": value for key, value in figures.items()}
    return values


def _tier_values(design: Tiers | None, name: str, catalog: TierCatalog) -> dict[str, Any]:
    if (tier := getattr(design, name, None)) is None:
        return {}
    row = catalog.rows[tier.pattern]
    layout: dict[str, Any] = (
        {"plane_spacing_deg": row.spacing_deg, "plane_phase_deg": row.phase_deg}
        if isinstance(row, StreetsRow)
        else {"walker": str(row.walker)}
    )
    return layout | {
        "pattern": family_of(row),
        "planes": row.pattern.planes,
        "satellites": row.pattern.satellites,
        "altitude_km": _altitude_km(tier.radius_km),
        "inclination_deg": row.inclination_deg,
        "alpha_deg": row.alpha_deg,
        "velocity_km_s": tier.velocity_km_s,
    }


def _altitude_km(radius_km: float) -> float:
    """Rounded, so that an altitude that was given comes back as it was."""
    return round(radius_km - EQUATORIAL_RADIUS_KM, 9)


def _curve(parameters: ShellParameters, stated: TierCatalog, two: Tiers | None) -> list[dict[str, Any]]:
    """Even steps through the shell, and the split of the two-tier design, which they could miss."""
    shell = parameters.shell
    own_km = [two.split_km] if two and two.split_km else []
    splits_km = np.union1d(np.linspace(shell.inner_km, shell.outer_km, _CURVE_POINTS), own_km)
    designs, catalog = stated.choose(lambda patterns: at_splits(shell, patterns, splits_km))
    names = ("total_velocity_km_s", "upper_walker", "upper_altitude_km", "lower_walker", "lower_altitude_km")
    return [
        {"split_km": _altitude_km(split_km)} | {name: values[name] for name in names}
        for split_km, design in zip(splits_km.tolist(), designs, strict=True)
        for values in [_design_values(design, catalog)]
    ]
