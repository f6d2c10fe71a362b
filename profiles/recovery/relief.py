"""Tells a machined relief from wear: a relief has a level bottom between two sides of a law."""

import numpy as np

from profiles.curve import Reals
from profiles.recovery.choice import PENALTY
from profiles.recovery.fit import Condition, LawFit, Rows, factors_of, fit_moves
from profiles.recovery.moves import END, START, Form, Moves, plain_forms
from profiles.recovery.scatter import misfit

# With fewer rows in the dip or on its bottom, these shapes can't be told apart.
_MIN_ROWS, _MIN_BOTTOM_ROWS = 7, 3


def is_relief(dip: Rows) -> bool:
    """Whether a law, a dwell and a law fit a dip within the noise, and no round bottom does.

    The dip's `y` is its height above the motion, and so is negative.
    """
    depth = -dip.y.min(initial=0)
    deep = dip.x[dip.y < -depth / 2]
    if len(dip.x) < _MIN_ROWS or len(deep) < _MIN_BOTTOM_ROWS or not np.ptp(deep):
        return False
    fall, rise = ([at + side * np.ptp(deep) / 2.5 for side in (-1, 1)] for at in deep[[0, -1]])
    values = np.array([0, -depth, 0, *fall, 0, 0.5, *rise, 0, 0.5])
    moves = Moves((Form("harmonic"),) * 2, values)
    rims = [Condition(factors_of(moves, level), 0.0) for level in (0, 2)]
    moves = fit_moves(moves, dip, conditions=rims).moves
    if not _has_bottom_and_sides(moves, dip.x):
        return False
    flat = _with_best_laws(moves, dip, rims)
    if not _has_bottom_and_sides(flat.moves, dip.x):
        return False
    if misfit(dip.residuals(flat.moves) * dip.sigma, dip.sigma) > np.median(dip.sigma):
        return False
    no_dwell = Condition(factors_of(moves, moves.index_of(1, START), moves.index_of(0, END)), 0.0)
    without_dwell = _with_best_laws(moves, dip, [*rims, no_dwell]).cost
    return flat.cost + PENALTY < min(without_dwell, _parabola_cost(dip, depth))


def _has_bottom_and_sides(moves: Moves, x: Reals) -> bool:
    """A side with no row on its slope is a step, which shows no law."""
    bottom = (x >= moves.parameters(0)[END]) & (x <= moves.parameters(1)[START])
    sloping = np.abs(moves.at(x) / moves.levels[1] - 0.5) < 0.35
    sides = all(sloping[moves.contains(side, x)].any() for side in (0, 1))
    return sides and bottom.sum() >= _MIN_BOTTOM_ROWS


def _with_best_laws(moves: Moves, dip: Rows, conditions: list[Condition]) -> LawFit:
    for side in (0, 1, 0):
        starts = (moves.with_move(side, form, moves.parameters(side)) for form in plain_forms())
        best = min((fit_moves(s, dip, conditions=conditions) for s in starts), key=lambda f: f.cost)
        moves = best.moves
    return best


def _parabola_cost(dip: Rows, depth: float) -> float:
    """The χ² of a scoop with sharp edges, which two laws can only imitate with a dwell."""
    low, x = dip.y < -depth / 5, dip.x - dip.x.mean()
    scoop = np.polyval(np.polyfit(x[low], dip.y[low], 2), x).clip(max=0)
    return float(np.sum(((dip.y - scoop) / dip.sigma) ** 2))
