"""The lobed cam that flattens a coupling's torque around its working twist.

u is the twist from the working twist, in radians, and torques are in N·mm. N rollers on springs
of rate k rest on the crests with deflection δ0. The cam's torque Tc is -(1 - ε)·k1·u up to
u = a, and fades to zero at c along a cubic. The springs' energy gives the lift:
s(u) = sqrt(δ0² + 2/(N·k)·∫Tc du) - δ0.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS
from profiles.jet import polynomial
from profiles.motions.motion import Motion, Segment
from profiles.motions.spring import spring_lift


@dataclass(frozen=True)
class ZeroStiffness:
    main_stiffness: float
    flat_angle: float
    fade_angle: float
    residual_share: float
    count: int
    spring_rate: float
    deflection: float

    @cached_property
    def energy(self) -> Motion:
        """The stored work ∫Tc du, from u = -c to c. Its speed is the cam's torque."""
        a, width = self.flat_angle, self.fade_angle - self.flat_angle
        slope = -(1 - self.residual_share) * self.main_stiffness
        value, rate = slope * a, slope * width
        cubic = np.array([value, rate, -3 * value - 2 * rate, 2 * value + rate])
        integral = (slope * a**2 / 2, *(width * cubic / np.arange(1, 5)))
        fade = Segment(a, a + width, lambda u: polynomial(integral, (u - a) / width))
        return Motion((fade.mapped(0, -1, 0, 1), Segment(-a, a, lambda u: slope / 2 * u * u), fade))

    @property
    def least_deflection(self) -> float:
        """The preload δ0 at which the springs are just slack on the round part of the cam."""
        released = -self.energy.segments[-1].ends.position[1]
        return math.sqrt(2 * released / (self.count * self.spring_rate))

    def cam_torque(self, u: Reals) -> Reals:
        return self.energy.at(np.clip(u, -self.fade_angle, self.fade_angle)).speed

    @cached_property
    def lift(self) -> Motion:
        """The lift s round the whole cam, from u = -c. δ0 must be more than the least."""
        rate, pitch = self.count * self.spring_rate, math.tau / self.count
        lobe = list(spring_lift(self.energy, rate * self.deflection, rate).segments)
        if pitch - 2 * self.fade_angle > ANGLE_EPS:
            level = float(lobe[-1].ends.position[1])
            lobe.append(Segment.dwell(self.fade_angle, pitch - self.fade_angle, level))
        lobes = (s.mapped(index * pitch, 1, 0, 1) for index in range(self.count) for s in lobe)
        return Motion(tuple(lobes), periodic=True)
