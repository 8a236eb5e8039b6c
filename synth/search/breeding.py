"""New designs for a constellation of groups, bred from the best of all its branches.

The counts of several groups make dozens of branches, with a few hundred evaluations for each: too few for a
population to converge. But a group that serves well in one branch usually does in another where it has the
same count. So a child takes most groups from a parent of its own branch and some from such
branches, and then
mutates one of them.
"""

import math
import random
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from synth.core.variables import Floats, Variable
from synth.search.archive import Archive
from synth.search.protocol import FAILED_VIOLATION
from synth.search.window import Window

_REGULAR = 0.2  # the share of the children whose layouts are drawn afresh from the Walker patterns
_DONATION_CHANCES = (
    0.2,
    0.8,
)  # the chance that a group comes from another branch: on the front, and far behind it
_CATCHING_UP = 0.15  # a branch that trails a smaller fleet by this share may merely be less well tuned
_DONOR_SCALE = (
    0.05  # a branch's chance to donate a group falls by a factor e for each such share that it trails
)
_SAME_COUNT_FACTOR = 8.0  # that chance grows by this factor if the group has the same count in both
_PARENT_RANK = 4.0  # the mean rank of a parent among its branch's best designs
_STEPS = (0.003, 0.5)  # a mutation's size, as a share of the range, is log-uniform between these
_MOVED = 0.3  # the chance that a mutation moves each other variable of its group too
_MATCHED = 0.15  # the chance that it copies another group's value: only equal orbits keep their spacing

Genes = dict[Hashable, float]
"""A design, as the position of each variable along its range."""


@dataclass(frozen=True)
class Offspring:
    branch: int
    window: Window
    is_narrow: bool
    x: Floats


class Breeder:
    """Breeds one generation.

    A branch's share falls by a factor e for each `reach` by which it trails the best with as many satellites.
    """

    def __init__(self, archive: Archive, reach: float, seed: int) -> None:
        self._elites = archive.elites
        self._spaces = archive.spaces
        self._distances = archive.distances().clip(max=FAILED_VIOLATION)
        leading = _leading_distances(archive, self._distances)
        self._lags = (self._distances - leading) / reach + leading / (reach + _CATCHING_UP)
        self._random = random.Random(seed)
        self._having: dict[str, list[int]] = {}  # by group, the branches in which it has variables
        for branch, space in enumerate(self._spaces):
            for group in dict.fromkeys(each.group for each in space.variables):
                self._having.setdefault(group, []).append(branch)
        self._parents: dict[int, list[Genes]] = {}

    def offspring(self, branches: Sequence[int], budget: int, batch_size: int) -> Iterator[Offspring]:
        """`budget` children in all, in batches of at least about `batch_size`, ordered by branch."""
        count = math.ceil(budget / batch_size)
        lags = self._lags[list(branches)]
        edges = np.cumsum(np.exp(lags.min() - lags))
        # Systematic sampling gives each branch its share with the least variance.
        places = np.searchsorted(edges, (np.arange(count) + self._random.random()) / count * edges[-1])
        sizes: Counter[tuple[int, bool]] = Counter()
        for turn, place in enumerate(places.clip(max=len(branches) - 1).tolist()):
            is_narrow = bool(self._spaces[branches[place]].narrow) and self._random.random() < _REGULAR
            sizes[branches[place], is_narrow] += (budget + turn) // count
        for (branch, is_narrow), size in sorted(sizes.items()):
            window = Window.whole(self._spaces[branch].narrow) if is_narrow else self._elites[branch].window
            yield Offspring(branch, window, is_narrow, self._children(branch, window, size))

    def _children(self, branch: int, window: Window, count: int) -> Floats:
        groups: dict[str, dict[Hashable, Variable]] = {}
        for variable in window.variables:
            groups.setdefault(variable.group, {})[_identity(variable)] = variable
        children = [self._child(branch, groups) for _ in range(count)]
        order = [*map(_identity, window.variables)]
        return window.coordinates(np.array([[child[key] for key in order] for child in children]))

    def _child(self, branch: int, groups: Mapping[str, Mapping[Hashable, Variable]]) -> Genes:
        """One child. Any variable that its parents lack, such as another count's pattern, is random."""
        parent = self._parent(branch)
        child: Genes = {}
        donation_chance = np.interp(self._distances[branch], (0.0, _CATCHING_UP), _DONATION_CHANCES)
        for group, variables in groups.items():
            genes = (
                parent | self._donated(branch, group) if self._random.random() < donation_chance else parent
            )
            child |= {key: genes[key] if key in genes else self._random.random() for key in variables}
        if child.items() <= parent.items():
            self._mutate(child, groups)
        return child

    def _donated(self, branch: int, group: str) -> Genes:
        """A good design of another branch, without its layout's angles if the counts differ."""
        donors = [each for each in self._having.get(group, ()) if each != branch]
        if not donors:
            return {}
        kind = self._spaces[branch].groups.get(group)
        have_same_count = np.array([self._spaces[each].groups.get(group) == kind for each in donors])
        lags = self._distances[donors] / _DONOR_SCALE - math.log(_SAME_COUNT_FACTOR) * have_same_count
        (place,) = self._random.choices(range(len(donors)), np.exp(lags.min() - lags).tolist())
        angles = {_identity(each) for each in self._spaces[donors[place]].variables if each.periodic}
        genes = self._parent(donors[place])
        return (
            genes
            if have_same_count[place]
            else {key: gene for key, gene in genes.items() if key not in angles}
        )

    def _parent(self, branch: int) -> Genes:
        elite = self._elites[branch]
        if not elite.best:
            return {}
        mean_place = max(_PARENT_RANK, len(elite.front))
        if branch not in self._parents:
            keys = [*map(_identity, elite.window.variables)]
            _, points = elite.window.points(elite.best.x[: round(4 * mean_place)])
            self._parents[branch] = [dict(zip(keys, point, strict=True)) for point in points.tolist()]
        parents = self._parents[branch]
        return parents[int(self._random.expovariate(1 / mean_place)) % len(parents)]

    def _mutate(self, child: Genes, groups: Mapping[str, Mapping[Hashable, Variable]]) -> None:
        variables = self._random.choice(list(groups.values()))
        first_key, first = self._random.choice(list(variables.items()))
        alike = [
            child[key]
            for others in groups.values()
            for key, each in others.items()
            if (each.key, each.low, each.high) == (first.key, first.low, first.high)
            and child[key] != child[first_key]
        ]
        if alike and not first.periodic and self._random.random() < _MATCHED:
            child[first_key] = self._random.choice(alike)
            return
        size = math.exp(self._random.uniform(*map(math.log, _STEPS)))
        # Half the time the steps of a free layout move as one, as those of a linear layout would.
        ties = {first.tie: self._step(first, size)} if first.tie and self._random.random() < 0.5 else {}
        for key, each in variables.items():
            if each.tie in ties or (not ties and (key == first_key or self._random.random() < _MOVED)):
                moved = child[key] + (ties[each.tie] if ties else self._step(each, size))
                child[key] = moved % 1.0 if each.periodic or not each.ordered else min(max(moved, 0.0), 1.0)

    def _step(self, variable: Variable, size: float) -> float:
        if not variable.ordered:
            return self._random.random()
        step = self._random.gauss(0.0, size)
        return step if variable.values is None else step + math.copysign(1 / len(variable.values), step)


def _leading_distances(archive: Archive, distances: Floats) -> Floats:
    """For each branch, the least distance of those that equal it in the objectives that it cannot change."""
    peers = [np.where(elite.varies > 0, 0.0, elite.costs[:1]).tobytes() for elite in archive.elites]
    least: dict[bytes, float] = {}
    for key, distance in zip(peers, distances.tolist(), strict=True):
        least[key] = min(least.get(key, distance), distance)
    return np.array([least[key] for key in peers])


def _identity(variable: Variable) -> Hashable:
    """Equal for the same variable in two branches. The patterns of two counts are different variables."""
    return variable.name, variable.high, None if variable.values is None else str(variable.values[0])
