"""`--parameters FILE.toml`."""

import csv
from pathlib import Path

import pytest

import synth
from tests.flight.fleets import LOW

FLAT = """altitude_km = 700
inclination_deg = "sso"
swath_km = 1500
swath_offset_km = 100
satellites = 2
phase_step_deg = 180
latitudes_deg = [0, 30]
"""
GROUPS = """points = "stations.csv"
days = 0.5
min_elevation_deg = 5
[groups.pair]
altitude_km = 560 km
inclination_deg = "sso"
ltdn = "10:30"
walker = "2/1/0"
[groups.flying]
elements = "fleet.tle"
half_angle_deg = 60
"""


def saved(text):
    """In a folder other than the working one."""
    Path("mission").mkdir(exist_ok=True)
    for name, content in {"fleet.tle": LOW, "stations.csv": "lat,lon\n70,20", "d.toml": text}.items():
        Path("mission", name).write_text(content, encoding="utf-8")
    return "mission/d.toml"


AS_STUDY = 'model = "simulate"\nminimize = ["t_max_h"]\n[parameters]\n' + GROUPS.replace(
    "[g", "[parameters.g"
)


@pytest.mark.parametrize("text", [GROUPS, AS_STUDY])
def test_a_file_gives_what_python_gives(cli, text):
    rows = cli("access", "--parameters", saved(text), "--json").json["rows"]
    groups = {
        "pair": {"altitude_km": 560, "inclination_deg": "sso", "ltdn": "10:30", "walker": "2/1/0"},
        "flying": {"elements": LOW, "half_angle_deg": 60},
    }
    assert {row["satellite"] for row in rows} == {"PAIR-1", "PAIR-2", "TESTSAT"}
    assert rows == synth.access(groups=groups, points="70,20", days=0.5, min_elevation_deg=5)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ((), {"altitude_km": 700, "swath_offset_km": 100}),
        (("--altitude-km", 800), {"altitude_km": 800, "swath_km": 1500}),
        (("--repeat", "29/2"), {"repeat": "29/2"}),
        (("--half-angle-deg", 40), {"half_angle_deg": 40, "altitude_km": 700}),
        (("--walker", "60:3/3/1"), {"satellites": 3, "inclination_deg": 60}),
        (("--regions", "Kenya"), {"regions": ["Kenya"]}),
    ],
)
def test_a_flag_replaces_any_way_of_giving_its_value(cli, flags, expected):
    answer = cli("revisit", "--parameters", saved(FLAT), *flags, "--json").json
    assert {name: answer[name] for name in expected} == expected


def test_a_flag_that_a_group_overrides_says_so(cli):
    assert "does not change flying" in cli("access", "--parameters", saved(GROUPS), "--swath-km", 900).err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FLAT.replace("700", "{ min = 600, max = 700 }"), "altitude_km is a range or a choice"),
        (GROUPS.replace('"10:30"', '{ choices = ["10:30"] }'), "synth run"),
        (FLAT.replace("swath_km", "swath"), "did you mean swath_km"),
        (FLAT + "period_min = 99", "each give the orbit"),
        (FLAT + "Altitude_km = 1", "twice"),
        (FLAT + "[parameters]\naltitude_km = 1", "both at the top and under"),
        (FLAT.replace('"sso"', "sso"), "Put text in quotes"),
        ("# empty", "no parameters"),
    ],
)
def test_refusals(cli, text, cause):
    refused = cli("simulate", "--parameters", saved(text))
    assert refused.status == 2 and cause in refused.err


def test_a_file_that_is_only_in_the_working_folder_is_refused(cli):
    Path("here.csv").write_text("lat,lon\n1,2")
    assert "found relative to" in cli("geo", "--parameters", saved('regions = "here.csv"')).err


def exported(cli, *arguments):
    return list(csv.DictReader(cli("export", *arguments, "--format", "csv").out.splitlines()))


def test_an_export_needs_no_run_no_sensor_and_no_area(cli):
    path = saved('altitude_km = 550\nwalker = "53:4/2/1"')
    rows = exported(cli, "--parameters", path, "--epoch", "2031-01-01", "--altitude-km", 600)
    assert [float(row["raan_deg"]) for row in rows] == [0, 0, 180, 180]
    assert {(row["epoch"][:10], float(row["altitude_km"])) for row in rows} == {("2031-01-01", 600)}
    assert [row["name"] for row in exported(cli, "--parameters", saved(GROUPS))] == ["D-PAIR-1", "D-PAIR-2"]
    assert len(exported(cli, "--parameters", saved('model = "geo"\nregions = ["Peru", "Japan"]'))) == 2


def test_an_export_takes_one_design(cli):
    assert "design is missing" in cli("export", "--format", "tle").err
    assert "one or the other" in cli("export", "run", "--altitude-km", 600).err
