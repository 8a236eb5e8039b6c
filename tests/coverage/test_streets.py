"""Streets of coverage as users meet them."""

import math

import numpy as np
import pytest

import synth
from synth.problems.coverage import PROBLEM
from tests.coverage.independent import circle_hole_rad, depth_rad, flown_angles, hull_hole_rad, places
from tests.reference import table

IRIDIUM = {"planes": 6, "per_plane": 11, "inclination_deg": 86.4, "plane_spacing_deg": 31.6}
IRIDIUM_ORBIT = {"altitude_km": 780, "min_elevation_deg": 8.2}


def moments(design, count):
    """The satellites that a result lists, at moments until their places repeat."""
    for advance_rad in np.linspace(0, math.tau / design.per_plane, count):
        yield flown_angles(design.raan_deg, design.phase_deg, design.inclination_deg, advance_rad)


@pytest.mark.parametrize("row", table("streets"), ids=lambda row: f"{row['planes']}x{row['per_plane']}")
def test_lang_and_adams_are_met_without_a_hole_or_a_collision(row):
    design = synth.coverage(pattern="streets", planes=row["planes"], per_plane=row["per_plane"])
    assert design.alpha_deg <= row["alpha_deg"] + 0.002
    widest_deg = math.degrees(max(map(hull_hole_rad, moments(design, 60))))
    assert design.alpha_deg - 0.1 <= widest_deg <= design.alpha_deg
    assert not design.collides


def test_the_search_beats_the_textbook_at_a_given_inclination():
    # Lang and Adams: 56.946° at a spacing of 96.470°. The shipped table does not answer this.
    design = synth.coverage(pattern="streets", planes=2, per_plane=4, inclination_deg=90)
    assert (design.alpha_deg, design.plane_spacing_deg) == pytest.approx((56.946, 96.470), abs=0.002)


def test_any_pattern_does_iridiums_job_with_66_satellites():
    design = synth.coverage(pattern="any", **IRIDIUM_ORBIT)
    assert (design.pattern, design.planes, design.per_plane, design.collides) == ("streets", 6, 11, False)
    assert math.degrees(max(map(hull_hole_rad, moments(design, 60)))) <= design.footprint_deg


def test_any_pattern_is_a_delta_for_few_satellites():
    assert synth.coverage(pattern="any", satellites=12).walker == "12/3/1"  # Ballard, 1980


def test_iridium_reads_as_a_near_miss_and_its_cures_work():
    judged = synth.coverage(**IRIDIUM, **IRIDIUM_ORBIT, plane_phase_deg=14.4)
    assert (judged.passed, judged.alpha_deg) == (False, pytest.approx(19.955, abs=0.001))
    assert "near miss, by only 0.031°" in judged.notes[0]
    assert "from 783 km, or with a mask of 8.15°" in judged.notes[0]
    for cure in ({"altitude_km": 783}, {"min_elevation_deg": 8.15}):
        assert synth.coverage(**IRIDIUM, **IRIDIUM_ORBIT | cure, plane_phase_deg=14.4).passed


def test_the_default_says_when_streets_cost_less():
    assert (
        "66 satellites in 6 planes, where this design has 79 in 79"
        in synth.coverage(**IRIDIUM_ORBIT).notes[-1]
    )
    cap = synth.coverage(altitude_km=1200, min_elevation_deg=10, latitudes_deg=[60, 90])
    assert "Streets of coverage" in cap.notes[-1]
    assert not synth.coverage(walker="56:24/3/1", fold=4).notes


def test_a_chosen_design_given_back_has_the_same_alpha():
    chosen = synth.coverage(
        pattern="streets", planes=4, per_plane=7, inclination_deg=86, min_separation_deg=1
    )
    names = ("satellites", "planes", "plane_spacing_deg", "plane_phase_deg", "inclination_deg", "altitude_km")
    again = synth.coverage(**{name: float(f"{chosen[name]:.6g}") for name in names[:-1]})
    assert (again.alpha_deg, again.raan_deg) == (chosen.alpha_deg, chosen.raan_deg)
    assert again.min_separation_deg >= 1


def test_double_coverage_beats_evenly_spaced_streets():
    design = synth.coverage(pattern="streets", planes=3, per_plane=8, fold=2)
    # Three streets of 30° either side, each covered twice: cos α = cos 30° cos 45°.
    assert design.alpha_deg < 52.239
    assert math.degrees(max(circle_hole_rad(flown, 2) for flown in moments(design, 15))) <= design.alpha_deg


def test_two_planes_tilt_to_either_side_of_a_polar_cap():
    design = synth.coverage(pattern="streets", planes=2, per_plane=12, latitudes_deg=[60, 90])
    # Planes 15° from the pole leave holes of about acos(cos 15° cos 15°) = 21.09°; polar ones, over 22°.
    assert design.alpha_deg < 21.1
    cap = places(np.radians(np.linspace(60, 90, 31)), np.linspace(0, math.tau, 180))
    assert math.degrees(max(depth_rad(cap, flown, 1) for flown in moments(design, 10))) <= design.alpha_deg


def test_the_fewest_in_given_planes_is_that_of_the_published_table():
    # Lang and Adams: 2 × 4 needs 56.946°, though the textbook gives it 57.632°, and 2 × 3 needs 66.716°.
    altitude_km = 6378.137 / math.cos(math.radians(57)) - 6378.137
    assert synth.coverage(pattern="streets", planes=2, altitude_km=altitude_km).satellites == 8


def test_the_released_star_key_is_the_star_pattern():
    old, new = (synth.coverage(walker="86:24/4/1", **key) for key in ({"star": True}, {"pattern": "Star"}))
    assert old.to_dict() == new.to_dict()
    assert (old.pattern, old.star, old.raan_deg[6]) == ("star", True, 45)
    streets = synth.coverage(
        satellites=24, planes=4, inclination_deg=86, plane_spacing_deg=45, plane_phase_deg=15
    )
    assert streets.alpha_deg == pytest.approx(old.alpha_deg, abs=0.001)


def test_streets_are_checked_exported_and_drawn():
    design = synth.coverage(**IRIDIUM, plane_phase_deg=14.4, min_elevation_deg=8.2)
    assert all(each.passed for each in PROBLEM.check(design, ()))
    too_good = synth.Result("coverage", design.to_dict() | {"alpha_deg": 19.9})
    assert not PROBLEM.check(too_good, ())[0].passed
    (group,) = PROBLEM.constellation(design, 0.0).groups
    assert np.degrees([group.nodes_rad[12], group.phases_rad[12]]) == pytest.approx([31.6, 14.4 + 360 / 11])
    assert set(synth.pictures(design)) == {"footprints", "alpha"}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--pattern streets --walker 24/6/1", "describes a Walker pattern"),
        ("--satellites 24 --phasing 1 --plane-phase-deg 3", "describes a Walker pattern"),
        ("--pattern delta --satellites 24 --plane-spacing-deg 30", "describes streets"),
        ("--pattern streets --star --satellites 24", "star = true means"),
        ("--pattern streets --satellites 66 --planes 5", "5 does not divide 66"),
        ("--pattern streets --satellites 66 --planes 6 --per-plane 12", "cannot be made up"),
        ("--pattern streets --per-plane 12 --altitude-km 800", "give planes or satellites"),
        ("--pattern streets --planes 900 --per-plane 900", "limit is 50000"),
        ("--satellites 66 --plane-spacing-deg 0", "plane_spacing_deg"),
        ("--pattern rosette --satellites 5", "streets"),
        ("--walker 53:24/6/1 --inclination-deg 54", "two inclinations"),
    ],
)
def test_bad_input_is_named(cli, flags, cause):
    refused = cli("coverage", *flags.split())
    assert refused.status == 2
    assert cause in refused.err
