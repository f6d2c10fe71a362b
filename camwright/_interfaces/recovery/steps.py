"""From fitted moves to the steps of a design file."""

import math
from typing import Any

import numpy as np

from profiles.recovery.measurement import Measurement
from profiles.recovery.moves import TABLE
from profiles.recovery.phases import DRIVE_DECIMALS, LIFT_DECIMALS, Phase

# A table of fewer rows would be read as exact values, not as a measurement.
_MIN_ROWS = 20


def steps_of(phases: list[Phase], measured: Measurement) -> list[dict[str, Any]]:
    """The [[motion]] steps."""
    span_key, steps = "angle" if measured.period else "length", []
    for phase in phases:
        span = short_number(phase.end - phase.start, DRIVE_DECIMALS)
        if phase.law == TABLE.law:
            steps.append(_table(phase, span, measured, alone=len(phases) == 1))
            continue
        rise = short_number(phase.last - phase.first, LIFT_DECIMALS)
        lift = {} if phase.law == "dwell" else {"lift": rise}
        steps.append({"law": phase.law, span_key: span, **lift} | phase.keys)
    return steps


def _table(phase: Phase, span: float, measured: Measurement, alone: bool) -> dict[str, Any]:
    """The smoothed motion in equal steps. With the noise stated, its ends may meet the levels."""
    step = measured.table_step / math.ceil(_MIN_ROWS * measured.table_step / span)
    x = np.append(np.arange(0, span - step / 2, step), span).round(DRIVE_DECIMALS + 1)
    y = measured.smoothed(phase.start + x)
    y = y - y[0] if alone else np.array([phase.first, *y[1:-1], phase.last]) - phase.first
    noise = float(np.median(measured.rows.sigma))
    points = [
        [short_number(at, DRIVE_DECIMALS + 1), short_number(lift, LIFT_DECIMALS)]
        for at, lift in zip(x, y, strict=True)
    ]
    keys = {"lift": points[-1][1], "smoothing": float(f"{noise:.1g}"), "points": points}
    return {"law": TABLE.law, **keys}


def short_number(value: float, decimals: int) -> float:
    """A number as a designer writes it: 90, not 90.0."""
    value = round(float(value), decimals)
    return int(value) if value == int(value) else value
