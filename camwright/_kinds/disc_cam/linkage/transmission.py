"""The transmission from a follower's arm to its tool, on a cam of a given size."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cad.messages import Message, Quantity, Text
from cad.units import rounded
from camwright._framework.constraints import Constraint, below
from camwright._framework.pitch_table import PitchTable
from camwright._kinds.disc_cam.linkage.keys import LinkageTable
from camwright._kinds.disc_cam.spec import KindSpec
from profiles.curve import Reals
from profiles.followers.cam import Arm
from profiles.followers.linkage import Lever, Linkage, Linked, arm_motion, assemblies, point_of
from profiles.followers.tool import Tool
from profiles.jet import Jet
from profiles.motions.motion import Motion, State
from profiles.peaks import Peak

# An arm stops this far, in radians, short of where it would begin to come back to the cam.
_SWING_MARGIN = 1e-3
# A flat face that turns with its cam must stay under this share of the cam's speed.
_FASTEST_FACE = 0.999


@dataclass(frozen=True, eq=False)
class Transmission:
    """`law` is the tool's motion. `arm` is the follower at the least lift, in its default frame.

    A transmission with a `fault` has no motion, loads or angles.
    """

    spec: KindSpec
    keys: LinkageTable
    law: Motion
    arm: Arm

    @cached_property
    def assemblies(self) -> list[tuple[float, Linked]]:
        """Each assembly of the linkage, with its tool's distance from the position given."""
        tool, length = self.keys.tool, self.keys.link_length
        return assemblies(self.keys.lever_on(self.arm), length, tool) if tool and length else []

    @cached_property
    def linkage(self) -> Linkage:
        return self.assemblies[0][1] if self.keys.tool else Lever(self.keys.lever_on(self.arm))

    @property
    def stroke(self) -> float:
        return float(np.ptp(self.law.extent))

    @property
    def _most_swing(self) -> float:
        """The arm's swing to where it is farthest from the cam's axis."""
        flat = self.spec.follower.shape == "flat"
        return min(self.arm.angle - (math.pi / 2 if flat else 0), math.pi) - _SWING_MARGIN

    @cached_property
    def reach(self) -> float:
        """The greatest stroke that the transmission can make."""
        if self.keys.tool and not self.assemblies:
            return 0.0
        return max(self.linkage.reach(self._most_swing), 0.0)

    @property
    def within_reach(self) -> Constraint:
        return below("linkage", self.stroke, self.reach)

    def shown(self, stroke: float, down: bool = False) -> Quantity:
        """A stroke in the unit of the lifts. A bound is rounded `down`, so that it holds."""
        unit = self.spec.lift_unit
        value = math.degrees(stroke) if unit == "°" else stroke
        return Quantity(rounded(value, False, 4) if down else float(f"{value:.6g}"), unit)

    @cached_property
    def fault(self) -> Text | None:
        """Why the transmission can't give the tool its law, if it can't."""
        if (tool := self.keys.tool) and not self.assemblies:
            (end,) = point_of(self.keys.lever_on(self.arm), np.zeros(1))
            fault = "the link can't be put in at the least lift, where it must be "
            if isinstance(tool, Arm):
                apart = abs(end - tool.pivot)
                lengths = abs(apart - tool.length), apart + tool.length
                return fault + Message("from {:.5g (mm)} to {:.5g mm} long", *lengths)
            apart = abs(((end - tool.origin) / np.exp(1j * tool.direction)).imag)
            return fault + Message("over {:.5g mm} long", apart)
        if not self.within_reach.holds:
            most, asked = self.shown(self.reach, down=True), self.shown(self.stroke)
            cause = self._reach_cause
            return Message("it can make a stroke of {} at most, and not {}: {}", most, asked, cause)
        return face_speed_fault(self.spec, self.motion)

    @property
    def _reach_cause(self) -> str:
        """What limits the stroke."""
        end = np.array([self.reach])
        with np.errstate(invalid="ignore", divide="ignore"):
            swing = self.linkage.arm_position(Jet((end,))).value[0]
            if isinstance(self.linkage, Lever) or swing > self._most_swing - _SWING_MARGIN:
                return "the arm can swing no further from the cam"
            at_lever, at_tool = self.linkage.angles(end)
        if not at_tool[0] < at_lever[0]:
            return "the lever and the link come into line"
        if self.keys.type == "rocker":
            return "it locks, with the link and the rocker in line"
        return "it locks, with the link square to the slide"

    @cached_property
    def motion(self) -> Motion:
        """The arm's motion."""
        return arm_motion(self.linkage, self.law)

    def lifts(self, drives: Reals) -> Reals:
        """The tool's positions, from its least lift."""
        return self.law.at(drives).position - self.law.extent[0]

    def link_angles(self, state: State) -> Reals:
        """The link's degrees from a dead point at the lever and at the tool, in the law."""
        assert isinstance(self.linkage, Linked)
        return np.degrees(self.linkage.angles(state.position - self.law.extent[0]))

    def least_angle(self, at_tool: bool, exact: bool = True) -> Peak:
        """The link's least angle from a dead point in degrees, at one of its ends, and where."""
        angle, place = self.law.peak(lambda state: -self.link_angles(state)[int(at_tool)], exact)
        return Peak(-angle, place)

    def tool(self, arm_inertia: float) -> Tool:
        """Where the loads act. On a rocker that is the link's end."""
        linkage, scale = self.linkage, self.linkage.mm_per_unit
        motion = self.law.mapped(level=-scale * self.law.extent[0], lift=scale)
        return Tool(motion, lambda s: scale * linkage.tool_position(s), arm_inertia)

    def with_errors_at_tool(self, table: PitchTable, sign: int) -> PitchTable:
        """The table, with a flank's errors given at the tool. A return cam's `sign` is -1."""
        turns = self.keys.type == "rocker"

        def gain(drives: Reals) -> Reals:
            s = Jet.variable(self.motion.at(drives).position, 1)
            moved = sign * table.response.gain(drives) * self.linkage.tool_position(s).derivative(1)
            return moved if turns else np.radians(moved)

        response = table.response._replace(unit="deg" if turns else "mm", gain=gain, law=self.law)
        return replace(table, response=response)


def face_speed_fault(spec: KindSpec, motion: Motion) -> str | None:
    """The fault, if a flat arm with this motion would turn as fast as its cam."""
    if spec.follower.type != "oscillating-flat":
        return None
    sense = -1 if (spec.cam.rotation == "ccw") != spec.follower.mirrored else 1
    if (speed := motion.peak(lambda state: sense * state.speed).value) < _FASTEST_FACE:
        return None
    fault = f"the face would turn with the cam at {speed:.3g} times the cam's speed, and lose it"
    return fault if spec.linkage else f"{fault}; make that step over {speed:.3g} times as long"
