"""Reading and writing text files. All other modules do so through this one."""

import codecs
import os
from pathlib import Path

from synth.core.errors import InputError
from synth.formats.code_pages import first_foreign_byte, likely_code_page
from synth.formats.protection import AnyPath, note_input, shapefile_parts
from synth.formats.workbook import is_workbook, workbook_text

MOST_BYTES = 64_000_000

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive, or a workbook other than .xlsx",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
}


def read_text(path: AnyPath, most_bytes: int = MOST_BYTES) -> str:
    """A file's text in whatever encoding it was saved, with plain line ends and no byte-order mark.

    A workbook gives the text of its table.
    """
    return decode(read_bytes(path, most_bytes), os.fspath(path))


def read_bytes(path: AnyPath, most_bytes: int = MOST_BYTES) -> bytes:
    note_input(path)
    try:
        with Path(path).open("rb") as file:
            check_size(path, os.fstat(file.fileno()).st_size, most_bytes)
            data = file.read(most_bytes + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    check_size(path, len(data), most_bytes)
    return data


def check_size(origin: AnyPath, size_bytes: int, most_bytes: int = MOST_BYTES) -> None:
    if size_bytes > most_bytes:
        raise InputError(f"{origin} is too large: the limit for such a file is {most_bytes / 1e6:g} MB")


def is_file(source: object) -> bool:
    """Whether a value that may also be a name or inline data names a file."""
    try:
        return isinstance(source, str | os.PathLike) and Path(source).is_file()
    except (OSError, ValueError):
        return False


def file_stamp(path: AnyPath) -> tuple[str, int, int]:
    """A cache key that changes when the file does, or any part of a shapefile.

    The file counts as an input from here on, since a cache may spare it from being read.
    """
    note_input(path)
    statuses = [part.stat() for part in (Path(path), *shapefile_parts(Path(path)))]
    changes = tuple((each.st_ino, each.st_size, each.st_mtime_ns, each.st_ctime_ns) for each in statuses)
    return str(Path(path).absolute()), statuses[0].st_size, hash(changes)


def decode(data: bytes, origin: str) -> str:
    """Bytes as text. `origin` names them in a message."""
    if data.startswith(b"PK") and is_workbook(data):
        return workbook_text(data, origin)
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{origin} is {kind}, not text: unpack it, or save it as CSV or plain text")
    stated = _stated_encoding(data)
    try:
        text = data.decode(stated or "utf-8")
    except UnicodeError:
        if stated:
            raise InputError(f"{origin} starts as {stated.upper()} text, but is damaged further on") from None
        text = _decode_code_page(data, origin)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{origin} is not a text file")
    # Files that were joined hold a mark at the start of each.
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: AnyPath, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="replace"))


def write_bytes(path: AnyPath, data: bytes) -> None:
    """Write a file whole or not at all: an interruption leaves the old one as it was."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a terminal cannot be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _stated_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of every digit, separator and Latin letter.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) / 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_code_page(data: bytes, origin: str) -> str:
    """Text that is not Unicode. Code pages agree on digits and signs, so only words depend on the choice."""
    if b"\0" in data:
        raise InputError(f"{origin} is not a text file")
    encoding = likely_code_page(data)
    try:
        if encoding:
            return data.decode(encoding)
    except (UnicodeError, LookupError):
        pass
    line = data.count(b"\n", 0, first_foreign_byte(data)) + 1
    raise InputError(f"{origin}, line {line}: the encoding of this text is unclear; save the file as UTF-8")
