"""The steps between a table's rows. A long one may be a whole dwell or straight."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from profiles.curve import Reals

Flags = NDArray[np.bool_]

# A step is long if it is this many times another.
_LONG = 2.2
# Filling a step adds no more rows than this, and filling all of them twice as many.
_MOST_ADDED = 2000


@dataclass(frozen=True, eq=False)
class Spacing:
    """The lengths of the steps, in order. The last is taken as the first one's neighbour."""

    lengths: Reals

    @cached_property
    def usual(self) -> float:
        quartile = float(np.quantile(self.lengths, 0.25))
        return max(quartile, float(self.lengths.sum()) / (2 * _MOST_ADDED))

    @cached_property
    def long(self) -> Flags:
        """The steps that are far longer than the usual one."""
        return self.lengths > _LONG * self.usual

    @cached_property
    def alone(self) -> Flags:
        """The steps that are far longer than one of their neighbours."""
        before, after = np.roll(self.lengths, 1), np.roll(self.lengths, -1)
        return self.lengths > _LONG * np.minimum(before, after)

    def shares(self, length: float) -> Reals:
        """Where rows would lie within a step of this length, at the usual spacing."""
        count = min(max(math.ceil(length / self.usual), 2), _MOST_ADDED)
        return np.linspace(0, 1, count + 1)[1:-1]
