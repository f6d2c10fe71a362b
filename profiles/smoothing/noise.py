"""How far the rows of a table deviate from the true curve.

One estimate serves outlines and tables of lifts. It needs only each row's place along the curve,
and the bend there: an outline's three-point curvature, or the second derivative of a lift.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from profiles.curve import Reals
from profiles.epsilons import LENGTH_EPS

# No table is taken as more exact than this, in mm.
LEAST_NOISE = 2e-7
# With fewer rows than this, scatter can't be told from shape.
_LEAST_FOR_SCATTER = 48
# The lower quartile and the median of the size of a normal variable.
_QUARTILES = np.array([0.3186, 0.6745])
# The standard deviation of a normal variable that is cut off at three.
_TRIMMED_SIGMA = 0.987
# The last digits of gauges and of print: in mm, and in inches.
_DIGITS = [size * 10.0**power for power in range(0, -8, -1) for size in (1, 0.5, 0.2)]
_INCH_DIGITS = [25.4 * digit for digit in _DIGITS if 1e-7 <= digit <= 0.01]
# Values in a design have ten decimals.
_DECIMAL_EPS = 2e-10
# This many different values don't fit a step by chance.
_ENOUGH_VALUES = 20


class Noise(NamedTuple):
    """How far a table's rows deviate from their true values.

    `step` is the rows' last digit, and `scatter` their standard deviation if that is larger.
    `ceiling` is the most that the standard deviation can be, where the rows are too few to tell.
    """

    step: float = 0.0
    scatter: float = 0.0
    ceiling: float = 0.0

    @property
    def sigma(self) -> float:
        """The standard deviation of a row."""
        return max(self.step / math.sqrt(12), self.scatter, LEAST_NOISE)

    @property
    def band(self) -> float:
        """How far a row may lie from another row of the same true value."""
        return max(1.01 * self.step, 4.5 * self.scatter, LENGTH_EPS)


def noise_along(along: Reals, bends: Reals, resolution: float) -> Noise:
    """The noise of rows that are rounded to `resolution`. The first and last have no bend."""
    fourth, sixth = (_differences(along, bends, order) for order in (4, 6))
    if not len(sixth):
        return Noise(resolution)
    rounding = resolution / math.sqrt(12)
    # Round numbers that lie exactly on lines and circles were never rounded.
    bent = np.abs(bends) * np.diff(along)[1:] * np.diff(along)[:-1] > rounding / 50
    if np.quantile(fourth, 0.9) < rounding / 50 or not (bent[1:] & bent[:-1]).any():
        return Noise()
    lower, higher = (np.quantile(sizes, [0.25, 0.5]) / _QUARTILES for sizes in (fourth, sixth))
    # Scatter is as strong in the higher difference, where a smooth shape is far weaker. And it
    # is everywhere, whereas the joints of a shape leave the rows between them quiet.
    white = higher[1] > 0.75 * lower[1] and min(*lower, *higher) > 0.5 * higher[1]
    # A mean without the joints' large values is steadier than the median.
    scatter = math.sqrt(np.mean(sixth[sixth <= 3 * higher[1]] ** 2)) / _TRIMMED_SIGMA
    if white and len(along) >= _LEAST_FOR_SCATTER and scatter > 1.3 * rounding:
        return Noise(resolution, scatter, scatter)
    return Noise(resolution, 0.0, float(min(*lower, *higher)))


def _differences(along: Reals, bends: Reals, order: int) -> Reals:
    """The sizes of the divided differences, except on straights, which show no noise."""
    if len(along) <= order:
        return np.empty(0)
    sizes = _difference_sizes(along, bends, order)
    return sizes[sliding_window_view(bends, order - 1).any(axis=1)]


def _difference_sizes(along: Reals, bends: Reals, order: int) -> Reals:
    """The sizes of the divided differences, scaled so that scatter keeps its size in them."""
    values = bends / 2
    for span in range(3, order + 1):
        values = np.diff(values) / (along[span:] - along[:-span])
    places = sliding_window_view(along, order + 1).T
    variances = np.zeros(places.shape[1])
    for index, place in enumerate(places):
        variances += np.prod(np.delete(places, index, axis=0) - place, axis=0) ** -2.0
    return np.abs(values) / np.sqrt(variances)


def bends_of(along: Reals, values: Reals) -> Reals:
    """The second derivative of the parabola through each row and its two neighbours."""
    return 2 * np.diff(np.diff(values) / np.diff(along)) / (along[2:] - along[:-2])


def roughness(along: Reals, values: Reals) -> Reals:
    """At each row, how far the five rows about it are from any cubic."""
    if len(along) < 5:
        return np.zeros(len(along))
    return np.pad(_difference_sizes(along, bends_of(along, values), 4), 2)


def last_digit(values: Reals) -> float:
    """The coarsest decimal step of which the values are multiples, or 0 if there is none."""
    sizes = _largest(values)
    return next((step for step in _DIGITS if _divides(step, sizes, _DECIMAL_EPS)), 0.0)


def resolution_of(values: Reals) -> float:
    """The step to which lengths were rounded, in mm or in inches, or 0 if there is none."""
    sizes, printed = _largest(values), last_digit(values)
    steps = [printed, *(step for step in _INCH_DIGITS if _divides(step, sizes, _DECIMAL_EPS))]
    if len(sizes) >= _ENOUGH_VALUES:
        # A gauge's steps may have been converted to mm, or scaled, and then printed.
        gap = np.diff(np.unique(values.round(10))).min()
        scaled = float(np.ptp(sizes) / max(round(np.ptp(sizes) / gap), 1))
        # Rows that go up by one such step each are a steady rise.
        varied = len(np.unique(np.diff(values).round(7))) > 4 and scaled < np.ptp(values) / 100
        for step in (*_INCH_DIGITS, scaled) if varied else _INCH_DIGITS:
            if step > 10 * printed and _divides(step, sizes - sizes[0], printed + LENGTH_EPS):
                steps.append(step)
    return max(steps)


def _largest(values: Reals) -> Reals:
    """With a fixed count of significant digits, the largest values are the coarsest."""
    sizes = np.unique(np.abs(values).round(10))
    return sizes[-max(len(sizes) // 3, _ENOUGH_VALUES) :]


def _divides(step: float, values: Reals, slack: float) -> bool:
    counts = values / step
    return bool(np.abs(counts - counts.round()).max() * step <= slack)
