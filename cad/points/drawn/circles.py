"""The circles that parts of a contour follow: a keyed bore's, a dwell's, or a slot's end."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from cad.curves.sampling import coordinates
from cad.points.drawn.choice import Contour, circle_centre
from profiles.curve import Points, Reals

# A point within this fraction of the bore's size of a circle is on it.
_ON = 1e-3
# A bore is round if this fraction of its length is on one circle.
_MOSTLY = 0.55
_TRIES = 24
# Fractions of the outline's size, from exact arcs to the Béziers that approximate a circle.
_ARC_TOLERANCES = (1e-6, 1e-5, 1e-4, 3e-4)
_LEAST_DWELL = math.radians(25)
_MOST_POINTS = 1500
# The least `Arc.departure` of a dwell, in tolerances and as a fraction of the size. Any curve fits
# an arc near an extreme of its radius, but then departs from it by less than 100 tolerances.
_DEPARTURE_TOLERANCES, _DEPARTURE_FRACTION = 150, 2e-3


class Arc(NamedTuple):
    """Points on a circle. `residuals` are those of the whole contour, positive outside the circle.

    `departure` is how far a dwell's outline is off the circle at twice the arc's sweep.
    """

    points: Points
    centre: complex
    radius: float
    residuals: Reals
    departure: float = 0.0

    @property
    def sweep(self) -> float:
        return float(np.ptp(np.unwrap(np.angle(self.points - self.centre))))


def centre_of(bore: Contour) -> tuple[complex, bool]:
    """The centre of the circle that most of a bore follows, and True; or its centroid."""
    points, steps = bore.stroke.points[:-1], np.abs(np.diff(bore.stroke.points))
    count, best, found = len(points), _MOSTLY * steps.sum(), None
    for first in range(0, count, max(count // _TRIES, 1)) if count > 8 else ():
        three = np.take(points, first + np.arange(3) * max(count // 8, 1), mode="wrap")
        radii = np.abs(points - circle_centre(three))
        on = np.abs(radii - radii[first]) < _ON * bore.size
        # A flat has both its ends on the circle, but is far longer than an arc's step.
        length = steps[on & np.roll(on, -1) & (steps < bore.size / 3)].sum()
        if length > best and radii[first] < bore.size:
            best, found = length, points[on]
    if found is not None:
        # Points that only lie near the circle, as beside a keyway, must not pull its centre.
        radii = np.abs(found - circle_centre(found))
        residuals = np.abs(radii - np.median(radii))
        return circle_centre(found[residuals <= np.quantile(residuals, 0.8)]), True
    return bore.middle, False


def _arc_at(points: Points, seed: int, half: int, tolerance: float) -> Arc | None:
    """The longest arc of a closed contour that has `half` points to each side of a seed."""
    middle = len(points) // 2
    points = np.roll(points, middle - seed)
    low, high, arc = max(middle - half, 0), middle + half + 1, None
    while arc is None or len(arc.points) < high - low:
        radii = np.abs(points - (centre := circle_centre(points[low:high])))
        residuals = radii - (radius := float(radii[low:high].mean()))
        off = np.flatnonzero(np.abs(residuals) > tolerance)
        if arc is None and np.abs(residuals[low:high]).max() > tolerance:
            return None
        arc = Arc(points[low:high], centre, radius, residuals)
        low = off[off < low].max(initial=-1) + 1
        high = off[off >= high].min(initial=len(points))
    return arc


def _depths(cam: Contour) -> tuple[Points, Reals]:
    """An outline's points, and how far each lies inside its convex hull."""
    points = cam.stroke.points[: -1 : math.ceil(len(cam.stroke.points) / _MOST_POINTS)]
    hull = shapely.linestrings(coordinates(points)).convex_hull
    return points, shapely.distance(hull.boundary, shapely.points(coordinates(points)))


def dwells_of(cam: Contour) -> tuple[list[Arc], list[Arc]]:
    """An outline's inscribed arcs, and its circumscribed arcs. Slots and notches are ignored."""
    points, depths = _depths(cam)
    points = points[depths < _ARC_TOLERANCES[-1] * cam.size]
    inner: list[Arc] = []
    outer: list[Arc] = []
    taken = np.zeros(len(points), bool)
    for share in _ARC_TOLERANCES if len(points) > 12 else ():
        tolerance = share * cam.size
        least_departure = max(_DEPARTURE_TOLERANCES * share, _DEPARTURE_FRACTION) * cam.size
        for seed in range(0, len(points), math.ceil(len(points) / 90)):
            if taken[seed]:
                continue
            arc = _arc_at(points, seed, max(len(points) // 120, 2), tolerance)
            if arc is None or len(arc.points) < 6 or arc.sweep < _LEAST_DWELL:
                continue
            if (taken & (own := np.isin(points, arc.points))).sum() > 2:
                continue
            ends = np.unwrap(np.angle(arc.points - arc.centre))[[0, -1]]
            beside = arc.centre + arc.radius * np.exp(1j * (ends + (ends - ends.mean())))
            departure = shapely.distance(cam.line, shapely.points(coordinates(beside))).max()
            one_sided = min(arc.residuals.max(), -arc.residuals.min()) < 3 * tolerance
            if departure > least_departure and one_sided:
                # Its ends may already belong to a rise.
                core = arc.points[len(arc.points) // 6 : -(len(arc.points) // 6)]
                arcs = outer if arc.residuals.max() < 3 * tolerance else inner
                arcs.append(Arc(core, circle_centre(core), arc.radius, arc.residuals, departure))
                taken |= own
    return inner, outer


def slot_end(cam: Contour) -> complex | None:
    """The centre of the round end of an outline's deep, open slot."""
    points, depths = _depths(cam)
    arc = _arc_at(points, int(depths.argmax()), 2, 1e-4 * cam.size)
    deep = arc is not None and arc.sweep > 1 and depths.max() > 3 * arc.radius
    return arc.centre if arc and deep and not cam.surrounds(arc.centre) else None
