"""A motion table's rows, in the units of a design file."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camwright._reading.cells import units
from camwright._reading.cells.files import file_bytes, file_rows
from camwright._reading.cells.headers import COUNT, TIME
from camwright._reading.cells.units import advances, is_uniform, millimetres
from camwright._reading.columns import titles
from camwright._reading.columns.places import roles_at
from camwright._reading.columns.table import Column, Table, read_table, second_table_error
from camwright._reading.errors import InputError
from camwright._reading.lifts.columns import motion_columns, not_a_motion_error
from camwright._reading.lifts.one_column import count_as_first_row, with_row_numbers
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
    reading = reading.with_trials(path, partial(read_lifts, path, span_unit, lift_unit))
    choose = partial(motion_columns, turns, lift_unit == "°")
    rows = with_row_numbers(file_rows(file_bytes(path), reading), turns, reading)
    table = read_table(rows, choose, reading)
    drive, lift = _drive_and_lift(table, turns, reading)
    reading.say(f"the drive is {drive.label}, and the lift {lift.label}")
    if not scaled:
        _doubt_drive(drive, lift, reading)
    _check_drive(drive, lift, table)
    alike = span_unit == lift_unit
    spans = in_unit(drive, span_unit, table, reading, is_drive=True, alike=alike)
    lifts = in_unit(lift, lift_unit, table, reading, is_drive=False, alike=alike)
    crank = turns and not scaled and _is_crank(drive, table.notes, reading)
    return LiftRows(np.stack([spans, lifts], axis=1), crank)


def _drive_and_lift(table: Table, turns: bool, reading: Reading) -> tuple[Column, Column]:
    """The drive and the lift. Where nothing names them, the drive is the one that advances."""
    drive, lift = table.first, table.second
    drives = ("angle",) if turns else ("length", "x")
    if lift.role in drives and drive.role not in drives:
        return lift, drive
    if reading.columns and drive.role == "lift" and not lift.role:
        return lift, drive
    if lift.role in ("radius", "diameter") or (turns and drive.role in ("x", "radius")):
        raise not_a_motion_error([drive.place, lift.place], reading)
    if reading.columns:
        return drive, lift
    # With a third role, the first two can't be taken for headings.
    width = 3 if drive.role or lift.role else 0
    orders = ((drive.place, lift.place), (lift.place, drive.place))
    options = ("columns", *(roles_at(reading.example, order, width) for order in orders))
    if not advances(drive.values) and (np.diff(lift.values) > 0).all() and len(lift.values) > 3:
        if drive.role or lift.role:
            raise reading.ask(f"{drive.label} doesn't advance, as a drive does", *options)
        reading.warn(f"{lift.label} is taken as the drive, since it advances", *options)
        return lift, drive
    is_wider = np.ptp(lift.values) > np.ptp(drive.values)
    if not drive.role and is_wider and is_uniform(lift.values) and not is_uniform(drive.values):
        reading.warn(f"{lift.label} is taken as the lift, but goes in equal steps", *options)
    return drive, lift


def _doubt_drive(drive: Column, lift: Column, reading: Reading) -> None:
    if not drive.role and (TIME.search(drive.heading) or COUNT.match(drive.heading)):
        what = "time" if TIME.search(drive.heading) else "a count of rows"
        why = f"{drive.label} looks like {what}, but is taken as the cam's position"
        reading.warn(why, "columns", roles_at(reading.example, (drive.place, lift.place)))


def _check_drive(drive: Column, lift: Column, table: Table) -> None:
    """Refuse rows that are not a single motion over an angle or a travel."""
    values = drive.values
    falls = (np.diff(values) * np.diff(lift.values) < 0).all()
    if re.search("(?i)duration|dauer", drive.heading) and falls and values[0] > values[-1]:
        fault = "it gives how long each lift lasts"
        raise InputError(f"{fault}; a motion table has the lift at each angle")
    for row, line, _ in table.breaks:
        before, after = values[:row], values[row:]
        if ((before.min() < after) & (after < before.max())).sum() > 1:
            raise second_table_error(line)
    if len(values) > 3 and values[0] == len(values) - 1 and values[0] > values[1] < values[2]:
        raise count_as_first_row(values[0])


def in_unit(
    column: Column, unit: str, table: Table, reading: Reading, is_drive: bool, alike: bool = False
) -> Reals:
    """A column's values in `unit`, from the user's unit, else the column's own, else a title's.

    The table's columns are `alike` if both are lengths or both are angles.
    """
    is_angle, notes = unit == "°", table.notes
    other = table.second if column is table.first else table.first
    given = reading.angle_unit if is_angle else reading.length_unit
    # The user's unit is then meant for the column that states none.
    if column.unit and alike and not other.unit:
        given = None
    is_other_quantity = millimetres(column.unit) if is_angle else column.unit in ANGLES
    if is_other_quantity and not given:
        raise InputError(f"{column.label} is in {column.unit}, which can't be turned into {unit}")
    used = given or column.unit
    if not used and is_angle:
        used = _assumed_angle_unit(column, is_drive, notes, reading)
    elif not used:
        used = _assumed_length_unit(column, other if alike else None, notes, reading)
    values = column.values * (units.angle_size if is_angle else units.length_size)(used, reading)
    reading.say(f"{column.label} is in {unit if used == 'deg' else used}")
    if is_angle and is_drive:
        if not given and not reading.turn:
            units.check_stated_angles(column.values, used, column.label, reading)
    elif not given:
        _doubt_size(column, values, used, unit, is_drive, reading)
    return values


def _assumed_angle_unit(column: Column, is_drive: bool, notes: list[str], reading: Reading) -> str:
    if titles.says_radians(notes):
        return "rad"
    if not is_drive or (not column.role and TIME.search(column.heading)):
        return "deg"
    return units.unit_of_angles(column.values, column.label, reading)


def _assumed_length_unit(
    column: Column, other: Column | None, notes: list[str], reading: Reading
) -> str:
    """The unit that a title states, or else mm. `other` is the table's other column of lengths."""
    stated = titles.stated_lengths(notes)
    if len(stated) > 1:
        why = f"its titles speak of {' and '.join(stated)}, and {column.label} has no unit"
        raise reading.ask(why, "length_unit", *stated)
    if stated:
        reading.say(f"a title gives the unit {stated[0]}")
        return stated[0]
    beside = other.unit if other and millimetres(other.unit) not in (None, 1) else ""
    if hint := beside or titles.mentioned_length(notes):
        why = f'{column.label} has no unit and is taken as mm, but the file speaks of "{hint}"'
        likely = hint if millimetres(hint) not in (None, 25.4) else "in"
        reading.warn(why, "length_unit", "mm", likely, column=column.place)
    return "mm"


def _doubt_size(
    column: Column, values: Reals, used: str, unit: str, is_drive: bool, reading: Reading
) -> None:
    """Doubt a unit that is unknown, or that gives an unlikely size."""
    # "Lift (0.01 mm)" may as well tell how finely it was read.
    is_stated = bool(column.unit) and not column.unit[0].isdigit()
    span = float(np.ptp(values))
    least, most = (_POSSIBLE_STROKES if is_stated else _USUAL_STROKES)[unit]
    key, usual = ("angle_unit", "deg") if unit == "°" else ("length_unit", "mm")
    if not is_stated and (odd := _ODD_UNIT.search(column.label)):
        why = f'"{odd[1] or odd[0]}" in {column.label} is no unit that is known'
        reading.warn(why, key, usual, column=column.place)
    elif 0 < span <= least or (span > most and not is_drive):
        likely = "rad" if unit == "°" else _likely_length(float(np.ptp(column.values)))
        size = f"{'travel' if is_drive else 'stroke'} of {amount(float(f'{span:.4g}'), unit)}"
        why = f"the unit of {column.label} is not certain, and a {size} is unusual"
        reading.warn(why, key, likely, usual, used, column=column.place)


def _likely_length(stroke: float) -> str:
    """The unit in which this number is a usual stroke."""
    limits = {"m": 0.08, "in": 1, "mm": 200, "thou": 2000}
    return next((unit for unit, most in limits.items() if stroke <= most), "um")


def _is_crank(drive: Column, notes: list[str], reading: Reading) -> bool:
    shaft = drive.shaft if drive.role or drive.shaft == "crank" else ""
    titled = titles.shaft_in(notes)
    shaft = shaft or titled
    disagree = (shaft, titled) == ("cam", "crank") and not units.is_full_turn(drive.values, 360)
    if shaft == "unsure" or disagree:
        why = "a title speaks of the crank, but the angles are taken as the cam's"
        reading.warn(why, "turn", 360, 720)
    if shaft == "crank":
        reading.say("the angles are the crank's")
    return shaft == "crank"
