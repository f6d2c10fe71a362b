"""The spline of least jerk that keeps within the noise of a run of rows.

It minimises Σ w·(row - s)² + ∫ s‴². With w = (a row's step) / b⁶, it averages the rows over a
width of about b. The widths start large, and shrink only where the rows deviate from the spline by
more than noise explains. So one sudden change costs no smoothness elsewhere.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from profiles.curve import Points, Reals
from profiles.smoothing.spacing import Flags

DEGREE = 5
# The order of a derivative at an end, and its value there. Order 0 is the value itself.
Conditions = Sequence[tuple[int, Any]]
# Lifts, or points in the plane.
Values = Reals | Points

_SHRINK = 0.8
# A width changes by no more than this share of the distance, or its steps would show as ripples.
_TAPER = 0.15
# At this share of a row's step the spline passes through the row.
_NARROWEST = 0.05
# A spline that only just keeps within the noise is as far from the truth as the rows are.
# At this share of its widths it has lost most of that bias.
_FINAL_WIDTH = 0.7
# Rounding errs to one side for many successive rows, by up to √3 standard deviations.
_ONE_SIDED = 2.1
_GAUSS = np.polynomial.legendre.leggauss(3)


class SplineFit(NamedTuple):
    """A scipy BSpline, and at each row the width over which it averages the rows."""

    spline: Any
    widths: Reals


def interpolating_spline(
    x: Reals, y: Reals, ends: tuple[Conditions, Conditions] | None
) -> SplineFit:
    """The spline of least jerk through every row. With no `ends` it is periodic."""
    from scipy.interpolate import make_interp_spline

    def completed(conditions: Conditions) -> Conditions:
        return [*(c for c in conditions if c[0]), (3, 0.0), (4, 0.0)][:2]

    if ends and len(x) == 2 and not any(order for end in ends for order, _ in end):
        x, y = np.insert(x, 1, x.mean()), np.insert(y, 1, y.mean())
    kind = tuple(map(completed, ends)) if ends else "periodic"
    return SplineFit(make_interp_spline(x, y, DEGREE, bc_type=kind), np.zeros(len(x)))


def smoothest(
    x: Reals, y: Values, sigma: float, ends: tuple[Conditions, Conditions] | None
) -> SplineFit:
    """The smoothest spline for rows that scatter by `sigma`. With no `ends` it is periodic."""
    steps, periodic = np.gradient(x), ends is None
    narrowest = _NARROWEST * np.minimum(steps, np.median(steps))
    widths = np.full(len(x), (x[-1] - x[0]) / 8)
    while True:
        too_far = beyond_noise(y - _fit_spline(x, y, widths, ends)(x), sigma) & (widths > narrowest)
        if not too_far.any():
            break
        widths = _limit_taper(x, np.where(too_far, _SHRINK * widths, widths), periodic)
    return SplineFit(_fit_spline(x, y, _FINAL_WIDTH * widths, ends), _FINAL_WIDTH * widths)


def beyond_noise(residuals: Values, sigma: float) -> Flags:
    """The rows in any run of 1, 2, 4 or more whose residuals are too large or too one-sided."""
    count = len(residuals)
    # Among this many normal errors, none is likely to be larger.
    rare = math.sqrt(2 * math.log(count + 1)) + 0.9
    sums, squares = (np.append(0, np.cumsum(v)) for v in (residuals, np.abs(residuals) ** 2))
    marks = np.zeros(count + 1)
    for run in (2**power for power in range(count.bit_length())):
        mean = np.abs(sums[run:] - sums[:-run]) / run
        spread = np.sqrt(np.maximum(squares[run:] - squares[:-run], 0) / run)
        wrong = mean > sigma * max(rare / math.sqrt(run), _ONE_SIDED)
        wrong |= spread > sigma * max(1 + (rare - 1) / math.sqrt(run), _ONE_SIDED)
        marks[:-run] += wrong
        marks[run:] -= wrong
    return np.cumsum(marks[:-1]) > 0


def _limit_taper(x: Reals, widths: Reals, periodic: bool) -> Reals:
    for _ in range(1 + periodic):
        widths = np.minimum.accumulate(widths - _TAPER * x) + _TAPER * x
        widths = np.minimum.accumulate((widths + _TAPER * x)[::-1])[::-1] - _TAPER * x
        if periodic:
            widths[[0, -1]] = widths[[0, -1]].min()
    return widths


def _knots(x: Reals, widths: Reals) -> Reals:
    """Rows about a width apart. More would add nothing, and spoil the matrix's condition."""
    counts = np.append(0, np.cumsum(np.diff(x) / np.minimum(widths[1:], widths[:-1])))
    rows = np.unique(counts.astype(np.int64), return_index=True)[1][1:]
    rows = rows[counts[rows] < counts[-1] - 0.5]
    rows = rows[np.diff(counts[rows], prepend=0) > 0.3]
    return np.concatenate([np.full(DEGREE + 1, x[0]), x[rows], np.full(DEGREE + 1, x[-1])])


def _fit_spline(
    x: Reals, y: Values, widths: Reals, ends: tuple[Conditions, Conditions] | None
) -> Any:
    from scipy import sparse
    from scipy.interpolate import BSpline
    from scipy.sparse.linalg import spsolve

    knots = _knots(x, widths)
    rows = BSpline.design_matrix(x, knots, DEGREE)
    weighted = rows.T * (np.gradient(x) / widths**6)
    normal = weighted @ rows + _jerk_squared(knots)
    constraints, values = _end_constraints(knots, ends)
    # The widths make the entries differ by many powers of ten, which scaling takes out.
    scale = sparse.diags_array(normal.diagonal() ** -0.5)
    constraints = constraints @ scale
    sizes = np.abs(constraints).max(axis=1, initial=0)
    constraints = sparse.csr_array(constraints / sizes[:, None])
    system = sparse.block_array(
        [[scale @ normal @ scale, constraints.T], [constraints, None]], format="csc"
    )
    solved = spsolve(system, np.concatenate([scale @ (weighted @ y), values / sizes]))
    return BSpline(knots, scale @ solved[: rows.shape[1]], DEGREE)


def _jerk_squared(knots: Reals) -> Any:
    """The matrix that gives ∫ s‴² from a spline's coefficients."""
    from scipy import sparse
    from scipy.interpolate import BSpline

    breaks = knots[DEGREE:-DEGREE]
    halves = np.diff(breaks)[:, None] / 2
    nodes = (breaks[:-1, None] + halves * (1 + _GAUSS[0])).ravel()
    jerks = BSpline.design_matrix(nodes, knots[3:-3], DEGREE - 3)
    for order in (3, 2, 1):
        own, degree = knots[order:-order], DEGREE + 1 - order
        rates = degree / (own[degree:] - own[:-degree])
        shape = (len(rates), len(rates) + 1)
        jerks = jerks @ sparse.diags_array([-rates, rates], offsets=[0, 1], shape=shape)
    return (jerks.T * (halves * _GAUSS[1]).ravel()) @ jerks


def _end_constraints(
    knots: Reals, ends: tuple[Conditions, Conditions] | None
) -> tuple[Reals, Reals]:
    """The conditions at the ends as rows of factors for the coefficients, and their values."""
    from scipy.interpolate import BSpline

    count, reach = len(knots) - DEGREE - 1, DEGREE + 1
    bases = BSpline(knots, np.eye(count, reach), DEGREE)
    last_bases = BSpline(knots, np.eye(count, reach, reach - count), DEGREE)

    def at_start(order: int) -> Reals:
        return np.pad(bases(knots[0], order), (0, count - reach))

    def at_end(order: int) -> Reals:
        return np.pad(last_bases(knots[-1], order), (count - reach, 0))

    if ends is None:
        return np.array([at_start(n) - at_end(n) for n in range(DEGREE)]), np.zeros(DEGREE)
    rows = [at_start(order) for order, _ in ends[0]] + [at_end(order) for order, _ in ends[1]]
    values = [value for end in ends for _, value in end]
    return np.reshape(rows, (len(rows), count)), np.array(values)
