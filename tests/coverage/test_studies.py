import numpy as np
import pytest

from synth.core.variables import Batch, Variable
from synth.problems.coverage import PROBLEM

RANGES = {"satellites": range(7, 30), "planes": range(3, 9), "phasing": range(2, 8)}


@pytest.mark.parametrize(
    ("varied", "fixed"),
    [
        (["satellites", "planes", "phasing"], {}),
        (["satellites", "phasing"], {"planes": 4}),
        (["satellites", "planes"], {"phasing": 4}),
        (["planes", "phasing"], {"satellites": 20}),
        (["satellites", "planes"], {}),
        (["satellites", "phasing"], {}),
    ],
)
def test_repair_makes_every_pattern_valid_and_leaves_valid_ones_alone(varied, fixed):
    variables = tuple(Variable.listed(name, RANGES[name], ordered=True) for name in varied)
    x = np.array(list(np.ndindex(*(len(RANGES[name]) for name in varied))), dtype=float)
    before = Batch(fixed, variables, x)
    after = Batch(fixed, variables, PROBLEM.repair(before))

    def is_valid(design):
        planes = design.get("planes", design["satellites"])
        return design["satellites"] % planes == 0 and design.get("phasing", 0) < planes

    for old, new in zip(before.designs(), after.designs(), strict=True):
        assert is_valid(new)
        assert new == old or not is_valid(old)


def run_study(cli, tmp_path, text):
    (tmp_path / "study.toml").write_text(text)
    finished = cli("run", "study.toml", "--jobs", 1, "--json")
    assert finished.status == 0, finished.err
    return finished.json["front"]


def test_pymoo_finds_ballards_pattern_among_free_variables(cli, tmp_path):
    front = run_study(
        cli,
        tmp_path,
        """
        model = "coverage"
        minimize = ["alpha_deg"]
        [parameters]
        satellites = { min = 5, max = 7 }
        planes = { min = 2, max = 7 }
        phasing = { min = 0, max = 6 }
        inclination_deg = { min = 50, max = 60 }
        [search]
        engine = "pymoo"
        evaluations = 400
        """,
    )
    assert front[0]["walker"] == "7/7/5"
    assert front[0]["alpha_deg"] == pytest.approx(60.26, abs=0.2)


def test_a_front_of_counts_leaves_out_twelve_which_eleven_beats(cli, tmp_path):
    study = 'model = "coverage"\nminimize = ["satellites", "altitude_km"]\n[parameters]\n'
    front = run_study(cli, tmp_path, study + "satellites = { min = 10, max = 13 }")
    assert sorted(design["satellites"] for design in front) == [10, 11, 13]


def test_a_search_over_the_split_nears_the_published_design(cli, tmp_path):
    front = run_study(
        cli,
        tmp_path,
        """
        model = "shell"
        minimize = ["total_velocity_km_s"]
        [parameters]
        bottom_km = 15000
        top_km = 28000
        range_km = 30000
        half_angle_deg = 35
        split_km = { min = 15000, max = 28000 }
        [search]
        engine = "pymoo"
        evaluations = 300
        """,
    )
    assert front[0]["total_velocity_km_s"] == pytest.approx(478.3, rel=0.003)
