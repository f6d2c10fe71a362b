"""The analytic offset: point + distance x left normal."""

import math
from dataclasses import replace

from cad.distance import clearance, project
from cad.errors import GeometryError
from cad.sampling import SURVEY_ACCURACY
from cad.untangle import untangle
from profiles.curve import Curve, Frames, Piece, Reals

# Below this angle the flanks at a corner cross too flatly to be solved for, and
# cutting each back by distance·tan(angle/2) is right to within rounding.
_SLIGHT_CORNER = 2e-4


def parallel(piece: Piece, distance: float) -> Piece:
    """The piece moved to its left, with nothing trimmed. It keeps its parameter."""

    def frames(t: Reals) -> Frames:
        point, tangent, speed, turn = piece.frames(t)
        return Frames(point + 1j * distance * tangent, tangent, speed - distance * turn, turn)

    return replace(piece, frames=frames)


def offset(curve: Curve, distance: float) -> Curve:
    """The flank that a roller of radius |distance| leaves, on the left if distance is positive.

    A corner gives a round join on its outside and a trimmed edge on its inside. An undercut is
    trimmed likewise. Where a neck parts the flank in two, the one with the longest stretch stays.
    """
    if distance == 0:
        return curve
    radius = abs(distance)
    raw = untrimmed(curve, distance)
    flank = untangle(raw, lambda points: abs(project(curve, points).distances) > radius - 1e-6)
    # A closed flank can't come too near the curve without folding or crossing itself.
    if (
        not (curve.closed and flank is raw)
        and clearance(curve, flank) < radius - 3 * SURVEY_ACCURACY
    ):
        raise GeometryError(f"there is no room for a flank at {radius:g} mm")
    return flank


def is_whole(curve: Curve, flank: Curve) -> bool:
    """Whether an offset of a curve has lost nothing to trimming, and gained no join."""
    return [(p.start, p.end) for p in curve.pieces] == [(p.start, p.end) for p in flank.pieces]


def untrimmed(curve: Curve, distance: float) -> Curve:
    """The parallel curve, joined round each corner, with any loops left in."""
    pieces = [parallel(piece, distance) for piece in curve.pieces]
    joins = {}
    for index, point, angle in curve.corners:
        before, after = pieces[index - 1], pieces[index]
        if 0 < angle * math.copysign(1, distance) < _SLIGHT_CORNER:
            cut = distance * math.tan(angle / 2)
            pieces[index - 1] = replace(before, end=before.end - cut / before.ends.speed[1])
            pieces[index] = replace(pieces[index], start=after.start + cut / after.ends.speed[0])
        else:
            turning = Piece.bent(point, complex(before.ends.tangent[1]), 0.0, angle)
            joins[index] = [parallel(turning, distance)]
    joined = (p for index, piece in enumerate(pieces) for p in [*joins.get(index, []), piece])
    return Curve(tuple(joined), curve.closed)
