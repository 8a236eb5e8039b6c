"""Spending a budget in waves of short, independent searches.

A wave's tasks depend only on the seed and on the waves before it, never on workers or clocks.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from synth.core.variables import Floats, Variable
from synth.search.algorithms import EXHAUSTIVE, RANDOM, Algorithm
from synth.search.elite import Elite
from synth.search.pareto import front_rows
from synth.search.protocol import Evaluations, Objective, costs
from synth.search.searcher import Task, Weighting
from synth.search.strategy import Strategy, space_size
from synth.search.window import Window

_BLOCK = 4096  # designs in a task that only samples or enumerates
_STARTS = 100
_ROOM = 3  # a local search may roam so many times as far as it first spreads
_REMEMBERED = 20_000
_HOPE = 0.1  # a branch is dropped once it would be beaten even if it improved by this share


@dataclass(frozen=True)
class Step:
    """One wave of a round. Its searches take the radii in turn; a radius of 1 is the whole branch."""

    share: float
    radii: tuple[float, ...]  # none for a random sample
    tied: bool


_ROUND = (
    Step(0.07, (), tied=True),
    Step(0.18, (), tied=False),
    Step(0.10, (0.02, 1, 0.02, 0.02), tied=True),
    Step(0.30, (0.05, 1, 0.05, 0.05, 0.05, 0.05), tied=False),
    Step(0.22, (0.03, 0.1, 0.03), tied=False),
    Step(0.13, (0.01, 0.002), tied=False),
)
_SAMPLE = (Step(1.0, (), tied=False),)


class Plan:
    def __init__(
        self,
        branches: Sequence[Sequence[Variable]],
        objectives: Sequence[Objective],
        strategy: Strategy,
        seed: int,
    ) -> None:
        self._branches = branches
        self._objectives = tuple(objectives)
        self._strategy = strategy
        self._seed = seed
        self._elites = [Elite(objectives) for _ in branches]
        self._numbers = itertools.count()
        self._enumerated: set[int] = set()
        self._known: dict[int, Evaluations] = {}
        self.spent = 0
        self.algorithms: dict[Algorithm, None] = {}  # those used, in order

    def waves(self, budgets: Sequence[int]) -> Iterator[list[Task]]:
        """Waves up to each budget of an extended run in turn. `absorb` each wave before the next."""
        for done, budget in itertools.pairwise([0, *budgets]):
            if self._strategy.algorithm is EXHAUSTIVE:
                yield from self._enumeration(done, budget)
                continue
            yield self._small_branches(budget - self.spent)
            rounds = math.ceil((budget - done) / self._strategy.round_budget)
            for rounds_left in range(rounds, 0, -1):
                before = self.spent
                steps = _SAMPLE if self._strategy.algorithm is RANDOM else _ROUND
                yield from self._round(steps, (budget - before) // rounds_left)
                if self.spent == before:  # nothing new is left to find
                    break
            yield from self._round(_SAMPLE, budget - self.spent)  # what converged searches left over

    def absorb(self, tasks: Sequence[Task], found: Mapping[int, Sequence[Evaluations]]) -> None:
        """Take in what a wave's tasks found, by task number."""
        self.spent += sum(len(part) for task in tasks for part in found[task.number])
        for branch, group in itertools.groupby(tasks, lambda task: task.branch):
            fruitful = [task for task in group if found[task.number]]
            if fruitful and self._strategy.algorithm is not EXHAUSTIVE:
                searches = [Evaluations.join(found[task.number]) for task in fruitful]
                self._elites[branch].absorb(searches, is_sample=fruitful[0].algorithm is RANDOM)
                self._remember(branch, searches)

    def _remember(self, branch: int, searches: Sequence[Evaluations]) -> None:
        """Searches of a small finite branch keep meeting the same designs, so each is told all of them."""
        size = space_size(self._branches[branch])
        if size is not None and size <= _REMEMBERED:
            known = self._known.get(branch)
            self._known[branch] = Evaluations.join([*searches, known] if known else searches).distinct()
            if len(self._known[branch]) == size:
                self._enumerated.add(branch)

    def _enumeration(self, first: int, end: int) -> Iterator[list[Task]]:
        """The designs numbered from `first` to `end`, counting through the branches."""
        sizes = [space_size(variables) or 1 for variables in self._branches]
        block = min(max((end - first) // 16, 1), _BLOCK)
        tasks = (
            task
            for branch, offset in enumerate(itertools.accumulate(sizes[:-1], initial=0))
            for task in self._blocks(branch, max(first - offset, 0), min(end - offset, sizes[branch]), block)
        )
        while wave := list(itertools.islice(tasks, 64)):
            yield wave

    def _blocks(self, branch: int, first: int, end: int, block: int = _BLOCK) -> Iterator[Task]:
        window = Window.whole(self._branches[branch])
        for start in range(first, end, block):
            yield replace(self._task(branch, EXHAUSTIVE, window, min(block, end - start)), first=start)

    def _small_branches(self, budget: int) -> list[Task]:
        """Enumerate each branch that has one design or, if that is allowed, no more than its share."""
        share = budget // len(self._branches) if self._strategy.may_enumerate else 1
        tasks: list[Task] = []
        for branch, variables in enumerate(self._branches):
            size = space_size(variables)
            if branch not in self._enumerated and size is not None and size <= min(max(share, 1), budget):
                self._enumerated.add(branch)
                tasks += self._blocks(branch, 0, size)
                budget -= size
        return tasks

    def _round(self, steps: Sequence[Step], size: int) -> Iterator[list[Task]]:
        start = self.spent
        for step, reached in zip(steps, itertools.accumulate(step.share for step in steps), strict=True):
            budget = start + math.ceil(reached * size - 1e-6) - self.spent
            branches = [branch for branch in range(len(self._branches)) if branch not in self._enumerated]
            if not step.tied and step.radii:
                branches = self._contenders(branches)
            shares = self._shares(budget, branches)
            yield [
                task
                for branch in branches
                if shares[branch]
                for task in self._tasks(branch, step, shares[branch])
            ]

    def _shares(self, budget: int, branches: Sequence[int]) -> dict[int, int]:
        """The budget, divided by the number of variables. What does not divide falls at random."""
        weights = np.array([max(len(self._branches[branch]), 1) for branch in branches])
        offset = np.random.default_rng([self._seed, self.spent]).random()
        edges = np.floor(max(budget, 0) * np.cumsum(weights) / max(weights.sum(), 1) + offset).astype(int)
        return dict(zip(branches, np.diff(edges, prepend=0).tolist(), strict=True))

    def _contenders(self, branches: Sequence[int]) -> list[int]:
        """The branches that might yet reach the front."""
        known = [elite.best for elite in self._elites if elite.best]
        if not known:
            return list(branches)
        table = np.concatenate([costs(best, self._objectives) for best in known])
        violation = np.concatenate([best.violation for best in known])
        front = table[front_rows(table, violation, table[:, :0])]

        def has_hope(elite: Elite) -> bool:
            own = costs(elite.best, self._objectives)[:_STARTS] if elite.best else np.array([np.inf])
            if not np.isfinite(own).all():
                return True
            hoped = own - _HOPE * np.maximum(np.abs(own), 1e-300) * (elite.varies > 0)
            return any(not (front <= each).all(axis=1).any() for each in hoped)

        return [branch for branch in branches if has_hope(self._elites[branch])] or list(branches)

    def _tasks(self, branch: int, step: Step, budget: int) -> list[Task]:
        window, elite = Window.whole(self._branches[branch], step.tied), self._elites[branch]
        if not step.radii or elite.best is None:
            parts = _equal_parts(budget, math.ceil(budget / _BLOCK * 2))
            return [self._task(branch, RANDOM, window, part) for part in parts]

        algorithm = self._strategy.algorithm_for(window, len(elite.objectives))
        parts = _equal_parts(budget, max(round(budget / _search_budget(window, elite, algorithm)), 1))
        radii = list(itertools.islice(itertools.cycle(step.radii if len(parts) > 1 else (1,)), len(parts)))
        centres = {
            radius: itertools.cycle(elite.valleys(window, radius, radii.count(radius)))
            for radius in set(radii)
        }
        tasks = []
        starts: Evaluations | None
        for turn, (part, radius) in enumerate(zip(parts, radii, strict=True)):
            if radius < 1:
                centre = next(centres[radius])
                task = self._task(branch, algorithm, window.around(centre, _ROOM * radius), part)
                task = replace(task, spread=1 / _ROOM)
                starts = self._near(elite.best, window, centre, radius)
            else:
                # One search of the whole branch goes on from the best; the rest look for other valleys.
                task = self._task(branch, algorithm, window, part)
                starts = (
                    elite.best.take(np.arange(min(len(elite.best), _STARTS)))
                    if turn == radii.index(1)
                    else None
                )
            task = replace(task, objectives=elite.objectives, starts=starts)
            if len(elite.objectives) > 1 and not algorithm.many_objectives:
                task = replace(task, weighting=_weighting(elite, task.seed))
            tasks.append(task)
        return tasks

    @staticmethod
    def _near(best: Evaluations, window: Window, centre: Floats, radius: float) -> Evaluations:
        """The centre and two more at most: a population of converged designs could not move."""
        distances = window.distances(best.x, centre)
        return best.take(
            np.r_[distances.argmin(), np.flatnonzero((distances > 0) & (distances <= radius))[:2]]
        )

    def _task(self, branch: int, algorithm: Algorithm, window: Window, budget: int) -> Task:
        number = next(self._numbers)
        self.algorithms[algorithm] = None
        seed = 1 + int(np.random.default_rng([self._seed, number]).integers(2**31 - 2))
        return Task(
            number, branch, algorithm, window, self._objectives, budget, seed, self._known.get(branch)
        )


def _search_budget(window: Window, elite: Elite, algorithm: Algorithm) -> int:
    """Enough for one search to converge. A costly algorithm gets less, since it slows as it learns."""
    wanted = 500 * len(window.axes) * len(elite.objectives)
    return min(wanted, 6000, round(1.5 / algorithm.overhead_s))


def _equal_parts(total: int, count: int) -> list[int]:
    return [(total + index) // count for index in range(count)]


def _weighting(elite: Elite, seed: int) -> Weighting:
    """Random weights that favour the ends of the front, scaled by its extent."""
    assert elite.best is not None
    table = np.nan_to_num(costs(elite.best, elite.objectives)[:_STARTS], posinf=0.0)
    shares = np.random.default_rng(seed).dirichlet(np.full(table.shape[1], 0.7))
    return Weighting(table.min(axis=0), shares / np.maximum(np.ptp(table, axis=0), 1e-12))
