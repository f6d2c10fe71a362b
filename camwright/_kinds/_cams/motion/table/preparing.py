"""From a step's points to its table: scaled, without outliers, with its ramps, and as a turn."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cad.messages import Message, Quantity
from cad.units import rounded
from camwright._kinds._cams.motion.step_keys import CLOSURE, DiscStep, MotionStep
from camwright._kinds._cams.motion.table.file import nearly_a_turn
from camwright._kinds._cams.motion.table.law import LiftTable, Remark
from camwright._kinds._cams.motion.table.whole_turn import as_whole_turn
from camwright._reading.errors import bad_key
from camwright._reading.quantities import amount
from profiles.curve import Reals
from profiles.smoothing.noise import last_digit, resolution_of, roughness
from profiles.tables.fit import MOST_TYPED, Lifts
from profiles.tables.outliers import outlier_heights
from profiles.tables.ramps import cut_feet, with_ramps

# An angle's last digit may keep a turn from closing only if under this share of a step.
_FINE_DIGIT = 0.05
# With this many rows, whose bends are this much noise, there is no use in passing through them.
_MANY_ROWS, _HOPELESS = 1000, 0.15


@lru_cache(maxsize=16)
def table_of(
    step: MotionStep, key: str, lift_unit: str, alone: bool, resting: tuple[bool, bool]
) -> LiftTable:
    """A step's table. One that is `alone` in its programme may fill the turn.

    `resting` says whether the step before it is a dwell, and the step after it.
    """
    x, y = np.array(step.points).T
    if len(wrong := np.flatnonzero(np.diff(x) < 1e-4)):
        before, after = x[wrong[0] : wrong[0] + 2]
        fault = f"{after:g} follows {before:g}, but each row's {step.span_key} must be greater"
        raise bad_key(f"{key}.points", fault)
    turn, ratio = step.turn if isinstance(step, DiscStep) else None, step.lift_ratio or 1.0
    x, slack = _evened(x, y)
    scale = 360 / (turn or 360)
    smoothing = None if step.smoothing is None else step.smoothing / ratio
    rows = Lifts(scale * x, y / ratio, resolution_of(y) / ratio, smoothing)
    _refuse_a_staircase(rows, key, lift_unit)
    remarks = [Remark(f"{turn:g}° of the table are a turn of the cam")] if scale != 1 else []
    remarks += [Remark(f"its lifts are divided by {ratio:g}")] if ratio != 1 else []
    heights = outlier_heights(rows)
    outliers = tuple(
        zip(rows.x[heights != 0].tolist(), heights[heights != 0].tolist(), strict=True)
    )
    rows = replace(rows, x=rows.x[heights == 0], y=rows.y[heights == 0]) if outliers else rows
    table = LiftTable(
        rows,
        _rise(rows),
        lift_unit,
        ratio,
        scale * slack,
        remarks=tuple(remarks),
        outliers=outliers,
    )
    if not alone:
        return _with_ramps(table, step, key, resting)
    if nearly_a_turn(rows.x, 360):
        turned = as_whole_turn(table, turn is not None)
        return _with_ramps(turned, step, key, (False, False))
    return as_whole_turn(_with_ramps(table, step, key, (True, True)), turn is not None)


def _with_ramps(
    table: LiftTable, step: MotionStep, key: str, resting: tuple[bool, bool]
) -> LiftTable:
    """The table with the ramps that its step asks for, or else with the feet that lack them."""
    feet = cut_feet(table.rows, table.whole, resting)
    if step.ramp is None:
        return replace(table, cut_feet=tuple(feet))
    if not feet:
        fault = "no lobe of the table is cut off above the base circle, so it needs no ramps"
        raise bad_key(f"{key}.ramp", f"{fault}; remove the key")
    if step.ramp > (room := min(foot.room for foot in feet)) + CLOSURE:
        most = amount(rounded(room, False), step.span_unit)
        raise bad_key(f"{key}.ramp", f"the table's base circle has room for ramps of {most} only")
    rows = with_ramps(table.rows, feet, step.ramp, table.whole)
    count = "a ramp" if len(feet) == 1 else f"{len(feet)} ramps"
    text = Message(
        "it is given {} of {}, which the rows lack", count, Quantity(step.ramp, step.span_unit)
    )
    lift = 0.0 if table.whole else _rise(rows)
    return replace(table, rows=rows, lift=lift, remarks=(*table.remarks, Remark(text)))


def _refuse_a_staircase(rows: Lifts, key: str, unit: str) -> None:
    """Held to less than their noise, many close rows give a flank of loops, and no cam."""
    if rows.smoothing is None or len(rows.x) < _MANY_ROWS:
        return
    seen = replace(rows, smoothing=None)
    if rows.smoothing < seen.noise.sigma / 2 and seen.shaken > _HOPELESS:
        fault = f"the rows are good to {seen.noise.sigma:.2g} {unit} only, and so close together"
        advice = "that a motion nearer to them is all steps; remove the key, or thin the rows out"
        raise bad_key(f"{key}.smoothing", f"{fault} {advice}")


def _rise(rows: Lifts) -> float:
    return rows.end_values[1] - rows.end_values[0]


def _evened(x: Reals, y: Reals) -> tuple[Reals, float]:
    """The drive's values, in equal steps again if rounding has spoilt those; and by how much the
    last of them may be off.
    """
    digit = max(last_digit(x), math.degrees(last_digit(np.radians(x))))
    slack = max(digit, CLOSURE) if digit <= _FINE_DIGIT * np.diff(x).min() else CLOSURE
    even = np.linspace(x[0], x[-1], len(x))
    if len(x) <= MOST_TYPED or not CLOSURE < np.abs(x - even).max() <= digit:
        return x, slack
    # The rows may also have been read at those very angles. The lifts say which.
    return even if roughness(even, y).sum() < roughness(x, y).sum() else x, slack
