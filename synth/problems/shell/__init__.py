"""`synth shell`: one or two tiers that always see every point of a shell, at the least total velocity."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from synth.core.result import Result
from synth.problems.base import Figure, Problem
from synth.problems.common.comparison import Comparison
from synth.problems.common.layout import walker_group
from synth.problems.shell.answer import TIER_FIGURES, answer_design
from synth.problems.shell.parameters import ShellParameters
from synth.problems.shell.tier_table import load_tier_catalog
from synth_models.constellation.group import Constellation

if TYPE_CHECKING:
    from synth.drawing.picture import Picture


class ShellProblem(Problem[ShellParameters]):
    name = "shell"
    schema = ShellParameters
    check_method = "sampling"
    headline = (
        "total_velocity_km_s",
        "satellites",
        "upper_walker",
        "upper_altitude_km",
        "lower_walker",
        "lower_altitude_km",
    )
    identity = ("upper_walker", "upper_altitude_km", "lower_walker", "lower_altitude_km")
    figures = (
        Figure("total_velocity_km_s", "ΣV: the characteristic velocities of all satellites, added up."),
        Figure("satellites", "Satellites in all tiers."),
        Figure("split_km", "The altitude that parts two tiers' layers."),
        *(
            Figure(f"{tier}_{name}", f"The {tier} tier's {meaning}.", is_number=name != "walker")
            for tier in ("upper", "lower")
            for name, meaning in TIER_FIGURES.items()
        ),
        Figure("two_tiers_km_s", "ΣV of the best two tiers, or of those at the given split."),
        Figure("upper_alone_km_s", "ΣV of the best upper tier alone."),
        Figure("lower_alone_km_s", "ΣV of the best lower tier alone."),
        Figure("by_split", "ΣV against the split's altitude, by the published method.", is_number=False),
    )

    def solve(self, parameters: ShellParameters) -> Result:
        catalog = load_tier_catalog(parameters.catalog, parameters.fold, parameters.max_satellites)
        return answer_design(parameters, catalog)

    def seconds_per_design(self, design: Mapping[str, Any]) -> float:
        return 4e-3

    def check(self, design: Result, used: Collection[str]) -> list[Comparison]:
        from synth.problems.shell.verify import check

        return check(design)

    def pictures(self, result: Result, objectives: Sequence[str]) -> Iterator["Picture"]:
        from synth.problems.shell.pictures import pictures

        return pictures(self, result, objectives)

    def constellation(self, result: Result, epoch_s: float) -> Constellation:
        tiers = (tier for tier in ("upper", "lower") if result.get(f"{tier}_walker"))
        return Constellation(tuple(replace(walker_group(result, tier, epoch_s), name=tier) for tier in tiers))


PROBLEM = ShellProblem()
