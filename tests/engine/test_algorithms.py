"""The contract that every algorithm of every engine keeps."""

import math

import numpy as np
import pytest

import synth
from synth.search.algorithms import ALGORITHMS
from tests.engine import toys

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda each: f"{each.engine}-{each.name}")


@pytest.fixture
def run(algorithm, tmp_path):
    folders = (tmp_path / str(number) for number in range(99))
    is_exhaustive = algorithm.engine == "exhaustive"

    def start(evaluations=300, seed=0, parameters=toys.GRID if is_exhaustive else toys.SQUARE, **study):
        search = {"engine": algorithm.engine, "algorithm": algorithm.name, "evaluations": evaluations}
        return synth.run(
            toys.study(parameters=parameters, search=search, **study), out=next(folders), jobs=1, seed=seed
        )

    return start


def test_it_finds_the_best_design_that_meets_a_requirement(run, algorithm):
    finished = run(minimize=[], maximize=["height"], require=["x + y <= 1"])
    (best,) = finished.front
    assert best["x"] + best["y"] <= 1
    assert 2 <= best["depth"] < (3.5 if algorithm.name == "random" else 3)
    assert finished.evaluation_count == (17 * 17 if finished.exact else 300)


def test_its_front_is_every_unbeaten_evaluation_and_lies_near_the_true_one(run):
    finished = run(model=toys.two_bowls, minimize=["a", "b"], evaluations=289)
    points = set(zip(finished.evaluations["a"], finished.evaluations["b"], strict=True))
    unbeaten = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    assert [(design["a"], design["b"]) for design in finished.front] == sorted(unbeaten)
    assert np.median([math.sqrt(a) + math.sqrt(b) for a, b in unbeaten]) < 2.2


def test_infinite_undefined_and_failing_designs_do_not_stop_it(run):
    finished = run(model=toys.hostile_bowl)
    columns = finished.evaluations
    should_fail = (columns["x"] < -3) | ((columns["x"] > 3.5) & (columns["y"] >= -2))
    assert finished.failure_count == should_fail.sum() > 0
    assert (columns["failed"] == should_fail).all()
    assert "RuntimeError: off the map" in set(columns["message"])
    assert finished.front[0]["depth"] < 0.5


def test_it_searches_whole_numbers_choices_and_elements_of_lists(run):
    def model(count, kind, sizes):
        assert isinstance(count, int) and sizes[0] == 7
        return {"depth": abs(count - 3) + (kind != "c") + abs(sizes[1] - 0.3)}

    parameters = {
        "count": {"min": 1, "max": 5},
        "kind": {"choices": ["a", "b", "c"]},
        "sizes": [7, {"min": 0.1, "max": 0.3, "step": 0.1}],
    }
    (best,) = run(model=model, parameters=parameters, evaluations=150).front
    assert (best["count"], best["kind"], best["sizes"]) == (3, "c", [7, 0.3])


def test_a_seed_gives_one_search_and_one_variable_is_enough(run, algorithm):
    parameters = {"x": {"min": -4.0, "max": 4.0, "step": 0.01}, "y": 2}
    first, again, other = (run(80, seed, parameters).evaluations["x"].tolist() for seed in (0, 0, 1))
    assert sorted(first) == sorted(again)
    assert (sorted(first) == sorted(other)) == (algorithm.engine == "exhaustive")


def test_with_nothing_feasible_it_gives_the_nearest_miss(run):
    finished = run(require=["x >= 9"], evaluations=289)
    assert finished.front == []
    assert finished.nearest["x"] == finished.evaluations["x"].max() > 3.8
