"""Measuring a closed, counter-clockwise run of arcs as a gauge would, in closed form."""

import numpy as np

from cad.fitting.polyarc import Polyarc
from profiles.curve import Points, Reals


def flat_reach(arcs: Polyarc, directions: Points) -> Reals:
    """Where a flat face, brought in against each unit direction, comes to rest."""
    facing = directions.conj()[:, None]
    reach = (facing * arcs.vertices).real.max(axis=1)
    convex = arcs.bulges > 0
    centres, starts = arcs.centres[convex], arcs.starts[convex]
    touched = -np.angle(facing * (starts - centres)) % (2 * np.pi) <= arcs.sweeps[convex]
    crests = np.where(touched, (facing * centres).real + np.abs(starts - centres), -np.inf)
    return np.maximum(reach, crests.max(axis=1, initial=-np.inf))


def roller_reach(arcs: Polyarc, directions: Points, radius: float) -> Reals:
    """Where a roller's centre, or a point, comes to rest on each ray from the origin.

    The arcs must be tangent to each other, and each ray must meet them once.
    """
    path = Polyarc(arcs.vertices - 1j * radius * arcs.tangents, arcs.bulges)
    spokes = np.angle(path.vertices / path.vertices[0]) % (2 * np.pi)
    spokes[0] = 0
    rays = np.angle(directions / path.vertices[0]) % (2 * np.pi)
    own = np.searchsorted(spokes, rays, "right") - 1
    # In its own frame an arc is κ·|p|² = 2·Im p. The ray is taken from a point close to the arc.
    near, curvature = np.abs(path.starts[own]), (path.sweeps / path.lengths)[own]
    start = (near * directions - path.starts[own]) / path.tangents[own]
    heading = directions / path.tangents[own]
    b = curvature * (start.conj() * heading).real - heading.imag
    c = curvature * np.abs(start) ** 2 - 2 * start.imag
    return near - c / (b + np.sqrt(b * b - curvature * c))
