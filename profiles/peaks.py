"""The greatest value of a function that is smooth on each of several intervals."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

# Each round narrows the bracket 32 times, and the error in the value 1000 times.
_ROUNDS = 2
_ZOOM = np.linspace(-1, 1, 65)
# Several local maxima may be nearly equal, so the highest few are all refined.
_CANDIDATES = 4
# Repeated steps of a motion give intervals whose samples differ only by this relative rounding.
# Their peak is refined once. The last few distinct intervals are kept for comparison.
_DUPLICATE_EPSILON, _REMEMBERED = 1e-11, 8


class Peak(NamedTuple):
    value: float
    place: float


def grid_of(start: float, end: float, spans: int) -> Reals:
    """A grid that shows every local maximum of a function with about one in each span."""
    # As linspace, which takes four times as long.
    grid = np.arange(8 * spans + 1.0) * ((end - start) / (8 * spans)) + start
    grid[-1] = end
    return grid


def highest(
    function: Callable[[int, Reals], Reals], grids: Sequence[Reals], values: Sequence[Reals]
) -> tuple[int, Peak]:
    """The interval with the maximum, ends included, from the function's values on each grid."""
    best = 0, Peak(np.nan, float(grids[0][0]))
    tops = [float(np.fmax.reduce(v)) for v in values]
    refined: deque[Reals] = deque(maxlen=_REMEMBERED)
    for index in np.argsort(np.negative(tops), kind="stable").tolist():
        # Between samples a function can rise by no more than its second differences show.
        with np.errstate(invalid="ignore"):
            rises = values[index][1:] - values[index][:-1]
            bulge = float(np.abs(rises[1:] - rises[:-1]).max())
        if np.isnan(tops[index]) or tops[index] + bulge <= best[1].value:
            continue
        if any(_is_duplicate(values[index], earlier) for earlier in refined):
            continue
        refined.appendleft(values[index])
        found = Peak(tops[index], float(grids[index][np.nanargmax(values[index])]))
        if not bulge <= 1e-13 * abs(found.value):
            found = _refine_peak(partial(function, index), grids[index], values[index])
        if not found.value <= best[1].value:
            best = index, found
    return best


def _is_duplicate(first: Reals, second: Reals) -> bool:
    if len(first) != len(second) or not np.isfinite(first).all():
        return False
    return bool(
        (np.abs(first - second) <= _DUPLICATE_EPSILON * (abs(first.max()) + np.abs(first))).all()
    )


def _refine_peak(function: Callable[[Reals], Reals], grid: Reals, values: Reals) -> Peak:
    padded = np.concatenate([[-np.inf], np.fmax(values, -np.inf), [-np.inf]])
    maxima = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    maxima = maxima[np.argsort(-values[maxima], kind="stable")[: max(_CANDIDATES, len(grid) // 32)]]
    places, rows, step = grid[maxima], np.arange(len(maxima)), grid[1] - grid[0]
    for _ in range(_ROUNDS):
        near = np.clip(places[:, None] + step * _ZOOM, grid[0], grid[-1])
        values = np.fmax(function(near.ravel()), -np.inf).reshape(near.shape)
        places = near[rows, values.argmax(axis=1)]
        step /= 32
    heights = values.max(axis=1)
    return Peak(float(heights.max()), float(places[heights.argmax()]))
