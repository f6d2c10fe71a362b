"""Distances to exact curves."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from cad.curves.sampling import chords, coordinates, line_string, sample
from profiles.curve import Curve, Points, Reals
from profiles.epsilons import LENGTH_EPS

# The sampled chord starts Newton's method so near that this many steps reach rounding.
# At a corner or an open end it can't converge, and the nearest point that it visited is kept.
_NEWTON_STEPS = 4
# Points go to shapely in batches, which bounds the memory of its geometry objects.
_BATCH = 50_000


class Projection(NamedTuple):
    """The nearest points of a curve. A distance is positive on the curve's left."""

    places: Reals
    points: Points
    distances: Reals


@lru_cache(maxsize=16)
def _chord_index(curve: Curve) -> shapely.STRtree:
    return chords(sample(curve).points)


def project(curve: Curve, points: Points) -> Projection:
    """The nearest point of a curve to each point, with the signed distance."""
    line, tree = sample(curve), _chord_index(curve)
    batches = (points[first : first + _BATCH] for first in range(0, len(points), _BATCH))
    nearest = np.concatenate([tree.nearest(shapely.points(coordinates(b))) for b in batches])
    start, chord = line.points[nearest], line.points[nearest + 1] - line.points[nearest]
    along = ((points - start) * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-300)
    reach = line.places[nearest + 1] - line.places[nearest]
    places = line.places[nearest] + np.clip(along, 0, 1) * reach
    best = Projection(places, start, np.full(len(points), np.inf))
    for _ in range(_NEWTON_STEPS + 1):
        frames = curve.at(places)
        local = (points - frames.point) / frames.tangent
        closer = np.abs(local) < np.abs(best.distances)
        found = Projection(places, frames.point, np.copysign(np.abs(local), local.imag))
        best = Projection(*(np.where(closer, *pair) for pair in zip(found, best, strict=True)))
        if np.abs(local.real).max() < LENGTH_EPS:
            break
        # On a sharp edge's own piece the speed is zero and the curvature infinite.
        with np.errstate(invalid="ignore"):
            rate = np.abs(curve.velocity(places, frames)) * (1 - frames.curvature * local.imag)
        places = places + np.clip(local.real / np.fmax(rate, 1e-12), -reach, reach)
    return Projection(curve.wrap(best.places), best.points, _signed_at_corners(curve, best))


def _signed_at_corners(curve: Curve, projection: Projection) -> Reals:
    """The distances, with the sign of the turn's outside for points that project onto a corner."""
    distances = projection.distances.copy()
    for corner in curve.corners:
        there = np.abs(projection.points - corner.point) < LENGTH_EPS
        distances[there] = -np.sign(corner.angle) * np.abs(distances[there])
    return distances


def clearance(first: Curve, second: Curve) -> float:
    """The least distance between two curves, good to twice the sampling's accuracy."""
    line = line_string(first)
    shapely.prepare(line)
    return float(shapely.shortest_line(line, line_string(second)).length)
