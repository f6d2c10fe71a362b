"""Puts a step's rows into the design: read from its file, in its units, and in rising order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from camwright._framework.checks import reading_check
from camwright._kinds._cams.copying.outline_file import outline_keys
from camwright._reading.errors import InputError, bad_key
from camwright._reading.options import Reading
from profiles.curve import Reals
from profiles.epsilons import LENGTH_EPS

MOST_POINTS = 5000
CRANK_TURN = 720.0
# Rows may run on past their start, up to this many turns in all.
_MOST_TURNS = 1.25
# These say how to read the rows, and so leave the design once the rows are in it.
READER_KEYS = ("file", "columns", "sheet", "decimal", "length_unit", "angle_unit", "contour")
# The keys that reading a file sets.
READ_KEYS = ("points", "turn", "centre", "smoothing")


def with_rows_read(
    step: Mapping[str, Any], span_unit: str, lift_unit: str, context: Mapping[str, Any]
) -> dict[str, Any]:
    """The changes to a step that put its rows into `points`, in the design's own units."""
    given = [key for key in READER_KEYS if step.get(key) is not None]
    if step["law"] not in ("table", "torque", "profile") or not given:
        return {}
    is_profile = step["law"] == "profile"
    if (is_profile and span_unit != "°") or (not is_profile and "contour" in given):
        return {}
    options = {key: step[key] for key in given if key != "file"}
    reading, changes = Reading(**options, flags=False), dict.fromkeys(given)
    if step["file"] is not None:
        return changes | _StepFile(step, span_unit, lift_unit).read(reading, context)
    for key in ("columns", "sheet", "decimal", "contour"):
        if key in given:
            raise bad_key("motion", f"{key} says how to read a table's file, and there is none")
    if step["points"] is None:
        return {}
    from camwright._reading.cells.units import angle_size, length_size

    sizes = {"°": angle_size(reading.angle_unit or "deg", reading)}
    sizes["mm"] = length_size(reading.length_unit or "mm", reading)
    if is_profile:
        size = sizes["mm"]
        return changes | {"points": tuple((size * x, size * y, *b) for x, y, *b in step["points"])}
    up = sizes[lift_unit] if step["law"] == "table" else 1.0
    return changes | {"points": _as_points(np.array(step["points"]) * [sizes[span_unit], up], step)}


@dataclass(frozen=True)
class _StepFile:
    step: Mapping[str, Any]
    span_unit: str
    lift_unit: str

    def read(self, reading: Reading, context: Mapping[str, Any]) -> dict[str, Any]:
        """The keys that replace the file. For an upload, the context's folder is the file."""
        name, folder = self.step["file"], context.get("folder")
        if self.step["points"] is not None:
            raise bad_key("motion", "a table has both points and a file; keep one")
        if folder is None or "\0" in name:
            raise bad_key("motion", "no file is read here; drop it on the page, or give its points")
        path = folder if folder.is_file() else folder / name.replace("\\", "/")
        try:
            if self.step["law"] == "profile":
                changes = outline_keys(self.step, path, reading)
                note = reading_check(reading, "profile file", f"{name}: ")
            else:
                reading = replace(reading, turn=self.step.get("turn"))
                reading = reading.with_trials(path, partial(self._try, path))
                changes = self._table_keys(path, reading)
                rows = len(changes["points"])
                note = reading_check(reading, "table file", f"{name}: {rows} rows; ")
        except InputError as error:
            raise bad_key("motion", f"{name if path is folder else path}: {error}") from None
        context["notes"].append(note)
        return changes

    def _table_keys(self, path: Path, reading: Reading) -> dict[str, Any]:
        from camwright._reading.lifts.reader import read_lifts
        from camwright._reading.lifts.torques import read_torques

        if self.step["law"] == "torque":
            rows, crank = read_torques(path, self.span_unit, reading), False
        else:
            rows, crank = read_lifts(path, self.span_unit, self.lift_unit, reading)
        turns, period = self.span_unit == "°", reading.turn or (CRANK_TURN if crank else 360.0)
        rows = _in_order(rows, period if turns else None, reading)
        changes: dict[str, Any] = {"points": _as_points(rows, self.step)}
        if turns and reading.turn is None and self.step["law"] == "table":
            changes["turn"] = _turn_of(rows[:, 0], period, reading)
        return changes

    def _try(self, path: Path, reading: Reading) -> None:
        """Raise an error unless these options give rows that a step can take."""
        drive, lifts = np.array(self._table_keys(path, reading)["points"]).T
        if (np.diff(drive) <= 0).any():
            raise InputError("the drive doesn't rise from row to row")
        if self.step["law"] == "table" and not np.ptp(lifts):
            raise InputError("the lift never changes")
        if self.span_unit == "°" and np.ptp(drive) > _MOST_TURNS * (reading.turn or CRANK_TURN):
            raise InputError(f"the angles cover {np.ptp(drive):g}°, which is more than a turn")


def _as_points(rows: Reals, step: Mapping[str, Any]) -> tuple[tuple[float, float], ...]:
    least = 3 if step["law"] == "table" else 2
    if not least <= len(rows) <= MOST_POINTS:
        raise InputError(f"it has {len(rows)} rows; a table takes from {least} to {MOST_POINTS}")
    if np.abs(rows).max() > 1e6:
        raise InputError(f"a row of the table holds {np.abs(rows).max():g}; the limit is 1000000")
    return tuple((drive, lift) for drive, lift in rows.round(10).tolist())


def _in_order(rows: Reals, period: float | None, reading: Reading) -> Reals:
    """The rows in rising order, also if they run backward, pass the dial's zero or repeat."""
    repeated = np.append(False, (np.diff(rows, axis=0) == 0).all(axis=1))
    if repeated.any():
        reading.say(f"{repeated.sum()} repeated rows are taken once")
    rows = rows[~repeated]
    steps = np.diff(rows[:, 0])
    if len(steps) > 1 and (steps < 0).sum() > (steps > 0).sum():
        reading.say("the rows run backward, and are put in rising order")
        rows, steps = rows[::-1], -steps[::-1]
    drops = np.flatnonzero(steps < 0)
    if period and len(drops) == 1 and -period <= steps[drops[0]] < -period / 2:
        onward = rows.copy()
        onward[drops[0] + 1 :, 0] += period
        # Two whole tables, one below the other, don't make one.
        if np.ptp(onward[:, 0]) <= _MOST_TURNS * period:
            reading.say(f"the angles start again after {rows[drops[0], 0]:g}, and are counted on")
            twice = np.append(False, np.abs(np.diff(onward, axis=0)).max(axis=1) < LENGTH_EPS)
            return onward[~twice]
    return rows


def covers_a_turn(angles: Reals, turn: float) -> bool:
    """Whether rows cover one turn. The closing row may be missing, or a few more may follow."""
    steps = np.diff(angles)
    return bool(turn - 1.5 * steps[[0, -1]].max() <= angles[-1] - angles[0] <= _MOST_TURNS * turn)


def _turn_of(angles: Reals, period: float, reading: Reading) -> float | None:
    """What a file says about its turn. A lobe alone can't show that 720° of crank are one."""
    if covers_a_turn(angles, period):
        return period
    if period == CRANK_TURN:
        why = f"its angles are the crank's, and cover {np.ptp(angles):g}°"
        if reading.is_trial or np.ptp(angles) > _MOST_TURNS * CRANK_TURN:
            raise reading.ask(why, "turn", 720, 360)
        advice = "add turn = 720 if the cam turns at half the crank's speed"
        if np.ptp(angles) <= 360:
            advice += ", or turn = 360 if it turns with the crank"
        raise InputError(f"{why}; {advice}")
    return None
