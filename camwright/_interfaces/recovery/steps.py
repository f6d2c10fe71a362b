"""From fitted moves to the steps of a design file."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from camwright._interfaces.recovery.measurement import Measurement
from camwright._interfaces.recovery.tables import LEAST_DWELL
from profiles.motions.laws import TWO_ENDED_LAWS
from profiles.recovery.moves import END, INFLECTION, PLAIN, SHARE, START, TABLE, Moves

SHAPE_KEYS = {SHARE: "steady_share", INFLECTION: "inflection"}
# The decimals of drives and of lifts. The fit's numbers have no more.
_DRIVE, _LIFT = 3, 4
# No step is shorter than this.
_SHORTEST = 0.01
# A table of fewer rows would be taken as typed.
_FEWEST_ROWS = 20


class Phase(NamedTuple):
    """A step in its place. `keys` are its law and what shapes it."""

    start: float
    end: float
    first: float
    last: float
    keys: dict[str, Any]

    @property
    def law(self) -> str:
        return str(self.keys["law"])


def phases_of(moves: Moves, measured: Measurement) -> list[Phase]:
    """The moves with the dwells between them."""
    levels = np.round(moves.levels - moves.levels[0], _LIFT) + moves.levels[0]
    own = [_phase(moves, move, *levels[move : move + 2]) for move in range(len(moves))]
    if not own:
        return [Phase(*measured.ends, levels[0], levels[0], {"law": "dwell"})]
    shortest = LEAST_DWELL * measured.spacing
    if period := measured.period:
        closing = own[0]._replace(start=own[0].start + period, end=own[0].end + period)
        first, *rest, last = _joined([*own, closing], shortest)
        phases = _one_table([first._replace(start=last.start - period), *rest], period)
        return _from_start(phases, period)
    before, after = (
        Phase(at, at, level, level, {"law": "end"})
        for at, level in zip(measured.ends, levels[[0, -1]], strict=True)
    )
    return _one_table(_joined([before, *own, after], shortest)[1:-1], None)


def _phase(moves: Moves, move: int, first: float, last: float) -> Phase:
    form, own = moves.forms[move], moves.own(move)
    keys: dict[str, Any] = {"law": form.law}
    for which, name in SHAPE_KEYS.items():
        if (value := round(float(own[which]), _LIFT)) != PLAIN[which]:
            keys[name] = value
    if form.law in TWO_ENDED_LAWS:
        keys["reversed"] = form.reversed
    start, end = (round(float(own[side]), _DRIVE) for side in (START, END))
    return Phase(start, end, first, last, keys)


def _joined(moves: list[Phase], shortest: float) -> list[Phase]:
    """The moves with a dwell in each gap. A table gives way to close a short one."""
    phases = moves[:1]
    for move in moves[1:]:
        before, tabled = phases[-1], TABLE.law in (phases[-1].law, move.law)
        if move.start - before.end >= (shortest if tabled else _SHORTEST):
            phases.append(Phase(before.end, move.start, move.first, move.first, {"law": "dwell"}))
        elif before.law == TABLE.law or move.law == "end":
            phases[-1] = before._replace(end=move.start)
        else:
            move = move._replace(start=before.end)
        phases.append(move)
    return phases


def _one_table(phases: list[Phase], period: float | None) -> list[Phase]:
    """Tables that meet are one, so that the motion is smooth where they do."""
    kept = phases[:1]
    for before, phase in pairwise(phases):
        if before.law == phase.law == TABLE.law:
            kept[-1] = kept[-1]._replace(end=phase.end, last=phase.last)
        else:
            kept.append(phase)
    if period and len(kept) > 1 and kept[0].law == kept[-1].law == TABLE.law:
        kept = [*kept[1:-1], kept[-1]._replace(end=kept[0].end + period, last=kept[0].last)]
    return kept


def _from_start(phases: list[Phase], period: float) -> list[Phase]:
    """A turn starts with a step that starts at 0°, or else with the rise from the base circle."""
    if len(phases) == 1:
        return [phases[0]._replace(start=0.0, end=period)]
    starts = [round(phase.start % period, _DRIVE) % period for phase in phases]
    moved = (
        p._replace(start=at, end=at + p.end - p.start) for p, at in zip(phases, starts, strict=True)
    )
    ordered = sorted(moved, key=lambda phase: phase.start)
    first = min(ordered, key=lambda p: (p.start > 0, round(p.first, _LIFT), p.law == "dwell"))
    return ordered[ordered.index(first) :] + ordered[: ordered.index(first)]


def steps_of(phases: list[Phase], measured: Measurement) -> list[dict[str, Any]]:
    """The [[motion]] steps."""
    span_key, steps = "angle" if measured.period else "length", []
    for phase in phases:
        span = plain(phase.end - phase.start, _DRIVE)
        if phase.law == TABLE.law:
            steps.append(_table(phase, span, measured, alone=len(phases) == 1))
            continue
        lift = {} if phase.law == "dwell" else {"lift": plain(phase.last - phase.first, _LIFT)}
        steps.append({"law": phase.law, span_key: span, **lift} | phase.keys)
    return steps


def _table(phase: Phase, span: float, measured: Measurement, alone: bool) -> dict[str, Any]:
    """The smoothed motion in equal steps. With the noise stated, its ends may meet the levels."""
    step = measured.table_step / math.ceil(_FEWEST_ROWS * measured.table_step / span)
    x = np.append(np.arange(0, span - step / 2, step), span).round(_DRIVE + 1)
    y = measured.smoothed(phase.start + x)
    y = y - y[0] if alone else np.array([phase.first, *y[1:-1], phase.last]) - phase.first
    noise = float(np.median(measured.rows.sigma))
    points = [[plain(at, _DRIVE + 1), plain(lift, _LIFT)] for at, lift in zip(x, y, strict=True)]
    keys = {"lift": points[-1][1], "smoothing": float(f"{noise:.1g}"), "points": points}
    return {"law": TABLE.law, **keys}


def plain(value: float, decimals: int) -> float:
    """A number as a designer writes it: 90, and not 90.0."""
    value = round(float(value), decimals)
    return int(value) if value == int(value) else value
