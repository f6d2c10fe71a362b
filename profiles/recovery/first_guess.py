"""A first guess at the moves of a measured motion: the humps of its speed."""

from itertools import pairwise

import numpy as np

from profiles.curve import Reals
from profiles.recovery.moves import INFLECTION, SHARE, Form, Moves

# Where the speed dips to less than this share of the peaks on both sides, the follower may rest.
_DIP = 0.3
# A lift under this share of the stroke is small.
_SMALL = 0.3
# The guess is a cycloid that makes the middle 80 % of the lift in the time that the motion takes.
_EDGE, _EDGE_OF_SPAN = 0.1, 0.259
FLEXIBLE = Form("cycloidal", (SHARE, INFLECTION))


def first_guess(
    x: Reals, y: Reals, min_lift: float, min_span: float, period: float | None
) -> Moves:
    """The moves of a smooth, equally spaced motion. Of a period, the last sample repeats the first.

    A lift under `min_lift` may be wear, and a small one within `min_span` may be an outlier.
    Neither is a move.
    """
    if period:
        first = int(y[:-1].argmin())
        x, y = (
            np.append(x[first:-1], x[: first + 1] + period),
            np.append(y[first:-1], y[: first + 1]),
        )
    humps = [(a, b) for a, b in pairwise(_dips(np.diff(y))) if abs(y[b] - y[a]) > min_lift]
    small = _SMALL * np.ptp(y)
    humps = [(a, b) for a, b in humps if x[b] - x[a] > min_span or abs(y[b] - y[a]) > small]
    if not humps:
        return Moves((), np.array([np.median(y)]), period)
    levels = [y[humps[0][0]], *((y[b] + y[a]) / 2 for (_, b), (a, _) in pairwise(humps))]
    levels.append(levels[0] if period else y[humps[-1][1]])
    parameters = []
    for a, b in humps:
        done = (y[a : b + 1] - y[a]) / (y[b] - y[a])
        early, late = np.interp([_EDGE, 1 - _EDGE], done, x[a : b + 1])
        beyond = (late - early) * _EDGE_OF_SPAN / (1 - 2 * _EDGE_OF_SPAN)
        parameters += [early - beyond, late + beyond, 0.0, 0.5]
    return Moves((FLEXIBLE,) * len(humps), np.array([*levels, *parameters]), period)


def _dips(speeds: Reals) -> list[int]:
    """The samples at which the speed changes sign or dips deeply, and both ends."""
    dips, peak, low, lowest = [0], 0.0, np.inf, 0
    for index, speed in enumerate(speeds.tolist()):
        if index and np.sign(speed) != np.sign(speeds[index - 1]):
            dips.append(index)
            peak, low = 0.0, np.inf
        elif low < _DIP * min(peak, abs(speed)):
            dips.append(lowest)
            peak, low = 0.0, np.inf
        if abs(speed) > peak:
            peak, low = abs(speed), np.inf
        elif abs(speed) < low:
            low, lowest = abs(speed), index
    return [*dips, len(speeds)]


def merge_with_next(moves: Moves, move: int) -> Moves:
    """The moves with one of them merged with the next."""
    parameters = [moves.parameters(index) for index in range(len(moves))]
    parameters[move : move + 2] = [
        np.array([parameters[move][0], parameters[move + 1][1], 0.0, 0.5])
    ]
    forms = (*moves.forms[:move], FLEXIBLE, *moves.forms[move + 2 :])
    return Moves(
        forms, np.concatenate([np.delete(moves.levels, move + 1), *parameters]), moves.period
    )
