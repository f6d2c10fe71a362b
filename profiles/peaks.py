"""The greatest value of a smooth function on an interval."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

# Each round narrows the bracket 32 times, and the error in the value 1000 times.
_ROUNDS = 2
_ZOOM = np.linspace(-1, 1, 65)
# Several humps may be nearly as high as each other, so the best few are all followed.
_HUMPS = 4


class Peak(NamedTuple):
    value: float
    place: float


def peak(function: Callable[[Reals], Reals], start: float, end: float, spans: int = 16) -> Peak:
    """The maximum, ends included, of a function with at most about one hump in each span."""
    grid = np.linspace(start, end, 8 * spans + 1)
    step = grid[1] - grid[0]
    values = function(grid)
    padded = np.concatenate([[-np.inf], values, [-np.inf]])
    humps = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    if not len(humps):
        return Peak(float("nan"), start)
    humps = humps[np.argsort(-values[humps], kind="stable")[: max(_HUMPS, spans // 4)]]
    places, rows = grid[humps], np.arange(len(humps))
    for _ in range(_ROUNDS):
        near = np.clip(places[:, None] + step * _ZOOM, start, end)
        values = function(near.ravel()).reshape(near.shape)
        places = near[rows, values.argmax(axis=1)]
        step /= 32
    heights = values.max(axis=1)
    return Peak(float(heights.max()), float(places[heights.argmax()]))
