import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth import InputError
from synth.runs import choosing
from synth.runs.compare import HypervolumeBox
from synth.runs.convergence import best_so_far
from synth.search.protocol import Objective

BOTH = (Objective("a"), Objective("b"))


def front_of(*points):
    return [{"id": number, "a": a, "b": b} for number, (a, b) in enumerate(points, start=1)]


def ids(designs):
    return [design["id"] for design in designs]


def test_the_knee_of_a_hyperbola_is_where_its_slope_is_the_chords():
    # b = 1/a from 1 to 100 has the chord's slope, -1/100, at a = 10.
    assert choosing.knee(front_of(*((a, 1 / a) for a in range(1, 101))), BOTH)["a"] == 10


@given(st.floats(1e-6, 1e6), st.floats(-1e3, 1e3))
def test_the_knee_depends_on_neither_unit_nor_direction(scale, offset):
    front = front_of(*((a, -scale * (1 / a + offset)) for a in range(1, 101)))
    assert choosing.knee(front, (Objective("a"), Objective("b", maximize=True)))["a"] == 10


@pytest.mark.parametrize("curve", [lambda a: 10 - a, lambda a: math.sqrt(100 - a * a)])
def test_a_straight_or_hollow_front_has_its_knee_where_the_objectives_balance(curve):
    picked = choosing.knee(front_of(*((a, curve(a)) for a in range(11))), BOTH)
    assert picked["a"] == pytest.approx(picked["b"], abs=0.2)


@pytest.mark.parametrize(
    ("weights", "a"),
    # w_a (a - 1)/99 + w_b (1/a - 0.01)/0.99 is least at a = 10 √(w_b / w_a).
    [("a=1,b=4", 20), (" B = 1 , A = 4", 5), ("1,9", 30), ({"b": 2}, 100), ([1, 0], 1)],
)
def test_weights_pick_the_least_scaled_sum(weights, a):
    assert choosing.by_weights(front_of(*((a, 1 / a) for a in range(1, 101))), BOTH, weights)["a"] == a


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ("c=1", "no objective"),
        ("a=x", "is a number"),
        ("1", "one weight for each"),
        ("a=1,a=2", "once"),
        ("a=1,2", "once"),
        ("a=-1,b=2", "not negative"),
        ("0,0", "above zero"),
        ("nan,1", "finite"),
    ],
)
def test_bad_weights_are_explained(weights, cause):
    with pytest.raises(InputError, match=cause):
        choosing.by_weights(front_of((1, 2), (2, 1)), BOTH, weights)


FRONT = [
    {"id": 1, "walker": "24/6/1", "gap_h": 3.0, "swath_km": [100, 900], "split_km": None},
    {"id": 2, "walker": "9/3/1", "gap_h": math.inf, "swath_km": [200, 800], "split_km": 5.0},
    {"id": 3, "walker": "24/3/2", "gap_h": 3.0, "swath_km": [300, 700], "split_km": 7.0},
]


@pytest.mark.parametrize(
    ("where", "sort", "expected"),
    [
        (["GAP_H <= 3"], [], [1, 3]),
        (["gap_h <= 3", "swath_km[1] < 900"], [], [3]),
        (['walker == "9/3/1"'], [], [2]),
        (["split_km < 6"], [], [2]),
        ([], ["walker"], [2, 3, 1]),
        ([], ["-split_km"], [3, 2, 1]),
        ([], ["split_km"], [2, 3, 1]),
        ([], ["gap_h,-swath_km[0]"], [3, 1, 2]),
    ],
)
def test_selecting(where, sort, expected):
    assert ids(choosing.select(FRONT, where, sort)) == expected


@pytest.mark.parametrize(
    ("where", "sort", "cause"),
    [
        (["gap < 3"], [], "did you mean gap_h"),
        (["walker < 3"], [], "is text"),
        (["swath_km < 3"], [], r"is a list; use swath_km\[0\]"),
        ([], ["swath_km[x]"], "element of a list"),
        ([], [""], "has no"),
    ],
)
def test_a_bad_selection_is_explained(where, sort, cause):
    with pytest.raises(InputError, match=cause):
        choosing.select(FRONT, where, sort)


def test_steps_go_along_the_first_objective():
    assert choosing.steps(front_of((4, 1.0), (1, 8.0), (2, 3.0)), BOTH) == [
        {"from": 2, "to": 3, "change_a": 1, "change_b": -5.0, "rate": -5.0},
        {"from": 3, "to": 1, "change_a": 2, "change_b": -2.0, "rate": -1.0},
    ]


@pytest.mark.parametrize("objectives", [1, 2, 3, 6])
def test_hypervolume_is_the_share_of_random_points_that_are_dominated(objectives):
    random = np.random.default_rng(1)
    costs = random.random((12, objectives))
    box = HypervolumeBox.around(costs)
    points = random.uniform(box.ideal, box.reference, (100_000, objectives))
    dominated = (points[:, None] >= costs[:6]).all(axis=2).any(axis=1)
    assert box.hypervolume(costs[:6]) == pytest.approx(dominated.mean(), abs=0.006)


def test_best_so_far_keeps_each_record_and_the_end():
    counts, values = best_so_far(np.array([np.nan, 2, 1, 5, np.inf, 5, 7, 3]), maximize=True)
    assert (counts.tolist(), values.tolist()) == ([2, 4, 7, 8], [2, 5, 7, 7])
