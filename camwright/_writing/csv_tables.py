"""Tables as CSV files."""

import csv
import io
import math
from typing import Any

import numpy as np

from cad.units import MILLIMETRE, Unit
from camwright._framework.blocks import Column, Table
from camwright._framework.display import converted


def csv_bytes(table: Table, unit: Unit = MILLIMETRE, semicolons: bool = False) -> bytes:
    """A table as a CSV file.

    UTF-8 with a header row. A length's name and values change with the unit.
    With `semicolons` between the cells, numbers have decimal commas.
    """
    columns = dict(in_unit(name, column, unit) for name, column in table.columns.items())
    delimiter, mark = (";", ",") if semicolons else (",", ".")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(_cells(column, mark) for column in columns.values()), strict=True))
    # Without a byte order mark, Excel takes a sign such as Ø to be in its own code page.
    marked = semicolons and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if marked else "utf-8", "replace")


def in_unit(name: str, column: Column, unit: Unit) -> tuple[str, Column]:
    name, factor = converted(name, unit)
    return name, column if factor == 1 else factor * np.asarray(column, float)


def _cells(column: Column, mark: str) -> list[str]:
    """Seven decimals, and more in a column of small numbers, such as a jerk per degree."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    sizes = (abs(value) for value in values if isinstance(value, float) and math.isfinite(value))
    largest = max(sizes, default=0.0)
    decimals = 7 if not 1e-9 < largest < 0.1 else 6 - math.floor(math.log10(largest))
    return [_cell(value, decimals, mark) for value in values]


def _cell(value: Any, decimals: int, mark: str) -> str:
    if isinstance(value, float):
        return f"{value:z.{decimals}f}".replace(".", mark) if math.isfinite(value) else ""
    if isinstance(value, str):
        # A spreadsheet would run text that starts like a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else str(value)
