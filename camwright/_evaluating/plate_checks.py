"""The checks that every plate gets, whatever its kind."""

from collections.abc import Sequence

from cad.errors import GeometryError
from cad.messages import Message
from cad.parts.shapes import Part, plates_in
from cad.parts.soundness import thinnest_wall
from camwright._framework.checks import Finding, Remedy, failed, passed, warned

# A wall thinner than this, in mm, is apt to break or to spring away from the cutter.
_THIN_WALL = 1.0


def contour_check(parts: Sequence[Part], *remedies: Remedy) -> Finding:
    walls = []
    for part, plate in plates_in(parts):
        try:
            walls.append((thinnest_wall(plate), part.name))
        except GeometryError as error:
            fault = f"{part.name} is not one sound piece: {error}"
            otherwise = "the report's drawing shows where it needs more room"
            return failed("contours", fault, *remedies, otherwise=otherwise)
    wall, name = min(walls)
    if wall < _THIN_WALL:
        return warned("contours", Message("{} has a wall of only {:.2f mm}", name, wall))
    return passed("contours", "every contour is closed, and crosses neither itself nor another")
