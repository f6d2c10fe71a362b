"""From an xlsx workbook to rows of cells."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from camwright._reading.cells.numbers import UNSAVED, is_number
from camwright._reading.cells.rows import Row, SheetCells
from camwright._reading.errors import InputError
from camwright._reading.options import MOST_TITLES, Reading
from camwright._reading.wording import suggestion

# Excel's own limits.
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
# Empty cells to the left of a filled one count, since they take as long.
_MOST_CELLS = 20_000_000
_MOST_UNPACKED_MB = 400
# Styles and shared strings are held in memory whole.
_MOST_SHARED_MB = 40
# Sheets of numbers pack to about a tenth.
_MOST_PACKING = 100
# A sheet's table is looked for this far down.
_SEARCHED_ROWS = 10_000
_SAVE_LESS = "copy the table to a new workbook, or save it as CSV"
_SAVE_AGAIN = "open it in a spreadsheet, and save it as an Excel Workbook (xlsx) or as CSV"
# Strict Open XML has these namespaces in place of the usual ones, which alone openpyxl knows.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, reading: Reading) -> Iterator[Row]:
    """The rows of a workbook's table. A formula with no saved value is marked as `UNSAVED`."""
    try:
        book = _Workbook(data)
        title = _chosen_sheet(book, reading)
        reading.say(f'the sheet "{title}" of a workbook')
        yield from book.rows(title)
    except InputError:
        raise
    except Exception:  # openpyxl and its XML parsers share no narrower base
        fault = "this is no xlsx workbook that can be read: it is damaged, or of another format"
        raise InputError(f"{fault}; {_SAVE_AGAIN}") from None


class _Workbook:
    """openpyxl gives either values or formulas, so it is opened again when a value is missing."""

    def __init__(self, data: bytes) -> None:
        self._data, self._archive = data, zipfile.ZipFile(io.BytesIO(data))
        _check_size(self._archive)
        if _STRICT.search(self._archive.read("_rels/.rels")):
            self._data = _with_usual_namespaces(self._archive)
        self._values = self._open(data_only=True)
        sheets = self._values.worksheets
        if not sheets:
            raise InputError(f"the workbook has no sheet of cells; {_SAVE_AGAIN}")
        self.titles: list[str] = [sheet.title for sheet in sheets]
        self.hidden: list[str] = [sheet.title for sheet in sheets if sheet.sheet_state != "visible"]

    def _open(self, data_only: bool) -> Any:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(
                io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
            )

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    @cached_property
    def _has_placeholder_zeros(self) -> bool:
        """Some writers save 0 for every formula, and ask for a recalculation on opening."""
        names = self._archive.namelist()
        settings = self._archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        if not re.search(rb'fullCalcOnLoad="(1|true)"', settings):
            return False
        saved: set[bytes] = set()
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, names):
            with self._archive.open(name) as part:
                while len(saved) < 2 and (chunk := part.read(10**6)):
                    saved.update(re.findall(rb"</f><v>([^<]+)</v>", chunk))
        return saved == {b"0"}

    def rows(self, title: str, last: int | None = None) -> Iterator[Row]:
        formulas, merged = self._formula_rows(title), {} if last else self._merged_columns(title)
        for number, cells in itertools.islice(_numbered_rows(self._values[title]), last):
            texts = ["" if cell.value is None else str(cell.value).strip() for cell in cells]
            if suspects := [i for i, cell in enumerate(cells) if self._may_be_unsaved(cell)]:
                written = next(row for line, row in formulas if line == number)
                for index in suspects:
                    if written[index].data_type == "f":
                        texts[index] = UNSAVED + written[index].coordinate
            # A merged heading belongs to each of its columns. A title is alone in its row.
            for left, right in merged.get(number, ()) if sum(map(bool, texts)) > 1 else ():
                if left < len(texts) and not is_number(texts[left]):
                    texts[left:right] = [texts[left]] * (right - left)
            if any(texts):
                yield number, SheetCells(texts)

    def _merged_columns(self, title: str) -> dict[int, list[tuple[int, int]]]:
        """The merged columns in each of the first rows, which openpyxl skips when it only reads."""
        from openpyxl.utils import range_boundaries

        merged: dict[int, list[tuple[int, int]]] = {}
        with self._values[title]._get_source() as part:
            chunk = b""
            while more := part.read(10**6):
                chunk = chunk[-50:] + more
                for cells in _MERGED.findall(chunk):
                    left, top, right, _ = range_boundaries(cells.decode())
                    if top <= MOST_TITLES:
                        merged.setdefault(top, []).append((left - 1, right))
        return merged

    def _formula_rows(self, title: str) -> Iterator[tuple[int, Any]]:
        yield from _numbered_rows(self._formulas[title])

    def _may_be_unsaved(self, cell: Any) -> bool:
        # A formula that gave an empty text has the type "str". A gap has no row.
        if cell.value is None:
            return cell.data_type != "str" and hasattr(cell, "row")
        return cell.value == 0 and self._has_placeholder_zeros


def _with_usual_namespaces(strict: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as usual:
        for name in strict.namelist():
            usual.writestr(name, _STRICT.sub(_USUAL, strict.read(name)))
    return data.getvalue()


def _check_size(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > _MOST_UNPACKED_MB * 10**6:
        raise _too_large(f"it unpacks to more than {_MOST_UNPACKED_MB} MB")
    for part in parts:
        name, size = part.filename, part.file_size
        if re.fullmatch(r"(xl/(theme/)?)?[^/]+\.xml", name) and size > _MOST_SHARED_MB * 10**6:
            raise _too_large(f"its texts or styles take more than {_MOST_SHARED_MB} MB")
        if name.endswith(".xml") and size > max(10**7, _MOST_PACKING * part.compress_size):
            raise _too_large(f"a part of it unpacks to more than {_MOST_PACKING} times its size")


def _too_large(fault: str) -> InputError:
    return InputError(f"{fault}, the limit; {_SAVE_LESS}")


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    """Every row of a sheet, also the empty ones, up to the limits."""
    # The size that a sheet states may be wrong, and rows beyond it would be lost.
    sheet.reset_dimensions()
    total = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        total += len(cells)
        if number > _MOST_ROWS or len(cells) > _MOST_COLUMNS or total > _MOST_CELLS:
            limit = f"{_MOST_ROWS:,} rows, {_MOST_COLUMNS:,} columns and {_MOST_CELLS:,} cells"
            fault = f'the sheet "{sheet.title}" is past the limit of {limit}'
            raise InputError(f"{fault}; {_SAVE_LESS}")
        yield number, cells


def _chosen_sheet(book: _Workbook, reading: Reading) -> str:
    if reading.sheet is not None:
        for title in book.titles:
            if title.casefold() == reading.sheet.casefold():
                return title
        advice = suggestion(reading.sheet, book.titles)
        raise InputError(f'there is no sheet "{reading.sheet}"; {advice}')
    if len(book.titles) == 1:
        return book.titles[0]
    tables = [title for title in book.titles if _has_table(book.rows(title, _SEARCHED_ROWS))]
    shown = [title for title in tables if title not in book.hidden]
    if len(rivals := shown or tables) > 1:
        raise reading.ask(f"several sheets have tables ({', '.join(rivals)})", "sheet", *rivals)
    if tables and not shown:
        reading.warn(f'only the hidden sheet "{tables[0]}" has a table', "sheet", *tables)
    elif len(tables) > 1:
        reading.say("the tables on hidden sheets are left aside")
    return (rivals or sorted(book.titles, key=book.hidden.__contains__))[0]


def _has_table(rows: Iterator[Row]) -> bool:
    """Three rows with two numbers each, two rows that run across, or a column of readings."""
    head = [list(filter(None, cells)) for _, cells in itertools.islice(rows, MOST_TITLES)]
    counts = [sum(map(is_number, cells)) for cells in head]
    return (
        sum(count >= 2 for count in counts) >= 3
        or sum(count >= 5 for count in counts) == 2
        or sum(len(cells) == 1 and is_number(cells[0]) for cells in head) >= 12
    )
