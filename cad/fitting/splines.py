"""One cubic B-spline for a smooth piece, within a tolerance."""

from typing import Any, NamedTuple

import numpy as np

from cad.errors import GeometryError
from cad.fitting.arcs import AccelerationLimit
from cad.messages import Message
from cad.refinement import halve, inner_points, refinement_rounds
from profiles.curve import Frames, Piece, Points, Reals

DEGREE = 3
_ROUNDS = 30
_MAX_KNOTS = 20_000
_CHECKS = np.linspace(0, 1, 8, endpoint=False)[1:]
# The curvature error peaks at the knots, between the checks, so they get this share of a limit.
_LIMIT_SHARE = 0.3
# The share of a piece over which the change of its speed is taken at an end.
_DIFFERENCE_STEP = 1e-6
# Splines are cheap to refine, so they take only this share of a file's tolerance.
SPLINE_SHARE = 0.1


class Spline(NamedTuple):
    """A clamped spline. `knots` are the distinct ones, from 0 to 1."""

    knots: Reals
    poles: Points
    deviation: float


def fit_spline(
    piece: Piece, tolerance: float, g2_ends: bool = False, limit: AccelerationLimit | None = None
) -> Spline:
    """A cubic spline through the piece and its end tangents; inaccurate spans are halved.

    The deviation compares points of equal parameter, so it bounds the distance from above.
    With `g2_ends` it has the piece's curvature at its ends too, for a smooth joint.
    """
    span = piece.end - piece.start
    knots = np.linspace(0, 1, piece.spans + 1)
    failure = Message("no spline follows the contour within {:g mm}", tolerance)
    for _ in refinement_rounds(_ROUNDS, failure):
        spline = _interpolate(piece, knots, g2_ends)
        between = inner_points(knots, _CHECKS)
        exact = piece.frames(piece.start + span * between)
        errors = np.abs(spline(between) - exact.point)
        excess = errors / tolerance
        if limit:
            curvature = Frames.moving(exact.point, spline(between, 1), spline(between, 2)).curvature
            effect = limit.sensitivity.sensitivity(exact) * np.abs(curvature - exact.curvature)
            excess = np.maximum(excess, effect / (_LIMIT_SHARE * limit.error))
        worst = excess.reshape(-1, len(_CHECKS)).max(axis=1)
        if worst.max() <= 1:
            break
        if len(knots) > _MAX_KNOTS:
            raise GeometryError(failure)
        knots = halve(knots, worst > 1 / 2)
    return Spline(np.unique(spline.t), spline.c, float(errors.max()))


def _interpolate(piece: Piece, sites: Reals, g2_ends: bool) -> Any:
    from scipy.interpolate import make_interp_spline

    span, ends = piece.end - piece.start, piece.ends
    frames = piece.frames(piece.start + span * sites)
    first, last = ([(1, velocity)] for velocity in ends.tangent * ends.speed * span)
    if not g2_ends:
        return make_interp_spline(sites, frames.point, DEGREE, bc_type=(first, last))
    step = np.array([_DIFFERENCE_STEP, -_DIFFERENCE_STEP])
    speeds = piece.frames(np.array([piece.start, piece.end]) + span * step).speed
    rate = (speeds - ends.speed) / step
    second_derivatives = ends.tangent * span * (rate + 1j * ends.speed * ends.turn * span)
    # One more knot in each end span allows the extra condition there.
    inner = np.union1d(sites, [sites[1] / 2, (sites[-2] + 1) / 2])
    knots = np.concatenate([np.zeros(DEGREE), inner, np.ones(DEGREE)])
    conditions = [*first, (2, second_derivatives[0])], [*last, (2, second_derivatives[1])]
    return make_interp_spline(sites, frames.point, DEGREE, knots, conditions)
