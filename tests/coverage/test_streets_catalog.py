import math
from importlib import resources

import numpy as np
import pytest

import synth
from synth.formats.delta_table import read_delta_table, shipped_rows, shipped_streets
from synth_models.coverage.alpha import Demand, deepest_hole
from synth_models.coverage.textbook import textbook_alpha_rad
from tests.coverage.independent import flown_angles, hull_hole_rad, streets_angles_deg


def test_the_shipped_table_has_every_count_but_the_primes():
    composites = [
        count
        for count in range(6, 2001)
        if any(count % each == 0 for each in range(2, math.isqrt(count) + 1))
    ]
    assert list(shipped_streets()) == composites


def test_no_shipped_row_is_much_worse_than_the_textbook():
    for count, row in shipped_streets().items():
        sizes = [
            (planes, count // planes) for planes in range(2, math.isqrt(count) + 1) if count % planes == 0
        ]
        least_deg = math.degrees(min(textbook_alpha_rad(*size, Demand()) for size in sizes))
        assert row.alpha_deg <= 1.005 * least_deg + 0.001


@pytest.mark.parametrize("satellites", [9, 66, 360, 1849, 1980])
def test_shipped_rows_hold_by_convex_hulls(satellites):
    row = shipped_streets()[satellites]
    angles_deg = streets_angles_deg(row.planes, row.per_plane, row.spacing_deg, row.phase_deg)
    worst_rad = deepest_hole(row.pattern, math.radians(row.inclination_deg), Demand()).phase_rad
    advances_rad = (worst_rad, *np.random.default_rng(1).uniform(0, math.tau, 12))
    widest_rad = max(
        hull_hole_rad(flown_angles(*angles_deg, row.inclination_deg, each)) for each in advances_rad
    )
    assert row.alpha_deg - 0.001 <= math.degrees(widest_rad) <= row.alpha_deg


@pytest.mark.parametrize("satellites", [66, 500])
def test_shipped_rows_are_what_the_command_computes(cli, satellites):
    flags = ("catalog", "streets", "--satellites", satellites, "--json")
    (shipped,), (computed,) = cli(*flags).json["rows"], cli(*flags, "--recompute").json["rows"]
    assert computed["planes"] == shipped["planes"]
    assert computed["alpha_deg"] == pytest.approx(shipped["alpha_deg"], abs=0.0011)


def test_a_look_up_writes_the_shipped_file_again_which_reads_back(cli, tmp_path):
    assert (
        cli("catalog", "streets", "--satellites", "1:2000", "--out", "all.csv", "--plot", "all.html").status
        == 0
    )
    assert (tmp_path / "all.csv").read_text() == (
        resources.files("synth_catalogs") / "streets_single.csv"
    ).read_text()
    assert read_delta_table(tmp_path / "all.csv") == tuple(shipped_streets().values())


def test_a_separation_is_not_answered_from_the_table(cli):
    (row,) = cli("catalog", "streets", "--satellites", 300, "--min-separation-deg", 0.5, "--json").json[
        "rows"
    ]
    assert row["min_separation_deg"] >= 0.5


def test_streets_overtake_deltas_at_about_twenty_satellites():
    # Lang and Adams, 1998.
    leads = [
        count
        for count, row in shipped_streets().items()
        if count <= 100 and row.alpha_deg < shipped_rows()[count, 1].alpha_deg
    ]
    assert 15 <= leads[0] <= 25


def test_a_shell_takes_streets_only_on_request():
    shell = {"bottom_km": 15000, "top_km": 32000, "range_km": 30000, "half_angle_deg": 35}
    deltas, either = synth.shell(**shell), synth.shell(**shell, pattern="any")
    assert (deltas.lower_pattern, either.lower_pattern) == ("delta", "streets")
    assert either.total_velocity_km_s < deltas.total_velocity_km_s
