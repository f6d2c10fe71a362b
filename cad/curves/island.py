"""The island of material between two flanks that cross twice."""

import cmath
import math

from cad.curves.crossings import crossings
from cad.curves.offset import offset, parallel
from cad.errors import GeometryError
from profiles.curve import Curve, Piece


def island(
    flank: Curve, place: float, path: Curve, distance: float, tip_radius: float, draft: bool = False
) -> tuple[Curve, Curve]:
    """What lies left of `flank` around `place`, and at least `distance` left of `path`.

    Returns its outline with rounded tips, and the stretch of `flank` that is in it.
    A `draft` is as in `offset`.
    """
    # The tips' centres are where the two sides, each moved in by the tip's radius, cross.
    front = Curve(tuple(parallel(piece, tip_radius) for piece in flank.pieces), flank.closed)
    back = offset(path, distance + tip_radius, draft)
    on_front, on_back = crossings(front, back)
    ahead = (on_front - place) % len(flank.pieces)
    first, last = (ahead.argmax(), ahead.argmin()) if len(ahead) else (0, 0)
    if first == last or on_back[last] >= on_back[first]:
        raise GeometryError("the flanks leave no room between them")
    working = flank.between(on_front[first], on_front[last])
    rear = offset(back.between(on_back[last], on_back[first]), -tip_radius, draft)
    tips = _tip(working, rear, tip_radius), _tip(rear, working, tip_radius)
    return Curve((*working.pieces, tips[0], *rear.pieces, tips[1]), closed=True), working


def _tip(before: Curve, after: Curve, radius: float) -> Piece:
    end, start = before.pieces[-1].ends, after.pieces[0].ends
    sweep = cmath.phase(start.tangent[0] / end.tangent[1]) % math.tau
    return Piece.bent(complex(end.point[1]), complex(end.tangent[1]), radius * sweep, sweep)
