"""The corners of a table of points, also those that lie between two points."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cad.curves.curvature import three_point_curvature
from cad.points.plane.vertices import Vertices, insert_into, steps_of, turns_of
from profiles.curve import Points, Reals
from profiles.smoothing.spacing import Flags

# A turn of more than this at one point is a corner, whatever its neighbours do.
SURE_CORNER = math.radians(65)
LEAST_CORNER = math.radians(0.5)
# So is one of more than this, if it is so many times the usual turn on both sides.
_MARKED_CORNER = math.radians(10)
_MARKED_RATIO = 5
# A point that turns this many times more than a neighbour has a turn of its own.
_OWN_TURN = 3
# The path over a corner between two points is about a step long. A longer one has a flat.
_LONGEST_DETOUR = 1.3


def with_corners(
    vertices: Vertices, count: int, closed: bool, noise: float, drawn: bool = False
) -> Vertices:
    """The vertices with a joint at each corner. A corner between two points is inserted.

    In a polyline that was `drawn`, every corner is a vertex.
    """
    points = vertices.points
    curvature = np.nan_to_num(three_point_curvature(points, closed))
    if not closed:
        curvature[[0, -1]] = curvature[[1, -2]]
    steps = steps_of(points, closed)
    single, paired = (_spikes(curvature, steps, width, closed, noise) for width in (1, 2))
    sharp, turns = _sharp(points, curvature, closed, noise, drawn), np.abs(turns_of(points, closed))
    own_turn = turns > _OWN_TURN * np.minimum(np.roll(turns, 1), np.roll(turns, -1))
    # Beside a corner, a short step alone makes a spike of the curvature.
    beside = np.roll(sharp, 1) | np.roll(sharp, -1)
    joints = sharp | (single & (own_turn | ~beside))

    between = np.flatnonzero(paired & ~single & ~np.roll(single, -1))
    pairs = np.array([between, (between + 1) % len(points)])
    tips, missed = _tips(points, curvature, between)
    # A side that ends at a corner of its own can't be extended.
    missed &= ~np.roll(joints, 1)[between] & ~np.roll(joints, -2)[between] & (not drawn)
    joints[pairs] |= own_turn[pairs]
    joints[pairs[:, missed]] = False
    between, indices = between[missed], np.append(vertices.indices, count)
    middles = (indices[between] + indices[between + 1]) / 2
    return insert_into(vertices._replace(joints=joints), between + 1, tips[missed], middles, True)


def _tips(points: Points, curvature: Reals, between: NDArray[np.intp]) -> tuple[Points, Flags]:
    """Where the two sides of each of these steps meet, and whether the points missed that tip."""
    a, b, c, d = (np.take(points, between + shift, mode="wrap") for shift in (-1, 0, 1, 2))
    bends = [np.take(curvature, between + shift, mode="wrap") for shift in (-1, 2)]
    tips = (b + c) / 2
    # Each side is extended along its own circle, to where the two meet.
    for _ in range(4):
        with np.errstate(divide="ignore", invalid="ignore"):
            ahead = (b - a) * np.exp(0.5j * bends[0] * (np.abs(b - a) + np.abs(tips - b)))
            behind = (d - c) * np.exp(-0.5j * bends[1] * (np.abs(d - c) + np.abs(tips - c)))
            tips = b + ahead * ((c - b) / behind).imag / (ahead / behind).imag
    legs = np.abs([tips - b, tips - c])
    missed = (legs.max(axis=0) < 1.5 * np.abs(c - b)) & (legs.min(axis=0) > 1e-3 * np.abs(c - b))
    step = np.maximum(np.abs(b - a), np.abs(d - c))
    return tips, missed & (legs.sum(axis=0) < _LONGEST_DETOUR * step)


def _sharp(points: Points, curvature: Reals, closed: bool, noise: float, drawn: bool) -> Flags:
    """The corners that are evident even close to others, as at the ends of a short flat."""
    turns = np.abs(turns_of(points, closed))
    marked = turns > _MARKED_CORNER + 6 * math.sqrt(6) * noise / steps_of(points, closed)
    found = marked & (turns > _MARKED_RATIO * _usual(turns, closed))
    # In a table, a long step along a smooth bend turns much too, but it curves no more.
    if not drawn:
        found &= np.abs(curvature) > 2 * _usual(np.abs(curvature), closed)
    found |= turns > SURE_CORNER
    return found | (marked & np.roll(found, 1) & np.roll(found, -1))


def _usual(values: Reals, closed: bool) -> Reals:
    """The greatest of: the lesser neighbour, and the medians of the five on either side."""
    around = sliding_window_view(np.pad(values, 5, "wrap" if closed else "constant"), 11)
    usual = np.maximum(np.median(around[:, :5], axis=1), np.median(around[:, 6:], axis=1))
    return np.maximum(usual, np.minimum(around[:, 4], around[:, 6]))


def _spikes(curvature: Reals, steps: Reals, width: int, closed: bool, noise: float) -> Flags:
    """Where `width` points in a row turn far more than the bends on either side explain."""

    def at(shift: int) -> Reals:
        return np.take(curvature, np.arange(len(steps)) + shift, mode="wrap" if closed else "clip")

    before, after = at(-1), at(width)
    rough = np.maximum(np.abs(before - at(-2)), np.abs(after - at(width + 1)))
    own = np.array([at(shift) for shift in range(width)])
    beyond = own - np.clip(own, np.minimum(before, after), np.maximum(before, after))
    found = (np.abs(beyond) > 3 * rough + 6 * math.sqrt(6) * noise / steps**2).all(axis=0)
    found &= np.abs(beyond.sum(axis=0)) * steps > LEAST_CORNER
    # Where one of two is nearly as its outer neighbour, the corner is at the other.
    return found & (np.abs(beyond).min(axis=0) > 0.02 * np.abs(beyond).max(axis=0))
