"""A polar log that goes round its cam more than once."""

import math

import numpy as np

from camwright._reading.cells.headers import MEASURED
from camwright._reading.options import Reading
from profiles.curve import Reals

# A later turn may differ by these fractions of the radii's range: as noise, and if not a spiral.
_SAME_TURN, _SPIRAL = 0.005, 0.1
# In mm: a difference this small is noise on any cam.
_NOISE = 0.02


def _difference_of_turns(turned: Reals, radii: Reals, turn: float) -> float:
    """How far the radii of later turns lie from the first turn's, beyond what its steps explain.

    `turned` are the unwrapped angles. Without a tenth of a second turn, this is infinite.
    """
    along = np.abs(turned - turned[0])
    first = along < turn
    if along[-1] < 1.1 * turn or first.sum() < 6:
        return math.inf
    expected = np.interp(along[~first], along[first], radii[first], period=turn)
    between_rows = np.abs(np.diff(radii[first], 2)).max() / 4
    return max(float(np.abs(radii[~first] - expected).max() - between_rows), 0.0)


def radii_repeat(turned: Reals, radii: Reals, turn: float) -> bool:
    return bool(_difference_of_turns(turned, radii, turn) < _SPIRAL * np.ptp(radii))


def rows_of_one_turn(angles: Reals, radii: Reals, reading: Reading) -> int:
    """How many rows make the profile, in a log that may go round it several times."""
    turned = np.unwrap(angles)
    miss = _difference_of_turns(turned, radii, math.tau)
    # An inspection judges every point, in any order.
    if math.isinf(miss) or reading.closed is False or set(reading.prefer) & set(MEASURED):
        return len(angles)
    differs = f"its later turns differ from the first by {miss:.2g} mm"
    if miss > max(_SPIRAL * np.ptp(radii), _NOISE):
        reading.doubt(f"{differs}, so it is taken as a spiral")
        return len(angles)
    if miss > max(_SAME_TURN * np.ptp(radii), _NOISE):
        reading.doubt(differs)
    along = np.abs(turned - turned[0])
    count = int(np.argmax(along > math.tau - np.median(np.diff(along)) / 2))
    reading.say(f"the last {len(angles) - count} points go round again, and are left out")
    return count
