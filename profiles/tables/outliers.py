"""Single rows that lie far from their neighbours: dust under a gauge, or a slip in typing."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from profiles.curve import Reals
from profiles.smoothing.spacing import Flags
from profiles.tables.fit import LiftRows

Indices = NDArray[np.int64]

# How many neighbours show where a row should be, and the degree of the curve through them.
_CURVES = ((8, 3), (10, 5))
# An outlier is this many times as far from that curve as its neighbours are.
_OUTLIER_RATIO = 6
# No row is an outlier by less than this many bands of noise, or than this many mm.
_LEAST_BANDS, _LEAST_HEIGHT = 1.5, 1e-4
# A row whose two steps take more than this share of the table may be a feature all by itself.
_WIDEST = 0.04


class _Deviation(NamedTuple):
    """A row's height above its neighbours' curve, which is so many `times` their own scatter."""

    times: float
    height: float


def outlier_heights(rows: LiftRows) -> Reals:
    """How far each outlier lies above its neighbours, and 0 for every other row.

    The first and the last row are never outliers, nor are two or more deviating rows side by side.
    """
    x, heights = rows.x, np.zeros(len(rows.x))
    if rows.exact or len(x) < 2 * _CURVES[-1][0]:
        return heights
    noise = rows.noise
    band = max(noise.band, rows.resolution)
    least = max(_LEAST_BANDS * band, _OUTLIER_RATIO * noise.ceiling, _LEAST_HEIGHT)
    candidates = np.flatnonzero(x[2:] - x[:-2] <= _WIDEST * np.ptp(x)) + 1
    candidates = candidates[_is_spike(rows, candidates, least)]
    # Another outlier may be near, so each row is also judged without all that may be one.
    found = {
        row: max(_deviation(rows, row, others, least) for others in ((), candidates))
        for row in candidates.tolist()
    }
    for row in sorted(found, key=found.__getitem__, reverse=True):
        # The row between two outliers deviates as well, but less clearly.
        if found[row].times > _OUTLIER_RATIO and not heights[row - 1 : row + 2].any():
            heights[row] = found[row].height
    return heights


def _deviation(rows: LiftRows, row: int, left_out: Iterable[int], least: float) -> _Deviation:
    """A row's deviation from the curve that its neighbours follow best."""
    found = [_Deviation(0.0, 0.0)]
    for count, degree in _CURVES:
        near = _neighbours(row, left_out, count, len(rows.x))
        x, y = rows.x[near] - rows.x[row], rows.y[near] - rows.y[row]
        height, spread = _height_over_fit(x, y, degree)
        if abs(height) > least:
            found.append(_Deviation(abs(height) / max(spread, rows.noise.sigma / 2), height))
    return max(found)


def _is_spike(rows: LiftRows, candidates: Indices, least: float) -> Flags:
    """Whether the rows bend one way at a row, and the other way on both sides of it.

    That tells an outlier from a corner, and from the edge of a step.
    """
    x, y = rows.x, rows.y
    turns = np.diff(np.diff(y) / np.diff(x))
    # The motion's own change of slope, as the median over 13 rows.
    usual = np.median(sliding_window_view(np.pad(turns, 6, "median", stat_length=13), 13), axis=1)
    own = np.pad((turns - usual) * (x[2:] - x[:-2]) / 2, 1, constant_values=np.nan)
    beside = np.fmax(*(own[candidates + side] * np.sign(own[candidates]) for side in (-1, 1)))
    # Beside the first or last row there is no bend to see, so the lift itself must turn back.
    rises = np.diff(y)
    before, after = rises[candidates - 1], rises[candidates]
    turns_back = (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > least)
    seen = turns_back | ((candidates > 1) & (candidates < len(x) - 2))
    return seen & (np.abs(own[candidates]) > least) & (beside < -np.abs(own[candidates]) / 8)


def _neighbours(row: int, left_out: Iterable[int], count: int, rows: int) -> Indices:
    """The nearest rows. The two right beside it always count."""
    near = np.arange(max(row - 3 * count, 0), min(row + 3 * count + 1, rows))
    near = near[(np.abs(near - row) == 1) | ~np.isin(near, [row, *left_out])]
    return near[np.argsort(np.abs(near - row), kind="stable")[:count]]


def _height_over_fit(x: Reals, y: Reals, degree: int) -> tuple[float, float]:
    """How far the origin is above the polynomial that fits some rows, and their own scatter."""
    powers = np.vander(x / np.abs(x).max(), degree + 1)
    factors = np.linalg.lstsq(powers, y, rcond=None)[0]
    squares = np.sum((y - powers @ factors) ** 2)
    return -float(factors[-1]), float(np.sqrt(squares / max(len(x) - degree - 1, 1)))
