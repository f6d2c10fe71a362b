"""The figures, checks and charts of a follower's loads, put together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cad.messages import Message
from camwright._framework.blocks import Block
from camwright._framework.checks import Finding, warned
from camwright._framework.cut import harmless_error
from camwright._framework.study import Figures
from camwright._kinds._cams.loads import drive, roller, separation, stress, vibration
from camwright._kinds._cams.loads.keys import FollowerLoad, LoadedLimits, RollerKeys, modulus_of
from camwright._kinds._cams.loads.running import RunningFollower
from camwright._kinds._cams.remedies import Remedies
from camwright._kinds._cams.track import Track
from camwright._reading.wording import listed_keys
from profiles.epsilons import SAME_LENGTH
from profiles.followers.tool import Tool


class FollowerLoads(RunningFollower):
    def figures(self) -> Figures:
        force = self.motion.peak(lambda state: np.abs(self.signed_force(state))).value
        figures = {"max_contact_force_n": force, **drive.figures(self), **separation.figures(self)}
        figures |= {**stress.figures(self), **roller.figures(self), **vibration.figures(self)}
        return figures if self.bounded else dict.fromkeys(figures)

    def harmless_error(self) -> float:
        loading, state = self.train.rigid, self.train.motion.samples
        forces, still = loading.tool_force(state), replace(loading, rate=0.0).tool_force(state)
        peak = float(np.abs(loading.tool.at(state).acceleration).max()) * self.rate**2
        if not (inertia := float(np.abs(forces - still).max())):
            return math.inf if still.any() else harmless_error(peak)
        error = harmless_error(peak, float(np.abs(forces).max()) / inertia)
        spare = float(forces.min()) if self.sprung else 0.0
        return min(error, 100 * spare / inertia) if spare > 0 else error

    def findings(self, remedies: Remedies) -> Iterator[Finding]:
        yield from vibration.findings(self)
        if not self.bounded:
            return
        if not (self.has_mass or self.pressed):
            limits = {"contact_stress": self.most_stress, "roller_life": self.least_life}
            keys = [f"limits.{key}" for key, limit in limits.items() if limit]
            ratings = ("crown_radius", "dynamic_rating", "static_rating") * self.follower.rolls
            if keys := keys + [f"follower.{k}" for k in ratings if getattr(self.follower, k)]:
                left = listed_keys(keys) + (" are" if keys[1:] else " is") + " not checked"
                yield warned("loads", "there is no mass, force or spring, so " + left)
            return
        yield from separation.findings(self, remedies.smoother)
        if self.train.motion.jumps(1):
            yield warned("loads", "the forces leave out the impacts where the speed jumps")
        if (self.load.contact_width or 0) > self.width + SAME_LENGTH:
            fault = "only {:g mm} of the flank is in contact, so {load.contact_width} is not used"
            yield warned("contact width", Message(fault, self.width))
        yield from stress.findings(self, remedies, self.has_mass)
        yield from roller.findings(self)

    def charts(self) -> list[Block]:
        if not self.bounded:
            return vibration.charts(self)
        bodies = "With the follower's vibration" if self.train.ringing else "Rigid bodies"
        below = "the follower leaves the cam" if self.sprung else "the other flank carries it"
        caption = f"{bodies}, without friction. Below zero {below}."
        force = self.series("Contact force", self.signed_force)
        return [
            self.chart("Contact force", "force_n", force, caption=caption),
            drive.chart(self),
            *stress.charts(self),
            *vibration.charts(self),
        ]


def follower_loads(
    tracks: Sequence[Track],
    follower: RollerKeys,
    load: FollowerLoad,
    limits: LoadedLimits,
    height: float,
    tool: Tool | None = None,
) -> FollowerLoads:
    """`height` is that of the flanks. By default the loads act at the first follower's point."""
    return FollowerLoads(
        contacts=tracks,
        modulus=modulus_of(load),
        rate=load.rate,
        width=min(load.contact_width or height, height),
        follower=follower,
        most_stress=limits.contact_stress,
        least_life=limits.roller_life,
        load=load,
        tool=tool or Tool.on(tracks[0].cam),
    )
