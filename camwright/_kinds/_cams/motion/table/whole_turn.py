"""A table that is the only step, as a whole turn of the cam."""

import math
from dataclasses import replace

import numpy as np

from camwright._kinds._cams.motion.step_keys import SHORTEST
from camwright._kinds._cams.motion.table.drift import without_drift
from camwright._kinds._cams.motion.table.file import covers_a_turn
from camwright._kinds._cams.motion.table.law import LiftTable, Remark
from profiles.curve import Reals
from profiles.motions.programme import CLOSURE
from profiles.tables.ramps import cut_feet

# A gauge is often read this many rows past its start, to see that it returns.
_USUAL_OVERRUN = 4
# Rounded steps may add up to a turn that is off by this many degrees.
_MOST_STRETCH = 0.5


def as_whole_turn(table: LiftTable, turn_is_stated: bool) -> LiftTable:
    """The table as a whole turn, with its drift spread if it has one; or else as it is."""
    if _ends_on_first_row(table):
        table = table.with_end(360, table.lift)
    spans_a_turn = abs(360 - table.span) <= table.span_slack
    whole = _close_turn(without_drift(table, table.lift) if spans_a_turn else table, turn_is_stated)
    if whole is None and (turn_is_stated or covers_a_turn(table.rows.x, 360)):
        whole = _close_turn(without_drift(table, _closing_error(table)), turn_is_stated)
    return whole or table


def _end_slopes(table: LiftTable) -> Reals:
    return (np.diff(table.rows.y) / np.diff(table.rows.x))[[0, -1]]


def _ends_on_first_row(table: LiftTable) -> bool:
    """Whether the last row is the first again, although its angle is a little off."""
    off, step = abs(360 - table.span), np.diff(table.rows.x)[[0, -1]].min()
    if off <= table.span_slack or off >= min(step / 2, _MOST_STRETCH):
        return False
    # If the angle were right, the lift would differ by this.
    apart = off * np.abs(_end_slopes(table)).min()
    return bool(off < SHORTEST or abs(table.lift) <= table.lift_slack < apart / 2)


def _closing_error(table: LiftTable) -> float:
    """How much higher than the first row the last would be, if it were to close the turn."""
    x, y = table.rows.x, table.rows.y
    if not covers_a_turn(x, 360):
        return table.lift
    if table.span > 360:
        return float(np.interp(x[0] + 360, x, y) - y[0]) * table.span / 360
    return (table.lift + (360 - table.span) * float(_end_slopes(table).mean())) * table.span / 360


def _close_turn(table: LiftTable, turn_is_stated: bool) -> LiftTable | None:
    """The table as a whole turn, if it is one but for a row too few, a few too many, or a dwell."""
    x, y = table.rows.x, table.rows.y
    missing = 360 - table.span
    remark: Remark | None = None
    if missing < -table.span_slack:
        overrun = x >= x[0] + 360 - table.span_slack
        if not covers_a_turn(x, 360) or not _repeats_first_rows(table, x[overrun], y[overrun]):
            return None
        x, y = x[~overrun], y[~overrun]
        # A crank's degrees, with the valve shut at both ends, would repeat as well.
        many = int(overrun.sum()) > _USUAL_OVERRUN
        remark = Remark("the rows beyond a turn are taken to repeat the first ones", many)
        table = replace(table, overrun=many)
    elif missing <= table.span_slack:
        if abs(table.lift) > table.lift_slack:
            return None
        table, x, y = table.with_end(table.span, 0.0), x[:-1], y[:-1]
    elif covers_a_turn(x, 360) and _last_row_joins_first(table, missing):
        remark = Remark("the first row is taken to follow the last")
    elif turn_is_stated and abs(table.lift) <= table.lift_slack:
        remark = Remark("the rest of the turn is taken as a dwell", doubtful=True)
        table = replace(table, assumed_dwell=missing)
    else:
        return None
    last = table.rows.y[-1] if remark is None else y[0]
    rows = replace(table.rows, x=np.append(x, x[0] + 360), y=np.append(y, last))
    remarks = [*table.remarks, *filter(None, [remark])]
    # Typed rows state a step, which counts from its first row. A measured turn has its own zero.
    zero = 0.0 if turn_is_stated or not table.rows.typed else float(x[0])
    if abs(math.remainder(x[0] - zero, 360)) > CLOSURE:
        remarks.append(Remark(f"its 0° is the cam's 0°, so its first row is at {x[0] % 360:g}°"))
    return replace(table, rows=rows, lift=0.0, whole=True, zero=zero, remarks=tuple(remarks))


def _repeats_first_rows(table: LiftTable, x: Reals, y: Reals) -> bool:
    """Whether rows past a whole turn agree with the first ones, as far as those can tell."""
    rows = table.rows
    before = np.clip(np.searchsorted(rows.x, x - 360 + table.span_slack) - 1, 0, len(rows.x) - 3)
    between = np.abs(x - 360 - rows.x[before]) > table.span_slack
    slack = table.lift_slack + between * np.abs(np.diff(rows.y, 2))[before]
    return bool((np.abs(y - np.interp(x - 360, rows.x, rows.y)) <= slack).all())


def _last_row_joins_first(table: LiftTable, gap: float) -> bool:
    """Whether the step from the last row to the first is like the steps on either side of it."""
    rows = table.rows
    if abs(table.lift) <= 2 * gap * np.abs(_end_slopes(table)).max() + table.lift_slack:
        return True
    # A lobe that is cut off may start in the first row, or end in the last.
    closed = replace(rows, x=np.append(rows.x, rows.x[0] + 360), y=np.append(rows.y, rows.y[0]))
    feet = cut_feet(closed, True, (False, False))
    return any((f.place, f.direction) in ((rows.x[0], 1), (rows.x[-1], -1)) for f in feet)
