"""Moves of named laws between level rests, as one vector of values that can be fitted."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.motions.laws import LAWS, SYMMETRIC_LAWS, turned

START, END, SHARE, INFLECTION = range(4)
PLAIN = {SHARE: 0.0, INFLECTION: 0.5}
RANGES = {SHARE: (0.0, 0.95), INFLECTION: (0.05, 0.95)}
# Designers state a shape in steps of this.
SHAPE_STEP = 0.05
# Between this many samples a straight line is within 1e-7 of any law's lift.
_K = np.linspace(0, 1, 4097)
_DIFFERENCE = 1e-5


class Form(NamedTuple):
    """A law, and those of `SHARE` and `INFLECTION` that differ from `PLAIN`."""

    law: str
    shaping: tuple[int, ...] = ()
    reversed: bool = False


# A move that no law fits. Its rows are left out of every fit.
TABLE = Form("table")


def plain_forms() -> list[Form]:
    """The laws that can join two rests."""
    forms = [Form(law) for law in (*SYMMETRIC_LAWS, "constant-speed")]
    for name, law in LAWS.items():
        if name not in SYMMETRIC_LAWS and np.abs(law.at([0, 1]).speed).max() < 1e-9:
            forms += [Form(name), Form(name, reversed=True)]
    return forms


@cache
def _samples(name: str, backward: bool) -> tuple[Reals, Reals]:
    law = LAWS["constant-speed" if name == TABLE.law else name]
    state = (turned(law) if backward else law).at(_K)
    return state.position, state.speed


def rise(form: Form, k: Reals, share: float, inflection: float) -> tuple[Reals, Reals]:
    """The lift and the speed of `laws.shaped`, from samples: a fit asks thousands of times."""
    lifts, speeds = _samples(form.law, form.reversed)
    moving = (k > 0) & (k < 1)
    if not form.shaping:
        return np.interp(k, _K, lifts), np.interp(k, _K, speeds) * moving
    span, steady = 1 - share, speeds[len(_K) // 2]
    early, late, scale = 2 * inflection, 2 * (1 - inflection), 1 / (span + share * steady)
    first = np.minimum(k / (early * span), 0.5)
    last = np.maximum(1 - (1 - k) / (late * span), 0.5)
    halves = early * np.interp(first, _K, lifts) + late * (np.interp(last, _K, lifts) - 0.5)
    between = steady * np.minimum(np.maximum(k - inflection * span, 0), share)
    speed = np.interp(first + last - 0.5, _K, speeds) * moving
    return scale * (span * halves + between), scale * speed


@dataclass(frozen=True, eq=False)
class Moves:
    """Moves in order. `values` has the level before each and after the last, then four for each.

    With a `period` they repeat. Moves that overlap add up, so that a fit may pass through that.
    """

    forms: tuple[Form, ...]
    values: Reals
    period: float | None = None

    def __len__(self) -> int:
        return len(self.forms)

    @property
    def levels(self) -> Reals:
        return self.values[: len(self) + 1]

    def slot(self, move: int, which: int) -> int:
        return len(self.forms) + 1 + 4 * move + which

    def own(self, move: int) -> Reals:
        """A move's start, end, steady share and inflection."""
        return self.values[self.slot(move, START) : self.slot(move + 1, START)]

    def across(self, move: int, count: int) -> Reals:
        """Drives in equal steps from a move's start to its end."""
        return np.linspace(self.own(move)[START], self.own(move)[END], count)

    def is_slight(self, move: int) -> bool:
        """Whether a move is shaped too little to have been meant. Broad wear looks like that."""
        own = self.own(move)
        return any(abs(own[w] - PLAIN[w]) < SHAPE_STEP / 2 for w in self.forms[move].shaping)

    def odd_shaping(self, move: int) -> list[int]:
        """What shapes a move by no round number."""
        odd = np.abs(self.own(move) - SHAPE_STEP * np.round(self.own(move) / SHAPE_STEP))
        return [which for which in self.forms[move].shaping if odd[which] > SHAPE_STEP / 6]

    def alone(self, move: int) -> Moves:
        values = np.concatenate([self.levels[move : move + 2], self.own(move)])
        return Moves((self.forms[move],), values)

    def with_move(self, move: int, form: Form, own: Reals) -> Moves:
        values = self.values.copy()
        values[self.slot(move, START) : self.slot(move + 1, START)] = own
        for which in PLAIN.keys() - form.shaping:
            values[self.slot(move, which)] = PLAIN[which]
        forms = (*self.forms[:move], form, *self.forms[move + 1 :])
        return replace(self, forms=forms, values=values)

    def near(self, move: int, x: Reals) -> Reals:
        """The drives, each in the period that is nearest to a move."""
        if self.period is None:
            return x
        return x - self.period * np.rint((x - sum(self.own(move)[:2]) / 2) / self.period)

    def within(self, move: int, x: Reals) -> np.ndarray:
        near, (start, end) = self.near(move, x), self.own(move)[:2]
        return (near > start) & (near < end)

    def resting(self, x: Reals) -> np.ndarray:
        """Which drives lie in no move."""
        inside = (self.within(move, x) for move in range(len(self)))
        return ~np.any([np.zeros(len(x), bool), *inside], axis=0)

    def window(self, move: int, ends: tuple[float, float]) -> tuple[float, float]:
        """From the end of the move before to the start of the next, and no less than the move."""
        count, period, (low, high) = len(self), self.period or 0.0, ends
        if move or period:
            low = self.own((move - 1) % count)[END] - period * (move == 0)
        if move + 1 < count or period:
            high = self.own((move + 1) % count)[START] + period * (move + 1 == count)
        return min(low, self.own(move)[START]), max(high, self.own(move)[END])

    def at(self, x: Reals) -> Reals:
        return self.with_slopes(x, wanted=False)[0]

    def with_slopes(self, x: Reals, wanted: bool = True) -> tuple[Reals, Reals]:
        """The lift at each drive, and if `wanted` its derivative by each of the values."""
        total, slopes = np.full(len(x), self.values[0]), np.zeros((len(self.values), len(x)))
        slopes[0] = 1
        for move, form in enumerate(self.forms):
            (start, end, *shape), near = self.own(move).tolist(), self.near(move, x)
            k, lift = (near - start) / (end - start), self.values[move + 1] - self.values[move]
            done, speed = rise(form, k, *shape)
            laps = done + (x - near) / self.period if self.period else done
            total += lift * laps
            if not wanted:
                continue
            slopes[move] -= laps
            slopes[move + 1] += laps
            rate = lift / (end - start) * speed
            slopes[self.slot(move, START)], slopes[self.slot(move, END)] = rate * (k - 1), -rate * k
            for which in form.shaping:
                share, inflection = (
                    v + _DIFFERENCE * (which == w) for w, v in enumerate(shape, SHARE)
                )
                moved = rise(form, k, share, inflection)[0]
                slopes[self.slot(move, which)] = lift * (moved - done) / _DIFFERENCE
        return total, slopes.T
