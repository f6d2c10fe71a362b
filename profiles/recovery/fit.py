"""Weighted Gauss-Newton fits of moves to rows, under linear conditions on the values.

A robust fit has an outlier cut-off, since worn rows lie too low.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import LENGTH_EPS, RATIO_EPS, SAME_ANGLE
from profiles.recovery.moves import END, RANGES, START, TABLE, UNSHAPED, Moves

# The outlier cut-off, in standard deviations below the motion.
WORN_SIGMAS = 3.0
# Only dirt or a misreading puts a row above the motion, so there the cut-off is this much wider.
_WIDER_ABOVE = 3.0
_MAX_STEPS, _MAX_HALVINGS = 20, 5
# A step that lowers χ² by less than this is the last.
_MIN_GAIN = 0.05
# A preliminary fit stops once a step gains less than this share of its cost.
_ROUGH_GAIN = 0.01
# A predicted χ² is accepted if it is right to within this.
_PREDICTION_ERROR = 0.5


class Rows(NamedTuple):
    """Drives, lifts, and each lift's standard deviation. That of a row left out is infinite."""

    x: Reals
    y: Reals
    sigma: Reals

    def select(self, which: np.ndarray) -> "Rows":
        return Rows(self.x[which], self.y[which], self.sigma[which])

    def between(self, low: float, high: float, period: float | None) -> tuple["Rows", np.ndarray]:
        """The rows with their drives shifted by periods to follow `low`, and which are in range."""
        x = low + (self.x - low) % period if period else self.x
        return self._replace(x=x), (x >= low) & (x <= high)

    def without(self, which: np.ndarray) -> "Rows":
        return self._replace(sigma=np.where(which, np.inf, self.sigma))

    def residuals(self, moves: Moves) -> Reals:
        """How many standard deviations each row lies above the moves."""
        return (self.y - moves.at(self.x)) / self.sigma


class Condition(NamedTuple):
    """factors · values = total"""

    factors: Reals
    total: float


class LawFit(NamedTuple):
    """`cost` is χ², or the robust cost that replaces it."""

    moves: Moves
    cost: float
    covariance: Reals

    def lift_sigma(self, x: Reals) -> Reals:
        """The standard deviation of the lift at each drive."""
        jacobian = self.moves.with_jacobian(x)[1]
        return np.sqrt(np.maximum(((jacobian @ self.covariance) * jacobian).sum(axis=1), 0))


def factors_of(moves: Moves, plus: int, minus: int | None = None) -> Reals:
    """The factors that pick one of the values, less another."""
    factors = np.zeros(len(moves.values))
    factors[plus] = 1
    if minus is not None:
        factors[minus] -= 1
    return factors


def _weights_and_cost(residuals: Reals, cutoff: float | None) -> tuple[Reals, float]:
    """Each row's weight, and the total cost. A row far below costs cutoff² at most."""
    squares = residuals**2
    if cutoff is None:
        return np.ones(len(residuals)), float(squares.sum())
    low, high = 1 + squares / cutoff**2, 1 + squares / (_WIDER_ABOVE * cutoff) ** 2
    costs = np.where(residuals < 0, squares / low, (_WIDER_ABOVE * cutoff) ** 2 * np.log(high))
    return np.where(residuals < 0, 1 / low**2, 1 / high), float(costs.sum())


def fit_moves(
    moves: Moves,
    rows: Rows,
    cutoff: float | None = None,
    conditions: Sequence[Condition] = (),
    min_gain: float = 1e-4,
) -> LawFit:
    """The best values near the given ones: by least squares, or robustly with a `cutoff`.

    A table's ends and unused shape parameters stay fixed. It stops once a step gains less than the
    share `min_gain` of the cost.
    """
    free, (fixed, totals) = _free(moves), _condition_matrix(moves, conditions)
    prior, (lifts, jacobian) = _prior(moves), moves.with_jacobian(rows.x)
    weights, cost = _weights_and_cost((rows.y - lifts) / rows.sigma, cutoff)
    for _ in range(_MAX_STEPS):
        weighted = jacobian.T * (weights / rows.sigma**2)
        normal, gradient = weighted @ jacobian + prior, weighted @ (rows.y - lifts)
        unmet = totals - fixed @ moves.values
        step, covariance = _step(normal, gradient, fixed, unmet, free)
        if (at_limit := _at_limit(moves, step)).any():
            step = _step(normal, gradient, fixed, unmet, free & ~(at_limit & ~fixed.any(axis=0)))[0]
        before = cost if np.abs(unmet).max(initial=0) < LENGTH_EPS else np.inf
        for halving in range(_MAX_HALVINGS):
            trial = _take_step(moves, step / 2**halving)
            lifts, jacobian = trial.with_jacobian(rows.x)
            weights, lower = _weights_and_cost((rows.y - lifts) / rows.sigma, cutoff)
            if lower <= before:
                break
        else:
            break
        moves, cost = trial, lower
        if before - cost < _MIN_GAIN + min_gain * cost:
            break
    return LawFit(moves, cost, covariance)


def covariance_of(moves: Moves, rows: Rows) -> Reals:
    """The covariance of the values, if the moves are right and only the rows constrain them."""
    jacobian, fixed = moves.with_jacobian(rows.x)[1], _condition_matrix(moves, ())[0]
    normal = jacobian.T / rows.sigma**2 @ jacobian + _prior(moves)
    return _step(normal, np.zeros(len(normal)), fixed, np.zeros(len(fixed)), _free(moves))[1]


def add_condition(fit: LawFit, rows: Rows, conditions: Sequence[Condition]) -> LawFit:
    """Add the last condition to a least-squares fit that meets the others.

    The covariance predicts the result. All moves are refitted only if the rows contradict that.
    """
    moves, (factors, total) = fit.moves, conditions[-1]
    coupling, miss = fit.covariance @ factors, total - factors @ moves.values
    if (variance := factors @ coupling) > 0:
        step, added = coupling * miss / variance, miss**2 / variance
        trial = _take_step(moves, step)
        cost = float(np.sum(rows.residuals(trial) ** 2))
        in_range = np.array_equal(trial.values, moves.values + step)
        if in_range and abs(cost - fit.cost - added) < _PREDICTION_ERROR * (1 + added / 10):
            return LawFit(trial, cost, fit.covariance - np.outer(coupling, coupling / variance))
    return fit_moves(moves, rows, conditions=conditions)


class Freedom:
    """The directions in which the values can still move, as conditions are imposed on them."""

    def __init__(self, moves: Moves) -> None:
        self._projector = np.diag(_free(moves).astype(float))
        for factors in _condition_matrix(moves, ())[0]:
            self.fix(factors)

    def is_fixed(self, factors: Reals) -> bool:
        """Whether a sum of the values can't change any more."""
        # A free direction of n values keeps about 1/n of its squared length, and a fixed one none.
        return quadratic_form(self._projector, factors) < RATIO_EPS

    def fix(self, factors: Reals) -> None:
        if not self.is_fixed(factors):
            direction = self._projector @ factors
            self._projector -= np.outer(direction, direction / (factors @ direction))


def quadratic_form(matrix: Reals, factors: Reals) -> float:
    """factors · matrix · factors, where few of the factors differ from 0."""
    used = factors.nonzero()[0]
    return float(factors[used] @ matrix[used[:, None], used] @ factors[used])


def robust_fit(moves: Moves, rows: Rows, max_cutoff: float) -> LawFit:
    """A robust fit from a poor start: the cut-off narrows in steps from `max_cutoff`."""
    cutoff = max_cutoff
    while cutoff > 2 * WORN_SIGMAS:
        moves, cutoff = fit_moves(moves, rows, cutoff, min_gain=_ROUGH_GAIN).moves, cutoff / 3
    return fit_moves(moves, rows, WORN_SIGMAS)


def _condition_matrix(moves: Moves, conditions: Sequence[Condition]) -> tuple[Reals, Reals]:
    """The conditions as a matrix and its totals. Moves that repeat end at their first level."""
    if moves.period and len(moves):
        conditions = [Condition(factors_of(moves, 0, len(moves)), 0.0), *conditions]
    fixed = np.array([c.factors for c in conditions]).reshape(len(conditions), len(moves.values))
    return fixed, np.array([c.total for c in conditions])


def _free(moves: Moves) -> np.ndarray:
    free = [True] * (len(moves) + 1)
    for form in moves.forms:
        free += [form != TABLE, form != TABLE, *(which in form.shaping for which in UNSHAPED)]
    return np.array(free)


def _prior(moves: Moves) -> Reals:
    """The inverse covariance of a weak prior, which knows only each value's order of size."""
    spans = map(moves.span, range(len(moves)))
    sizes = [np.ptp(moves.levels) or 1.0] * (len(moves) + 1)
    sizes += [size for span in spans for size in (span, span, 1.0, 1.0)]
    return np.diag(np.array(sizes) ** -2.0)


def _step(
    normal: Reals, gradient: Reals, fixed: Reals, unmet: Reals, free: np.ndarray
) -> tuple[Reals, Reals]:
    """The step of the free values, and their covariance."""
    indices = free.nonzero()[0]
    both, count, size = (indices[:, None], indices), len(indices), len(indices) + len(fixed)
    system, right_side = normal[both], gradient[indices]
    # A steady speed can't tell its start from its level, which would leave the system singular.
    system.flat[:: count + 1] *= 1 + 1e-12
    if len(fixed):
        inner, system = system, np.zeros((size, size))
        right_side = np.concatenate([right_side, unmet])
        system[:count, :count], system[count:, :count] = inner, fixed[:, indices]
        system[:count, count:] = system[count:, :count].T
    inverse = np.linalg.inv(system)[:count]
    step, covariance = np.zeros(len(free)), np.zeros(normal.shape)
    step[indices], covariance[both] = inverse @ right_side, inverse[:, :count]
    return step, covariance


def _at_limit(moves: Moves, step: Reals) -> np.ndarray:
    """The shape parameters that the step would push beyond their range."""
    at_limit = np.zeros(len(step), bool)
    for move, form in enumerate(moves.forms):
        for which in form.shaping:
            slot = moves.index_of(move, which)
            at_limit[slot] = moves.values[slot] == RANGES[which][int(step[slot] > 0)]
    return at_limit


def _take_step(moves: Moves, step: Reals) -> Moves:
    """The moves after a step, with their shapes in range, and with no span less than halved."""
    starts, ends = (slice(moves.index_of(0, side), None, 4) for side in (START, END))
    lost = (step[starts] - step[ends]) / (moves.values[ends] - moves.values[starts])
    values = moves.values + step / max(2 * lost.max(initial=0), 1)
    values[ends] = np.maximum(values[ends], values[starts] + SAME_ANGLE)
    for move, form in enumerate(moves.forms):
        for which in form.shaping:
            (least, most), slot = RANGES[which], moves.index_of(move, which)
            values[slot] = min(max(values[slot], least), most)
    return Moves(moves.forms, values, moves.period)
