"""Linkages between an arm and its tool, solved in both directions in closed form.

The arm's position s and the tool's position u are both zero at the least lift, and rise together.
A lever is an `Arm` that turns with the follower. The tool is a `Slide`, or an `Arm` of its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from profiles.curve import Points, Reals
from profiles.followers.cam import Arm, Follower, Slide
from profiles.jet import Jet, phase, sqrt
from profiles.motions.motion import Motion, Segment

# Nearer than this to a dead point, in radians, a linkage counts as locked. A parallelogram only
# touches its dead point, and so a search needs some width to find it.
DEAD_ANGLE = math.radians(0.5)
# Positions on a circle are told apart from a little below zero to nearly a turn.
_MIDDLE, _MAX_TURN = 0.9 * math.pi, 1.8 * math.pi
# The search for a dead point takes steps of a tenth of a degree or so, and then narrows.
_SCAN, _ROUNDS = 2048, 3
# A lever is tried at this many angles in each sector.
_TURNS = 6


@dataclass(frozen=True)
class Lever:
    """A tool at the end of a lever. u is in mm along its arc."""

    lever: Arm
    mm_per_unit = 1.0

    def arm_position(self, u: Jet) -> Jet:
        return u / self.lever.length

    def tool_position(self, s: Jet) -> Jet:
        return s * self.lever.length

    def tool_point(self, u: Reals) -> Points:
        return point_of(self.lever, u / self.lever.length)

    def reach(self, swing: float) -> float:
        """The greatest stroke within this swing of the arm."""
        return swing * self.lever.length


@dataclass(frozen=True)
class Linked:
    """A tool at the end of a link. u is in mm on a slide, and radians on a rocker."""

    lever: Arm
    link_length: float
    tool: Follower

    @property
    def mm_per_unit(self) -> float:
        return self.tool.length if isinstance(self.tool, Arm) else 1.0

    @cached_property
    def _push_sign(self) -> int:
        """1 if a rising lever pushes the link, and -1 if it pulls."""
        start = np.zeros(1)
        link = self.tool_point(start) - point_of(self.lever, start)
        return 1 if _cosine_to_link(self.lever, start, link)[0] >= 0 else -1

    def arm_position(self, u: Jet) -> Jet:
        return _linked_position(self.lever, self.tool.point(u), self.link_length, -self._push_sign)

    def tool_position(self, s: Jet) -> Jet:
        return _linked_position(self.tool, self.lever.point(s), self.link_length, self._push_sign)

    def tool_point(self, u: Reals) -> Points:
        return point_of(self.tool, u)

    def angles(self, u: Reals) -> tuple[Reals, Reals]:
        """How far the link is from a dead point, at the lever and at the tool: 90° at best.

        The second is the transmission angle. Beyond a dead point they are negative or NaN.
        """
        s = self.arm_position(Jet((u,))).value
        link = self._push_sign * (self.tool_point(u) - point_of(self.lever, s))
        at_lever, at_tool = (
            _cosine_to_link(self.lever, s, link),
            _cosine_to_link(self.tool, u, link),
        )
        return np.arcsin(at_lever.clip(-1, 1)), np.arcsin(at_tool.clip(-1, 1))

    def reach(self, swing: float) -> float:
        """The greatest stroke short of a dead point, and within this swing of the arm."""
        farthest = 2 * (self.lever.length + self.link_length)
        low, high = 0.0, _MAX_TURN if isinstance(self.tool, Arm) else farthest
        for count in (_SCAN, *[64] * _ROUNDS):
            u = np.linspace(low, high, count)
            with np.errstate(invalid="ignore", divide="ignore"):
                free = np.minimum(*self.angles(u)) > DEAD_ANGLE
                free &= self.arm_position(Jet((u,))).value < swing
            if free.all():
                return high
            first = int(free.argmin())
            low, high = float(u[max(first - 1, 0)]), float(u[first])
        return low


Linkage = Lever | Linked


def assemblies(lever: Arm, link_length: float, tool: Follower) -> list[tuple[float, Linked]]:
    """The two ways to link the tool to the lever at the least lift, or none.

    Each comes with how far the tool then is from its own zero, and the nearer is first.
    """
    start, found = np.zeros(1), []
    end = lever.point(Jet((start,)))
    for side in (1, -1):
        with np.errstate(invalid="ignore", divide="ignore"):
            u = float(_linked_position(tool, end, link_length, side).value[0])
        if not math.isfinite(u):
            return []
        link = point_of(tool, start + u) - end.value
        rising = side if _cosine_to_link(lever, start, link)[0] >= 0 else -side
        off = abs(math.remainder(u, math.tau) if isinstance(tool, Arm) else u)
        found.append((off, Linked(lever, link_length, _with_new_zero(tool, u, rising))))
    return sorted(found, key=lambda assembly: assembly[0])


def best_links(lever: Arm, tool: Follower, count: int) -> list[tuple[float, float]]:
    """Turns of the lever, each with a link that puts the tool at its zero, far from a dead point.

    Each is the best of its own sector of the lever's circle, and the best of all is first.
    """
    turns, zero = np.linspace(-math.pi, math.pi, count * _TURNS, endpoint=False), np.zeros(1)
    positions = lever.sense * turns
    links = point_of(tool, zero) - point_of(lever, positions)
    at_lever, at_tool = _cosine_to_link(lever, positions, links), _cosine_to_link(tool, zero, links)
    merits = np.minimum(np.abs(at_lever), np.abs(at_tool))
    best = merits.reshape(count, _TURNS).argmax(axis=1) + _TURNS * np.arange(count)
    return [(float(turns[i]), float(abs(links[i]))) for i in best[np.argsort(-merits[best])]]


def arm_motion(linkage: Linkage, law: Motion) -> Motion:
    """The arm's motion that gives the tool its law."""
    lowest = law.extent[0]

    def segment(own: Segment) -> Segment:
        return replace(own, position=lambda x: linkage.arm_position(own.position(x) - lowest))

    return Motion(tuple(map(segment, law.segments)), law.periodic)


def point_of(body: Follower, positions: Reals) -> Points:
    return body.point(Jet((positions,))).value


def _cosine_to_link(body: Follower, positions: Reals, link: Points) -> Reals:
    """The cosine of the angle between the body's direction of motion and the link."""
    return np.cos(np.angle(link) - body.way(Jet((positions,))).value)


def _linked_position(body: Follower, end: Jet, length: float, side: int) -> Jet:
    """The body's position at `length` from `end`. With a `side` of 1, it rises away from `end`."""
    if isinstance(body, Slide):
        seen = (end - body.origin) * complex(np.exp(-1j * body.direction))
        return seen.real + side * sqrt(length**2 - seen.imag * seen.imag)
    # Two circles meet at `along` and `across` the line between their centres, in shares of it.
    span = (end - body.pivot) * complex(np.exp(-1j * (body.angle + body.sense * _MIDDLE)))
    square = span.real * span.real + span.imag * span.imag
    along = (square + body.length**2 - length**2) / (2 * square)
    across = sqrt(body.length**2 / square - along * along)
    return _MIDDLE + body.sense * phase(span * (along + 1j * side * body.sense * across))


def _with_new_zero(body: Follower, position: float, rising: int) -> Follower:
    """The body with its zero moved to `position`, and run backward if `rising` is -1."""
    if isinstance(body, Arm):
        return replace(body, angle=body.angle + body.sense * position, sense=rising * body.sense)
    origin = complex(point_of(body, np.array([position]))[0])
    return Slide(origin, body.direction + math.pi * (rising < 0))
