from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.formats.delta_table import read_delta_table
from synth.problems.shell.catalog import CATALOG

SHELL = {"bottom_km": 15000, "top_km": 28000, "range_km": 30000, "half_angle_deg": 35}
# With 49/49/22 alone this shell costs 387.3 km/s, by an independent computation.
CLEAN = (
    "satellites,planes,phasing,inclination_deg,alpha_deg\n41,41,18,65.399,26.7845\n49,49,22,67.732,24.4145\n"
)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-16"),
        ("Mes motifs préférés\n\n" + CLEAN.upper().replace(",", ";").replace(".", ",")).encode("cp1252"),
        "T\tP\tF\tL\ti\tα\r\n49\t49\t22\t1\t67.732\t24.4145\r\n\r\n".encode("utf-8-sig"),
        b"Pattern,Inclination (deg),Alpha (deg)\n49/49/22,67.732,24.4145\n",
        b"walker,satellites,planes,phasing,inclination_deg,alpha_deg\n2001-05-05,5,5,1,43.66,69.2\n"
        b"49/49/22,49,49,22,67.732,24.4145\n",
    ],
)
def test_a_catalogue_as_people_save_it_gives_the_same_design(tmp_path, data):
    (tmp_path / "own.csv").write_bytes(data)
    design = synth.shell(**SHELL, catalog=tmp_path / "own.csv")
    assert (design.lower_walker, design.total_velocity_km_s) == ("49/49/22", pytest.approx(387.3, abs=0.05))


def test_a_catalogue_of_format_1_still_opens():
    rows = read_delta_table(Path(__file__).with_name("catalog_format_1.csv"))
    assert [str(row.walker) for row in rows[:3]] == ["5/5/1", "6/6/4", "7/7/5"]
    assert (rows[-1].fold, rows[-1].alpha_deg) == (2, pytest.approx(75.97, abs=0.01))  # Ballard's 7/7/2


def test_an_understated_alpha_is_corrected_before_it_leaves_holes(tmp_path):
    (tmp_path / "own.csv").write_text(CLEAN.replace("26.7845", "24.1"))
    design = synth.shell(**SHELL, catalog=tmp_path / "own.csv")
    assert design.lower_walker == "49/49/22"
    assert "41/41/18 needs 26.78" in design.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("49,49", "49,48"), "line 3: .*48 does not divide 49"),
        (CLEAN.replace("24.4145", "wide"), "line 3: alpha_deg = 'wide'"),
        (CLEAN.replace("67.732", "267"), "line 3: inclination_deg"),
        (CLEAN.replace("alpha_deg", "radius"), "no column for alpha_deg"),
        (CLEAN.replace("planes", "rings"), "needs the columns"),
        (CLEAN.splitlines()[0], "no rows"),
        ("t,p,f,i,alpha,fold\n49,49,22,67.7,24.5,\n", "line 2: fold"),
        ("walker,t,p,f,i,alpha\n49/49/22,49,49,21,67.7,24.5\n", "line 2: .*disagree"),
    ],
)
def test_a_faulty_catalogue_is_refused_with_its_line(tmp_path, text, cause):
    (tmp_path / "own.csv").write_text(text)
    with pytest.raises(synth.InputError, match=cause):
        synth.shell(**SHELL, catalog=tmp_path / "own.csv")


@given(
    st.lists(
        st.sampled_from(["", "0", "1", "6", "-1", "1e99", "inf", "nan", "2.5", "x"]), min_size=6, max_size=6
    )
)
def test_odd_cells_are_read_as_a_valid_pattern_or_refused(tmp_path_factory, cells):
    path = tmp_path_factory.mktemp("odd") / "own.csv"
    path.write_text("t,p,f,fold,i,alpha\n" + ",".join(cells))
    try:
        (row,) = read_delta_table(path)
    except synth.InputError as error:
        assert "own.csv" in str(error)
    else:
        assert (row.walker.satellites, row.alpha_deg) == (int(cells[0]), float(cells[5]))


def test_a_job_sends_the_catalogue_along_to_workers_that_lack_the_file(tmp_path):
    (tmp_path / "own.csv").write_text(CLEAN)
    (task,) = CATALOG.tasks(CATALOG.schema.parse(SHELL | {"catalog": tmp_path / "own.csv"}), recompute=False)
    (tmp_path / "own.csv").unlink()
    assert [row["lower_walker"] for row in task.work()] == ["49/49/22"]
