"""Quintic B-spline surfaces through exact ones, on grids that are chosen by measured error."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cad.errors import GeometryError
from cad.messages import Message
from profiles.curve import Reals

DEGREE = 5
_ROUNDS = 20
_MOST_ROWS, _MOST_COLUMNS = 4000, 100
_CHECKS = np.array([0.25, 0.5, 0.75])

# Points for each u from 0 to 1 and each w, and the number of spans in u that show its features.
Exact = tuple[Callable[[Reals, Reals], Reals], int]


class Surface(NamedTuple):
    """A clamped surface. Knots are the distinct ones, and poles have a row for each in u."""

    u_knots: Reals
    w_knots: Reals
    poles: Reals
    deviation: float


def fit_surfaces(
    surfaces: Sequence[Exact], reach: tuple[float, float], tolerance: float
) -> list[Surface]:
    """A spline for each surface. They share their grid in w, so neighbours share their edges.

    The deviation compares points of equal parameters, so it bounds the distance from above.
    """
    w = np.linspace(*reach, DEGREE + 2)
    while len(w) <= _MOST_COLUMNS:
        worst = np.max([np.zeros(len(w) - 1), *(_errors_across(s, w) for s in surfaces)], axis=0)
        if worst.max() <= tolerance / 4:
            return [_fitted(surface, w, tolerance) for surface in surfaces]
        w = np.union1d(w, ((w[:-1] + w[1:]) / 2)[~(worst <= tolerance / 8)])
    raise GeometryError(Message("no spline follows the wall's depth within {:g mm}", tolerance))


def _between(grid: Reals) -> Reals:
    return (grid[:-1, None] + np.diff(grid)[:, None] * _CHECKS).ravel()


def _errors_across(surface: Exact, w: Reals) -> Reals:
    """The error in each span of w."""
    from scipy.interpolate import make_interp_spline

    points, spans = surface
    u = np.linspace(0, 1, 4 * spans + 1)
    spline = make_interp_spline(w, points(u, w), DEGREE, axis=1)
    errors = np.linalg.norm(spline(_between(w)) - points(u, _between(w)), axis=-1)
    return errors.max(axis=0).reshape(len(w) - 1, -1).max(axis=1)


def _fitted(surface: Exact, w: Reals, tolerance: float) -> Surface:
    """Each span in u that strays is halved."""
    from scipy.interpolate import BSpline, make_interp_spline

    points, spans = surface
    u, checked = np.linspace(0, 1, max(spans, DEGREE + 1) + 1), np.union1d(w, (w[1:] + w[:-1]) / 2)
    for _ in range(_ROUNDS):
        lengthwise = make_interp_spline(u, points(u, w), DEGREE)
        across = make_interp_spline(w, lengthwise.c, DEGREE, axis=1)
        fitted = BSpline(lengthwise.t, across(checked), DEGREE)(_between(u))
        errors = np.linalg.norm(fitted - points(_between(u), checked), axis=-1)
        worst = errors.reshape(len(u) - 1, -1).max(axis=1)
        if worst.max() <= tolerance:
            poles = across.c.swapaxes(0, 1)
            return Surface(np.unique(lengthwise.t), np.unique(across.t), poles, float(worst.max()))
        if len(u) > _MOST_ROWS:
            break
        u = np.union1d(u, ((u[:-1] + u[1:]) / 2)[worst > tolerance / 2])
    raise GeometryError(Message("no spline follows the wall within {:g mm}", tolerance))
