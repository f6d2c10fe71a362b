"""The optimal reversal of a roller-forming machine's cart.

The ramp minimises the integral of the square of the fourth derivative of position. With u the
share of the ramp's time t1, and v the steady speed, x = v·t1·(u⁶ - 3u⁵ + 2.5u⁴).
"""

from math import pi

from profiles.followers.cam import CLOCKWISE, Cam, Slide
from profiles.jet import polynomial
from profiles.motions.motion import Motion, Segment

_RAMP = Segment(0.0, 1.0, lambda u: polynomial((0, 0, 0, 0, 2.5, -3, 1), u))


def cart_motion(stroke: float, ramp_fraction: float) -> Motion:
    """The cart's position against the cam's angle: half a turn out, and half a turn back."""
    ramp = pi * ramp_fraction
    speed = stroke / (pi - ramp)
    start = _RAMP.mapped(0, ramp, 0, speed * ramp)
    steady = Segment(ramp, pi - ramp, lambda phi: speed * (phi - ramp / 2))
    middle = [steady] if ramp_fraction < 0.5 else []
    out = Motion((start, *middle, start.mapped(pi, -1, stroke, -1)))
    return Motion((*out.segments, *out.mapped(pi, 1, stroke, -1).segments), periodic=True)


def cart_cam(motion: Motion, stroke: float, pusher_distance: float, flat: bool) -> Cam:
    """The cam as the pusher on +X meets it: ρ(φ) = b/2 + x - Δx/2."""
    return Cam(motion, Slide((pusher_distance - stroke) / 2, 0.0), CLOCKWISE, flat)
