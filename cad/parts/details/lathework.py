"""A turned part with its fits and features. Its solid and its drawing are both made from this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import shapely

from cad.curves.sampling import polygon
from cad.parts.details.detail import Detail
from cad.parts.details.features import CrossHole, Feature, FitClass, Holes, Slot
from cad.parts.section import nearest_the_plane, section
from cad.parts.shapes import Combined, Part, Pose, Recipe, Turned
from cad.parts.standard.threads import Thread
from profiles.curve import Curve
from profiles.epsilons import LENGTH_EPS, SAME_LENGTH


class ShaftStep(NamedTuple):
    """A cylinder of a stepped part, which runs to the height `end`."""

    diameter: float
    end: float
    fit: FitClass | None = None
    thread: Thread | None = None


class Land(NamedTuple):
    """A cylinder between two heights. A bore runs downward, so that it ends below its start."""

    diameter: float
    start: float
    end: float
    fit: FitClass | None = None
    thread: Thread | None = None


class Length(NamedTuple):
    """A distance between two heights that has a tolerance: a class, or two deviations."""

    start: float
    end: float
    limits: FitClass | tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class TurnedPart(Detail):
    """`blank` is the part as it leaves the lathe, and `lands` are its cylinders.

    `tabled` are further features, too many to dimension in the views: `tables` must place them.
    """

    blank: Turned
    lands: Sequence[Land] = ()
    features: Sequence[Feature] = ()
    tabled: Sequence[Feature] = ()
    lengths: Sequence[Length] = ()

    @cached_property
    def shape(self) -> Recipe:
        features = (*self.features, *self.tabled)
        tools = tuple(tool for feature in features for tool in feature.tools())
        return Combined(((self.blank, Pose()),), tools) if tools else self.blank

    @property
    def part(self) -> Part:
        sketch = f"{self.name}-section", (self.blank.section,)
        return Part(self.name, self.shape, sketches=(sketch,))

    @property
    def tapped(self) -> "TurnedPart":
        """The part with its tapped holes as wide as their screws."""
        features = [
            f._replace(size=f.size.diameter)
            if isinstance(f, CrossHole | Holes) and isinstance(f.size, Thread)
            else f
            for f in self.features
        ]
        return self if features == list(self.features) else replace(self, features=features)

    def lengthwise(self) -> shapely.Geometry:
        """Its section through the axis, with each feature turned into the plane."""
        area = section(self.blank, Pose())
        for feature in (*self.features, *self.tabled):
            tools = feature.tools()[:1] if isinstance(feature, Slot) else feature.tools()
            for pose in nearest_the_plane([pose for _, pose in tools]):
                area = shapely.difference(area, section(tools[0][0], pose), grid_size=SAME_LENGTH)
        return area

    def beyond(self) -> list[shapely.Geometry]:
        """The lines behind that section: the blank's outline, and the edges in its bore."""
        half = polygon(self.blank.section, 0.01)
        metal, lines = half.buffer(-1e-4), []
        for piece in self.blank.section.pieces:
            x, z = piece.ends.point[0].real, piece.ends.point[0].imag
            if x > SAME_LENGTH and not metal.intersects(shapely.LineString([(0, z), (x, z)])):
                lines.append(shapely.LineString([(-x, z), (x, z)]))
        return [*lines, section(self.blank, Pose()).boundary] if self.features else lines


def half_section(corners: Sequence[complex]) -> Curve:
    """The polygon of corners that are radius + i·z, without repeated ones."""
    pairs = zip(corners, [*corners[1:], corners[0]], strict=True)
    return Curve.polygon([a for a, b in pairs if abs(a - b) > LENGTH_EPS])


def stepped(*steps: ShaftStep) -> tuple[Turned, list[Land]]:
    """A blank and its lands. The steps run up its outside, and down its bore or its axis."""
    lands = [
        Land(step.diameter, before.end, *step[1:])
        for before, step in zip((steps[-1], *steps), steps, strict=False)
    ]
    corners = [complex(land.diameter / 2, z) for land in lands for z in (land.start, land.end)]
    return Turned(half_section(corners)), [land for land in lands if land.diameter]
