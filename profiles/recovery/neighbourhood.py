"""A move and its two neighbours as a small fit, whose time doesn't grow with the other moves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from profiles.recovery.fit import Rows
from profiles.recovery.moves import END, START, Moves

# Up to this many moves are fitted together.
_FEW = 4


class Neighbourhood(NamedTuple):
    """Some moves with their rows. `move` is the one in question, and its drives are unchanged.

    `indices` are the rows' positions among all rows. `first` is the first move's index among all
    moves: −1 if it is the last of the period before, and None if these are all moves.
    """

    moves: Moves
    move: int
    rows: Rows
    indices: NDArray[np.intp]
    first: int | None = None

    def merged(self, whole: Moves, part: Moves) -> Moves:
        """All moves, with these replaced by a new fit of them."""
        if self.first is None:
            return part
        values = whole.values.copy()
        for index, level in enumerate(part.levels, self.first):
            values[index % len(whole) if whole.period else index] = level
        if whole.period:
            values[len(whole)] = values[0]
        whole = replace(whole, values=values)
        for index, form in enumerate(part.forms):
            move = self.first + index
            parameters = part.parameters(index) - _shift(whole, move)
            whole = whole.with_move(move % len(whole), form, parameters)
        return whole


def neighbourhood(moves: Moves, move: int, rows: Rows) -> Neighbourhood:
    count = len(moves)
    if count <= _FEW:
        return Neighbourhood(moves, move, rows, np.arange(len(rows.x)))
    near = [m for m in (move - 1, move, move + 1) if moves.period or 0 <= m < count]
    levels = [moves.levels[near[0] % count], *(moves.levels[m % count + 1] for m in near)]
    parameters = [moves.parameters(m % count) + _shift(moves, m) for m in near]
    part = Moves(tuple(moves.forms[m % count] for m in near), np.concatenate([levels, *parameters]))
    low, high = (
        moves.window(m % count, (rows.x[0], rows.x[-1]))[side] + _shift(moves, m)[side]
        for m, side in ((near[0], START), (near[-1], END))
    )
    shifted, inside = rows.between(low, high, moves.period)
    indices = np.flatnonzero(inside)[np.argsort(shifted.x[inside], kind="stable")]
    if not len(indices):
        return Neighbourhood(moves, move, rows, np.arange(len(rows.x)))
    return Neighbourhood(part, near.index(move), shifted.select(indices), indices, near[0])


def are_near(moves: Moves, one: int, other: int) -> bool:
    """Whether a change in one move affects the neighbourhood of another."""
    distance = abs(one - other)
    return (
        len(moves) <= _FEW
        or min(distance, len(moves) - distance if moves.period else distance) <= 2
    )


def _shift(moves: Moves, move: int) -> NDArray[np.float64]:
    """What is added to a move's parameters if its index lies in another period."""
    return (moves.period or 0.0) * (move // len(moves)) * np.array([1.0, 1.0, 0.0, 0.0])
