"""Study files as people write them, and the same messages from every engine."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.study.prepare import prepare
from synth.study.source import load_study

STUDY = """title = "Wache für Wälder"
model = "revisit"
minimize = ["t_ef_h"]
require = ["t_max_h <= 30"]

[parameters]
altitude_km = 510
inclination_deg = "sso"
swath_km = 2000
latitudes_deg = [42, 70]
satellites = { min = 2, max = 3 }
structure = "walker"
"""

MISTAKES = [
    ("altitude_km", "altitud_km", "unknown key 'altitud_km'; did you mean altitude_km?"),
    ("minimize", "minimise", "unknown key 'minimise'; did you mean minimize?"),
    ('"revisit"', '"revist"', "did you mean revisit?"),
    ("t_max_h", "t_mx_h", "require = 't_mx_h <= 30': unknown figure t_mx_h; did you mean t_max_h?"),
    ("t_ef_h", "t_ef", "did you mean t_ef_rev or t_ef_h?"),
    ("t_ef_h", "raan_deg", "raan_deg is not a single number"),
    ("t_ef_h", "walker", "walker is not a single number"),
    ("= 510", "= 510\nplanes = 2", "planes is a figure of the revisit model, not a parameter"),
    ("<= 30", "= 30", "to test equality write =="),
    ("<= 30", "<= 2,5", "a condition compares two values"),
    ('minimize = ["t_ef_h"]', "", "must name between 1 and 8 objectives"),
    ("= 510", "= 510\nperiod_min = 95", "altitude_km = 510 and period_min = 95 each give the orbit"),
    ("= 510", "= nan", "altitude_km = nan: must be a finite number"),
    (
        "= 510",
        "= { min = -100, max = 500, step = 300 }",
        "altitude_km = -100: an orbit must lie above the ground",
    ),
    ("= 510", "= { choices = [7000, 8000] }", "no Sun-synchronous orbit exists at 7000 km"),
    ("= 510", "= 510,5", "Write decimals with a point"),
    ('"sso"', "sso", "Put text in quotes"),
    ('"sso"', "“sso”", "Use straight quotes"),
    ("[42, 70]", "[70, 42]", "latitudes_deg = [70, 42]: the southern latitude must come first"),
    ("min = 2, max = 3", "min = 3, max = 2", "satellites = { min = 3, max = 2 }: min must not exceed max"),
    ("min = 2,", "min = 2.5,", "whole numbers only"),
    ("max = 3", "mx = 3", "did you mean max?"),
    ("max = 3", "max = 3, step = 0", "step must be above zero"),
    ('satellites = { min = 2, max = 3 }\nstructure = "walker"', 'walker = "10/3/1"', "3 does not divide 10"),
    ('"walker"', '"walker"\nrequire = []', "require stands under [parameters]"),
    ('"walker"', '"walker"\n[derived]\na = "b"\nb = "a + 1"', "go round in a circle"),
    ('"walker"', '"walker"\n[derived]\nplanes = "2"', "has that name already"),
]


@pytest.mark.parametrize(("old", "new", "message"), MISTAKES, ids=[mistake[2][:40] for mistake in MISTAKES])
def test_a_mistake_reads_the_same_from_every_engine(cli, tmp_path, old, new, message):
    errors = set()
    for engine in ("pymoo", "optuna", "exhaustive"):
        (tmp_path / "s.toml").write_text(
            f'{STUDY.replace(old, new)}\n[search]\nengine = "{engine}"', encoding="utf-8"
        )
        refused = cli("run", "s.toml", "--jobs", 1, "--json")
        assert (refused.status, refused.out) == (2, "")
        errors.add(refused.err)
    (error,) = errors
    assert error.startswith("error: s.toml: ") and message in error
    assert not list(tmp_path.glob("runs/*"))


def test_an_impossible_requirement_reads_the_same_from_every_engine(cli, tmp_path):
    errors = set()
    for engine in ("pymoo", "optuna", "exhaustive"):
        text = STUDY.replace("<= 30", "<= 0.1")
        (tmp_path / "s.toml").write_text(f'{text}\n[search]\nengine = "{engine}"', encoding="utf-8")
        missed = cli("run", "s.toml", "--jobs", 1, "--json")
        assert (missed.status, missed.json["front"], missed.json["nearest"]["satellites"]) == (3, [], 3)
        errors.add(missed.err)
    assert len(errors) == 1


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ('engine = "optima"', "did you mean optuna?"),
        ('engine = "pymoo"\nalgorithm = "tpe"', "the pymoo engine has no such algorithm"),
        ('engine = "exhaustive"', "shift_x_rad is continuous"),
        ("evaluations = 0", "evaluations = 0: must be greater than or equal to 1"),
        ("evalutions = 9", "did you mean evaluations?"),
    ],
)
def test_bad_search_settings_are_named(cli, tmp_path, search, message):
    (tmp_path / "s.toml").write_text(
        f"{STUDY.replace('walker', 'linear')}[search]\n{search}", encoding="utf-8"
    )
    assert message in cli("run", "s.toml").err


@pytest.mark.parametrize(
    "saved",
    [
        STUDY.encode("utf-8-sig"),
        STUDY.encode("utf-16"),
        STUDY.encode("cp1252"),
        STUDY.replace("\n", "\r\n\r\n").encode(),
        STUDY.replace("[parameters]", "[Parameters]")
        .replace("t_ef_h", "T_ef_H")
        .replace("swath", "Swath")
        .encode(),
    ],
    ids=["bom", "utf-16", "code page", "line ends", "letter case"],
)
def test_a_study_reads_the_same_however_it_was_saved(tmp_path, saved):
    (tmp_path / "clean.toml").write_text(STUDY, encoding="utf-8")
    (tmp_path / "saved.toml").write_bytes(saved)
    assert (
        load_study(tmp_path / "saved.toml").study.to_document()
        == load_study(tmp_path / "clean.toml").study.to_document()
    )


SCALARS = st.sampled_from([0, -1, 2, 3.5, 1e300, 10**30, float("nan"), True, "", "sso", "free", "3/3/1"])
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["min", "max", "step", "choices"]), inner)
    ),
    max_leaves=5,
)


@given(
    st.dictionaries(
        st.sampled_from(["altitude_km", "satellites", "structure", "stages", "walker", "swath_km"]),
        VALUES,
        max_size=2,
    )
)
def test_odd_parameters_are_laid_out_or_refused(odd):
    parameters = {
        "altitude_km": 500,
        "inclination_deg": 60,
        "swath_km": 900,
        "satellites": 3,
        "structure": "linear",
    }
    try:
        prepared = prepare(
            load_study({"model": "revisit", "minimize": "t_ef_h", "parameters": parameters | odd})
        )
    except synth.InputError as error:
        assert any(name in str(error) for name in odd)
    else:
        assert all(each.low < each.high for branch in prepared.branches for each in branch.variables)
