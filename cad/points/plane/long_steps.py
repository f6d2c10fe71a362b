"""Dwells and straights that a table of points gives by their ends alone."""

import math

import numpy as np

from cad.curves.curvature import three_point_curvature
from cad.points.plane.vertices import Vertices, headings_of, insert_into
from profiles.curve import Points, Reals
from profiles.epsilons import SAME_LENGTH
from profiles.smoothing.spacing import Flags, Spacing

# A long step is a dwell or a straight if that meets the curve beside it within this angle.
_TANGENT = math.radians(2)


def fill_long_steps(
    vertices: Vertices, count: int, closed: bool, polar: bool, noise: float
) -> Vertices:
    """The vertices, with points put into each dwell or straight that is given by its ends alone.

    A spline would oscillate there. `count` is the number of points in the table.
    """
    points, following = vertices.points, np.roll(vertices.points, -1)
    spacing = Spacing(np.abs(following - points))
    long = spacing.long & (closed | (np.arange(len(points)) < len(points) - 1))
    if not long.any():
        return vertices
    sweeps = _sweeps(points)
    dwells = long & _dwells(points, spacing, closed, polar, noise)
    straights = long & _straights(points, spacing, closed, noise)
    indices, more = np.append(vertices.indices, count), []
    for i in np.flatnonzero(dwells | straights):
        if dwells[i]:
            shares = spacing.shares(abs(sweeps[i] * points[i]))
            growth = 1 + shares * (abs(following[i] / points[i]) - 1)
            added = points[i] * growth * np.exp(1j * sweeps[i] * shares)
        else:
            shares = spacing.shares(spacing.lengths[i])
            added = points[i] + (following[i] - points[i]) * shares
        numbers = indices[i] + shares * (indices[i + 1] - indices[i])
        more.append((np.full(len(added), i + 1), added, numbers))
    if not more:
        return vertices
    at, added, numbers = map(np.concatenate, zip(*more, strict=True))
    return insert_into(vertices, at, added, numbers, False)


def _sweeps(points: Points) -> Reals:
    """The angle of each step about the origin, in the direction that most steps take."""
    sweeps = np.angle(np.roll(points, -1) * points.conj())
    direction = math.copysign(1, np.median(sweeps))
    return direction * (direction * sweeps % math.tau)


def _kinks(points: Points, closed: bool, first: Points, last: Points) -> Reals:
    """The kinks at the start and end of each step, if its tangents were `first` and `last`."""
    arriving, leaving = headings_of(points, closed)
    return np.abs(np.angle([arriving * first.conj(), np.roll(leaving, -1) * last.conj()]))


def _chord_kinks(points: Points, closed: bool) -> Reals:
    chords = np.roll(points, -1) - points
    return _kinks(points, closed, chords, chords)


def _dwells(points: Points, spacing: Spacing, closed: bool, polar: bool, noise: float) -> Flags:
    """The steps that are arcs about the origin. Polar rows say so by their equal radii alone."""
    radii = np.abs(points)
    level = np.abs(np.roll(radii, -1) - radii) <= 3 * noise + SAME_LENGTH
    # Two equal radii among ordinary steps are the two sides of a crest.
    is_level_run = level & (spacing.alone | np.roll(level, 1) | np.roll(level, -1))
    if polar:
        return is_level_run
    circle_tangents = 1j * np.sign(np.median(_sweeps(points))) * points
    as_arc = np.fmin.reduce(_kinks(points, closed, circle_tangents, np.roll(circle_tangents, -1)))
    as_line = np.fmin.reduce(_chord_kinks(points, closed))
    return is_level_run & (as_arc < np.fmin(_TANGENT, as_line))


def _straights(points: Points, spacing: Spacing, closed: bool, noise: float) -> Flags:
    """The steps that the curve runs into without a kink: at both ends, or at one and a corner."""
    kinks = _chord_kinks(points, closed)
    least, most = np.fmin.reduce(kinks), np.fmax.reduce(kinks)
    by_noise = 6 * noise / spacing.lengths + 1e-7
    # A curve that merely has long steps leaves each chord as its neighbours' bends predict.
    bends = np.abs(np.nan_to_num(three_point_curvature(points, closed)))
    by_bends = np.maximum(np.roll(bends, 1), np.roll(bends, -2)) * spacing.lengths / 2
    tangent = most < np.minimum(_TANGENT, by_bends / 8 * spacing.alone + by_noise)
    at_corner = spacing.alone & (least < by_noise) & (by_noise < _TANGENT) & (most > _TANGENT)
    return tangent | at_corner
