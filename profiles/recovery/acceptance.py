"""Whether fitted moves may replace a measurement.

They must keep within the noise of its rows, except where wear is the likely cause of the gap. Any
law fits any lobe if the rest is called wear, so wear needs evidence.
"""

import math

import numpy as np
from numpy.polynomial.legendre import legvander

from profiles.curve import Reals
from profiles.recovery.fit import WORN_SIGMAS, Rows
from profiles.recovery.moves import END, START, Moves
from profiles.recovery.relief import is_relief
from profiles.recovery.scatter import misfit
from profiles.recovery.wear import Wear, runs
from profiles.smoothing.spacing import Flags

# In mm. A rise, a fall or a dip under this may be wear.
MAX_WEAR_DEPTH = 0.3
# Wear covers no more than this share of all rows.
MAX_WORN_SHARE = 0.35
# A step fits if no run of rows is further from it than this many standard deviations, or mm.
_MAX_MISFIT_SIGMAS, _MAX_MISFIT_MM = 1.75, 0.003
# The share of a move that wear may hide, by how many of the move's numbers are not round.
_MAX_HIDDEN = (0.6, 0.5, 0.4, 0.1)
# A span is round if it is within `_ROUND_WITHIN` of a multiple of `_ROUND_SPAN`.
_ROUND_SPAN, _ROUND_WITHIN = 5, 0.3
# A curve explains a dip if it leaves under this share of it.
_MAX_REMAINDER = 0.15
# A smooth curve is a polynomial of this degree, over a move or over this many widths of a dip.
_SMOOTH_DEGREE, _WIDTHS = 7, 3
# Two flanks' residuals are compared only if χ² for each row is over this.
_MIN_CHI2 = 4.0
# A ramp starts within this share of a move from its lower end.
_FOOT = 0.15
# A dip may take this share of a dwell, or else this share of the whole motion.
_OF_A_DWELL, _OF_THE_WHOLE = 0.4, 1 / 6


def unexplained_rows(moves: Moves, rows: Rows, wear: Wear, residuals: Reals, gains: Reals) -> Flags:
    """The rows of each law or dwell that is off by more than noise and likely wear explain.

    `gains` are the rows' lifts for a mm of metal.
    """
    noises = rows.sigma / gains
    found = np.zeros(len(rows.x), bool)
    inside = [moves.contains(move, rows.x) for move in range(len(moves))]
    dwells = runs(moves.in_dwell(rows.x), bool(moves.period))
    for step in [*dwells, *(np.flatnonzero(inside[move]) for move in moves.laws)]:
        unworn = step[~wear.rejected[step]]
        found[step] |= _is_misfit(residuals[unworn] * noises[unworn], noises[unworn])
    low = wear.worn & (residuals < -WORN_SIGMAS)
    for dwell in dwells:
        found[dwell] |= _is_too_broad(dwell, low, rows, moves.period)
    for patch in wear.patches:
        found[patch] |= not _is_local(patch, rows, residuals, moves.period)
    for move in moves.tables:
        # Without a law on its far side, a dip may be the start of the table's own shape.
        found |= wear.rejected & (np.roll(inside[move], 1) | np.roll(inside[move], -1))
    for move in moves.laws:
        if not _is_law_proven(moves, move, rows, wear, residuals, noises):
            found |= inside[move]
    for patch in (patch for patch in wear.patches if not found[patch].all()):
        kept = patch[~wear.outliers[patch]]
        x = np.unwrap(rows.x[kept], period=moves.period) if moves.period else rows.x[kept]
        found[patch] |= is_relief(Rows(x, residuals[kept] * noises[kept], noises[kept]))
    return found


def _is_misfit(deviations: Reals, noises: Reals) -> bool:
    """Whether some run of rows is further from a motion than their noise explains. Both are mm."""
    if not len(deviations):
        return False
    return misfit(deviations, noises) > max(
        _MAX_MISFIT_SIGMAS * float(np.median(noises)), _MAX_MISFIT_MM
    )


def moves_at(moves: Moves, rows: Rows, marked: Flags) -> list[int]:
    """The moves that hold a marked row, and those on both sides of a dwell that does."""
    resting, found = marked & moves.in_dwell(rows.x), []
    for move in range(len(moves)):
        inside = moves.contains(move, rows.x)
        beside = rows.between(*moves.window(move, (rows.x[0], rows.x[-1])), moves.period)[1]
        if (marked & inside).any() or (resting & beside).any() or not inside.any():
            found.append(move)
    return found


def _is_too_broad(dwell: np.ndarray, low: Flags, rows: Rows, period: float | None) -> bool:
    """Whether too much of a dwell is low for a dip, as with run-out or a relieved base circle."""
    widths = np.gradient(rows.x)[dwell]
    most = max(_OF_A_DWELL * widths.sum(), _OF_THE_WHOLE * (period or np.ptp(rows.x)))
    return bool(widths[low[dwell]].sum() > most)


def _is_local(patch: np.ndarray, rows: Rows, residuals: Reals, period: float | None) -> bool:
    """Whether the rows dip here, and don't just follow a smooth curve that the laws can't."""
    width = rows.x[patch[-1]] - rows.x[patch[0]]
    width = width % period if period else width
    offsets = rows.x - rows.x[patch[0]] - width / 2
    offsets = (offsets + period / 2) % period - period / 2 if period else offsets
    near = np.abs(offsets) <= _WIDTHS * width / 2
    if near.sum() <= _SMOOTH_DEGREE + 1:
        return True
    return not _is_smooth(offsets[near], rows.y[near], rows.sigma[near], residuals[near])


def _is_law_proven(
    moves: Moves, move: int, rows: Rows, wear: Wear, residuals: Reals, noises: Reals
) -> bool:
    """Whether a move's unworn rows prove its law well enough to take the others as worn."""
    inside, shaping = moves.contains(move, rows.x), moves.forms[move].shaping
    if (inside & ~wear.rejected).sum() <= 2 + len(shaping):
        return False
    astray = inside & wear.rejected & (np.abs(residuals) > WORN_SIGMAS)
    if not astray.any():
        return True
    unround_span = abs(math.remainder(moves.span(move), _ROUND_SPAN)) > _ROUND_WITHIN
    unround = len(moves.unround_shaping(move)) + unround_span
    if astray.sum() > _MAX_HIDDEN[unround] * inside.sum():
        return False
    share = _from_foot(moves, move, rows.x)
    dips = [patch for patch in wear.patches if astray[patch].any()]
    # A dip that extends beyond the move has only one side in it, and a side is always smooth.
    whole = any(inside[patch[residuals[patch] < -WORN_SIGMAS]].all() for patch in dips)
    if whole and (unround or shaping or astray.sum() > inside.sum() / 2):
        of_move, sigma = residuals[inside], rows.sigma[inside]
        if _is_smooth(share[inside], of_move * sigma, sigma, of_move):
            return False
    several = len(runs(wear.rejected, bool(moves.period))) > 1
    if several and _is_mirrored(moves, move, rows, residuals):
        return False
    # A ramp lies under a law's foot like wear, but it never goes below the dwell.
    sunken = rows.y < moves.levels[move : move + 2].min() - WORN_SIGMAS * rows.sigma
    at_foot = astray & (share < _FOOT)
    ramp = any(at_foot[patch].any() and not sunken[patch].any() for patch in dips)
    # A law that fits by chance has unround numbers, the more so if it is shaped.
    if not unround:
        return not (shaping and (ramp or moves.tables))
    shallow = (-residuals * noises)[inside & wear.worn].max(initial=0) <= MAX_WEAR_DEPTH
    if not shallow or moves.tables or wear.rejected.mean() > MAX_WORN_SHARE:
        return False
    return sum([bool(shaping), ramp, len(wear.patches) > 1]) <= 1


def _from_foot(moves: Moves, move: int, x: Reals) -> Reals:
    """The share of a move's span between its lower end and each drive."""
    start, end = moves.parameters(move)[[START, END]]
    share = (moves.nearest_period(move, x) - start) / (end - start)
    return share if moves.levels[move + 1] > moves.levels[move] else 1 - share


def _is_mirrored(moves: Moves, move: int, rows: Rows, residuals: Reals) -> bool:
    """Whether the lobe's other flank has the same residuals. Wear is not that symmetric."""
    lifts = np.diff(moves.levels)
    other = (move + (1 if lifts[move] > 0 else -1)) % len(moves)
    here, there = (moves.contains(flank, rows.x) for flank in (move, other))
    first, second = residuals[here], residuals[there]
    if lifts[move] * lifts[other] >= 0 or not len(second) or np.mean(first**2) < _MIN_CHI2:
        return False
    shares = _from_foot(moves, other, rows.x[there])
    order = np.argsort(shares)
    mirrored = np.interp(_from_foot(moves, move, rows.x[here]), shares[order], second[order])
    return _explains(first, first - mirrored, 2 * len(first))


def _is_smooth(x: Reals, y: Reals, sigma: Reals, residuals: Reals) -> bool:
    """Whether a polynomial through the values explains the residuals at those rows."""
    degree = min(_SMOOTH_DEGREE, len(x) // 3)
    basis = legvander(2 * (x - x.min()) / np.ptp(x) - 1, degree) / sigma[:, None]
    remainder = y / sigma - basis @ np.linalg.lstsq(basis, y / sigma)[0]
    return _explains(residuals, remainder, len(x) - degree - 1)


def _explains(residuals: Reals, remainder: Reals, noise: float) -> bool:
    """Whether the `remainder` is small against the residuals, once the χ² of noise is taken off."""
    excess = residuals @ residuals - len(residuals)
    return bool(remainder @ remainder - noise < _MAX_REMAINDER**2 * excess)
