"""The lift that stores a given work in a spring.

A spring of rate k that starts with the force F takes the work W = F·s + k·s²/2 over a lift s.
"""

from profiles.jet import Jet, sqrt
from profiles.motions.motion import Motion, Segment


def spring_lift(work: Motion, force: float, rate: float) -> Motion:
    """The lift in mm for a work in N·mm. The spring must stay compressed: F² + 2·k·W > 0."""

    def lifted(segment: Segment) -> Segment:
        def lift(x: Jet) -> Jet:
            # This form of the root loses no digits, and holds for a weight too, where k is 0.
            stored = segment.position(x)
            return 2 * stored / (force + sqrt(force**2 + 2 * rate * stored))

        return Segment(segment.start, segment.end, lift, segment.spans)

    return Motion(tuple(map(lifted, work.segments)), work.periodic)
