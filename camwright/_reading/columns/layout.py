"""Where a table's titles end and its rows begin, and which columns hold numbers."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from camwright._reading.cells.headers import MINUTES, SECONDS, Heading, heading_of, headings_of
from camwright._reading.cells.numbers import approximate_value, is_number
from camwright._reading.cells.rows import CommaCells, Row, SheetCells
from camwright._reading.cells.units import is_uniform
from camwright._reading.columns.header import count_roles, find_header, is_comment
from camwright._reading.columns.places import columns_error, is_by_position
from camwright._reading.errors import InputError
from camwright._reading.options import MOST_TITLES, Reading
from profiles.curve import Reals

# Rows that run across the page have at least this many numbers.
_SHORTEST_ACROSS = 5


class Layout(NamedTuple):
    """A table's parts.

    `titles` are the rows above the `header`, and `rows` the first rows of data.
    `headings` is empty where there is no header. `numeric` are the columns that hold numbers.
    """

    titles: list[Row]
    header: list[Row]
    headings: list[Heading]
    numeric: list[int]
    rows: list[Row]

    def heading(self, index: int) -> Heading:
        return self.headings[index] if index < len(self.headings) else Heading()

    def texts(self, index: int) -> Iterator[str]:
        """The numbers in a column, as they are written."""
        return (row[index] for _, row in self.rows if index < len(row) and is_number(row[index]))

    def values(self, index: int) -> Reals:
        return np.array([approximate_value(text) for text in self.texts(index)])

    def is_constant(self, index: int) -> bool:
        texts = (text.lstrip("+-") for text in self.texts(index))
        first = next(texts, None)
        return first is not None and all(text == first for text in texts)


def layout_of(head: list[Row], reading: Reading) -> Layout:
    """The layout that a file's first rows show. A row with a typing error is still data."""
    head = _transpose_if_across(head, reading)
    numeric = _numeric_columns(head[: 2 * MOST_TITLES])

    def count(cells: list[str]) -> int:
        return sum(is_number(cells[index]) for index in numeric if index < len(cells))

    rows = (i for i, (_, cells) in enumerate(head) if not is_comment(cells))
    first = next((i for i in rows if count(head[i][1]) > len(numeric) / 2), None)
    if first is None:
        raise InputError("no two columns of numbers are found in it")
    width = len(head[first][1])
    before = enumerate(cells for _, cells in head[:first])
    text_lines = [i for i, r in before if is_comment(r) or not count(r) or count_roles(r) > 1]
    places, names = find_header([head[i][1] for i in text_lines], width, numeric, reading)
    header = [text_lines[place] for place in places]
    if header and not is_comment(head[header[0]][1]):
        below = range(header[-1] + 1, first)
        mistyped = (i for i in below if _is_mistyped_row(head[i][1], len(head) - first))
        first = next(mistyped, first)
    elif first and not is_comment(above := head[first - 1][1]):
        first -= _is_numbers(above) or (len(above) == width and count(above) > 0)
    headings = headings_of(names or _labels_beside(head[first:][:3], numeric))
    titles = [head[i] for i in range(first) if i not in header]
    layout = Layout(titles, [head[i] for i in header], headings, numeric, head[first:])
    if 0 < len(headings) <= numeric[-1]:
        _check_short_header(layout, reading)
        headings += [Heading()] * (numeric[-1] + 1 - len(headings))
    return layout


def _check_short_header(layout: Layout, reading: Reading) -> None:
    """Columns past a header's end are spare ones, unless a text's cells may have shifted."""
    cells, count = layout.rows[0][1], len(layout.headings)
    if isinstance(cells, SheetCells) or is_by_position(reading):
        return
    why = f"its header has {count} cells over {layout.numeric[-1] + 1} columns"
    has_marks = (mark in cell for _, row in layout.rows for cell in row for mark in ".,")
    if isinstance(cells, CommaCells) and not any(has_marks):
        why += " (with decimal commas, separate the cells by semicolons)"
    # R and pandas may write row numbers with no heading before the first column.
    elif not (layout.heading(0).role and all(is_uniform(layout.values(i)) for i in (0, 1))):
        return
    raise columns_error(why, layout.numeric, reading, [own.text for own in layout.headings])


def _is_mistyped_row(cells: list[str], rows: int) -> bool:
    """Under a header, a line is a row if it has a number, unless that is the count of the rows."""
    if is_comment(cells) or [cell for cell in cells if cell] == [str(rows)]:
        return False
    return any(is_number(cell) or re.match(r"[-+.]*\d", cell) for cell in cells)


def _is_numbers(cells: list[str]) -> bool:
    is_date = re.search(r"\d[-.]\d+[-.]\d", cells[0])
    return bool(re.fullmatch(r"[-+\d.,]+([\s;|][-+\d.,]+)+", " ".join(cells))) and not is_date


def _numeric_columns(head: list[Row]) -> list[int]:
    """The columns that hold numbers in most rows of the table."""
    rows = [[i for i, cell in enumerate(cells[:200]) if is_number(cell)] for _, cells in head]
    rows = [row for row in rows if len(row) >= 2]
    counts = Counter(index for row in rows for index in row)
    if len(numeric := sorted(i for i, count in counts.items() if 2 * count >= len(rows))) < 2:
        raise InputError("no two columns of numbers are found in it")
    return numeric


def _transpose_if_across(head: list[Row], reading: Reading) -> list[Row]:
    """A table whose angles run across the page, with the lifts below them, is transposed."""
    if len(head) > MOST_TITLES:
        return head
    long = [row for row in head if sum(map(is_number, row[1])) >= _SHORTEST_ACROSS]
    if len(long) < 2:
        return head
    names = [" ".join(itertools.takewhile(lambda c: not is_number(c), row)) for _, row in long]
    is_named = sum(bool(heading_of(name).role) for name in names) >= 2
    if not is_named and (len(long) > 2 or count_roles(head[head.index(long[0]) - 1][1]) >= 2):
        return head
    if len(set(names)) < len(names) > 2:
        raise InputError("its rows run across the page in several blocks; put them in one")
    reading.say("the rows run across the page")
    values = [list(itertools.dropwhile(lambda c: not is_number(c), row)) for _, row in long]
    line, turned = long[0][0], itertools.zip_longest(*values, fillvalue="")
    titles = [(number, [" ".join(cells)]) for number, cells in head if (number, cells) not in long]
    header = [(line, [name.strip(" :=") for name in names])] if any(names) else []
    return [*titles, *header, *((line, list(cells)) for cells in turned if any(cells))]


def _labels_beside(rows: list[Row], numeric: list[int]) -> list[str]:
    """In rows such as "X 34.0 Y 0.0", the word before each number is its heading."""
    before = {tuple(["", *cells][i] for i in numeric if i < len(cells)) for _, cells in rows}
    if len(before) > 1 or count_roles(list(*before)) < 2 or any(map(is_number, *before)):
        return []
    return [["", *rows[0][1]][i] if i in numeric else "" for i in range(len(rows[0][1]))]


def with_minutes(rows: Iterator[Row], headings: list[Heading], angle: int) -> Iterator[Row]:
    """The rows, with columns of degrees, minutes and seconds joined in the first."""
    after = [heading.text.lower().strip(". ") for heading in headings[angle + 1 : angle + 3]]
    marks = "°′″"[: 2 + (after[-1] in SECONDS)] if after and after[0] in MINUTES else ""
    for line, cells in rows:
        if marks and len(cells) > angle and is_number(cells[angle]):
            parts = zip(cells[angle:], marks, strict=False)
            cells[angle] = "".join(part + mark for part, mark in parts if part)
        yield line, cells
