"""A motion's steps as spans and lifts, which are written back in the keys that the user chose."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from camwright._interfaces.comments import is_tables
from camwright._interfaces.live.editing.closing import can_lift, is_rigid, programme_at
from camwright._interfaces.live.editing.keys import (
    Data,
    at,
    items_at,
    like,
    number_of,
    owner_of,
    plain,
    put,
    restate,
    scaled,
)
from camwright._kinds._cams.motion.rates import Pace
from camwright._kinds._cams.motion.steps import Programme

SPAN_KEYS, LIFT_KEYS = ("angle", "length", "until", "time"), ("lift", "to", "speed")


@dataclass(eq=False)
class EditedStep:
    """`keys` are the step's own table. `was` is its start and its span as the keys have them."""

    keys: Data
    span: float
    lift: float
    was: tuple[float, float] | None = None

    def stated(self, names: tuple[str, ...]) -> str:
        """Which of these keys it has, if any."""
        return next((name for name in names if name in self.keys), "")


class Timeline:
    """The steps at `key` of a design's data. Spans and lifts are in the file's units."""

    def __init__(self, data: Data, key: str, programme: Programme | None = None) -> None:
        programme = programme or programme_at(data, key)
        self.data, self.key, self.periodic = data, key, programme.motion.periodic
        self.pace = programme.pace or Pace(None, "")
        turning = self.pace.key != Pace.of(None, turning=False).key
        self.span_key, self.span_unit = ("angle", "°") if turning else ("length", "mm")
        self.lift_unit, across = programme.lift_unit, 180 / math.pi if turning else 1.0
        self.start, self.steps = plain(across * programme.steps[0].start), []
        for keys, own in zip(items_at(data, key), programme.steps, strict=True):
            span = plain(across * (own.end - own.start))
            lift = plain(float(own.ends.position[1] - own.ends.position[0]) / programme.lift_scale)
            self.steps.append(EditedStep(keys, span, lift, (plain(across * own.start), span)))

    @property
    def joints(self) -> list[float]:
        return list(accumulate((step.span for step in self.steps), initial=self.start))

    @property
    def levels(self) -> list[float]:
        return list(accumulate((step.lift for step in self.steps), initial=0.0))

    def wrapped(self, place: float) -> float:
        """The end of a step as a machine angle, with 360° for 0°."""
        return plain(plain(place) % 360 or 360) if self.periodic else plain(place)

    def stretchers(self, index: int) -> tuple[int | None, int | None]:
        """The step that grows as the end of a step moves on, and the one that shrinks.

        Rows have a span of their own, so a table only shifts. Past the last step comes the first.
        """
        free = [i for i, step in enumerate(self.steps) if not is_rigid(step.keys)]
        grower = max((i for i in free if i <= index), default=None)
        taker = min((i for i in free if i > index), default=None)
        if self.periodic and len(free) > 1:
            return free[-1] if grower is None else grower, free[0] if taker is None else taker
        return (None, None) if self.periodic else (grower, taker)

    def lifters(self, index: int) -> tuple[int | None, int | None]:
        """The step that lifts more as the level at the end of a step rises, and the one that less.

        A speed is given for a reason, so it is the last thing to take up a difference.
        """
        free = [i for i, step in enumerate(self.steps) if can_lift(step.keys)]
        later = sorted((i for i in free if i > index), key=lambda i: "speed" in self.steps[i].keys)
        return max((i for i in free if i <= index), default=None), next(iter(later), None)

    def rows(self) -> Iterator[dict[str, Any]]:
        """What the page shows of each step, and whether its end and its level can be dragged."""
        joints, levels, few = self.joints, self.levels, len(self.steps) <= 100
        for index, step in enumerate(self.steps):
            giver, taker = self.lifters(index) if few else (None, None)
            yield {
                "start": plain(
                    self.wrapped(joints[index]) % 360 if self.periodic else joints[index]
                ),
                "until": self.wrapped(joints[index + 1]),
                self.span_key: step.span,
                "lift": step.lift,
                "to": plain(levels[index + 1]),
                "slides": few and self.stretchers(index)[0] is not None,
                "rises": giver is not None and (taker is not None or not self.periodic),
            }

    def start_at(self, start: float) -> None:
        key = f"{owner_of(self.key)}cam.start_angle"
        self.start = plain(start) % 360
        put(self.data, key, like(at(self.data, key), self.start, "°"))

    def write_spans(self) -> None:
        """Put the steps' order and spans into the data."""
        items_at(self.data, self.key)[:] = [step.keys for step in self.steps]
        for step, start in zip(self.steps, self.joints, strict=False):
            keys, name = step.keys, step.stated(SPAN_KEYS)
            if name == "until":
                self._place(keys, name, start + step.span)
            elif name == "time":
                seconds = step.span / self.pace.known(f"{self.key}.time")
                if abs(number_of(keys[name], "s") / seconds - 1) > 1e-11:
                    keys[name] = _time_like(keys[name], seconds)
            elif name:
                restate(keys, name, step.span, self.span_unit)
            if step.was:
                self._carry(keys, *step.was, start, step.span)
            step.was = start, step.span

    def write_lifts(self) -> None:
        for step, level in zip(self.steps, self.levels[1:], strict=True):
            if "to" in step.keys:
                restate(step.keys, "to", level, self.lift_unit)
            elif "lift" in step.keys and can_lift(step.keys):
                restate(step.keys, "lift", step.lift, self.lift_unit)

    def lift_by(self, index: int, change: float) -> None:
        step = self.steps[index]
        if "speed" in step.keys:
            speed, lift = step.keys["speed"], step.lift + change
            step.keys["speed"] = scaled(speed, lift / step.lift) if step.lift else lift / step.span
        step.lift += change

    def _place(self, keys: Data, name: str, place: float) -> None:
        """Write a machine angle or a travel. One that names the same place stays as it is."""
        if self._apart(number_of(keys[name], self.span_unit), place):
            opens = name == "from" and self.periodic
            place = self.wrapped(place) % 360 if opens else self.wrapped(place)
            keys[name] = like(keys[name], place, self.span_unit)

    def _apart(self, first: float, second: float) -> bool:
        return abs(math.remainder(first - second, 360) if self.periodic else first - second) > 1e-9

    def _carry(self, keys: Data, was: float, was_span: float, start: float, span: float) -> None:
        """A polynomial's points stretch with their step. A window is a fact of the machine, and
        stays, unless it ends with its step or the step is moved as a whole.
        """
        stretched = abs(span - was_span) > 1e-9
        for point in keys["through"] if stretched and is_tables(keys.get("through")) else ():
            place = number_of(point[self.span_key], self.span_unit) * span / was_span
            restate(point, self.span_key, place, self.span_unit)
        edges = {"from": (was, start), "until": (was + was_span, start + span)}
        for window in keys["keep"] if is_tables(keys.get("keep")) else ():
            for name in edges.keys() & window.keys():
                place = number_of(window[name], self.span_unit)
                if not stretched:
                    self._place(window, name, place + start - was)
                elif not self._apart(place, edges[name][0]):
                    self._place(window, name, edges[name][1])


def _time_like(stated: Any, seconds: float) -> Any:
    """A second is many degrees, so a time needs more digits than an angle."""
    written = like(stated, seconds, "s")
    if abs(number_of(written, "s") / seconds - 1) < 1e-11:
        return written
    return scaled(stated, seconds / number_of(stated, "s"))
