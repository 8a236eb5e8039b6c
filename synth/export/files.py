"""Writing one design in the format that a file's name implies. KVN takes one file for each satellite."""

import csv
import glob
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.export.document import export_parameters, export_text
from synth.formats.omm import split_kvn
from synth.formats.protection import declare_output
from synth.formats.table import write_table
from synth.formats.text import write_text

_TEXT_COLUMNS = ("name", "group", "OBJECT_NAME")


def write_export(design: Result, values: Mapping[str, Any], path: Path, stem: str) -> list[Path]:
    """Write a design, and return the files. A name that ends in .json or .xlsx gets that format."""
    form, suffix = export_parameters(values, path.name).format, path.suffix.lower()
    if suffix == ".xlsx" and form in ("czml", "geojson"):
        raise InputError(
            f"{path}: {form} is JSON, and cannot be a workbook; name the file {path.stem}.{form}"
        )
    is_table = suffix == ".xlsx" or (suffix == ".json" and form in ("csv", "tle"))
    text = export_text(design, {**values, "format": form}, "table.csv" if is_table else path.name, stem)
    if is_table:
        write_table(path, _tle_rows(text) if form == "tle" else _csv_rows(text))
        return [path]
    texts = {path: text}
    if form == "omm" and suffix == ".kvn" and len(messages := split_kvn(text)) > 1:
        digits = len(str(len(messages)))
        texts = {path.with_stem(f"{path.stem}-{at:0{digits}}"): each for at, each in enumerate(messages, 1)}
        for each in texts:
            declare_output(each)
    for each, content in texts.items():
        write_text(each, content)
    return list(texts)


def older_messages(path: Path, written: list[Path]) -> list[Path]:
    """KVN files of the same name from an earlier export, which could be taken for a part of this one."""
    if path.suffix.lower() != ".kvn":
        return []
    pattern = re.compile(rf"{re.escape(path.stem)}(-\d+)?")
    found = path.parent.glob(f"{glob.escape(path.stem)}*{path.suffix}")
    return sorted({each for each in found if pattern.fullmatch(each.stem)}.difference(written))


def _tle_rows(text: str) -> list[dict[str, str]]:
    lines = text.splitlines()
    return [dict(zip(("name", "line1", "line2"), lines[at:], strict=False)) for at in range(0, len(lines), 3)]


def _csv_rows(text: str) -> list[dict[str, Any]]:
    return [
        {name: cell if name in _TEXT_COLUMNS else _number_or_text(cell) for name, cell in row.items()}
        for row in csv.DictReader(io.StringIO(text))
    ]


def _number_or_text(cell: str) -> float | str:
    try:
        return int(cell) if cell.isdecimal() else float(cell)
    except ValueError:
        return cell
