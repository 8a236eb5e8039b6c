"""One-file web pages, which open offline: of one answer or one catalogue here, of a run in `run_page`."""

from collections.abc import Iterator, Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

import synth
from synth.core.errors import InputError, SynthError
from synth.core.result import Result
from synth.drawing.picture import THEME, Picture
from synth.formats.text import AnyPath, write_text
from synth.problems import MODELS, load_catalog
from synth.report import sheet
from synth.report.command import command_words
from synth.report.pictures import answer_pictures, headline, meanings
from synth_models.errors import DomainError

_MOST_CATALOG_ROWS = 5000


def write_answer_page(result: Result, path: AnyPath) -> None:
    """The pictures and figures of one answer of a model."""
    store = sheet.Store()
    design = design_sheet(result, " ".join(command_words(result.model, result.given)), headline(result))
    draw_into(design, store, answer_pictures(result))
    text = {
        "kind": f"synth {result.model}",
        "title": MODELS[result.model].removesuffix("."),
        "meanings": meanings(result.model, headline(result)),
        "warning": "" if result.passed else "This design breaks a rule; the notes say which.",
    }
    write_page(path, text, {"designs": [design]}, store)


def write_catalog_page(kind: str, rows: Sequence[dict[str, Any]], path: AnyPath) -> None:
    """The pictures and the table of a catalogue."""
    catalog, store = load_catalog(kind), sheet.Store()
    cut = f"The table lists the first {_MOST_CATALOG_ROWS:,} rows." if len(rows) > _MOST_CATALOG_ROWS else ""
    text = {
        "kind": f"synth catalog {kind}",
        "title": catalog.title,
        "answer": catalog.summary(rows) if rows else "Nothing matches.",
        "method": cut,
    }
    data = {
        "pictures": [store.add(picture) for picture in catalog.pictures(rows)] if rows else [],
        "table": sheet.table(rows[:_MOST_CATALOG_ROWS]),
    }
    write_page(path, text, data, store)


def design_sheet(design: Result, command: str, key_names: Sequence[str]) -> dict[str, Any]:
    """One design without its pictures."""
    return {
        "id": design.get("id"),
        "key": sheet.facts(design, key_names, digits=4),
        "values": sheet.facts(design, (name for name in design if name != "id")),
        "tables": sheet.tables_within(design),
        "notes": [sheet.clipped(note, 1000) for note in design.notes],
        "command": command,
        "pictures": [],
    }


def draw_into(design: dict[str, Any], store: sheet.Store, pictures: Iterator[Picture]) -> None:
    """A design that its model cannot draw, say for a file that has gone, keeps its figures and says why."""
    try:
        for picture in pictures:
            design["pictures"].append(store.add(picture))
    except (SynthError, DomainError) as error:
        design["notes"].append(f"Not every picture could be drawn: {error}")


def check_page_path(path: AnyPath) -> None:
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder; name a file, such as {Path(path) / 'report.html'}")
    if Path(path).suffix.lower() not in (".html", ".htm", ""):
        raise InputError(
            f"{path}: this writes a web page, so name the file {Path(path).with_suffix('.html')}"
        )


def write_page(path: AnyPath, text: Mapping[str, Any], data: Mapping[str, Any], store: sheet.Store) -> None:
    """`text` fills the template, and `data` goes to the script."""
    check_page_path(path)
    template = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(
        _asset("page.html")
    )
    trusted = {
        "style": _asset("page.css"),
        "script": "\n".join(map(_asset, ("plots.js", "tables.js", "page.js"))),
        "plotly": resources.files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
        "data": sheet.to_json({**data, "theme": THEME}),
        "parts": store.to_json(),
    }
    filling = {name: Markup(source) for name, source in trusted.items()}
    write_text(path, template.render(**text, **filling, has=data, version=synth.__version__))


def _asset(name: str) -> str:
    return resources.files("synth.report").joinpath("assets", name).read_text("utf-8")
