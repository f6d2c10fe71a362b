"""Whether fitted moves may stand in for a measurement.

They must keep within the noise of its rows, except where wear is the likely cause of the gap.
Any law can be laid over any lobe by calling the rest wear, so wear needs evidence.
"""

import math

import numpy as np
from numpy.polynomial.legendre import legvander

from profiles.curve import Reals
from profiles.recovery.fit import WORN, Rows
from profiles.recovery.moves import END, START, TABLE, Moves
from profiles.recovery.relief import is_relief
from profiles.recovery.scatter import misfit
from profiles.recovery.wear import Flags, Wear, runs

# In mm. A rise, a fall or a dip under this may be wear.
DEEPEST_WEAR = 0.3
# Over this share of all rows is no wear.
MOST_WORN_ROWS = 0.35
# A step fits if no run of rows is further from it than this many standard deviations, or mm.
_FITS, _FITS_MM = 1.75, 0.003
# The share of a move that wear may hide, by how many of the move's numbers are not round.
_MOST_HIDDEN = (0.6, 0.5, 0.4, 0.1)
# A span is round if it is within the second of these of a multiple of the first.
_ROUND_SPAN, _ROUND_WITHIN = 5, 0.3
# A curve accounts for a dip if it leaves under this share of it.
_ACCOUNTED = 0.15
# The degree of a polynomial that is smooth: over a move, or over this many widths of a dip.
_SMOOTH_DEGREE, _WIDTHS = 7, 3
# Misses can be compared if their χ² is over this for each row.
_CLEAR = 4.0
# A ramp starts within this share of a move from its lower end.
_FOOT = 0.15
# A dip may take this share of a dwell, or else this share of the whole motion.
_OF_A_DWELL, _OF_THE_WHOLE = 0.4, 1 / 6


def unexplained_rows(moves: Moves, rows: Rows, wear: Wear, misses: Reals, gains: Reals) -> Flags:
    """The rows of each law or dwell that is off by more than noise and likely wear explain.

    `misses` are the standard deviations by which the rows lie above the motion that is judged,
    and `gains` their lifts for a mm of metal.
    """
    noises = rows.sigma / gains
    found = np.zeros(len(rows.x), bool)
    inside = [moves.within(move, rows.x) for move in range(len(moves))]
    dwells = runs(moves.resting(rows.x), bool(moves.period))
    laws = [move for move, form in enumerate(moves.forms) if form != TABLE]
    for step in [*dwells, *(np.flatnonzero(inside[move]) for move in laws)]:
        sound = step[~wear.spoilt[step]]
        found[step] |= _is_misfit(misses[sound] * noises[sound], noises[sound])
    low = wear.worn & (misses < -WORN)
    for dwell in dwells:
        found[dwell] |= _is_too_broad(dwell, low, rows, moves.period)
    for patch in wear.patches:
        found[patch] |= not _is_local(patch, rows, misses, moves.period)
    for move in set(range(len(moves))) - set(laws):
        # Without a law on its far side, a dip may be the start of the table's own shape.
        found |= wear.spoilt & (np.roll(inside[move], 1) | np.roll(inside[move], -1))
    for move in laws:
        if not _is_law_shown(moves, move, rows, wear, misses, noises):
            found |= inside[move]
    for patch in (patch for patch in wear.patches if not found[patch].all()):
        own = patch[~wear.slips[patch]]
        x = np.unwrap(rows.x[own], period=moves.period) if moves.period else rows.x[own]
        found[patch] |= is_relief(Rows(x, misses[own] * noises[own], noises[own]))
    return found


def _is_misfit(deviations: Reals, noises: Reals) -> bool:
    """Whether some run of rows is further from a motion than their noise explains. Both are mm."""
    if not len(deviations):
        return False
    return misfit(deviations, noises) > max(_FITS * float(np.median(noises)), _FITS_MM)


def moves_at(moves: Moves, rows: Rows, marked: Flags) -> list[int]:
    """The moves that hold a marked row, and those on both sides of a dwell that does."""
    inside = [moves.within(move, rows.x) for move in range(len(moves))]
    resting = marked & moves.resting(rows.x)
    found = []
    for move, own in enumerate(inside):
        low, high = moves.window(move, (rows.x[0], rows.x[-1]))
        along = (rows.x - low) % moves.period if moves.period else rows.x - low
        beside = (along >= 0) & (along <= high - low)
        if (marked & own).any() or (resting & beside).any() or not own.any():
            found.append(move)
    return found


def _is_too_broad(dwell: np.ndarray, low: Flags, rows: Rows, period: float | None) -> bool:
    """Whether too much of a dwell is low for a dip, as with run-out or a relieved base circle."""
    widths = np.gradient(rows.x)[dwell]
    most = max(_OF_A_DWELL * widths.sum(), _OF_THE_WHOLE * (period or np.ptp(rows.x)))
    return bool(widths[low[dwell]].sum() > most)


def _is_local(patch: np.ndarray, rows: Rows, misses: Reals, period: float | None) -> bool:
    """Whether the rows dip here, and don't just follow a smooth curve that the laws can't."""
    width = rows.x[patch[-1]] - rows.x[patch[0]]
    width = width % period if period else width
    off = rows.x - rows.x[patch[0]] - width / 2
    off = (off + period / 2) % period - period / 2 if period else off
    near = np.abs(off) <= _WIDTHS * width / 2
    if near.sum() <= _SMOOTH_DEGREE + 1:
        return True
    return not _is_smooth(off[near], rows.y[near], rows.sigma[near], misses[near])


def _is_law_shown(
    moves: Moves, move: int, rows: Rows, wear: Wear, misses: Reals, noises: Reals
) -> bool:
    """Whether a move's unworn rows show its law well enough to take the others as worn."""
    inside, shaping = moves.within(move, rows.x), moves.forms[move].shaping
    if (inside & ~wear.spoilt).sum() <= 2 + len(shaping):
        return False
    off = inside & wear.spoilt & (np.abs(misses) > WORN)
    if not off.any():
        return True
    odd_span = abs(math.remainder(np.ptp(moves.own(move)[:2]), _ROUND_SPAN)) > _ROUND_WITHIN
    odd = len(moves.odd_shaping(move)) + odd_span
    if off.sum() > _MOST_HIDDEN[odd] * inside.sum():
        return False
    share = _from_foot(moves, move, rows.x)
    dips = [patch for patch in wear.patches if off[patch].any()]
    # Of a dip that runs on beyond the move only a side is here, and that is always smooth.
    whole = any(inside[patch[misses[patch] < -WORN]].all() for patch in dips)
    if whole and (odd or shaping or off.sum() > inside.sum() / 2):
        own, sigma = misses[inside], rows.sigma[inside]
        if _is_smooth(share[inside], own * sigma, sigma, own):
            return False
    if len(runs(wear.spoilt, bool(moves.period))) > 1 and _is_mirrored(moves, move, rows, misses):
        return False
    # A ramp lies under a law's foot like wear, but it never goes below the dwell.
    sunken = rows.y < moves.levels[move : move + 2].min() - WORN * rows.sigma
    ramp = any((off & (share < _FOOT))[patch].any() and not sunken[patch].any() for patch in dips)
    # A law that fits by chance has odd numbers, the more so if it is shaped.
    if not odd:
        return not (shaping and (ramp or TABLE in moves.forms))
    shallow = (-misses * noises)[inside & wear.worn].max(initial=0) <= DEEPEST_WEAR
    if not shallow or TABLE in moves.forms or wear.spoilt.mean() > MOST_WORN_ROWS:
        return False
    return sum([bool(shaping), ramp, len(wear.patches) > 1]) <= 1


def _from_foot(moves: Moves, move: int, x: Reals) -> Reals:
    """The share of a move's span between its lower end and each drive."""
    start, end = moves.own(move)[[START, END]]
    share = (moves.near(move, x) - start) / (end - start)
    return share if moves.levels[move + 1] > moves.levels[move] else 1 - share


def _is_mirrored(moves: Moves, move: int, rows: Rows, misses: Reals) -> bool:
    """Whether the lobe's other flank misses its law in the same way. Wear is not that even."""
    lifts = np.diff(moves.levels)
    other = (move + (1 if lifts[move] > 0 else -1)) % len(moves)
    here, there = (np.flatnonzero(moves.within(own, rows.x)) for own in (move, other))
    if lifts[move] * lifts[other] >= 0 or not len(there) or np.mean(misses[here] ** 2) < _CLEAR:
        return False
    shares = _from_foot(moves, other, rows.x[there])
    order = np.argsort(shares)
    mirrored = np.interp(_from_foot(moves, move, rows.x[here]), shares[order], misses[there][order])
    return _accounts_for(misses[here], misses[here] - mirrored, 2 * len(here))


def _is_smooth(x: Reals, y: Reals, sigma: Reals, misses: Reals) -> bool:
    """Whether a polynomial through some values accounts for the misses at those rows."""
    degree = min(_SMOOTH_DEGREE, len(x) // 3)
    basis = legvander(2 * (x - x.min()) / np.ptp(x) - 1, degree) / sigma[:, None]
    left = y / sigma - basis @ np.linalg.lstsq(basis, y / sigma)[0]
    return _accounts_for(misses, left, len(x) - degree - 1)


def _accounts_for(misses: Reals, left: Reals, noise: float) -> bool:
    """Whether little of the misses is `left`, beyond the χ² that is expected of `noise`."""
    return bool(left @ left - noise < _ACCOUNTED**2 * (misses @ misses - len(misses)))
