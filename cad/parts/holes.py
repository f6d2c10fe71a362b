"""Where bolt holes go."""

import cmath
import math

import numpy as np
import shapely

from cad.curves.sampling import polygon
from cad.parts.shapes import Hole
from profiles.curve import Curve


def bolt_circle(count: int, radius: float, diameter: float, first: float = 0.0) -> tuple[Hole, ...]:
    angles = (first + math.tau * index / count for index in range(count))
    return tuple(Hole(cmath.rect(radius, angle), diameter) for angle in angles)


def holes_that_fit(outline: Curve, diameter: float) -> tuple[Hole, ...]:
    """Up to three holes in a part that is symmetric about Y, with walls of half a diameter.

    Two lie as far apart as possible, and one on the axis. Centres are rounded to 0.1 mm.
    """
    room = polygon(outline, 0.02).buffer(-(diameter + 0.1))
    if room.is_empty:
        return ()
    x, y = max(shapely.get_coordinates(room).round(1).tolist())
    centres = [complex(-x, y), complex(x, y)] if x >= diameter else []
    _, low, _, high = room.bounds
    axis = room.intersection(shapely.LineString([(0, low), (0, high)]))
    if axis.length and (not centres or x >= 2 * diameter):
        longest = max(shapely.get_parts(axis), key=lambda line: line.length)
        centres.append(1j * float(np.round(longest.centroid.y, 1)))
    return tuple(Hole(centre, diameter) for centre in centres)
