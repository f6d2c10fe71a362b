"""A curve known only by its points: their noise, their corners, and a spline through them."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cad.curves.curvature import three_point_curvature
from cad.curves.distance import project
from cad.curves.sampling import distances_along
from cad.points.plane.corners import LEAST_CORNER, with_corners
from cad.points.plane.long_steps import fill_long_steps
from cad.points.plane.pieces import smooth_piece
from cad.points.plane.vertices import Vertices, headings_of, steps_of
from profiles.curve import Corner, Curve, Frames, Piece, Points, Reals
from profiles.smoothing.noise import LEAST_NOISE, noise_along
from profiles.smoothing.spacing import Flags

# Corners and the spline are found on no more points than this, evenly spread along the curve.
_MOST_FITTED = 4000


class _Table(NamedTuple):
    """A run of points that only sample a curve. `span` has their indices."""

    span: NDArray[np.intp]
    closed: bool
    noise: float


def _thinned_indices(points: Points, closed: bool, noise: float) -> NDArray[np.intp]:
    """The indices of the points that are fitted."""
    along = distances_along(points)
    cell = max(along[-1] / _MOST_FITTED, min(40 * noise, along[-1] / 200))
    kept = np.unique((along / cell).astype(np.int64), return_index=True)[1]
    kept[-1] = kept[-1] if closed else len(along) - 1
    return kept if len(kept) >= min(len(along), 12) else np.arange(len(along))


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Three or more points in order, none the same as its neighbour, rounded to `resolution`.

    A drawing has `joints`, at which its lines and curves meet. Those are exact, but for the runs
    whose inner points are `chorded`. Such a run is a table, and a table's corners are looked for.
    `smoothing` is the standard deviation of a table's points, if it is known.
    """

    points: Points
    closed: bool
    resolution: float
    polar: bool = False
    joints: Points | None = None
    chorded: Points | None = None
    smoothing: float | None = None

    @cached_property
    def raw_curvature(self) -> Reals:
        return three_point_curvature(self.points, self.closed)

    @cached_property
    def at_joint(self) -> Flags:
        """The points at which a drawing's lines and curves meet."""
        return np.isin(self.points, [] if self.joints is None else self.joints)

    @cached_property
    def _tables(self) -> list[_Table]:
        """All the points, or a drawing's runs of chords."""
        count, drawn = len(self.points), self.joints is not None
        chorded = np.isin(self.points, [] if self.chorded is None else self.chorded)
        cuts = np.flatnonzero(self.at_joint).tolist()
        if not drawn or (not cuts and chorded.any()):
            runs = [(np.arange(count), self.closed)]
        else:
            ends = [*cuts, cuts[0] + count] if self.closed and cuts else [0, *cuts, count - 1]
            spans = (np.arange(a, b + 1) % count for a, b in itertools.pairwise(ends))
            runs = [(span, False) for span in spans if chorded[span[1:-1]].any()]
        return [_Table(span, closed, self._noise_of(span, closed)) for span, closed in runs]

    def _noise_of(self, span: NDArray[np.intp], closed: bool) -> float:
        if self.smoothing is not None:
            return max(self.smoothing, LEAST_NOISE)
        if len(points := self.points[span]) < 12:
            shortest = float(steps_of(points, closed).min())
            return max(min(self.resolution / math.sqrt(12), shortest / 300), LEAST_NOISE)
        curvature = np.nan_to_num(three_point_curvature(points, closed)[1:-1])
        return noise_along(distances_along(points), curvature, self.resolution).sigma

    @cached_property
    def _noises(self) -> Reals:
        """The noise at each point."""
        noises = np.full(len(self.points), LEAST_NOISE)
        for table in self._tables:
            noises[table.span] = table.noise
        return noises

    @property
    def noise(self) -> float:
        """The standard deviation of a point across the curve, from rounding or from scatter."""
        return float(self._noises.max())

    @cached_property
    def curvature_noise(self) -> Reals:
        """The standard deviation of each three-point curvature."""
        return math.sqrt(6) * self._noises / steps_of(self.points, self.closed) ** 2

    @cached_property
    def _vertices(self) -> Vertices:
        if self.joints is None:
            return self._outline_of(self._tables[0])
        exact, parts = np.ones(len(self.points), bool), []
        for table in self._tables:
            points, indices, joints = self._outline_of(table)
            inner = slice(None) if table.closed else slice(1, -1)
            exact[table.span[inner]] = False
            indices = (indices + table.span[0]) % len(self.points)
            parts.append((points[inner], indices[inner], joints[inner]))
        parts.append((self.points[exact], np.flatnonzero(exact), self.at_joint[exact]))
        points, indices, joints = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(indices)
        return Vertices(points[order], indices[order].astype(float), joints[order])

    def _outline_of(self, table: _Table) -> Vertices:
        """A table's points, thinned, with its long steps filled and its corners marked."""
        span, closed, noise = table
        kept = _thinned_indices(self.points[span], closed, noise)
        vertices = Vertices(self.points[span[kept]], kept.astype(float), np.zeros(len(kept), bool))
        vertices = fill_long_steps(vertices, len(span), closed, self.polar, noise)
        return with_corners(vertices, len(span), closed, noise, self.joints is not None)

    @cached_property
    def _fit(self) -> tuple[Curve, Reals]:
        """The spline, and the place on it of each point."""
        points, indices, corner = self._vertices
        count, first = len(self.points), int(np.argmax(corner)) if self.closed else 0
        if self.closed:
            order = np.arange(first, first + len(points) + 1)
            indices = indices[order % len(points)] + count * (order // len(points))
            points, corner = points[order % len(points)], corner[order % len(points)]
        cuts = sorted({0, *np.flatnonzero(corner).tolist(), len(points) - 1})
        pieces: list[Piece] = []
        places = []
        for start, end in itertools.pairwise(cuts):
            periodic = self.closed and not corner.any()
            noise = self._noises[int((indices[start] + indices[end]) / 2) % count]
            piece, shares = smooth_piece(points[start : end + 1], float(noise), periodic)
            places.append(len(pieces) + shares[:-1])
            pieces.append(piece)
        own = (np.arange(count) - indices[0]) % count + indices[0]
        found = np.interp(own, indices, np.concatenate([*places, [len(pieces)]]))
        return Curve(tuple(pieces), self.closed), found

    @property
    def curve(self) -> Curve:
        """The smoothest spline that keeps within the noise, with a joint at each corner."""
        return self._fit[0]

    @cached_property
    def frames(self) -> Frames:
        """The spline's frames beside each point."""
        curve, places = self._fit
        for _ in range(2):
            frames = curve.at(places)
            ahead = ((self.points - frames.point) / curve.velocity(places, frames)).real
            piece = np.minimum(np.floor(places), len(curve.pieces) - 1)
            places = np.clip(places + ahead, piece, piece + 1 - 1e-12)
        return curve.at(places)

    @property
    def corners(self) -> list[Corner]:
        return [corner for corner in self.curve.corners if abs(corner.angle) > LEAST_CORNER / 2]

    @cached_property
    def straddling(self) -> Flags:
        """The points whose three-point circle spans a corner."""
        points, indices, _ = self._vertices
        marked = np.zeros(len(self.points), bool)
        for corner in self.corners:
            number = int(np.abs(points - corner.point).argmin())
            if (index := indices[number]) % 1 == 0 and self.points[int(index)] == points[number]:
                marked[int(index)] = True
            else:
                low, high = indices[number - 1], np.append(indices, len(marked))[number + 1]
                marked[np.arange(math.floor(low), math.ceil(high) + 1) % len(marked)] = True
        return marked

    @cached_property
    def doubt(self) -> tuple[float, complex]:
        """The largest error between two points, and its place. It shows where points are too few.

        It is the spline's distance from the arc that the neighbouring points predict.
        """
        points, _, joints = self._vertices
        arriving, leaving = headings_of(points, self.closed)
        chords = np.roll(points, -1) - points
        angles = np.angle([chords * arriving.conj(), np.roll(leaving, -1) * chords.conj()])
        # A circle that spans a joint predicts nothing.
        near = joints | np.roll(joints, 1), np.roll(joints, -1) | np.roll(joints, -2)
        angles = np.where(near, np.nan, angles)
        bow = np.tan((np.fmin.reduce(angles) + np.fmax.reduce(angles)) / 4)
        known = np.isfinite(bow) & (self.closed | (np.arange(len(points)) < len(points) - 1))
        if not known.any():
            return 0.0, 0j
        middles = (points + chords * (0.5 - 0.5j * np.nan_to_num(bow)))[known]
        gaps = np.abs(project(self.curve, middles).distances)
        return float(gaps.max()), complex(middles[gaps.argmax()])
