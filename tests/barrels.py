"""A barrel cam's rollers by plain trigonometry, as the manual places them, and random barrels."""

import math
from typing import NamedTuple

import numpy as np

from tests.followers import LAWS, lift_of
from tests.random_motions import random_steps
from tests.spatial import Feeler


class Roller(NamedTuple):
    """`below` and `above` are its gaps to its walls, or None where it has no wall."""

    ahead: float
    turn: float
    below: float | None
    above: float | None


class Rig:
    """Angles are the cam's, in radians."""

    def __init__(self, evaluation):
        design = evaluation.design.to_dict()
        self.cam, self.follower, self.drum = (design[key] for key in ("cam", "follower", "drum"))
        self.steps, self.closed = design["motion"], self.cam["track"] == "closed"
        self.outside = evaluation.figures["diameter_mm"] / 2
        self.radius, width = self.follower["roller_diameter"] / 2, self.follower["roller_width"]
        depth = self.drum["groove_depth"] or width + 1
        self.through = depth == "through"
        self.inside = self.drum["bore"] / 2 if self.through else self.outside - depth
        self.tip = max(self.outside - width, self.inside)
        self.start = math.radians(self.cam["start_angle"])
        self.end = self.start + math.radians(sum(step["angle"] for step in self.steps))
        self.levels = np.cumsum([0, *(step["lift"] or 0 for step in self.steps)])

    @property
    def rollers(self):
        gap, copies = self.drum["running_clearance"], self.cam["copies"]
        if self.cam["closure"] == "rib":
            half = self.radius + (self.drum["rib_thickness"] or 2 * self.radius) / 2
            return [Roller(half, 0, 0, None), Roller(-half, 0, None, gap)]
        above = gap if self.cam["closure"] == "groove" else None
        return [Roller(0, math.tau * index / copies, 0, above) for index in range(copies)]

    def points(self, roller, angles, x):
        """The points of the roller's axis at x, in the cam's frame."""
        degrees = np.degrees(angles - self.start)
        lift = lift_of(self.steps, degrees % 360 if self.closed else degrees) - self.levels.min()
        y, z = 0 * lift, lift + roller.ahead
        if arm := self.follower["arm_length"]:
            half = np.radians(np.ptp(self.levels)) / 2
            cos, sin = np.cos(np.radians(lift) - half), np.sin(np.radians(lift) - half)
            y = self.follower["pivot_distance"] - arm * cos + roller.ahead * sin
            z = arm * (np.sin(half) + sin) + roller.ahead * cos
        sense = 1 if self.cam["rotation"] == "ccw" else -1
        plan = (x + 1j * y) * np.exp(1j * (roller.turn - sense * angles))
        return np.stack([plan.real, plan.imag, z], axis=-1)

    def normals(self, roller, angles, x):
        """Upward, and square to the roller's axis and to its velocity."""
        axis = self.points(roller, angles, x + 1) - self.points(roller, angles, x)
        velocity = self.points(roller, angles + 1e-6, x) - self.points(roller, angles - 1e-6, x)
        normals = np.cross(axis, velocity) * (-1 if self.cam["rotation"] == "ccw" else 1)
        return normals / np.linalg.norm(normals, axis=-1, keepdims=True)

    def angles(self, count):
        return self.start + (self.end - self.start) * (np.arange(count) + 0.37) / count

    def worst_misfit(self, solid, count=12):
        """The most by which a roller misses a wall or cuts into the solid, along its length."""
        feeler, errors = Feeler(solid), []
        for roller in self.rollers:

            def ends(angle, roller=roller):
                own = (self.points(roller, np.array([angle]), x) for x in (self.tip, self.outside))
                return np.concatenate(list(own))

            for angle in self.angles(count):
                for share in (0.001, 0.35, 0.7, 0.97):
                    x, here = self.tip + share * (self.outside - self.tip), np.array([angle])
                    centre, up = self.points(roller, here, x)[0], self.normals(roller, here, x)[0]
                    *gaps, least = feeler.room(ends, angle, share, self.radius, up)
                    errors.append(max(-least, 0))
                    for gap, wanted, side in zip(gaps, roller[2:], (-1, 1), strict=True):
                        # Where the roller is off to one side, its outer end is in the open.
                        wall = centre + side * (self.radius + (wanted or 0)) * up
                        if wanted is not None and np.hypot(*wall[:2]) < self.outside - 1e-3:
                            errors.append(abs(gap - wanted))
        assert len(errors) > 5 * count
        return max(errors)


def random_barrel(seed):
    """A design of any closure, follower and track. Some can't work."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    roller, swings, opened = random.uniform(3, 22), random.random() < 0.35, random.random() < 0.35
    width, diameter = roller * random.uniform(0.4, 1), roller * random.uniform(3.5, 9)
    stroke = random.uniform(5, 30) if swings else diameter * random.uniform(0.05, 0.6)
    follower = {"roller_diameter": roller, "roller_width": width}
    if swings:
        arm = diameter * random.uniform(0.5, 1.5)
        follower |= {"type": "oscillating-roller", "arm_length": arm}
        follower["pivot_distance"] = arm + diameter * random.uniform(-0.1, 0.07)
    cam = {"diameter": pick(diameter, diameter, "auto"), "rotation": pick("ccw", "cw")}
    cam |= {"start_angle": pick(0, 0, random.uniform(-200, 200))}
    cam["closure"] = "groove" if opened else pick("groove", "groove", "spring", "rib")
    drum = {"running_clearance": pick(0, 0.02, 0.3), "rim": random.uniform(1, 10)}
    drum |= {"bore": pick(0, round(diameter / 4)), "keyway_angle": random.uniform(0, 360)}
    if (opened or cam["closure"] == "spring") and random.random() < 0.5:
        drum |= {"groove_depth": "through", "bore": diameter - 2 * width, "keyway": False}
    steps = random_steps(random, stroke)
    if opened:
        cam |= {"track": "open", "copies": pick(1, 1, 2, 3)}
        span = random.uniform(0.3, 1.1) * pick(360, 360, 800) / cam["copies"]
        law = str(random.choice(sorted(LAWS.keys() - {"dwell"})))
        steps = [{"law": law, "angle": span, "lift": stroke * pick(1, -1)}]
        if pick(0, 1) and law != "constant-speed":
            steps.append({"law": "dwell", "angle": span / 10})
    return {"kind": "barrel-cam", "cam": cam, "follower": follower, "drum": drum, "motion": steps}
