"""The simplest smooth piece that keeps within the noise of a run of points."""

import math
import warnings

import numpy as np

from cad.polyarc import beside_arc
from cad.sampling import distances_along
from profiles.curve import Frames, Piece, Points, Reals

# A spline that is held to exactly the noise starts to follow it.
_SLACK = 1.25


def smooth_piece(points: Points, noise: float, periodic: bool) -> tuple[Piece, Reals]:
    """The piece, and the share of it at each point. It meets the run's ends, so that runs join."""
    along = distances_along(points)
    return _arc(points, noise) or _spline(points, along, noise, periodic), along / along[-1]


def _arc(points: Points, noise: float) -> Piece | None:
    """The line or the arc through the ends and the middle, if every point lies on it."""
    start, middle, end = points[[0, len(points) // 2, -1]].tolist()
    if abs(end - start) < abs(middle - start) / 100:
        return None
    bowed = 2 * np.angle((end - middle) / (middle - start)) if len(points) > 2 else 0.0
    for sweep in (0.0, float(bowed)):
        chord = end - start
        tangent, length = (
            chord / abs(chord) * np.exp(-0.5j * sweep),
            abs(chord) / np.sinc(sweep / math.tau),
        )
        if np.abs(beside_arc((points - start) / tangent, sweep / length)).max() <= 3 * noise:
            return Piece.bent(start, complex(tangent), float(length), sweep)
    return None


def _spline(points: Points, along: Reals, noise: float, periodic: bool) -> Piece:
    from scipy.interpolate import BSpline, splprep

    degree, count = min(5 if len(points) > 6 else 3, len(points) - 1), len(points)
    weights = np.ones(count)
    weights[[0, -1]] = 1 if periodic else 100
    budget = _SLACK * (count + math.sqrt(2 * count)) * noise**2
    with warnings.catch_warnings(action="ignore"):
        xy = [points.real, points.imag]
        (knots, (xs, ys), _), _ = splprep(xy, weights, along, k=degree, s=budget, per=periodic)
    poles = np.asarray(xs) + 1j * np.asarray(ys)
    if not periodic:
        poles[[0, len(knots) - degree - 2]] = points[[0, -1]]
    spline, spans = BSpline(knots, poles, degree), np.diff(np.unique(knots))
    finest = int(np.clip(along[-1] / spans.min(), 16, 4 * len(spans) + 16))
    return Piece(
        lambda t: Frames.moving(spline(t), spline(t, 1), spline(t, 2)), 0.0, along[-1], finest
    )
