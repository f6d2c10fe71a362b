"""A part is data: contours and a thickness, or a recipe for a solid.

Every contour and flank runs with the material on its left.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from profiles.curve import Curve


class Hole(NamedTuple):
    centre: complex
    diameter: float

    @property
    def contour(self) -> Curve:
        return Curve.circle(self.diameter / 2, self.centre).reversed()


class Flank(NamedTuple):
    """A stretch of a contour that a follower runs on."""

    name: str
    curve: Curve


class Groove(NamedTuple):
    """A channel sunk into a plate's top face. One that runs in a ring has an inner wall."""

    outer: Curve
    inner: Curve | None
    depth: float


@dataclass(frozen=True, eq=False)
class Plate:
    """A flat shape that stands on z = 0. Openings and holes go right through."""

    outline: Curve
    thickness: float
    openings: tuple[Curve, ...] = ()
    holes: tuple[Hole, ...] = ()
    groove: Groove | None = None

    @property
    def walls(self) -> tuple[Curve, ...]:
        return tuple(filter(None, (self.groove.outer, self.groove.inner))) if self.groove else ()

    @property
    def contours(self) -> tuple[Curve, ...]:
        """Every contour but the round holes, the outline first."""
        return (self.outline, *self.openings, *self.walls)


class Pose(NamedTuple):
    """Tilt about Y, then shift, then turn about Z."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    turn: float = 0.0
    tilt: float = 0.0


@dataclass(frozen=True, eq=False)
class Turned:
    """A solid of revolution about Z. Its half section has the radius as x, and z as y."""

    section: Curve
    sweep: float | None = None


@dataclass(frozen=True, eq=False)
class Coil:
    """Round wire wound about Z from (radius, 0, 0), counter-clockwise upward if right-handed.

    With a leg length, each end bends through a quarter turn and runs straight on along the axis.
    """

    wire_diameter: float
    radius: float
    pitch: float
    turns: float
    right_handed: bool = True
    leg_length: float = 0.0
    bend_radius: float = 0.0


@dataclass(frozen=True, eq=False)
class Combined:
    """Posed recipes fused into one solid, less others."""

    added: tuple[tuple[Recipe, Pose], ...]
    removed: tuple[tuple[Recipe, Pose], ...] = ()


Recipe = Plate | Turned | Coil | Combined


@dataclass(frozen=True, eq=False)
class Part:
    """A named solid. Names are ASCII, for they name files and STEP products.

    `sketches` are flat views of a part that is no plate, by the stem of their file's name.
    """

    name: str
    shape: Recipe
    flanks: tuple[Flank, ...] = ()
    sketches: tuple[tuple[str, tuple[Curve, ...]], ...] = ()


class Placement(NamedTuple):
    part: Part
    pose: Pose = Pose()
