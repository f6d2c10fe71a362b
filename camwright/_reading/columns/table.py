"""From rows of cells to two columns of numbers whose meaning is known."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from camwright._reading.cells import numbers
from camwright._reading.cells.headers import MEASURED, NOMINAL, Heading
from camwright._reading.cells.numbers import UNSAVED, is_number, not_a_number, numbers_of
from camwright._reading.cells.rows import Row, SheetCells
from camwright._reading.cells.units import millimetres
from camwright._reading.columns.choice import Pair, named_columns
from camwright._reading.columns.header import is_comment
from camwright._reading.columns.layout import Layout, layout_of, with_minutes
from camwright._reading.columns.titles import stated_units
from camwright._reading.errors import InputError
from camwright._reading.options import MOST_POINTS, Reading, too_many_points
from camwright._reading.quantities import ANGLES
from camwright._reading.wording import listed
from profiles.curve import Reals

# The columns are told apart by this many rows. A lift may be constant for thousands.
_HEAD = 50_000
_STARTS_A_NUMBER = re.compile(rf"[-+−.,]*\d|(?i:-?nan|-?inf)|#|{UNSAVED}")
_SUMMARY = re.compile(
    r"(?i)max|min|peak|макс|мин|мін|(?P<total>sum|total|mean|average|mittel|итого|разом)"
)


class Column(NamedTuple):
    """`role`, `unit` and `shaft` are empty if the file doesn't say. `place` counts from 0."""

    heading: str
    label: str
    role: str
    unit: str
    values: Reals
    resolution: float
    shaft: str = ""
    place: int = 0


class Break(NamedTuple):
    """Text between the rows: the number of rows above it, and whether it repeats the header."""

    row: int
    line: int
    is_header: bool


class Table(NamedTuple):
    """The two chosen columns. `notes` are the titles, comments and text below the table."""

    first: Column
    second: Column
    notes: list[str]
    breaks: list[Break]


class _Cells(NamedTuple):
    lines: list[int]
    first: list[str]
    second: list[str]
    notes: list[Row]
    breaks: list[Break]


def read_table(
    rows: Iterator[Row], choose: Callable[[Layout, Reading], list[Pair]], reading: Reading
) -> Table:
    """`choose` picks the columns, unless the user has. Further pairs continue the first."""
    layout = layout_of(list(itertools.islice(rows, _HEAD)), reading)
    named = reading.columns
    chosen, *further = [named_columns(named, layout, reading)] if named else choose(layout, reading)
    if layout.titles:
        reading.say(f"the points start on line {layout.rows[0][0]}, below titles")
    body = _measured_rows(itertools.chain(layout.rows, rows), layout, reading)
    angle = next((index for index, heading in chosen.items() if heading.role == "angle"), None)
    if further:
        body = _stack_pairs(list(body), [chosen, *further])
    elif angle is not None:
        body = with_minutes(body, layout.headings, angle)
    cells = _cells(body, list(chosen), layout, reading)
    mark = numbers.decimal_mark((cells.first, cells.second), reading)
    notes = [" ".join(filter(None, row))[:500] for _, row in (*layout.titles, *cells.notes)]
    # A title's unit that some heading has too is about that column.
    headed = {_size(own.unit) for own in layout.headings}
    titled = [unit for unit in stated_units(notes) if _size(unit) not in headed]

    def column(index: int, texts: list[str]) -> Column:
        (values, unit, resolution), heading = numbers_of(texts, cells.lines, mark), chosen[index]
        role = heading.role or ("angle" if unit in ANGLES else "")
        label = label_of(heading, index)
        _check_units_agree(label, unit, heading.unit, titled, reading)
        text, unit = heading.text[:40].strip('"') or label, unit or heading.unit
        return Column(text, label, role, unit, values, resolution, heading.shaft, index)

    first, second = map(column, chosen, (cells.first, cells.second))
    return Table(first, second, notes, cells.breaks)


def _size(unit: str) -> tuple[float | None, float | None]:
    return ANGLES.get(unit), millimetres(unit)


def _check_units_agree(
    label: str, in_cells: str, in_heading: str, in_titles: list[str], reading: Reading
) -> None:
    own = in_cells or in_heading
    is_angle = own in ANGLES
    if not any(_size(own)) or (reading.angle_unit if is_angle else reading.length_unit):
        return
    titles = [unit for unit in in_titles if (unit in ANGLES) == is_angle]
    for source, units in (("its heading", [in_heading]), ("a title", titles)):
        if any(any(_size(unit)) for unit in units) and _size(own) not in map(_size, units):
            why = f"{label} is in {own}, but {source} says {units[0]}"
            raise reading.ask(why, "angle_unit" if is_angle else "length_unit", own, units[0])


def label_of(heading: Heading, index: int) -> str:
    return f'"{heading.text[:40]}"' if heading.text else f"column {index + 1}"


def second_table_error(line: int) -> InputError:
    return InputError(f"a second table starts at line {line}; save each in a file of its own")


def _measured_rows(rows: Iterator[Row], layout: Layout, reading: Reading) -> Iterator[Row]:
    """Where nominal and measured rows alternate, the measured ones."""
    words = [{cell.lower() for cell in cells} for _, cells in layout.rows[:20]]
    if not all(sum(not row.isdisjoint(kind) for row in words) > 1 for kind in (NOMINAL, MEASURED)):
        return rows
    tell = reading.say if set(reading.prefer) & set(MEASURED) else reading.doubt
    tell("it has nominal and measured rows, and the nominal ones are left out")
    return (row for row in rows if not any(cell.lower() in NOMINAL for cell in row[1]))


def _stack_pairs(rows: list[Row], pairs: list[Pair]) -> Iterator[Row]:
    """The rows of side-by-side pairs of columns, one pair after another."""
    for pair in pairs:
        for line, cells in rows:
            moved = [""] * max(len(cells), max(pair) + 1)
            for place, index in zip(pairs[0], pair, strict=True):
                moved[place] = cells[index] if index < len(cells) else ""
            if not is_comment(cells) and any(moved):
                yield line, moved


def _cells(rows: Iterator[Row], indices: list[int], layout: Layout, reading: Reading) -> _Cells:
    """Comments, repeated headers and text below the table are left out. All else is a point."""
    found = _Cells([], [], [], [], [])
    (a, b), needed = indices, max(indices) + 1
    texts: list[Row] = []
    uneven: list[int] = []
    usual = layout.numeric[-1] + 1
    for line, cells in rows:
        padded = cells + [""] * (needed - len(cells)) if len(cells) < needed else cells
        # The first test only saves time: most rows start with a digit.
        is_plain = a == 0 and cells[0].lstrip("-")[:1].isdigit()
        if not is_plain and _is_text(cells, padded[a], padded[b], layout):
            texts.append((line, cells))
            continue
        if texts:
            _skip_text(texts, indices, found, layout, reading)
            texts = []
        is_odd = len(cells) != usual or len(cells) > len(layout.headings) > 0
        if is_odd and _has_shifted(line, cells, layout):
            uneven.append(line)
        if len(found.lines) >= MOST_POINTS:
            raise too_many_points()
        found.lines.append(line)
        found.first.append(padded[a])
        found.second.append(padded[b])
    if not found.lines:
        raise InputError("the columns that were chosen hold no numbers")
    found.notes.extend(texts)
    if found.notes:
        reading.say(f"left out as text: {_lines([line for line, _ in found.notes])}")
    # Speeds and accelerations are often missing from the first and last rows.
    ends = {*found.lines[:3], *found.lines[-3:]}
    if 0 < len(inner := [line for line in uneven if line not in ends]) < len(found.lines) / 5:
        reading.doubt(f"numbers may have slipped a column: the count differs in {_lines(inner)}")
    return found


def _has_shifted(line: int, cells: list[str], layout: Layout) -> bool:
    """Whether a row has fewer or more numbers than the others. More than its header is an error."""
    width, usual = len(layout.headings), layout.numeric[-1] + 1
    if isinstance(cells, SheetCells):
        return False
    if len(cells) > width > 1 and is_number(cells[width]):
        fault = f"line {line} has {len(cells)} cells under a header of {width}"
        raise InputError(f"{fault}; with decimal commas, separate the cells by semicolons")
    return len(cells) < usual or (not width and len(cells) > usual and is_number(cells[usual]))


def _is_text(cells: list[str], first: str, second: str, layout: Layout) -> bool:
    """A comment, a summary such as "Max, 8.89", or a line with no number in the chosen cells."""
    summary = _SUMMARY.match(cells[0])
    # In a column of labels, "Max" may name a point.
    if is_comment(cells) or (summary and (summary["total"] or layout.numeric[0] == 0)):
        return True
    if _STARTS_A_NUMBER.match(first):
        return False
    return not _STARTS_A_NUMBER.match(second) or bool(_SUMMARY.match(first))


def _lines(lines: list[int]) -> str:
    return f"{'lines' if len(lines) > 1 else 'line'} {listed(map(str, lines), most=5)}"


def _skip_text(
    texts: list[Row], indices: list[int], found: _Cells, layout: Layout, reading: Reading
) -> None:
    """Text between rows is a comment, or the head of a new page. Anything else is an error."""

    def letters(cells: list[str]) -> str:
        return re.sub(r"[\W\d]", "", "".join(cells).lower())

    header = {letters(cells) for _, cells in layout.header} - {""}
    repeats = bool(header) and header <= {letters(cells) for _, cells in texts}
    known = {letters(cells) for _, cells in layout.titles} | header | {"", "page", "seite", "стр"}
    for line, cells in texts:
        if repeats and letters(cells) not in known:
            words = " ".join(filter(None, cells))[:40]
            reading.doubt(f'the rows below "{words}" in line {line} are taken as the same table')
        elif not repeats and not is_comment(cells):
            word = next((cells[i] for i in indices if i < len(cells) and cells[i]), "")
            raise not_a_number(line, word)
    found.notes.extend(texts)
    if found.lines:
        found.breaks.append(Break(len(found.lines), texts[0][0], repeats))
