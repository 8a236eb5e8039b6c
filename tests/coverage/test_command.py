import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth_models.constellation.walker import patterns

RADIUS_KM = 6378.137


def test_a_given_pattern_gets_its_alpha_altitude_and_cost(cli):
    answer = cli(
        "coverage", "--walker", "5/5/1", "--inclination-deg", 43.66, "--min-elevation-deg", 5, "--json"
    )
    figures = answer.json
    assert answer.status == 0
    assert figures["alpha_deg"] == pytest.approx(69.15, abs=0.01)  # Ballard, 1980
    orbit_km = RADIUS_KM * math.cos(math.radians(5)) / math.cos(math.radians(figures["alpha_deg"] + 5))
    assert figures["min_altitude_km"] == figures["altitude_km"] == pytest.approx(orbit_km - RADIUS_KM)
    launch_km_s = math.sqrt(398600.4418 * (2 / RADIUS_KM - 1 / orbit_km)) - 0.4651 * math.cos(
        math.radians(43.66)
    )
    assert figures["total_velocity_km_s"] == pytest.approx(5 * launch_km_s, rel=1e-5)


def test_what_is_left_out_is_chosen_best():
    # Ballard's optima.
    assert synth.coverage(walker="7/7/5").inclination_deg == pytest.approx(55.69, abs=0.01)
    assert synth.coverage(satellites=12).walker == "12/3/1"
    assert synth.coverage(satellites=14, planes=7).walker == "14/7/4"
    assert synth.coverage(satellites=11, inclination_deg=53.79).walker == "11/11/4"
    assert synth.coverage(satellites=11, inclination_deg=180 - 53.79).walker == "11/11/7"


def test_an_answer_given_back_in_full_passes_with_the_same_alpha():
    chosen = synth.coverage(satellites=20, fold=2, latitudes_deg=[-50, 50], min_elevation_deg=10)
    names = ("walker", "inclination_deg", "altitude_km", "fold", "latitudes_deg", "min_elevation_deg")
    again = synth.coverage(**{name: chosen[name] for name in names})
    assert again.passed
    assert again.alpha_deg == chosen.alpha_deg
    assert again.worst_elevation_deg == pytest.approx(10)


def altitude_for_km(footprint_deg):
    return RADIUS_KM / math.cos(math.radians(footprint_deg)) - RADIUS_KM


@pytest.mark.parametrize(("footprint_deg", "fewest"), [(70, 5), (48, 11), (47.5, 13), (42, 14)])
def test_the_fewest_satellites_follow_ballards_table(footprint_deg, fewest):
    assert synth.coverage(altitude_km=altitude_for_km(footprint_deg)).satellites == fewest


@pytest.mark.parametrize(
    "asked",
    [
        {"latitudes_deg": [20, 70]},
        {"inclination_deg": 80},
        {"planes": 3},
        {"star": True, "inclination_deg": 85},
    ],
)
def test_no_smaller_count_covers_than_the_fewest(asked):
    fewest = synth.coverage(altitude_km=altitude_for_km(52), **asked)
    step = asked.get("planes", 1)
    assert fewest.alpha_deg <= 52
    for count in range(fewest.satellites - step, 6, -step):
        assert synth.coverage(satellites=count, **asked).alpha_deg > 52


def test_three_equatorial_satellites_are_the_fewest_for_the_tropics():
    # Their hole is 60° along the equator and 30° up: acos(cos 60° cos 30°) = 64.34°.
    fewest = synth.coverage(altitude_km=35786, min_elevation_deg=10, latitudes_deg=[-30, 30])
    assert (fewest.satellites, fewest.alpha_deg) == (3, pytest.approx(64.341, abs=0.003))


def test_a_search_too_long_for_every_count_says_what_it_skipped(monkeypatch):
    monkeypatch.setattr("synth.problems.coverage.fewest._SECONDS_FOR_EVERY_COUNT", 0.0)
    fewest = synth.coverage(altitude_km=altitude_for_km(25), inclination_deg=75)
    assert fewest.alpha_deg <= 25
    assert any("were not searched" in note for note in fewest.notes)


def test_colliding_patterns_are_flagged_and_can_be_avoided():
    assert synth.coverage(satellites=10).collides
    apart = synth.coverage(satellites=10, min_separation_deg=10)
    assert apart.min_separation_deg >= 10
    assert not apart.collides


def test_a_given_design_with_holes_fails_its_check(cli):
    judged = cli("coverage", "--walker", "5/5/1", "--inclination-deg", 43.66, "--altitude-km", 11000)
    assert judged.status == 1
    assert "leaves holes" in judged.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--satellites 24 --altitude-km 500", "leaves holes"),
        ("--satellites 6 --min-separation-deg 120", "come within"),
        ("--altitude-km 550 --inclination-deg 53 --min-elevation-deg 25", "37° from every orbit"),
        ("--altitude-km 200 --min-elevation-deg 80", "5000 satellites"),
    ],
)
def test_no_design_says_why(cli, flags, cause):
    missed = cli("coverage", *flags.split())
    assert missed.status == 3
    assert cause in missed.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "give a walker pattern"),
        ("--walker 24/5/1", "5 does not divide 24"),
        ("--satellites 24 --planes 6 --phasing 6", "between 0 and 5"),
        ("--satellites 6 --phasing 6", "between 0 and 5"),
        ("--walker 24/6/1 --planes 6", "only one of"),
        ("--walker 3/3/1 --fold 4", "fold = 4"),
        ("--walker 900000000/1/0", "limit is 50000"),
        ("--satellites 24 --inclination-deg sso", "give altitude_km"),
    ],
)
def test_bad_input_is_named(cli, flags, cause):
    refused = cli("coverage", *flags.split())
    assert refused.status == 2
    assert cause in refused.err


@given(
    st.integers(1, 12).flatmap(lambda count: st.sampled_from(patterns(count))),
    st.fixed_dictionaries(
        {"inclination_deg": st.sampled_from([0, 1e-9, 63.4, 90, 180, "sso"])},
        optional={
            "star": st.booleans(),
            "fold": st.integers(1, 4),
            "latitudes_deg": st.sampled_from([[0, 0], [90, 90], [-90, -89], [-10, 80]]),
            "altitude_km": st.sampled_from([1e-9, 700, 400_000]),
            "min_elevation_deg": st.sampled_from([0, 45, 89.999]),
            "min_separation_deg": st.sampled_from([0, 180]),
        },
    ),
)
def test_odd_values_give_an_answer_or_our_own_error(walker, asked):
    try:
        answer = synth.coverage(walker=str(walker), **asked)
    except synth.SynthError as error:
        assert str(error)
    else:
        assert 0 < answer.alpha_deg <= 180
        assert answer.alpha_deg - 0.001 <= answer.alpha_floor_deg <= answer.alpha_deg
        assert not any(isinstance(value, float) and math.isnan(value) for value in answer.values())


def test_a_choice_that_collides_names_the_best_that_does_not():
    chosen = synth.coverage(satellites=10)
    (note,) = (note for note in chosen.notes if "does not collide" in note)
    apart = synth.coverage(satellites=10, min_separation_deg=note.split(" = ")[1].split()[0])
    assert f"{apart.walker} at {apart.inclination_deg:g}°" in note
    assert math.radians(apart.min_separation_deg) * (RADIUS_KM + apart.altitude_km) >= 10


@pytest.mark.parametrize(("altitude_km", "collides"), [(500, True), (20_000, False)])
def test_a_collision_is_a_pass_within_ten_kilometres(altitude_km, collides):
    # Two satellites abreast in opposite planes pass 2 × 0.02° apart: 4.8 km or 18 km.
    judged = synth.coverage(walker="89.98:2/2/0", altitude_km=altitude_km)
    assert (judged.min_separation_deg, judged.collides) == (pytest.approx(0.04), collides)


@pytest.mark.parametrize("fixed", [{}, {"inclination_deg": 0}])
def test_a_ring_is_one_plane(cli, fixed):
    ring = synth.coverage(altitude_km=8062, min_elevation_deg=10, latitudes_deg=[-45, 45], **fixed)
    assert (ring.walker, ring.planes, ring.inclination_deg) == ("6/1/0", 1, 0)
    flags = ["--inclination-deg", 0] if fixed else []
    listed = cli("catalog", "delta", "--satellites", 6, "--latitudes-deg=-45,45", *flags, "--json")
    assert listed.json["rows"][0]["walker"] == "6/1/0"


def test_planes_that_coincide_count_once_and_take_one_launch():
    ring = synth.coverage(walker="0:6/3/0", latitudes_deg=[-45, 45], satellites_per_launch=6)
    assert (ring.walker, ring.planes, ring.launches) == ("6/3/0", 1, 1)


def test_upkeep_is_that_of_the_same_orbit_in_flight():
    asked = {"walker": "53:24/6/1", "altitude_km": 500, "ballistic_kg_m2": 50, "satellites_per_launch": 3}
    judged, flown = (
        synth.coverage(**asked),
        synth.simulate(**asked, swath_km=900, points="Rome:42,12", days=1),
    )
    assert judged.launches == 12  # two for each of six planes
    assert (judged.drag_m_s_per_year, judged.decay_years) == (flown.drag_m_s_per_year, flown.decay_years)
