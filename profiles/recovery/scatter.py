"""Tells the noise in the residuals from a misfit."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from profiles.curve import Reals
from profiles.epsilons import SAME_RATIO
from profiles.recovery.fit import Rows
from profiles.recovery.moves import Moves

# With fewer rows than this, their scatter can't be told from the misfit.
_MIN_ROWS = 20
# The median of the size of a normal error, in standard deviations.
_MEDIAN = 0.6745
# Scatter over this multiple of the stated noise, and over this many mm, may be shape.
_CREDIBLE, _CREDIBLE_MM = 3.0, 0.006
# The lower quartile of the size of a normal error.
_QUARTILE = 0.3186
# Scatter is at most this many times what the sixth differences of the smoothest rows show.
_MAX_OF_SHOWN, _WINDOW = 2.0, 7


def with_scatter(rows: Rows, multiples: Reals, gains: Reals) -> Rows:
    """The rows with their standard deviations raised by multiples, as far as is credible.

    `gains` are their lifts for a mm of metal.
    """
    sigma = rows.sigma * np.maximum(multiples, 1)
    counted = np.isfinite(sigma)
    credible = np.maximum(_CREDIBLE * rows.sigma, _CREDIBLE_MM * gains)
    excess = (sigma[counted] / credible[counted]).min()
    return rows._replace(sigma=np.maximum(sigma / max(excess, 1), rows.sigma))


def scatter_multiples(moves: Moves, rows: Rows) -> Reals:
    """For each row, the multiple of its standard deviation that the rows show about the moves.

    An angle that is read roughly, as from a degree wheel, adds to it where the lift is steep.
    """
    counted = np.isfinite(rows.sigma)
    if counted.sum() < _MIN_ROWS:
        return np.ones(len(rows.x))
    multiples = _residual_scatter(moves, rows)
    # Between coarse rows a wrong law's residuals look like scatter, though the rows are smooth.
    moving = ~moves.in_dwell(rows.x)
    flanks = rows.select(counted & moving)
    shown = _shown_share(flanks._replace(sigma=flanks.sigma * multiples[counted & moving]))
    return multiples * min(_MAX_OF_SHOWN * shown, 1)


def _shown_share(rows: Rows) -> float:
    """The share of their standard deviation that the smoothest quarter of the rows shows."""
    rows = rows.select(np.diff(rows.x, prepend=-np.inf) > 0)
    if len(rows.x) < _MIN_ROWS / 2:
        return 1.0
    x, y, sigma = (sliding_window_view(values, _WINDOW) for values in rows)
    weights = 1 / (x[:, :, None] - x[:, None, :] + np.eye(_WINDOW)).prod(axis=2)
    differences = np.abs((weights * y).sum(axis=1))
    spreads = np.linalg.norm(weights * sigma, axis=1).clip(np.finfo(float).tiny ** 0.5)
    return float(np.quantile(differences / spreads, 0.25)) / _QUARTILE


def _residual_scatter(moves: Moves, rows: Rows) -> Reals:
    counted, dx = np.isfinite(rows.sigma), SAME_RATIO * np.ptp(rows.x)
    # Third differences are blind to a smooth misfit, and have 20 times a row's variance.
    sizes = np.abs(np.diff(rows.residuals(moves)[counted], 3)) / math.sqrt(20)
    sigma = np.interp(rows.x, rows.x[counted], rows.sigma[counted])
    slopes = np.abs(moves.at(rows.x + dx) - moves.at(rows.x - dx)) / sigma
    steepness = slopes[counted][1:-2]
    steep, level = steepness > 0.4 * steepness.max(), steepness < 0.1 * steepness.max()
    if min(steep.sum(), level.sum()) >= _MIN_ROWS / 2:
        quiet = max(_trimmed_rms(sizes[level]), 1.0)
        if _trimmed_rms(sizes[steep]) > 2.5 * quiet:
            return np.hypot(quiet, _trimmed_rms(sizes[steep] / steepness[steep]) * slopes)
    return np.full(len(rows.x), _trimmed_rms(sizes))


def _trimmed_rms(sizes: Reals) -> float:
    """The root mean square, without the few values that an outlier or an edge of wear causes."""
    return float(np.sqrt(np.mean(sizes[sizes <= 4 * np.median(sizes) / _MEDIAN] ** 2)))


def misfit(deviations: Reals, sigma: Reals) -> float:
    """The largest mean offset of any run of rows, beyond what their noise explains."""
    count, found = len(deviations), 0.0
    threshold = math.sqrt(2 * math.log(count + 1)) + 0.9
    sums, weights = (np.append(0, np.cumsum(v / sigma**2)) for v in (deviations, np.ones(count)))
    for run in (2**power for power in range(count.bit_length())):
        total, weight = sums[run:] - sums[:-run], weights[run:] - weights[:-run]
        found = max(found, float((np.abs(total) / weight - threshold / np.sqrt(weight)).max()))
    return found
