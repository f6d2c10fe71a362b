"""The exact curve: a sequence of smooth pieces with known joints.

Each piece has its own parameter t, as a rule the drive's angle. A *place* on a whole curve is
the index of a piece plus the fraction of that piece's parameter range.
Curvature is positive for a left turn.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from profiles.jet import Jet
from profiles.peaks import Peak, grid_of, highest

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]

# Tangents that differ by less than this many radians differ by rounding alone.
_CORNER_EPSILON = 1e-8
# Places closer than this to a joint are at the joint.
_PLACE_EPSILON = 1e-11


class Frames(NamedTuple):
    """Position and derivatives: d(point)/dt = speed·tangent, and the tangent turns at `turn`.

    The speed is signed. It is negative where an offset or an envelope has folded back.
    """

    point: Points
    tangent: Points
    speed: Reals
    turn: Reals

    @staticmethod
    def of(z: Jet) -> Frames:
        """The frames of a moving point, from a jet of order 2 or more."""
        return Frames.moving(z.value, z.derivative(1), z.derivative(2))

    @staticmethod
    def moving(point: Points, velocity: Points, acceleration: Points) -> Frames:
        # A cusp has no direction. The tiny floor keeps it finite, with a huge curvature.
        velocity = velocity + 1e-100
        speed = np.abs(velocity)
        return Frames(point + 0j, velocity / speed, speed, (acceleration / velocity).imag)

    def taken(self, which: slice | list[int]) -> Frames:
        return Frames(self.point[which], self.tangent[which], self.speed[which], self.turn[which])

    @property
    def curvature(self) -> Reals:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.turn / self.speed

    @property
    def normal(self) -> Points:
        """The unit normal on the left."""
        return 1j * self.tangent


@dataclass(frozen=True, eq=False)
class Piece:
    """A smooth part of a curve. No feature of it is much narrower than one of its `spans`."""

    frames: Callable[[Reals], Frames]
    start: float = 0.0
    end: float = 1.0
    spans: int = 16

    @staticmethod
    def traced(position: Callable[[Jet], Jet], start: float, end: float, spans: int = 16) -> Piece:
        """The path of a point, from its position alone."""
        return Piece(lambda t: Frames.of(position(Jet.variable(t, 2))), start, end, spans)

    @staticmethod
    def bent(point: complex, tangent: complex, length: float, sweep: float) -> Piece:
        """An arc or a line, from its start. With no length it turns on the spot."""

        def frames(t: Reals) -> Frames:
            ones = np.ones_like(t)
            if not sweep:
                points = point + tangent * (length * t + 0j)
                return Frames(points, tangent * ones + 0j, length * ones, 0 * ones)
            half = np.exp(0.5j * sweep * t)
            chord = 2 * length / sweep * half.imag * half
            return Frames(point + tangent * chord, tangent * half**2, length * ones, sweep * ones)

        return Piece(frames, spans=4)

    @staticmethod
    def line(start: complex, end: complex) -> Piece:
        return Piece.bent(start, (end - start) / abs(end - start), abs(end - start), 0.0)

    @staticmethod
    def arc(centre: complex, start: complex, sweep: float) -> Piece:
        """An arc about a centre, counter-clockwise if the sweep is positive."""
        radius = abs(start - centre)
        tangent = math.copysign(1, sweep) * 1j * (start - centre) / radius
        return Piece.bent(start, tangent, radius * abs(sweep), sweep)

    @cached_property
    def ends(self) -> Frames:
        return self.samples[1].taken([0, -1])

    @cached_property
    def samples(self) -> tuple[Reals, Frames]:
        """Parameters close enough to show every feature, and the frames there."""
        grid = grid_of(self.start, self.end, self.spans)
        return grid, self.frames(grid)

    def frames_at(self, t: Reals) -> Frames:
        """As `frames`, but from the cache if t is this piece's sample grid, in either direction."""
        if np.shape(t) == (8 * self.spans + 1,) and {t[0], t[-1]} == {self.start, self.end}:
            grid, frames = self.samples
            order = slice(None, None, 1 if t[0] == self.start else -1)
            if np.abs(t - grid[order]).max() <= 4 * np.spacing(max(abs(t[0]), abs(t[-1]))):
                return frames.taken(order)
        return self.frames(t)

    def between(self, start: float, end: float) -> Piece:
        return replace(self, start=start, end=end)

    def reversed(self) -> Piece:
        def frames(t: Reals) -> Frames:
            point, tangent, speed, turn = self.frames_at(-t)
            return Frames(point, -tangent, speed, -turn)

        return Piece(frames, -self.end, -self.start, self.spans)

    def moved(self, shift: complex, angle: float) -> Piece:
        spin = cmath.exp(1j * angle)

        def frames(t: Reals) -> Frames:
            point, tangent, speed, turn = self.frames(t)
            return Frames(point * spin + shift, tangent * spin, speed, turn)

        return replace(self, frames=frames)


class Corner(NamedTuple):
    """A jump of the tangent where piece `index` starts, by `angle` to the left."""

    piece: int
    point: complex
    angle: float


@dataclass(frozen=True, eq=False)
class Curve:
    """Pieces, each starting where the one before it ends."""

    pieces: tuple[Piece, ...]
    closed: bool = False

    @staticmethod
    def circle(radius: float, centre: complex = 0j) -> Curve:
        """A counter-clockwise circle."""
        return Curve((Piece.arc(centre, centre + radius, math.tau),), closed=True)

    @staticmethod
    def polygon(points: Sequence[complex], closed: bool = True) -> Curve:
        ends = [*points[1:], points[0]] if closed else points[1:]
        return Curve(tuple(map(Piece.line, points, ends)), closed)

    def at(self, places: ArrayLike) -> Frames:
        """Frames at an array of places. A joint belongs to the piece that starts there."""
        index, t = self._resolve(places)
        if not len(index):
            return Frames(np.empty(0, complex), np.empty(0, complex), *np.empty((2, 0)))
        order = np.argsort(index, kind="stable")
        index, t = index[order], t[order]
        cuts = [0, *(np.flatnonzero(index[1:] != index[:-1]) + 1).tolist(), len(index)]
        parts = [self.pieces[index[low]].frames(t[low:high]) for low, high in pairwise(cuts)]
        back = np.empty_like(order)
        back[order] = np.arange(len(order))
        return Frames(*(np.concatenate(column)[back] for column in zip(*parts, strict=True)))

    def velocity(self, places: ArrayLike, frames: Frames) -> Points:
        """The derivative of the point by its place, given the frames at those places."""
        starts, ends = self._ranges
        return frames.tangent * frames.speed * (ends - starts)[self._resolve(places)[0]]

    def parameters(self, places: ArrayLike) -> Reals:
        """The pieces' own parameter at each place."""
        return self._resolve(places)[1]

    def places(self, parameters: ArrayLike) -> Reals:
        """The inverse of `parameters`, for a curve whose parameter is continuous at the joints."""
        starts, ends = self._ranges
        joints = np.arange(len(starts) + 1.0)
        found = np.interp(np.asarray(parameters, float), np.append(starts, ends[-1]), joints)
        return np.where(np.abs(found - np.round(found)) < _PLACE_EPSILON, np.round(found), found)

    def wrap(self, places: Reals) -> Reals:
        """Places brought into range: round a closed curve, or to the ends of an open one."""
        count = len(self.pieces)
        return places % count if self.closed else np.clip(places, 0, count)

    @cached_property
    def _ranges(self) -> tuple[Reals, Reals]:
        return np.array([p.start for p in self.pieces]), np.array([p.end for p in self.pieces])

    def _resolve(self, places: ArrayLike) -> tuple[NDArray[np.intp], Reals]:
        count = len(self.pieces)
        u = np.atleast_1d(np.asarray(places, float))
        if self.closed:
            u = np.where((u < 0) | (u > count), u % count, u)
        u = np.minimum(np.maximum(u, 0), count)
        index = np.minimum(u.astype(np.intp), count - 1)
        starts, ends = self._ranges
        return index, starts[index] + (u - index) * (ends - starts)[index]

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        found = []
        for index in range(0 if self.closed else 1, len(self.pieces)):
            before, after = self.pieces[index - 1].ends, self.pieces[index].ends
            angle = cmath.phase(after.tangent[0] / before.tangent[1])
            if abs(angle) > _CORNER_EPSILON:
                found.append(Corner(index, complex(after.point[0]), angle))
        return tuple(found)

    def peak(self, measure: Callable[[Frames], Reals]) -> Peak:
        """The greatest value of a measure, with both sides of each joint counted, and its place."""
        grids, frames = zip(*(piece.samples for piece in self.pieces), strict=True)
        index, (value, t) = highest(
            lambda i, t: measure(self.pieces[i].frames(t)), grids, [measure(f) for f in frames]
        )
        piece = self.pieces[index]
        return Peak(value, index + min((t - piece.start) / (piece.end - piece.start), 1 - 1e-12))

    def between(self, start: float, end: float) -> Curve:
        """The open curve from one place to another, over a closed curve's seam if need be."""
        count = len(self.pieces)
        if end < start:
            end += count
        kept = []
        for index in range(math.floor(start), math.ceil(end)):
            piece = self.pieces[index % count]
            low, high = max(start - index, 0.0), min(end - index, 1.0)
            if high - low > _PLACE_EPSILON:
                span = piece.end - piece.start
                kept.append(piece.between(piece.start + low * span, piece.end - (1 - high) * span))
        return Curve(tuple(kept))

    def reversed(self) -> Curve:
        return self._reversed

    @cached_property
    def _reversed(self) -> Curve:
        """Made once, because caches look curves up by identity."""
        return Curve(tuple(piece.reversed() for piece in self.pieces[::-1]), self.closed)

    def moved(self, shift: complex = 0j, angle: float = 0.0) -> Curve:
        """The curve turned about the origin, and then shifted."""
        return Curve(tuple(piece.moved(shift, angle) for piece in self.pieces), self.closed)
