"""The strength of a spring coupling's parts. Torques are in N·mm, and stresses in MPa."""

import math
from dataclasses import dataclass
from math import pi


@dataclass(frozen=True)
class TorsionSpring:
    """As published: wire d, mean diameter D, n coils, allowable bending stress σ, modulus E."""

    wire: float
    diameter: float
    coils: float
    stress: float
    modulus: float

    @property
    def index(self) -> float:
        return self.diameter / self.wire

    @property
    def stress_factor(self) -> float:
        return (4 * self.index - 1) / (4 * self.index - 4)

    @property
    def moment(self) -> float:
        return pi * self.wire**3 * self.stress / (32 * self.stress_factor)

    @property
    def twist(self) -> float:
        stiffness = self.modulus * self.stress_factor
        return math.tau * self.index * self.stress * self.coils / stiffness

    def wound_bore(self, twist: float) -> float:
        return self.diameter * self.coils / (self.coils + twist / math.tau) - self.wire


def key_length(torque: float, seat: float, bearing_height: float, stress: float) -> float:
    """The working length at which a key is crushed at `stress`."""
    return 2 * torque / (seat * bearing_height * stress)


@dataclass(frozen=True)
class Pin:
    """As published: a pin of diameter dp that protrudes by l on one side of a shaft d."""

    diameter: float
    protrusion: float
    shaft: float

    def least_diameter(self, torque: float, shear: float) -> float:
        return math.sqrt(8 * torque / (pi * self.shaft * shear))

    def bending(self, torque: float) -> float:
        arm = self.shaft / 2 + self.protrusion
        return 32 * torque * self.protrusion / (arm * pi * self.diameter**3)

    def crushing(self, torque: float) -> float:
        return torque / ((self.shaft + self.protrusion) / 2 * self.protrusion * self.diameter)

    def shaft_shear(self, torque: float) -> float:
        return 16 * torque / (pi * self.shaft**3 * (1 - 0.9 * self.diameter / self.shaft))


def bolt_force(torque: float, circle: float, count: int, friction: float, thrust: float) -> float:
    """The pull of each bolt with which two faces hold a torque, while a thrust separates them."""
    return (2 * torque / (friction * circle) + thrust) / count


def detent_force(
    torque: float,
    circle: float,
    trunnion: float,
    flank: float,
    friction_angle: float,
    friction: float,
) -> float:
    """The spring force at which a ball detent releases. At zero or less it never does."""
    return 2 * torque / circle * (math.tan(flank - friction_angle) - friction * circle / trunnion)


@dataclass(frozen=True)
class CompressionSpring:
    """The detent's spring. It has plain ground ends, so one coil is not active."""

    wire: float
    diameter: float
    active_coils: float
    shear_modulus: float

    @property
    def rate(self) -> float:
        return self.shear_modulus * self.wire**4 / (8 * self.diameter**3 * self.active_coils)

    @property
    def wahl_factor(self) -> float:
        index = self.diameter / self.wire
        return (4 * index - 1) / (4 * index - 4) + 0.615 / index

    @property
    def solid_length(self) -> float:
        return self.wire * (self.active_coils + 1)

    def stress(self, force: float) -> float:
        return 8 * force * self.diameter * self.wahl_factor / (pi * self.wire**3)
