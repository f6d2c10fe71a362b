"""Tables as CSV files."""

import csv
import io
import math
from typing import Any

import numpy as np

from cad.units import MILLIMETRE, Unit
from camwright._framework.blocks import Column, Table
from camwright._framework.display import in_length_unit
from profiles.epsilons import RATIO_EPS


def csv_bytes(table: Table, unit: Unit = MILLIMETRE, semicolons: bool = False) -> bytes:
    """UTF-8 with a header row. With `semicolons` between the cells, numbers have decimal commas."""
    columns = dict(_in_unit(name, column, unit) for name, column in table.columns.items())
    delimiter, mark = (";", ",") if semicolons else (",", ".")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(_cells(column, mark) for column in columns.values()), strict=True))
    # Without a byte order mark, Excel takes a sign such as Ø to be in its own code page.
    needs_bom = semicolons and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if needs_bom else "utf-8", "replace")


def _in_unit(name: str, column: Column, unit: Unit) -> tuple[str, Column]:
    name, factor = in_length_unit(name, unit)
    return name, column if factor == 1 else factor * np.asarray(column, float)


def _cells(column: Column, mark: str) -> list[str]:
    """Seven decimals, and more in a column of small numbers, such as a jerk per degree."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    sizes = (abs(value) for value in values if isinstance(value, float) and math.isfinite(value))
    largest = max(sizes, default=0.0)
    decimals = 7 if not RATIO_EPS < largest < 0.1 else 6 - math.floor(math.log10(largest))
    return [
        _quote_formula(v) if isinstance(v, str) else cell_text(v, decimals, mark) for v in values
    ]


def _quote_formula(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def cell_text(value: Any, decimals: int, mark: str = ".") -> str:
    if isinstance(value, float):
        return f"{value:z.{decimals}f}".replace(".", mark) if math.isfinite(value) else ""
    return "" if value is None else str(value)
