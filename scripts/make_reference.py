"""Write docs/reference.md from the docstrings of the public functions: `python scripts/make_reference.py`.

A model's docstring is itself made from its declaration, so the page, `help()` and `--help` always agree.
"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import synth
from synth.problems import MODELS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
FUNCTIONS = (*MODELS, "access", "pictures", "run", "open_run")
HEADINGS = {"Args:": "Argument", "Figures:": "Figure"}
INTRODUCTION = """<!-- Made by scripts/make_reference.py. Edit the declarations, and run it again. -->
# Reference

Every public function, with its arguments and figures. [Python](python.md) is the introduction.

A model's arguments are also its flags and its keys in a study: `swath_km` is `--swath-km`. It returns a
`Result`, which holds the resolved arguments and the figures that apply. A value may be typed as on the
command line, so a list is `[42, 70]` or `"42,70"`.

```python
import synth
```"""

Entries = dict[str, str]


def table(heading: str, entries: Entries, earlier: dict[str, Entries]) -> str:
    """A table of names. If most of them stand in an earlier function's table, only the others are listed."""
    lead = ""
    for function, others in earlier.items():
        own = {name: text for name, text in entries.items() if others.get(name) != text}
        if len(own) < len(entries) / 4:
            lacking = ", ".join(f"`{name}`" for name in others if name not in entries)
            lead = f"It has the {heading.lower()}s of [`{function}`](#{function.replace('.', '')})"
            lead += f", except {lacking}." if lacking else "."
            if not own:
                return lead
            entries, lead = own, f"{lead} These are its own:\n\n"
            break
    rows = (f"| `{name}` | {text} |" for name, text in entries.items())
    return lead + "\n".join([f"| {heading} | Meaning |", "| --- | --- |", *rows])


def paragraphs(name: str, member: Any, tables: dict[str, dict[str, Entries]]) -> Iterator[str]:
    """A docstring as Markdown. `tables` gathers the tables so far, by heading and function."""
    for paragraph in (inspect.getdoc(member) or "").split("\n\n"):
        first, _, rest = paragraph.partition("\n")
        if heading := HEADINGS.get(first):
            entries = dict(re.findall(r"(?m)^    (\w+): (.*)", rest.replace("\n        ", " ")))
            yield table(heading, entries, tables[heading] if name.removeprefix("synth.") in MODELS else {})
            tables[heading][name] = entries
        elif first.startswith(">>> "):
            yield f"```python\n{paragraph.replace('>>> ', '')}\n```"
        else:
            yield paragraph


def reference() -> str:
    parts = [INTRODUCTION]
    tables: dict[str, dict[str, Entries]] = {heading: {} for heading in HEADINGS.values()}
    for name in FUNCTIONS:
        parts += [f"## `synth.{name}`", *paragraphs(f"synth.{name}", getattr(synth, name), tables)]
    parts += ["## `synth.Run`", *paragraphs("synth.Run", synth.Run, tables)]
    for name in ("evaluations", "design", *vars(synth.Run)):
        if not name.startswith("_"):
            parts += [f"### `Run.{name}`", *paragraphs(f"Run.{name}", getattr(synth.Run, name), tables)]
    for name in ("Result", "SynthError", "InputError", "NoDesignError"):
        parts += [f"## `synth.{name}`", *paragraphs(f"synth.{name}", getattr(synth, name), tables)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
