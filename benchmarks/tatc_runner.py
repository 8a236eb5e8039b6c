"""TAT-C, in an environment of its own that is made on first use."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import run_process
from synth.core.variables import Floats

VERSION = "3.6.0"


def _python() -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("SYNTH_TATC_ENV") or cache / "constellation-synth" / f"tatc-{VERSION}")
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not any(folder.glob(f"[Ll]ib/**/site-packages/tatc-{VERSION}.dist-info")):
        print(f"Installing TAT-C in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", f"tatc=={VERSION}"], check=True, stdout=sys.stderr
        )
    return python


def run_analysis(analysis: str, **job: Any) -> tuple[float, Floats]:
    """Warm processor seconds, and the rows of one of the analyses in `tatc_job.py`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "job.json"
        path.write_text(json.dumps(job | {"analysis": analysis}, default=np.ndarray.tolist))
        answer = json.loads(
            run_process(_python(), "-I", Path(__file__).with_name("tatc_job.py"), path).output
        )
    return answer["seconds"], np.array(answer["rows"])


def run_tatc(
    elements: str, half_angle_deg: float, points_deg: Floats, start: str, days: float
) -> tuple[float, Floats]:
    """Warm processor seconds, and the merged accesses as rows of point, start and end."""
    seconds, accesses = run_analysis(
        "accesses",
        elements=elements,
        half_angle_deg=half_angle_deg,
        points_deg=points_deg,
        start=start,
        days=days,
    )
    return seconds, accesses[np.lexsort((accesses[:, 1], accesses[:, 0]))]
