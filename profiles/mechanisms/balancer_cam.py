"""The support of a balancing spring, moved so that the spring keeps its free length.

x is the carriage's position from mid-travel, k = |x| over half the steady travel, and L is the
spring's length in the same measure. The support has travelled the fraction a(k) of its stroke.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from profiles.curve import Reals
from profiles.followers.cam import SLIDING, Cam, Slide
from profiles.jet import Jet, polynomial, sqrt
from profiles.motions.motion import Motion, Segment, State


@dataclass(frozen=True)
class Balancer:
    """The spring must be at least half the steady travel long; for the exact law, longer."""

    steady_travel: float
    run_out: float
    spring_length: float
    law: str = "smooth"
    blend: float = 0.2

    @property
    def half_travel(self) -> float:
        return self.steady_travel / 2

    @property
    def relative_length(self) -> float:
        return self.spring_length / self.half_travel

    def exact_travel(self, x: Reals) -> Reals:
        """The support's exact travel Δl. Past the steady travel it rests."""
        length, x = self.spring_length, np.minimum(np.abs(x), self.half_travel)
        return x**2 / (length + np.sqrt(length**2 - x**2))

    @cached_property
    def support_travel(self) -> float:
        return float(self.exact_travel(np.array(self.half_travel)))

    @cached_property
    def coefficients(self) -> tuple[float, ...]:
        """The polynomial's G2 to G5: it meets the exact law at k = ¼, ½, ¾ and 1."""
        k = np.arange(1, 5) / 4
        exact = self.exact_travel(k * self.half_travel) / self.support_travel
        return tuple(np.linalg.solve(k[:, None] ** np.arange(2, 6), exact).tolist())

    @cached_property
    def invariant(self) -> Motion:
        """The law a(k), from k = 0 to 1. Its speed is b, and its acceleration c."""
        length, scale = self.relative_length, self.half_travel / self.support_travel

        def exact(k: Jet) -> Jet:
            return scale * k * k / (length + sqrt(length**2 - k * k))

        if self.law == "published":
            return Motion((Segment(0, 1, lambda k: polynomial((0, 0, *self.coefficients), k)),))
        if self.law == "exact":
            return Motion((Segment(0, 1, exact, spans=32),))
        first = Segment(0, 1 - self.blend, exact)
        there = np.array(first.ends[1:4])[:, 1]
        blend = Segment.joining(first.end, 1, there, np.array([1.0, 0, 0]))
        return Motion((first, blend) if first.end > 0 else (blend,))

    def cam(self, lead_out: float) -> Cam:
        """The cam, whose pitch curve is y = -Δl(x), and flat over the run-out and the lead-out."""
        half, travel = self.half_travel, self.support_travel
        rest = Segment.dwell(half, half + self.run_out + lead_out, -travel)
        right = Motion((*self.invariant.mapped(0, half, 0, -travel).segments, rest))
        return Cam(Motion((*right.mapped(0, -1).segments, *right.segments)), Slide(0j), SLIDING)

    def stretch(self, state: State) -> Reals:
        """How much longer than its free length the spring is, in a state of the cam's motion."""
        return np.hypot(state.drive, self.spring_length + state.position) - self.spring_length

    def absorbing_rate(self, mass: float, speed: float) -> float:
        """The spring rate in N/mm that takes up the carriage's energy, from kg and mm/s."""
        across = self.spring_length - self.support_travel
        stretch = math.hypot(self.half_travel + self.run_out, across) - self.spring_length
        return mass * speed**2 / 1000 / stretch**2
