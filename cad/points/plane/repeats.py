"""Points that were taken twice: beside each other, or where a lap runs past its start."""

import numpy as np
import shapely

from cad.curves.sampling import coordinates, distances_along
from profiles.curve import Points
from profiles.epsilons import SAME_LENGTH
from profiles.smoothing.spacing import Flags

# A step of less than this fraction of both its neighbours is a repeated point.
_REPEAT_STEP = 0.05
# A point this near to the first lap, as a fraction of a step, lies on it.
_ON_THE_LAP = 0.25


def near_repeats(points: Points, most: float) -> Flags:
    """The steps, no longer than `most`, that are far shorter than both their neighbours."""
    steps = np.abs(np.diff(points))
    beside = np.pad(steps, 1, constant_values=np.inf)
    shortest = np.minimum(beside[:-2], beside[2:])
    return (steps <= most) & (steps < _REPEAT_STEP * shortest) & (len(steps) > 2)


def overrun(points: Points) -> int:
    """How many of the last points repeat the first, or go over the start of the lap again."""
    along = distances_along(points)
    if len(points) < 4:
        return 0
    steps = np.diff(along)
    late = np.flatnonzero(along > 0.7 * along[-1])
    nearest = int(late[np.abs(points[late] - points[0]).argmin()])
    near = _ON_THE_LAP * min(steps[0], steps[nearest - 1]) + SAME_LENGTH
    reach = np.searchsorted(along, along[-1] - along[nearest - 1]) + 1
    if reach >= nearest:
        return int(abs(points[-1] - points[0]) <= near)
    start = shapely.LineString(coordinates(points[: reach + 1]))
    shapely.prepare(start)
    again = shapely.dwithin(start, shapely.points(coordinates(points[nearest:])), near)
    if len(again) > 1:
        # An open curve may end on its own start by crossing it, or by coming back along it.
        heading = (points[nearest + 1] - points[nearest]) / (points[1] - points[0])
        if not again[1:].all() or heading.real <= 0:
            return 0
    return int(again.sum())
