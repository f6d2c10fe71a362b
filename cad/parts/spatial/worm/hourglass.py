"""A blank that keeps its distance from a centre at (`centre`, 0) in each half section.

About that centre a point has a *depth*, which is its distance, and a *bearing*, which is 0 toward
the Z axis and rises with z.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from cad.refinement import refinement_rounds
from profiles.curve import Curve, Piece, Points, Reals
from profiles.epsilons import SAME_LENGTH
from profiles.sweep import Axes

# The core passes the cones by this many radians.
_CORE_OVERRUN = 0.05
# Usual designs reach rounding in the minimum. Large rollers on a thin throat converge slowly.
_MIN_ROUNDS, _MAX_ROUNDS = 6, 500


class Hourglass(NamedTuple):
    """Metal lies deeper than `waist`, and within ±`spread` of bearing. Threads end at `floor`.

    Each cone goes on to the depth of `shoulder`, where the flat end begins.
    """

    centre: float
    waist: float
    floor: float
    shoulder: float
    spread: float

    @property
    def length(self) -> float:
        return 2 * self.shoulder * math.sin(self.spread)

    def point(self, depth: float, bearing: float) -> complex:
        """A point of the half section, with the radius as x and z as y."""
        return self.centre - cmath.rect(depth, -bearing)

    def polar(self, points: Reals) -> Points:
        """depth·exp(i·bearing) of points in space."""
        return self.centre - np.hypot(points[..., 0], points[..., 1]) + 1j * points[..., 2]

    @property
    def blank(self) -> Curve:
        return self._section(self.waist, self.spread, self.point(self.shoulder, self.spread))

    @property
    def core(self) -> Curve:
        bearing = self.spread + _CORE_OVERRUN
        corner = complex(self.point(self.floor, bearing).real, 1.1 * self.shoulder)
        return self._section(self.floor, bearing, corner)

    def arc(self, depth: float, bearing: float) -> Piece:
        """The half section's line of one depth, from -bearing to +bearing."""
        return Piece.arc(self.centre, self.point(depth, -bearing), -2 * bearing)

    def _section(self, depth: float, bearing: float, corner: complex) -> Curve:
        top = [self.point(depth, bearing), corner, 1j * corner.imag]
        back = Curve.polygon([*top, *(point.conjugate() for point in top[::-1])], closed=False)
        return Curve((self.arc(depth, bearing), *back.pieces), closed=True)

    def edge(self, axes: Axes, distance: float) -> Reals:
        """Where the wall at a distance meets the waist. A wall deepens about as fast as its w."""
        w = np.full((axes.origin.shape[1], 1), math.sqrt(self.waist**2 - distance**2))
        for done in refinement_rounds(_MAX_ROUNDS, "a wall doesn't come out at the cam's throat"):
            wall = axes.wall(w, distance)
            error = np.abs(self.polar(wall)) - self.waist
            if done >= _MIN_ROUNDS and np.abs(error).max() < SAME_LENGTH:
                break
            w = w - error * self.waist / w
        return wall[:, 0]
