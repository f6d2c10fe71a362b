"""What a table of points leaves unsaid: its corners, and what lies in its long steps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.curvature import three_point_curvature
from profiles.curve import Points, Reals

# A turn of more than this at one point is a corner, whatever its neighbours do.
_SURE_CORNER = math.radians(65)
LEAST_CORNER = math.radians(0.5)
# A step this many times the usual one may stand for a whole dwell or straight.
_LONG_STEP = 2.2
# It is taken for one if that meets the curve beside it within this angle.
_TANGENT = math.radians(2)

Flags = NDArray[np.bool_]


class Outline(NamedTuple):
    """Points with their indices in the table, fractional where they were put in, and the joints."""

    points: Points
    indices: Reals
    joints: Flags


def steps_of(points: Points, closed: bool) -> Reals:
    """The mean length of the two chords at each point."""
    chords = np.abs(np.roll(points, -1) - points)
    if not closed:
        chords[-1] = chords[-2]
    return np.sqrt(chords * np.append(chords[-1 if closed else 0], chords[:-1]))


def turns_of(points: Points, closed: bool) -> Reals:
    """The angle to the left at each point."""
    chords = np.roll(points, -1) - points
    turns = np.angle(chords * np.roll(chords, 1).conj())
    if not closed:
        turns[[0, -1]] = 0
    return turns


def headings_of(points: Points, closed: bool) -> tuple[Points, Points]:
    """The direction in which the circle of the last three points arrives at each point, and that
    in which the circle of the next three leaves it. NaN where an open end has too few.
    """
    curvature, chords = three_point_curvature(points, closed), np.roll(points, -1) - points
    if not closed:
        chords[-1] = np.nan
    with np.errstate(invalid="ignore"):
        turned = [
            np.arcsin(np.clip(k * np.abs(chords) / 2, -1, 1))
            for k in (curvature, np.roll(curvature, -1))
        ]
        ways = chords / np.abs(chords)
        return np.roll(ways * np.exp(1j * turned[0]), 1), ways * np.exp(-1j * turned[1])


def filled(outline: Outline, count: int, closed: bool, polar: bool, noise: float) -> Outline:
    """Tables often give a dwell or a straight by its ends alone. A spline would swing there.

    `count` is the number of points in the table.
    """
    points, following = outline.points, np.roll(outline.points, -1)
    chords, radii = following - points, np.abs(points)
    usual = max(float(np.quantile(np.abs(chords), 0.25)), float(np.abs(chords).sum()) / 4000)
    sweeps = np.angle(following * points.conj())
    level = np.abs(np.roll(radii, -1) - radii) <= 3 * noise + 1e-6
    arriving, leaving = headings_of(points, closed)
    indices, more = np.append(outline.indices, count), []
    lengths, bends = np.abs(chords), np.abs(np.nan_to_num(three_point_curvature(points, closed)))
    alone = lengths > _LONG_STEP * np.minimum(np.roll(lengths, 1), np.roll(lengths, -1))
    for i in np.flatnonzero(lengths[: len(chords) - (not closed)] > _LONG_STEP * usual):
        j, way = (i + 1) % len(points), math.copysign(1, np.median(sweeps))
        sweep = way * (way * sweeps[i] % math.tau)
        beside = np.array([arriving[i], leaving[j]])
        line = np.abs(np.angle(beside / chords[i]))
        arc = np.abs(np.angle(beside * (1j * way * points[[i, j]]).conj()))
        tangent = np.fmin.reduce(arc) < np.fmin(_TANGENT, np.fmin.reduce(line))
        dwell = level[i] and (alone[i] or level[i - 1] or level[j]) and (polar or tangent)
        # A curve that merely has long steps leaves each chord as its neighbours' bends predict.
        carried_on = max(bends[i - 1], bends[(j + 1) % len(points)]) * lengths[i] / 2
        exact = 6 * noise / lengths[i] + 1e-7
        smooth = np.fmax.reduce(line) < min(_TANGENT, carried_on / 8 * alone[i] + exact)
        if (
            dwell
            or smooth
            or (alone[i] and np.fmin.reduce(line) < exact < _TANGENT < np.fmax.reduce(line))
        ):
            length = abs(sweep) * radii[i] if dwell else lengths[i]
            shares = np.linspace(0, 1, min(math.ceil(length / usual), 2000) + 1)[1:-1]
            if dwell:
                growth = 1 + shares * (radii[j] / radii[i] - 1)
                own = points[i] * growth * np.exp(1j * sweep * shares)
            else:
                own = points[i] + chords[i] * shares
            more.append(
                (np.full(len(own), i + 1), own, indices[i] + shares * (indices[i + 1] - indices[i]))
            )
    if not more:
        return outline
    at, added, numbers = map(np.concatenate, zip(*more, strict=True))
    return _inserted(outline, at, added, numbers, False)


def _inserted(
    outline: Outline, at: NDArray[np.intp], points: Points, indices: Reals, joint: bool
) -> Outline:
    return Outline(
        np.insert(outline.points, at, points),
        np.insert(outline.indices, at, indices),
        np.insert(outline.joints, at, joint),
    )


def cornered(outline: Outline, count: int, closed: bool, noise: float) -> Outline:
    """With a joint at each corner. One that lies between two points is put in."""
    points = outline.points
    curvature = np.nan_to_num(three_point_curvature(points, closed))
    if not closed:
        curvature[[0, -1]] = curvature[[1, -2]]
    single, paired = (
        _spikes(curvature, steps_of(points, closed), width, closed, noise) for width in (1, 2)
    )
    between = np.flatnonzero(paired & ~single & ~np.roll(single, -1))
    a, b, c, d = (np.take(points, between + shift, mode="wrap") for shift in (-1, 0, 1, 2))
    bends = [np.take(curvature, between + shift, mode="wrap") for shift in (-1, 2)]
    tips = (b + c) / 2
    # Each side is carried on along its own circle, to where the two meet.
    for _ in range(4):
        with np.errstate(divide="ignore", invalid="ignore"):
            ahead = (b - a) * np.exp(0.5j * bends[0] * (np.abs(b - a) + np.abs(tips - b)))
            behind = (d - c) * np.exp(-0.5j * bends[1] * (np.abs(d - c) + np.abs(tips - c)))
            tips = b + ahead * ((c - b) / behind).imag / (ahead / behind).imag
    good = np.maximum(np.abs(tips - b), np.abs(tips - c)) < 1.5 * np.abs(c - b)
    good &= np.minimum(np.abs(tips - b), np.abs(tips - c)) > 1e-3 * np.abs(c - b)
    between, tips = between[good], tips[good]
    joints = single | (np.abs(turns_of(points, closed)) > _SURE_CORNER)
    joints[between] = joints[(between + 1) % len(points)] = False
    indices = np.append(outline.indices, count)
    middles = (indices[between] + indices[between + 1]) / 2
    return _inserted(outline._replace(joints=joints), between + 1, tips, middles, True)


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
