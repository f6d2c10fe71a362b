"""A table's rows on their way into a design: from its file, in its units, and in rising order."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from camwright._framework.checks import reading_check
from camwright._kinds._cams.copying.outline_file import outline_keys
from camwright._reading.errors import InputError, bad_key
from camwright._reading.options import Reading
from profiles.curve import Reals

MOST_POINTS = 5000
CRANK_TURN = 720.0
# Rows may run on past their start, up to this many turns in all.
_MOST_TURNS = 1.25
# These say how to read the rows, and so leave the design once the rows are in it.
READER_KEYS = ("file", "columns", "sheet", "decimal", "length_unit", "angle_unit", "contour")
# What a file leaves in their place.
READ_KEYS = ("points", "turn", "centre", "smoothing")


def with_rows_read(
    step: Mapping[str, Any], span_unit: str, lift_unit: str, context: Mapping[str, Any]
) -> dict[str, Any]:
    """The changes to a step that put its rows into `points`, in the design's own units."""
    given = [key for key in READER_KEYS if step.get(key) is not None]
    if step["law"] not in ("table", "torque", "profile") or not given:
        return {}
    if "contour" in given and step["law"] != "profile":
        return {}
    if step["law"] == "profile" and span_unit != "°":
        return {}
    options = {key: step[key] for key in given if key != "file"}
    how, changes = Reading(**options, flags=False), dict.fromkeys(given)
    if step["file"] is not None:
        return changes | _from_file(step, span_unit, lift_unit, how, context)
    for key in ("columns", "sheet", "decimal", "contour"):
        if key in given:
            raise bad_key("motion", f"{key} says how to read a table's file, and there is none")
    if step["points"] is None:
        return {}
    from camwright._reading.cells.units import angle_size, length_size

    sizes = {"°": angle_size(how.angle_unit or "deg", how)}
    sizes["mm"] = length_size(how.length_unit or "mm", how)
    if step["law"] == "profile":
        size = sizes["mm"]
        return changes | {"points": tuple((size * x, size * y, *b) for x, y, *b in step["points"])}
    up = sizes[lift_unit] if step["law"] == "table" else 1.0
    return changes | {"points": _as_points(np.array(step["points"]) * [sizes[span_unit], up], step)}


def _from_file(
    step: Mapping[str, Any],
    span_unit: str,
    lift_unit: str,
    how: Reading,
    context: Mapping[str, Any],
) -> dict[str, Any]:
    name = step["file"]
    if step["points"] is not None:
        raise bad_key("motion", "a table has both points and a file; keep one")
    if context.get("folder") is None or "\0" in name:
        raise bad_key("motion", "no file is read here; drop it on the page, or give its points")
    path = context["folder"] / name.replace("\\", "/")
    if step["law"] == "profile":
        return outline_keys(step, path, how, context["notes"])
    how = replace(how, turn=step.get("turn"))
    how = how.trying(path, partial(_try_reading, step, path, span_unit, lift_unit))
    try:
        changes = _keys_read(step, path, span_unit, lift_unit, how)
    except InputError as error:
        raise bad_key("motion", f"{path}: {error}") from None
    subject = f"{name}: {len(changes['points'])} rows; "
    context["notes"].append(reading_check(how, "table file", subject))
    return changes


def _keys_read(
    step: Mapping[str, Any], path: Path, span_unit: str, lift_unit: str, how: Reading
) -> dict[str, Any]:
    from camwright._reading.lifts.reader import read_lifts
    from camwright._reading.lifts.torques import read_torques

    if step["law"] == "torque":
        rows, crank = read_torques(path, span_unit, how), False
    else:
        rows, crank = read_lifts(path, span_unit, lift_unit, how)
    period = how.turn or (CRANK_TURN if crank else 360.0)
    rows = _in_order(rows, period if span_unit == "°" else None, how)
    changes: dict[str, Any] = {"points": _as_points(rows, step)}
    if span_unit == "°" and how.turn is None and step["law"] == "table":
        changes["turn"] = _turn_of(rows[:, 0], period, how)
    return changes


def _try_reading(
    step: Mapping[str, Any], path: Path, span_unit: str, lift_unit: str, how: Reading
) -> None:
    """Raise an error unless these options give rows that a step can take."""
    drive, lifts = np.array(_keys_read(step, path, span_unit, lift_unit, how)["points"]).T
    if (np.diff(drive) <= 0).any():
        raise InputError("the drive doesn't rise from row to row")
    if step["law"] == "table" and not np.ptp(lifts):
        raise InputError("the lift never changes")
    if span_unit == "°" and np.ptp(drive) > _MOST_TURNS * (how.turn or CRANK_TURN):
        raise InputError(f"the angles cover {np.ptp(drive):g}°, which is more than a turn")


def _as_points(rows: Reals, step: Mapping[str, Any]) -> tuple[tuple[float, float], ...]:
    least = 3 if step["law"] == "table" else 2
    if not least <= len(rows) <= MOST_POINTS:
        raise InputError(f"it has {len(rows)} rows; a table takes from {least} to {MOST_POINTS}")
    if np.abs(rows).max() > 1e6:
        raise InputError(f"a row of the table holds {np.abs(rows).max():g}; the limit is 1000000")
    return tuple((drive, lift) for drive, lift in rows.round(10).tolist())


def _in_order(rows: Reals, period: float | None, how: Reading) -> Reals:
    """Rising, however they were taken: backward, over the dial's zero, or with a row repeated."""
    repeated = np.append(False, (np.diff(rows, axis=0) == 0).all(axis=1))
    if repeated.any():
        how.say(f"{repeated.sum()} repeated rows are taken once")
    rows = rows[~repeated]
    steps = np.diff(rows[:, 0])
    if len(steps) > 1 and (steps < 0).sum() > (steps > 0).sum():
        how.say("the rows run backward, and are put in rising order")
        rows, steps = rows[::-1], -steps[::-1]
    drops = np.flatnonzero(steps < 0)
    if period and len(drops) == 1 and -period <= steps[drops[0]] < -period / 2:
        onward = rows.copy()
        onward[drops[0] + 1 :, 0] += period
        # Two whole tables, one below the other, don't make one.
        if np.ptp(onward[:, 0]) <= _MOST_TURNS * period:
            how.say(f"the angles start again after {rows[drops[0], 0]:g}, and are counted on")
            twice = np.append(False, np.abs(np.diff(onward, axis=0)).max(axis=1) < 1e-9)
            return onward[~twice]
    return rows


def nearly_a_turn(angles: Reals, turn: float) -> bool:
    """Whether rows go once round, but for the row that would repeat the first, or a few more."""
    steps = np.diff(angles)
    return bool(turn - 1.5 * steps[[0, -1]].max() <= angles[-1] - angles[0] <= _MOST_TURNS * turn)


def _turn_of(angles: Reals, period: float, how: Reading) -> float | None:
    """What a file says about its turn. A lobe alone can't show that 720° of crank are one."""
    if nearly_a_turn(angles, period):
        return period
    if period == CRANK_TURN:
        why = f"its angles are the crank's, and cover {np.ptp(angles):g}°"
        if how.is_trial or np.ptp(angles) > _MOST_TURNS * CRANK_TURN:
            raise how.unclear(why, "--turn", 720, 360)
        advice = "add turn = 720 if the cam turns at half the crank's speed"
        if np.ptp(angles) <= 360:
            advice += ", or turn = 360 if it turns with the crank"
        raise InputError(f"{why}; {advice}")
    return None
