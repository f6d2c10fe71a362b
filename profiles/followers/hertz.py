"""Hertz's contact of two elastic bodies, along a line or on an ellipse. Units are N, mm and MPa.

A curvature here is the sum of both bodies' curvatures in one direction. The ellipse has half-axes
a ≥ b, and q = (b/a)². Its elliptic integrals are in Carlson's form R_D, which stays exact at a
circle: R_D(0, q, 1) = 3(K - E)/(1 - q).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals

# The table of shapes is good to about 1e-6, and each correction gains a digit or so.
_CORRECTIONS = 2
# The logarithm of the curvatures' ratio falls with that of q at a slope between 3/4 and 1.
_MEAN_SLOPE = 0.875


class Ellipse(NamedTuple):
    """The peak pressure, and the half-axes along the rolling direction and across the flank."""

    stress: Reals
    along: Reals
    across: Reals


def contact_modulus(*materials: tuple[float, float]) -> float:
    """E*, from each body's elastic modulus and Poisson's ratio."""
    return 1 / sum((1 - ratio**2) / modulus for modulus, ratio in materials)


def line_stress(force: Reals, curvature: Reals, width: float, modulus: float) -> Reals:
    """The peak pressure of a line contact."""
    return np.sqrt(np.maximum(force, 0) * np.abs(curvature) * modulus / (math.pi * width))


def contact_ellipse(force: Reals, along: Reals, across: float, modulus: float) -> Ellipse:
    """The contact of bodies with the curvatures `along` the rolling direction and `across` it."""
    along = np.clip(np.abs(along), 1e-12, 1e12)
    flatter, sharper = np.minimum(along, across), np.maximum(along, across)
    q = _shape(np.log(sharper / flatter))
    # The half-axes under 1 N. They grow with the cube root of the force, as the pressure does.
    a = np.cbrt(_carlson(q, 1.0) / (math.pi * modulus * flatter))
    b, growth = a * np.sqrt(q), np.cbrt(np.maximum(force, 0))
    lengthwise = along < across
    return Ellipse(
        growth * 3 / (2 * math.pi * a * b),
        growth * np.where(lengthwise, a, b),
        growth * np.where(lengthwise, b, a),
    )


def _shape(log_ratio: Reals) -> Reals:
    """The q of curvatures whose ratio has this logarithm."""
    log_q = np.interp(log_ratio, *_shapes())
    for _ in range(_CORRECTIONS):
        log_q += (_log_ratio(log_q) - log_ratio) / _MEAN_SLOPE
    return np.exp(log_q)


@cache
def _shapes() -> tuple[Reals, Reals]:
    log_q = -(np.linspace(0, 7, 2000) ** 2)
    return _log_ratio(log_q), log_q


def _log_ratio(log_q: Reals) -> Reals:
    q = np.exp(log_q)
    return np.log(_carlson(1.0, q) / _carlson(q, 1.0))


def _carlson(y: Reals | float, z: Reals | float) -> Reals:
    from scipy.special import elliprd  # slow to load, and only a crown needs it

    return np.asarray(elliprd(0.0, y, z))
