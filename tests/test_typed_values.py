"""Numbers as people type them, and units as people read them."""

import math

import pytest

import synth
from synth.core.display import split_unit
from synth.core.typed import plain_numbers
from synth.formats.toml_file import read_toml
from synth.problems import load_problem


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("altitude_km", "550km", 550),
        ("altitude_km", "550\xa0KM", 550),
        ("altitude_km", "550000 m", 550),
        ("altitude_km", "100 nmi", 185.2),
        ("inclination_deg", "53°", 53),
        ("inclination_deg", "1 rad", math.degrees(1)),
        ("polar.shift_x_rad[2]", "180°", math.pi),
        ("period_min", "1.5h", 90),
        ("days", "36 h", 1.5),
        ("latitudes_deg", "−30°, 40°", [-30, 40]),
        ("altitude_km", {"min": "500 km", "max": 600}, {"min": 500, "max": 600}),
    ],
)
def test_a_unit_is_converted(name, typed, value):
    assert plain_numbers(name, typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("altitude_km", "550°"),
        ("altitude_km", "550 ft"),
        ("inclination_deg", "53 km"),
        ("swath_km", "185,5 m"),
    ],
)
def test_a_unit_is_never_ignored(key, typed):
    with pytest.raises(synth.InputError, match=f"{key} = '{typed}'"):
        synth.revisit(**{"altitude_km": 550, "inclination_deg": 53, "swath_km": 500, key: typed})


def test_a_model_takes_typed_values_and_hemispheres():
    typed = {
        "altitude_km": "550km",
        "inclination_deg": "53°",
        "swath_km": "500 km",
        "latitudes_deg": "30s,40°",
    }
    parsed = load_problem("revisit").schema.parse(typed)
    assert [getattr(parsed, key) for key in typed] == [550, 53, (500,), (-30, 40)]


@pytest.mark.parametrize(
    ("key", "typed", "number"),
    [
        ("swath_km", "2,330", "2330"),
        ("swath_km", "2,330 km", "2330"),
        ("swath_km", "185,5", "185.5"),
        ("raan_step_deg", "22,5", "22.5"),
        ("latitudes_deg", "-33,9", "-33.9"),
        ("swath_km", "2, 330", None),
        ("swath_km", "600,1500", None),
        ("latitudes_deg", "35,65", None),
        ("incidence_deg", "20,45", None),
        ("stages", "14,4", None),
    ],
)
def test_a_list_that_may_be_one_number(key, typed, number):
    notes = load_problem("revisit").schema.doubts({key: typed})
    assert [note.rpartition(" ")[2] for note in notes] == ([f"{number}."] if number else [])


def test_toml_takes_bare_units_and_leaves_all_else(tmp_path):
    text = 'a = 550 km # 5 km\nb = [−20, 53°]\nc = "5 km, −1"\nd = 2030-03-20\ne = 1_000\n'
    text += "f = {min = 1h, max = 1e3}"
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    document = read_toml(tmp_path / "a.toml")
    assert str(document.pop("d")) == "2030-03-20"
    assert document == {
        "a": "550 km",
        "b": [-20, "53°"],
        "c": "5 km, −1",
        "e": 1000,
        "f": {"min": "1h", "max": 1000},
    }


@pytest.mark.parametrize(
    ("name", "stem", "unit"),
    [
        ("dv_m_s", "dv", "m/s"),
        ("total_velocity_km_s", "total_velocity", "km/s"),
        ("drag_m_s_per_year", "drag", "m/s per year"),
        ("fuel_kg_per_year", "fuel", "kg/year"),
        ("ballistic_kg_m2", "ballistic", "kg/m²"),
        ("looks_per_day", "looks", "per day"),
        ("decay_years", "decay", "years"),
        ("solar_flux_sfu", "solar_flux", "sfu"),
        ("swath_km[1]", "swath[1]", "km"),
        ("t_min_h", "t_min", "h"),
        ("in_view_min", "in_view_min", ""),
        ("satellites_per_launch", "satellites_per_launch", ""),
    ],
)
def test_the_unit_of_a_name(name, stem, unit):
    assert split_unit(name) == (stem, unit)
