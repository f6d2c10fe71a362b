"""From a file to rows of cells, whether it is text or a workbook."""

from collections.abc import Iterator
from pathlib import Path

from camwright._reading.cells.rows import Row, text_rows
from camwright._reading.cells.workbook import is_workbook, workbook_rows
from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.text import decode, read_bytes

_MOST_MEGABYTES = 250


def file_bytes(path: Path) -> bytes:
    return read_bytes(path, _MOST_MEGABYTES)


def file_text(data: bytes, reading: Reading) -> str:
    """A file's text, or nothing for a workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old xls workbook, or has a password; save it as xlsx or CSV")
    if is_workbook(data):
        return ""
    text, encoding = decode(data)
    reading.say(f"text in {encoding}")
    return text


def file_rows(data: bytes, reading: Reading, text: str | None = None) -> Iterator[Row]:
    """A file's rows of cells. `text` saves decoding it again."""
    if is_workbook(data):
        return workbook_rows(data, reading)
    return text_rows(text or file_text(data, reading), reading)
