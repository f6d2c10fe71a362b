"""Rollers in space by plain trigonometry, and what they meet in a re-read solid."""

import io
import math

import numpy as np
import trimesh


def in_cam_frame(points, angle, rotation=1):
    """Points of the machine, as the cam sees them when it has turned by an angle."""
    cos, sin = math.cos(rotation * angle), math.sin(rotation * angle)
    return np.asarray(points, float) @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def reread(step, folder):
    """The one valid solid of a STEP file's bytes."""
    import cadquery as cq

    (folder / "reread.step").write_bytes(step)
    (solid,) = cq.importers.importStep(str(folder / "reread.step")).solids().vals()
    assert solid.isValid()
    return solid


def reread_mesh(stl):
    body = trimesh.load_mesh(io.BytesIO(stl), "stl")
    assert body.is_volume
    return body


class Feeler:
    """Measures from a roller's axis to a solid, along rays that are square to the axis."""

    def __init__(self, solid):
        from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector

        self.rays = IntCurvesFace_ShapeIntersector()
        self.rays.Load(solid.wrapped, 1e-7)

    def distance(self, point, direction, limit):
        """How far a ray goes before it meets a face: the limit if it meets none."""
        from OCP.gp import gp_Dir, gp_Lin, gp_Pnt

        self.rays.Perform(gp_Lin(gp_Pnt(*point), gp_Dir(*direction)), 0, limit)
        return min((self.rays.WParameter(i + 1) for i in range(self.rays.NbPnt())), default=limit)

    def room(self, axis_at, angle, share, radius, upward):
        """The gaps (below, above, least all round) at a share of the roller's length.

        `axis_at(angle)` gives the roller's two ends in the cam's frame. A roller touches square
        to its axis and to its own velocity, which is found by differences.
        """
        before, here, after = (
            np.array([1 - share, share]) @ axis_at(angle + step) for step in (-1e-6, 0, 1e-6)
        )
        first, last = axis_at(angle)
        axis = (last - first) / np.linalg.norm(last - first)
        normal = np.cross(axis, after - before)
        normal *= math.copysign(1 / np.linalg.norm(normal), normal @ upward)
        turns = (math.pi, 0, *(side + d for side in (0, math.pi) for d in (-0.9, -0.05, 0.05, 0.9)))
        directions = (math.cos(a) * normal + math.sin(a) * np.cross(axis, normal) for a in turns)
        gaps = [self.distance(here, ray, radius + 1) - radius for ray in directions]
        return gaps[0], gaps[1], min(gaps)
