"""A small study of each model: its commands, its report in the browser, and `--plot`."""

import json
import math
import shlex

import pytest

import synth
from synth.core.result import json_ready
from synth.report.command import command_words

STATION = "=1+1 </script><b>[bold]x"
SURVEY = {"altitude_km": 510, "inclination_deg": "sso", "swath_km": 2000, "latitudes_deg": [-10, 70]}
STUDIES = {
    "revisit": {
        "minimize": ["satellites", "t_max_h"],
        "parameters": SURVEY | {"satellites": {"min": 3, "max": 4}, "structure": "linear", "bands": 8},
        "search": {"evaluations": 300},
    },
    "simulate": {
        "minimize": ["satellites", "t_max_h"],
        "parameters": SURVEY | {"walker": {"choices": ["2/1/0", "6/3/1"]}, "days": 3, "grid_points": 200},
    },
    "coverage": {
        "minimize": ["satellites", "alpha_deg"],
        "parameters": {"walker": {"choices": ["5/5/1", "10/5/2"]}, "inclination_deg": 55},
    },
    "shell": {
        "minimize": ["range_km", "total_velocity_km_s"],
        "parameters": {"bottom_km": 15000, "top_km": 28000, "half_angle_deg": 35, "tiers": "two"}
        | {"range_km": {"choices": [22000, 30000]}},
    },
    "geo": {
        "minimize": ["satellites"],
        "maximize": ["worst_elevation_deg"],
        "parameters": {
            "regions": ["Fiji", "New Zealand", [100, -10, 120, 10]],
            "stations": [[STATION, -20.5, 150.25], "Nadi:-17.8,177.4"],
            "gateway": "Canberra:-35.3,149.1",
            "allowed_slots_deg": [[90, 140], [150, -160]],
            "satellites": {"min": 1, "max": 2},
        },
    },
    "relay": {
        "minimize": ["relays", "outage_max_min"],
        "parameters": {"altitude_km": 400, "inclination_deg": 51.6}
        | {"slots_deg": {"choices": [[-41], [-41, -171]]}},
    },
}
PICTURES = {
    "revisit": ["map", "gaps", "latitudes", "layout", "lattice", "shift_map", "tracks"],
    "simulate": ["map", "gaps", "latitudes", "layout", "tracks"],
    "coverage": ["footprints", "alpha"],
    "shell": ["section", "split"],
    "geo": ["map", "elevation", "ranges"],
    "relay": ["timeline", "count"],
}
DRAWN_BY_THE_PAGE = {"coverage": ["layout"], "shell": ["layout"]}


def named(traces, name):
    return next(trace for trace in traces if trace.get("name", "").startswith(name))


def finite(values):
    return [value for value in values if value is not None]


# For each model, a figure, and how to read it off the pictures.
READINGS = {
    "revisit": ("t_max_h", lambda drawn: max(named(drawn["latitudes"], "Longest gap")["y"])),
    "simulate": ("t_max_h", lambda drawn: max(named(drawn["latitudes"], "Longest gap")["y"])),
    "coverage": ("alpha_deg", lambda drawn: named(drawn["alpha"], "This design")["y"][0]),
    "shell": ("total_velocity_km_s", lambda drawn: named(drawn["split"], "This design")["y"][0]),
    "geo": ("slots_deg", lambda drawn: named(drawn["map"], "Slots")["x"]),
    "relay": ("outage_max_min", lambda drawn: 60 * max(finite(named(drawn["timeline"], "Longest")["x"]))),
}


@pytest.fixture(scope="module", params=STUDIES)
def run(request, tmp_path_factory):
    study = {"model": request.param, **STUDIES[request.param]}
    return synth.run(study, out=tmp_path_factory.mktemp(request.param), jobs=1)


def test_the_report_holds_the_runs_numbers_and_a_click_changes_the_pictures(run, open_page, tmp_path):
    model, (x, y) = run.study.model, (goal.name for goal in run.study.objectives)
    tab = open_page(run.report(tmp_path / "report.html"))
    front = tab.trace("front", "Front")
    assert list(zip(front["x"], front["y"], strict=True)) == [(each[x], each[y]) for each in run.front]

    seen, (name, read) = [], READINGS[model]
    names = PICTURES[model] + DRAWN_BY_THE_PAGE.get(model, [])
    for design, click in zip(
        run.front, (lambda: tab.click_row(1), lambda: tab.click_point("front", 1)), strict=True
    ):
        click()
        tab.wait_for(design["id"])
        seen.append(tab.pictures())
        assert list(seen[-1]) == names
        assert read(seen[-1]) == pytest.approx(design[name], rel=1e-3)
        assert tab.text("#command") == run.command(design["id"])
    assert seen[0] != seen[1]
    assert tab.page.locator("#pictures .xtitle").count() == len(names)
    assert tab.page.locator("#pictures .ytitle").count() == len(names)
    assert tab.page.locator("#pictures canvas").count() == 1
    if model == "geo":
        assert STATION in tab.text("#tables")
        assert tab.trace("map", "Stations")["hovertext"][0] == "=1+1 &lt;/script&gt;&lt;b&gt;[bold]x"


def test_the_command_of_a_design_gives_its_figures_again(run, cli):
    for design in run.front:
        shown = cli("show", run.folder, "--design", design["id"]).out.partition("To reproduce it:")[2]
        words = shlex.split(shown.replace("\\\n", ""))
        assert words == shlex.split(run.command(design["id"]))
        again = cli(*words[1:], "--json").json
        figures = {name: value for name, value in design.items() if name not in ("id", "regions", "stations")}
        assert {name: again[name] for name in figures} == json_ready(figures)


def test_the_front_fits_80_columns_in_an_analysts_terms(run, cli):
    lines = cli("show", run.folder).out.splitlines()
    assert max(len(line) for line in lines if str(run.folder) not in line) <= 80
    if run.study.model == "revisit":
        assert any(line.split() == ["id", "satellites", "t_max", "raan_step", "phase_step"] for line in lines)


def test_one_answer_has_the_same_pictures_in_a_page_and_in_python(run, cli, tmp_path):
    assert cli(*shlex.split(run.command(2))[1:], "--plot", "answer.html").status == 0
    page = (tmp_path / "answer.html").read_text(encoding="utf-8")
    assert all(f'"name":"{name}"' in page for name in PICTURES[run.study.model])
    assert list(synth.pictures(run.design(2))) == list(run.pictures(2)) == PICTURES[run.study.model]


@pytest.mark.parametrize("require", [[], ["1 > 2"]])
def test_a_stopped_run_is_drawn_whether_or_not_it_has_a_front(run, require, tmp_path):
    model = run.study.model
    study = {"model": model, **STUDIES[model], "require": require, "search": {"evaluations": 2}}
    begun = synth.run(study, out=tmp_path / "run", jobs=1)
    (begun.folder / "designs.json").unlink()
    (begun.folder / "run.json").write_text(json.dumps(begun.info | {"status": "stopped"}))
    page = synth.open_run(begun.folder).report(pictures=1).read_text(encoding="utf-8")
    assert "The run stopped" in page
    assert ("No design so far meets" in page) == bool(require)
    assert all(f'"name":"{name}"' in page for name in PICTURES[model])


@pytest.mark.parametrize(
    ("model", "parameters", "cause"),
    [
        ("geo", {"regions": "Pole:89,0", "min_elevation_deg": {"choices": [5, 7]}}, "sees no geostationary"),
        ("coverage", {"inclination_deg": 10, "altitude_km": {"choices": [300, 400]}}, "from every orbit"),
    ],
)
def test_a_study_without_any_design_says_why_in_its_report(model, parameters, cause, tmp_path):
    run = synth.run(
        {"model": model, "minimize": "satellites", "parameters": parameters}, out=tmp_path, jobs=1
    )
    assert cause in run.report().read_text(encoding="utf-8").partition("</header>")[0]


def test_a_command_names_the_runs_own_copy_of_a_file(cli, tmp_path):
    (tmp_path / "my site.wkt").write_text("POLYGON ((10 40, 20 40, 20 50, 10 40))")
    (tmp_path / "site.toml").write_text(
        'model = "geo"\nmaximize = ["worst_elevation_deg"]\n'
        '[parameters]\nregions = ["my site.wkt"]\nslots_deg = [{ min = 0, max = 20, step = 10 }]'
    )
    best = cli("run", "site.toml", "--jobs", 1, "--json").json["front"][0]
    (tmp_path / "my site.wkt").unlink()
    command = cli("show", "runs/site", "--design", 1, "--json").json["command"]
    assert "'runs/site/inputs/my site.wkt'" in command
    assert cli(*shlex.split(command)[1:], "--json").json["worst_elevation_deg"] == best["worst_elevation_deg"]


def test_a_command_has_switches_only_when_they_are_on_and_every_digit():
    given = {
        "walker": "6/3/1",
        "star": True,
        "gaps": False,
        "swath_km": [math.pi, 20],
        "regions": "Côte d'Ivoire",
    }
    assert shlex.split(" ".join(command_words("revisit", given))) == [
        *("synth", "revisit", "--walker", "6/3/1", "--star"),
        *("--swath-km", "3.141592653589793,20", "--regions", "Côte d'Ivoire"),
    ]


def test_of_a_long_front_some_designs_are_drawn_and_the_rest_keep_their_figures(open_page, tmp_path):
    parameters = SURVEY | {"swath_km": {"min": 1000, "max": 2000, "step": 100}, "bands": 8}
    run = synth.run(
        {"model": "revisit", "minimize": ["swath_km", "t_ef_h"], "parameters": parameters},
        out=tmp_path / "run",
        jobs=1,
    )
    tab = open_page(run.report(pictures=3, designs=[2]), width=390)
    assert tab.text("#design-title") == "Design 2"
    assert "The 3 marked" in tab.text("#designs .caption")
    tab.click_row(10)
    assert tab.pictures() == {}
    assert "Satellites (1)" in tab.text(".globe .legend-row")
    assert "--swath-km 1900" in tab.text("#command")
    assert "--design 10" in tab.page.inner_text("#undrawn")
    tab.page.click("#nearby")
    tab.page.wait_for_selector("#pictures .plot")


@pytest.mark.parametrize(
    ("arguments", "plot", "name"),
    [
        ("orbits --repeat-days 1:9 --altitude-km 600:800", "altitude_km", "altitude_km"),
        ("delta --satellites 5:12", "alpha_deg", "alpha_deg"),
        (
            "shell --bottom-km 15000 --top-km 28000 --range-km 24000:30000:2000 --half-angle-deg 35",
            "velocity",
            "two_tiers_km_s",
        ),
    ],
)
def test_a_catalogue_is_drawn(cli, open_page, tmp_path, arguments, plot, name):
    rows = cli("catalog", *arguments.split(), "--jobs", 1, "--json", "--plot", "table.html").json["rows"]
    tab = open_page(tmp_path / "table.html")
    assert tab.traces(plot)[0]["y"] == pytest.approx([row[name] for row in rows], rel=1e-4)
    assert len(tab.column(1)) == len(rows)
