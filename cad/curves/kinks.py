"""Removing the tiny corners that come from a drawing's rounded coordinates."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cad.curves.sampling import distances_along
from profiles.curve import Curve, Frames, Piece, Reals

_MAX_KINK = math.radians(0.5)
# A cubic that starts at the slope 1 and ends level deviates by this fraction of its length.
_CUBIC_DEVIATION = 4 / 27
# A piece whose radius varies by less than this, in mm, is an arc about the origin.
_ROUND = 1e-8


class KinkRemoval(NamedTuple):
    """A curve, how many kinks were taken out of it, and by how far it may have moved."""

    curve: Curve
    kinks: int
    moved: float


def remove_kinks(curve: Curve, max_shift: float) -> KinkRemoval:
    """A closed curve without the kinks that a shift of up to `max_shift` can remove.

    The pieces on both sides bend to meet, but an arc about the origin stays as it is.
    """
    lengths = np.array([distances_along(p.samples[1].point)[-1] for p in curve.pieces])
    bendable = np.array([np.ptp(np.abs(p.samples[1].point)) > _ROUND for p in curve.pieces], float)
    turns, moves = np.zeros((len(lengths), 2)), []
    for corner in curve.corners:
        both = [corner.piece - 1, corner.piece]
        shares = bendable[both] / max(bendable[both].sum(), 1)
        moved = _CUBIC_DEVIATION * abs(corner.angle) * float((shares * lengths[both]).max())
        if abs(corner.angle) < _MAX_KINK and 0 < moved <= max_shift:
            turns[both, [1, 0]] = corner.angle * shares * [1, -1]
            moves.append(moved)
    pieces = (_bend_ends(p, *t) if t.any() else p for p, t in zip(curve.pieces, turns, strict=True))
    return KinkRemoval(Curve(tuple(pieces), True), len(moves), max(moves, default=0.0))


def _bend_ends(piece: Piece, first: float, last: float) -> Piece:
    """The piece with a cubic added, which keeps its ends and turns its tangents there."""
    span = piece.end - piece.start
    a, b = piece.ends.tangent * piece.ends.speed * np.expm1(1j * np.array([first, last]))
    cubic = np.polynomial.Polynomial([0, a, -(2 * a + b) / span, (a + b) / span**2])
    rate, bend = cubic.deriv(), cubic.deriv(2)

    def frames(t: Reals) -> Frames:
        (point, tangent, speed, turn), u = piece.frames(t), t - piece.start
        velocity = speed * tangent
        return Frames.moving(point + cubic(u), velocity + rate(u), 1j * turn * velocity + bend(u))

    return replace(piece, frames=frames)
