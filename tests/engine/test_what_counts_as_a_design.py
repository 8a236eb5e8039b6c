"""A front holds only designs that answer the study's question."""

import pytest

import synth
from synth.verify.run import method_of


def run(folder, model, parameters, **goals):
    return synth.run({"model": model, "parameters": parameters, **goals}, out=folder, jobs=1)


def test_four_satellites_never_cover_the_earth(tmp_path):
    finished = run(tmp_path, "coverage", {"satellites": {"min": 3, "max": 8}}, minimize="satellites")
    assert finished.front[0]["walker"] == "5/5/1"  # Walker's least pattern


def test_slots_that_serve_only_a_part_count_if_the_study_weighs_that_share(tmp_path):
    parameters = {"regions": ["box:-100,0,100,10"], "satellites": {"min": 1, "max": 2}}
    assert [
        each["satellites"] for each in run(tmp_path / "a", "geo", parameters, minimize="satellites").front
    ] == [2]
    traded = run(tmp_path / "b", "geo", parameters, minimize="satellites", maximize="covered_fraction")
    # At a 7° mask one slot serves 74.36° either side on the equator, and a little less at 10°N.
    assert [each["covered_fraction"] for each in traded.front] == pytest.approx(
        [2 * 74.3 / 200, 1], abs=0.002
    )
    assert all(each.passed for each in method_of(traded)[1](traded.design(1)))


def test_repeat_cycles_stay_within_the_range_of_altitudes(tmp_path):
    parameters = {"altitude_km": {"min": 500, "max": 700, "step": 50}, "repeat_days": {"min": 2, "max": 4}}
    parameters |= {"inclination_deg": "sso", "swath_km": 500, "latitudes_deg": [0, 0]}
    finished = run(tmp_path, "revisit", parameters, maximize="altitude_km")
    assert finished.evaluations["altitude_km"].max() > 700 > finished.front[0]["altitude_km"]
    assert synth.run(tmp_path, resume=True, jobs=1).front == finished.front


def test_an_orbit_that_turns_with_the_earth_has_no_revisit_gaps():
    with pytest.raises(synth.InputError, match="turns with the Earth"):
        synth.revisit(
            altitude_km=35786, inclination_deg=0, min_elevation_deg=10, walker="3/1/0", method="vector"
        )


def test_an_absent_tier_has_no_satellites_and_the_front_shows_its_notes(cli):
    shell = {"bottom_km": 15000, "top_km": 28000, "range_km": 30000, "half_angle_deg": 35}
    finished = run("shell", "shell", shell, minimize="total_velocity_km_s", require="upper_satellites <= 10")
    assert finished.front[0]["lower_walker"] == "49/49/22"  # the published single tier
    run("ten", "coverage", {"walker": "10/10/7"}, minimize="alpha_deg")
    assert "Design 1: Warning: Satellites of" in cli("show", "ten").out
