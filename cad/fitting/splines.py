"""One cubic B-spline for a smooth piece, within a tolerance."""

from typing import Any, NamedTuple

import numpy as np

from cad.errors import GeometryError
from cad.fitting.arcs import AccelerationLimit
from cad.messages import Message
from profiles.curve import Frames, Piece, Points, Reals

DEGREE = 3
_ROUNDS = 30
_MOST_KNOTS = 20_000
_CHECKS = np.linspace(0, 1, 8, endpoint=False)[1:]
# The curvature errs most at the knots, which the checks miss, so they get this share of a hold.
_HELD_SHARE = 0.3
# The share of a piece over which the change of its speed is taken at an end.
_NUDGE = 1e-6
# Splines are cheap to refine, so they take only this share of a file's tolerance.
SPLINE_SHARE = 0.1


class Spline(NamedTuple):
    """A clamped spline. `knots` are the distinct ones, from 0 to 1."""

    knots: Reals
    poles: Points
    deviation: float


def fit_spline(
    piece: Piece, tolerance: float, bent_ends: bool = False, hold: AccelerationLimit | None = None
) -> Spline:
    """A cubic spline through the piece and its end tangents; each span that strays is halved.

    The deviation compares points of equal parameter, so it bounds the distance from above.
    With `bent_ends` it has the piece's curvature at its ends too, and so joins the next smoothly.
    """
    span = piece.end - piece.start
    knots = np.linspace(0, 1, piece.spans + 1)
    for _ in range(_ROUNDS):
        spline = _interpolated(piece, knots, bent_ends)
        between = (knots[:-1, None] + np.diff(knots)[:, None] * _CHECKS).ravel()
        exact = piece.frames(piece.start + span * between)
        errors = np.abs(spline(between) - exact.point)
        excess = errors / tolerance
        if hold:
            bends = Frames.moving(exact.point, spline(between, 1), spline(between, 2)).curvature
            felt = hold.sensitivity.sensitivity(exact) * np.abs(bends - exact.curvature)
            excess = np.maximum(excess, felt / (_HELD_SHARE * hold.error))
        worst = excess.reshape(-1, len(_CHECKS)).max(axis=1)
        if worst.max() <= 1:
            return Spline(np.unique(spline.t), spline.c, float(errors.max()))
        if len(knots) > _MOST_KNOTS:
            break
        knots = np.union1d(knots, ((knots[:-1] + knots[1:]) / 2)[worst > 1 / 2])
    raise GeometryError(Message("no spline follows the contour within {:g mm}", tolerance))


def _interpolated(piece: Piece, sites: Reals, bent_ends: bool) -> Any:
    from scipy.interpolate import make_interp_spline

    span, ends = piece.end - piece.start, piece.ends
    frames = piece.frames(piece.start + span * sites)
    first, last = ([(1, velocity)] for velocity in ends.tangent * ends.speed * span)
    if not bent_ends:
        return make_interp_spline(sites, frames.point, DEGREE, bc_type=(first, last))
    step = np.array([_NUDGE, -_NUDGE])
    faster = (
        piece.frames(np.array([piece.start, piece.end]) + span * step).speed - ends.speed
    ) / step
    pulls = ends.tangent * span * (faster + 1j * ends.speed * ends.turn * span)
    # One more knot in each end span pays for the further condition there.
    inner = np.union1d(sites, [sites[1] / 2, (sites[-2] + 1) / 2])
    knots = np.concatenate([np.zeros(DEGREE), inner, np.ones(DEGREE)])
    conditions = [*first, (2, pulls[0])], [*last, (2, pulls[1])]
    return make_interp_spline(sites, frames.point, DEGREE, knots, conditions)
