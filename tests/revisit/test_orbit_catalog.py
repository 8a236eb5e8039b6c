import csv
import math
from importlib.resources import files

import pytest
from pytest import approx

import synth
from tests.reference import table


def rows_by_repeat(cli, *flags):
    return {row["repeat"]: row for row in cli("catalog", "orbits", *flags, "--json").json["rows"]}


@pytest.mark.parametrize("mission", table("repeat_orbits"), ids=lambda row: row["mission"])
def test_missions_are_listed_with_a_swath_that_is_just_enough(cli, mission):
    days, altitudes = (
        mission["repeat"].partition("/")[2],
        f"{mission['altitude_km'] - 9}:{mission['altitude_km'] + 9}",
    )
    flags = "--repeat-days", days, "--altitude-km", altitudes, "--inclination-deg", mission["inclination"]
    row = rows_by_repeat(cli, *flags)[mission["repeat"]]
    for name in ("altitude_km", "inclination_deg", "period_min"):
        assert row[name] == approx(mission[name], abs=0.006)
    design = {"repeat": row["repeat"], "inclination_deg": mission["inclination"], "passes": "ascending"}
    assert (
        synth.revisit(
            **design, swath_km=row["min_swath_km"], latitudes_deg=[-60, 60], bands=121
        ).unseen_fraction
        == 0
    )
    assert synth.revisit(**design, swath_km=row["min_swath_km"] - 0.01, latitudes_deg=0).unseen_fraction > 0


def test_the_sub_cycles_and_gaps_of_known_missions(cli):
    flags = (
        "--repeat-days",
        "10,16,35",
        "--altitude-km",
        "695:790",
        "--swath-km",
        "290,120",
        "--passes",
        "descending",
    )
    rows = rows_by_repeat(cli, *flags)
    assert rows["501/35"]["sub_cycle_days"] == [3, 16]
    assert (rows["233/16"]["sub_cycle_days"], rows["233/16"]["track_spacing_km"]) == (
        [2, 7],
        approx(172, abs=0.01),
    )
    assert rows["233/16"]["unseen_fraction"] == approx(1 - (1 - 0.287) * 6371 / 6378.137, abs=5e-4)
    assert rows["143/10"]["t_max_by_swath_h"] == [approx(240, abs=0.01), None]


def test_the_shipped_table_is_whole_and_current(cli):
    with (files("synth_catalogs") / "sun_synchronous_orbits.csv").open(encoding="utf-8-sig") as file:
        shipped = {row["repeat"]: row for row in csv.DictReader(file)}
    fewest, most = (
        math.tau / synth.revisit(altitude_km=altitude_km, inclination_deg="sso", swath_km=900).node_shift_rad
        for altitude_km in (2000, 200)
    )
    assert shipped.keys() == {
        f"{count}/{days}"
        for days in range(1, 61)
        for count in range(1, 1000)
        if fewest <= count / days <= most and math.gcd(count, days) == 1
    }
    for repeat, row in rows_by_repeat(cli, "--repeat-days", "1,16,60").items():
        assert list(shipped[repeat]) == list(row)
        for name in ("altitude_km", "inclination_deg", "min_swath_km"):
            assert float(shipped[repeat][name]) == approx(row[name], abs=2e-3)


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (("--altitude-km", "900:400"), 2, "lowest:highest"),
        (("--inclination-deg", "200"), 2, "between 0 and 180"),
        (("--swath-km", "0"), 2, "at least"),
        (("--altitude-km", "7000:8000"), 3, "nothing in these ranges"),
        (("--repeat-days", "1:5000"), 2, "the limit is"),
    ],
)
def test_bad_requests(cli, flags, status, words):
    finished = cli("catalog", "orbits", "--repeat-days", 3, *flags)
    assert (finished.status, words in finished.err) == (status, True)
