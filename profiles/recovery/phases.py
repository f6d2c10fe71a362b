"""Fitted moves as a sequence of steps with no gaps, in the order of a design file."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from profiles.motions.laws import TWO_ENDED_LAWS
from profiles.recovery.measurement import Measurement
from profiles.recovery.moves import END, INFLECTION, SHARE, START, TABLE, UNSHAPED, Moves
from profiles.recovery.tables import MIN_DWELL_ROWS

SHAPE_KEYS = {SHARE: "steady_share", INFLECTION: "inflection"}
DRIVE_DECIMALS, LIFT_DECIMALS = 3, 4
_MIN_SPAN = 0.01


class Phase(NamedTuple):
    """A step with its drives and lifts at both ends. `keys` are its law and shape parameters."""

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
    levels = np.round(moves.levels - moves.levels[0], LIFT_DECIMALS) + moves.levels[0]
    moving = [_phase(moves, move, *levels[move : move + 2]) for move in range(len(moves))]
    if not moving:
        return [Phase(*measured.ends, levels[0], levels[0], {"law": "dwell"})]
    shortest = MIN_DWELL_ROWS * measured.spacing
    if period := measured.period:
        closing = moving[0]._replace(start=moving[0].start + period, end=moving[0].end + period)
        first, *rest, last = _with_dwells([*moving, closing], shortest)
        phases = _merge_tables([first._replace(start=last.start - period), *rest], period)
        return _from_start(phases, period)
    before, after = (
        Phase(at, at, level, level, {"law": "end"})
        for at, level in zip(measured.ends, levels[[0, -1]], strict=True)
    )
    return _merge_tables(_with_dwells([before, *moving, after], shortest)[1:-1], None)


def _phase(moves: Moves, move: int, first: float, last: float) -> Phase:
    form, parameters = moves.forms[move], moves.parameters(move)
    keys: dict[str, Any] = {"law": form.law}
    for which, name in SHAPE_KEYS.items():
        if (value := round(float(parameters[which]), LIFT_DECIMALS)) != UNSHAPED[which]:
            keys[name] = value
    if form.law in TWO_ENDED_LAWS:
        keys["reversed"] = form.reversed
    start, end = (round(float(parameters[side]), DRIVE_DECIMALS) for side in (START, END))
    return Phase(start, end, first, last, keys)


def _with_dwells(moves: list[Phase], shortest: float) -> list[Phase]:
    """The moves with a dwell in each gap. A table is extended to close a short gap."""
    phases = moves[:1]
    for move in moves[1:]:
        before, beside_table = phases[-1], TABLE.law in (phases[-1].law, move.law)
        if move.start - before.end >= (shortest if beside_table else _MIN_SPAN):
            phases.append(Phase(before.end, move.start, move.first, move.first, {"law": "dwell"}))
        elif before.law == TABLE.law or move.law == "end":
            phases[-1] = before._replace(end=move.start)
        else:
            move = move._replace(start=before.end)
        phases.append(move)
    return phases


def _merge_tables(phases: list[Phase], period: float | None) -> list[Phase]:
    """Merge adjacent tables, so that the motion is smooth where they meet."""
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
    starts = [round(phase.start % period, DRIVE_DECIMALS) % period for phase in phases]
    moved = (
        p._replace(start=at, end=at + p.end - p.start) for p, at in zip(phases, starts, strict=True)
    )
    ordered = sorted(moved, key=lambda phase: phase.start)
    first = min(
        ordered, key=lambda p: (p.start > 0, round(p.first, LIFT_DECIMALS), p.law == "dwell")
    )
    return ordered[ordered.index(first) :] + ordered[: ordered.index(first)]
