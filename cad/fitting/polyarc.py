"""A run of lines and arcs, stored as in DXF, so that it can't have a gap."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from profiles.curve import Curve, Piece, Points, Reals


@dataclass(frozen=True, eq=False)
class Polyarc:
    """A run of lines and arcs.

    Each vertex starts a segment, whose bulge is tan(sweep / 4), positive for a left turn.
    An open polyarc has one more vertex than it has bulges. Its arrays must not be changed.
    """

    vertices: Points
    bulges: Reals

    def __len__(self) -> int:
        return len(self.bulges)

    @property
    def closed(self) -> bool:
        return len(self.vertices) == len(self.bulges)

    @property
    def starts(self) -> Points:
        return self.vertices[: len(self)]

    @cached_property
    def ends(self) -> Points:
        return np.concatenate([self.vertices[1:], self.vertices[:1]])[: len(self)]

    @cached_property
    def sweeps(self) -> Reals:
        return 4 * np.arctan(self.bulges)

    @cached_property
    def lengths(self) -> Reals:
        return np.abs(self.ends - self.starts) / np.sinc(self.sweeps / (2 * np.pi))

    @cached_property
    def tangents(self) -> Points:
        """The direction in which each segment starts."""
        chords = self.ends - self.starts
        return chords / np.abs(chords) * np.exp(-0.5j * self.sweeps)

    @property
    def centres(self) -> Points:
        """The centre of each arc, and NaN for each line."""
        bulges = np.where(self.bulges == 0, np.nan, self.bulges)
        return self.starts + (self.ends - self.starts) * (0.5 + 0.25j * (1 / bulges - bulges))

    @property
    def curve(self) -> Curve:
        """The same run, with a piece for each segment."""
        columns = self.starts, self.tangents, self.lengths, self.sweeps
        return Curve(tuple(map(Piece.bent, *(c.tolist() for c in columns))), self.closed)

    @cached_property
    def stations(self) -> Reals:
        """The distance along the run to each segment's start, and to its end."""
        return np.append(0, np.cumsum(self.lengths))

    def at(self, stations: Reals) -> Points:
        """The points at distances along the run, which wrap round a closed one."""
        own, along = self._locate(stations)
        sweeps = (self.sweeps / self.lengths)[own] * along
        chords = along * np.sinc(sweeps / (2 * np.pi)) * np.exp(0.5j * sweeps)
        return self.starts[own] + self.tangents[own] * chords

    def through(self, stations: Reals) -> Polyarc:
        """The open run with its vertices at increasing stations, which must include its own."""
        own = self._locate((stations[:-1] + stations[1:]) / 2)[0]
        sweeps = (self.sweeps / self.lengths)[own] * np.diff(stations)
        return Polyarc(self.at(stations), np.tan(sweeps / 4))

    def station_of(self, point: complex) -> float:
        """The distance along the run to its point that is nearest to the given one."""
        local, curvature = (point - self.starts) / self.tangents, self.sweeps / self.lengths + 1e-30
        along = np.angle(1 + 1j * curvature * local) / curvature
        stations = self.stations[:-1] + along.clip(0, self.lengths)
        return float(stations[np.abs(self.at(stations) - point).argmin()])

    def _locate(self, stations: Reals) -> tuple[NDArray[np.intp], Reals]:
        stations = stations % self.stations[-1] if self.closed else stations
        own = np.searchsorted(self.stations[1:-1], stations, "right")
        return own, stations - self.stations[own]

    def reversed(self) -> Polyarc:
        """The run backward. A closed one keeps its first vertex."""
        return Polyarc(np.roll(self.vertices[::-1], int(self.closed)), -self.bulges[::-1])

    def distances(self, points: Points, segments: np.ndarray) -> Reals:
        """The distance from each point to the segment that `segments` gives for it."""
        starts, ends = self.starts[segments], self.ends[segments]
        tangents, sweeps = self.tangents[segments], self.sweeps[segments]
        local = (points - starts) / tangents
        beside = (local.real >= 0) & (((points - ends) / tangents / np.exp(1j * sweeps)).real <= 0)
        across = beside_arc(local, sweeps / self.lengths[segments])
        return np.where(beside, np.abs(across), np.minimum(np.abs(local), np.abs(points - ends)))


def beside_arc(points: Points, curvature: Reals) -> Reals:
    """How far points lie left of an arc that leaves the origin along +X. Exact for a line too."""
    numerator = 2 * points.imag - curvature * np.abs(points) ** 2
    return numerator / (1 + np.abs(curvature * points - 1j))
