"""The standard motion laws: each rises from 0 to 1 as k goes from 0 to 1.

A law whose formula changes on the way has one segment for each formula. To add a law, put it into
one of the tables at the end: design files, checks and the live page take it from there.
"""

from collections.abc import Callable
from math import pi

from profiles.jet import Jet, cos, polynomial, sin
from profiles.motions.motion import Motion, Segment


def _one_segment(position: Callable[[Jet], Jet]) -> Motion:
    return Motion((Segment(0.0, 1.0, position),))


def _symmetric(*first: Segment, middle: Callable[[Jet], Jet] | None = None) -> Motion:
    """The first segments, a middle one that spans k = ½, and the first ones mirrored."""
    edge = first[-1].end
    centre = (Segment(edge, 1 - edge, middle),) if middle else ()
    return Motion((*first, *centre, *Motion(first).mapped(1, -1, 1, -1).segments))


def _modified_sine() -> Motion:
    """The acceleration is a quarter sine over the first eighth, then one three times as long."""

    def first(k: Jet) -> Jet:
        return (pi * k - sin(4 * pi * k) / 4) / (4 + pi)

    def middle(k: Jet) -> Jet:
        return (2 + pi * k - 9 / 4 * sin(pi / 3 + 4 * pi / 3 * k)) / (4 + pi)

    return _symmetric(Segment(0, 1 / 8, first), middle=middle)


def _sine_start(top: float) -> Segment:
    """The first eighth, over which the acceleration rises to `top` as a quarter sine."""
    w = 4 * pi
    return Segment(0, 1 / 8, lambda k: top * (k / w - sin(w * k) / w**2))


def _modified_trapezoid() -> Motion:
    """The acceleration rises as a sine over the first eighth, and is constant for a quarter."""
    top, w = 8 * pi / (2 + pi), 4 * pi

    def level(k: Jet) -> Jet:
        return top * polynomial((1 / (8 * w) - 1 / w**2, 1 / w, 1 / 2), k - 1 / 8)

    def middle(k: Jet) -> Jet:
        return 1 / 2 + top * ((1 / w + 1 / 4) * (k - 1 / 2) + sin(w * (k - 1 / 2)) / w**2)

    return _symmetric(_sine_start(top), Segment(1 / 8, 3 / 8, level), middle=middle)


def _harmonic_combination() -> Motion:
    """The acceleration is a quarter sine to 1/8, a quarter cosine to ½, then a negative sine."""
    top, w = 8 * pi**2 / (12 + pi), 4 * pi

    def second(k: Jet) -> Jet:
        return top * (k / w + (8 - 9 * cos(w / 3 * (k - 1 / 8))) / w**2)

    def third(k: Jet) -> Jet:
        return 1 - top * (1 - sin(pi * (k - 1 / 2))) / pi**2

    return Motion((_sine_start(top), Segment(1 / 8, 1 / 2, second), Segment(1 / 2, 1, third)))


def reversed_law(law: Motion) -> Motion:
    """The law with its ends exchanged: 1 - f(1 - k)."""
    return law.mapped(1, -1, 1, -1)


def shaped_law(law: Motion, steady_share: float = 0.0, inflection: float = 0.5) -> Motion:
    """A symmetric law with a stretch of steady speed between its halves, or with unequal halves.

    `inflection` is the first half's share of what the steady stretch leaves of the span.
    """
    if steady_share == 0 and inflection == 0.5:
        return law
    speed = float(law.at(0.5).speed[0])
    span = 1 - steady_share
    lift = span / (span + steady_share * speed)
    early, late = 2 * inflection, 2 * (1 - inflection)
    first = law.within(0, 0.5).mapped(0, early * span, 0, early * lift)
    second = law.within(0.5, 1).mapped(1 - late * span, late * span, 1 - late * lift, late * lift)
    steady = LAWS["constant-speed"].mapped(first.end, steady_share, inflection * lift, 1 - lift)
    return Motion((*first.segments, *(steady.segments if steady_share else ()), *second.segments))


# From rest to rest.
SYMMETRIC_LAWS: dict[str, Motion] = {
    "cycloidal": _one_segment(lambda k: k - sin(2 * pi * k) / (2 * pi)),
    "harmonic": _one_segment(lambda k: (1 - cos(pi * k)) / 2),
    "polynomial-345": _one_segment(lambda k: polynomial((0, 0, 0, 10, -15, 6), k)),
    "polynomial-4567": _one_segment(lambda k: polynomial((0, 0, 0, 0, 35, -84, 70, -20), k)),
    "modified-sine": _modified_sine(),
    "modified-trapezoid": _modified_trapezoid(),
    "parabolic": _symmetric(Segment(0, 1 / 2, lambda k: 2 * k * k)),
}
# These start with no speed. The halves end at a steady speed, and the others in a reversal.
TWO_ENDED_LAWS: dict[str, Motion] = {
    "half-cycloidal": _one_segment(lambda k: k - sin(pi * k) / pi),
    "half-harmonic": _one_segment(lambda k: 1 - cos(pi * k / 2)),
    "double-harmonic": _one_segment(lambda k: (1 - cos(pi * k)) / 2 - (1 - cos(2 * pi * k)) / 8),
    "harmonic-combination": _harmonic_combination(),
}
LAWS = SYMMETRIC_LAWS | {"constant-speed": _one_segment(lambda k: k)} | TWO_ENDED_LAWS
# These start and end with no speed, so that each can lie between two dwells.
RESTING_LAWS = (*SYMMETRIC_LAWS, "double-harmonic", "harmonic-combination")
