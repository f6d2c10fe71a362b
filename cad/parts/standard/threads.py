"""ISO metric threads: the profile of ISO 68-1, and the fine sizes of ISO 261."""

import math
from typing import NamedTuple

from profiles.epsilons import LENGTH_EPS

# The height of the profile's sharp triangle, over the pitch.
_HEIGHT = math.sqrt(3) / 2
PITCHES = (6, 4, 3, 2, 1.5, 1.25, 1, 0.75, 0.5)
# For each pitch, the diameters on which it suits a thin adjusting nut.
_FINE = {
    0.75: (6, 8, 10),
    1: (12, 14, 15, 16, 17, 18, 20, 22),
    1.5: (24, 25, 26, 27, 30, 32, 33, 35, 36, 38, 39, 40, 42, 45, 48, 50, 52, 55, 56, 58, 60),
    2: (62, 64, 65, 68, 70, 72, 75, 76, 78, 80, 82, *range(85, 151, 5)),
    3: range(155, 251, 5),
    4: range(255, 301, 5),
}


class Thread(NamedTuple):
    """A right-hand thread. The name of a `coarse` one leaves its pitch out."""

    diameter: float
    pitch: float
    coarse: bool = False

    @property
    def name(self) -> str:
        return f"M{self.diameter:g}" + ("" if self.coarse else f"×{self.pitch:g}")

    @property
    def pitch_diameter(self) -> float:
        return self.diameter - 3 / 4 * _HEIGHT * self.pitch

    @property
    def root(self) -> float:
        """The diameter at the bottom of the screw's thread."""
        return self.diameter - 17 / 12 * _HEIGHT * self.pitch

    @property
    def tap_drill(self) -> float:
        """The hole in which the thread is cut: a pitch less, to the tenth that drills come in."""
        hole = round(self.diameter - self.pitch, 6)
        return round(hole, 1) if self.coarse and self.diameter > 3 else hole

    @property
    def stress_area(self) -> float:
        return math.pi / 4 * ((self.pitch_diameter + self.root) / 2) ** 2


FINE_THREADS = tuple(Thread(size, pitch) for pitch, sizes in _FINE.items() for size in sizes)


def fine_thread(shaft: float) -> Thread:
    """The largest standard fine thread that a shaft of 6 mm or more can carry."""
    return max(thread for thread in FINE_THREADS if thread.diameter <= shaft + LENGTH_EPS)
