"""Moves of named laws between dwells, as one vector of values that can be fitted."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import RATIO_EPS
from profiles.motions.laws import LAWS, SYMMETRIC_LAWS, reversed_law
from profiles.smoothing.spacing import Flags

START, END, SHARE, INFLECTION = range(4)
UNSHAPED = {SHARE: 0.0, INFLECTION: 0.5}
RANGES = {SHARE: (0.0, 0.95), INFLECTION: (0.05, 0.95)}
# Designers state a shape in steps of this.
SHAPE_STEP = 0.05
# Between this many samples a straight line is within 1e-7 of any law's lift.
_K = np.linspace(0, 1, 4097)
_DIFFERENCE = 1e-5


class Form(NamedTuple):
    """A law, and those of `SHARE` and `INFLECTION` that differ from `UNSHAPED`."""

    law: str
    shaping: tuple[int, ...] = ()
    reversed: bool = False


# A move that no law fits. Its rows are left out of every fit.
TABLE = Form("table")


def plain_forms() -> list[Form]:
    """The laws that can join two dwells."""
    forms = [Form(law) for law in (*SYMMETRIC_LAWS, "constant-speed")]
    for name, law in LAWS.items():
        if name not in SYMMETRIC_LAWS and np.abs(law.at([0, 1]).speed).max() < RATIO_EPS:
            forms += [Form(name), Form(name, reversed=True)]
    return forms


@cache
def _samples(name: str, backward: bool) -> tuple[Reals, Reals]:
    law = LAWS["constant-speed" if name == TABLE.law else name]
    state = (reversed_law(law) if backward else law).at(_K)
    return state.position, state.speed


def rise(form: Form, k: Reals, share: float, inflection: float) -> tuple[Reals, Reals]:
    """The lift and speed of `laws.shaped`, interpolated because a fit calls this so often."""
    lifts, speeds = _samples(form.law, form.reversed)
    moving = (k > 0) & (k < 1)
    if not form.shaping:
        return np.interp(k, _K, lifts), np.interp(k, _K, speeds) * moving
    span, steady_speed = 1 - share, speeds[len(_K) // 2]
    early, late, scale = 2 * inflection, 2 * (1 - inflection), 1 / (span + share * steady_speed)
    first = np.minimum(k / (early * span), 0.5)
    last = np.maximum(1 - (1 - k) / (late * span), 0.5)
    halves = early * np.interp(first, _K, lifts) + late * (np.interp(last, _K, lifts) - 0.5)
    between = steady_speed * np.minimum(np.maximum(k - inflection * span, 0), share)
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

    @property
    def tables(self) -> list[int]:
        """The moves that stay tables."""
        return [move for move, form in enumerate(self.forms) if form == TABLE]

    @property
    def laws(self) -> list[int]:
        """The moves that have a named law."""
        return [move for move, form in enumerate(self.forms) if form != TABLE]

    def index_of(self, move: int, which: int) -> int:
        return len(self.forms) + 1 + 4 * move + which

    def parameters(self, move: int) -> Reals:
        """A move's start, end, steady share and inflection."""
        return self.values[self.index_of(move, START) : self.index_of(move + 1, START)]

    def span(self, move: int) -> float:
        return float(self.parameters(move)[END] - self.parameters(move)[START])

    def sample_drives(self, move: int, count: int) -> Reals:
        """Drives in equal steps from a move's start to its end."""
        return np.linspace(self.parameters(move)[START], self.parameters(move)[END], count)

    def is_barely_shaped(self, move: int) -> bool:
        """Whether a move is shaped too little to be intended. Broad wear looks like that."""
        values = self.parameters(move)
        return any(abs(values[w] - UNSHAPED[w]) < SHAPE_STEP / 2 for w in self.forms[move].shaping)

    def unround_shaping(self, move: int) -> list[int]:
        """The shape parameters of a move that are not round numbers."""
        values = self.parameters(move)
        off = np.abs(values - SHAPE_STEP * np.round(values / SHAPE_STEP))
        return [which for which in self.forms[move].shaping if off[which] > SHAPE_STEP / 6]

    def single(self, move: int) -> Moves:
        values = np.concatenate([self.levels[move : move + 2], self.parameters(move)])
        return Moves((self.forms[move],), values)

    def with_move(self, move: int, form: Form, parameters: Reals) -> Moves:
        values = self.values.copy()
        values[self.index_of(move, START) : self.index_of(move + 1, START)] = parameters
        for which in UNSHAPED.keys() - form.shaping:
            values[self.index_of(move, which)] = UNSHAPED[which]
        forms = (*self.forms[:move], form, *self.forms[move + 1 :])
        return replace(self, forms=forms, values=values)

    def nearest_period(self, move: int, x: Reals) -> Reals:
        """The drives, each in the period that is nearest to a move."""
        if self.period is None:
            return x
        return x - self.period * np.rint((x - sum(self.parameters(move)[:2]) / 2) / self.period)

    def contains(self, move: int, x: Reals) -> Flags:
        near, (start, end) = self.nearest_period(move, x), self.parameters(move)[:2]
        return (near > start) & (near < end)

    def in_dwell(self, x: Reals) -> Flags:
        """Which drives lie in no move."""
        return ~self._in_any(range(len(self)), x)

    def in_table(self, x: Reals) -> Flags:
        return self._in_any(self.tables, x)

    def _in_any(self, moves: Iterable[int], x: Reals) -> Flags:
        return np.any([np.zeros(len(x), bool), *(self.contains(m, x) for m in moves)], axis=0)

    def window(self, move: int, ends: tuple[float, float]) -> tuple[float, float]:
        """From the end of the move before to the start of the next, and no less than the move."""
        count, period, (low, high) = len(self), self.period or 0.0, ends
        if move or period:
            low = self.parameters((move - 1) % count)[END] - period * (move == 0)
        if move + 1 < count or period:
            high = self.parameters((move + 1) % count)[START] + period * (move + 1 == count)
        return min(low, self.parameters(move)[START]), max(high, self.parameters(move)[END])

    def at(self, x: Reals) -> Reals:
        return self.with_jacobian(x, wanted=False)[0]

    def with_jacobian(self, x: Reals, wanted: bool = True) -> tuple[Reals, Reals]:
        """The lift at each drive, and if `wanted` its derivative by each of the values."""
        total, slopes = np.full(len(x), self.values[0]), np.zeros((len(self.values), len(x)))
        slopes[0] = 1
        for move, form in enumerate(self.forms):
            start, end, *shape = self.parameters(move).tolist()
            near = self.nearest_period(move, x)
            k, lift = (near - start) / (end - start), self.values[move + 1] - self.values[move]
            done, speed = rise(form, k, *shape)
            laps = done + (x - near) / self.period if self.period else done
            total += lift * laps
            if not wanted:
                continue
            slopes[move] -= laps
            slopes[move + 1] += laps
            rate = lift / (end - start) * speed
            slopes[self.index_of(move, START)] = rate * (k - 1)
            slopes[self.index_of(move, END)] = -rate * k
            for which in form.shaping:
                varied = (v + _DIFFERENCE if w == which else v for w, v in enumerate(shape, SHARE))
                moved = rise(form, k, *varied)[0]
                slopes[self.index_of(move, which)] = lift * (moved - done) / _DIFFERENCE
        return total, slopes.T
