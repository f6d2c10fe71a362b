"""Where exact curves cross: found on polylines, then solved on the curves."""

import numpy as np

from cad.curves.sampling import Polyline, chords, sample
from profiles.curve import Curve, Points, Reals
from profiles.epsilons import LENGTH_EPS, RATIO_EPS

_NEWTON_STEPS = 20
# Crossings whose places are this close are one.
_SAME_PLACE = 1e-7


def crossings(first: Curve, second: Curve) -> tuple[Reals, Reals]:
    """The places on each curve at which they cross."""
    a, b = sample(first), sample(second)
    i, j = chords(b.points).query(chords(a.points).geometries, predicate="intersects")
    return _solve_crossings(first, second, a, b, i, j)


def self_crossings(curve: Curve, line: Polyline) -> tuple[Reals, Reals]:
    """The earlier and the later place of each crossing that shows in a polyline of the curve."""
    tree = chords(line.points)
    i, j = tree.query(tree.geometries, predicate="intersects")
    apart = (j - i > 1) & ~(curve.closed & (j - i == len(line.points) - 2))
    early, late = _solve_crossings(curve, curve, line, line, i[apart], j[apart])
    distinct = np.abs(late - early) > RATIO_EPS
    return np.minimum(early, late)[distinct], np.maximum(early, late)[distinct]


def _cross(a: Points, b: Points) -> Reals:
    return (a.conj() * b).imag


def _intersect(gap: Points, a: Points, b: Points) -> tuple[Reals, Reals]:
    """s and t with s·a - t·b = gap, or zeros where a and b are parallel."""
    determinant = _cross(a, b)
    determinant[determinant == 0] = np.inf
    return _cross(gap, b) / determinant, _cross(gap, a) / determinant


def _solve_crossings(
    first: Curve, second: Curve, a: Polyline, b: Polyline, i: np.ndarray, j: np.ndarray
) -> tuple[Reals, Reals]:
    """Newton's method from each pair of chords i, j. A pair that doesn't converge is dropped."""
    s, t = _intersect(b.points[j] - a.points[i], np.diff(a.points)[i], np.diff(b.points)[j])
    reach_a, reach_b = np.diff(a.places)[i], np.diff(b.places)[j]
    u, v = a.places[i] + s * reach_a, b.places[j] + t * reach_b
    for _ in range(_NEWTON_STEPS):
        p, q = first.at(u), second.at(v)
        met = np.abs(q.point - p.point) < LENGTH_EPS
        if met.all():
            break
        s, t = _intersect(q.point - p.point, first.velocity(u, p), second.velocity(v, q))
        u = u + np.where(met, 0, np.clip(s, -reach_a, reach_a))
        v = v + np.where(met, 0, np.clip(t, -reach_b, reach_b))
    u, v = first.wrap(u[met]), second.wrap(v[met])
    order = np.argsort(u)
    u, v = u[order], v[order]
    # A crossing at a vertex of a polyline is found twice.
    new = np.hypot(np.diff(u, prepend=-1), np.diff(v, prepend=-1)) > _SAME_PLACE
    return u[new], v[new]
