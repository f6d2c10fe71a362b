"""A coil's triangles, from its centre line. The kernel would take seconds over them."""

import math

import numpy as np

from cad.parts.coils import centre_line, chord_count
from cad.parts.shapes import Coil
from profiles.curve import Reals


def coil_triangles(coil: Coil, tolerance: float) -> Reals:
    """Half of the tolerance goes to the chords along the wire, and half to those round it."""
    half = coil.wire_diameter / 2
    centres, outward, upward = centre_line(coil, tolerance / 2)
    low, high = np.full(len(centres), -1.0), np.ones(len(centres))
    if coil.ground:
        reach = half * math.cos(coil.lead_angle)
        z = centres[:, 2]
        low, high = (np.clip((end - z) / reach, -1, 1).round(12) for end in (0, coil.height))
    # A ring runs up the wire's outside and down its inside. Where it is ground, they don't meet.
    count = chord_count(math.pi, half, tolerance / 2)
    latitudes = np.linspace(np.arcsin(low), np.arcsin(high), count + 1).T
    across, up = np.cos(latitudes).round(12), np.sin(latitudes)
    across, up = np.hstack([across, -across[:, ::-1]]), np.hstack([up, up[:, ::-1]])
    radial = across[..., None] * outward[:, None] + up[..., None] * upward[:, None]
    rings = centres[:, None] + half * radial
    ends = np.broadcast_to(rings[[0, -1]].mean(axis=1, keepdims=True), rings[:2].shape)
    rings = np.concatenate([ends[:1], rings, ends[1:]])
    a, b, c, d = rings[:-1], rings[1:], np.roll(rings[1:], -1, 1), np.roll(rings[:-1], -1, 1)
    triangles = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
    return triangles if coil.right_handed else triangles[:, ::-1] * [1, -1, 1]
