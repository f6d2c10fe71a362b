"""Closing the turn, by letting one step take up what the angles or the lifts miss."""

import copy
from collections.abc import Iterator

from camwright._framework.schema import plain_word
from camwright._interfaces.live.editing.keys import (
    Data,
    at,
    items_at,
    like,
    number_of,
    owner_of,
    plain,
    put,
    spec_of,
)
from camwright._kinds import programmes_of
from camwright._kinds._cams.motion.closing import OpenTurnError
from camwright._kinds._cams.motion.step_keys import ROW_LAWS
from camwright._kinds._cams.motion.steps import Programme
from camwright._kinds.disc_cam.spec import lift_unit_of
from camwright._reading.errors import InputError, bad_key, problems_of

SHORTEST = 0.01
# A blend's lift hangs on its neighbour's, and a torque step's on its height, so one try may miss.
_TRIES = 10


def law_of(step: Data) -> str:
    return plain_word(str(step.get("law")))


def is_rigid(step: Data) -> bool:
    """Whether its rows set its span and its lift."""
    return law_of(step) in ROW_LAWS


def can_lift(step: Data) -> bool:
    """Whether its lift is a number that is ours to change."""
    auto = plain_word(str(step.get("lift"))) == "auto"
    return not (auto or is_rigid(step) or law_of(step) == "dwell")


def unit_of_lifts(data: Data, owner: str) -> str:
    types = (at(data, f"{owner}{table}.type") or "" for table in ("follower", "linkage"))
    return lift_unit_of(*(plain_word(str(word)) for word in types))


def programme_at(data: Data, key: str) -> Programme:
    """What the steps at a key state. A slip in a key that they don't depend on is passed over."""
    try:
        spec = spec_of(data)
    except InputError as error:
        spec = spec_of(_without(data, [found.key for found in problems_of(error)], error))
    if key not in (programmes := programmes_of(spec)):
        raise bad_key(key, "this design has no such steps")
    return programmes[key]


def _without(data: Data, keys: list[str], error: InputError) -> Data:
    if any(not key or "motion" in key or key.endswith(("type", "start_angle")) for key in keys):
        raise error
    data = copy.deepcopy(data)
    for key in keys:
        put(data, key, None)
    return data


def close(data: Data, key: str, after: int = -1) -> None:
    """Make the steps at `key` close. The first that can, after the step `after`, gives way.

    Raises what is still wrong with them.
    """
    steps, last = items_at(data, key), None
    for _ in range(_TRIES):
        try:
            programme_at(data, key)
            return
        except OpenTurnError as error:
            if problems_of(error)[0].key != key:
                raise
            if error.span:
                _take_span(steps, error, after)
            else:
                last = _take_lift(steps, error, after, unit_of_lifts(data, owner_of(key)), last)
    programme_at(data, key)


def _free(steps: list[Data], after: int, anchor: str) -> Iterator[Data]:
    """The steps whose change reaches the end of the turn: none after them states `anchor`."""
    first = max((index for index, step in enumerate(steps) if anchor in step), default=0)
    onward = range(max(after + 1, first), len(steps))
    back = range(min(after, len(steps) - 1), first - 1, -1)
    order = sorted([*onward, *back], key=lambda index: index == after)
    return (steps[index] for index in order)


def _take_span(steps: list[Data], error: OpenTurnError, after: int) -> None:
    for step in _free(steps, after, "until"):
        name = next((name for name in ("angle", "until") if name in step), None)
        if name and not is_rigid(step):
            value = number_of(step[name], "°") - error.span
            if name == "until" or value >= SHORTEST:
                step[name] = like(step[name], value % 360 or 360, "°")
                return
    if error.span > -SHORTEST:
        raise error
    steps.append({"law": "dwell", "angle": plain(-error.span)})


def _take_lift(
    steps: list[Data], error: OpenTurnError, after: int, unit: str, last: tuple[float, float] | None
) -> tuple[float, float] | None:
    """One step of the secant method. It gives the change that it made, and the miss before it."""
    for step in filter(can_lift, _free(steps, after, "to")):
        if name := next((name for name in ("lift", "to") if name in step), None):
            slope = (error.rise - last[1]) / last[0] if last else 1.0
            if abs(slope) < 1e-6:
                break
            change = -error.rise / slope
            step[name] = like(step[name], number_of(step[name], unit) + change, unit)
            return change, error.rise
    if last or law_of(steps[-1]) != "dwell":
        raise error
    steps[-1].pop("lift", None)
    steps[-1] |= {"law": "cycloidal", "to": 0}
    return None
