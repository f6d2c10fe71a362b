"""The thread that a radial roller cuts in an hourglass: the rib, its ends, and the finished part.

The sweep's normal must point toward a rising bearing, and its w is the depth.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from cad.errors import GeometryError
from cad.parts.spatial.channel import Grooved, Side
from cad.parts.spatial.clearances import LeastLength, Span
from cad.parts.spatial.worm.hourglass import Hourglass
from cad.parts.spatial.worm.thread import Thread
from profiles.curve import Curve, Points, Reals
from profiles.epsilons import ANGLE_EPS
from profiles.sweep import Axes, Sweep, dot

# A thread extends past the waist and past the floor by this share of their depths.
_DEPTH_MARGIN = 0.004
# No wall is divided nearer than this to a joint, in radians, or its face would be a sliver.
_NARROWEST = math.radians(1)
# A wall's edge on the waist is followed in steps of this many radians.
_EDGE_STEP = math.radians(1)
# The nearest point across a rib is at most this many steps away from one whole turn later.
_SKEW = 90


@dataclass(frozen=True, eq=False)
class Threading:
    """A sweep that passes right through an hourglass, with a wall at ±`distance`.

    Sides are -1 for the wall at the lower bearing, and 1 for the other. Each rib is cut off where
    it is `stub` thick, or half as thick as it is between two walls if that is less.
    """

    hourglass: Hourglass
    sweep: Sweep
    distance: float
    stub: float

    @property
    def _depths(self) -> Span:
        """The w of a wall just outside the waist, and at the floor."""
        near = math.sqrt(self.hourglass.waist**2 - self.distance**2)
        return (1 - _DEPTH_MARGIN) * near, self.hourglass.floor

    def _overrun(self, axes: Axes, side: int, end: int, span: Span) -> Reals:
        """How far a wall lies beyond the cone at the bearing end·spread, at each end of a span."""
        polar = self.hourglass.polar(axes.wall(span, side * self.distance))
        return np.abs(polar) * (end * np.angle(polar) - self.hourglass.spread)

    def _crossing(self, measure: Callable[[Axes], Reals]) -> float:
        if (t := self.sweep.crossing(measure)) is None:
            raise GeometryError("the roller doesn't pass through the blank")
        return t

    def _exit_angle(self, side: int, margin: float = 0.0) -> float:
        """The t at which all of a wall has run out through the cone that it faces."""
        depths = self._depths
        return self._crossing(lambda a: self._overrun(a, side, -side, depths).min(axis=1) - margin)

    def _avoid_joints(self, t: float, toward: float) -> float:
        """The nearest t in one direction that lies on a joint, or well away from all."""
        sign = math.copysign(1, toward - t)
        for joint in (stretch.start for stretch in self.sweep.stretches[:: int(sign)]):
            if abs(t - joint) < _NARROWEST:
                t = joint if sign * (joint - t) >= 0 else joint + sign * _NARROWEST
        return t

    @cached_property
    def rib(self) -> LeastLength:
        """The thinnest metal between two walls, which is at the waist. It is negative if they meet.

        The t is that of the wall at the lower bearing.
        """
        ends = sorted(self._exit_angle(side) for side in (-1, 1))
        t, axes = self._edge_grid(*ends)
        # One turn later or earlier, the thread lies at a lower bearing.
        turn = math.copysign(math.tau, axes.direction[0, 0, 2] - axes.direction[0, -1, 2])
        own = t[np.abs(t + turn - np.mean(ends)) <= np.ptp(ends) / 2]
        if not len(own):
            return LeastLength(math.inf, ends[0])
        gaps, across = self._rib_gaps(own, t, turn)
        row = gaps.argmin()
        if gaps[row] > 0:
            close = 2 * _EDGE_STEP * np.linspace(-1, 1, 41)
            own = (own[row] + close).clip(own[0], own[-1])
            gaps, _ = self._rib_gaps(own, np.unique((across[row] + 2 * close).clip(*ends)), turn)
        return LeastLength(float(gaps.min()), float(own[gaps.argmin()]))

    def _rib_gaps(self, t: Reals, others: Reals, turn: float) -> tuple[Reals, Reals]:
        """From the lower wall's edge at each t: how far the upper's is, and at which of others."""
        axes, edge = self.sweep.at(t), self.hourglass.edge
        upper = edge(self.sweep.at(others), self.distance)
        columns = np.arange(-_SKEW, _SKEW + 1) + np.searchsorted(others, t + turn)[:, None]
        columns = columns.clip(0, len(others) - 2)
        away, run = edge(axes, -self.distance)[:, None] - upper[columns], np.diff(upper, axis=0)
        run = run[columns]
        away -= (dot(away, run) / dot(run, run)).clip(0, 1)[..., None] * run
        nearest = np.arange(len(t)), dot(away, away).argmin(axis=1)
        inward = dot(away[nearest], axes.normal([self.hourglass.waist])[:, 0])
        return np.copysign(np.linalg.norm(away[nearest], axis=-1), inward), others[columns[nearest]]

    def _edge_grid(self, start: float, end: float) -> tuple[Reals, Axes]:
        t = np.linspace(start, end, math.ceil((end - start) / _EDGE_STEP) + 2)
        return t, self.sweep.at(t)

    @property
    def stub_thickness(self) -> float:
        return min(self.stub, max(self.rib.length / 2, 0))

    @cached_property
    def cuts(self) -> dict[int, float]:
        """For each side, the t at which its rib is cut off."""

        def cut(side: int) -> float:
            depths, left = self._depths, self.stub_thickness
            t = self._crossing(lambda a: self._overrun(a, side, side, depths).max(axis=1) + left)
            return self._avoid_joints(t, self._exit_angle(side))

        return {side: cut(side) for side in (-1, 1)}

    def supported_range(self, side: int, span: Span) -> Span:
        """The range of t in which a wall has metal behind it over a whole span of w."""
        last = self._crossing(lambda axes: self._overrun(axes, side, -side, span).max(axis=1))
        return min(last, self.cuts[side]), max(last, self.cuts[side])

    @cached_property
    def thread(self) -> Thread:
        """It exists only if the rib has some thickness."""
        shape, distance, cuts = self.hourglass, self.distance, self.cuts
        exits = {side: self._exit_angle(side, self.stub_thickness / 4) for side in cuts}
        exits = {side: self._avoid_joints(t, 2 * t - cuts[side]) for side, t in exits.items()}
        lower, upper = ((min(cuts[s], exits[s]), max(cuts[s], exits[s])) for s in (-1, 1))
        stubs = [self._overrun(self.sweep.at(t), s, s, self._depths)[0] for s, t in cuts.items()]
        half = math.atan(distance / shape.floor)
        swing = float(np.max(-np.array(stubs) / self._depths)) + half / 4
        # A lid is straight, so it sags toward the centre. A leaning wall lies shallower than its w.
        radius = shape.centre - shape.floor
        deepest = shape.floor + math.hypot(radius, distance) - radius
        both = max(lower[0], upper[0]) > min(lower[1], upper[1])
        widest = half + swing * (1 if both else 0.5)
        deepest *= (1 + _DEPTH_MARGIN) * math.cos(half) / math.cos(min(widest, 1.2))
        return Thread(
            self.sweep.divided(sorted({*lower, *upper})),
            Side(-distance),
            Side(distance),
            (self._depths[0], deepest),
            hourglass=shape,
            wall_ranges=(lower, upper),
            swing=swing,
        )

    @cached_property
    def crests(self) -> list[Points]:
        """The outlines of what is left of the waist, unrolled.

        x is the length round the throat, counter-clockwise from +X, and y that along the waist.
        """
        shape, thread, sides = self.hourglass, self.thread, []
        for side, (low, high) in zip((-1, 1), thread.wall_ranges, strict=True):
            t = self._edge_grid(thread.sweep.start, thread.sweep.end)[0]
            t = np.union1d(t, np.clip([low - ANGLE_EPS, low, high, high + ANGLE_EPS], t[0], t[-1]))
            axes = self.sweep.at(t)
            edge, own = shape.edge(axes, side * self.distance), axes.origin[0] @ [1, 1j, 0]
            around = np.unwrap(np.angle(own)) + np.angle(edge @ [1, 1j, 0] / own)
            is_swung = np.abs(t - t.clip(low, high)) > ANGLE_EPS / 10
            bearing = np.angle(shape.polar(edge)) + side * thread.swing * is_swung
            sides.append(np.stack([around, bearing], axis=-1))
        groove = np.concatenate([sides[0], sides[1][::-1]])
        left = shapely.box(0, -shape.spread, math.tau, shape.spread)
        turns = groove[:, 0] // math.tau
        for turn in range(int(turns.min()), int(turns.max()) + 1):
            left -= shapely.make_valid(shapely.Polygon(groove - [turn * math.tau, 0]))
        scale = [shape.centre - shape.waist, 1j * shape.waist]
        return [shapely.get_coordinates(p.exterior) @ scale for p in shapely.get_parts(left)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Worm(Grooved):
    """An hourglass with its one thread."""

    threading: Threading

    @property
    def joints(self) -> Reals:
        (thread,) = self.channels
        return thread.sweep.at(np.ravel(thread.ranges)).origin[0]

    @staticmethod
    def of(threading: Threading, bore: Curve | None) -> "Worm":
        shape = threading.hourglass
        return Worm(shape.blank, (threading.thread,), shape.core, bore, threading=threading)
