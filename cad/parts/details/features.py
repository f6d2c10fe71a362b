"""What is milled and drilled into a turned part.

Each feature lies between two heights, its `span`, and at an `angle` counter-clockwise from +X.
Its `tools` are the bodies that it removes. A tapped hole is as wide as its tap drill.
"""

import math
from typing import NamedTuple

from cad.parts.shapes import Plate, Pose, Recipe, Turned
from cad.parts.standard.keyways import key_outline
from cad.parts.standard.threads import Thread
from profiles.curve import Curve

# The tilt that lays a body's own Z along +X.
RADIAL = math.pi / 2

Tools = list[tuple[Recipe, Pose]]


class FitClass(NamedTuple):
    """A tolerance class, such as H7, and the part that mates there."""

    name: str
    mate: str = ""


def _rod(size: float | Thread, length: float) -> Plate:
    return Plate(Curve.circle((size.tap_drill if isinstance(size, Thread) else size) / 2), length)


def _band(start: float, end: float, width: float) -> Curve:
    side = 0.5j * width
    return Curve.polygon([start - side, end - side, end + side, start + side])


class Keyseat(NamedTuple):
    """A round-ended seat about the height `z`, `depth` deep in a shaft of `diameter`."""

    diameter: float
    z: float
    length: float
    width: float
    depth: float
    fit: FitClass
    angle: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        return self.z - self.length / 2, self.z + self.length / 2

    def tools(self) -> Tools:
        pose = Pose(x=self.diameter / 2 - self.depth, z=self.z, turn=self.angle, tilt=RADIAL)
        return [(Plate(key_outline(self.length, self.width), self.depth + 1), pose)]


class Keyway(NamedTuple):
    """A keyway that is `depth` deep in the bore of `diameter`, and is cut over `length`."""

    diameter: float
    span: tuple[float, float]
    length: float
    width: float
    depth: float
    fit: FitClass
    angle: float = 0.0

    def tools(self) -> Tools:
        slot = Plate(_band(0, self.diameter / 2 + self.depth, self.width), self.length + 2)
        return [(slot, Pose(z=self.span[0] - 1, turn=self.angle))]


class CrossHole(NamedTuple):
    """A radial hole from the outside of `diameter` to the axis, or right `through`."""

    diameter: float
    z: float
    size: float | Thread
    fit: FitClass
    through: bool = False
    angle: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        return self.z, self.z

    def tools(self) -> Tools:
        start = -self.diameter * self.through
        pose = Pose(x=start, z=self.z, turn=self.angle, tilt=RADIAL)
        return [(_rod(self.size, self.diameter - start), pose)]


class Holes(NamedTuple):
    """Holes along the axis, evenly spaced on a `circle`. `blind` ones are drilled from above."""

    circle: float
    span: tuple[float, float]
    size: float | Thread
    fit: FitClass
    number: int = 1
    blind: bool = False
    angle: float = 0.0

    def tools(self) -> Tools:
        start, end = self.span
        drill = _rod(self.size, end - start)
        turns = (self.angle + math.tau * index / self.number for index in range(self.number))
        return [(drill, Pose(x=self.circle / 2, z=start, turn=turn)) for turn in turns]


class Slot(NamedTuple):
    """The slot that a radial cutter of `width` mills in a sleeve that turns through `sweep`."""

    diameter: float
    z: float
    width: float
    sweep: float
    fit: FitClass
    angle: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        return self.z, self.z

    def tools(self) -> Tools:
        """The sector comes first."""
        first, last = self.angle - self.sweep / 2, self.angle + self.sweep / 2
        sector = Turned(_band(self.diameter / 100, self.diameter, self.width), self.sweep)
        cutter = _rod(self.width, self.diameter)
        ends = [(cutter, Pose(z=self.z, turn=turn, tilt=RADIAL)) for turn in (first, last)]
        return [(sector, Pose(z=self.z, turn=first)), *ends]


Feature = Keyseat | Keyway | CrossHole | Holes | Slot
