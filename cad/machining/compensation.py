"""Whether a control's cutter compensation follows a program's contour correctly."""

import cmath
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

# LinuxCNC takes a corner of under 0.05 rad as smooth: the cutter doesn't roll round it, and the
# next move starts from wherever the last one ended.
_SLIGHT_CORNER = 0.06
# How far that start may lie off the next move's path, in mm.
_MAX_START_ERROR = 1e-4
# The control refuses a hollow that is no wider than the cutter.
_LEAST_RADIUS = 1e-3


class Move(NamedTuple):
    """One line or arc of a program.

    `sense` is 1 for a counter-clockwise arc, -1 for a clockwise one, and 0 for a line.
    `height` is that of its end.
    """

    start: complex
    end: complex
    sense: int = 0
    centre: complex = 0j
    height: float = 0.0

    @property
    def length(self) -> float:
        """As seen from above."""
        if not self.sense:
            return abs(self.end - self.start)
        sweep = self.sense * cmath.phase((self.end - self.centre) / (self.start - self.centre))
        return abs(self.start - self.centre) * (sweep % cmath.tau)

    def heading(self, point: complex) -> complex:
        along = 1j * self.sense * (point - self.centre) if self.sense else self.end - self.start
        return along / abs(along)


def control_follows(moves: Sequence[Move], left: float) -> bool:
    """`left` is the cutter's radius, negative where the cutter runs on the right."""
    if any(move.start == move.end for move in moves):
        return False
    return all(
        abs(move.start - move.centre) - move.sense * left > _LEAST_RADIUS
        for move in moves
        if move.sense
    ) and all(_corner_is_safe(before, move, left) for before, move in pairwise(moves))


def _corner_is_safe(before: Move, move: Move, left: float) -> bool:
    arriving, leaving = before.heading(move.start), move.heading(move.start)
    corner = cmath.phase(leaving / arriving)
    if abs(corner) > _SLIGHT_CORNER:
        return corner * left < 0
    actual, wanted = move.start + 1j * left * arriving, move.start + 1j * left * leaving
    if not move.sense:
        return abs(((actual - wanted) / leaving).imag) < _MAX_START_ERROR
    if abs(abs(actual - move.centre) - abs(wanted - move.centre)) >= _MAX_START_ERROR:
        return False
    # An arc that starts past its end is cut as a full circle.
    skipped = move.sense * cmath.phase((actual - move.centre) / (wanted - move.centre))
    sweep = abs(cmath.phase((move.end - move.centre) / (move.start - move.centre)))
    return skipped < sweep / 2
