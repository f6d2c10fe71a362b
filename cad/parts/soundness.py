"""Checks that a plate's contours make one valid piece of metal."""

import itertools
import math

import numpy as np
import shapely

from cad.curves.sampling import SAMPLING_ACCURACY, polygon, sample, signed_area
from cad.errors import GeometryError
from cad.parts.shapes import Plate
from profiles.curve import Curve


def thinnest_wall(plate: Plate) -> float:
    """The least distance between two contours. Raises if they cross, or lie the wrong way round."""
    solid = [plate.outline, *plate.walls[1:]]
    for contour in plate.contours:
        if not polygon(contour).is_valid:
            raise GeometryError("a contour crosses itself")
        if (signed_area(sample(contour).points) > 0) != (contour in solid):
            raise GeometryError("a contour is turned inside out")
    outline = polygon(plate.outline)
    cuts = [polygon(opening) for opening in plate.openings]
    if plate.groove:
        outer, *islands = map(polygon, plate.walls)
        if not all(outer.contains_properly(island) for island in islands):
            raise GeometryError("the groove's walls cross")
        cuts.append(shapely.Polygon(outer.exterior, [island.exterior for island in islands]))
    # A hole is its centre and a radius, which is exact and far quicker than a ring of points.
    shapes = [(cut, 0.0) for cut in cuts]
    shapes += [(shapely.Point(h.centre.real, h.centre.imag), h.diameter / 2) for h in plate.holes]
    if not all(outline.contains(shape) for shape, _ in shapes):
        raise GeometryError("a hole or an opening breaks out of the outline")
    pairs = itertools.combinations([(outline.exterior, 0.0), *shapes], 2)
    wall = min((_gap(a, b) - ra - rb for (a, ra), (b, rb) in pairs), default=math.inf)
    if wall < 2 * SAMPLING_ACCURACY:
        raise GeometryError("a hole or an opening breaks into another contour")
    return wall


def _gap(first: shapely.Geometry, second: shapely.Geometry) -> float:
    shapely.prepare(first)
    return 0.0 if first.intersects(second) else shapely.shortest_line(first, second).length


def reach(curve: Curve) -> tuple[float, float]:
    """The least and the greatest distance of a curve from the origin."""
    least = -curve.peak(lambda frames: -np.abs(frames.point)).value
    return least, curve.peak(lambda frames: np.abs(frames.point)).value
