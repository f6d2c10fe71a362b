"""Socket head cap screws to ISO 4762, with their clearance holes of ISO 273's medium series."""

import math
from typing import NamedTuple

from cad.parts.standard.threads import Thread
from profiles.epsilons import LENGTH_EPS

_LENGTHS = (3, 4, 5, 6, 8, 10, 12, 16, *range(20, 70, 5), *range(70, 160, 10), *range(160, 301, 20))
# In MPa: five eighths of the yield strength of class 8.8, which leaves a margin for torsion.
_PRELOAD_STRESS = 400
# Tightening torque over preload and diameter, for plain steel that is lightly oiled.
_NUT_FACTOR = 0.2


class Screw(NamedTuple):
    """A screw of class 8.8. Its head is `head` across, and as high as its thread is thick."""

    thread: Thread
    head: float
    clearance_hole: float

    @property
    def preload(self) -> float:
        """The force, in N, to which it may be tightened."""
        return _PRELOAD_STRESS * self.thread.stress_area

    def tightening_torque(self, preload: float) -> float:
        """In N·mm."""
        return _NUT_FACTOR * preload * self.thread.diameter

    def designation(self, length: float) -> str:
        return f"ISO 4762 {self.thread.name}×{length:g}-8.8"


SCREWS = tuple(
    Screw(Thread(diameter, pitch, coarse=True), head, hole)
    for diameter, pitch, head, hole in (
        (2, 0.4, 3.8, 2.4),
        (2.5, 0.45, 4.5, 2.9),
        (3, 0.5, 5.5, 3.4),
        (4, 0.7, 7, 4.5),
        (5, 0.8, 8.5, 5.5),
        (6, 1, 10, 6.6),
        (8, 1.25, 13, 9),
        (10, 1.5, 16, 11),
        (12, 1.75, 18, 13.5),
        (14, 2, 21, 15.5),
        (16, 2, 24, 17.5),
        (20, 2.5, 30, 22),
        (24, 3, 36, 26),
        (30, 3.5, 45, 33),
        (36, 4, 54, 39),
        (42, 4.5, 63, 45),
        (48, 5, 72, 52),
        (56, 5.5, 84, 62),
        (64, 6, 96, 70),
    )
)


def standard_screw(diameter: float) -> Screw:
    """The thickest screw that is no thicker than `diameter`, which is 2 mm or more."""
    return max(screw for screw in SCREWS if screw.thread.diameter <= diameter + LENGTH_EPS)


def screw_length(least: float) -> float:
    """The shortest length that screws come in, of `least` or more."""
    return next((n for n in _LENGTHS if n >= least - LENGTH_EPS), 20 * math.ceil(least / 20))
