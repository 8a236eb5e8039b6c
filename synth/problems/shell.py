"""`synth shell`: one or two tiers that always see every point of a shell, at the least total velocity."""

import math
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from synth.errors import NoDesignError
from synth.formats.delta_table import MOST_FOLDS, MOST_SATELLITES
from synth.parameters import AnyCase, Parameters, Source
from synth.problems.base import Figure, Problem
from synth.problems.shell_catalog import TierCatalog, load_tier_catalog
from synth.result import Result
from synth_models.coverage.separation import min_separation_rad
from synth_models.earth import EQUATORIAL_RADIUS_KM
from synth_models.orbit import HIGHEST_ALTITUDE_KM
from synth_models.shell.designs import (
    Design,
    Patterns,
    at_splits,
    lower_alone,
    two_tiers,
    upper_alone,
    widest_footprints_rad,
)
from synth_models.shell.geometry import Shell

MOST_RANGE_KM = 1e7
_CURVE_POINTS = 101
_RIVALS = {"two": "two_tiers_km_s", "upper": "upper_alone_km_s", "lower": "lower_alone_km_s"}
_TIER_FIGURES = {
    "walker": "pattern, T/P/F",
    "satellites": "satellites",
    "altitude_km": "altitude",
    "inclination_deg": "inclination",
    "alpha_deg": "α",
    "velocity_km_s": "share of the total velocity",
}


class TierParameters(Parameters):
    """What one shell and a table of shells have in common."""

    min_altitude_km: float = Field(300.0, gt=0, le=HIGHEST_ALTITUDE_KM, description="No tier flies lower.")
    max_satellites: int | None = Field(None, ge=1, description="The most satellites in a tier.")
    tiers: Annotated[Literal["best", "two", "upper", "lower"], AnyCase] = Field(
        "best", description="two, upper or lower alone, or the best of these."
    )
    catalog: Annotated[
        Source, BeforeValidator(lambda value: os.fspath(value) if isinstance(value, os.PathLike) else value)
    ] = Field(None, description="Your own table of patterns, in place of the shipped one.")


class ShellShape(Parameters):
    bottom_km: float = Field(ge=0, le=HIGHEST_ALTITUDE_KM, description="Altitude of the shell's bottom.")
    top_km: float = Field(ge=0, le=HIGHEST_ALTITUDE_KM, description="Altitude of the shell's top.")
    range_km: float = Field(gt=0, le=MOST_RANGE_KM, description="How far a sensor sees.")
    half_angle_deg: float = Field(gt=0, le=90, description="Half-angle of a sensor's cone.")
    fold: int = Field(1, ge=1, le=MOST_FOLDS, description="Satellites that must always see each point.")


class ShellParameters(TierParameters, ShellShape):
    split_km: float | None = Field(
        None, description="Part the tiers at this altitude, by the published method. Left out, it is chosen."
    )
    by_split: bool = Field(False, description="Also list the total velocity against the split's altitude.")

    @model_validator(mode="after")
    def _check_altitudes(self) -> Self:
        if self.top_km < self.bottom_km:
            raise ValueError(f"top_km = {self.top_km:g}: must not lie below bottom_km = {self.bottom_km:g}")
        if self.split_km is not None and not self.bottom_km <= self.split_km <= self.top_km:
            raise ValueError(
                f"split_km = {self.split_km:g}: must lie between {self.bottom_km:g} and {self.top_km:g}"
            )
        if self.split_km is not None and self.tiers in ("upper", "lower"):
            raise ValueError(
                f"split_km = {self.split_km:g} parts two tiers, but tiers = {self.tiers!r} is one"
            )
        return self

    @property
    def shell(self) -> Shell:
        inner_km, outer_km, least_km = (
            EQUATORIAL_RADIUS_KM + km for km in (self.bottom_km, self.top_km, self.min_altitude_km)
        )
        return Shell(inner_km, outer_km, self.range_km, math.radians(self.half_angle_deg), least_km)

    @property
    def split_radius_km(self) -> float | None:
        return None if self.split_km is None else EQUATORIAL_RADIUS_KM + self.split_km

    @property
    def allowed_tiers(self) -> list[str]:
        if self.split_km is not None:
            return ["two"]
        return list(_RIVALS) if self.tiers == "best" else [self.tiers]


class ShellProblem(Problem[ShellParameters]):
    name = "shell"
    schema = ShellParameters
    figures = (
        Figure("total_velocity_km_s", "ΣV: the characteristic velocities of all satellites, added up."),
        Figure("satellites", "Satellites in all tiers."),
        Figure("split_km", "The altitude that parts two tiers' layers."),
        *(
            Figure(f"{tier}_{name}", f"The {tier} tier's {meaning}.", is_number=name != "walker")
            for tier in ("upper", "lower")
            for name, meaning in _TIER_FIGURES.items()
        ),
        Figure("two_tiers_km_s", "ΣV of the best two tiers, or of those at the given split."),
        Figure("upper_alone_km_s", "ΣV of the best upper tier alone."),
        Figure("lower_alone_km_s", "ΣV of the best lower tier alone."),
        Figure("by_split", "ΣV against the split's altitude, by the published method.", is_number=False),
    )

    def solve(self, parameters: ShellParameters) -> Result:
        catalog = load_tier_catalog(parameters.catalog, parameters.fold, parameters.max_satellites)
        return design_shell(parameters, catalog)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        return 4e-3


def design_shell(parameters: ShellParameters, stated: TierCatalog) -> Result:
    """The answer from a catalogue that is already read."""
    designs, catalog = stated.choose(lambda patterns: _rivals(parameters, patterns))
    rivals = dict(zip(_RIVALS, designs, strict=True))
    costs = {_RIVALS[kind]: design and design.velocity_km_s for kind, design in rivals.items()}
    asked = parameters.model_dump(exclude={"by_split"})
    curve = {"by_split": _curve(parameters, stated, rivals["two"])} if parameters.by_split else {}
    allowed = [(design, kind) for kind in parameters.allowed_tiers if (design := rivals[kind])]
    if not allowed:
        message, shortfall = _why_none(parameters, catalog)
        raise NoDesignError(message, Result("shell", asked | costs | curve), shortfall)
    design, kind = min(allowed, key=lambda pair: pair[0].velocity_km_s)
    values = asked | {"tiers": kind} | _design_values(design, catalog) | costs | curve
    if parameters.split_km is not None:
        values["split_km"] = parameters.split_km
    return Result("shell", values, notes=_notes(design, catalog, stated))


def _rivals(parameters: ShellParameters, patterns: Patterns) -> list[Design | None]:
    shell, split_km = parameters.shell, parameters.split_radius_km
    two = (
        two_tiers(shell, patterns)
        if split_km is None
        else at_splits(shell, patterns, np.array([split_km]))[0]
    )
    return [two, upper_alone(shell, patterns), lower_alone(shell, patterns)]


def _design_values(design: Design | None, catalog: TierCatalog) -> dict[str, Any]:
    """The figures of a design, with None for what it lacks."""
    values: dict[str, Any] = {
        "total_velocity_km_s": design and design.velocity_km_s,
        "satellites": design and sum(catalog.rows[tier.pattern].walker.satellites for tier in design.tiers),
        "split_km": design and design.split_km and _altitude_km(design.split_km),
    }
    for name in ("upper", "lower"):
        figures = dict.fromkeys(_TIER_FIGURES, None) | _tier_values(design, name, catalog)
        values |= {f"{name}_{key}": value for key, value in figures.items()}
    return values


def _tier_values(design: Design | None, name: str, catalog: TierCatalog) -> dict[str, Any]:
    if (tier := getattr(design, name, None)) is None:
        return {}
    row = catalog.rows[tier.pattern]
    return {
        "walker": str(row.walker),
        "satellites": row.walker.satellites,
        "altitude_km": _altitude_km(tier.radius_km),
        "inclination_deg": row.inclination_deg,
        "alpha_deg": row.alpha_deg,
        "velocity_km_s": tier.velocity_km_s,
    }


def _altitude_km(radius_km: float) -> float:
    """Rounded, so that an altitude that was given comes back as it was."""
    return round(radius_km - EQUATORIAL_RADIUS_KM, 9)


def _curve(parameters: ShellParameters, stated: TierCatalog, two: Design | None) -> list[dict[str, Any]]:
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


def _notes(design: Design, catalog: TierCatalog, stated: TierCatalog) -> list[str]:
    notes = []
    if not catalog.is_shipped:
        raised = [
            (new.alpha_deg - old.alpha_deg, old) for new, old in zip(catalog.rows, stated.rows, strict=True)
        ]
        if (worst := max(raised, key=lambda pair: pair[0]))[0] > 0.01:
            notes.append(
                f"The catalogue understates α, which would leave holes: {worst[1].walker} needs "
                f"{worst[1].alpha_deg + worst[0]:.4f}°, not {worst[1].alpha_deg:g}°. True values were used."
            )
    for row in dict.fromkeys(catalog.rows[tier.pattern] for tier in design.tiers):
        if min_separation_rad(row.walker, math.radians(row.inclination_deg)) == 0:
            notes.append(
                f"Satellites of {row.walker} meet where their planes cross. To avoid such patterns, give "
                "a catalog made by `synth catalog delta` with --min-separation-deg."
            )
    return notes


def _why_none(parameters: ShellParameters, catalog: TierCatalog) -> tuple[str, float]:
    """The cause and its cure, and from 0 to 1 how far off a design is."""
    widest = widest_footprints_rad(parameters.shell, parameters.split_radius_km)
    footprint_deg = math.degrees(max(widest[kind] for kind in parameters.allowed_tiers))
    if footprint_deg < 1e-6:
        return _why_out_of_reach(parameters), 1.0
    # The best patterns of the shipped table keep α·√T below this, and more folds need less than √L times it.
    needed = math.ceil(parameters.fold * (181 / footprint_deg) ** 2) + 2
    need = f"a tier needs an α of {footprint_deg:.4g}° or less, which takes up to about {needed} satellites"
    least_deg = min((row.alpha_deg for row in catalog.rows), default=180.0)
    shortfall = max(0.0, 1 - footprint_deg / least_deg)
    if needed > MOST_SATELLITES:
        return f"{need}, and the limit is {MOST_SATELLITES}: lengthen the range or widen the cone", shortfall
    causes = [need]
    if parameters.max_satellites and parameters.max_satellites < needed:
        causes.append(f"raise max_satellites = {parameters.max_satellites}")
    if catalog.largest < needed or len(causes) == 1:
        holds = f"reaches only α = {least_deg:g}°" if catalog.rows else "has no such pattern"
        causes.append(
            f"the catalogue {holds} for fold {parameters.fold}. Extend it with `synth catalog delta "
            f"--satellites {2 * parameters.fold + 3}:{max(needed, 2 * parameters.fold + 3)} "
            f"--fold {parameters.fold} --out delta.csv`, then add `--catalog delta.csv`"
        )
    return "; ".join(causes), shortfall


def _why_out_of_reach(parameters: ShellParameters) -> str:
    bottom_km, top_km, lowest_km = parameters.bottom_km, parameters.top_km, parameters.min_altitude_km
    split_km = min(max((bottom_km + top_km) / 2, lowest_km), top_km)
    split_km = split_km if parameters.split_km is None else parameters.split_km
    # A tier must reach the far side of its layer from the near side, and a lower one needs room under it.
    needs_km = {
        "two": max(top_km - split_km, split_km - bottom_km)
        if lowest_km < (top_km if parameters.split_km is None else split_km)
        else math.inf,
        "upper": max(top_km, lowest_km) - bottom_km,
        "lower": top_km - bottom_km if lowest_km < bottom_km else math.inf,
    }
    kind = min(parameters.allowed_tiers, key=needs_km.__getitem__)
    if needs_km[kind] == math.inf:
        return f"no lower tier fits under its layer and above min_altitude_km = {lowest_km:g}"
    if parameters.range_km > 1.001 * needs_km[kind]:
        return "no orbit gives the sensor a footprint of any width: widen the cone, or lower the shell's top"
    who = "two tiers need" if kind == "two" else f"the {kind} tier alone needs"
    return (
        f"range_km = {parameters.range_km:g} is too short for any number of satellites: "
        f"{who} more than {needs_km[kind]:g} km to reach through the shell"
    )


PROBLEM = ShellProblem()
