"""Points, stations and gateways with masks and weights of their own, against plain vectors on a grid."""

import numpy as np
import pytest

import synth
from synth.problems import load_problem
from tests.geo import plain

GRID_DEG = np.arange(-180, 180, 0.25)


def saved(path, rows, columns="lon,lat,mask"):
    path.write_text("\n".join([columns, *(",".join(map(str, row)) for row in rows)]))
    return str(path)


def spare_deg(rows, slots_deg):
    rows = np.array(rows, dtype=float)
    return plain.elevations(rows[:, :2], slots_deg) - rows[:, 2:3]


def scattered(seed, count, east_deg=180):
    generator = np.random.default_rng(seed)
    return generator.uniform([-east_deg, -45, 0], [east_deg, 45, 35], (count, 3)).round(2)


@pytest.mark.parametrize("seed", range(2))
def test_the_count_and_the_margin_are_those_of_brute_force(tmp_path, seed):
    points, stations = scattered(seed, 8), scattered(seed + 10, 14)
    design = synth.geo(
        regions=saved(tmp_path / "p.csv", points), stations=saved(tmp_path / "s.csv", stations)
    )

    def least_count(margin_deg):
        usable_deg = GRID_DEG[(spare_deg(stations, GRID_DEG) >= margin_deg).sum(axis=0) >= 2]
        return plain.least_count(spare_deg(points, usable_deg) >= margin_deg)

    margin_deg = min(
        spare_deg(points, design.slots_deg).max(axis=1).min(),
        np.sort(spare_deg(stations, design.slots_deg), axis=0)[-2].min(),
    )
    assert design.margin_deg == pytest.approx(margin_deg, abs=1e-3)
    assert least_count(0) == design.satellites < least_count(design.margin_deg + 0.01)
    assert all(each.passed for each in load_problem("geo").check(design, ()))


def test_the_gateway_with_the_most_margin_is_chosen(tmp_path):
    sites = saved(tmp_path / "g.csv", [(10, 10, 70), (10, 40, 2)])
    design = synth.geo(regions="A:0,10", gateway=sites)
    assert design.gateway_deg == [40, 10]
    assert design.margin_deg == pytest.approx(spare_deg([(10, 40, 2)], [10]).item(), abs=1e-3)
    assert all(each.passed for each in load_problem("geo").check(design, ()))


def test_a_share_of_points_goes_by_their_weights(tmp_path):
    rows = [(0, 40, 5, 3), (0, 41, 50, 1), (120, 0, 5, 4)]  # the second sees the slot at about 43°
    design = synth.geo(regions=saved(tmp_path / "p.csv", rows, "lon,lat,mask,weight"), slots_deg=[0])
    assert design.covered_fraction == 3 / 8
    assert all(each.passed for each in load_problem("geo").check(design, ()))


@pytest.mark.parametrize("key", ["regions", "stations", "gateway"])
def test_the_verdict_and_the_check_both_hold_a_place_to_its_own_mask(tmp_path, key):
    values = {"regions": "A:0,0", "slots_deg": [0], key: saved(tmp_path / "a.csv", [(0, 40, 5)])}
    design = synth.geo(**values)
    assert design.passed
    saved(tmp_path / "a.csv", [(0, 40, 50)])
    assert [row["rule"] for row in synth.geo(**values).broken] == [key]
    assert not all(each.passed for each in load_problem("geo").check(design, ()))


def test_a_mask_below_the_default_reaches_further(tmp_path):
    assert synth.geo(regions=saved(tmp_path / "p.csv", [(15, 78, 1)])).satellites == 1
    with pytest.raises(synth.NoDesignError, match="above 4°"):
        synth.geo(regions=saved(tmp_path / "p.csv", [(15, 78, 4)]))
