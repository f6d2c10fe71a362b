"""A barrel cam turning in space, with its followers. Their bodies are only for show."""

import cmath
import math

import numpy as np
import shapely

from cad.parts.shapes import Plate, Pose, Recipe
from camwright._framework.blocks import Body, Hinge, Model
from camwright._kinds._cams import scene
from camwright._kinds.barrel_cam.parts import Barrel
from profiles.curve import Curve, Points, Reals
from profiles.followers.cam import Arm


def model_of(barrel: Barrel) -> Model:
    clock, drives = scene.clock_of(barrel.track)
    bodies = [Body("part", [(barrel.drum, Pose())], angles=barrel.spec.sense * drives)]
    for channel in barrel.channels[: barrel.spec.cam.copies]:
        bodies += _follower(barrel, drives, channel.turn)
    size = math.hypot(barrel.diameter, np.ptp(barrel.height))
    caption = f"Seen from +Z the drum turns {barrel.spec.sense_name}."
    return Model("The mechanism", bodies, clock, size, (-42, 20), caption=caption)


def _follower(barrel: Barrel, drives: Reals, turn: float) -> list[Body]:
    """The rollers and what carries them, made where the track starts and then turned about Z."""
    follower, radius, outside = barrel.follower(), barrel.roller_radius, barrel.radius
    centres = np.concatenate(barrel.centres(drives[:1]))
    lifts = barrel.motion.at(drives).position
    lifts = lifts - lifts[0]

    def along_x(outline: Curve, start: float, end: float) -> tuple[Recipe, Pose]:
        """A prism whose outline is in y + iz."""
        plate = Plate(outline.moved(angle=math.pi / 2), end - start)
        return plate, Pose(start, turn=turn, tilt=math.pi / 2)

    rollers = [along_x(Curve.circle(radius, c), barrel.span[0], outside) for c in centres]
    near, far = outside + radius, outside + 1.6 * radius
    carrier = [along_x(Curve.circle(radius / 2, c), outside, far + radius / 4) for c in centres]
    if isinstance(follower, Arm):
        pivot, direction = follower.pivot, cmath.rect(1, turn)
        carrier.append(along_x(_padded_hull(np.append(centres, pivot), 0.8 * radius), near, far))
        carrier.append(along_x(Curve.circle(radius / 2, pivot), near - radius, far + radius / 4))
        point = 1j * direction * pivot.real
        hinge = Hinge((point.real, point.imag, pivot.imag), (direction.real, direction.imag, 0))
        moves = hinge, follower.sense * lifts, 0 * lifts[:1]
    else:
        ends = np.append(centres, centres[0] + 5j * radius)
        carrier.append(along_x(_padded_hull(ends, 0.8 * radius), near, far))
        moves = Hinge(), 0 * lifts[:1], lifts
    return [Body("roller", rollers, *moves), Body("body", carrier, *moves)]


def _padded_hull(points: Points, margin: float) -> Curve:
    """A counter-clockwise outline that keeps a margin round some points."""
    area = shapely.multipoints(np.stack([points.real, points.imag], axis=1)).convex_hull
    ring = shapely.orient_polygons(area.buffer(margin, quad_segs=8)).exterior
    return Curve.polygon((shapely.get_coordinates(ring)[:-1] @ [1, 1j]).tolist())
