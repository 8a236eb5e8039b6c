import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth import InputError
from synth.problems.common.orbit import OrbitParameters
from synth_models.constellation.cycles import Cycle
from synth_models.constellation.orbit import Orbit
from tests.reference import table


def resolve(**values):
    return OrbitParameters.parse(values).resolve_orbit().values()


@pytest.mark.parametrize("row", table("repeat_orbits"), ids=lambda row: row["mission"])
def test_repeat_orbits_of_real_missions(row):
    orbit = resolve(repeat=row["repeat"], inclination_deg=row["inclination"])
    assert orbit["altitude_km"] == pytest.approx(row["altitude_km"], abs=0.006)
    assert orbit["inclination_deg"] == pytest.approx(row["inclination_deg"], abs=0.0006)
    assert orbit["period_min"] == pytest.approx(row["period_min"], abs=0.0006)


def test_meteor_m_has_the_published_multipliers():
    assert Cycle(199, 14).stages == (14, 4, 1, 2)
    assert resolve(stages="14,4,1,2", inclination_deg="SSO")["repeat"] == "199/14"


def test_landsats_advertised_altitude_moves_to_its_cycle():
    assert resolve(altitude_km=705, inclination_deg="sso", repeat_days=16)["repeat"] == "233/16"


@given(st.floats(100, 50_000), st.floats(0, math.pi))
def test_period_and_altitude_give_the_same_orbit(altitude_km, inclination_rad):
    period_s = Orbit.from_altitude(altitude_km, inclination_rad).period_s
    assert Orbit.from_period(period_s, inclination_rad).altitude_km == pytest.approx(altitude_km, abs=1e-6)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"altitude_km": 500, "period_min": 95}, "altitude_km = 500 and period_min = 95 each give the orbit"),
        ({"altitude_km": -5}, "altitude_km = -5: an orbit must lie above the ground"),
        ({"repeat": "20/1"}, "20/1 would lie under the ground"),
        ({"altitude_km": 7000}, "no Sun-synchronous orbit exists at 7000 km: the highest is at 5974 km"),
        ({"altitude_km": math.nan}, "altitude_km = nan: must be a finite number"),
        ({"altitude": 500}, "did you mean altitude_km?"),
        ({"altitude_km": True}, "not true or false"),
    ],
)
def test_bad_orbits_are_refused_with_the_value_and_the_rule(values, message):
    with pytest.raises(InputError) as error:
        resolve(inclination_deg="sso", **values)
    assert message in str(error.value)


@given(st.floats(1, 300_000), st.none() | st.floats(0, math.pi))
def test_a_cycle_gives_the_orbit_with_its_node_shift(altitude_km, inclination_rad):
    orbit = Orbit.from_altitude(
        altitude_km % 5900 + 1 if inclination_rad is None else altitude_km, inclination_rad
    )
    days = round(10**12 * orbit.node_shift_rad / math.tau)
    assert Orbit.from_repeat(10**12, days, inclination_rad).altitude_km == pytest.approx(
        orbit.altitude_km, abs=1e-6
    )
