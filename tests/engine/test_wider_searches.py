"""A linear search holds the linear Walker patterns, and a free one all of them."""

import numpy as np
import pytest

import synth
from synth.core.variables import Batch, Variable
from synth.problems.survey.groups import GroupParameters
from synth.problems.survey.mission import resolve_group
from synth.problems.survey.patterns import pattern_variables, shift_coordinates
from synth.problems.survey.variables import mission_variables
from synth_models.constellation.walker import patterns


def seats(raan_deg, phase_deg):
    """The satellites as whole steps of 360° / T."""
    steps = np.array([raan_deg, phase_deg]).T * len(raan_deg) / 360
    assert steps == pytest.approx(steps.round(), abs=1e-9)
    return frozenset(map(tuple, steps.round().astype(int) % len(raan_deg)))


@pytest.mark.parametrize("satellites", [2, 8, 12, 18])
@pytest.mark.parametrize("structure", ["linear", "free"])
def test_the_starts_are_exactly_the_patterns_that_the_structure_holds(satellites, structure):
    keys = {"satellites": satellites, "structure": structure, "swath_km": 900}
    fixed = {"inclination_deg": 53, "groups": {"low": keys}}
    variables = [Variable("low.altitude_km", 400, 900), *mission_variables(fixed, ["low.altitude_km"])]
    narrow = tuple(pattern_variables(fixed, variables))
    count = len(narrow[1].values)
    x = shift_coordinates(Batch(fixed, narrow, np.c_[np.linspace(400, 900, count), range(count)]), variables)
    groups = [
        resolve_group("low", GroupParameters.parse(design["groups"]["low"] | {"inclination_deg": 53}), 0.0)
        for design in Batch(fixed, tuple(variables), x).designs()
    ]

    expected = {seats(*np.degrees(walker.angles_rad())) for walker in patterns(satellites)}
    if structure == "linear":  # by trying every step on the lattice
        turns = np.arange(satellites) * 360 / satellites
        expected &= {seats(j * turns, k * turns) for j in range(satellites) for k in range(satellites)}
    assert {seats(each.layout.raan_deg, each.layout.phase_deg) for each in groups} == expected


def test_a_linear_search_of_38_satellites_is_as_good_as_the_best_walker_pattern(tmp_path):
    """All patterns of 38 are linear. A search from random starts ended 13% behind 38/38/1."""
    parameters = {"altitude_km": 550, "inclination_deg": 53, "swath_km": 800, "latitudes_deg": [25, 50]}
    walker, linear = (
        synth.run(
            {
                "model": "revisit",
                "minimize": "t_max_h",
                "parameters": parameters | {"satellites": 38, "structure": structure},
            },
            out=tmp_path / structure,
            jobs=1,
            evaluations=200,
        ).front[0]
        for structure in ("walker", "linear")
    )
    assert linear["t_max_h"] <= walker["t_max_h"] * 1.001
