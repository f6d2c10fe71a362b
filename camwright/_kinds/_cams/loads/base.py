"""The loads on any cam at its running speed.

A kind states the force and the curvature at each follower, and the load on the drive. Stress, the
rollers' life and the drive's figures follow from those, in the modules beside this one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camwright._framework.blocks import Block, Chart, Series
from camwright._framework.checks import Finding, Remedy
from camwright._framework.drive import Drive
from camwright._framework.study import Figures
from camwright._kinds._cams.contact import Contact
from camwright._kinds._cams.loads.keys import RollerKeys
from camwright._kinds._cams.remedies import Remedies
from profiles.curve import Reals
from profiles.followers.hertz import contact_ellipse, line_stress
from profiles.motions.motion import Motion, State
from profiles.peaks import Peak

Measure = Callable[[State], Reals]


class FollowerForce(NamedTuple):
    """The force that presses one follower on its flank, and both bodies' curvatures added."""

    force: Reals
    curvature: Reals


class SpeedKey(NamedTuple):
    """The key of the drive's speed in [load], its unit, and its value for a rate of 1."""

    key: str
    unit: str
    factor: float

    @property
    def name(self) -> str:
        return f"speed_{self.unit.replace('/', '_')}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Loads(ABC):
    """`rate` is the drive's speed in radians or mm a second, and `width` that of the contact.

    `modulus` is E* of the two materials. `most_stress` and `least_life` are the design's
    limits, in MPa and hours.
    """

    contacts: Sequence[Contact]
    modulus: float
    rate: float
    width: float
    follower: RollerKeys
    most_stress: float | None = None
    least_life: float | None = None

    @abstractmethod
    def forces(self, state: State) -> list[FollowerForce]:
        """One for each follower. Its force is zero wherever it carries nothing."""

    @abstractmethod
    def drive_load(self, state: State) -> Reals:
        """The shaft's torque in N·m, or the force on a sliding cam in N."""

    @abstractmethod
    def figures(self) -> Figures: ...

    @abstractmethod
    def findings(self, remedies: Remedies) -> Iterator[Finding]: ...

    @abstractmethod
    def charts(self) -> list[Block]: ...

    def spins(self, state: State) -> list[Reals]:
        """Each roller's radians on its stud for a unit of the drive, in a kind that rates them."""
        return []

    def harmless_error(self) -> float:
        """The error of the acceleration, in percent of its peak, that barely changes the force."""
        return math.inf

    @property
    def motion(self) -> Motion:
        """The follower's motion, on which to look for the peak of a load."""
        return self.contacts[0].motion

    @property
    def shown(self) -> State:
        """The states that charts show."""
        return self.motion.samples

    @property
    def bounded(self) -> bool:
        """Whether the loads are finite, as they are not at an undamped resonance."""
        return True

    @property
    def drive(self) -> Drive:
        return self.contacts[0].drive

    @property
    def speed(self) -> SpeedKey:
        turning = SpeedKey("speed_rpm", "rpm", 30 / math.pi)
        return SpeedKey("speed", "mm/s", 1.0) if self.drive.slides else turning

    @property
    def slower(self) -> Remedy:
        return Remedy(f"load.{self.speed.key}", self.speed.factor * self.rate / 10)

    @property
    def crown(self) -> float | None:
        return self.follower.crown_radius if self.follower.rolls else None

    def _worst(self, state: State, measure: Callable[[Reals, Reals], Reals]) -> Reals:
        return np.max([measure(*own) for own in self.forces(state)], axis=0)

    def follower_force(self, state: State) -> Reals:
        """The greatest force on any follower."""
        return self._worst(state, lambda force, _: force)

    def stress(self, state: State) -> Reals:
        return self._worst(state, self.hertz_stress)

    def hertz_stress(self, force: Reals, curvature: Reals) -> Reals:
        """The peak pressure. An ellipse that overhangs the flank presses no less than a line."""
        line = line_stress(force, curvature, self.width, self.modulus)
        if not self.crown:
            return line
        return np.maximum(
            line, contact_ellipse(force, curvature, 1 / self.crown, self.modulus).stress
        )

    def _ellipse_width(self, force: Reals, curvature: Reals) -> Reals:
        assert self.crown
        return 2 * contact_ellipse(force, curvature, 1 / self.crown, self.modulus).across

    def mean(self, measure: Measure) -> float:
        """The mean of a measure over a turn, or over a linear cam's length."""
        own = tuple(s for s in self.motion.segments if s.start < self.contacts[0].motion.end)
        return (self.motion if self.motion.periodic else Motion(own)).mean(measure)

    @cached_property
    def greatest_stress(self) -> Peak:
        return self.motion.peak(self.stress)

    @cached_property
    def greatest_follower_force(self) -> float:
        return self.motion.peak(self.follower_force).value

    @cached_property
    def widest_ellipse(self) -> Peak:
        """The greatest width of a crowned roller's contact, across the flank."""
        return self.motion.peak(lambda state: self._worst(state, self._ellipse_width))

    def series(self, label: str, measure: Measure) -> Series:
        return Series(label, self.drive.shown(self.shown.drive), measure(self.shown))

    def chart(self, title: str, y_name: str, *series: Series, caption: str = "") -> Chart:
        return Chart(title, self.drive.name, y_name, series, caption=caption)
