"""The forces of a follower that has a mass, a spring and an outside force, and that may vibrate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camwright._kinds._cams.loads.base import FollowerForce, Loads
from camwright._kinds._cams.loads.keys import FollowerLoad
from camwright._kinds._cams.track import Track
from profiles.curve import Reals
from profiles.followers.loads import Loading
from profiles.followers.tool import Tool
from profiles.followers.train import Train
from profiles.motions.motion import Motion, State

# A chart has so many points for each swing of the train, within these bounds.
_POINTS_IN_A_WAVE, _FEWEST_POINTS, _MOST_POINTS = 12, 360, 3000


@dataclass(frozen=True, eq=False, kw_only=True)
class RunningFollower(Loads):
    """The first track's flank pushes the follower out. A second flank or track brings it back.

    The loads act at `tool`.
    """

    contacts: Sequence[Track]
    load: FollowerLoad
    tool: Tool

    @cached_property
    def train(self) -> Train:
        load, force = self.load, self.load.outside_force + self.load.spring_preload
        rigid = Loading(self.rate, load.follower_mass, force, load.spring_rate, self.tool)
        return Train(rigid, self.contacts[0].motion, load.natural_frequency, load.damping)

    @property
    def motion(self) -> Motion:
        return self.train.resolved

    @cached_property
    def shown(self) -> State:
        if not self.train.ringing:
            return self.motion.samples
        count = np.clip(_POINTS_IN_A_WAVE * self.train.waves, _FEWEST_POINTS, _MOST_POINTS)
        return self.train.motion.sampled(int(count))

    @property
    def bounded(self) -> bool:
        return not self.train.resonant

    @property
    def sprung(self) -> bool:
        """Whether only forces keep the follower on the cam."""
        return len(self.contacts) == 1 and not self.contacts[0].outer

    @property
    def has_mass(self) -> bool:
        return self.train.rigid.has_mass

    @property
    def pressed(self) -> bool:
        """Whether any force acts on a follower at rest."""
        return bool(self.load.outside_force or self.load.spring_preload or self.load.spring_rate)

    def _second_state(self, state: State) -> State:
        """The state of a conjugate pair's second follower."""
        position = sum(self.train.motion.extent) - state.position
        return State(state.drive, position, *-np.array(state[2:]))

    def _contact(self, state: State) -> tuple[Reals, Reals]:
        """The normal force, negative on a returning flank, and both bodies' curvatures added."""
        effort = self.train.loading.effort(state)
        lever, curvature = self.contacts[0].lever_and_curvature(state, effort < 0)
        if len(self.contacts) > 1:
            back = self.contacts[1].lever_and_curvature(self._second_state(state), effort < 0)
            lever, curvature = np.where(effort < 0, back, (lever, curvature))
        with np.errstate(divide="ignore", invalid="ignore"):
            return effort / lever, curvature

    def signed_force(self, state: State) -> Reals:
        return self._contact(state)[0]

    def forces(self, state: State) -> list[FollowerForce]:
        force, curvature = self._contact(state)
        if self.contacts[0].outer:
            return [FollowerForce(np.abs(force), curvature)]
        signs = (1, -1)[: len(self.contacts)]
        return [FollowerForce(np.maximum(sign * force, 0), curvature) for sign in signs]

    def spins(self, state: State) -> list[Reals]:
        first, *others = self.contacts
        wall = np.where(self.signed_force(state) < 0, -1.0, 1.0) if first.outer else 1
        second = (track.roller_spin(self._second_state(state), 1) for track in others)
        return [first.roller_spin(state, wall), *second]

    def drive_load(self, state: State) -> Reals:
        return self.train.loading.drive_load(state) / (1 if self.drive.slides else 1000)
