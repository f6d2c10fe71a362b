"""The noise of points in the plane, across the curve that they stand for."""

import math

import numpy as np

from cad.curves.curvature import three_point_curvature
from cad.curves.sampling import distances_along
from cad.points.plane.vertices import steps_of
from profiles.curve import Points
from profiles.smoothing.noise import LEAST_NOISE, noise_along


def noise_of(points: Points, closed: bool, resolution: float, drawn: bool) -> float:
    """The standard deviation of an outline's points across it, from rounding or from scatter."""
    if len(points) < 12 or drawn:
        shortest = float(steps_of(points, closed).min())
        return max(min(resolution / math.sqrt(12), shortest / 300), LEAST_NOISE)
    bends = three_point_curvature(points, closed)[1:-1]
    return noise_along(distances_along(points), np.nan_to_num(bends), resolution).sigma
