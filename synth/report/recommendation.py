"""The design that a report recommends, and why."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from synth.core.names import look_up
from synth.core.phrases import listed
from synth.report.vocabulary import Vocabulary
from synth.runs import choosing
from synth.runs.choosing import Design
from synth.runs.run import StoredRun
from synth.search.protocol import Objective
from synth.study.document import Study

# What an objective is called if it is a cost: money first, and then what money is spent on.
_COSTS = (
    re.compile(r"cost|price|budget|capex|[$€£¥]|(?<![a-z])[kmb]?(usd|eur|gbp)(?![a-z])", re.IGNORECASE),
    re.compile(r"^(satellites|relays|launches|total_velocity_km_s) "),
    re.compile(r"satellites|planes|launches|mass"),
)


@dataclass(frozen=True)
class Recommendation:
    design: Design
    reason: str


def recommend(run: StoredRun, front: Sequence[Design], vocabulary: Vocabulary) -> Recommendation:
    """Under requirements, the cheapest design that meets them; without any, the knee of the front."""
    study, objectives = run.study, run.study.objectives
    found = " in this study" if run.exact else " found" if run.status == "finished" else " found so far"
    which = f" that meets the requirement{'s' * (len(study.require) > 1)}" if study.require else ""
    if len(front) == 1:
        aims = listed([f"the {_best(goal, vocabulary)}" for goal in objectives])
        return Recommendation(front[0], f"Of every design{found}{which}, it has {aims}.")
    cost = _cost_objective(study, vocabulary)
    if not study.require and len(front) > 2:
        design = choosing.knee(front, objectives)
        reason = (
            "The study sets no requirement, so this is the design that best balances its aims, of the "
            f"{len(front):,} that no other beats."
        )
        return Recommendation(
            design, f"{reason} {_neighbours(design, front, objectives, vocabulary)}".strip()
        )

    # A requirement on an objective says how much of it is enough, which leaves the others to decide.
    bounded = {name for rule in study.requirements for name in rule.names}
    free = [goal for goal in objectives if goal.name not in bounded]
    is_budget = cost is not None and bounded == {cost.name}
    goal = cost if cost and not is_budget else (free or objectives)[0]
    design = _best_in(goal, front, objectives)
    if not study.require:
        reason = (
            f"No requirement decides between the two best designs. This has the {_best(goal, vocabulary)}."
        )
    elif goal is cost:
        reason = f"It is the cheapest design{found}{which}: none has a lower {vocabulary.noun(goal.name)}."
    elif cost and is_budget:
        cheapest = _best_in(cost, front, objectives)
        reason = (
            f"The requirement is a budget, and of every design{found} within it this one has the "
            f"{_best(goal, vocabulary)}. The cheapest is design {cheapest['id']}, with "
            f"{figures_in_words(cheapest, objectives, vocabulary)}."
        )
    else:
        reason = f"Of every design{found}{which}, it has the {_best(goal, vocabulary)}."
    return Recommendation(design, f"{reason} {_neighbours(design, front, objectives, vocabulary)}".strip())


def figures_in_words(design: Design, objectives: Sequence[Objective], vocabulary: Vocabulary) -> str:
    """Such as `6 satellites and a longest gap of 2.18 h`."""

    def phrase(name: str) -> str:
        noun, value = vocabulary.noun(name), vocabulary.value(name, look_up(design, name))
        if noun.startswith("number of ") and not vocabulary.unit(name):
            return f"{value} {noun.removeprefix('number of ').removesuffix('s' * (value == '1'))}"
        return (
            f"{noun} {value}"
            if " of " in noun.removeprefix("number of")
            else f"{'an' if noun[0] in 'aeio' else 'a'} {noun} of {value}"
        )

    return listed([phrase(goal.name) for goal in objectives])


def _best(goal: Objective, vocabulary: Vocabulary) -> str:
    noun = vocabulary.noun(goal.name)
    if re.match(r"\w+est\b|worst\b|least\b", noun):
        return f"{'highest' if goal.maximize else 'lowest'} value of the {noun}"
    return f"{'highest' if goal.maximize else 'lowest'} {noun}"


def _cost_objective(study: Study, vocabulary: Vocabulary) -> Objective | None:
    named = {
        goal: f"{goal.name} {vocabulary.heading(goal.name)}" for goal in study.objectives if not goal.maximize
    }
    return next((goal for pattern in _COSTS for goal, text in named.items() if pattern.search(text)), None)


def _best_in(goal: Objective, front: Sequence[Design], objectives: Sequence[Objective]) -> Design:
    """Of several that are equal in it, the best balance of the other objectives."""
    costs = choosing.cost_table(front, [goal])[:, 0]
    return choosing.knee([front[row] for row in np.flatnonzero(costs == costs.min()).tolist()], objectives)


def _neighbours(
    design: Design, front: Sequence[Design], objectives: Sequence[Objective], vocabulary: Vocabulary
) -> str:
    """Only a front of two objectives has an order."""
    if len(objectives) != 2:
        return ""
    place = design["id"] - 1
    beside = [*front[max(place - 1, 0) : place], *front[place + 1 : place + 2]]
    said = [f"design {each['id']} has {figures_in_words(each, objectives, vocabulary)}" for each in beside]
    return f"Next to it, {'; '.join(said)}."
