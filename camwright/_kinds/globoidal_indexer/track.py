"""An indexer's walls, in the terms in which the limits and the timing ask about any cam."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cad.parts.spatial.clearances import convex_radius
from camwright._kinds._cams.track import Track
from camwright._kinds.globoidal_indexer.parts import Indexer
from profiles.curve import Reals
from profiles.followers.cam import Arm, Cam
from profiles.motions.motion import State
from profiles.peaks import Peak


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexTrack(Track):
    """Every measure is the worst along a roller. `cam` only says how far the turret has gone."""

    indexer: Indexer

    @staticmethod
    def of(indexer: Indexer) -> "IndexTrack":
        turret = Arm(indexer.centre, indexer.spec.turret.radius, math.pi)
        cam = Cam(indexer.indexing.motion, turret, indexer.rotation)
        return IndexTrack("rib", cam, indexer.diameter / 2, indexer=indexer)

    def pressure_angle(self, state: State) -> Reals:
        """All rollers move alike, so the one nearest to the cam's axis meets the steepest wall."""
        own = self.indexer.indexing.roller(state)
        return np.degrees(self.indexer.working.pressure_angle(own).max(axis=1))

    def lean(self, state: State) -> Reals:
        return state.speed

    @cached_property
    def tightest(self) -> Peak:
        indexer, threading = self.indexer, self.indexer.threading
        radii = (
            convex_radius(threading.sweep.divided(ends), side * indexer.distance, indexer.engaged)
            for side, ends in indexer.holding.items()
        )
        return Peak(*min(radii))

    @property
    def edges(self) -> list[str]:
        """None of an indexer's laws jumps in speed."""
        return []
