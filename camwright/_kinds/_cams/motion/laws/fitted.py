"""The laws that are fitted to their ends and their conditions: `polynomial` and `optimal`."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from cad.units import rounded
from camwright._kinds._cams.motion.laws.base import END_KEYS, Law, Window
from camwright._reading.errors import bad_key
from camwright._reading.quantities import LONGEST, amount
from camwright._reading.wording import listed
from profiles.motions.motion import Motion, Segment
from profiles.motions.optimal import Bound, ConflictError, SolverError, Triple, optimal
from profiles.motions.polynomials import Condition, polynomial_through
from profiles.motions.programme import CLOSURE, End, ProgrammeStep

# Windows are met to within this, in mm or degrees, and a speed limit to this share of itself.
_WINDOW_SLACK, _SPEED_SLACK = 2e-4, 1e-5
_RAMPS_IN_A_SPAN = 12
_DERIVATIVES = ("lift", "speed", "acceleration")


class FittedLaw(Law):
    def programme_step(self, first: End, last: End) -> ProgrammeStep:
        return ProgrammeStep(self.span, self.lift, self.motion, 2, first, last)

    def motion(self, first: End, last: End) -> Motion:
        raise NotImplementedError

    def _end_states(self, first: End, last: End) -> tuple[Triple, Triple]:
        """The position, speed and acceleration at both ends. Unspecified ones are zero."""
        return (0.0, first[0] or 0.0, first[1] or 0.0), (self.lift, last[0] or 0.0, last[1] or 0.0)


class Polynomial(FittedLaw):
    names, keys = ("polynomial",), (*END_KEYS, "start_jerk", "end_jerk", "through")
    takes_auto_lift = True

    def stated_levels(self) -> list[float]:
        lifts = [0.0, self.lift, *(c.value for c in self.conditions if c.order == 0)]
        return [self.level + lift for lift in lifts]

    def motion(self, first: End, last: End) -> Motion:
        ends = self._end_states(first, last)
        if not self.conditions:
            return Motion((Segment.joining(0, self.span, *map(np.array, ends)),))
        conditions = [
            Condition(at, order, value)
            for at, end in zip((0.0, self.span), ends, strict=True)
            for order, value in enumerate(end)
        ]
        motion = polynomial_through(self.span, [*conditions, *self.conditions])
        if motion is None or not np.abs(motion.samples.position).max() < 2 * LONGEST:
            fault = "its points lie too close together, or to an end, for one polynomial"
            raise bad_key(f"{self.key}.through", f"{fault}; give fewer, or use two steps")
        return motion

    @cached_property
    def conditions(self) -> list[Condition]:
        """What a polynomial must meet besides the position, speed and acceleration at its ends."""
        step, found = self.step, []
        for at, name in ((0.0, "start_jerk"), (self.span, "end_jerk")):
            if (jerk := self.pace.by_drive(getattr(step, name), f"{self.key}.{name}")) is not None:
                found.append(Condition(at, 3, jerk))
        for index, point in enumerate(step.through or ()):
            key, at = f"{self.key}.through.{index}", getattr(point, step.span_key)
            if not CLOSURE < at < self.span - CLOSURE:
                span = amount(self.span, step.span_unit)
                within = f"counts from the step's start, and must lie within its {span}"
                raise bad_key(f"{key}.{step.span_key}", f"{at:g} {within}")
            if all(getattr(point, name) is None for name in _DERIVATIVES):
                raise bad_key(key, "says nothing; add a lift, a speed or an acceleration")
            for order, name in enumerate(_DERIVATIVES):
                value = self.pace.by_drive(getattr(point, name), f"{key}.{name}")
                if value is None:
                    continue
                if any((c.at, c.order) == (at, order) for c in found):
                    raise bad_key(f"{key}.{name}", f"is given twice at {at:g}; keep one")
                found.append(Condition(at, order, value))
        return found


class Optimal(FittedLaw):
    names, keys = ("optimal",), (*END_KEYS, "max_speed", "keep", "ramp")

    def stated_levels(self) -> list[float]:
        limits = (level for w in self.windows for level in (w.above, w.below) if level is not None)
        return [self.level, self.level + self.lift, *limits]

    def motion(self, first: End, last: End) -> Motion:
        ramp = self.step.ramp or self.span / _RAMPS_IN_A_SPAN
        try:
            motion = optimal(self.span, *self._end_states(first, last), ramp, tuple(self._bounds()))
        except ConflictError as error:
            raise bad_key(self.key, self._conflict_message(list(error.names))) from None
        except SolverError:
            fault = "the solver met numerical trouble, and can't tell whether such a motion exists"
            advice = "change ramp a little, or ease a window or max_speed that is barely met"
            raise bad_key(self.key, f"{fault}; {advice}") from None
        # Where the jerk alone is the limit, the acceleration never reaches the peak that sets it.
        peak, jerk = motion.greatest(2), motion.greatest(3)
        if self.step.ramp and jerk * ramp > 1.01 * peak > 1e-12:
            most = amount(rounded(peak / jerk, up=False), self.step.span_unit)
            raise bad_key(f"{self.key}.ramp", f"is too long for this motion; use {most} or less")
        return motion

    def _conflict_message(self, names: list[str]) -> str:
        level, lift = (amount(round(v, 6), self.unit) for v in (self.level, self.level + self.lift))
        ends = f"from {level} at {self._place(0)} to {lift} at {self._place(self.span)}"
        kept = listed(names) if names else "its ends"
        return f"no motion {ends} keeps {kept}; ease {'one of these' if names[1:] else 'that'}"

    def _bounds(self) -> Iterator[Bound]:
        for index, window in enumerate(self.windows):
            over = f"from {self._place(window.start)} until {self._place(window.end)}"
            for word, sign, position in (("above", -1, window.above), ("below", 1, window.below)):
                if position is not None:
                    name = f"{word} {amount(position, self.unit)} {over} (keep.{index})"
                    limit = sign * (position - self.level)
                    yield Bound(name, 0, sign, limit, window.start, window.end, _WINDOW_SLACK)
        speed = self.pace.by_drive(self.step.max_speed, f"{self.key}.max_speed")
        if speed is not None:
            slack = _SPEED_SLACK * abs(speed) + 1e-12
            for sign in (1, -1):
                yield Bound("within max_speed", 1, sign, speed, 0, self.span, slack)

    @cached_property
    def windows(self) -> list[Window]:
        found = []
        for index, window in enumerate(self.step.keep or ()):
            key = f"{self.key}.keep.{index}"
            if window.above is None and window.below is None:
                raise bad_key(key, "says nothing; add above or below")
            opens, closes = getattr(window, "from"), window.until
            start = 0.0 if opens is None else self._from_start(opens, CLOSURE)
            end = self.span if closes is None else self._from_start(closes, -CLOSURE)
            # A window of no length is a point to pass.
            end = start if opens == closes and opens is not None else end
            if not -CLOSURE <= start <= end <= self.span + CLOSURE:
                step = f"from {self._place(0)} until {self._place(self.span)}"
                raise bad_key(key, f"must run forward within its step, which is {step}")
            found.append(Window(max(start, 0), min(end, self.span), window.above, window.below))
        return found

    def _from_start(self, drive: float, slack: float) -> float:
        """The distance from the step's start. The sign of `slack` makes a whole turn 0 or 360."""
        distance = drive - self.start
        return (distance + slack) % 360 - slack if self.periodic else distance

    def _place(self, drive: float) -> str:
        """A drive that counts from the step's start, in words as a machine angle or a travel."""
        at = round(self.start + drive, 8)
        return amount(at - 360 if self.periodic and at > 360 else at, self.step.span_unit)
