"""`synth revisit` as users meet it: layouts, areas, tables, notes, odd values and bad input."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth

DESIGN = {
    "altitude_km": 815,
    "inclination_deg": "sso",
    "swath_km": 1500,
    "latitudes_deg": [-60, 70],
    "bands": 26,
}
FLAGS = ("revisit", "--altitude-km", 815, "--inclination-deg", "sso", "--swath-km", 1500)


def ask(**changes):
    return synth.revisit(**DESIGN | changes)


def times(result):
    return [result.t_max_rev, result.t_mean_rev, result.t_ef_rev, result.t_p90_rev, result.wait_mean_rev]


def test_every_way_of_giving_a_layout_has_the_same_gaps():
    steps = ask(satellites=4, raan_step_deg=90, phase_step_deg=270)
    assert (steps.raan_deg, steps.phase_deg, steps.planes) == ([0, 90, 180, 270], [0, 270, 180, 90], 4)
    assert steps.shift_y_rev == approx(0.25)
    assert steps.shift_x_rad == approx(math.pi / 2 - steps.node_shift_rad / 4)
    lists = ask(raan_deg=steps.raan_deg, phase_deg=steps.phase_deg, satellites=4, structure="free")
    for other in (
        lists,
        ask(walker="4/4/3"),
        ask(satellites=4, shift_x_rad=steps.shift_x_rad, shift_y_rev=steps.shift_y_rev),
        ask(shift_x_rad=lists.shift_x_rad, shift_y_rev=lists.shift_y_rev),
        ask(raan_step_deg=[90, 90, 90], phase_step_deg=-90),
    ):
        assert times(other) == approx(times(steps))


def test_a_lattice_vector_added_to_a_shift_changes_nothing():
    before = ask(satellites=3, shift_x_rad=0.7, shift_y_rev=0.3)
    after = ask(satellites=3, shift_x_rad=0.7 - 5 * before.node_shift_rad + math.tau, shift_y_rev=5.3)
    assert after.raan_deg == approx(before.raan_deg)
    assert after.phase_deg == approx(before.phase_deg)


def test_a_coincident_satellite_adds_only_gaps_of_zero():
    one, two = ask(), ask(raan_deg=[10, 10], phase_deg=[5, 365], gaps=True, gap_bins=10_000)
    assert (two.t_max_rev, two.t_ef_rev, 2 * two.t_mean_rev) == approx(
        (one.t_max_rev, one.t_ef_rev, one.t_mean_rev)
    )
    assert (two.gaps[0]["gap_rev"], two.gaps[0]["frequency"], two.t_p50_rev) == approx((0, 0.5, 0))


@pytest.mark.parametrize("latitude_deg", [90, -90, 89.9])
def test_a_pole_is_seen_on_every_revolution(latitude_deg):
    result = ask(swath_km=2800, latitudes_deg=latitude_deg, phase_deg=[0, 90])
    assert (result.t_max_rev, result.t_mean_rev) == approx((0.75, 0.5), abs=1e-3)


@pytest.mark.parametrize(("inclination_deg", "sign"), [(0, -1), (180, 1)])
def test_an_equatorial_orbit_returns_at_its_rate_over_the_ground(inclination_deg, sign):
    result = ask(inclination_deg=inclination_deg, latitudes_deg=None, method="vector")
    assert result.latitudes_deg == approx([-math.degrees(750 / 6371), math.degrees(750 / 6371)])
    assert result.t_mean_rev == approx(1 / (1 + sign * result.node_shift_rad / math.tau))
    assert "counts as an instant" in result.notes[0]


def test_a_swath_to_the_right_reaches_farther_north_from_a_retrograde_orbit():
    result = ask(inclination_deg=120, swath_km=500, swath_offset_km=450, latitudes_deg=None)
    # The edges lie 200 and 700 km from the track, and the default belt leaves out a rim of 25 km.
    assert result.latitudes_deg == approx([-60 + math.degrees(225 / 6371), 60 + math.degrees(675 / 6371)])
    assert result.unseen_fraction == 0


def test_cones_are_the_swaths_that_they_cut():
    to_the_limb = 2 * 6371 * math.acos(6378.137 / 7193.137)
    assert ask(swath_km=None, half_angle_deg=80).swath_km == approx(to_the_limb)
    cone = ask(swath_km=None, half_angle_deg=30, earth="sphere")
    elevation_deg = 90 - 30 - math.degrees(cone.swath_km / 2 / 6371)
    assert times(ask(swath_km=None, min_elevation_deg=elevation_deg, earth="sphere")) == approx(times(cone))


def test_what_lies_out_of_reach_is_measured_and_named():
    result = ask(
        inclination_deg=30,
        swath_km=2 * 6371 * math.radians(5),
        latitudes_deg=[0, 50],
        bands=10,
        method="vector",
    )
    assert result.unseen_fraction == approx(1 - math.sin(math.radians(35)) / math.sin(math.radians(50)))
    assert "from 35° to 50°" in result.notes[0]
    assert ask(inclination_deg=10, latitudes_deg=[60, 70], gaps=True, by_latitude=True).unseen_fraction == 1
    assert (
        "miss the edge" in ask(inclination_deg=50, latitudes_deg=[0, 57], bands=10, method="vector").notes[0]
    )


def test_a_metre_of_swath_has_no_horizon():
    result = ask(swath_km=0.001, latitudes_deg=0, passes="ascending", trace="linear")
    spin = result.node_shift_rad * math.cos(math.radians(result.inclination_deg)) / math.tau
    assert result.t_mean_rev == approx(
        math.tau * 6371e3 * math.sin(math.radians(result.inclination_deg)) / (1 - spin), rel=1e-3
    )


def test_the_tables_add_up_to_the_figures():
    result = ask(walker="3/3/1", by_latitude=True, gaps=True, gap_bins=10_000, loss_exponent=3)
    gap, frequency = np.array([[row["gap_rev"], row["frequency"]] for row in result.gaps]).T
    assert (frequency.sum(), gap @ frequency) == approx((1, result.t_mean_rev))
    assert gap.max() == approx(result.t_max_rev, abs=0.02)  # the table counts a pass as an instant
    assert max(row["t_max_rev"] for row in result.by_latitude) == result.t_max_rev
    assert result.t_rms_rev == approx(math.sqrt(gap**2 @ frequency))
    assert result.t_ef_rev == approx(math.sqrt(gap**3 @ frequency / (gap @ frequency)))
    assert (
        frequency[gap < result.t_p90_rev - 1e-6].sum() < 0.9 <= frequency[gap < result.t_p90_rev + 1e-6].sum()
    )

    plain = ask(walker="3/3/1", by_latitude=True, gaps=True, gap_bins=5)
    assert len(plain.gaps) <= 5
    assert sum(row["gap_h"] * row["frequency"] for row in plain.gaps) == approx(plain.t_mean_h)
    assert sum(row["area_fraction"] * row["t_ef_h"] / 2 for row in plain.by_latitude) == approx(
        plain.wait_mean_h
    )
    band = plain.by_latitude[3]
    assert band["t_ef_h"] == approx(ask(walker="3/3/1", latitudes_deg=band["latitude_deg"]).t_ef_h)


def test_several_instruments_give_the_worst_and_each():
    both = ask(swath_km=[600, 1500])
    assert [row["t_ef_h"] for row in both.by_swath] == approx([ask(swath_km=600).t_ef_h, ask().t_ef_h])
    assert both.t_ef_h == both.by_swath[0]["t_ef_h"]


def region(*sources, **changes):
    return ask(method="vector", latitudes_deg=None, regions=list(sources), by_latitude=True, **changes)


def test_a_box_is_its_belt_wherever_it_lies():
    assert times(region("170,-60,-170,70", "175,0,176,10")) == approx(times(ask()))


def test_a_region_counts_by_its_area_in_each_band():
    """A triangle with a square hole, against the integral of its width."""
    result = region("POLYGON ((0 0, 60 0, 0 60, 0 0), (5 10, 15 10, 15 20, 5 20, 5 10))", bands=6)
    latitude_deg = (np.arange(60_000) + 0.5) / 1000
    width_deg = 60 - latitude_deg - 10 * (np.abs(latitude_deg - 15) < 5)
    area = (width_deg * np.cos(np.radians(latitude_deg))).reshape(6, -1).sum(axis=1)
    assert [row["area_fraction"] for row in result.by_latitude] == approx(area / area.sum(), rel=1e-4)


def test_points_and_lines_are_regions_too():
    assert times(region("Oslo:59.9,10.7")) == approx(times(ask(latitudes_deg=59.9)))
    assert region("LINESTRING (0 10, 30 40)").t_mean_rev == approx(
        ask(latitudes_deg=[10, 40]).t_mean_rev, rel=1e-3
    )
    assert region("Brazil", "Pole:90,0").t_max_rev == math.inf
    assert len(region("Iceland", "Fiji", bands=200).by_latitude) < 40


def test_json_is_strict_and_flat(cli):
    answer = cli(*FLAGS, "--latitudes-deg", "-90,90", "--walker", "6/3/1", "--by-latitude", "--json").json
    assert answer["t_max_h"] is None
    assert (answer["satellites"], answer["planes"], len(answer["by_latitude"])) == (6, 3, 360)
    assert answer["total_velocity_km_s"] == approx(6 * 8.41, rel=1e-3)


def test_a_small_question_does_not_wait_for_numba():
    program = (
        f"import sys, synth; synth.revisit(**{DESIGN}, walker='24/6/1'); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"swath": 3}, "did you mean swath_km"),
        ({"period_min": 100}, "each give the orbit"),
        ({"walker": "10/3/1"}, "3 does not divide 10"),
        ({"walker": "6/3/1", "satellites": 5}, "satellites = 5, but walker = '6/3/1' has 6"),
        ({"walker": "6/3/1", "phase_deg": [1]}, "each give the layout"),
        ({"altitude_km": -5}, "altitude_km = -5: an orbit must lie above the ground"),
        ({"altitude_km": 7000}, "no Sun-synchronous orbit exists at 7000 km"),
        ({"latitudes_deg": [70, 42]}, "southern latitude must come first"),
        ({"swath_km": math.nan}, "swath_km = nan"),
        ({"swath_km": 0}, "swath_km = 0: a swath must be at least"),
        ({"swath_km": None}, "the sensor is missing"),
        ({"swath_km": 9000}, "the horizon lies at 3062 km"),
        ({"half_angle_deg": 30}, "each give the sensor"),
        ({"satellites": 4}, "say where they are"),
        ({"satellites": 4, "structure": "free"}, "synth run"),
        ({"raan_step_deg": 30}, "give satellites too"),
        ({"raan_deg": [0, 1], "phase_deg": [0, 1, 2]}, "same number of satellites"),
        ({"star": True}, "give walker too"),
        ({"trace": "linear", "inclination_deg": 51.6}, "undefined at 67.5°, since the track turns at 51.6°"),
        ({"trace": "linear", "swath_offset_km": 100}, "centred"),
        ({"regions": "Brazil"}, "each give the area"),
        ({"bands": 10**6}, "20000"),
        ({"satellites": 10**5, "phase_step_deg": 1, "bands": 500}, "use fewer bands"),
        ({"satellites": 50_000, "phase_step_deg": 0.0072, "swath_km": 1}, "would take minutes"),
        ({"failures": 1}, "failures = 1: the failures must be fewer than the satellites"),
        ({"walker": "100/10/1", "failures": 9}, "more than 50000 ways"),
    ],
)
def test_bad_input_gets_its_value_and_the_rule(changes, words):
    with pytest.raises(synth.InputError) as caught:
        ask(method="vector", **changes)
    assert words in str(caught.value)


def odd(*values):
    return st.sampled_from(values)


def one_key(**choices):
    return st.one_of(st.fixed_dictionaries({name: values}) for name, values in choices.items())


@settings(max_examples=300)
@given(
    one_key(
        altitude_km=odd(1e-9, 200, 815, 20_200, 35_786, 400_000),
        repeat=odd("14/1", "1/1", "2/1", "1/5", "233/16", "999983/68000"),
    ),
    one_key(
        swath_km=odd(0.001, 3, 3000, [1, 900]),
        half_angle_deg=odd(1e-12, 5, 90),
        min_elevation_deg=odd(0, 89.999),
    ),
    one_key(walker=odd("1/1/0", "4/4/0", "4/2/1"), raan_deg=odd([0, 0], [-1e-20, 180, 1e6])),
    st.fixed_dictionaries(
        {"inclination_deg": odd(0, 1e-9, 63.4, 90, "sso", 180)},
        optional={
            "node_shift_rad": odd(1e-300, math.tau / 14, math.tau / 14 + 1e-9, math.pi, math.tau, 1000),
            "latitudes_deg": odd([0, 0], [90, 90], [-90, 90], [63.4, 63.4], [0, 1e-12]),
            "trace": odd("exact", "linear"),
            "passes": odd("ascending", "both"),
            "loss_exponent": odd(1 + 1e-12, 20),
        },
    ),
)
@pytest.mark.filterwarnings("error")
def test_odd_values_give_an_answer_or_our_own_error(orbit, sensor, layout, rest):
    try:
        result = synth.revisit(
            **orbit, **sensor, **layout, **rest, method="vector", bands=8, gaps=True, by_latitude=True
        )
    except synth.InputError:
        return
    rows = [result, *result.gaps, *result.by_latitude]
    assert not any(value != value for row in rows for value in row.values())
    assert 0 <= result.unseen_fraction <= 1
    assert (result.t_max_rev == math.inf) == (result.unseen_fraction > 0)
    assert 0 < result.t_mean_rev <= result.t_ef_rev * 1.001 <= result.t_max_rev * 1.002


def test_notes_warn_where_the_model_is_least_true():
    shallow = {"altitude_km": 420, "inclination_deg": 51.6, "swath_km": 2800, "latitudes_deg": "50N,50N"}
    assert any("linear trace fails" in note for note in synth.revisit(**shallow, trace="linear").notes)
    assert not any("linear trace" in note for note in synth.revisit(**shallow).notes)
    island = synth.revisit(
        repeat="15/1", inclination_deg="sso", swath_km=2800, regions="Malta", method="vector"
    )
    assert any("depend on where the tracks lie" in note for note in island.notes)


def test_latitudes_may_name_their_hemisphere():
    answer = synth.revisit(altitude_km=700, inclination_deg=60, swath_km=900, latitudes_deg="30S, 40.5°n")
    assert answer.latitudes_deg == [-30, 40.5]
