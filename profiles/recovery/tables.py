"""Where a move that no law fits starts and ends."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from profiles.curve import Reals
from profiles.recovery.measurement import Measurement
from profiles.recovery.moves import END, START, TABLE, Moves

# Beside a table a dwell has at least this many rows.
MIN_DWELL_ROWS = 2
_SAMPLES = 400


def with_tables(
    moves: Moves, unfitted: Sequence[int], guess: Moves, measured: Measurement
) -> Moves:
    """The moves with these as tables, each from the rest before its `guess` to the rest after."""
    count, period = len(moves), measured.period or 0.0
    spans = [(guess if move in unfitted else moves).parameters(move)[:2] for move in range(count)]
    before = spans[-1] - period if period else np.full(2, measured.ends[0])
    after = spans[0] + period if period else np.full(2, measured.ends[1])
    rests = []
    for move, (early, late) in enumerate(zip([before, *spans], [*spans, after], strict=True)):
        is_table = [(m % count if period else m) in unfitted for m in (move - 1, move)]
        # With no dwell between them, a table ends where the law starts.
        meeting = float(
            np.average([early[END], late[START]], weights=1 + 1e6 * ~np.array(is_table))
        )
        rests.append(_dwell(early, late, measured) or (meeting, meeting))
    if any(rests[m + 1][START] - rests[m][END] < measured.spacing for m in unfitted):
        return one_table(measured)
    for move in unfitted:
        parameters = np.array([rests[move][END], rests[move + 1][START], 0.0, 0.5]).round(2)
        moves = moves.with_move(move, TABLE, parameters)
    # A level between two tables may have no row of its own, and is then the measured one.
    values = moves.values.copy()
    for move in unfitted:
        values[move : move + 2] = measured.smoothed(moves.parameters(move)[:2])
    return replace(moves, values=values)


def one_table(measured: Measurement) -> Moves:
    """All of the motion as a table."""
    levels = measured.smoothed(np.array(measured.ends))
    return Moves((TABLE,), np.array([*levels, *measured.ends, 0.0, 0.5]), measured.period)


def _dwell(early: Reals, late: Reals, measured: Measurement) -> tuple[float, float] | None:
    """Where the follower rests between the spans of two moves, if it does."""
    if late[START] - early[END] < MIN_DWELL_ROWS * measured.spacing:
        return None
    noise = float(np.median(measured.rows.sigma))
    between = measured.smoothed(np.linspace(early[END], late[START], _SAMPLES))
    level, middle = np.median(between), (early[END] + late[START]) / 2
    if np.median(np.abs(between - level)) > 2 * noise:
        return None

    def arrival(start: float) -> float:
        x = np.linspace(start, middle, _SAMPLES)
        off = measured.smoothed(x) - level
        there = np.append(off[:-1] * np.sign(off[0]) < noise / 2, True)
        return float(x[there.argmax()])

    # A move's last microns are lost in the noise, so its table extends a little further.
    step = measured.table_step
    start = step * math.ceil(arrival(early.mean()) / step + 0.5)
    end = step * math.floor(arrival(late.mean()) / step - 0.5)
    return (start, end) if start < end else None
