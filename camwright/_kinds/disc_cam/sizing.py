"""The smallest base radius that meets the limits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from camwright._cams.hub import Hub
from camwright._kinds.disc_cam.parts import Disc
from camwright._kinds.disc_cam.spec import KindSpec
from profiles.curve import Reals
from profiles.motion import Motion, State

# Without a limit of its own a flank still keeps this radius, in mm, so that it has no edge.
LEAST_RADIUS = 1.0
# An arm's pressure angle falls and rises again with the base radius, so the search scans first.
_SCAN = 60
_RESOLUTION = 1e-6


class Size(NamedTuple):
    """`governing` names what sets the size. It is None if no size meets every limit."""

    base: float
    governing: str | None


def smallest_base(spec: KindSpec, motion: Motion, low: float, high: float) -> Size:
    """Search the base radii at which the follower fits, which lie between `low` and `high`."""

    def excess(base: float, exact: bool = True) -> tuple[float, str]:
        return _excess(Disc(spec, motion, base), exact)

    hair, wall = 1e-4 * min(high - low, 10), Hub(spec.plate).least_base_radius
    first = max(low + hair, wall if wall < high - hair else 0.1)
    bases = np.geomspace(first, high - hair, _SCAN).tolist()
    rough = []
    for index, base in enumerate(bases):
        rough.append(excess(base, exact=False)[0])
        if rough[-1] <= 0 and excess(base)[0] <= 0:
            if index == 0:
                return Size(math.ceil(base / _RESOLUTION) * _RESOLUTION, "the wall round the hub")
            found = _root(lambda base: excess(base)[0], bases[index - 1], base)
            return Size(found, excess(found)[1])
    return Size(bases[int(np.argmin(rough))], None)


def _excess(disc: Disc, exact: bool) -> tuple[float, str]:
    """The greatest share by which a limit is exceeded, and that limit."""
    limits = disc.spec.limits

    def greatest(motion: Motion, measure: Callable[[State], Reals]) -> float:
        return motion.peak(measure).value if exact else float(measure(motion.survey).max())

    found = []
    for track in disc.tracks:
        angle = greatest(track.cam.motion, track.pressure_angle)
        radius = -greatest(track.cam.motion, track.sharpness)
        found += [
            (angle / (limits.pressure_angle or track.customary_angle) - 1, "the pressure angle"),
            (1 - radius / (limits.curvature_radius or LEAST_RADIUS), "the radius of curvature"),
        ]
    if disc.forces and limits.contact_stress:
        stress = greatest(disc.motion, disc.forces.stress)
        found.append((stress / limits.contact_stress - 1, "the contact stress"))
    return max((1e3 if math.isnan(share) else min(share, 1e3), name) for share, name in found)


def _root(excess: Callable[[float], float], bad: float, good: float) -> float:
    """The Illinois method. It returns the side on which the limits hold."""
    over, under, last = excess(bad), excess(good), 0
    for _ in range(60):
        if good - bad < _RESOLUTION or under > -1e-10:
            break
        middle = bad + (good - bad) * over / (over - under)
        if (value := excess(middle)) > 0:
            bad, over, under, last = middle, value, under / (2 if last > 0 else 1), 1
        else:
            good, under, over, last = middle, value, over / (2 if last < 0 else 1), -1
    return math.ceil(good / _RESOLUTION) * _RESOLUTION
