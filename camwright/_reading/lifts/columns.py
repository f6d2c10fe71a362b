"""Which columns of a motion table are its drive and its lift."""

import itertools
import re
from collections.abc import Callable

import numpy as np

from camwright._reading.cells.headers import COUNT, TIME
from camwright._reading.cells.units import advances, is_uniform, millimetres
from camwright._reading.columns import choice
from camwright._reading.columns.choice import Pair, counts_rows, pair_choices, pairs_error
from camwright._reading.columns.layout import Layout
from camwright._reading.columns.places import columns_error, roles_at
from camwright._reading.columns.table import label_of
from camwright._reading.errors import InputError
from camwright._reading.options import Reading
from camwright._reading.quantities import ANGLES


def not_a_motion_error(places: list[int], reading: Reading) -> InputError:
    why = "it seems to hold a profile's points, and a motion table has angles and lifts"
    pairs = itertools.permutations(places[:4], 2)
    return reading.ask(why, "columns", *(roles_at(reading.example, pair) for pair in pairs))


def motion_columns(turns: bool, swings: bool, layout: Layout, reading: Reading) -> list[Pair]:
    """The drive, then the lift. The cam `turns` or slides, and the follower `swings` or slides."""
    columns = _candidates(layout, reading)
    drives = _drives(columns, turns, layout)
    if len(drives) > 1 and (blocks := _blocks(drives, columns, layout, reading)):
        return [{index: layout.heading(index) for index in pair} for pair in blocks]
    # An arm's angle is a lift.
    drive = drives[0]
    others = [i for i in columns if i not in drives or (swings and i != drive)]
    lifts = _lifts(others or drives[1:], swings, layout, reading)
    if len(drives) > 1 and len(columns) > 2 and not _same_in_other_units(drives, layout):
        pairs = [(one, min(lifts, key=lambda i: (i < one, abs(i - one)))) for one in drives]
        if pairs := [pair for pair in pairs if pair[0] != pair[1]]:
            raise pairs_error(f"{len(drives)} columns could be the drive", pairs, layout, reading)
    if len(layout.numeric) > 2 and drive in layout.numeric and not advances(layout.values(drive)):
        why = f"{label_of(layout.heading(drive), drive)} doesn't advance, as a drive does"
        raise columns_error(why, layout.numeric, reading, [own.text for own in layout.headings])
    lift = _one_lift(drive, lifts, layout, reading)
    if (name := layout.heading(lift).text) and COUNT.match(name) and counts_rows(layout, lift):
        raise columns_error("no column is headed as a lift", layout.numeric, reading)
    return [{index: layout.heading(index) for index in (drive, lift)}]


def _narrow_down(columns: list[int], *tests: Callable[[int], object]) -> list[int]:
    """The columns that pass each test in turn. A test that none passes is skipped."""
    for test in tests:
        if len(columns) > 1:
            columns = [index for index in columns if test(index)] or columns
    return columns


def _data_columns(layout: Layout) -> list[int]:
    """The numeric columns. A lift's column that has gaps is included too."""
    roles = {layout.heading(index).role for index in layout.numeric}
    named = (
        index
        for index, own in enumerate(layout.headings)
        if own.role in ("angle", "lift")
        and (own.role not in roles or next(layout.texts(index), ""))
    )
    return sorted({*layout.numeric, *named})


def _candidates(layout: Layout, reading: Reading) -> list[int]:
    """The columns except speeds, row numbers and, without a header, constants."""
    if layout.headings:
        columns = [i for i in _data_columns(layout) if layout.heading(i).role != "derived"]
        if len(columns) < 2:
            names = ", ".join(label_of(layout.heading(i), i) for i in layout.numeric[:5])
            raise columns_error(f"{names} are not a drive and a lift", layout.numeric, reading)
        if len(columns) > 2 and COUNT.match(layout.heading(columns[0]).text):
            return columns[1:] if is_uniform(layout.values(columns[0])) else columns
        return columns
    columns = choice.varying_columns(layout, reading)
    if len(columns) == 3 and counts_rows(layout, columns[0]):
        # Whole degrees, a lift and a speed look much the same.
        second, words = layout.values(columns[1]), f"column {columns[0] + 1} numbers the rows"
        if is_uniform(second):
            reading.say(words)
            return columns[1:]
        if (np.diff(second) > 0).all() and layout.values(columns[0])[0] in (0, 1):
            choices = (roles_at(reading.example, pair) for pair in (columns[1:], columns[:2]))
            reading.warn(f"it is taken that {words}", "columns", *choices)
            return columns[1:]
    return choice.at_most_two(columns, reading)


def _drives(columns: list[int], turns: bool, layout: Layout) -> list[int]:
    """The columns that are headed most like the drive."""
    own = layout.heading

    def is_drive(index: int) -> bool:
        if not turns:
            return own(index).role in ("length", "x")
        if own(index).text.lower() in ("cam", "camshaft"):
            return len(columns) > 2 and is_uniform(layout.values(index))
        return own(index).role == "angle" or (own(index).unit in ANGLES and bool(own(index).shaft))

    if named := [index for index in columns if is_drive(index)]:
        return _narrow_down(
            named,
            lambda i: advances(layout.values(i)),
            lambda i: own(i).shaft == "cam",
            lambda i: not re.search("follower|arm|rocker|lever", own(i).group),
            lambda i: own(i).shaft == "crank" or not own(i).group,
            lambda i: own(i).shaft != "crank",
        )
    # Under "Position, Lift" the first is the drive.
    unnamed = _narrow_down(
        columns,
        lambda i: turns and own(i).unit in ANGLES and own(i).role != "lift",
        # An "angular displacement" that keeps growing is the cam's.
        lambda i: turns and own(i).unit in ANGLES and advances(layout.values(i)),
        lambda i: not turns or millimetres(own(i).unit) is None,
        lambda i: own(i).role != "lift",
        lambda i: own(i).role != "lift" or re.search("(?i)position", own(i).text),
        lambda i: own(i).role != "y",
        lambda i: len(columns) == 2 or not TIME.search(own(i).text),
        lambda i: len(columns) == 2 or advances(layout.values(i)),
    )
    return unnamed[:1] if len(columns) == 2 else unnamed


def _lifts(columns: list[int], swings: bool, layout: Layout, reading: Reading) -> list[int]:
    """The columns that are headed most like the lift."""
    own = layout.heading
    lifts = _narrow_down(
        columns,
        lambda i: (own(i).role == "angle" or own(i).unit in ANGLES) == swings or not own(i).unit,
        lambda i: own(i).role == "lift",
        lambda i: own(i).role != "angle" or (swings and own(i).shaft != "crank"),
        lambda i: not TIME.search(own(i).text),
        lambda i: not layout.is_constant(i),
    )
    roles = {own(index).role for index in lifts}
    if roles >= {"x", "y"} or roles <= {"radius", "diameter"}:
        raise not_a_motion_error(layout.numeric, reading)
    return _narrow_down(
        lifts,
        lambda i: own(i).role in ("y", "length"),
        # Beside "Reading (mm)", a column with no heading is a spare one.
        lambda i: own(i).text or not any(own(other).unit for other in lifts),
    )


def _same_in_other_units(columns: list[int], layout: Layout) -> bool:
    """As "Lift (mm)" and "Lift (in)" are."""
    headings = [layout.heading(index) for index in columns]
    units = {own.unit for own in headings} - {""}
    if len(units) < len(columns) or len({(own.role, own.group) for own in headings}) > 1:
        return False
    spans = [
        np.ptp(layout.values(index)) * (ANGLES.get(own.unit) or millimetres(own.unit) or 0)
        for index, own in zip(columns, headings, strict=True)
    ]
    return bool(np.ptp(spans) <= 0.01 * max(spans))


def _one_lift(drive: int, lifts: list[int], layout: Layout, reading: Reading) -> int:
    own = layout.heading
    if len(lifts) == 1 or _same_in_other_units(lifts, layout):
        return lifts[0]
    why = f"{len(lifts)} columns could be the lift"
    choices = pair_choices([(drive, index) for index in lifts], layout, reading)
    # "Cam lift" goes with "Cam angle", and "Lift" with "Angle".
    alike = [i for i in lifts if own(i).role and own(i).group == own(drive).group]
    if len(alike) != 1:
        raise reading.ask(why, "columns", *choices)
    taken = label_of(own(alike[0]), alike[0])
    reading.warn(f"{taken} is taken, but {why}", "columns", *choices)
    return alike[0]


def _blocks(
    drives: list[int], columns: list[int], layout: Layout, reading: Reading
) -> list[tuple[int, int]]:
    """The pairs of a table that is printed in blocks side by side, or none if it isn't."""
    own = layout.heading
    lifts = [index for index in columns if own(index).role == "lift"]
    lifts = lifts or [index for index in columns if index not in drives]
    if len(lifts) != len(drives) or any(len({own(i) for i in s}) > 1 for s in (drives, lifts)):
        return []
    pairs = list(zip(drives, lifts, strict=True))
    # A row of names above the header, such as "Intake" and "Exhaust", tells the blocks apart.
    is_named = bool(layout.titles) and len({*layout.titles[-1][1]} - {""}) == len(pairs)
    values = [layout.values(index) for index in drives]
    longest = max(np.diff(block).max(initial=0) for block in values)
    if is_named or not all(0 <= b[0] - a[-1] <= longest for a, b in itertools.pairwise(values)):
        raise pairs_error(f"it has {len(pairs)} tables side by side", pairs, layout, reading)
    reading.say(f"its {len(pairs)} blocks side by side are one table")
    return pairs
