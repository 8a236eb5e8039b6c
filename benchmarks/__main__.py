"""`python -m benchmarks [NAME...]` runs these benchmarks, or all that measure speed, one by one."""

import os
import platform
import subprocess
import sys

SPEED = (
    "revisit",
    "engine",
    "exact_study",
    "passes",
    "service",
    "coverage",
    "regional",
    "geo",
    "flight",
    "rivals",
)
QUALITY = ("promises", "missions", "accuracy", "optima", "planner", "seeds", "algorithms")

names = sys.argv[1:] or SPEED
if unknown := [name for name in names if name not in SPEED + QUALITY]:
    sys.exit(f"there is no benchmark {unknown[0]}; choose from {', '.join(SPEED + QUALITY)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}", flush=True)
failed = [name for name in names if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode]
sys.exit(f"failed: {', '.join(failed)}" if failed else 0)
