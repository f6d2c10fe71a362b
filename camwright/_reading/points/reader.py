"""One reader for every file of points."""

from functools import partial
from pathlib import Path

import numpy as np

from camwright._reading.cells.files import file_bytes, file_rows, file_text
from camwright._reading.cells.units import millimetres
from camwright._reading.columns.choice import profile_columns
from camwright._reading.columns.table import Table, read_table, second_table_error
from camwright._reading.columns.titles import mentioned_length, says_radians, stated_lengths
from camwright._reading.options import Reading
from camwright._reading.points.drawings import is_drawing
from camwright._reading.points.plane import PointTable, in_the_plane, length_scale
from camwright._reading.points.script import is_script, script_points
from camwright._reading.quantities import LONGEST


def read_points(path: Path, reading: Reading) -> PointTable:
    data = file_bytes(path)
    reading = reading.with_trials(path, partial(read_points, path))
    if is_drawing(data):
        from camwright._reading.points.drawn_profile import read_drawing

        table = read_drawing(data, reading).table
    elif is_script(text := file_text(data, reading)):
        points, resolution, closed = script_points(text, reading)
        scale = length_scale("", reading)
        table = PointTable(scale * points, scale * resolution, closed or None)
    else:
        rows = file_rows(data, reading, text)
        table = _profile(read_table(rows, profile_columns, reading), reading)
    if (reach := np.abs(table.points).max()) > 10 * LONGEST:
        why = f"a point lies {reach / 1000:.4g} m from the origin"
        raise reading.ask(why, "length_unit", "mm", "um")
    return table


def _profile(table: Table, reading: Reading) -> PointTable:
    columns = [table.first, table.second]
    if not reading.length_unit and not any(millimetres(column.unit) for column in columns):
        stated = stated_lengths(table.notes)
        others = [unit for unit in stated if millimetres(unit) != 1]
        if hint := next(iter(others), "") if stated else mentioned_length(table.notes):
            why = f'a title says "{hint}", but no column does'
            raise reading.ask(why, "length_unit", "in" if hint == '"' else hint, "mm")
    if says_radians(table.notes):
        columns = [c._replace(unit=c.unit or "rad") if c.role == "angle" else c for c in columns]
    profile = in_the_plane(columns[0], columns[1], reading)
    for row, line, is_header in table.breaks:
        if is_header and row < len(profile.points) and not _continues(profile, row):
            raise second_table_error(line)
    return profile


def _continues(profile: PointTable, row: int) -> bool:
    """Whether the points from this row on continue those before it, which have not yet closed."""
    points = profile.points
    steps = np.abs(np.diff(points))
    longest = np.delete(steps, row - 1).max(initial=0)
    has_closed = row > 3 and abs(points[row - 1] - points[0]) < 1.5 * steps[: row - 1].max()
    return bool(steps[row - 1] <= 2 * longest and (not has_closed or len(points) - row < 3))
