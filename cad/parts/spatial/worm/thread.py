"""A channel that runs out through both ends of an hourglass.

There the metal beside it would taper to a knife edge, so each rib is cut off square.
"""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cad.parts.spatial.channel import Channel, Patch
from cad.parts.spatial.clearances import Span
from cad.parts.spatial.worm.hourglass import Hourglass
from profiles.curve import Reals


@dataclass(frozen=True, eq=False, kw_only=True)
class Thread(Channel):
    """A channel each of whose sides is a wall only within its range of t in `wall_ranges`.

    Elsewhere that side is swung away by the bearing `swing`, clear of the blank. A step joins the
    two, which is the square end of a rib. The sweep has a joint at each end of each range.
    """

    hourglass: Hourglass
    wall_ranges: tuple[Span, Span]
    swing: float

    @cached_property
    def pairs(self) -> tuple[tuple[Patch, Patch], ...]:
        return self._patches[0]

    @property
    def walls(self) -> list[Patch]:
        return self._patches[1]

    @cached_property
    def ends(self) -> tuple[Patch, ...]:
        """The ends are flat, because they lie outside the blank."""
        return _ruled(*self.pairs[0], 0, 0), _ruled(*self.pairs[-1], 1, 1)

    @cached_property
    def _patches(self) -> tuple[tuple[tuple[Patch, Patch], ...], list[Patch]]:
        plain = Channel(self.sweep, self.first, self.second, self.reach)
        pairs: list[tuple[Patch, Patch]] = []
        walls, before = [], None
        for pair, (start, end) in zip(plain.pairs, plain.ranges, strict=True):
            kept = [low < (start + end) / 2 < high for low, high in self.wall_ranges]
            sides = [p if kept[i] else self._swing_away(p, 2 * i - 1) for i, p in enumerate(pair)]
            walls += [patch for patch, keep in zip(pair, kept, strict=True) if keep]
            if before and before != kept:
                steps = [
                    _ruled(pairs[-1][i], sides[i], 1, 0, spans=0 if before[i] == kept[i] else 4)
                    for i in (0, 1)
                ]
                pairs.append((steps[0], steps[1]))
                walls += [step for step in steps if step.spans]
            pairs.append((sides[0], sides[1]))
            before = kept
        return tuple(pairs), walls

    def _swing_away(self, patch: Patch, sign: int) -> Patch:
        def points(u: Reals, w: Reals) -> Reals:
            wall = patch.points(u, w)
            polar = self.hourglass.polar(wall) * cmath.rect(1, sign * self.swing)
            scale = (self.hourglass.centre - polar.real) / np.hypot(wall[..., 0], wall[..., 1])
            return np.stack([scale * wall[..., 0], scale * wall[..., 1], polar.imag], axis=-1)

        return replace(patch, points=points)


def _ruled(first: Patch, second: Patch, start: float, end: float, spans: int = 4) -> Patch:
    """Straight lines from the first patch at u = `start` to the second at u = `end`."""

    def points(u: Reals, w: Reals) -> Reals:
        near, far = first.points(np.array([start]), w), second.points(np.array([end]), w)
        return near + u[:, None, None] * (far - near)

    return Patch(points, spans, None)
