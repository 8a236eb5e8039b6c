import math

import numpy as np
import pytest

from synth_models.constellation.walker import Walker, patterns
from synth_models.coverage.alpha import Demand, deepest_hole
from synth_models.coverage.best import best_at_inclination, best_inclined
from synth_models.coverage.separation import min_separation_rad
from tests.reference import table


@pytest.mark.parametrize("row", table("delta_best"), ids=lambda row: row["t"])
def test_the_search_finds_the_independently_computed_optima(row):
    best = best_inclined(patterns(row["t"]), Demand())
    assert best.walker == Walker(row["t"], row["p"], row["f"])
    assert math.degrees(best.hole.alpha_rad) == pytest.approx(row["alpha_deg"], abs=0.002)
    assert math.degrees(best.hole.alpha_rad - best.floor_rad) < 0.0019


@pytest.mark.parametrize(
    ("satellites", "star", "demand", "separation_deg"),
    [
        (12, False, Demand(2), 0),
        (10, True, Demand(), 0),
        (8, False, Demand(1, 0.4, 0.9), 0),
        (9, False, Demand(1, -0.2, 0.2), 0),
        (18, False, Demand(), 20),
    ],
)
def test_no_scanned_pattern_prograde_or_retrograde_beats_the_floor(satellites, star, demand, separation_deg):
    walkers, separation_rad = patterns(satellites, star), math.radians(separation_deg)
    best = best_inclined(walkers, demand, separation_rad)
    assert min_separation_rad(best.walker, best.inclination_rad) >= separation_rad - 1e-9
    scan = [best_at_inclination(walkers, i, demand, separation_rad) for i in np.radians(range(0, 181, 3))]
    least_rad = min(choice.hole.alpha_rad for choice in scan if choice)
    assert best.floor_rad <= least_rad <= best.hole.alpha_rad + math.radians(3)
    assert best.hole.alpha_rad - best.floor_rad < math.radians(0.01)


def test_the_best_at_one_inclination_is_the_least_of_all_patterns():
    alphas = [deepest_hole(walker, 0.9, Demand(2)).alpha_rad for walker in patterns(20)]
    assert best_at_inclination(patterns(20), 0.9, Demand(2)).hole.alpha_rad == pytest.approx(min(alphas))


def test_a_ceiling_admits_only_what_lies_below_it():
    # Ballard's 7/7/5 needs 60.26°.
    assert best_inclined(patterns(7), Demand(), ceiling_rad=math.radians(60.25)) is None
    assert best_inclined(patterns(7), Demand(), ceiling_rad=math.radians(60.27)).walker == Walker(7, 7, 5)
