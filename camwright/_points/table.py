"""From rows of cells to two columns of numbers whose meaning is known."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camwright._checks import listed
from camwright._errors import InputError, suggestion
from camwright._points.headers import MEASURED, NOMINAL, ROLES, Heading, pairs_in
from camwright._points.layout import COMMENT, header_of, numeric_columns, with_minutes
from camwright._points.numbers import decimal_mark, is_number, numbers_of
from camwright._points.options import MOST_POINTS, MOST_TITLES, Reading, too_many
from camwright._points.rows import Row
from camwright._quantities import ANGLES, LENGTHS
from profiles.curve import Reals

_COLUMNS = "--columns, as in x,y or angle,radius or -,x,y to skip the first"
_UNIT_IN_TITLE = re.compile(
    r"(?i)\b(inch(es)?|zoll|дюйм\w*|(units?|einheit\w*|единиц\w*|одиниц\w*)\W+(in|cm|m|um|µm|ft|см|м)"
    r"|(in|в) (cm|см|metres|meters))\b(?! mm)"
)


class Column(NamedTuple):
    """`role` is empty where nothing in the file names it, and `unit` likewise."""

    label: str
    role: str
    unit: str
    values: Reals
    resolution: float


def read_columns(
    rows: Iterator[Row], wanted: Sequence[tuple[str, str]], reading: Reading
) -> tuple[Column, Column]:
    """`wanted` are the pairs of roles that would do, best first."""
    head = list(itertools.islice(rows, 2 * MOST_TITLES))
    numeric = numeric_columns(head)
    start, headings = header_of(head, numeric, reading)
    chosen = _chosen(headings, numeric, head[start:], wanted, reading)
    titles = [" ".join(cells) for _, cells in head[:start]]
    if len(titles) > bool(headings):
        reading.say(f"the points start on line {head[start][0]}, below titles")
    stated = reading.length_unit or any(heading.unit in LENGTHS for heading in chosen.values())
    if not stated and (found := _UNIT_IN_TITLE.search(" ".join(titles))):
        raise reading.unclear(f'a title says "{found[0]}", but no column does', "--length-unit")
    width, body = len(headings) if len(headings) > 1 else None, itertools.chain(head[start:], rows)
    angle = next((index for index, heading in chosen.items() if heading.role == "angle"), None)
    data = body if angle is None else with_minutes(body, headings, angle)
    lines, cells = _cells(data, list(chosen), width, reading)
    mark = decimal_mark(cells, reading)

    def column(index: int, texts: list[str]) -> Column:
        (values, unit, resolution), heading = numbers_of(texts, lines, mark), chosen[index]
        label = f'"{heading.text[:40]}"' if heading.text else f"column {index + 1}"
        role = heading.role or "angle" * (unit in ANGLES)
        return Column(label, role, unit or heading.unit, values, resolution)

    first, second = map(column, chosen, cells)
    return first, second


def _chosen(
    headings: list[Heading],
    numeric: list[int],
    rows: list[Row],
    wanted: Sequence[tuple[str, str]],
    reading: Reading,
) -> dict[int, Heading]:
    if reading.columns:
        return _named(reading.columns, headings)
    pairs = pairs_in(headings, wanted)
    if set(reading.prefer) & set(MEASURED):
        pairs = {group: pair for group, pair in pairs.items() if group not in NOMINAL} or pairs
    liked = (group for word in reading.prefer for group in pairs if word == group)
    group = next(liked, next(iter(pairs)) if len(pairs) == 1 else None)
    if group is not None:
        chosen = {index: headings[index] for index in pairs[group]}
        heights = [i for i, h in enumerate(headings) if (h.role, h.group) == ("z", group)]
        level = [i for i in (*chosen, *heights[:1]) if _is_constant(rows, i)]
        # A sketch on another plane has X or Y constant, and Z in its place.
        if heights and len(level) == 1 and level[0] in chosen:
            chosen[heights[0]] = headings[heights[0]]._replace(role=chosen.pop(level[0]).role)
        return chosen
    if pairs:
        names = [",".join(headings[index].text for index in pair) for pair in pairs.values()]
        raise reading.unclear(f"it has {len(pairs)} sets of points", f'--columns "{names[0]}"')
    return {
        i: headings[i] if i < len(headings) else Heading() for i in _two_of(numeric, rows, reading)
    }


def _named(text: str, headings: list[Heading]) -> dict[int, Heading]:
    """The columns by their headings, or else by a role for each column from the left."""
    names = [name.strip().lower() for name in re.split(";" if ";" in text else ",", text)]
    texts = [heading.text.lower() for heading in headings]
    if all(name in texts for name in names):
        chosen = {texts.index(name): headings[texts.index(name)] for name in names}
    else:
        chosen = {}
        for index, name in enumerate(names):
            if name in ROLES:
                own = headings[index] if index < len(headings) else Heading()
                chosen[index] = own._replace(role=ROLES[name])
            elif name not in ("", "-", "_", "skip"):
                known = ["x", "y", "angle", "radius", *texts]
                raise InputError(f'--columns: "{name}" is not known; {suggestion(name, known)}')
    chosen = {index: heading for index, heading in chosen.items() if heading.role != "z"}
    if len(chosen) != 2:
        raise InputError(f"name two columns with {_COLUMNS}")
    return chosen


def _texts(rows: list[Row], index: int) -> list[str]:
    return [cells[index] for _, cells in rows if index < len(cells) and is_number(cells[index])]


def _is_constant(rows: list[Row], index: int) -> bool:
    return len({text.lstrip("+-") for text in _texts(rows, index)}) == 1


def _two_of(numeric: list[int], rows: list[Row], reading: Reading) -> list[int]:
    """Without headings, a constant column is a height, and a first one that counts is a number."""
    kept = list(numeric)
    for index in reversed(numeric):
        if len(kept) > 2 and _is_constant(rows, index):
            kept.remove(index)
            reading.say(f"column {index + 1} is constant, and is left aside")
    counted = [int(text) if text.isdecimal() else math.nan for text in _texts(rows, kept[0])]
    # Whole degrees count too.
    if (
        len(kept) > 2
        and (np.diff(counted) == 1).all()
        and (counted[0], len(counted)) not in ((0, 360), (0, 361))
    ):
        reading.say(f"column {kept.pop(0) + 1} numbers the rows")
    if len(kept) > 2:
        raise reading.unclear(
            f"{len(kept)} columns hold numbers, and no header tells them apart", _COLUMNS
        )
    return kept


def _cells(
    rows: Iterator[Row], indices: list[int], width: int | None, reading: Reading
) -> tuple[list[int], tuple[list[str], list[str]]]:
    """Comments, and text below the table, are left out and named. Every other row is a point."""
    lines: list[int] = []
    first: list[str] = []
    second: list[str] = []
    notes, (a, b), needed = [], indices, max(indices) + 1
    for line, cells in rows:
        # "#12" numbers a point, and "#N/A" is a spreadsheet's error: neither starts a comment.
        if cells[0].startswith(COMMENT) and not re.fullmatch(r"#(\d+|[A-Z/0]+[!?]?)", cells[0]):
            notes.append(line)
            continue
        if width and len(cells) > width and is_number(cells[width]):
            fault = f"line {line} has {len(cells)} cells under a header of {width}"
            raise InputError(f"{fault}; with decimal commas, separate the cells by semicolons")
        if len(lines) >= MOST_POINTS + MOST_TITLES:
            raise too_many()
        cells += [""] * (needed - len(cells))
        lines.append(line)
        first.append(cells[a])
        second.append(cells[b])
    while lines and not re.search(
        r"^[-+−.,]*\d|(?i:^-?nan|^-?inf|^#)", f"{first[-1]}\n{second[-1]}", re.M
    ):
        notes.append(lines.pop())
        del first[-1], second[-1]
    if len(lines) > MOST_POINTS:
        raise too_many()
    if not lines:
        raise InputError("the columns that were chosen hold no numbers")
    if notes:
        shown = listed(map(str, sorted(notes)), most=5)
        reading.say(f"left out as text: line{'s' * (len(notes) > 1)} {shown}")
    return lines, (first, second)
