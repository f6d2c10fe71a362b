"""An assembly: positioned parts, and the parts list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import shapely
from shapely import affinity

from cad.parts.details.detail import Detail
from cad.parts.details.lathework import TurnedPart
from cad.parts.section import nearest_the_plane, section
from cad.parts.shapes import Part, Pose, Recipe


class Item(NamedTuple):
    """A part with its positions.

    `fitted` is its assembled shape, if that differs from its own. `standard` is what to order, if
    it can be bought. `shown` is its pose in a section, if it has to be turned into the plane.
    By custom a section hatches no shaft, pin, key, ball or screw: these are `whole`.
    """

    part: Part
    poses: Sequence[Pose]
    material: str
    detail: Detail | None = None
    fitted: Recipe | None = None
    standard: str = ""
    shown: Pose | None = None
    whole: bool = False

    @property
    def supply(self) -> str:
        return self.standard or f"to be made: {self.part.name}.pdf"

    def lengthwise(self) -> shapely.Geometry:
        """Its section. Of a ring of parts, those nearest to the plane are turned into it."""
        poses = [self.shown] if self.shown else nearest_the_plane(self.poses)
        if isinstance(self.detail, TurnedPart) and self.detail.features:
            own = self.detail.tapped.lengthwise()
            areas = [affinity.translate(own, pose.x, pose.z) for pose in poses]
        else:
            areas = [section(self.fitted or self.part.shape, pose) for pose in poses]
        return shapely.GeometryCollection([p for area in areas for p in shapely.get_parts(area)])


class UndrawnItem(NamedTuple):
    """A standard part that is listed, but neither drawn nor modelled."""

    name: str
    standard: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Assembly(Detail):
    """Items round the Z axis. They are numbered from 1, and the loose parts after them."""

    items: Sequence[Item]
    loose: Sequence[UndrawnItem] = ()
