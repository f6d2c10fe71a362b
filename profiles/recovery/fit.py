"""Fitting moves to rows, of which some may lie too low because the cam is worn there.

It is Gauss-Newton with weights, under linear conditions on the values.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.recovery.moves import END, PLAIN, RANGES, START, TABLE, Moves

# A row stops counting at about this many standard deviations below the motion.
WORN = 3.0
# Above it only dirt or a slip can put a row, so there the count fades this many times later.
_ABOVE = 3.0
_MOST_STEPS, _MOST_HALVINGS = 20, 5
# A step that lowers χ² by less than this is the last.
_SETTLED = 0.05
# A fit that only leads on to the next may stop once a step gains this share of its cost.
_NEAR_ENOUGH = 0.01
_LEAST_SPAN = 1e-6
# A predicted χ² is borne out if it is right to within this.
_PREDICTED = 0.5
# A free direction of n values keeps about 1/n of its squared length, and a held one none.
_HELD = 1e-9


class Rows(NamedTuple):
    """Drives, lifts, and each lift's standard deviation. That of a row left out is infinite."""

    x: Reals
    y: Reals
    sigma: Reals

    def taken(self, which: np.ndarray) -> "Rows":
        return Rows(self.x[which], self.y[which], self.sigma[which])

    def without(self, which: np.ndarray) -> "Rows":
        return self._replace(sigma=np.where(which, np.inf, self.sigma))

    def misses(self, moves: Moves) -> Reals:
        """How many standard deviations each row lies above the moves."""
        return (self.y - moves.at(self.x)) / self.sigma


class Condition(NamedTuple):
    """factors · values = total"""

    factors: Reals
    total: float


class LawFit(NamedTuple):
    """`cost` is χ², or what stands for it where wear counts little."""

    moves: Moves
    cost: float
    covariance: Reals

    def spread(self, x: Reals) -> Reals:
        """The standard deviation of the lift at each drive."""
        slopes = self.moves.with_slopes(x)[1]
        return np.sqrt(np.maximum(((slopes @ self.covariance) * slopes).sum(axis=1), 0))


def factors_of(moves: Moves, plus: int, minus: int | None = None) -> Reals:
    """The factors that pick one of the values, less another."""
    factors = np.zeros(len(moves.values))
    factors[plus] = 1
    if minus is not None:
        factors[minus] -= 1
    return factors


def _weighed(misses: Reals, reach: float | None) -> tuple[Reals, float]:
    """Each row's weight and the whole cost. A row far below costs reach² at most."""
    squares = misses**2
    if reach is None:
        return np.ones(len(misses)), float(squares.sum())
    low, high = 1 + squares / reach**2, 1 + squares / (_ABOVE * reach) ** 2
    costs = np.where(misses < 0, squares / low, (_ABOVE * reach) ** 2 * np.log(high))
    return np.where(misses < 0, 1 / low**2, 1 / high), float(costs.sum())


def fitted(
    moves: Moves,
    rows: Rows,
    reach: float | None = None,
    conditions: Sequence[Condition] = (),
    settled: float = 1e-4,
) -> LawFit:
    """The best values near the given ones: by least squares, or with a `reach` for wear.

    A table's ends, and what a form doesn't shape, stay as they are. It stops once a step
    gains less than the share `settled` of the cost.
    """
    free, (held, totals) = _free(moves), _held(moves, conditions)
    vagueness, (lifts, slopes) = _vagueness(moves), moves.with_slopes(rows.x)
    weights, cost = _weighed((rows.y - lifts) / rows.sigma, reach)
    for _ in range(_MOST_STEPS):
        weighted = slopes.T * (weights / rows.sigma**2)
        normal, pull = weighted @ slopes + vagueness, weighted @ (rows.y - lifts)
        unmet = totals - held @ moves.values
        step, covariance = _step(normal, pull, held, unmet, free)
        if (stuck := _stuck(moves, step)).any():
            step = _step(normal, pull, held, unmet, free & ~(stuck & ~held.any(axis=0)))[0]
        before = cost if np.abs(unmet).max(initial=0) < 1e-9 else np.inf
        for halving in range(_MOST_HALVINGS):
            trial = _bounded(moves, step / 2**halving)
            lifts, slopes = trial.with_slopes(rows.x)
            weights, lower = _weighed((rows.y - lifts) / rows.sigma, reach)
            if lower <= before:
                break
        else:
            break
        moves, cost = trial, lower
        if before - cost < _SETTLED + settled * cost:
            break
    return LawFit(moves, cost, covariance)


def covariance_of(moves: Moves, rows: Rows) -> Reals:
    """That of the values, if the moves are right and nothing but the rows holds them."""
    slopes, held = moves.with_slopes(rows.x)[1], _held(moves, ())[0]
    normal = slopes.T / rows.sigma**2 @ slopes + _vagueness(moves)
    return _step(normal, np.zeros(len(normal)), held, np.zeros(len(held)), _free(moves))[1]


def constrained(fit: LawFit, rows: Rows, conditions: Sequence[Condition]) -> LawFit:
    """A least-squares fit that meets all conditions but the last, with that one met too.

    The covariance predicts the result. Only if the rows don't bear that out are all moves refitted.
    """
    moves, (factors, total) = fit.moves, conditions[-1]
    coupling, miss = fit.covariance @ factors, total - factors @ moves.values
    if (variance := factors @ coupling) > 0:
        step, added = coupling * miss / variance, miss**2 / variance
        trial = _bounded(moves, step)
        cost = float(np.sum(rows.misses(trial) ** 2))
        in_range = np.array_equal(trial.values, moves.values + step)
        if in_range and abs(cost - fit.cost - added) < _PREDICTED * (1 + added / 10):
            return LawFit(trial, cost, fit.covariance - np.outer(coupling, coupling / variance))
    return fitted(moves, rows, conditions=conditions)


class Freedom:
    """The directions in which the values can still move, as conditions are imposed on them."""

    def __init__(self, moves: Moves) -> None:
        self._projector = np.diag(_free(moves).astype(float))
        for factors in _held(moves, ())[0]:
            self.hold(factors)

    def holds(self, factors: Reals) -> bool:
        """Whether a sum of the values can't change any more."""
        return quadratic_form(self._projector, factors) < _HELD

    def hold(self, factors: Reals) -> None:
        if not self.holds(factors):
            direction = self._projector @ factors
            self._projector -= np.outer(direction, direction / (factors @ direction))


def quadratic_form(matrix: Reals, factors: Reals) -> float:
    """factors · matrix · factors, where few of the factors differ from 0."""
    own = factors.nonzero()[0]
    return float(factors[own] @ matrix[own[:, None], own] @ factors[own])


def despite_wear(moves: Moves, rows: Rows, widest: float) -> LawFit:
    """The fit from afar. Rows stop counting at `widest` standard deviations, then ever sooner."""
    reach = widest
    while reach > 2 * WORN:
        moves, reach = fitted(moves, rows, reach, settled=_NEAR_ENOUGH).moves, reach / 3
    return fitted(moves, rows, WORN)


def _held(moves: Moves, conditions: Sequence[Condition]) -> tuple[Reals, Reals]:
    """The conditions as a matrix and its totals. Moves that repeat end at their first level."""
    if moves.period and len(moves):
        conditions = [Condition(factors_of(moves, 0, len(moves)), 0.0), *conditions]
    held = np.array([c.factors for c in conditions]).reshape(len(conditions), len(moves.values))
    return held, np.array([c.total for c in conditions])


def _free(moves: Moves) -> np.ndarray:
    free = np.ones(len(moves.values), bool)
    for move, form in enumerate(moves.forms):
        for which in (START, END, *PLAIN):
            free[moves.slot(move, which)] = (
                which in form.shaping if which in PLAIN else form != TABLE
            )
    return free


def _vagueness(moves: Moves) -> Reals:
    """What is known of each value with no rows at all: only its order of size."""
    spans = [moves.own(move)[END] - moves.own(move)[START] for move in range(len(moves))]
    sizes = [np.ptp(moves.levels) or 1.0] * (len(moves) + 1)
    sizes += [size for span in spans for size in (span, span, 1.0, 1.0)]
    return np.diag(np.array(sizes) ** -2.0)


def _step(
    normal: Reals, pull: Reals, held: Reals, unmet: Reals, free: np.ndarray
) -> tuple[Reals, Reals]:
    """The step of the free values, and their covariance."""
    own = free.nonzero()[0]
    both, count, size = (own[:, None], own), len(own), len(own) + len(held)
    system, aims = normal[both], pull[own]
    # A steady speed can't tell its start from its level, which would leave the system singular.
    system.flat[:: count + 1] *= 1 + 1e-12
    if len(held):
        inner, system, aims = system, np.zeros((size, size)), np.concatenate([aims, unmet])
        system[:count, :count], system[count:, :count] = inner, held[:, own]
        system[:count, count:] = system[count:, :count].T
    inverse = np.linalg.inv(system)[:count]
    step, covariance = np.zeros(len(free)), np.zeros(normal.shape)
    step[own], covariance[both] = inverse @ aims, inverse[:, :count]
    return step, covariance


def _stuck(moves: Moves, step: Reals) -> np.ndarray:
    """The shapes that are at the end of their range, and would go on."""
    stuck = np.zeros(len(step), bool)
    for move, form in enumerate(moves.forms):
        for which in form.shaping:
            slot = moves.slot(move, which)
            stuck[slot] = moves.values[slot] == RANGES[which][int(step[slot] > 0)]
    return stuck


def _bounded(moves: Moves, step: Reals) -> Moves:
    """The moves after a step, with their shapes in range, and with no span less than halved."""
    starts, ends = (slice(moves.slot(0, side), None, 4) for side in (START, END))
    lost = (step[starts] - step[ends]) / (moves.values[ends] - moves.values[starts])
    values = moves.values + step / max(2 * lost.max(initial=0), 1)
    values[ends] = np.maximum(values[ends], values[starts] + _LEAST_SPAN)
    for move, form in enumerate(moves.forms):
        for which in form.shaping:
            (least, most), slot = RANGES[which], moves.slot(move, which)
            values[slot] = min(max(values[slot], least), most)
    return Moves(moves.forms, values, moves.period)
