"""What the report does with any run, in a real browser."""

import json
import shutil

import numpy as np
import pytest

import synth
from synth.runs.log import encode
from synth.search.driver import Record
from synth.search.protocol import Evaluations

AWKWARD = "=1+1 </script><img src=x onerror=alert(1)> [bold]x <!-- {{ 7 * 7 }}"


def test_the_page_tells_sorts_and_chooses(toy_run, open_page, tmp_path):
    tab = open_page(toy_run.report(tmp_path / "report.html"))
    assert tab.text("#question") == "Which design keeps the cost and the gap as low as possible?"
    assert "The front has 8 designs" in tab.text("#choice")
    assert tab.text("#design-title") == "Design 3, recommended"
    assert tab.text("#study") == toy_run.study_text
    assert f"synth{synth.__version__}" in tab.text("#versions")
    front = tab.trace("front", "Front")
    assert (front["x"], front["y"]) == ([*range(1, 9)], [12 / n for n in range(1, 9)])
    assert len(tab.trace("front", "Dominated")["x"]) == 16

    tab.click_point("front", 5)
    tab.wait_for(6)
    assert "n=6" in tab.text("#command")

    tab.page.click("#table th:nth-child(3)")
    assert tab.column(1) == list("87654321")
    tab.page.click("#next")
    tab.wait_for(5)

    tab.page.select_option("#y-axis", "life_days")
    assert tab.trace("front", "Front")["y"] == [100 * n for n in range(1, 9)]
    assert tab.text("#front .ytitle") == "Life (days)"

    tab.page.select_option("#other", "2")
    tab.wait_for("5 2")
    assert tab.column(1, "#comparison")[:2] == ["Cost", "Gap (h)"]
    assert tab.column(4, "#comparison")[:2] == ["−3 (−60%)", "+3.6 (+150%)"]


def test_three_objectives_get_parallel_coordinates_and_users_text_stays_text(toy, open_page, tmp_path):
    parameters = {"n": {"min": 1, "max": 8}, "spare": 0, "band": {"choices": [AWKWARD, f"{AWKWARD}2"]}}
    run = toy(title=AWKWARD, minimize=["cost", "gap_h", "mass"], parameters=parameters)
    tab = open_page(run.report(tmp_path / "report.html"), width=390)
    assert tab.text("h1") == tab.page.title() == AWKWARD
    assert AWKWARD in tab.text("#table")
    # Design 1 is the best in cost, the worst in gap, and 9 of 16 up in mass.
    assert tab.traces("parallel")[0]["y"][:3] == [0, 1, 9 / 16]
    tab.click_point("parallel", 1)
    tab.wait_for(1)
    tab.page.select_option("#x-axis", "band")
    assert tab.text("#front .xtick text").startswith("=1+1 </script><img")
    assert tab.page.locator("img").count() == 0


def test_an_empty_front_shows_the_nearest_miss(toy, open_page, tmp_path):
    tab = open_page(toy(require=["life_days >= 1000"]).report(tmp_path / "report.html"))
    assert tab.text("#answer .lead").startswith(
        "No design meets the requirements. The nearest miss has a life of 800\N{NO-BREAK SPACE}days"
    )
    assert tab.text("#design-title") == "The nearest miss"
    assert tab.trace("front", "Nearest miss")["y"] == [800]
    assert tab.traces("convergence")[0]["y"][-1] == pytest.approx(20)  # 800 is 20% short


def test_a_single_design_is_the_answer_and_its_wide_table_cuts_no_number(toy, open_page, tmp_path):
    derived = {f"conservation_residual_{count}": "6.47e-14" for count in range(12)}
    tab = open_page(toy(minimize=["mass"], derived=derived).report(tmp_path / "report.html"), width=1300)
    assert tab.text("#answer h2") == "The design with n = 4 and spare = 0"
    assert tab.text("#reason") == "Of every design in this study, it has the lowest mass."
    assert (tab.trace("front", "Front")["x"], tab.traces("convergence")[0]["y"][-1]) == ([4], 0)

    assert tab.page.locator("#table td:visible", has_text="6.47e-14").count() < 12
    tab.page.click("#table .pager button:last-child")
    assert tab.page.locator("#table td").last.is_visible()
    assert tab.cut_cells() == []

    tab.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert tab.page.locator("#table .on-paper td:visible", has_text="6.47e-14").count() == 12
    assert tab.cut_cells() == []
    assert tab.page.eval_on_selector_all(".plot", "all => all.every(p => p.layout.width === p.clientWidth)")


def test_an_unfinished_run_of_a_million_evaluations_makes_a_small_page(toy, open_page, tmp_path):
    ranges = {"n": {"min": 1.0, "max": 8.0}, "spare": {"min": 0.0, "max": 2.0}, "band": "X"}
    begun = toy(parameters=ranges, search={"evaluations": 10})
    folder = shutil.copytree(begun.folder, tmp_path / "million")
    (folder / "run.json").write_text(json.dumps(begun.info | {"status": "running", "budgets": [2_000_000]}))
    n, spare = np.random.default_rng(1).uniform([1, -0.01], [8, 2], (1_000_000, 2)).T.clip(0)
    figures = {"cost": n + spare, "gap_h": 12 / n + spare}
    found = Evaluations(np.column_stack([n, spare]), figures, np.zeros(len(n)))
    (folder / "evaluations.bin").write_bytes(encode(Record(0, 0, found, False)))

    path = synth.open_run(folder).report()
    assert path.stat().st_size < 15e6
    tab = open_page(path)
    assert "stopped before its budget of 2,000,000" in tab.text("header .warning")
    assert "The front so far has 1,000 designs" in tab.text("#choice")
    assert "a random sample of 2,000 of the 999,000 other designs" in tab.text("#front .caption")
    tab.click_row(777)
