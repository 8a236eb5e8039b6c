"""The studies that come with the package."""

from importlib import resources
from pathlib import Path


def shipped_studies() -> dict[str, Path]:
    folder = Path(str(resources.files("synth_studies")))
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
