"""The flanks of a pitch curve that a user gave as points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from cad.curves.sampling import line_string, sample
from cad.drafting.dxf import Dialect, Layer, dxf_bytes
from cad.messages import worded
from cad.parts.shapes import Part, Plate
from cad.units import rounded
from camwright._framework.checks import Advice, Check, with_advice
from camwright._framework.flanks import Side
from camwright._framework.schema import Machining
from camwright._reading.wording import listed
from camwright._writing.formats import File, step_bytes
from profiles.curve import Curve
from profiles.epsilons import SAME_RATIO

_TOLERANCE: float = Machining.model_fields["tolerance"].default
# The ring round a closed outer flank is this wide at its narrowest, in mm.
_RIM = 10.0


class Roller(NamedTuple):
    """`side` names the flanks that must not be undercut. `thickness` is that of the solids."""

    diameter: float
    side: str | None
    thickness: float


@dataclass(frozen=True, eq=False)
class PointFlanks:
    pitch: Curve
    inward: int
    roller: Roller

    def _sides(self, diameter: float) -> list[Side]:
        sides = {"inner": self.inward, "outer": -self.inward}
        wanted = [name for name in sides if name == self.roller.side] or sides
        return [Side(f"{name}-flank", self.pitch, sides[name] * diameter / 2) for name in wanted]

    def _required(self, sides: list[Side]) -> list[Side]:
        """A closed profile is usually a disc cam, whose roller never touches the outer flank."""
        return sides[:1] if self.pitch.closed and self.roller.side is None else sides

    @cached_property
    def _roller_sides(self) -> list[Side]:
        return self._sides(self.roller.diameter)

    @cached_property
    def _is_simple(self) -> bool:
        return bool(line_string(self.pitch).is_simple)

    @property
    def usable_sides(self) -> list[Side]:
        return [side for side in self._roller_sides if self._is_simple and not side.undercut]

    @property
    def margin(self) -> float:
        return min(side.margin for side in self._required(self._roller_sides))

    @cached_property
    def checks(self) -> list[Check]:
        if not self._is_simple:
            fault = "the profile crosses itself; no roller mends this: put its points in order"
            return [with_advice(Check("undercut", "fail", fault), Advice(lack="no key"))]
        roller = f"roller {self.roller.diameter:g} mm"
        if cut := [side for side in self._required(self._roller_sides) if side.undercut]:
            flanks = listed(f"the {side.name.replace('-', ' ')}" for side in cut)
            advice = self._advice()
            message = f"{roller} undercuts {flanks}; {worded(advice.text)}"
            return [with_advice(Check("undercut", "fail", message), advice)]
        spare = f", with {self.margin:.3f} mm of radius to spare" if self.margin < math.inf else ""
        checks = [Check("undercut", "pass", f"{roller} follows every bend{spare}")]
        if (
            gap := max(side.corner_gap for side in self._required(self._roller_sides))
        ) > _TOLERANCE:
            message = (
                f"{roller} can't follow a corner: the flank is trimmed to an edge there, and the "
                f"roller stands off by up to {gap:.3f} mm. It follows the rest{spare}"
            )
            checks = [Check("undercut", "warn", message)]
        if len(self.usable_sides) < len(self._roller_sides):
            message = f"{roller} would undercut it, so it is not written. Only a groove needs it"
            checks.append(Check("outer flank", "warn", message))
        return checks

    def _advice(self) -> Advice:
        diameter = self.roller.diameter + 2 * min(self.margin, 0)
        for _ in range(12):
            diameter = rounded(diameter * (1 - SAME_RATIO), up=False)
            if not any(side.undercut for side in self._required(self._sides(diameter))):
                return Advice(f"use {diameter:g} mm or less", {"--roller-diameter": diameter})
            diameter *= 0.8
        return Advice("no smaller roller was found that follows it", lack="out of range")

    def files(self) -> Iterator[File]:
        for side in self.usable_sides:
            assert side.curve
            dxf = partial(dxf_bytes, [Layer("CUT", (side.curve,))], _TOLERANCE, Dialect())
            yield File(f"{side.name}.dxf", "dxf", True, dxf)
            if side.curve.closed:
                flank = side.curve if side.distance > 0 else side.curve.reversed()
                part = Part(side.name, self._plate(flank, side))
                yield File(f"{side.name}.step", "step", True, partial(step_bytes, part, _TOLERANCE))

    def _plate(self, flank: Curve, side: Side) -> Plate:
        """The inner flank bounds a disc, and the outer one the opening of a ring."""
        if side.distance * self.inward > 0:
            return Plate(flank, self.roller.thickness)
        points = sample(flank).points
        middle = complex(*(round((v.min() + v.max()) / 2) for v in (points.real, points.imag)))
        rim = Curve.circle(math.ceil(np.abs(points - middle).max() + _RIM), middle)
        return Plate(rim, self.roller.thickness, (flank,))
