"""A motion table's rows, in the units of a design file."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camwright._reading.cells.files import file_bytes, file_rows
from camwright._reading.cells.headers import COUNT, TIME
from camwright._reading.cells.units import (
    advances,
    angle_size,
    check_stated_angles,
    evenly,
    full_turn,
    length_size,
    millimetres,
    unit_of_angles,
)
from camwright._reading.columns.places import by_place
from camwright._reading.columns.table import Column, Table, read_table, second_table
from camwright._reading.columns.titles import (
    mentioned_length,
    says_radians,
    shaft_in,
    stated_lengths,
)
from camwright._reading.errors import InputError
from camwright._reading.lifts.columns import motion_columns, not_a_motion
from camwright._reading.lifts.one_column import with_row_numbers
from camwright._reading.options import Reading
from camwright._reading.quantities import ANGLES, amount
from profiles.curve import Reals

# A stroke outside these, in a table that states no unit, is more likely in another one.
_USUAL_STROKES = {"mm": (1.0, 200.0), "°": (1.6, 180.0)}
# A stroke outside these is in doubt even where its unit is stated.
_POSSIBLE_STROKES = {"mm": (0.02, 1000.0), "°": (0.02, 360.0)}
_ODD_UNIT = re.compile(r"%|[(\[]\s*([^\s\d()\[\]]{1,3}|counts?|div\w*|norm\w*)\s*[)\]]")


class LiftRows(NamedTuple):
    """Rows of drive and lift. `crank` says that a heading or a title counts in crank degrees."""

    rows: Reals
    crank: bool = False


def read_lifts(path: Path, span_unit: str, lift_unit: str, reading: Reading) -> LiftRows:
    """The rows of a motion table in the file's order, with each unit "°" or "mm".

    Where the user has said what the drive counts for a turn, it may be anything.
    """
    turns, scaled = span_unit == "°", reading.turn is not None
    reading = replace(reading, example="angle,lift" if turns else "length,lift")
    reading = reading.trying(path, partial(read_lifts, path, span_unit, lift_unit))
    choose = partial(motion_columns, turns, lift_unit == "°")
    rows = with_row_numbers(file_rows(file_bytes(path), reading), turns, reading)
    table = read_table(rows, choose, reading)
    drive, lift = _in_order(table, turns, reading)
    reading.say(f"the drive is {drive.label}, and the lift {lift.label}")
    if not scaled:
        _doubt_drive(drive, lift, reading)
    _check_drive(drive, lift, table)
    spans = converted(drive, span_unit, lift, lift_unit, table.notes, reading, is_drive=True)
    lifts = converted(lift, lift_unit, drive, span_unit, table.notes, reading, is_drive=False)
    crank = turns and not scaled and _is_crank(drive, table.notes, reading)
    return LiftRows(np.stack([spans, lifts], axis=1), crank)


def _in_order(table: Table, turns: bool, reading: Reading) -> tuple[Column, Column]:
    """The drive and the lift. Where nothing names them, the drive is the one that advances."""
    drive, lift = table.first, table.second
    drives = ("angle",) if turns else ("length", "x")
    if lift.role in drives and drive.role not in drives:
        return lift, drive
    if reading.columns and drive.role == "lift" and not lift.role:
        return lift, drive
    if lift.role in ("radius", "diameter") or (turns and drive.role in ("x", "radius")):
        raise not_a_motion([drive.place, lift.place], reading)
    if reading.columns:
        return drive, lift
    # With a third role, the first two can't be taken for headings.
    width = 3 if drive.role or lift.role else 0
    orders = ((drive.place, lift.place), (lift.place, drive.place))
    options = ("--columns", *(by_place(reading.example, order, width) for order in orders))
    if not advances(drive.values) and (np.diff(lift.values) > 0).all() and len(lift.values) > 3:
        if drive.role or lift.role:
            raise reading.unclear(f"{drive.label} doesn't advance, as a drive does", *options)
        reading.unsure(f"{lift.label} is taken as the drive, since it advances", *options)
        return lift, drive
    is_wider = np.ptp(lift.values) > np.ptp(drive.values)
    if not drive.role and is_wider and evenly(lift.values) and not evenly(drive.values):
        reading.unsure(f"{lift.label} is taken as the lift, but goes in equal steps", *options)
    return drive, lift


def _doubt_drive(drive: Column, lift: Column, reading: Reading) -> None:
    name = drive.label.strip('"')
    if not drive.role and (TIME.search(name) or COUNT.match(name)):
        what = "time" if TIME.search(name) else "a count of rows"
        why = f"{drive.label} looks like {what}, but is taken as the cam's position"
        reading.unsure(why, "--columns", by_place(reading.example, (drive.place, lift.place)))


def _check_drive(drive: Column, lift: Column, table: Table) -> None:
    """Refuse rows that are no one motion over an angle or a travel."""
    values, name = drive.values, drive.label.strip('"')
    falls = (np.diff(values) * np.diff(lift.values) < 0).all()
    if re.search("(?i)duration|dauer", name) and falls and values[0] > values[-1]:
        raise InputError(
            "it gives how long each lift lasts; a motion table has the lift at each angle"
        )
    for row, line, _ in table.breaks:
        before, after = values[:row], values[row:]
        if ((before.min() < after) & (after < before.max())).sum() > 1:
            raise second_table(line)
    if len(values) > 3 and values[0] == len(values) - 1 and values[0] > values[1] < values[2]:
        raise InputError(
            f"its first row, {values[0]:g}, looks like the count of the rest; delete it"
        )


def converted(
    column: Column,
    unit: str,
    other: Column,
    other_unit: str,
    notes: list[str],
    reading: Reading,
    is_drive: bool,
) -> Reals:
    """The user's unit comes first, then the column's own, then that of a title."""
    is_angle = unit == "°"
    given = reading.angle_unit if is_angle else reading.length_unit
    # Where both columns are lengths, or angles, it is meant for the one that states none.
    if column.unit and unit == other_unit and not other.unit:
        given = None
    is_alien = millimetres(column.unit) if is_angle else column.unit in ANGLES
    if is_alien and not given:
        raise InputError(f"{column.label} is in {column.unit}, which can't be turned into {unit}")
    used = given or column.unit
    if not used and is_angle:
        used = "rad" if says_radians(notes) else _bare_angles(column, is_drive, reading)
    elif not used:
        used = _bare_lengths(column, other if unit == other_unit else None, notes, reading)
    values = column.values * (angle_size if is_angle else length_size)(used, reading)
    reading.say(f"{column.label} is in {unit if used == 'deg' else used}")
    if is_angle and is_drive:
        if not given and not reading.turn:
            check_stated_angles(column.values, used, column.label, reading)
    elif not given:
        _doubt_size(column, values, used, unit, is_drive, reading)
    return values


def _bare_angles(column: Column, is_drive: bool, reading: Reading) -> str:
    if not is_drive or (not column.role and TIME.search(column.label.strip('"'))):
        return "deg"
    return unit_of_angles(column.values, column.label, reading)


def _bare_lengths(column: Column, other: Column | None, notes: list[str], reading: Reading) -> str:
    """The unit that a title states, or else mm. `other` is the table's other column of lengths."""
    stated = stated_lengths(notes)
    if len(stated) > 1:
        why = f"its titles speak of {' and '.join(stated)}, and {column.label} has no unit"
        raise reading.unclear(why, "--length-unit", *stated)
    if stated:
        reading.say(f"a title gives the unit {stated[0]}")
        return stated[0]
    beside = other.unit if other and millimetres(other.unit) not in (None, 1) else ""
    if hint := beside or mentioned_length(notes):
        why = f'{column.label} has no unit and is taken as mm, but the file speaks of "{hint}"'
        reading.unsure(
            why, "--length-unit", "mm", hint if millimetres(hint) not in (None, 25.4) else "in"
        )
    return "mm"


def _doubt_size(
    column: Column, values: Reals, used: str, unit: str, is_drive: bool, reading: Reading
) -> None:
    """Doubt a unit that is unknown, or that gives an unlikely size."""
    # "Lift (0.01 mm)" may as well tell how finely it was read.
    is_stated = bool(column.unit) and not column.unit[0].isdigit()
    span = float(np.ptp(values))
    least, most = (_POSSIBLE_STROKES if is_stated else _USUAL_STROKES)[unit]
    flag, usual = ("--angle-unit", "deg") if unit == "°" else ("--length-unit", "mm")
    if not is_stated and (odd := _ODD_UNIT.search(column.label)):
        why = f'"{odd[1] or odd[0]}" in {column.label} is no unit that is known'
        reading.unsure(why, flag, usual)
    elif 0 < span <= least or (span > most and not is_drive):
        likely = "rad" if unit == "°" else _likely_length(float(np.ptp(column.values)))
        size = f"{'travel' if is_drive else 'stroke'} of {amount(float(f'{span:.4g}'), unit)}"
        why = f"the unit of {column.label} is not certain, and a {size} is unusual"
        reading.unsure(why, flag, likely, usual, used)


def _likely_length(stroke: float) -> str:
    """The unit in which this number is a usual stroke."""
    limits = {"m": 0.08, "in": 1, "mm": 200, "thou": 2000}
    return next((unit for unit, most in limits.items() if stroke <= most), "um")


def _is_crank(drive: Column, notes: list[str], reading: Reading) -> bool:
    shaft = drive.shaft if drive.role or drive.shaft == "crank" else ""
    titled = shaft_in(notes)
    shaft = shaft or titled
    if shaft == "unsure" or (
        (shaft, titled) == ("cam", "crank") and not full_turn(drive.values, 360)
    ):
        why = "a title speaks of the crank, but the angles are taken as the cam's"
        reading.unsure(why, "--turn", 360, 720)
    if shaft == "crank":
        reading.say("the angles are the crank's")
    return shaft == "crank"
