"""How a round's budget is divided among its waves.

Revisit landscapes have many narrow valleys. A search of a whole branch settles in one of them almost at
random, while a plain sample shows where the deep ones are. So a round samples, searches around the best
designs of different valleys, and narrows. The shares are rough: `python -m benchmarks planner` measures
what they gain over restarts, and `python -m benchmarks optima` whether they reach the best known designs.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sample:
    """Random designs. Regular ones have their steps all equal, or are Walker patterns if those are many."""

    share: float
    regular: bool = False


@dataclass(frozen=True)
class Searches:
    """Independent searches, which take the radii in turn.

    A radius is a share of each range around a good design, and 1 is the whole branch. Regular searches keep
    the steps of a free layout equal, and so find the best linear layouts.
    """

    share: float
    radii: tuple[float, ...]
    regular: bool = False


@dataclass(frozen=True)
class Generation:
    """Children of the best designs. A branch's share falls by a factor e for each `reach` that it trails."""

    share: float
    reach: float
    batch_size: int = 10  # a smaller batch costs more to send to a worker than to evaluate


Step = Sample | Searches | Generation

WAVES: tuple[Step, ...] = (
    # Regular layouts have few variables, so a small sample covers them.
    Sample(0.07, regular=True),
    Sample(0.18),
    # A valley of a linear layout is a few hundredths of a turn wide. One search in four starts afresh.
    Searches(0.10, (0.02, 1, 0.02, 0.02), regular=True),
    # Most of the budget frees the variables, around as many valleys as it can afford.
    Searches(0.30, (0.05, 1, 0.05, 0.05, 0.05, 0.05)),
    # The best valleys again, now with what confirming has taught; a wider search may cross a ridge.
    Searches(0.22, (0.03, 0.1, 0.03)),
    # Very narrow searches gain the last half per cent.
    Searches(0.13, (0.01, 0.002)),
)

# The sample gives every branch some parents. Then the reach narrows to the branches on the front, in
# generations short enough for good groups to spread. A branch may lag only because it has had less tuning, so
# each stage ends by trying the best groups so far in nearly all branches.
BREEDING: tuple[Step, ...] = (
    Sample(0.15, regular=True),
    *(
        step
        for reach in (0.2, 0.1, 0.05)
        for step in (*[Generation(0.03, reach)] * 5, Generation(0.06, reach=0.5, batch_size=3))
    ),
    *[Generation(0.22 / 6, reach=0.025)] * 6,
)

SAMPLING: tuple[Step, ...] = (Sample(1.0),)
