"""An indexer's rollers by plain trigonometry, as the manual places them, and random indexers."""

import math

import numpy as np

from tests.followers import LAWS, shape_of
from tests.spatial import Feeler, in_cam_frame


class Rig:
    """Angles are the cam's, in radians."""

    def __init__(self, design):
        data = design.to_dict()
        self.index, self.cam, turret = data["index"], data["cam"], data["turret"]
        self.radius, self.pitch = turret["roller_diameter"] / 2, math.tau / self.index["stops"]
        self.span = turret["radius"] + np.array([-0.5, 0.5]) * turret["roller_width"]
        self.sense = 1 if self.cam["rotation"] == "ccw" else -1
        self.direction = -self.sense if self.cam["hand"] == "right" else self.sense

    def turret_angle(self, angle):
        """How far the turret has turned toward +Z."""
        share = min(angle % math.tau / math.radians(self.index["angle"]), 1)
        step = shape_of(self.index | {"reversed": False}, np.array([share]))[0]
        return self.direction * self.pitch * (angle // math.tau + step)

    def placed(self, roller, angle, radii, aside=0.0):
        """Points in the cam's frame, at radii along a roller and `aside` toward the next."""
        psi = (roller + 0.5) * self.pitch + self.turret_angle(angle)
        flat = (np.asarray(radii) + 1j * aside) * np.exp(1j * psi)
        points = np.stack([self.cam["centre_distance"] - flat.real, 0 * flat.real, flat.imag], -1)
        return in_cam_frame(points, angle, self.sense)

    def gaps(self, feeler, roller, angle):
        """At places along a roller: its gaps below and above, and the least all round."""
        middle, beside = (self.placed(roller, angle, self.span[0], aside) for aside in (0, 1))

        def ends(at):
            return self.placed(roller, at, self.span)

        shares = (0.002, 0.5, 0.998)
        return np.array([feeler.room(ends, angle, s, self.radius, beside - middle) for s in shares])

    def worst_misfit(self, solid, count=12):
        """The most by which a roller cuts in, or by which no roller has a whole wall each way."""
        feeler, wanted, errors = Feeler(solid), self.cam["running_clearance"] / 2, []
        index, near = math.radians(self.index["angle"]), min(4, self.index["stops"] // 2 + 1)
        for angle in [*(index * (np.arange(count) + 0.37) / count), (index + math.tau) / 2 + 0.01]:
            rollers = [k for k in range(-near, near) if self._meets(solid, k, angle)]
            gaps = np.array([self.gaps(feeler, roller, angle) for roller in rollers])
            errors += [wanted - gaps.min(), *np.abs(gaps[..., :2] - wanted).max(axis=1).min(axis=0)]
        return max(errors)

    def _meets(self, solid, roller, angle):
        psi = (roller + 0.5) * self.pitch + self.turret_angle(angle)
        half = max(vertex.Z for vertex in solid.Vertices())
        return abs(psi) < 2 and abs(self.span[0] * math.sin(psi)) < half + self.radius

    def overlap(self, cam, turret, angle, pushed=0):
        """The volume that two meshes share, as a share of a roller's. `pushed` is in degrees."""
        from manifold3d import Manifold, Mesh

        cam, turret = (
            Manifold(Mesh(np.array(m.vertices, "f4"), np.array(m.faces, "u4")))
            for m in (cam, turret)
        )
        centre = np.array([self.cam["centre_distance"], 0, 0])
        turret = turret.translate(-centre).rotate(
            (0, math.degrees(self.turret_angle(angle)) + pushed, 0)
        )
        shared = cam.rotate((0, 0, self.sense * math.degrees(angle))) ^ turret.translate(centre)
        return shared.volume() / (math.pi * self.radius**2 * np.ptp(self.span))

    def worst_overlap(self, cam, turret, count):
        angles = np.linspace(0, math.radians(self.index["angle"]), count)
        return max(self.overlap(cam, turret, angle) for angle in angles)


def sharpest_edge(body):
    """The least angle of metal at any edge of a mesh, in degrees. Needles have no true normal."""
    heights = 2 * body.area_faces / np.ptp(body.triangles, axis=1).max(axis=1)
    sound = (heights[body.face_adjacency] > 0.01).all(axis=1)
    return 180 - np.degrees(body.face_adjacency_angles[body.face_adjacency_convex & sound].max())


def random_indexer(seed):
    """A design of any size, law and hand. Some can't work."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    stops, radius = pick(3, 4, 5, 6, 6, 8, 8, 10, 12, 16, 24, 36), 10 ** random.uniform(1.1, 2.3)
    roller = min(radius * math.tau / stops * random.uniform(0.2, 0.68), 0.6 * radius)
    width = min(roller * random.uniform(0.4, 1.1), 0.5 * radius)
    centre = radius * (1.25 + random.uniform(0.6, 2.6) * (4 / stops) ** 0.7)
    law = pick(*sorted(LAWS.keys() - {"dwell", "constant-speed"}), "double-harmonic")
    index = {"stops": stops, "law": law, "angle": pick(90, 120, 180, 270, random.uniform(50, 350))}
    if law != "double-harmonic":
        index |= {"steady_share": pick(0, 0, 0.5), "inflection": pick(0.5, 0.5, 0.35)}
    cam = {"centre_distance": centre, "rotation": pick("ccw", "cw"), "hand": pick("right", "left")}
    cam |= {"running_clearance": pick(0, 0, roller / 100), "keyway_angle": random.uniform(0, 360)}
    cam["bore"] = pick(0, round((centre - radius - width) * 0.7))
    if random.random() < 0.35:
        half = min(math.pi / stops * random.uniform(0.9, 3.2), 1.2)
        cam["length"] = 2 * (radius + width / 2 + roller / 4) * math.sin(half)
    turret = {"radius": radius, "roller_diameter": roller, "roller_width": width}
    turret |= {"bore": pick(0, round(radius / 3)), "stud_diameter": pick(None, 0.4 * roller)}
    return {"kind": "globoidal-indexer", "index": index, "cam": cam, "turret": turret}
