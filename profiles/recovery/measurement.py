"""A measured motion, as rows of drive and lift."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from profiles.curve import Reals
from profiles.recovery.fit import Rows

_MAX_TABLE_ROWS = 360


@dataclass(frozen=True, eq=False)
class Measurement:
    """Rows in order of their drive, which runs from 0 to `end`.

    `gains` are each row's lift for a mm of metal. `smoothed` gives the lift without noise at any
    drive. `resolution` is the step of the readings, if rounding is their only noise.
    """

    rows: Rows
    gains: Reals
    smoothed: Callable[[Reals], Reals]
    end: float
    period: float | None
    resolution: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        return 0.0, self.end

    @property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.rows.x)))

    @property
    def table_step(self) -> float:
        """A round step for the rows of a new table, about as fine as the measured ones."""
        wanted = 1.05 * max(self.spacing, self.end / _MAX_TABLE_ROWS)
        power = 10.0 ** math.floor(math.log10(wanted))
        return max(digit * power for digit in (1, 2, 5) if digit * power <= wanted)

    def gains_at(self, x: Reals) -> Reals:
        return np.interp(x, self.rows.x, self.gains, period=self.period)
