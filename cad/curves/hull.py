"""The convex hull of an exact curve: the part of it that a flat face can touch."""

import numpy as np
import shapely

from cad.curves.sampling import coordinates, sample
from profiles.curve import Curve, Piece, Points, Reals

# A hollow shallower than this, in mm, may be missed.
_ACCURACY = 2e-5
# Each round squares the error of a bridge's direction, and cuts each end's bracket 32⁷ times.
_ROUNDS, _CUTS, _SECTIONS = 3, 7, np.linspace(0, 1, 33)
_AT_JOINT = 1e-8
# In mm. A bridge shorter than this is rounding.
_NO_LENGTH = 1e-7


def convex_hull(curve: Curve) -> Curve:
    """A closed, counter-clockwise curve with a straight line across each hollow."""
    line = sample(curve, _ACCURACY)
    places, points = line.places[:-1], line.points[:-1]
    ring = shapely.get_coordinates(shapely.linestrings(coordinates(points)).convex_hull)
    on = np.flatnonzero(np.isin(points, ring[:, 0] + 1j * ring[:, 1]))
    following = np.append(on[1:], on[0] + len(points))
    bridged = following - on > 1
    if not bridged.any():
        return curve
    count = len(curve.pieces)
    thrice = np.concatenate([places - count, places, places + count, [2 * count]])
    rows = np.stack([on[bridged], following[bridged]], axis=1).ravel() + len(places)
    ends = thrice[rows]
    for _ in range(_ROUNDS):
        directions = np.repeat(np.diff(curve.at(ends).point)[::2], 2)
        ends = _tangent_places(curve, thrice[rows - 1], thrice[rows + 1], directions)
    ends = np.where(np.abs(ends - ends.round()) < _AT_JOINT, ends.round(), ends)
    return _with_bridges(curve, np.maximum.accumulate(ends).clip(max=ends[0] + count))


def _tangent_places(curve: Curve, low: Reals, high: Reals, directions: Points) -> Reals:
    """The place in each bracket at which the curve turns through a direction."""
    rows = np.arange(len(low))
    for _ in range(_CUTS):
        tried = low[:, None] + (high - low)[:, None] * _SECTIONS
        tangents = curve.at(tried.ravel()).tangent.reshape(tried.shape)
        # The curve goes outward for as long as its tangent is to the right of the direction.
        outward = -(tangents / directions[:, None]).imag
        heights = np.cumsum(np.sign(outward), axis=1)
        best = heights.argmax(axis=1).clip(max=len(_SECTIONS) - 2)
        low, high = tried[rows, best], tried[rows, best + 1]
    return high


def _with_bridges(curve: Curve, ends: Reals) -> Curve:
    """`ends` has the start and the end of each bridge in turn."""
    points, pieces = curve.at(ends).point.tolist(), []
    onward = np.append(ends[2::2], ends[0] + len(curve.pieces))
    for start, end, place, until in zip(points[::2], points[1::2], ends[1::2], onward, strict=True):
        if abs(end - start) > _NO_LENGTH:
            pieces.append(Piece.line(start, end))
        pieces += curve.between(place, until).pieces
    return Curve(tuple(pieces), closed=True)
