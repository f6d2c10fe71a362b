"""Linkages driven forward from the arm, by a root finder and none of the product's formulas."""

import numpy as np
from scipy.optimize import brentq

from tests.followers import Rig


def cis(degrees):
    return np.exp(1j * np.radians(degrees))


class Machine:
    """A design's linkage, as the manual says. Swings are the arm's degrees from its lowest."""

    def __init__(self, evaluation):
        design = evaluation.design.to_dict()
        self.keys, self.follower = design["linkage"], design["follower"]
        self.pivot, rig = self.follower["pivot_distance"], Rig(evaluation)
        rig.follower = self.follower | {"mirrored": False, "mounting_angle": 0}
        point, normal = rig.pose(0, 0)
        arm = 1j * normal if rig.shape == "flat" else point - self.pivot
        self.lever = self.keys["lever_length"] * arm / abs(arm) * cis(self.keys["lever_angle"])

    def end(self, swing):
        return self.pivot + self.lever * cis(-swing)

    def tool(self, place):
        """The tool's point, for its mm from slide_point or its degrees from rocker_angle."""
        keys = self.keys
        if keys["type"] == "slider":
            return complex(*keys["slide_point"]) + place * cis(keys["slide_direction"])
        rocker = keys["rocker_length"] * cis(keys["rocker_angle"] + place)
        return complex(*keys["rocker_pivot"]) + rocker

    def place(self, swing, near=0.0):
        """The tool's place that is nearest to `near`, of those that the link allows."""

        def slack(place):
            return np.abs(self.tool(place) - self.end(swing)) - self.keys["link_length"]

        most = 500 if self.keys["type"] == "slider" else 180
        grid = near + np.arange(-most, most + 0.1, 0.5)
        crossed = grid[:-1][np.diff(np.sign(slack(grid))) != 0]
        low = crossed[np.abs(crossed - near).argmin()]
        return brentq(slack, low - 1e-9, low + 0.5 + 1e-9, xtol=1e-13)

    def driven(self, swings):
        """The tool's lifts and points, as the arm goes through its swings from the lowest up."""
        if self.keys["type"] == "lever":
            return np.radians(swings) * self.keys["lever_length"], self.end(swings)
        near = start = self.place(0)
        places = np.empty(len(swings))
        for index in np.argsort(swings):
            near = places[index] = self.place(swings[index], near)
        rising = np.sign(self.place(0.01, start) - start)
        return rising * (places - start), self.tool(places)

    def mounted(self, points):
        mirrored = -np.conj(points) if self.follower["mirrored"] else points
        return mirrored * cis(self.follower["mounting_angle"])


def random_linkage(rng, kind, pivot, arm_angle):
    """Keys for a linkage that works on an arm at this angle, and a stroke that it can make."""
    lever, link, turn = rng.uniform(120, 240), rng.uniform(150, 260), rng.uniform(-180, 180)
    keys = {"type": kind, "lever_length": lever, "lever_angle": turn}
    if kind == "lever":
        return keys, lever * rng.uniform(0.08, 0.16)
    along = arm_angle + turn + rng.choice([-90, 90]) + rng.uniform(-30, 30)
    tool = pivot + lever * cis(arm_angle + turn) + link * cis(along)
    direction = along + rng.choice([0, 180]) + rng.uniform(-25, 25)
    stroke = lever * rng.uniform(0.08, 0.14)
    keys["link_length"] = link
    if kind == "slider":
        return keys | {
            "slide_point": [tool.real, tool.imag],
            "slide_direction": direction % 360,
        }, stroke
    rocker, angle = rng.uniform(90, 200), (direction + 90) % 360
    centre = tool - rocker * cis(angle)
    keys |= {"rocker_pivot": [centre.real, centre.imag], "rocker_length": rocker}
    return keys | {"rocker_angle": angle - rng.uniform(0, 10)}, np.degrees(stroke / rocker)
