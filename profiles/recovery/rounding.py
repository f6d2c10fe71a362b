"""Round numbers for fitted moves, wherever the rows allow them."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.recovery.fit import (
    Condition,
    Freedom,
    LawFit,
    Rows,
    add_condition,
    covariance_of,
    factors_of,
    fit_moves,
    quadratic_form,
)
from profiles.recovery.moves import END, RANGES, START, TABLE, Moves

# The steps that designers count in, the coarsest first. The last is taken in any case.
_DRIVE_STEPS = (5, 1, 0.5, 0.1, 0.05, 0.01, 0.001)
_LIFT_STEPS = (1, 0.5, 0.1, 0.05, 0.01, 0.001, 0.0001)
_SHARE_STEPS = (0.1, 0.05, 0.05, 0.01, 0.01, 0.001, 0.0001)
# A round number may add this much to χ². The true one exceeds it once in 2000 times.
_ALLOWED = 12.0
# Once a number has failed a step, others of its kind take that step only if it adds less.
_ALLOWED_AFTER_FAILURE = 1.5
# A dwell under this share of the whole motion, or of so many of its moves, is short.
_SHORT, _OF_MOVES = 0.03, 4


class BaseCircle(NamedTuple):
    """Converts the lowest level to the base radius, and back."""

    radius: Callable[[float], float]
    level: Callable[[float], float]


class _Number(NamedTuple):
    """factors · values + constant is a number of the design, unless a `base` converts it."""

    kind: str
    factors: Reals
    steps: Sequence[float]
    constant: float = 0.0
    limits: tuple[float, float] = (-np.inf, np.inf)
    base: BaseCircle | None = None

    def value(self, moves: Moves) -> float:
        return float(self.factors @ moves.values) + self.constant

    def rounded(self, moves: Moves, step: float) -> Condition | None:
        value = self.value(moves)
        shown = step * round((self.base.radius(value) if self.base else value) / step)
        if not self.limits[0] <= shown <= self.limits[1]:
            return None
        return Condition(
            self.factors, (self.base.level(shown) if self.base else shown) - self.constant
        )


def round_moves(
    moves: Moves, rows: Rows, ends: tuple[float, float], base: BaseCircle | None
) -> Moves:
    """The moves in the roundest numbers that the rows allow, and with no needless dwell.

    `ends` are those of a motion that doesn't repeat.
    """
    fit, dwells = fit_moves(moves, rows), list(_dwells(moves, ends))
    conditions: list[Condition] = []
    freedom = Freedom(moves)

    def rejects(condition: Condition | None, allowed: float, screened: bool = True) -> bool:
        """Impose the condition, or return True if it would add more than `allowed` to χ².

        If `screened`, it isn't tried when the covariance predicts a clear failure.
        """
        nonlocal fit
        if condition is None or freedom.is_fixed(condition.factors):
            return False
        miss = condition.factors @ fit.moves.values - condition.total
        if screened and miss**2 / (2 * allowed) > abs(_variance(fit, condition.factors)):
            return True
        trial = add_condition(fit, rows, [*conditions, condition])
        if trial.cost > fit.cost + allowed:
            return True
        fit = trial
        conditions.append(condition)
        freedom.fix(condition.factors)
        return False

    short = _SHORT * ends[1] * _OF_MOVES / max(len(moves), _OF_MOVES)
    # Closing one dwell may squeeze another, which then needs closing too.
    for dwell in dwells * 2:
        length = dwell.value(fit.moves)
        allowed = math.inf if length < dwell.limits[0] else _ALLOWED
        # Beside a steady speed the covariance misses the corner, so a short dwell is always tried.
        rejects(Condition(dwell.factors, -dwell.constant), allowed, length > short)
    numbers = [*dwells, *_numbers(moves, base)]
    for rank in range(len(_DRIVE_STEPS)):
        finer: set[str] = set()
        # Round the most certain number first, since that makes the others more certain.
        for number in sorted(numbers, key=lambda n: _variance(fit, n.factors) / n.steps[rank] ** 2):
            allowed = _ALLOWED_AFTER_FAILURE if number.kind in finer else _ALLOWED
            condition = number.rounded(fit.moves, number.steps[rank])
            if rejects(condition, math.inf if rank == len(_DRIVE_STEPS) - 1 else allowed):
                finer.add(number.kind)
    return fit.moves


def fit_without_overlap(moves: Moves, rows: Rows) -> LawFit:
    """The best fit in which no two moves overlap. Its covariance ignores that bound."""
    free = fit_moves(moves, rows)
    dwells = _dwells(moves, (-np.inf, np.inf))
    overlaps = [Condition(d.factors, -d.constant) for d in dwells if d.value(free.moves) < 0]
    if not overlaps:
        return free
    bounded = fit_moves(moves, rows, conditions=overlaps)
    return bounded._replace(covariance=covariance_of(bounded.moves, rows))


def roundness(fit: LawFit, move: int) -> float:
    """In χ², how much likelier a move is for its round span and shape, if half of all are round."""
    moves, total = fit.moves, 0.0
    span = factors_of(moves, moves.index_of(move, END), moves.index_of(move, START))
    shapes = [factors_of(moves, moves.index_of(move, which)) for which in moves.forms[move].shaping]
    for factors, step in [(span, _DRIVE_STEPS[0]), *((shape, _SHARE_STEPS[1]) for shape in shapes)]:
        variance = max(_variance(fit, factors), (step / 200) ** 2)
        miss = math.remainder(factors @ moves.values, step)
        odds = step * math.exp(-(miss**2) / (2 * variance)) / math.sqrt(math.tau * variance)
        total += 2 * math.log((1 + odds) / 2)
    return total


def _variance(fit: LawFit, factors: Reals) -> float:
    return quadratic_form(fit.covariance, factors)


def _dwells(moves: Moves, ends: tuple[float, float]) -> Iterator[_Number]:
    """The lengths of the dwells whose ends are fitted."""
    count, limits = len(moves), (0.02, np.inf)
    named = [form != TABLE for form in moves.forms]
    for move in range(0 if moves.period else 1, count):
        if named[move] and named[move - 1]:
            factors = factors_of(
                moves, moves.index_of(move, START), moves.index_of((move - 1) % count, END)
            )
            yield _Number(
                "span", factors, _DRIVE_STEPS, 0.0 if move else moves.period or 0.0, limits
            )
    if not moves.period and count and named[0]:
        yield _Number(
            "start", factors_of(moves, moves.index_of(0, START)), _DRIVE_STEPS, -ends[0], limits
        )
    if not moves.period and count and named[-1]:
        factors = -factors_of(moves, moves.index_of(count - 1, END))
        yield _Number("span", factors, _DRIVE_STEPS, ends[1], limits)


def _numbers(moves: Moves, base: BaseCircle | None) -> Iterator[_Number]:
    """Only the numbers of named laws. A table's may have no rows, and then any value would pass."""
    lowest = int(moves.levels.argmin())
    beside = {moves.forms[move % len(moves)] for move in (lowest - 1, lowest) if len(moves)}
    if base and beside != {TABLE}:
        yield _Number("base", factors_of(moves, lowest), _LIFT_STEPS, base=base)
    for move in moves.laws:
        start, end = moves.index_of(move, START), moves.index_of(move, END)
        yield _Number("lift", factors_of(moves, move + 1, move), _LIFT_STEPS)
        yield _Number("span", factors_of(moves, end, start), _DRIVE_STEPS, limits=(0.01, np.inf))
        yield _Number("start", factors_of(moves, start), _DRIVE_STEPS)
        for which in moves.forms[move].shaping:
            factors = factors_of(moves, moves.index_of(move, which))
            yield _Number("shape", factors, _SHARE_STEPS, limits=RANGES[which])
