"""Torque steps among the others. Each one's lift hangs on how far its spring is pressed already."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cad.messages import Message, Quantity, Text
from camwright._framework.checks import Finding
from camwright._kinds._cams.copying.torque import Spring, Wanted, wanted_of
from camwright._kinds._cams.motion.step_keys import CLOSURE, DiscStep, MotionStep
from camwright._reading.errors import bad_key
from camwright._reading.quantities import amount
from profiles.curve import Reals
from profiles.motions.motion import Motion

# In units of lift: heights that agree as well as this are settled.
_SETTLED = 1e-9


class Settled(NamedTuple):
    """The steps, in which each torque step states its span, lift and ends; and those steps' own
    motions and checks.
    """

    steps: list[MotionStep]
    shapes: dict[int, Motion]
    findings: list[Finding]


# Each step's motion in the file's units, for steps of which some have a given shape.
Lay = Callable[[Sequence[MotionStep], Mapping[int, Motion]], list[Motion]]


def with_torques(
    steps: Sequence[MotionStep], spring: Spring | None, unit: str, lay: Lay
) -> Settled:
    """The steps, once the height of each torque step's start over the least lift is found."""
    turning = isinstance(steps[0], DiscStep)
    wanted = {
        index: wanted_of(step.points, f"motion.{index}", turning)
        for index, step in enumerate(steps)
        if step.law == "torque" and step.points
    }
    if not wanted:
        return Settled(list(steps), {}, [])
    if spring is None or spring.force <= 0:
        fault = "the torque law needs a force on the follower at its least lift"
        raise bad_key("load.spring_preload", f"{fault}; give this under [load], with spring_rate")
    least = np.array([own.least_height(spring) for own in wanted.values()])

    def settled(heights: Reals) -> Settled:
        found = Settled(list(steps), {}, [])
        for (index, own), height in zip(wanted.items(), np.maximum(heights, least), strict=True):
            found.shapes[index] = own.lift(spring, float(height))
            found.steps[index] = _stated(steps[index], own, found.shapes[index])
        return found

    def misses(heights: Reals) -> Reals:
        motions = lay(*settled(heights)[:2])
        lowest = min(motion.extent[0] for motion in motions)
        return np.array([motions[index].ends.position[0] for index in wanted]) - lowest - heights

    found = settled(_root(misses, least))
    for index, own in wanted.items():
        found.findings.append(own.finding(_in_words(found.shapes[index], unit)))
        if own.first:
            start = lay(found.steps, found.shapes)[index].start
            found.findings.extend(own.misplaced(math.degrees(start) if turning else start))
    return found


def _root(misses: Callable[[Reals], Reals], start: Reals) -> Reals:
    from scipy.optimize import root

    if np.abs(first := misses(start)).max() < _SETTLED:
        return start
    found = root(misses, start + first, tol=1e-12)
    if np.abs(found.fun).max() > 1000 * _SETTLED:
        fault = "no lifts suit both the torques and the other steps"
        raise bad_key("motion", f"{fault}; start at the least lift, or use a stronger spring")
    return found.x


def _stated(step: MotionStep, wanted: Wanted, shape: Motion) -> MotionStep:
    for name in ("lift", "to"):
        if getattr(step, name) is not None:
            raise bad_key(
                f"{wanted.key}.{name}", "the torque and the spring set the lift; remove it"
            )
    ends = shape.ends
    keys = {"lift": float(ends.position[1])}
    for side, word in enumerate(("start", "end")):
        keys[f"{word}_speed"] = float(ends.speed[side])
        keys[f"{word}_acceleration"] = float(ends.acceleration[side])
    if all(getattr(step, name) is None for name in (step.span_key, "until", "time")):
        keys[step.span_key] = wanted.span
    return step.model_copy(update=keys)


def check_span(step: MotionStep, key: str, span: float, shape: Motion) -> None:
    """Refuse a torque step whose own keys give another span than its rows."""
    if abs(span - shape.end) > CLOSURE:
        name = next(n for n in (step.span_key, "until", "time") if getattr(step, n) is not None)
        own, rows = (amount(value, step.span_unit) for value in (span, shape.end))
        fault = f"makes {own}, but the rows make {rows}"
        raise bad_key(f"{key}.{name}", f"{fault}; remove the key, or mend the rows")


def _in_words(shape: Motion, unit: str) -> Text:
    rise = round(float(shape.ends.position[1]), 4)
    if not rise:
        return "ends where it starts"
    return Message("{} by {}", "rises" if rise > 0 else "falls", Quantity(abs(rise), unit))
