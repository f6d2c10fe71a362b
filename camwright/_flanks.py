"""The flank on one side of a pitch curve, and whether a roller can follow it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cad.curvature import Bend, tightest
from cad.distance import project
from cad.errors import GeometryError
from cad.offset import is_whole, offset
from cad.sampling import SURVEY_ACCURACY, sketch
from camwright._checks import Finding, Remedy, failed, listed, passed, warned
from profiles.curve import Curve


@dataclass(frozen=True, eq=False)
class Side:
    """The flank at `distance` to the left of a pitch curve. `name` is that of its part or wall."""

    name: str
    pitch: Curve
    distance: float

    @cached_property
    def curve(self) -> Curve | None:
        """The trimmed flank, running as the pitch curve does, or None if nothing of it stands."""
        try:
            return offset(self.pitch, self.distance)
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

    @cached_property
    def corner_gap(self) -> float:
        """How far the roller stands off the edge that is left at a corner of the pitch curve."""
        corners = [c.point for c in self.pitch.corners if c.angle * self.distance > 0]
        return self._gap(np.array(corners)) if corners else 0.0

    @cached_property
    def undercut(self) -> bool:
        """Whether the roller cuts away its own flank, in a bend or from across a neck."""
        if self.margin <= 0 or self.curve is None:
            return True
        if is_whole(self.pitch, self.curve):
            return False
        return self._gap(sketch(self.pitch).points) > self.corner_gap + SURVEY_ACCURACY

    def _gap(self, points: np.ndarray) -> float:
        if self.curve is None:
            return 0.0
        return float(np.abs(project(self.curve, points).distances).max()) - abs(self.distance)


def undercut_check(
    sides: Sequence[Side], key: str, diameter: float, *others: Remedy, first: Remedy | None = None
) -> Finding:
    """`key` is the roller diameter's. A `first` remedy is offered before a smaller roller."""
    margin = min(side.margin for side in sides)
    cut = [f"the {side.name.replace('-', ' ')}" for side in sides if side.undercut]
    if not cut:
        spare = f", with {margin:.3f} mm of radius to spare" if math.isfinite(margin) else ""
        return passed("undercut", f"roller {diameter:g} mm follows every bend{spare}")
    guess = diameter + 2 * margin - 1e-9 if margin <= 0 else None
    limit = (guess if guess and guess > 0 else diameter) / 20
    smaller = Remedy(key, limit, guess, wording="use {}")
    remedies = [*([first] if first else []), smaller, *others]
    return failed("undercut", f"roller {diameter:g} mm undercuts {listed(cut)}", *remedies)


def greatest_corner(pitch: Curve) -> float:
    return max((abs(math.degrees(corner.angle)) for corner in pitch.corners), default=0.0)


def corner_check(pitch: Curve, sides: Sequence[Side], advice: str) -> Finding:
    if not pitch.corners:
        return passed("corners", "the pitch curve has no corner")
    count = len(pitch.corners)
    message = (
        f"the pitch curve has {count} corner{'s' * (count > 1)} of up to "
        f"{greatest_corner(pitch):.3f}°, where the speed jumps"
    )
    if gap := max((side.corner_gap for side in sides if not side.undercut), default=0.0):
        message += (
            f". The flank is trimmed there, and the roller stands off it by up to {gap:.3f} mm"
        )
    return warned("corners", f"{message}; {advice}")
