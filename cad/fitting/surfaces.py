"""Quintic B-spline surfaces through exact ones, on grids that are chosen by measured error."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cad.errors import GeometryError
from cad.messages import Message
from cad.refinement import halve, inner_points, refinement_rounds
from profiles.curve import Reals

DEGREE = 5
_ROUNDS = 20
_MAX_ROWS, _MAX_COLUMNS = 4000, 100
_CHECKS = np.array([0.25, 0.5, 0.75])

# Points for each u from 0 to 1 and each w, and the number of spans in u that show its features.
ExactSurface = tuple[Callable[[Reals, Reals], Reals], int]


class Surface(NamedTuple):
    """A clamped surface. Knots are the distinct ones, and poles have a row for each in u."""

    u_knots: Reals
    w_knots: Reals
    poles: Reals
    deviation: float


def fit_surfaces(
    surfaces: Sequence[ExactSurface], reach: tuple[float, float], tolerance: float
) -> list[Surface]:
    """A spline for each surface. They share their grid in w, so neighbours share their edges.

    The deviation compares points of equal parameters, so it bounds the distance from above.
    """
    w = np.linspace(*reach, DEGREE + 2)
    failure = Message("no spline follows the wall's depth within {:g mm}", tolerance)
    # Each round adds a column or more.
    for _ in refinement_rounds(_MAX_COLUMNS, failure):
        if len(w) > _MAX_COLUMNS:
            raise GeometryError(failure)
        worst = np.max([np.zeros(len(w) - 1), *(_errors_across(s, w) for s in surfaces)], axis=0)
        if worst.max() <= tolerance / 4:
            break
        w = halve(w, ~(worst <= tolerance / 8))
    return [_fit_surface(surface, w, tolerance) for surface in surfaces]


def _errors_across(surface: ExactSurface, w: Reals) -> Reals:
    """The error in each span of w."""
    from scipy.interpolate import make_interp_spline

    points, spans = surface
    u, checked = np.linspace(0, 1, 4 * spans + 1), inner_points(w, _CHECKS)
    spline = make_interp_spline(w, points(u, w), DEGREE, axis=1)
    errors = np.linalg.norm(spline(checked) - points(u, checked), axis=-1)
    return errors.max(axis=0).reshape(len(w) - 1, -1).max(axis=1)


def _fit_surface(surface: ExactSurface, w: Reals, tolerance: float) -> Surface:
    from scipy.interpolate import BSpline, make_interp_spline

    points, spans = surface
    u, checked = np.linspace(0, 1, max(spans, DEGREE + 1) + 1), np.union1d(w, (w[1:] + w[:-1]) / 2)
    failure = Message("no spline follows the wall within {:g mm}", tolerance)
    for _ in refinement_rounds(_ROUNDS, failure):
        lengthwise = make_interp_spline(u, points(u, w), DEGREE)
        across = make_interp_spline(w, lengthwise.c, DEGREE, axis=1)
        fitted = BSpline(lengthwise.t, across(checked), DEGREE)(inner_points(u, _CHECKS))
        errors = np.linalg.norm(fitted - points(inner_points(u, _CHECKS), checked), axis=-1)
        worst = errors.reshape(len(u) - 1, -1).max(axis=1)
        if worst.max() <= tolerance:
            break
        if len(u) > _MAX_ROWS:
            raise GeometryError(failure)
        u = halve(u, worst > tolerance / 2)
    poles = across.c.swapaxes(0, 1)
    return Surface(np.unique(lengthwise.t), np.unique(across.t), poles, float(worst.max()))
