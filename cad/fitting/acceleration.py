"""The error in a follower's acceleration that comes from replacing its flank by arcs.

The arcs move the pitch curve to its left by a small n(t), and the follower by gain(t)·n(t). The
error of its acceleration is the second derivative of that by the drive t, within each arc.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.curves.distance import project
from cad.fitting.polyarc import Polyarc, beside_arc
from profiles.curve import Curve, Frames, Piece, Points, Reals

# The step of the central differences along the pitch curve, in mm. n is exact to about 1e-13 mm.
_STEP = 0.002
# Each arc is measured at a minimum number of points, and at more for each span of its piece.
_MIN_POINTS, _POINTS_PER_SPAN = 5, 6
# An arc's ends are measured this fraction of it inside, so that they stay on their side of a joint.
_INSET = 1e-4
# A flank that was drawn keeps this close to the offset of its pitch curve, in mm.
_ON_FLANK = 2e-3


class AccelerationErrors(NamedTuple):
    """The error of the acceleration at each value of the drive, and the run that each is on."""

    drives: Reals
    values: Reals
    runs: NDArray[np.intp]

    @property
    def greatest(self) -> float:
        return float(np.fmax.reduce(np.abs(self.values), initial=0.0))


@dataclass(frozen=True, eq=False)
class FollowerSensitivity:
    """A follower on the flank that lies `distance` to the left of its pitch curve.

    `gain(t)` is its motion for 1 mm by which the pitch curve lies further left, or NaN where the
    flank doesn't decide that. A `flat` face's pitch curve is the flank itself.
    """

    pitch: Curve
    distance: float
    flat: bool
    gain: Callable[[Reals], Reals]

    def touches(self, points: Points) -> NDArray[np.bool_]:
        return np.abs(project(self.pitch, points).distances - self.distance) < _ON_FLANK

    def sensitivity(self, flank: Frames) -> Reals:
        """The error of the acceleration for a unit error of curvature, at points of the flank."""
        places = self._places(flank.point, flank.tangent)
        pitch, gain = self.pitch.at(places), np.abs(self.gain(self.pitch.parameters(places)))
        known, rows = np.isfinite(gain), np.arange(len(gain))
        gain = np.interp(rows, rows[known], gain[known]) if known.any() else 0.0 * rows
        return gain * (pitch.speed - self.distance * pitch.turn) ** 2

    def errors(self, runs: Sequence[tuple[Piece, Polyarc]]) -> AccelerationErrors:
        """Along runs of arcs, each beside its piece of the flank, with the material on its left."""
        if not runs:
            return AccelerationErrors(np.empty(0), np.empty(0), np.empty(0, np.intp))
        starts, tangents, sweeps, lengths = (
            np.concatenate([getattr(arcs, name) for _, arcs in runs])
            for name in ("starts", "tangents", "sweeps", "lengths")
        )
        counts = np.concatenate(
            [np.full(len(a), _MIN_POINTS + _POINTS_PER_SPAN * p.spans // len(a)) for p, a in runs]
        )
        index = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(index)) - (np.cumsum(counts) - counts)[index]) / (counts[index] - 1)

        along = np.array([[_INSET], [0.5], [1 - _INSET]])
        halves = np.exp(0.5j * sweeps * along)
        chords = lengths * along * np.sinc(sweeps * along / (2 * np.pi)) * halves
        points, directions = (starts + tangents * chords).ravel(), (tangents * halves**2).ravel()
        touched, count = self._places(points, directions).reshape(3, -1), len(self.pitch.pieces)
        if self.pitch.closed:
            touched = np.unwrap(touched, period=count, axis=0)
        first, _, last = touched[:, index]
        places, steps = self._stencils((first + shares * (last - first)) % count)

        around = (places + steps * np.array([[-1], [0], [1]])).ravel()
        pitch, drives = self.pitch.at(around), self.pitch.parameters(around)
        arcs = np.tile(index, 3)
        # From here on each arc leaves the origin along +X.
        points = (pitch.point - starts[arcs]) / tangents[arcs]
        directions = pitch.tangent / tangents[arcs]
        sense = np.sign((directions * np.exp(-1j * sweeps[arcs] * np.tile(shares, 3))).real)
        shifts = -sense * self._penetration(points, sense * directions, (sweeps / lengths)[arcs])
        before, middle, after = (self.gain(drives) * shifts).reshape(3, -1)
        drives = drives.reshape(3, -1)
        values = (before - 2 * middle + after) / (drives[2] - drives[1]) ** 2
        run_of = np.repeat(np.arange(len(runs)), [len(arcs) for _, arcs in runs])
        return AccelerationErrors(drives[1], values, run_of[index])

    def _penetration(self, points: Points, directions: Points, curvatures: Reals) -> Reals:
        """How far the follower, if it followed its law, would penetrate each arc's circle."""
        if not self.flat:
            return beside_arc(points, curvatures) + abs(self.distance)
        return (1 - directions.real) / np.maximum(curvatures, 1e-12) + (points / directions).imag

    def _places(self, points: Points, tangents: Points) -> Reals:
        """Where on the pitch curve the follower is when it touches these points."""
        places = project(self.pitch, points - 1j * abs(self.distance) * tangents).places
        if not self.flat:
            return places
        # A flat face touches where the flank is parallel to it.
        frames = self.pitch.at(places)
        spans = np.array([piece.end - piece.start for piece in self.pitch.pieces])
        index = np.minimum(places.astype(int), len(spans) - 1)
        turn = np.angle((tangents / frames.tangent) ** 2) / 2
        return np.clip(places + turn / (frames.turn * spans[index]), index, index + 1 - 1e-12)

    def _stencils(self, places: Reals) -> tuple[Reals, Reals]:
        """The places, and a step to each side of each that stays within its piece."""
        pieces = self.pitch.pieces
        sizes = np.array([np.abs(p.samples[1].speed).max() * (p.end - p.start) for p in pieces])
        index = np.minimum(places.astype(int), len(pieces) - 1)
        steps = _STEP / np.maximum(sizes, 4 * _STEP)[index]
        return index + np.clip(places - index, 1.01 * steps, 1 - 1.01 * steps), steps
