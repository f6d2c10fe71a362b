"""Refining an approximation until it is accurate, and the grids on which that is done."""

from collections.abc import Iterator

import numpy as np

from cad.errors import GeometryError
from cad.messages import Text
from profiles.curve import Reals


def refinement_rounds(limit: int, failure: Text) -> Iterator[int]:
    """Count the rounds of a loop that breaks when it is accurate. Raise if they run out first."""
    yield from range(limit)
    raise GeometryError(failure)


def inner_points(grid: Reals, fractions: Reals) -> Reals:
    """The values at these fractions of each interval of a grid."""
    return (grid[:-1, None] + np.diff(grid)[:, None] * fractions).ravel()


def halve(grid: Reals, chosen: np.ndarray) -> Reals:
    """The grid with the chosen intervals halved."""
    return np.union1d(grid, ((grid[:-1] + grid[1:]) / 2)[chosen])


def subdivide(grid: Reals, parts: Reals) -> Reals:
    """The grid with each interval divided into its number of equal parts."""
    total = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(total[-1] + 1), total, grid)
