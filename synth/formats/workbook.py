"""Excel workbooks: a sheet is read as the text of a table, and rows are written as a sheet."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from synth.core.errors import InputError

MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 1_048_576  # Excel's own limit
MOST_CELLS = 5_000_000
_WIDEST_COLUMN = 40


def is_workbook(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def workbook_text(data: bytes, origin: str) -> str:
    """The one visible sheet that holds a table, with tabs between its cells. A sheet of remarks is none."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{origin} is too large: the limit is {MOST_UNPACKED_BYTES / 1e6:g} MB, unpacked"
            )
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            sheets = dict(_sheets(data, origin))
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - openpyxl passes on whatever a damaged part raises
        raise InputError(f"{origin} cannot be read as a workbook: {error}") from None
    tables = [name for name, rows in sheets.items() if any(map(_holds_numbers, rows))] or list(sheets)[:1]
    if len(tables) > 1:
        raise InputError(
            f"{origin} has several sheets with tables ({', '.join(tables)}): "
            "hide the others, or save the right one by itself"
        )
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter="\t", lineterminator="\n")
    writer.writerows(sheets[tables[0]] if tables else ())
    return buffer.getvalue()


def _sheets(data: bytes, origin: str) -> Iterator[tuple[str, list[list[str]]]]:
    from openpyxl import load_workbook

    results, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=data_only) for data_only in (True, False)
    )
    cell_count = 0
    for sheet in results.worksheets:
        if sheet.sheet_state != "visible":
            continue
        as_typed, rows = formulas[sheet.title], []
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet short
        as_typed.reset_dimensions()
        for cells, typed_cells in zip(sheet.iter_rows(), as_typed.iter_rows(), strict=True):
            if (cell_count := cell_count + len(cells) + 1) > MOST_CELLS:
                raise InputError(f"{origin} is too large: a workbook may have {MOST_CELLS} cells")
            pairs = zip(cells, typed_cells, strict=True)
            rows.append([_cell_text(cell, typed) for cell, typed in pairs])
        if any(map(any, rows)):
            yield sheet.title, rows


def _cell_text(cell: Any, typed: Any) -> str:
    """A formula that was never calculated stays a formula, so that it is refused and not taken as blank."""
    value = typed.value if cell.value is None and cell.data_type == "n" else cell.value
    if isinstance(value, datetime.timedelta):  # degrees, minutes and seconds, typed as a time
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value)


def _holds_numbers(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if cell]
    return len(filled) > 1 and any(cell.lstrip("+-−NSEW( ")[:1].isdigit() for cell in filled)


def workbook_bytes(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """One sheet. Text is stored as text, so that none of it runs as a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    table = [names, *rows]
    if len(table) > MOST_ROWS:
        raise InputError(f"a workbook holds at most {MOST_ROWS} rows: write CSV instead")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("synth")
    sheet.freeze_panes = "A2"
    for column, cells in enumerate(zip(*table[:100], strict=True), start=1):
        widest = max(len(cell) if isinstance(cell, str) else 10 for cell in cells)
        sheet.column_dimensions[get_column_letter(column)].width = min(widest + 2, _WIDEST_COLUMN)

    def stored(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", value))
        cell.data_type = "s"
        return cell

    for row in table:
        sheet.append([stored(value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
