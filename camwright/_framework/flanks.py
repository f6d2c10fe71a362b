"""The flank on one side of a pitch curve, and whether a roller can follow it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cad.curves.curvature import Bend, tightest
from cad.curves.distance import project
from cad.curves.offset import is_untrimmed, offset
from cad.curves.sampling import SAMPLING_ACCURACY, sketch
from cad.errors import GeometryError
from cad.messages import Message, Text
from camwright._framework.checks import Finding, Remedy, failed, passed, warned
from camwright._framework.constraints import at_most
from camwright._reading.quantities import apart_from_edges
from camwright._reading.wording import counted, listed
from profiles.curve import Corner, Curve, Piece
from profiles.epsilons import LENGTH_EPS

GENTLER = "make the motion gentler there"


@dataclass(frozen=True, eq=False)
class Side:
    """The flank at `distance` to the left of a pitch curve. `name` is that of its part or wall.

    A `given` flank is the user's own outline, from which the pitch curve was made.
    A `draft` is for the live page's first picture, and never for a check or a file.
    """

    name: str
    pitch: Curve
    distance: float
    given: Curve | None = None
    draft: bool = False

    @cached_property
    def curve(self) -> Curve | None:
        """The trimmed flank, running as the pitch curve does, or None if nothing of it is left."""
        try:
            return self.given or offset(self.pitch, self.distance, self.draft)
        except GeometryError:
            return None

    @cached_property
    def bend(self) -> Bend | None:
        """The pitch curve's tightest turn toward this side."""
        return tightest(self.pitch, math.copysign(1, self.distance))

    @property
    def margin(self) -> float:
        """The flank's own least convex radius. Below zero it is undercut."""
        return self.bend.radius - abs(self.distance) if self.bend else math.inf

    @property
    def edges(self) -> list[Corner]:
        """The pitch curve's corners at which this flank is trimmed to a sharp edge."""
        return [corner for corner in self.pitch.corners if corner.angle * self.distance > 0]

    @cached_property
    def corner_gap(self) -> float:
        """How far the roller stands off the edge that is left at a corner of the pitch curve."""
        return self._gap(np.array([corner.point for corner in self.edges])) if self.edges else 0.0

    @cached_property
    def undercut(self) -> bool:
        """Whether the roller cuts away its own flank, in a bend or from across a neck."""
        if self.given:
            return False
        if self.margin <= 0 or self.curve is None:
            return True
        if is_untrimmed(self.pitch, self.curve):
            return False
        return self._gap(sketch(self.pitch).points) > self.corner_gap + SAMPLING_ACCURACY

    @property
    def ends_too_soon(self) -> bool:
        """Whether it is undercut only because an edge would lie beyond an open curve's end."""
        if self.pitch.closed or self.margin <= 0 or not self.undercut:
            return False
        first, last = self.pitch.pieces[0].ends, self.pitch.pieces[-1].ends
        start, end, more = complex(first.point[0]), complex(last.point[1]), 2 * abs(self.distance)
        before = Piece.line(start - more * complex(first.tangent[0]), start)
        after = Piece.line(end, end + more * complex(last.tangent[1]))
        return not replace(self, pitch=Curve((before, *self.pitch.pieces, after))).undercut

    def _gap(self, points: np.ndarray) -> float:
        if self.curve is None:
            return 0.0
        return float(np.abs(project(self.curve, points).distances).max()) - abs(self.distance)


def undercut_check(
    sides: Sequence[Side],
    key: str,
    diameter: float,
    *others: Remedy,
    first: Remedy | None = None,
    lead: Remedy | None = None,
) -> Finding:
    """The check that a roller can follow each flank.

    `key` is the roller diameter's. A `first` remedy is offered before a smaller roller.
    `lead` lengthens the ends of an open pitch curve.
    """
    margin = min(side.margin for side in sides)
    cut = [f"the {side.name.replace('-', ' ')}" for side in sides if side.undercut]
    roller = Message("roller {:g mm}", diameter)
    # The roller's radius must stay under that of the pitch curve's tightest bend.
    fits = at_most("undercut", diameter / 2, diameter / 2 + margin)
    if not cut:
        spare = Message(", with {:.3f mm} of radius to spare", margin) if margin < math.inf else ""
        edges = apart_from_edges(sum(len(side.edges) for side in sides))
        return passed(fits, roller + " follows every bend" + spare + edges)
    if lead and all(side.ends_too_soon for side in sides if side.undercut):
        fault = Message("the level end is too short for {} to pass the corner by it", roller)
        return failed("undercut", fault, lead)
    guess = diameter + 2 * margin - LENGTH_EPS if margin <= 0 else None
    limit = (guess if guess and guess > 0 else diameter) / 20
    smaller = Remedy(key, limit, guess, wording="use")
    remedies = [*([first] if first else []), smaller, *others]
    fault = roller + f" undercuts {listed(cut)}"
    return failed(fits if margin <= 0 else "undercut", fault, *remedies, otherwise=GENTLER)


def greatest_corner(pitch: Curve) -> float:
    return max((abs(math.degrees(corner.angle)) for corner in pitch.corners), default=0.0)


def corner_check(pitch: Curve, sides: Sequence[Side], advice: str) -> Finding:
    if not pitch.corners:
        return passed("corners", "the pitch curve has no corner")
    corners, angle = counted(len(pitch.corners), "corner"), greatest_corner(pitch)
    message: Text = f"the pitch curve has {corners} of up to {angle:.3f}°, where the speed jumps"
    if gap := max((side.corner_gap for side in sides if not side.undercut), default=0.0):
        message += ". The flank is trimmed to a sharp edge there, "
        message += Message("and the roller stands off it by up to {:.3g mm}", gap)
    return warned("corners", message + f"; {advice}")
