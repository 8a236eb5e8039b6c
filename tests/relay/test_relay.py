import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.problems.relay.parameters import RelayParameters
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.walker import Walker

EARTH_KM, EARTH_RAD_S = 6378.137, 7.292115e-5
MEO = {"relay_walker": "4/2/1", "relay_altitude_km": 8000, "relay_inclination_deg": 45}


@pytest.mark.parametrize(("slots_deg", "percent"), [([0], 56.2), ([-41, -171], 92.3)])
def test_an_equatorial_satellite_at_400_km(slots_deg, percent):
    answer = synth.relay(altitude_km=400, inclination_deg=0, slots_deg=slots_deg)
    assert 100 * answer.visible_fraction == pytest.approx(percent, abs=0.05)
    orbit = Orbit(400, 0)
    lap_min = math.tau / (orbit.phase_rate_rad_s + orbit.node_rate_rad_s - EARTH_RAD_S) / 60
    assert answer.outage_max_min == pytest.approx((1 - answer.visible_fraction) * lap_min, rel=1e-6)


def inertial(orbit, node, phase, times_s):
    node, phase = node + orbit.node_rate_rad_s * times_s, phase + orbit.phase_rate_rad_s * times_s
    flat = (np.cos(phase) + 1j * np.sin(phase) * math.cos(orbit.inclination_rad)) * np.exp(1j * node)
    return orbit.radius_km * np.c_[flat.real, flat.imag, np.sin(phase) * math.sin(orbit.inclination_rad)]


def fly(question, start_deg, times_s):
    """Whether any relay is in sight, by positions in space and the distance to each segment."""
    phase, node, advance = np.radians(start_deg)
    user = inertial(
        Orbit(question["altitude_km"], math.radians(question["inclination_deg"])), node, phase, times_s
    )
    if "slots_deg" in question:
        angles = [math.radians(slot) + EARTH_RAD_S * times_s for slot in question["slots_deg"]]
        relays = [42164.1728 * np.c_[np.cos(angle), np.sin(angle), 0 * angle] for angle in angles]
    else:
        orbit = Orbit(question["relay_altitude_km"], math.radians(question["relay_inclination_deg"]))
        seats = zip(*Walker.parse(question["relay_walker"]).angles_rad(), strict=True)
        relays = [inertial(orbit, its_node, its_phase + advance, times_s) for its_node, its_phase in seats]
    seen = np.zeros(len(times_s), bool)
    for relay in relays:
        squared = np.vecdot(relay - user, relay - user)
        nearest = user + (-np.vecdot(user, relay - user) / squared).clip(0, 1)[:, None] * (relay - user)
        is_clear = np.linalg.norm(nearest, axis=1) > EARTH_KM + question.get("grazing_km", 0)
        seen |= is_clear & (squared < question.get("range_km", math.inf) ** 2)
    return seen


@pytest.mark.parametrize(
    "question",
    [
        {"altitude_km": 420, "inclination_deg": 51.6, "slots_deg": [-41, -171], "grazing_km": 100},
        {"altitude_km": 700, "inclination_deg": 98, "slots_deg": [10], "range_km": 41000},
        {"altitude_km": 15000, "inclination_deg": 125, "slots_deg": [0]},
        {"altitude_km": 500, "inclination_deg": 70, **MEO, "range_km": 12500},
    ],
)
def test_the_figures_are_those_of_a_long_flight(question):
    answer = synth.relay(**question)
    step_min = answer.outage_max_min / 60
    seen = fly(question, [10, 20, 0], 60 * step_min * np.arange(250_000))
    over_years = fly(question, [10, 20, 0], np.random.default_rng(0).uniform(0, 3e9, 250_000))
    assert over_years.mean() == pytest.approx(answer.visible_fraction, abs=2e-3)
    flown_min = step_min * (np.diff(np.flatnonzero(seen)).max() - 1)
    assert 0.85 * answer.outage_max_min <= flown_min <= answer.outage_max_min + step_min

    times_s = 60 * answer.outage_max_min * np.r_[-1e-4, np.linspace(1e-4, 1 - 1e-4, 300), 1 + 1e-4]
    expected = [True, *[False] * 300, True]
    assert fly(question, answer.outage_start_deg, times_s).tolist() == expected
    link = RelayParameters.parse(question).link()
    assert link.timeline(np.radians(answer.outage_start_deg), times_s).any(axis=1).tolist() == expected


def test_a_hole_far_smaller_than_the_sampling_is_found():
    widest_deg = math.degrees(math.acos(EARTH_KM / 6778.137) + math.acos(EARTH_KM / 42164.1728))
    orbit = {"altitude_km": 400, "inclination_deg": 60}
    assert 0 < synth.relay(**orbit, slots_deg=[0, 360 - 2 * widest_deg - 0.05]).outage_max_min < 1
    closed = synth.relay(**orbit, slots_deg=[0, 360 - 2 * widest_deg + 0.05])
    assert (closed.outage_max_min, closed.visible_fraction) == (0, 1)


def test_an_outage_without_end_is_null_in_json(cli):
    answer = cli("relay", "--altitude-km", 35786, "--inclination-deg", 0, "--slots-deg", 0, "--json").json
    assert answer["outage_max_min"] is None
    assert answer["visible_fraction"] == pytest.approx(2 * 81.2995 / 180, abs=1e-5)
    out_of_range = synth.relay(altitude_km=400, inclination_deg=0, slots_deg=0, range_km=1000)
    assert (out_of_range.visible_fraction, out_of_range.outage_max_min) == (0, math.inf)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "relays are missing"),
        ({"slots_deg": 0, **MEO}, "cannot be used with it"),
        ({"relay_walker": "4/2/1"}, "relay_altitude_km and relay_inclination_deg"),
        ({**MEO, "relay_walker": "5/2/1"}, "must divide"),
        ({**MEO, "relay_walker": "99999/1/0"}, "at most 2000"),
        ({"slots_deg": 0, "grazing_km": 400}, "grazing_km = 400"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(synth.InputError, match=words):
        synth.relay(altitude_km=400, inclination_deg=50, **changes)


ALTITUDES_KM, INCLINATIONS_DEG = st.sampled_from([1, 780, 35786, 400_000]), st.sampled_from([0, 90, 180, 55])
WALKERS = st.fixed_dictionaries(
    {
        "relay_walker": st.sampled_from(["1/1/0", "2/2/1", "6/3/0"]),
        "relay_altitude_km": ALTITUDES_KM,
        "relay_inclination_deg": INCLINATIONS_DEG,
    }
)
SLOTS = st.fixed_dictionaries(
    {"slots_deg": st.lists(st.sampled_from([-180, 0, 180]), min_size=1, max_size=3)}
)


@given(ALTITUDES_KM, INCLINATIONS_DEG, WALKERS | SLOTS, st.sampled_from([None, 1e-9, 36000, 1e300]))
def test_odd_orbits_give_figures_that_agree(altitude_km, inclination_deg, relays, range_km):
    answer = synth.relay(
        altitude_km=altitude_km, inclination_deg=inclination_deg, range_km=range_km, **relays
    )
    assert 0 <= answer.visible_fraction <= 1
    assert answer.outage_max_min >= 0
    assert answer.visible_fraction > 0 or answer.outage_max_min == math.inf
    assert answer.outage_max_min < math.inf or answer.visible_fraction < 1
