"""Tiers that are streets or stars, and the upkeep of tiers."""

import numpy as np
import pytest

import synth
from synth.problems.shell import PROBLEM

SHELL = {"bottom_km": 15000, "top_km": 32000, "range_km": 30000, "half_angle_deg": 35}
# Iridium, which needs 19.955°.
IRIDIUM = (
    "planes,per_plane,plane_spacing_deg,plane_phase_deg,inclination_deg,alpha_deg\n6,11,31.6,14.4,86.4,19.5\n"
)


def test_your_own_streets_are_read_and_their_alpha_is_corrected(tmp_path):
    (tmp_path / "own.csv").write_text(IRIDIUM)
    design = synth.shell(**SHELL, catalog=tmp_path / "own.csv", satellites_per_launch=10)
    assert (design.lower_pattern, design.lower_walker, design.lower_planes) == ("streets", None, 6)
    assert (design.lower_alpha_deg, design.launches) == (pytest.approx(19.955, abs=0.001), 12)
    assert all(each.passed for each in PROBLEM.check(design, ()))
    assert set(synth.pictures(design)) == {"section", "split"}


def test_a_star_from_your_own_table_stays_a_star(tmp_path):
    (tmp_path / "own.csv").write_text("walker,star,inclination_deg,alpha_deg\n96/6/3,true,88,19\n")
    design = synth.shell(**SHELL, catalog=tmp_path / "own.csv")
    (group,) = PROBLEM.constellation(design, 0.0).groups
    assert np.degrees(group.nodes_rad.max()) == pytest.approx(150)
    assert all(each.passed for each in PROBLEM.check(design, ()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (IRIDIUM.replace("plane_phase_deg", "lead"), "lists streets, so it needs"),
        (IRIDIUM.replace("31.6", "0"), "line 2: .*spacing above 0"),
        (IRIDIUM.replace("14.4", ""), "line 2: plane_phase_deg"),
        (IRIDIUM.replace("per_plane", "satellites"), "line 2: 6 planes of 1 do not make satellites = 11"),
    ],
)
def test_faulty_streets_are_refused_with_their_line(tmp_path, text, cause):
    (tmp_path / "own.csv").write_text(text)
    with pytest.raises(synth.InputError, match=cause):
        synth.shell(**SHELL, catalog=tmp_path / "own.csv")
