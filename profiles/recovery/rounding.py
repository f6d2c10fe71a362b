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
    constrained,
    covariance_of,
    factors_of,
    fitted,
    quadratic_form,
)
from profiles.recovery.moves import END, RANGES, START, TABLE, Moves

# The steps that designers count in, the coarsest first. The last is taken in any case.
_DRIVES = (5, 1, 0.5, 0.1, 0.05, 0.01, 0.001)
_LIFTS = (1, 0.5, 0.1, 0.05, 0.01, 0.001, 0.0001)
_SHARES = (0.1, 0.05, 0.05, 0.01, 0.01, 0.001, 0.0001)
# A round number is allowed if it adds less than this to χ²: the true one fails once in 2000 times.
_ALLOWED = 12.0
# Once a number has refused a step, this designer's like numbers take it only if it adds less.
_GRUDGED = 1.5
# A dwell under this share of the whole motion, or of so many of its moves, is short.
_SHORT, _OF_MOVES = 0.03, 4


class Base(NamedTuple):
    """How the least level gives the base radius, and back."""

    radius: Callable[[float], float]
    level: Callable[[float], float]


class _Number(NamedTuple):
    """factors · values + constant is a number of the design, unless a `base` converts it."""

    kind: str
    factors: Reals
    steps: Sequence[float]
    constant: float = 0.0
    limits: tuple[float, float] = (-np.inf, np.inf)
    base: Base | None = None

    def rounded(self, moves: Moves, step: float) -> Condition | None:
        value = float(self.factors @ moves.values) + self.constant
        shown = step * round((self.base.radius(value) if self.base else value) / step)
        if not self.limits[0] <= shown <= self.limits[1]:
            return None
        return Condition(
            self.factors, (self.base.level(shown) if self.base else shown) - self.constant
        )


def rounded(moves: Moves, rows: Rows, ends: tuple[float, float], base: Base | None) -> Moves:
    """The moves with no dwell that the rows don't ask for, and in the roundest numbers.

    `ends` are those of a motion that doesn't repeat.
    """
    fit, dwells = fitted(moves, rows), list(_dwells(moves, ends))
    conditions: list[Condition] = []
    freedom = Freedom(moves)

    def refused(condition: Condition | None, allowed: float, screened: bool = True) -> bool:
        """Impose the condition if it adds no more than is `allowed` to χ².

        One that is `screened` isn't tried if the covariance puts it far out.
        """
        nonlocal fit
        if condition is None or freedom.holds(condition.factors):
            return False
        miss = condition.factors @ fit.moves.values - condition.total
        if screened and miss**2 / (2 * allowed) > abs(_variance(fit, condition.factors)):
            return True
        trial = constrained(fit, rows, [*conditions, condition])
        if trial.cost > fit.cost + allowed:
            return True
        fit = trial
        conditions.append(condition)
        freedom.hold(condition.factors)
        return False

    short = _SHORT * ends[1] * _OF_MOVES / max(len(moves), _OF_MOVES)
    # Closing one dwell may squeeze another, which then needs closing too.
    for dwell in dwells * 2:
        length = float(dwell.factors @ fit.moves.values) + dwell.constant
        allowed = math.inf if length < dwell.limits[0] else _ALLOWED
        # Beside a steady speed the covariance knows nothing of the corner.
        refused(Condition(dwell.factors, -dwell.constant), allowed, length > short)
    numbers = [*dwells, *_numbers(moves, base)]
    for rank in range(len(_DRIVES)):
        finer: set[str] = set()
        # What is surest for its step goes first, and makes the others surer.
        for number in sorted(numbers, key=lambda n: _variance(fit, n.factors) / n.steps[rank] ** 2):
            allowed = _GRUDGED if number.kind in finer else _ALLOWED
            condition = number.rounded(fit.moves, number.steps[rank])
            if refused(condition, math.inf if rank == len(_DRIVES) - 1 else allowed):
                finer.add(number.kind)
    return fit.moves


def apart(moves: Moves, rows: Rows) -> LawFit:
    """The best fit in which no two moves overlap. Its covariance knows nothing of that bound."""
    free = fitted(moves, rows)
    overlaps = [
        Condition(dwell.factors, -dwell.constant)
        for dwell in _dwells(moves, (-np.inf, np.inf))
        if dwell.factors @ free.moves.values + dwell.constant < 0
    ]
    if not overlaps:
        return free
    held = fitted(moves, rows, conditions=overlaps)
    return held._replace(covariance=covariance_of(held.moves, rows))


def roundness(fit: LawFit, move: int) -> float:
    """In χ², how much likelier a move is for its round span and shape, if half of all are round."""
    moves, total = fit.moves, 0.0
    span = factors_of(moves, moves.slot(move, END), moves.slot(move, START))
    shapes = [factors_of(moves, moves.slot(move, which)) for which in moves.forms[move].shaping]
    for factors, step in [(span, _DRIVES[0]), *((own, _SHARES[1]) for own in shapes)]:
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
    lawful = [form != TABLE for form in moves.forms]
    for move in range(0 if moves.period else 1, count):
        if lawful[move] and lawful[move - 1]:
            factors = factors_of(
                moves, moves.slot(move, START), moves.slot((move - 1) % count, END)
            )
            yield _Number("span", factors, _DRIVES, 0.0 if move else moves.period or 0.0, limits)
    if not moves.period and count and lawful[0]:
        yield _Number("start", factors_of(moves, moves.slot(0, START)), _DRIVES, -ends[0], limits)
    if not moves.period and count and lawful[-1]:
        yield _Number(
            "span", -factors_of(moves, moves.slot(count - 1, END)), _DRIVES, ends[1], limits
        )


def _numbers(moves: Moves, base: Base | None) -> Iterator[_Number]:
    """Only the numbers of named laws. A table's may have no rows, and then any value would pass."""
    lowest = int(moves.levels.argmin())
    beside = {moves.forms[move % len(moves)] for move in (lowest - 1, lowest) if len(moves)}
    if base and beside != {TABLE}:
        yield _Number("base", factors_of(moves, lowest), _LIFTS, base=base)
    for move, form in enumerate(moves.forms):
        if form == TABLE:
            continue
        start, end = moves.slot(move, START), moves.slot(move, END)
        yield _Number("lift", factors_of(moves, move + 1, move), _LIFTS)
        yield _Number("span", factors_of(moves, end, start), _DRIVES, limits=(0.01, np.inf))
        yield _Number("start", factors_of(moves, start), _DRIVES)
        for which in form.shaping:
            yield _Number(
                "shape", factors_of(moves, moves.slot(move, which)), _SHARES, limits=RANGES[which]
            )
