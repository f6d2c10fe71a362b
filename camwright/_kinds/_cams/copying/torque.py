"""The torque law: the lift at which the follower's spring gives a wanted torque or force."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cad.messages import Message, Quantity, Text
from camwright._framework.checks import Finding, passed, warned
from camwright._kinds._cams.loads.keys import FollowerLoad
from camwright._kinds._cams.motion.step_keys import CLOSURE
from camwright._reading.errors import bad_key
from profiles.curve import Reals
from profiles.motions.motion import Motion, Segment
from profiles.motions.spring import sprung
from profiles.smoothing.noise import resolution_of
from profiles.tables.fit import Lifts, Stretch

# A mean torque under this share of the greatest comes from rounding, and would keep a turn open.
_BALANCED = 0.002
# Rows that leave the torque open by more than this share of the greatest get a warning.
_DOUBTFUL = 0.02


class Spring(NamedTuple):
    """The `force` at the least lift in N, the `rate` in N/mm, and its mm for a unit of lift."""

    force: float
    rate: float
    travel: float = 1.0

    @staticmethod
    def of(load: FollowerLoad | None, travel: float = 1.0) -> "Spring | None":
        """A design's spring, together with any steady force."""
        if load is None:
            return None
        return Spring(load.spring_preload + load.outside_force, load.spring_rate, travel)


@dataclass(frozen=True, eq=False)
class Wanted:
    """Rows of degrees and N·m if the cam is `turning`, or else of mm and N.

    They count from the `first` one's drive.
    """

    key: str
    rows: Lifts
    turning: bool
    first: float

    @property
    def span(self) -> float:
        return float(self.rows.x[-1])

    @property
    def greatest(self) -> float:
        return float(np.abs(self.rows.y).max())

    @cached_property
    def _stretches(self) -> list[Stretch]:
        y = self.rows.y
        if self.turning and math.isclose(self.span, 360) and y[0] == y[-1] and len(y) > 3:
            return self.rows.periodic()
        first, last = self.rows.end_values
        return self.rows.between(([(0, first)], [(0, last)]))

    @cached_property
    def _integral(self) -> Motion:
        """∫T dθ from the first row, in the rows' own units."""
        segments, total = [], 0.0
        for s in self._stretches:
            if s.spline is None:
                own = Segment(0.0, 1.0, lambda k: k).mapped(s.start, s.end - s.start, 0, 1)
                own = own.mapped(0, 1, 0, s.level * (s.end - s.start))
            else:
                spans = int(np.clip((s.end - s.start) / s.grain, 16, 4 * len(s.spline.c) + 16))
                own = Segment.splined(s.start, s.end, s.spline.antiderivative(), spans)
            segments.append(own.mapped(0, 1, total - float(own.ends.position[0]), 1))
            total = float(segments[-1].ends.position[1])
        # A whole turn's stretches start wherever a dwell does.
        whole = Motion(tuple(segments))
        both = (*whole.mapped(-self.span, 1, -total).segments, *segments)
        kept = Motion(
            tuple(
                s.within(0, self.span) for s in both if s.end > 1e-9 and s.start < self.span - 1e-9
            )
        )
        return kept.mapped(level=-float(kept.at(0).position[0]))

    @cached_property
    def _offset(self) -> float:
        """The mean torque, if it is so slight that none was meant."""
        mean = float(self._integral.at(self.span).position[0]) / self.span
        return mean if abs(mean) <= _BALANCED * self.greatest else 0.0

    @cached_property
    def work(self) -> Motion:
        """The work in N·mm. Taking off the offset leaves the torque at both ends as it is."""
        size = 1000 * math.pi / 180 if self.turning else 1.0
        span, excess = self.span, self._offset * self.span
        ease = Segment.joining(0, span, np.zeros(3), np.array([excess, 0, 0])).position

        def net(s: Segment) -> Segment:
            return Segment(s.start, s.end, lambda x: size * (s.position(x) - ease(x)), s.spans)

        return Motion(tuple(map(net, self._integral.segments)))

    def least_height(self, spring: Spring) -> float:
        """How far above the least lift the step must start, to give back the work that it does."""
        owed = max(-self.work.extent[0], 0.0)
        at_start = Motion((Segment.dwell(0, 1, owed),))
        return float(sprung(at_start, spring.force, spring.rate).at(0).position[0]) / spring.travel

    def lift(self, spring: Spring, height: float) -> Motion:
        """The step's motion, if it starts at this height above the least lift."""
        force = spring.force + spring.rate * spring.travel * height
        return sprung(self.work, force, spring.rate).mapped(lift=1 / spring.travel)

    def misplaced(self, start: float) -> Iterator[Finding]:
        """A warning, if the rows count neither from the step's `start` nor as the machine does."""
        shift = math.remainder(self.first - start, 360) if self.turning else self.first - start
        if abs(shift) > CLOSURE:
            unit = "°" if self.turning else "mm"
            own, there = Quantity(self.first, unit), Quantity(start, unit)
            fault = Message(
                "{:key}: the row of {} is the first, and so acts at {}", self.key, own, there
            )
            key = Message(" (by {cam.start_angle} or the steps before it)") if self.turning else ""
            advice = Message("start the step at {}{}, or count the rows from 0", own, key)
            yield warned("torque rows", Message("{}; {}", fault, advice))

    def finding(self, rise: Text) -> Finding:
        what, unit = ("torque", "N·m") if self.turning else ("force", "N")
        misses = np.abs(self._integral.at(self.rows.x).speed - self.rows.y).max()
        kept = f"within {misses:.2g} {unit} of" if misses > 1e-9 * self.greatest else "through"
        message = Message(
            "{:key}: with no friction or inertia the {} runs {} every row", self.key, what, kept
        )
        message += Message(", and the follower {}", rise)
        if abs(self._offset) > 1e-9 * self.greatest:
            message += f"; a mean of {self._offset:.2g} {unit} is taken off, as rounding"
        doubt, at = max(s.lift_doubt for s in self._stretches)
        if doubt <= _DOUBTFUL * self.greatest:
            return passed("torque", message)
        near = Message("{} into the step", Quantity(at, "°" if self.turning else "mm", ".4g"))
        return warned(
            "torque",
            Message("{}; it is open by {:.2g} {} near {} (add a row)", message, doubt, unit, near),
        )


@lru_cache(maxsize=16)
def wanted_of(points: Sequence[Sequence[float]], key: str, turning: bool) -> Wanted:
    for (before, _), (after, _) in pairwise(points):
        if after - before < 1e-4:
            name = "angle" if turning else "length"
            fault = f"{after:g} follows {before:g}, but each row's {name} must be greater"
            raise bad_key(f"{key}.points", fault)
    rows = np.array(points)
    x, y = (rows if len(rows) > 2 else np.insert(rows, 1, rows.mean(axis=0), axis=0)).T
    return Wanted(key, Lifts(x - x[0], y, _resolution(y)), turning, float(x[0]))


def _resolution(torques: Reals) -> float:
    """A last digit over a hundredth of the greatest torque was chosen, and is no rounding."""
    step = resolution_of(torques)
    return step if step <= 0.01 * np.abs(torques).max() else 0.0
