"""Adding, removing and reordering steps, and changing a law, within the same turn."""

import contextlib
import math
from typing import Any

import numpy as np

from camwright._framework.schema import plain_word
from camwright._interfaces.comments import PLACE
from camwright._interfaces.live.editing.closing import (
    SHORTEST,
    can_lift,
    close,
    is_rigid,
    law_of,
    programme_at,
)
from camwright._interfaces.live.editing.keys import Data, plain
from camwright._interfaces.live.editing.timeline import LIFT_KEYS, SPAN_KEYS, EditedStep, Timeline
from camwright._interfaces.live.editing.timing import neighbour
from camwright._kinds._cams.motion.step_keys import LAWS_OF_KEY
from camwright._reading.errors import InputError, bad_key
from profiles.motions.laws import SYMMETRIC_LAWS

# A step that becomes a table starts with this many rows of what it did.
_ROWS = 13


def split(line: Timeline, index: int) -> None:
    """Put a move into the middle of a dwell, or a dwell after a move.

    The move starts with no lift, so that the cam is as it was until its level is set.
    """
    step, key = line.steps[index], f"{line.key}.{index}"
    giver = neighbour(line, index) if is_rigid(step.keys) else index
    if giver is None or line.steps[giver].span < 3 * SHORTEST:
        raise bad_key(key, "no step has room to give to a new one")
    model, third = line.steps[giver], _third(line.steps[giver].span)
    name = model.stated(SPAN_KEYS)
    added = [EditedStep({"law": "dwell", name: model.keys[name]}, third, 0.0)]
    if law_of(step.keys) == "dwell":
        laws = (law_of(own.keys) for own in line.steps)
        law = next((law for law in laws if law in SYMMETRIC_LAWS), "cycloidal")
        added.insert(
            0, EditedStep({"law": law, name: model.keys[name], **_no_lift(line)}, third, 0.0)
        )
    model.span -= third * len(added)
    line.steps[index + 1 : index + 1] = added
    _write(line, index)


def _third(span: float) -> float:
    """About a third, in round numbers."""
    return round(span / 3, max(-math.floor(math.log10(span / 3)), 0))


def _no_lift(line: Timeline) -> Data:
    """The key of a new move's lift, as the other moves have it. It is yet to be written."""
    for step in line.steps:
        if can_lift(step.keys) and (name := step.stated(LIFT_KEYS[:2])):
            return {name: step.keys[name]}
    return {"lift": 0}


def remove(line: Timeline, index: int) -> None:
    """The next step gets its span, and the next move its lift."""
    step, taker = line.steps[index], neighbour(line, index)
    if len(line.steps) == 1 or (taker is None and line.periodic):
        raise bad_key(f"{line.key}.{index}", "no other step can take this one's place")
    if line.periodic and taker is not None:
        line.steps[taker].span += step.span
    _level_out(line, index)
    del line.steps[index]
    _write(line, index - 1)


def _level_out(line: Timeline, index: int) -> None:
    """Hand a step's lift to another move of the turn."""
    taker = line.lifters(index)[1]
    taker = line.lifters(index - 1)[0] if taker is None else taker
    if line.periodic and taker is not None:
        line.lift_by(taker, line.steps[index].lift)
    line.steps[index].lift = 0.0


def swap(line: Timeline, index: int, other: int) -> None:
    line.steps[index], line.steps[other] = line.steps[other], line.steps[index]
    _write(line, max(index, other))


def _write(line: Timeline, after: int) -> None:
    line.write_spans()
    line.write_lifts()
    close(line.data, line.key, after)


def change_law(line: Timeline, index: int, law: str) -> None:
    """The step keeps its span, and its lift unless it comes to rest."""
    step, law = line.steps[index], plain_word(law)
    keys, rows = step.keys, _rows_of(line, index)
    if law == law_of(keys):
        return
    if law == "profile":
        raise bad_key(f"{line.key}.{index}.law", "drop the outline's file on the page to use it")
    lifted = step.stated(LIFT_KEYS[:2]) and can_lift(keys)
    with_law(keys, law)
    if not step.stated(SPAN_KEYS):
        keys[line.span_key] = step.span
    if law in ("dwell", "torque"):
        _level_out(line, index)
    elif law == "table":
        keys |= {"points": rows, "smoothing": 0}
    elif not lifted:
        keys.pop("lift", None)
        keys |= {} if "to" in keys else _no_lift(line)
    if law in ("dwell", "torque", "table"):
        for name in LIFT_KEYS:
            keys.pop(name, None)
    # What a new law still lacks, such as a torque's rows, is for the user to add.
    with contextlib.suppress(InputError):
        _write(line, index)


def with_law(keys: Data, law: Any) -> None:
    """Set a step's law, and take out the keys that it has no use for."""
    for name in list(keys):
        if name != PLACE and (name == "points" or law not in LAWS_OF_KEY.get(name, (law,))):
            del keys[name]
    keys["law"] = law


def _rows_of(line: Timeline, index: int) -> list[list[float]]:
    programme = programme_at(line.data, line.key)
    motion, shares = programme.steps[index], np.linspace(0, 1, _ROWS)
    positions = motion.at(motion.start + shares * (motion.end - motion.start)).position
    lifts = ((positions - positions[0]) / programme.lift_scale).round(4)
    lifts[-1] = line.steps[index].lift
    spans = shares * line.steps[index].span
    return [[plain(x), plain(y)] for x, y in zip(spans.tolist(), lifts.tolist(), strict=True)]
