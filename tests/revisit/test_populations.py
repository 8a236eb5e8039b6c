"""What a search sees must be what `answer` says, and the worst cases must be real and hard to beat."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import synth
from synth.core.variables import Batch, Variable
from synth.problems.revisit import PROBLEM

FIXED = {
    "altitude_km": 600,
    "inclination_deg": "sso",
    "swath_km": 1200,
    "latitudes_deg": [20, 60],
    "bands": 20,
}
NUMBERS = [figure.name for figure in PROBLEM.figures if figure.is_number]
RESOLVED = [
    "satellites",
    "altitude_km",
    "inclination_deg",
    "period_min",
    "raan_step_deg",
    "shift_x_rad",
    "swath_km",
]
LINEAR = {"satellites": 3, "structure": "linear"}


def population(fixed, varied, designs):
    fixed = FIXED | {"method": "vector"} | fixed
    fixed = {name: value for name, value in fixed.items() if name not in [each.name for each in varied]}
    variables = (*varied, *PROBLEM.open_variables(fixed, {each.parameter for each in varied}))
    random = np.random.default_rng(1)
    columns = [
        random.integers(len(each.values), size=designs)
        if each.values
        else random.uniform(each.low, each.high, designs)
        for each in variables
    ]
    return Batch(fixed, variables, np.array(columns, dtype=float).T)


@pytest.mark.parametrize(
    ("fixed", "varied"),
    [
        (LINEAR, []),
        ({"satellites": 4, "structure": "free", "loss_exponent": 3}, []),
        ({"satellites": 6, "structure": "walker", "star": True}, [Variable("altitude_km", 500, 900)]),
        (LINEAR | {"raan_step_deg": 0, "latitudes_deg": None}, [Variable("inclination_deg", 30, 150)]),
        (LINEAR, [Variable("altitude_km", 20, 900), Variable("swath_km", -300, 3000)]),
        (
            LINEAR,
            [Variable.listed("swath_offset_km", (0, 200)), Variable.listed("passes", ("both", "ascending"))],
        ),
        (LINEAR, [Variable.listed("swath_km", ([300, 900], 700)), Variable.listed("repeat_days", (1, 2, 9))]),
        ({"raan_deg": [0, 40, 0], "phase_deg": [0, 0, 9]}, [Variable("phase_deg[1]", 0, 360)]),
        ({}, [Variable.listed("phase_deg", ([0, 90], [0, 10, 200]))]),
        (LINEAR | {"latitudes_deg": None, "regions": ["Chile"]}, [Variable("inclination_deg", 40, 70)]),
        (
            LINEAR | {"phase_error_deg": 3, "failures": 1, "bands": 4},
            [Variable.listed("altitude_km", (600, 700))],
        ),
    ],
)
def test_a_population_has_the_figures_of_its_answers(fixed, varied):
    batch = population(fixed, varied, 3 if "failures" in fixed else 12)
    outcome = PROBLEM.evaluate(batch, NUMBERS + RESOLVED)
    for row, design in enumerate(batch.designs()):
        alone = PROBLEM.evaluate(Batch(batch.fixed, batch.variables, batch.x[[row]]), ["t_ef_h"])
        np.testing.assert_array_equal(alone.figures["t_ef_h"][0], outcome.figures["t_ef_h"][row])
        if row in outcome.failures:
            with pytest.raises(synth.InputError) as caught:
                PROBLEM.answer(design)
            assert str(caught.value) == outcome.failures[row]
            continue
        result = PROBLEM.answer(design)
        expected = {
            name: float(result[name]) if isinstance(result.get(name), int | float) else math.nan
            for name in outcome.figures
        }
        found = {name: column[row] for name, column in outcome.figures.items()}
        for name in found:  # an answer lets no percentile pass its t_max
            if name.startswith("t_p"):
                found[name] = min(found[name], result["t_max_" + name.rpartition("_")[2]])
        if result.unseen_fraction < 0.02:  # a share that the bands miss is estimated in two ways
            assert (found.pop("unseen_fraction") > 0) == (expected.pop("unseen_fraction") > 0)
        for name in ("t_max_rev", "t_max_h", "gap_ratio"):  # a search has an upper bound on these
            assert found.pop(name) >= expected.pop(name) * (1 - 1e-4)
        del found["worst_latitude_deg"], expected["worst_latitude_deg"]
        assert found == approx(expected, rel=1e-9, nan_ok=True)
        assert row in outcome.misses or outcome.shortfall[row] == outcome.figures["unseen_fraction"][row]


def test_a_structure_opens_what_the_study_leaves_open():
    def opened(varied=(), **fixed):
        return [(each.name, each.tie) for each in PROBLEM.open_variables(fixed, varied)]

    assert opened(**LINEAR) == [("shift_x_rad", ""), ("shift_y_rev", "")]
    assert opened(["raan_step_deg"], **LINEAR) == [("phase_step_deg", "")]
    assert opened(satellites=3, structure="free", shift_y_rev=0.5) == [
        (f"shift_x_rad[{k}]", "shift_x_rad") for k in (0, 1)
    ]
    assert opened(satellites=1, structure="free") == opened(satellites=3) == []
    assert (
        len(PROBLEM.open_variables({"satellites": 6, "structure": "walker"}, ())[0].values) == 1 + 2 + 3 + 6
    )
    with pytest.raises(synth.InputError, match="needs satellites"):
        opened(structure="linear")


@pytest.mark.parametrize(
    "layout", [{"walker": "6/3/1"}, {"satellites": 5, "raan_step_deg": 33, "phase_step_deg": 223}]
)
def test_failures_give_the_worst_of_every_loss(layout):
    worst = synth.revisit(**FIXED, **layout, failures=2)
    angles = list(zip(worst.raan_deg, worst.phase_deg, strict=True))
    left = [
        synth.revisit(**FIXED, raan_deg=[raan for raan, _ in kept], phase_deg=[phase for _, phase in kept])
        for kept in combinations(angles, len(angles) - 2)
    ]
    for name in ("t_max_h", "t_ef_h", "t_p90_h", "gap_ratio"):
        assert worst[name] == approx(max(result[name] for result in left))


@pytest.mark.parametrize(("raan_error_deg", "phase_error_deg"), [(0, 5), (0.3, 1), (3, 0)])
def test_the_worst_found_stands_up_to_dense_random_errors(raan_error_deg, phase_error_deg):
    layout = {"satellites": 4, "raan_step_deg": 47, "phase_step_deg": 223}
    worst = synth.revisit(**FIXED, **layout, raan_error_deg=raan_error_deg, phase_error_deg=phase_error_deg)
    errors = [
        Variable(f"{name}[{k}]", angle - error, angle + error)
        for name, error in (("raan_deg", raan_error_deg), ("phase_deg", phase_error_deg))
        for k, angle in enumerate(worst[name])
    ]
    sampled = PROBLEM.evaluate(population({"margin_km": 0}, errors, 20_000), ["t_max_h", "t_ef_h"]).figures
    assert worst.t_max_h >= 0.99 * sampled["t_max_h"].max()
    assert 0.995 <= worst.t_ef_h / sampled["t_ef_h"].max() <= 1.05


def test_an_error_can_open_strips_between_the_tracks():
    """Two satellites halve the spacing of the tracks; moved apart, each pair leaves what its swaths lack."""
    design = {
        "repeat": "143/10",
        "inclination_deg": 90,
        "swath_km": 150,
        "passes": "ascending",
        "latitudes_deg": 0,
    }
    design |= {"raan_deg": [0, 180 / 143], "earth": "sphere"}
    assert synth.revisit(**design).unseen_fraction == 0
    lacking_deg = 180 / 143 + 2 * 0.2 - math.degrees(150 / 6371)
    assert synth.revisit(**design, raan_error_deg=0.2).unseen_fraction == approx(lacking_deg / (360 / 143))
