"""A cam with its follower's shape: its flanks, and what can be measured on them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cad.curves.untangle import untangle
from cad.errors import GeometryError
from camwright._vocabulary.flanks import Side
from camwright._vocabulary.pitch_table import Drive, PitchTable, Response
from profiles.curve import Curve, Piece, Reals
from profiles.followers.cam import SLIDING, Arm, Cam
from profiles.jet import Jet
from profiles.motions.motion import State
from profiles.peaks import Peak

# Beyond these pressure angles, in degrees, a follower is apt to bind.
CUSTOMARY_FOR_SLIDE, CUSTOMARY_FOR_ARM = 30.0, 45.0
# A slower fall than this, for a radian or a mm of the drive, is a dwell with rounding.
_SPEED_EPSILON = 1e-11
# A flank's radius under this, in mm, is an edge.
_NO_RADIUS = 1e-6
CAM_ANGLE = Drive("cam_angle_deg")
TRAVEL = Drive("travel_mm", 1.0)


@dataclass(frozen=True, eq=False)
class Track:
    """A cam with its follower's shape, and so with its flanks.

    `name` is the flank's. A roller in a groove also has an `outer` flank, `clearance` away.
    Where the motion came from an `outline`, that is the working flank.
    A `draft` has flanks that are only to be looked at.
    """

    name: str
    cam: Cam
    roller_radius: float = 0.0
    outer: str = ""
    clearance: float = 0.0
    own_drive: Drive | None = None
    outline: Curve | None = None
    draft: bool = False

    @property
    def drive(self) -> Drive:
        return self.own_drive or (TRAVEL if self.cam.rotation == SLIDING else CAM_ANGLE)

    @property
    def customary_angle(self) -> float:
        return CUSTOMARY_FOR_ARM if isinstance(self.cam.follower, Arm) else CUSTOMARY_FOR_SLIDE

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        if not self.roller_radius:
            return ()
        pitch, inward = self.cam.pitch, self.cam.inward
        far = -inward * (self.roller_radius + self.clearance)
        outer = Side(self.outer, pitch, far, draft=self.draft)
        given = self.outline and (self.outline if inward > 0 else self.outline.reversed())
        inner = Side(self.name, pitch, inward * self.roller_radius, given, self.draft)
        return (inner, outer)[: 1 + bool(self.outer)]

    @cached_property
    def flank(self) -> Curve | None:
        """The working flank, with the material on its left, or None if nothing of it stands."""
        if self.outline:
            return self.outline
        curve = self.sides[0].curve if self.sides else self._own_flank()
        return curve if curve is None or self.cam.inward > 0 else curve.reversed()

    @cached_property
    def outer_flank(self) -> Curve | None:
        curve = self.sides[1].curve if self.outer else None
        return curve if curve is None or self.cam.inward < 0 else curve.reversed()

    def _own_flank(self) -> Curve | None:
        """Where the speed jumps, the contact leaps along a flat face, and leaves a straight."""
        if not self.cam.flat:
            return self.cam.pitch
        pieces, pitch = [], self.cam.pitch.pieces
        for piece, following in zip(pitch, (*pitch[1:], pitch[0]), strict=True):
            point, tangent = complex(piece.ends.point[1]), complex(piece.ends.tangent[1])
            leap = ((following.ends.point[0] - point) / tangent).real
            pieces += [piece, Piece.bent(point, tangent, leap, 0.0)][: 1 + int(abs(leap) > 1e-7)]
        try:
            return untangle(Curve(tuple(pieces), closed=True))
        except GeometryError:
            return None

    def sharpness(self, state: State) -> Reals:
        """Minus the convex radius of the flank, or of the tighter one. Over 0 is undercut."""
        frames = self.cam.frames(state)
        if self.cam.flat:
            return -frames.speed / np.maximum(self.cam.inward * frames.turn, 1e-9)
        curvature = self.cam.inward * frames.curvature
        radius = 1 / np.maximum(curvature, 1e-9) - self.roller_radius
        if not self.outer:
            return -radius
        outer = 1 / np.maximum(-curvature, 1e-9) - self.roller_radius - self.clearance
        return -np.minimum(radius, outer)

    @cached_property
    def tightest(self) -> Peak:
        value, place = self.cam.motion.peak(self.sharpness)
        return Peak(-value if value > -1e8 else math.inf, place)

    def pressure_angle(self, state: State) -> Reals:
        return np.degrees(self.cam.contact(state).pressure_angle)

    def lean(self, state: State) -> Reals:
        return np.angle(self.cam.contact(state).push)

    def bearing(self, state: State, pulled: NDArray[np.bool_]) -> tuple[Reals, Reals]:
        """The follower's push along the normal, and both bodies' curvatures added.

        They are the outer flank's where the follower must be `pulled` back, if there is one.
        """
        contact, radius = self.cam.contact(state), self.roller_radius
        curvature = np.where(pulled & bool(self.outer), -contact.curvature, contact.curvature)
        with np.errstate(divide="ignore", invalid="ignore"):
            return contact.push.real, 1 / (radius - radius**2 * curvature) if radius else curvature

    def returning(self, state: State) -> NDArray[np.bool_]:
        """Where the working flank falls away, and lets its follower back."""
        return state.speed < -_SPEED_EPSILON

    def driving(self, state: State) -> NDArray[np.bool_]:
        """Where a flank pushes or holds the follower. In a groove, one wall always does."""
        return ~self.returning(state) | bool(self.outer)

    @cached_property
    def steepest(self) -> Peak:
        return self.cam.motion.peak(self.pressure_angle)

    @cached_property
    def face(self) -> tuple[float, float]:
        """From where to where the contact runs on a flat face, to the left of its point."""
        cam = self.cam

        def along(state: State) -> Reals:
            contact, own = cam.contact(state), cam.follower.point(Jet((state.position,))).value
            return ((contact.point - own) / contact.normal).imag

        return -cam.motion.peak(lambda s: -along(s)).value, cam.motion.peak(along).value

    @property
    def edges(self) -> list[str]:
        """Where a jump in speed leaves a sharp edge on a flank, or an outline has one."""
        if self.outline and (self.cam.flat or self.sides):
            segments = self.cam.motion.segments
            on_edge = (s for s in segments if self.sharpness(s.ends).min() > -_NO_RADIUS)
            return [self.where(segment.start) for segment in on_edge]
        if self.cam.flat:
            return [self.where(jump.drive) for jump in self.cam.motion.jumps(1) if jump.size < 0]
        pitch = self.cam.pitch
        sharp = (c for c in pitch.corners if self.outer or c.angle * self.cam.inward > 0)
        return [self.where(pitch.pieces[corner.piece].start) for corner in sharp]

    def where(self, drive: float) -> str:
        shown = float(self.drive.shown(np.array(drive)))
        return f"{shown:z.5g} mm" if self.drive is TRAVEL else f"{round(shown, 2) % 360:g}°"

    def pitch_table(self, stations: Reals, prefix: str = "") -> PitchTable:
        cam = self.cam
        columns = {"pressure_angle_deg": self.pressure_angle(cam.motion.at(stations))}
        swings = isinstance(cam.follower, Arm)

        def gain(drives: Reals) -> Reals:
            lever = cam.contact(cam.motion.at(drives)).push.real
            return -cam.inward * (math.degrees(1) if swings else 1.0) / lever

        response = Response("deg" if swings else "mm", gain, self.name, cam.flat, cam.motion)
        return PitchTable(
            cam.pitch, stations, self.drive, cam.inward, response, self.sides, {}, columns, prefix
        )
