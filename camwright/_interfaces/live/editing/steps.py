"""Adding, removing and reordering steps, and changing a law, within the same turn."""

import contextlib
import math
from typing import Any

import numpy as np

from camwright._framework.schema import plain_word
from camwright._interfaces.comments import PLACE
from camwright._interfaces.live.editing.closing import can_lift, family_of, has_rows, law_of
from camwright._interfaces.live.editing.keys import Data, first_key
from camwright._interfaces.live.editing.timeline import LIFT_KEYS, SPAN_KEYS, EditedStep, Timeline
from camwright._interfaces.live.editing.timing import neighbour
from camwright._interfaces.live.editing.values import tidy
from camwright._kinds._cams.motion.step_keys import LAWS_OF_KEY, SHORTEST
from camwright._reading.errors import InputError, bad_key
from profiles.motions.laws import SYMMETRIC_LAWS

# A step that becomes a table starts with this many samples of its motion.
_ROWS = 13


def split(timeline: Timeline, index: int) -> None:
    """Put a move into the middle of a dwell, or a dwell after a move.

    The move starts with no lift, so that the cam is unchanged until its level is set.
    """
    step, key = timeline.steps[index], f"{timeline.key}.{index}"
    source = neighbour(timeline, index) if has_rows(step.keys) else index
    if source is None or timeline.steps[source].span < 3 * SHORTEST:
        raise bad_key(key, "no step has room to give to a new one")
    donor = timeline.steps[source]
    third = round(donor.span / 3, max(-math.floor(math.log10(donor.span / 3)), 0))
    name = first_key(donor.keys, SPAN_KEYS)
    added = [{"law": "dwell", name: donor.keys[name]}]
    if family_of(step.keys).dwells:
        laws = (law_of(other.keys) for other in timeline.steps)
        law = next((law for law in laws if law in SYMMETRIC_LAWS), "cycloidal")
        added.insert(0, added[0] | {"law": law} | _lift_placeholder(timeline))
    donor.span -= third * len(added)
    timeline.steps[index + 1 : index + 1] = [EditedStep(keys, third, 0.0) for keys in added]
    _write(timeline, index)


def _lift_placeholder(timeline: Timeline) -> Data:
    """A new move's lift key, like the other moves'. `write_lifts` gives it its value."""
    for step in timeline.steps:
        if can_lift(step.keys) and (name := first_key(step.keys, LIFT_KEYS[:2])):
            return {name: step.keys[name]}
    return {"lift": 0}


def remove(timeline: Timeline, index: int) -> None:
    """The next step gets its span, and the next move its lift."""
    step, receiver = timeline.steps[index], neighbour(timeline, index)
    if len(timeline.steps) == 1 or (receiver is None and timeline.periodic):
        raise bad_key(f"{timeline.key}.{index}", "no other step can take this one's place")
    if timeline.periodic and receiver is not None:
        timeline.steps[receiver].span += step.span
    _transfer_lift(timeline, index)
    del timeline.steps[index]
    _write(timeline, index - 1)


def _transfer_lift(timeline: Timeline, index: int) -> None:
    """Transfer a step's lift to another move of the turn."""
    receiver = timeline.lift_pair(index)[1]
    receiver = timeline.lift_pair(index - 1)[0] if receiver is None else receiver
    if timeline.periodic and receiver is not None:
        timeline.lift_by(receiver, timeline.steps[index].lift)
    timeline.steps[index].lift = 0.0


def swap(timeline: Timeline, index: int, other: int) -> None:
    timeline.steps[index], timeline.steps[other] = timeline.steps[other], timeline.steps[index]
    _write(timeline, max(index, other))


def _write(timeline: Timeline, after: int) -> None:
    timeline.write_spans()
    timeline.write_lifts(after)


def change_law(timeline: Timeline, index: int, law: str) -> None:
    """The step keeps its span, and its lift too if the new law has one."""
    step, law = timeline.steps[index], plain_word(law)
    keys, rows = step.keys, _sample_rows(timeline, index)
    if law == law_of(keys):
        return
    if law == "profile":
        key = f"{timeline.key}.{index}.law"
        raise bad_key(key, "drop the outline's file on the page to use it")
    has_lift = first_key(keys, LIFT_KEYS[:2]) and can_lift(keys)
    set_law(keys, law)
    if not first_key(keys, SPAN_KEYS):
        keys[timeline.span_key] = step.span
    if law in ("dwell", "torque"):
        _transfer_lift(timeline, index)
    elif law == "table":
        keys |= {"points": rows, "smoothing": 0}
    elif not has_lift:
        keys.pop("lift", None)
        keys |= {} if "to" in keys else _lift_placeholder(timeline)
    if family_of(keys).dwells or has_rows(keys):
        for name in LIFT_KEYS:
            keys.pop(name, None)
    # What a new law still lacks, such as a torque's rows, is for the user to add.
    with contextlib.suppress(InputError):
        _write(timeline, index)


def set_law(keys: Data, law: Any) -> None:
    """Set a step's law, and remove the keys that this law doesn't take."""
    for name in list(keys):
        if name != PLACE and (name == "points" or law not in LAWS_OF_KEY.get(name, (law,))):
            del keys[name]
    keys["law"] = law


def _sample_rows(timeline: Timeline, index: int) -> list[list[float]]:
    motion, fractions = timeline.programme.steps[index], np.linspace(0, 1, _ROWS)
    positions = motion.at(motion.start + fractions * (motion.end - motion.start)).position
    lifts = ((positions - positions[0]) / timeline.programme.lift_scale).round(4)
    lifts[-1] = timeline.steps[index].lift
    spans = fractions * timeline.steps[index].span
    return [[tidy(x), tidy(y)] for x, y in zip(spans.tolist(), lifts.tolist(), strict=True)]
