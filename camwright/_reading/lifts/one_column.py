"""Readings with no angles. They were taken at equal steps, so their row numbers are the drive."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from camwright._reading.cells.headers import heading_of
from camwright._reading.cells.numbers import approximate_value, is_number
from camwright._reading.cells.rows import CommaCells, Row, SheetCells, Words
from camwright._reading.cells.units import advances, is_uniform, millimetres
from camwright._reading.errors import InputError
from camwright._reading.options import MOST_TITLES, Reading

_BAD_READING = re.compile(r"(?i)-?(nan|inf|n/?a)|#[a-z/0]+[!?]?|(?!max|min|peak)\w* ?\d*[.,．]\w+")


def with_row_numbers(rows: Iterator[Row], turns: bool, reading: Reading) -> Iterator[Row]:
    """A single column of readings as a table of two columns. Any other rows as they are."""
    head = list(itertools.islice(rows, 3 * MOST_TITLES))
    has_commas = _has_decimal_commas(head)
    counts = Counter(_number_places(cells, has_commas) for _, cells in head)
    place = max(counts.keys() - {()}, key=counts.__getitem__, default=())
    if len(place) != 1 or 2 * sum(n for at, n in counts.items() if len(at) > 1) > counts[place]:
        return itertools.chain(head, rows)
    head.extend(rows)

    def reading_in(cells: list[str]) -> str:
        """Only in a sheet is it certain which of several numbers is the reading."""
        places = _number_places(cells, has_commas)
        if places != place and not (isinstance(cells, SheetCells) and place[0] in places):
            return ""
        return ",".join(cells) if has_commas else cells[place[0]]

    readings = [reading_in(cells) for _, cells in head]
    values = np.array([approximate_value(cell) for cell in readings if cell])
    if len(values) < 3 or is_uniform(values):
        return iter(head)
    _check_readings(len(values), values[0], turns, reading)
    if np.ptp(np.diff([line for line, _ in itertools.compress(head, readings)])):
        reading.doubt("some lines between the readings have none, and are not counted as steps")
    reading.say(f"its readings have no angles, and {reading.turn:g} equal steps make a turn")
    number = map(str, itertools.count())
    table = [
        (line, [next(number), cell] if cell else [" ".join(filter(None, cells))])
        for (line, cells), cell in zip(head, readings, strict=True)
    ]
    first = next(i for i, row in enumerate(head) if place[0] in _number_places(row[1], has_commas))
    for line, (text, *reading_cell) in (table[first - 1], table[-1]):
        if not reading_cell and _BAD_READING.fullmatch(text):
            reading.doubt(f"{text[:40]!r} in line {line} may be a reading, but is not counted")
    title = table[first - 1][1][0] if first else ""
    heading = title if millimetres(heading_of(title).unit) else "Lift"
    return iter([*table[:first], (table[first][0], ["Row (°)", heading]), *table[first:]])


def _number_places(cells: list[str], has_commas: bool) -> tuple[int, ...]:
    places = tuple(index for index, cell in enumerate(cells[:200]) if is_number(cell))
    if has_commas and places == (0, 1):
        return (0,)
    # "Cam 7" is a title.
    return () if isinstance(cells, Words) and len(cells) > 1 == len(places) else places


def _has_decimal_commas(head: list[Row]) -> bool:
    """Whether rows such as "1,25" are one number. As two, neither would advance as a drive does."""
    rows = [cells for _, cells in head if isinstance(cells, CommaCells) and is_number(cells[0])]
    if not rows or any(len(r) > 2 or not "".join(r).lstrip("-").isdecimal() for r in rows):
        return False
    return not any(advances(np.array([approximate_value(r[i]) for r in rows])) for i in (0, -1))


def count_as_first_row(count: float) -> InputError:
    return InputError(f"its first row, {count:g}, looks like the count of the rest; delete it")


def _check_readings(count: int, first: float, turns: bool, reading: Reading) -> None:
    why = f"it has one column of {count} readings"
    if first == count - 1:
        raise count_as_first_row(first)
    if not turns:
        raise InputError(f"{why}; add a column with the travel at each")
    if reading.turn is None:
        why += " and no angles, so turn must say how many rows make a turn of the cam"
        why += " (one fewer if the last repeats the first)"
        raise reading.ask_untested(why, "turn", count, count - 1)
