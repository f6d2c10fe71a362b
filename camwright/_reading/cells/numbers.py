"""Cells as numbers: decimal commas, units, and degrees with minutes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.quantities import ANGLES, LENGTHS
from profiles.curve import Reals

_DIGITS = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_NUMBER = re.compile(
    rf"([-+]?(?:\d{{1,3}}(?:[ ,.'’]\d{{3}})+[.,]\d+|\d{{1,3}}(?: \d{{3}})+|{_DIGITS})"
    r"(?:e[-+]?\d+)?)\s*([^\d\s.,]*)"
)
_MINUTES = re.compile(
    rf"([-+]?)(\d+)\s*[°ºd]\s*(?:({_DIGITS})\s*['′’]?\s*)?(?:(?<=['′’\s])({_DIGITS})\s*(?:[\"″”]|''|′′)?)?"
)
_SAMPLE = 2000
_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_EITHER = ("decimal", "point", "comma")
# Followed by a cell's name, this marks a formula with no saved value. No text has this character.
UNSAVED = "\0"


class Numbers(NamedTuple):
    """A column's values, the unit in its cells if any, and the size of their last digit."""

    values: Reals
    unit: str
    resolution: float


def _normalised(cell: str) -> str:
    plain = cell[:60].lower().replace("−", "-").replace("–", "-")
    # Fortran writes 1.5D-03.
    return re.sub(r"(?<=\d)d(?=[-+]\d+$)", "e", plain) if "d" in plain else plain


def _quantity(plain: str) -> re.Match[str] | None:
    """A number that is bare, or has a unit that we know."""
    found = _NUMBER.fullmatch(plain)
    return found if found and (not found[2] or found[2] in LENGTHS or found[2] in ANGLES) else None


def is_number(cell: str) -> bool:
    plain = _normalised(cell)
    return bool(_quantity(plain) or _MINUTES.fullmatch(plain)) or cell.startswith(UNSAVED)


def approximate_value(cell: str) -> float:
    """A number's value, well enough to tell columns apart before their decimal mark is known."""
    found = re.match(rf"[-+]?{_DIGITS}(e[-+]?\d{{1,2}})?", _normalised(cell))
    return float(found[0].replace(",", ".")) if found else 0.0


def decimal_mark(columns: Sequence[Sequence[str]], reading: Reading) -> str:
    """A comma is decimal, unless points are. Then a comma before three digits may be either."""
    if reading.decimal:
        if (mark := _MARKS.get(reading.decimal.lower())) is None:
            raise reading.ask(f'"{reading.decimal}" is no decimal mark', *_EITHER)
        return mark
    text = "\n\n".join("\n".join(cells) for cells in columns)
    for column in map("\n".join, columns):
        # In a column that goes 670, 1,170, 1,786 the commas are unlikely to be decimal.
        found = re.search(r"(?m)^-?[1-9]\d\d\n-?([1-9][.,]\d{3})$", column)
        if found and not re.search(r"(?m)[.,](?!\d{3}\b)|^[-+]?0?[.,]", column):
            raise reading.ask(f"{found[1]} may have decimals or thousands", *_EITHER)
    if "," not in text:
        return "."
    if both := re.search(r"\d[.,]\d{3}([.,])\d", text):
        mark = both[1]
    elif "." in text:
        for mark in ",.":
            if not re.search(rf"(?m)\{mark}(?!\d{{3}}(\D|$))|^[-+]?0\{mark}", text):
                why = f'both "," and "." stand in numbers, and "{mark}" may mark thousands'
                raise reading.ask(why, *_EITHER)
        reading.say("both commas and points are decimal marks")
        return ""
    else:
        mark = ","
    reading.say(f"decimal {'commas' if mark == ',' else 'points, with commas for thousands'}")
    return mark


def not_a_number(line: int, cell: str) -> InputError:
    fault = f"{cell[:40]!r} is not a number" if cell else "a cell is empty"
    return InputError(f"line {line}: {fault}; mend the row, or delete it")


def numbers_of(cells: Sequence[str], lines: Sequence[int], mark: str) -> Numbers:
    """Every cell must be a number. `mark` is the decimal mark, or empty if both marks are."""
    thousands = {",": ".", ".": ","}.get(mark, "")
    text = "\n".join(cell.replace("\n", " ") for cell in cells)
    if found := re.search(rf"{UNSAVED}(\w+)", text):
        fault = f"the cell {found[1]} is a formula with no saved value"
        raise InputError(f"{fault}; open the workbook in a spreadsheet, recalculate it and save it")
    if thousands and thousands in text:
        if found := re.search(rf"(?m)^[-+−]?0\{thousands}\d+", text):
            line = lines[text.count("\n", 0, found.start())]
            raise InputError(f'line {line}: {found[0]!r} doesn\'t have the decimal mark "{mark}"')
        text = re.sub(rf"(?<=\d)\{thousands}(?=\d{{3}}(\D|$))", "", text)
    plain = text.replace(",", ".").split("\n")
    try:
        values, unit, resolution = np.array(plain, float), "", None
    except ValueError:
        values, unit, resolution = _with_units(plain, cells, lines)
    for index in np.flatnonzero(~(np.abs(values) < 1e9))[:1]:
        raise InputError(f"line {lines[index]}: {cells[index][:40]!r} is no usable number")
    # With a fixed count of significant digits, the largest values are the coarsest.
    sample = np.unique(np.linspace(0, len(cells) - 1, _SAMPLE).astype(int))
    largest = sample[np.argsort(-np.abs(values[sample]))[: max(len(sample) // 3, 20)]]
    return Numbers(values, unit, resolution or min(_last_digit(plain[index]) for index in largest))


def _last_digit(text: str) -> float:
    found = re.search(r"\d*\.?(\d*)(?:e([-+]?\d+))?", text.lower().lstrip("+-−–"))
    return 10.0 ** min(int(found[2] or 0) - len(found[1]), 0) if found else 1.0


def _with_units(
    plain: list[str], cells: Sequence[str], lines: Sequence[int]
) -> tuple[Reals, str, float | None]:
    """A bare number among cells with a unit has that unit too."""
    values, finest = np.empty(len(plain)), None
    units: dict[tuple[bool, float], str] = {}
    for index, cell in enumerate(map(_normalised, plain)):
        if found := _quantity(cell):
            values[index], unit = float(re.sub("[ '’]", "", found[1])), found[2]
        elif (found := _MINUTES.fullmatch(cell)) and all(float(found[i] or 0) < 60 for i in (3, 4)):
            parts = (float(part or 0) / 60**power for power, part in enumerate(found.groups()[1:]))
            values[index], unit = sum(parts) * (-1 if found[1] == "-" else 1), "°"
            finest = min(finest or 1.0, 1 / 3600 if found[4] else 1 / 60)
        else:
            raise not_a_number(lines[index], cells[index])
        if unit:
            units[(unit in ANGLES, ANGLES.get(unit) or LENGTHS[unit])] = unit
        if len(units) > 1:
            mixed = " and ".join(units.values())
            raise InputError(f"line {lines[index]}: one column mixes {mixed}")
    return values, next(iter(units.values()), ""), finest
