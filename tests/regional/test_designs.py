"""The designs that the search picks, flown by an independent method."""

from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import circulant
from scipy.optimize import LinearConstraint, milp

import synth
from synth.problems.regional import RegionalProblem
from tests.regional import plain

# Cases 1 and 5 of Lee, Shimizu, Yoshikawa and Ho (2020, doi 10.2514/1.A34657).
ATLANTA = [(34.75, -84.39, 5)]
CASE_1 = {
    "repeat": "12/1",
    "inclination_deg": 102.9,
    "longitude_deg": 178.1071,
    "points": "Atlanta:34.75,-84.39",
    "min_elevation_deg": 5,
}
TWO_CITIES = [(64.14, -21.94, 15), (19.07, 72.87, 10)]
CASE_5 = {
    "high": {"repeat": "8/1", "inclination_deg": 70},
    "low": {"repeat": "6/1", "inclination_deg": 47.915},
}
QUICK = {"effort": 0.02}
MEDIUM = {"repeat": "5/1", "inclination_deg": 55, "points": "A:48,11", "min_elevation_deg": 20, **QUICK}
MEDIUM_PLACE = [(48, 11, 20)]


def steps_s(result):
    return np.arange(result.steps) * result.cycle_h * 3600 / result.steps


def reference_profile(result, place):
    """When the satellite of the first slot is in view."""
    first = {**result, "satellites": 1, "raan_deg": result.raan_deg[:1], "phase_deg": result.phase_deg[:1]}
    return plain.in_view(first, place, steps_s(result))[0]


def test_case_1_has_the_published_counts_and_the_published_gaps_between_its_steps():
    result = synth.regional(**CASE_1, steps=720, effort=0.4)
    assert result.satellites <= 18
    assert (result.least_satellites, result.even_satellites) == (14, 22)
    assert plain.in_view(result, ATLANTA, steps_s(result)).min() == 1 == result.availability_at_steps
    unserved = plain.in_view(result, ATLANTA, np.arange(0, 86400.0, 2))[0] == 0
    assert 3600 * result.t_max_h == pytest.approx(2 * plain.longest_run(unserved), abs=2.5)
    assert 0 < result.t_max_h < 120 / 3600 and "leave steps out" in " ".join(result.notes)


def test_case_5_takes_ten_satellites_on_two_tracks_with_each_points_own_mask(tmp_path):
    cities = tmp_path / "cities.csv"
    cities.write_text("name,lat,lon,min_elevation_deg\nReykjavik,64.14,-21.94,15\nMumbai,19.07,72.87,10\n")
    result = synth.regional(groups=CASE_5, longitude_deg=79.8071, points=cities, steps=717, effort=0.05)
    assert result.satellites == sum(track["satellites"] for track in result.groups.values()) <= 10
    assert plain.in_view(result, TWO_CITIES, steps_s(result)).min() == 1


def test_without_steps_case_1_has_no_gap_at_any_second_and_simulate_flies_the_same_design():
    result = synth.regional(**CASE_1, effort=0.1)
    assert result.satellites <= 19 and (result.availability_worst, result.t_max_h) == (1, 0)
    assert plain.in_view(result, ATLANTA, 20 * 86400 + np.arange(86400.0)).min() == 1
    keys = ("repeat", "inclination_deg", "raan_deg", "phase_deg", "epoch", "min_elevation_deg")
    flown = synth.simulate(**{key: result[key] for key in keys}, points=CASE_1["points"], days=3)
    assert flown.t_max_h == 0 and not flown.collides
    assert (flown.longitude_deg, flown.altitude_km) == pytest.approx((178.1071, result.altitude_km))


def test_a_small_case_has_the_optimum_and_the_relaxation_of_the_integer_program():
    result = synth.regional(**MEDIUM, longitude_deg=0, steps=48)
    rows, ones = LinearConstraint(circulant(reference_profile(result, MEDIUM_PLACE)), lb=1), np.ones(48)
    assert result.satellites == round(milp(ones, integrality=ones, constraints=rows).fun)
    assert result.least_satellites == np.ceil(milp(ones, constraints=rows).fun - 1e-9)


@pytest.mark.parametrize("fold", [1, 2])
def test_a_given_number_of_satellites_has_the_best_availability_of_all_choices(fold):
    result = synth.regional(
        **MEDIUM, longitude_deg=0, steps=41, satellites=4, fold=fold, min_separation_deg=1e-3
    )
    columns = circulant(reference_profile(result, MEDIUM_PLACE))
    choices = np.array([(0, *others) for others in combinations(range(1, 41), 3)])
    assert result.satellites == len(result.raan_deg) == 4
    assert result.availability_at_steps == pytest.approx(
        (columns[:, choices].sum(axis=2) >= fold).mean(axis=0).max()
    )
    flown = (plain.in_view(result, MEDIUM_PLACE, np.arange(0, 3600 * result.cycle_h, 5)) >= fold).mean()
    assert result.availability_worst == pytest.approx(flown, abs=1e-3)
    assert flown <= result.availability_ceiling


@pytest.mark.parametrize(("fold", "max_gap_min"), [(2, 0), (1, 45), (2, 45)])
def test_folds_and_gaps_hold_in_flight(fold, max_gap_min):
    result = synth.regional(**MEDIUM, fold=fold, max_gap_min=max_gap_min)
    unserved = plain.in_view(result, MEDIUM_PLACE, np.arange(0, 2 * 86400.0, 4))[0] < fold
    assert 4 * plain.longest_run(unserved) == pytest.approx(
        3600 * result.t_max_h, abs=5 if max_gap_min else 0
    )
    assert 60 * result.t_max_h <= max_gap_min
    assert result.least_satellites <= result.satellites <= result.even_satellites


def test_a_region_is_served_everywhere_across_the_antimeridian_too():
    result = synth.regional(
        repeat="7/1", inclination_deg=45, regions="box:165,-48,-172,-15", min_elevation_deg=15, **QUICK
    )
    places = [(y, x, 15) for y in np.linspace(-48, -15, 9) for x in np.linspace(165, 188, 9)]
    assert plain.in_view(result, places, np.arange(3, 86400.0, 20)).min() == 1
    assert all(each.passed for each in RegionalProblem().check(result, ()))


def test_the_worst_figures_of_a_region_are_close_bounds():
    result = synth.regional(repeat="7/1", inclination_deg=45, regions="box:0,30,25,50", satellites=4, **QUICK)
    places = [(y, x, 0) for y in np.linspace(30, 50, 9) for x in np.linspace(0, 25, 11)]
    times_s = np.arange(0, 3600 * result.cycle_h, 10)
    unserved = plain.in_view(result, places, times_s) == 0
    assert -0.001 < 1 - unserved.mean(axis=1).max() - result.availability_worst < 0.004
    assert result.availability == pytest.approx(1 - unserved.mean(), abs=0.01)
    assert 10 * max(plain.longest_run(np.tile(each, 2)) for each in unserved) <= 3600 * result.t_max_h + 10


def test_a_molniya_track_serves_the_north_for_a_month_though_its_perigee_creeps():
    orbit = {"repeat": "2/1", "inclination_deg": 63.4, "eccentricity": 0.72}
    result = synth.regional(**orbit, points="Tromsø:69.65,18.96", min_elevation_deg=45, **QUICK)
    assert result.satellites <= 3 and "repeat only nearly" in " ".join(result.notes)
    assert plain.in_view(result, [(69.65, 18.96, 45)], 29 * 86400 + np.arange(0, 86400.0, 15)).min() == 1


def test_the_floor_for_a_free_longitude_is_under_that_of_every_longitude():
    asked = {**MEDIUM, "repeat": "2/1", "min_elevation_deg": 45, "satellites": 1, "effort": 0.01}
    free = synth.regional(**asked)
    for longitude_deg in (free.longitude_deg - 20, free.longitude_deg + 7, free.longitude_deg):
        fixed = synth.regional(**asked, longitude_deg=longitude_deg)
        assert free.least_satellites <= fixed.least_satellites
        assert free.availability_ceiling >= fixed.availability_worst
    assert free.availability_ceiling < 1.05 * free.availability_worst


def test_an_equatorial_ring_counts_as_evenly_spaced():
    # From 4142 km a 10° mask reaches 43.3°, and so 26.7° of longitude each way at 35.5°N: that takes seven.
    result = synth.regional(repeat="8/1", inclination_deg=0, points="35.5,78", min_elevation_deg=10)
    assert result.satellites == result.least_satellites == result.even_satellites == 7
    assert result.min_separation_deg == pytest.approx(360 / 7)


def test_a_geostationary_satellite_is_put_over_the_middle_of_its_region():
    result = synth.regional(repeat="1/1", inclination_deg=0, regions="box:10,-10,50,10")
    assert result.satellites == 1 and result.longitude_deg == pytest.approx(30, abs=4)


@pytest.mark.parametrize("shape", [{}, {"eccentricity": 0.3, "inclination_deg": 63.435}])
def test_satellites_keep_the_separation_that_is_asked(shape):
    result = synth.regional(**MEDIUM | shape, fold=2, longitude_deg=0, min_separation_deg=12)
    positions = plain.positions_km(result, result.epoch, np.linspace(0, 60 * result.period_min, 2000))
    least_km = min(np.linalg.norm(a - b, axis=1).min() for a, b in combinations(positions.swapaxes(0, 1), 2))
    assert np.degrees(2 * np.arcsin(least_km / 2 / (plain.RADIUS + result.altitude_km))) >= 12


def test_tracks_of_one_and_two_days_share_a_cycle_and_the_second_takes_its_inclination():
    groups = {"daily": {"repeat": "5/1", "inclination_deg": 70}, "slow": {"repeat": "9/2"}}
    result = synth.regional(groups=groups, points=["A:60,11", "B:-5,100"], longitude_deg=0, **QUICK)
    daily, slow = (result.groups[name]["period_min"] for name in groups)
    assert 10 * daily == pytest.approx(9 * slow, rel=1e-10)
    assert (
        plain.in_view(result, [(60, 11, 0), (-5, 100, 0)], 86400 * 25 + np.arange(0, 2 * 86400.0, 10)).min()
        == 1
    )


def test_the_mean_availability_follows_the_weights(tmp_path):
    (tmp_path / "towns.csv").write_text("name,lat,lon,weight\nA,48,11,3\nB,-10,100,1\n")
    result = synth.regional(**MEDIUM | {"points": tmp_path / "towns.csv"}, satellites=3)
    shares = (
        plain.in_view(result, [(48, 11, 20), (-10, 100, 20)], np.arange(0, 3600 * result.cycle_h, 5)) > 0
    ).mean(1)
    assert [row["availability"] for row in result.by_point] == pytest.approx(shares, abs=1e-3)
    assert result.availability == pytest.approx(shares @ [0.75, 0.25], abs=1e-3)


def test_the_design_depends_on_the_seed_but_not_on_the_threads():
    asked = CASE_1 | {"longitude_deg": None, "points": None, "regions": "box:-86,33,-83,36", **QUICK}
    one, four = (RegionalProblem(threads).answer(asked) for threads in (1, 4))
    assert one.to_dict() == four.to_dict()
    assert synth.regional(**asked, seed=1).delay_min != one.delay_min
