import csv
import math
import signal
import subprocess
import sys
import time
from importlib import resources

import filelock
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.formats.delta_table import shipped_rows
from synth.problems.common.catalog_ranges import expand
from synth.problems.coverage import catalog as delta
from synth.problems.coverage.fewest import _DOUBTFUL_SHARE
from synth_models.coverage.alpha import Demand, deepest_hole
from tests.coverage.independent import circle_hole_rad, directions, hull_hole_rad
from tests.reference import table

JOB = ("catalog", "delta", "--satellites", "13:24", "--recompute", "--jobs", "1")


def test_the_shipped_table_is_whole():
    wanted = {(count, 1) for count in range(5, 1001)}
    wanted |= {(count, fold) for fold in range(2, 7) for count in range(max(5, fold), 201)}
    assert set(shipped_rows()) == wanted


def test_every_shipped_row_that_can_be_flown_is_proven_near_the_optimum():
    gaps = [row.alpha_deg - row.alpha_floor_deg for row in shipped_rows().values() if row.alpha_deg < 90]
    assert 0 < min(gaps) <= max(gaps) <= 0.005
    assert sum(gap > 0.002 for gap in gaps) <= 3


def test_the_shipped_table_is_no_worse_than_independently_computed_optima():
    for row in table("delta_best") + table("delta_ballard"):
        margin_deg = 0.002 if row in table("delta_best") else 0.04
        assert shipped_rows()[row["t"], row["fold"]].alpha_deg <= row["alpha_deg"] + margin_deg


def test_the_rule_that_ends_a_long_search_for_the_fewest_never_errs_on_the_shipped_table():
    alphas = {count: shipped_rows()[count, 1].alpha_deg for count in range(300, 1001)}
    for count, alpha_deg in alphas.items():
        next_fit = next((other for other in alphas if other > count and alphas[other] <= alpha_deg), count)
        assert 1 - count / next_fit <= _DOUBTFUL_SHARE


@pytest.mark.parametrize(("satellites", "fold"), [(23, 1), (144, 1), (557, 1), (36, 2), (75, 4), (101, 6)])
def test_shipped_rows_are_what_the_command_computes(cli, satellites, fold):
    flags = ("catalog", "delta", "--satellites", satellites, "--fold", fold, "--json")
    (shipped,), (computed,) = cli(*flags).json["rows"], cli(*flags, "--recompute").json["rows"]
    assert computed["walker"] == shipped["walker"]
    assert computed["alpha_deg"] == pytest.approx(shipped["alpha_deg"], abs=0.0011)


@pytest.mark.parametrize(("satellites", "fold"), [(57, 1), (400, 1), (1000, 1), (30, 2), (41, 3), (36, 6)])
def test_shipped_rows_hold_by_plain_geometry(satellites, fold):
    row = shipped_rows()[satellites, fold]
    walker, inclination_rad = row.walker, math.radians(row.inclination_deg)
    worst_rad = deepest_hole(walker, inclination_rad, Demand(fold)).phase_rad
    holes_deg = []
    for phase_rad in (worst_rad, *np.random.default_rng(1).uniform(0, math.tau, 25)):
        flown = directions(satellites, walker.planes, walker.phasing, inclination_rad, phase_rad)
        holes_deg.append(math.degrees(hull_hole_rad(flown) if fold == 1 else circle_hole_rad(flown, fold)))
    assert row.alpha_deg - 0.001 <= max(holes_deg) <= row.alpha_deg


def test_a_look_up_writes_the_shipped_file_again(cli, tmp_path):
    assert cli("catalog", "delta", "--satellites", "5:1000", "--out", "all.csv").status == 0
    shipped = resources.files("synth_catalogs") / "delta_single.csv"
    assert (tmp_path / "all.csv").read_text() == shipped.read_text()


def test_fixed_inclinations_and_listings_agree(cli):
    flags = ("catalog", "delta", "--satellites", 12, "--inclination-deg", "50:60:10", "--json")
    best, listed = cli(*flags).json["rows"], cli(*flags, "--all-patterns").json["rows"]
    assert len(listed) == 2 * (1 + 2 + 3 + 4 + 6 + 12)
    for row, inclination_deg in zip(best, (50, 60), strict=True):
        rivals = [each["alpha_deg"] for each in listed if each["inclination_deg"] == inclination_deg]
        assert (row["inclination_deg"], row["alpha_deg"]) == (
            inclination_deg,
            pytest.approx(min(rivals), abs=1e-3),
        )


def test_a_belt_or_a_separation_is_not_answered_from_the_table(cli):
    flags = ("catalog", "delta", "--satellites", 10, "--json")
    (equator,) = cli(*flags, "--latitudes-deg", "0,0").json["rows"]
    assert (equator["alpha_deg"], equator["latitudes_deg"]) == (pytest.approx(18, abs=0.003), [0, 0])
    (apart,) = cli(*flags, "--min-separation-deg", 5).json["rows"]
    assert apart["min_separation_deg"] >= 5
    assert cli(*flags, "--min-separation-deg", 170).status == 3


def test_a_killed_job_writes_the_same_file_as_an_unbroken_one(cli, tmp_path):
    assert cli(*JOB, "--out", "unbroken.csv").status == 0
    out, journal = tmp_path / "killed.csv", tmp_path / "killed.csv.journal"
    with subprocess.Popen([sys.executable, "-m", "synth", *JOB, "--out", out]) as job:
        while job.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 2):
            time.sleep(0.002)
        job.kill()
    assert job.returncode == -signal.SIGKILL
    assert not out.exists()
    with journal.open("a") as file:
        file.write('[11, [{"satellites": 2')  # as if the kill had come in the middle of a line
    assert cli(*JOB, "--out", out).status == 0
    assert out.read_bytes() == (tmp_path / "unbroken.csv").read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"killed.csv", "unbroken.csv"}


@pytest.fixture
def interrupted(cli, tmp_path, monkeypatch):
    """A job stopped by Ctrl-C at 20 satellites, over an older file. Gives the counts computed since."""
    computed, best_row = [], delta._best_row

    def stop_once(search, satellites):
        computed.append(satellites)
        if computed == list(range(13, 21)):
            raise KeyboardInterrupt
        return best_row(search, satellites)

    monkeypatch.setattr(delta, "_best_row", stop_once)
    (tmp_path / "table.csv").write_text("older")
    assert cli(*JOB, "--out", "table.csv").status == 130
    assert (tmp_path / "table.csv").read_text() == "older"
    computed.clear()
    return computed


def test_a_stopped_job_does_only_what_is_left(cli, tmp_path, interrupted):
    assert cli(*JOB, "--out", "table.csv").status == 0
    assert interrupted == [20, 21, 22, 23, 24]
    with (tmp_path / "table.csv").open() as file:
        assert [int(row["satellites"]) for row in csv.DictReader(file)] == list(range(13, 25))


def test_another_job_does_not_take_over_a_journal(cli, interrupted):
    refused = cli(*JOB, "--fold", 2, "--out", "table.csv")
    assert refused.status == 2
    assert "differs in fold" in refused.err


def test_two_jobs_do_not_write_one_file(cli, tmp_path):
    with filelock.FileLock(tmp_path / "table.csv.journal.lock"):
        refused = cli(*JOB, "--out", "table.csv")
    assert (refused.status, "another job" in refused.err) == (2, True)


def test_workers_give_the_same_rows(cli):
    flags = ("catalog", "delta", "--satellites", "13:16", "--recompute", "--json", "--jobs")
    assert cli(*flags, 2).json == cli(*flags, 1).json


@pytest.mark.parametrize(
    ("text", "values"),
    [("5:8", [5, 6, 7, 8]), ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]), ("7, 1:6:2,3", [7, 1, 3, 5]), (4, [4])],
)
def test_ranges_hold_both_ends(text, values):
    assert expand(text) == values


@given(st.text("0123456789:,.-e ninf", max_size=14))
def test_any_text_is_a_range_or_is_refused(text):
    try:
        values = expand(text)
    except ValueError as error:
        assert "must" in str(error) or "at most" in str(error)
    else:
        assert values
        assert all(map(math.isfinite, values))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--satellites 9:5", "lower end"),
        ("--satellites 5:9:0", "above 0"),
        ("--satellites 5-9", "first:last"),
        ("--satellites 5.5", "whole"),
        ("--satellites 0:9", "between 1 and"),
        ("--satellites 5:1e12", "at most"),
        ("--satellites 5:5000 --all-patterns", "limit is 200000"),
        ("--satellites 5 --out .", "is a folder"),
    ],
)
def test_bad_requests_are_named(cli, flags, cause):
    refused = cli("catalog", "delta", *flags.split())
    assert refused.status == 2
    assert cause in refused.err
