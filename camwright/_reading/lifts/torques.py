"""Rows of angle and torque, or of travel and force."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from camwright._reading.cells.files import file_bytes, file_rows
from camwright._reading.columns.table import Column, read_table
from camwright._reading.errors import InputError
from camwright._reading.lifts.columns import motion_columns
from camwright._reading.lifts.reader import in_unit
from camwright._reading.options import Reading
from camwright._reading.quantities import parse_quantity
from profiles.curve import Reals

_UNIT = re.compile(r"[(\[]([^)\]]+)[)\]]|(?:,| in |/)\s*(.+)")
# In a column of forces, these units of mass mean weights.
_WEIGHTS = {"lb": "lbf", "lbs": "lbf", "kg": "kgf"}


def read_torques(path: Path, span_unit: str, reading: Reading) -> Reals:
    """The rows in the file's order: in degrees and N·m, or for a `span_unit` of mm in mm and N."""
    turns = span_unit == "°"
    unit, what = ("N·m", "torque") if turns else ("N", "force")
    reading = replace(reading, example=f"{'angle' if turns else 'length'},{what}")
    reading = reading.with_trials(path, partial(read_torques, path, span_unit))
    choose = partial(motion_columns, turns, False)
    table = read_table(file_rows(file_bytes(path), reading), choose, reading)
    drive, load = table.first, table.second
    if load.role in ("angle", "length", "x") and drive.role != load.role:
        drive, load = load, drive
    reading.say(f"the drive is {drive.label}, and the {what} {load.label}")
    spans = in_unit(drive, span_unit, table, reading, is_drive=True)
    return np.stack([spans, load.values * _size(load, unit, reading)], axis=1)


def _size(column: Column, unit: str, reading: Reading) -> float:
    """How many of `unit` the unit in a column's heading is."""
    found = _UNIT.search(name := column.heading)
    said = (found[1] or found[2]) if found else name.replace("_", " ").split()[-1]
    try:
        size = parse_quantity(f"1 {_WEIGHTS.get(said.lower(), said)}", unit)
    except ValueError:
        if found:
            raise InputError(f'"{said}" in {column.label} is no unit that gives {unit}') from None
        reading.doubt(f"{column.label} has no unit in brackets, and is taken as {unit}")
        return 1.0
    reading.say(f"{column.label} is in {said}")
    return size
