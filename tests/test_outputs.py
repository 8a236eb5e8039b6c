"""What commands write: never over an input, in the format of the name, and quietly when cut short."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from synth.formats.delta_table import read_delta_table
from synth.formats.elements import read_satellites
from synth.formats.table import write_table
from tests.flight.fleets import LOW

STATIONS = "name,lat,lon\nKourou,5.25,-52.77\n"
STUDY = """model = "simulate"
minimize = ["t_max_h"]
[parameters]
elements = "fleet.tle"
altitude_km = { choices = [600, 700] }
inclination_deg = 60
min_elevation_deg = 0
points = "stations.csv"
days = 1
"""
ACCESS = ("access", "--elements", "fleet.tle", "--points", "stations.csv")
DESIGN = ("--altitude-km", 550, "--walker", "53:2/2/1")


@pytest.fixture
def files(cli):
    texts = {"fleet.tle": LOW, "stations.csv": STATIONS, "points.html": STATIONS, "study.toml": STUDY}
    texts |= {"study.txt": STUDY, "design.txt": 'regions = "stations.csv"'}
    for name, text in texts.items():
        Path(name).write_text(text)
    os.link("stations.csv", "hard.csv")
    Path("soft.csv").symlink_to("stations.csv")
    yield
    assert {name: Path(name).read_text() for name in texts} == texts


@pytest.mark.parametrize(
    "arguments",
    [
        *((*ACCESS, "--out", name) for name in ("stations.csv", "soft.csv", "hard.csv", "no/../fleet.tle")),
        (*ACCESS, "--out", "study.toml"),
        (*ACCESS, "--out", "study.txt"),
        ("geo", "--regions", "Kenya", "--stations", "soft.csv", "--contours", "stations.csv"),
        ("geo", "--regions", "points.html", "--plot", "points.html"),
        ("geo", "--parameters", "design.txt", "--contours", "design.txt"),
        ("geo", "--parameters", "design.txt", "--contours", "stations.csv"),
        ("catalog", "delta", "--satellites", 5, "--out", "study.toml"),
        ("export", *DESIGN, "--format", "tle", "--out", "study.toml"),
    ],
    ids=lambda arguments: f"{arguments[0]} {arguments[-1]}",
)
def test_an_input_is_never_an_output(cli, files, arguments):
    refused = cli(*arguments)
    assert refused.status == 2 and "would be lost" in refused.err


def test_a_file_in_a_cache_is_still_an_input_but_an_old_output_is_none(cli, files):
    assert [cli(*ACCESS, "--out", name).status for name in ("p.csv", "p.csv", "fleet.tle")] == [0, 0, 2]


def test_the_parts_of_a_shapefile_are_inputs(cli):
    for name in ("area.shp", "area.DBF"):
        Path(name).write_text("kept")
    assert "would be lost" in cli("geo", "--regions", "area.shp", "--contours", "area.DBF").err


def test_a_catalogue_keeps_the_table_that_it_reads(cli):
    assert cli("catalog", "delta", "--satellites", "5:8", "--out", "delta.csv").status == 0
    assert "would be lost" in cli("catalog", "shell", "--catalog", "delta.csv", "--out", "delta.csv").err


def test_an_export_keeps_the_inputs_of_its_run(cli, files):
    assert cli("run", "study.toml", "--out", "run", "--jobs", 1).status == 0
    Path("link.csv").symlink_to("run/front.csv")
    for name in ("fleet.tle", "stations.csv", "study.toml", "link.csv"):
        assert "would be lost" in cli("export", "run", "--design", 1, "--format", "tle", "--out", name).err


def test_passes_as_json_and_as_a_workbook(cli, files):
    rows = cli(*ACCESS, "--json", "--out", "passes.json").json["rows"]
    assert rows and json.loads(Path("passes.json").read_text())["rows"] == rows
    cli(*ACCESS, "--out", "passes.XLSX")
    names, *cells = openpyxl.load_workbook("passes.XLSX").active.values
    assert [dict(zip(names, row, strict=True)) for row in cells] == [pytest.approx(row) for row in rows]
    assert "cannot be written as .ods" in cli(*ACCESS, "--out", "passes.ods").err


def test_text_in_a_workbook_is_no_formula(tmp_path):
    write_table(tmp_path / "t.xlsx", [{"name": "=1+1"}])
    cell = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_catalogue_reads_back_from_every_format(cli):
    names = ["d.csv", "d.json", "d.xlsx", "d.tsv"]
    for name in names:
        cli("catalog", "delta", "--satellites", "5:8", "--out", name)
    assert len(read_delta_table("d.csv")) == 4 and len(set(map(read_delta_table, names))) == 1


@pytest.mark.parametrize("form", ["csv", "tle", "omm"])
@pytest.mark.parametrize(("name", "start"), [("d.json", b"[{"), ("d.xlsx", b"P")])
def test_an_export_has_the_format_of_its_name(cli, form, name, start):
    assert cli("export", *DESIGN, "--format", form, "--out", name).status == 0
    assert Path(name).read_bytes()[:1] in start
    assert [each.name for each in read_satellites([name])] == ["SYNTH-1", "SYNTH-2"]


def test_an_omm_states_its_version_and_a_kvn_file_holds_one_object(cli):
    cli("export", *DESIGN, "--format", "omm", "--out", "d.json")
    assert [each["CCSDS_OMM_VERS"] for each in json.loads(Path("d.json").read_text())] == ["2.0"] * 2
    written = cli("export", *DESIGN, "--out", "d.kvn", "--json").json["files"]
    assert written == ["d-1.kvn", "d-2.kvn"]
    assert [Path(name).read_text().count("OBJECT_NAME") for name in written] == [1, 1]
    alone = cli("export", "--altitude-km", 550, "--inclination-deg", 53, "--out", "d.kvn")
    assert Path("d.kvn").exists() and "did not write d-1.kvn" in alone.err


def test_a_reader_may_leave_early():
    command = [sys.executable, "-m", "synth", "catalog", "delta", "--satellites", "5:100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


INTERRUPTED_IMPORT = """
import signal, sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupt())
from synth.cli import main
main()
"""


@pytest.mark.parametrize("module", ["typer", "numpy"])
def test_an_interrupt_during_start_up_is_quiet(module):
    program = INTERRUPTED_IMPORT.format(module=module)
    finished = subprocess.run([sys.executable, "-c", program, "geo", "--help"], capture_output=True)
    assert (finished.returncode, finished.stderr) == (128 + signal.SIGINT, b"")
