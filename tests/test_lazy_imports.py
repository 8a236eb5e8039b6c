"""A command waits only for the libraries that it uses."""

import subprocess
import sys

import pytest

HEAVY = {"numba", "scipy", "shapely", "sgp4", "pymoo", "optuna", "moocore", "joblib", "plotly"}
PROGRAM = """
import sys
from synth.cli import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--help", {*HEAVY, "numpy"}),
        ("revisit --altitude-km 700 --inclination-deg sso --swath-km 1500 --walker 24/6/1", HEAVY),
        ("shell --bottom-km 400 --top-km 2000 --range-km 9000 --half-angle-deg 60", HEAVY),
    ],
)
def test_a_small_question_imports_no_heavy_library(command, unwanted):
    finished = subprocess.run(
        [sys.executable, "-c", PROGRAM, *command.split()], capture_output=True, text=True, check=True
    )
    imported = set(finished.stderr.split())
    assert "synth.cli" in imported
    assert not imported & unwanted
