"""`synth shell`: one or two tiers that always see every point of a shell, at the least total velocity."""

from collections.abc import Mapping
from typing import Any

from synth.problems.base import Figure, Problem
from synth.problems.shell.answer import TIER_FIGURES, answer_design
from synth.problems.shell.catalog import load_tier_catalog
from synth.problems.shell.parameters import ShellParameters
from synth.result import Result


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


PROBLEM = ShellProblem()
