"""From a text file or a workbook to rows of cells."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from camwright._errors import InputError, suggestion
from camwright._points.numbers import is_number
from camwright._points.options import MOST_POINTS, MOST_TITLES, Reading, too_many

# A line's number, and its cells. Empty lines are left out.
Row = tuple[int, list[str]]


class Words(list[str]):
    """Cells that were parted by spaces, so that one heading may have become several."""


_MOST_UNPACKED = 10**9
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LETTER = re.compile(r"[^-+.,\d\s]")
# In text that is separated by spaces, a unit or minutes of arc belong to the cell before them.
_ATTACHED = re.compile(
    r"(?<=\d) +(?=(mm|мм|cm|m|in|deg|rad|°)(\s|$))|(?<=[°′']) +(?=[\d.,]+[′'″\"])"
    r"|(?<=[^\W\d]),? +(?=[(\[])|(?<=[^\W\d],) +"
    r"|(?<=[^\W\d]) +(?=(mm|мм|in|inch|cm|deg|град|°)(\s|$))"
)


def text_rows(text: str, reading: Reading) -> Iterator[Row]:
    lines = text.split("\n")
    filled = [line for line in lines if line.strip(" \t;,|")]
    if len(filled) > MOST_POINTS + MOST_TITLES:
        raise too_many()
    separator = _separator(filled[len(filled) // 2 :][:200])
    reading.say(f"cells are separated by {_SEPARATORS[separator]}")
    for number, line in enumerate(lines, 1):
        if separator == " ":
            cells = line.split()
            if _LETTER.search(line):
                cells = _words(line.strip())
        elif '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            cells = line.split(separator)
        if any(stripped := [cell.strip() for cell in cells]):
            yield number, cells if separator == " " else stripped


def _words(line: str) -> list[str]:
    """Where wider gaps part a line of headings, a single space doesn't."""
    wide = re.split(r"\s{2,}", line)
    if len(wide) > 1 and not any(map(is_number, line.split())):
        return wide
    return Words(cell.replace("\0", " ") for cell in _ATTACHED.sub("\0", line).split())


def _separator(lines: list[str]) -> str:
    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line[:2000])) for line in lines) > len(lines)

    for mark in "\t;|":
        if usual(rf"\d[^{mark}]*[{mark}].*\d"):
            return mark
    # In "1,5 2,5" the commas are decimal. In "1.5, 2.5" and "P 1,5,2" they separate.
    if usual(r"^(?!.*(,\s|\s,|,\S*,|\.\S*,|,\S*\.|\",))\s*\S+\s+\S*\d") and not usual(
        r"[°′']\s+\d+[′'″]\S*,"
    ):
        return " "
    return "," if usual(",") else " "


def workbook_rows(data: bytes, reading: Reading) -> Iterator[Row]:
    import openpyxl

    try:
        if (
            sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > _MOST_UNPACKED
        ):
            raise too_many()
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheet = _sheet(book.worksheets, reading)
        reading.say(f'the sheet "{sheet.title}" of a workbook')
        yield from _sheet_rows(sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl and its XML parsers share no narrower base
        raise InputError(f"this is no xlsx workbook that can be read ({error})") from None


def _sheet(sheets: list[Any], reading: Reading) -> Any:
    if reading.sheet is not None:
        for sheet in sheets:
            if sheet.title.casefold() == reading.sheet.casefold():
                return sheet
        known = (sheet.title for sheet in sheets)
        raise InputError(f'there is no sheet "{reading.sheet}"; {suggestion(reading.sheet, known)}')
    tables = [s for s in sheets if _has_numbers(itertools.islice(_sheet_rows(s), MOST_TITLES))]
    if len(tables) > 1:
        names = ", ".join(sheet.title for sheet in tables)
        raise reading.unclear(f"several sheets have tables ({names})", "--sheet NAME")
    return (tables or sheets)[0]


def _has_numbers(rows: Iterable[Row]) -> bool:
    return sum(sum(map(is_number, cells)) >= 2 for _, cells in rows) >= 3


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # The size that a sheet states may be wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(cells := ["" if value is None else str(value).strip() for value in values]):
            yield number, cells
