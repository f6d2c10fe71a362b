"""A disc that carries radial rollers. Its axis is parallel to Y, through (`centre`, 0, 0).

A roller at the bearing ψ lies in the XZ plane, and points along (-cos ψ, 0, sin ψ). A flat view
has x and z as its coordinates, about the wheel's axis, and so is seen from -Y.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

from cad.parts.shapes import Combined, Plate, Pose, Recipe, Turned
from profiles.curve import Curve, Piece

# The neck behind a roller, its flat seat, and the disc's thickness, in diameters of the roller.
NECK, SEAT, THICKNESS = 0.7, 0.8, 1.5
# A stud's hole is this many of its own diameters deep.
STUD_DEPTH = 2.0


@dataclass(frozen=True, eq=False)
class Wheel:
    """Rollers cover the `span` of radius, at equal angles from the bearing `first`.

    They are in one piece with the disc, unless each has a `stud` of that diameter to go in a hole.
    `bore` is a clockwise contour of the flat view.
    """

    centre: float
    radius: float
    count: int
    first: float
    roller_diameter: float
    span: tuple[float, float]
    stud: float | None = None
    bore: Curve | None = None

    @property
    def bearings(self) -> list[float]:
        return [self.first + math.tau * index / self.count for index in range(self.count)]

    @property
    def ways(self) -> list[complex]:
        """Each roller's direction in the flat view."""
        return [-cmath.rect(1, -bearing) for bearing in self.bearings]

    @property
    def thickness(self) -> float:
        return THICKNESS * self.roller_diameter

    @property
    def seat_width(self) -> float:
        return SEAT * self.roller_diameter

    @property
    def seat(self) -> float:
        """The distance of each flat from the axis."""
        return math.sqrt(self.radius**2 - self.seat_width**2 / 4)

    @property
    def solid_radius(self) -> float:
        """Within this the disc has no hole but its bore."""
        return self.seat - STUD_DEPTH * (self.stud or 0)

    @cached_property
    def outline(self) -> Curve:
        corner = complex(self.seat, self.seat_width / 2)
        between = math.tau / self.count - 2 * cmath.phase(corner)
        one = Curve((Piece.line(corner.conjugate(), corner), Piece.arc(0j, corner, between)))
        turned = (one.moved(angle=math.pi - bearing) for bearing in self.bearings[::-1])
        return Curve(tuple(piece for part in turned for piece in part.pieces), closed=True)

    @cached_property
    def roller(self) -> Turned:
        """A roller along Z, with its neck and any stud. z is the radius on the wheel."""
        radius, (near, far) = self.roller_diameter / 2, self.span
        # Without a stud, the neck goes on into the disc, so that the two fuse.
        steps = [(NECK * radius, self.seat - (0 if self.stud else radius / 10)), (radius, near)]
        return _pin([(self.stud / 2, self.solid_radius), *steps] if self.stud else steps, far)

    @property
    def roller_poses(self) -> list[Pose]:
        return [Pose(self.centre, tilt=bearing - math.pi / 2) for bearing in self.bearings]

    @cached_property
    def disc(self) -> tuple[Recipe, Pose]:
        # In this pose a plate's X points along -Z and its Y along +X.
        pose = Pose(-self.thickness / 2, self.centre, 0, -math.pi / 2, math.pi / 2)
        outline, *openings = (c.moved(angle=math.pi / 2) for c in (self.outline, self.bore) if c)
        return Plate(outline, self.thickness, tuple(openings)), pose

    @cached_property
    def shape(self) -> "WheelShape":
        disc = self.disc
        if not self.stud:
            return WheelShape((disc, *((self.roller, p) for p in self.roller_poses)), wheel=self)
        hole = _pin([(self.stud / 2, self.solid_radius)], self.span[1])
        return WheelShape((disc,), tuple((hole, p) for p in self.roller_poses), wheel=self)


@dataclass(frozen=True, eq=False, kw_only=True)
class WheelShape(Combined):
    """A wheel's solid, which keeps its sizes for the drawing."""

    wheel: Wheel


def _pin(steps: list[tuple[float, float]], top: float) -> Turned:
    """A turned pin, from the radius and the starting z of each step."""
    ends = [*(z for _, z in steps[1:]), top]
    side = [complex(r, z) for (r, z0), z1 in zip(steps, ends, strict=True) for z in (z0, z1)]
    return Turned(Curve.polygon([1j * steps[0][1], *side, 1j * top]))
