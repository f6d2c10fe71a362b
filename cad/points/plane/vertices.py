"""The vertices of a table of points, and the steps, turns and headings between them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.curves.curvature import three_point_curvature
from profiles.curve import Points, Reals
from profiles.smoothing.spacing import Flags


class Vertices(NamedTuple):
    """Points, their indices in the table (fractional for inserted ones), and the joints."""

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
        sines = np.array([curvature, np.roll(curvature, -1)]) * np.abs(chords) / 2
        turned, directions = np.arcsin(np.clip(sines, -1, 1)), chords / np.abs(chords)
        return np.roll(directions * np.exp(1j * turned[0]), 1), directions * np.exp(-1j * turned[1])


def insert_into(
    vertices: Vertices, at: NDArray[np.intp], points: Points, indices: Reals, joint: bool
) -> Vertices:
    return Vertices(
        np.insert(vertices.points, at, points),
        np.insert(vertices.indices, at, indices),
        np.insert(vertices.joints, at, joint),
    )
