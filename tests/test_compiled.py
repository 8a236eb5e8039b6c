"""Kernels survive what an earlier version left in their cache."""

import subprocess
import sys

PROGRAM = """
from typing import NamedTuple
from synth_models.compiled import kernel

class {name}(NamedTuple):
    x: float

@kernel()
def doubled(pair):
    return 2 * pair.x

print(doubled({name}(2.0)))
"""


def test_a_type_that_has_been_renamed_is_compiled_again(tmp_path):
    for name in ("Before", "Afterwards"):
        (tmp_path / "kernels.py").write_text(PROGRAM.format(name=name))
        done = subprocess.run(
            [sys.executable, "-c", "import kernels"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.stdout == "4.0\n", done.stderr
