"""The centre line of a coil's wire."""

import math

import numpy as np

from cad.parts.shapes import Coil
from profiles.curve import Reals

_UP = np.array([0.0, 0.0, 1.0])


def chord_count(angle: float, radius: float, sag: float) -> int:
    """How many chords keep within `sag` of an arc."""
    return max(math.ceil(angle / math.sqrt(8 * sag / radius)), 4)


def centre_line(coil: Coil, sag: float) -> tuple[Reals, Reals, Reals]:
    """Points of a right-handed coil, each with two directions across the wire."""
    wire, lead, whole = coil.wire_diameter, coil.lead_angle, math.tau * coil.turns
    angles = np.linspace(0, whole, chord_count(whole, coil.radius + wire, sag / 2) + 1)
    if coil.ground:
        extent = whole * wire / 2 * math.cos(lead) / coil.height
        ground_end = extent * (1 - np.linspace(0, 1, 40) ** 2)
        angles = np.unique(np.concatenate([angles, ground_end, whole - ground_end]).round(9))
    outward = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    level, slopes = np.cross(_UP, outward), np.full(len(angles), lead)
    centres = coil.radius * outward + _UP * (coil.height * angles / angles[-1])[:, None]
    if coil.leg_length:
        bend = np.linspace(lead, math.pi / 2, chord_count(math.pi / 2, 1.5 * wire, sag) + 1)[1:]
        bend = np.append(bend, bend[-1])
        along, rise = wire * (np.sin(bend) - math.sin(lead)), wire * (math.cos(lead) - np.cos(bend))
        rise[-1] += coil.leg_length
        lower, upper = (
            centres[end] + sign * (along[:, None] * level[end] + rise[:, None] * _UP)
            for end, sign in ((0, -1), (-1, 1))
        )
        centres = np.vstack([lower[::-1], centres, upper])
        slopes = np.hstack([bend[::-1], slopes, bend])
        padding = (len(bend), len(bend)), (0, 0)
        outward, level = np.pad(outward, padding, "edge"), np.pad(level, padding, "edge")
    return centres, outward, np.cos(slopes)[:, None] * _UP - np.sin(slopes)[:, None] * level
