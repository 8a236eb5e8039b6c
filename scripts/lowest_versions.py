"""Print pip constraints that hold each dependency of the product to its lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path


def lowest_versions(pyproject: Path) -> dict[str, str]:
    project = tomllib.loads(pyproject.read_text("utf-8"))["project"]
    extras = [each for name, each in project["optional-dependencies"].items() if name != "dev"]
    versions = {}
    for requirements in (project["dependencies"], *extras):
        for requirement in requirements:
            bound = re.match(r"([\w.-]+)>=([\w.]+)", requirement)
            if bound is None:
                raise SystemExit(f"{requirement} must begin with its lower bound, as in numpy>=2.2")
            versions[bound[1]] = bound[2]
    return versions


if __name__ == "__main__":
    for name, version in lowest_versions(Path(__file__).parents[1] / "pyproject.toml").items():
        print(f"{name}=={version}")
