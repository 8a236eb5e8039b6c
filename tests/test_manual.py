"""The parts of the manual that must keep up with the code. `make examples` runs its examples."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import synth
from synth.problems import MODELS, load_problem

ROOT = Path(__file__).parents[1]
METHODS = [
    member for name, member in vars(synth.Run).items() if inspect.isfunction(member) and name[0] != "_"
]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_reference_is_current_and_has_every_public_name():
    made = runpy.run_path(str(ROOT / "scripts" / "make_reference.py"))["reference"]()
    assert text_of("docs/reference.md") == made, "run python scripts/make_reference.py"
    assert sorted(re.findall(r"(?m)^## `synth\.(\w+)`", made)) == synth.__all__


@pytest.mark.parametrize("function", [*MODELS, "pictures", "run", "open_run", *METHODS])
def test_a_public_function_documents_its_arguments_and_shows_a_call(function):
    function = getattr(synth, function) if isinstance(function, str) else function
    documented = re.findall(r"(?m)^    (\w+): ", inspect.getdoc(function))
    assert set(inspect.signature(function).parameters) - {"self"} <= set(documented)
    assert re.search(rf">>> .*\.{function.__name__}\(", function.__doc__)


@pytest.mark.parametrize("model", MODELS)
def test_the_help_of_a_model_shows_a_valid_command(cli, model):
    words = re.search(rf"For example:\s+synth {model} (.+)", cli(model, "--help").out)[1].split()
    values = {flag[2:].replace("-", "_"): text for flag, text in zip(words[::2], words[1::2], strict=True)}
    problem = load_problem(model)
    assert problem.schema.parse(values) == problem.schema.parse(problem.example)


def test_the_index_lists_every_page():
    pages = {path.name for path in (ROOT / "docs").iterdir() if path.suffix in (".md", ".ipynb")}
    assert pages - set(re.findall(r"\]\(([^)#]+)", text_of("docs/README.md"))) == {"README.md"}


def test_every_reference_table_says_where_it_comes_from():
    tables = {path.name for path in (ROOT / "tests" / "reference").glob("*.csv")}
    assert set(re.findall(r"(?m)^\| `(\w+\.csv)` \|", text_of("tests/reference/README.md"))) == tables


def test_the_citation_has_the_version():
    assert f"\nversion: {synth.__version__}\n" in text_of("CITATION.cff")
