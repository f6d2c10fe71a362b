"""The simplest smooth piece that keeps within the noise of a run of points."""

import math

import numpy as np

from cad.curves.sampling import distances_along
from cad.fitting.polyarc import beside_arc
from profiles.curve import Frames, Piece, Points, Reals
from profiles.smoothing.smoothest import smoothest


def smooth_piece(points: Points, noise: float, periodic: bool) -> tuple[Piece, Reals]:
    """The piece, and its parameter from 0 to 1 at each point. It passes through both ends."""
    along = distances_along(points)
    return _arc(points, noise) or _spline(points, along, noise, periodic), along / along[-1]


def _arc(points: Points, noise: float) -> Piece | None:
    """The line or the arc through the ends and the middle, if every point lies on it."""
    start, middle, end = points[[0, len(points) // 2, -1]].tolist()
    if abs(end - start) < abs(middle - start) / 100:
        return None
    bowed = 2 * np.angle((end - middle) / (middle - start)) if len(points) > 2 else 0.0
    for sweep in (0.0, float(bowed)):
        tangent, length = tangent_and_length(end - start, sweep)
        errors = beside_arc((points - start) / tangent, np.array(sweep / length))
        if np.abs(errors).max() <= 3 * noise:
            return Piece.bent(start, tangent, length, sweep)
    return None


def tangent_and_length(chord: complex, sweep: float) -> tuple[complex, float]:
    """The first tangent and the length of an arc over this chord."""
    tangent = chord / abs(chord) * complex(np.exp(-0.5j * sweep))
    return tangent, abs(chord) / float(np.sinc(sweep / math.tau))


def _spline(points: Points, along: Reals, noise: float, periodic: bool) -> Piece:
    ends = None if periodic else ([(0, points[0])], [(0, points[-1])])
    spline = smoothest(along, points, noise, ends).spline
    spans = np.diff(np.unique(spline.t))
    finest = int(np.clip(along[-1] / spans.min(), 16, 4 * len(spans) + 16))
    return Piece(
        lambda t: Frames.moving(spline(t), spline(t, 1), spline(t, 2)), 0.0, along[-1], finest
    )
