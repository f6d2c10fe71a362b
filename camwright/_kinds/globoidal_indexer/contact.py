"""The contact between an indexer's rollers and its rib."""

from dataclasses import dataclass

import numpy as np

from cad.parts.spatial.clearances import convex_radius
from camwright._framework.drive import CAM_ANGLE
from camwright._kinds._cams.contact import Contact
from camwright._kinds.globoidal_indexer.parts import Indexer
from profiles.curve import Reals
from profiles.motions.motion import Motion, State
from profiles.peaks import Peak


@dataclass(frozen=True, eq=False)
class IndexContact(Contact):
    """Every measure is the worst along a roller. States are those of the turret."""

    indexer: Indexer
    name = "rib"
    drive = CAM_ANGLE
    swings = True

    @property
    def motion(self) -> Motion:
        return self.indexer.indexing.motion

    def pressure_angle(self, state: State) -> Reals:
        """All rollers move alike, so the one nearest to the cam's axis meets the steepest wall."""
        own = self.indexer.indexing.roller(state)
        return np.degrees(self.indexer.nearest_roller.pressure_angle(own).max(axis=1))

    def least_radius(self, exact: bool = True) -> Peak:
        indexer, sweep = self.indexer, self.indexer.threading.sweep
        radii = (
            convex_radius(sweep.divided(ends), side * indexer.wall_offset, indexer.engaged)
            for side, ends in indexer.contact_ranges.items()
        )
        return Peak(*min(radii))
