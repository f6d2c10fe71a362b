"""The analytic offset: point + distance x left normal."""

import contextlib
import math
from dataclasses import replace

import numpy as np
import shapely

from cad.curves.distance import clearance, project
from cad.curves.sampling import SAMPLING_ACCURACY, coordinates, screen_frames
from cad.curves.untangle import untangle
from cad.errors import GeometryError
from cad.messages import Message
from profiles.curve import Curve, Frames, Piece, Reals
from profiles.epsilons import SAME_LENGTH

# Below this angle the flanks at a corner cross too flatly to be solved for, and
# cutting each back by distance·tan(angle/2) is right to within rounding.
_SLIGHT_CORNER = 2e-4


def parallel(piece: Piece, distance: float) -> Piece:
    """The piece moved to its left, with nothing trimmed. It keeps its parameter."""

    def frames(t: Reals) -> Frames:
        point, tangent, speed, turn = piece.frames_at(t)
        return Frames(point + 1j * distance * tangent, tangent, speed - distance * turn, turn)

    return replace(piece, frames=frames)


def offset(curve: Curve, distance: float, draft: bool = False) -> Curve:
    """The flank that a roller of radius |distance| leaves, on the left if distance is positive.

    A corner gives a round join on its outside and a trimmed edge on its inside. An undercut is
    trimmed likewise. Where a neck splits the flank in two, the one with the longest stretch stays.
    A `draft` is only for display. It is trimmed only if a screen would show the need, and
    its distance from the curve is not checked.
    """
    if distance == 0:
        return curve
    radius = abs(distance)
    raw = untrimmed(curve, distance)
    if draft:
        with contextlib.suppress(GeometryError):
            return raw if _is_simple_on_screen(raw) else untangle(raw, fine=False)
    flank = untangle(raw, lambda p: abs(project(curve, p).distances) > radius - SAME_LENGTH)
    # A closed flank can't come too near the curve without folding or crossing itself.
    is_safe = curve.closed and flank is raw
    if not is_safe and clearance(curve, flank) < radius - 3 * SAMPLING_ACCURACY:
        raise GeometryError(Message("there is no room for a flank at {:g mm}", radius))
    return flank


def _is_simple_on_screen(curve: Curve) -> bool:
    frames = screen_frames(curve)
    points = frames.point[np.append(np.abs(np.diff(frames.point)) > SAME_LENGTH, not curve.closed)]
    line = shapely.LinearRing if curve.closed else shapely.LineString
    return bool(len(points) > 3 and frames.speed.min() >= 0 and line(coordinates(points)).is_simple)


def is_untrimmed(curve: Curve, flank: Curve) -> bool:
    """Whether an offset of a curve has lost nothing to trimming, and gained no join."""
    return [(p.start, p.end) for p in curve.pieces] == [(p.start, p.end) for p in flank.pieces]


def untrimmed(curve: Curve, distance: float) -> Curve:
    """The parallel curve, joined round each corner, with any loops left in."""
    pieces: list[Piece | None] = []
    corners, slight = {corner.piece: corner for corner in curve.corners}, {}
    for index, piece in enumerate(curve.pieces):
        if corner := corners.get(index):
            if 0 < corner.angle * math.copysign(1, distance) < _SLIGHT_CORNER:
                slight[len(pieces)] = distance * math.tan(corner.angle / 2)
            else:
                tangent = complex(curve.pieces[index - 1].ends.tangent[1])
                turning = Piece.bent(corner.point, tangent, 0.0, corner.angle)
                pieces.append(parallel(turning, distance))
        pieces.append(parallel(piece, distance))
    for index, cut in slight.items():
        # The flanks nearly coincide here, so what can't be cut from one is cut from the other.
        remaining = _cut_back(pieces, index - 1, -1, cut, curve.closed)
        remaining = _cut_back(pieces, index, 1, cut + remaining, curve.closed)
        _cut_back(pieces, index - 1, -1, remaining, curve.closed)
    return Curve(tuple(filter(None, pieces)), curve.closed)


def _cut_back(
    pieces: list[Piece | None], first: int, direction: int, length: float, closed: bool
) -> float:
    """Take a length off the pieces from `first` on, forward (`direction` 1) or backward (-1).

    Returns the length that is left to cut if a fold, or the curve's end, stops it.
    """
    for index in range(first, first + direction * len(pieces), direction):
        if not length or not (closed or 0 <= index < len(pieces)):
            break
        index %= len(pieces)
        if (piece := pieces[index]) is None:
            continue
        if (speed := float(piece.ends.speed[0 if direction > 0 else 1])) <= 0:
            break
        if (whole := speed * (piece.end - piece.start)) > length:
            start, end, step = piece.start, piece.end, length / speed
            kept = (start + step, end) if direction > 0 else (start, end - step)
            pieces[index] = piece.between(*kept)
            return 0.0
        pieces[index], length = None, length - whole
    return length
