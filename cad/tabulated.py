"""A curve known only by its points: their noise, their corners, and a spline through them."""

import itertools
import math
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cad.curvature import three_point_curvature
from profiles.curve import Curve, Frames, Piece, Points, Reals
from profiles.jet import Jet

# Corners and the spline are found on no more points than this, evenly spread along the curve.
_MOST_FITTED = 4000
# No table is taken as more exact than this, in mm.
_LEAST_NOISE = 2e-7
# A turn of more than this at one point is a corner, whatever its neighbours do.
_SURE_CORNER = math.radians(65)
_LEAST_CORNER = math.radians(0.5)
# A spline that is held to exactly the noise starts to follow it.
_SLACK = 1.25


def steps_of(points: Points, closed: bool) -> Reals:
    """The mean length of the two chords at each point."""
    chords = np.abs(np.roll(points, -1) - points)
    if not closed:
        chords[-1] = chords[-2]
    return np.sqrt(chords * np.append(chords[-1 if closed else 0], chords[:-1]))


def turns_of(points: Points, closed: bool) -> Reals:
    """The angle to the left at each point."""
    chords = np.roll(points, -1) - points
    turns = np.angle(chords * np.roll(chords, 1).conj())
    if not closed:
        turns[[0, -1]] = 0
    return turns


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Three or more points in order, none the same as its neighbour, rounded to `resolution`."""

    points: Points
    closed: bool
    resolution: float

    @cached_property
    def raw_curvature(self) -> Reals:
        return three_point_curvature(self.points, self.closed)

    @cached_property
    def noise(self) -> float:
        """The standard deviation of a point across the curve, from rounding or from scatter."""
        rounding, steps = self.resolution / math.sqrt(12), steps_of(self.points, self.closed)
        if len(self.points) < 12:
            return max(min(rounding, float(steps.min()) / 300), _LEAST_NOISE)
        curvature = np.nan_to_num(self.raw_curvature)
        fourth = np.abs(np.diff(curvature, 2)) * steps[1:-1] ** 2 / math.sqrt(70)
        sixth = np.abs(np.diff(curvature, 4)) * steps[2:-2] ** 2 / math.sqrt(924)
        # Round numbers that lie exactly on lines and circles were never rounded.
        if np.quantile(fourth, 0.9) < rounding / 50:
            return _LEAST_NOISE
        # Scatter is as strong in the higher difference; a smooth shape is far weaker there.
        scatter = 1.4826 * float(np.median(sixth))
        white = len(self.points) >= 100 and scatter > 0.75 * 1.4826 * np.median(fourth)
        return max(rounding, scatter if white and scatter > 1.3 * rounding else 0.0, _LEAST_NOISE)

    @cached_property
    def curvature_noise(self) -> Reals:
        """The standard deviation of each three-point curvature."""
        return math.sqrt(6) * self.noise / steps_of(self.points, self.closed) ** 2

    @cached_property
    def _kept(self) -> NDArray[np.intp]:
        along = np.append(0, np.cumsum(np.abs(np.diff(self.points))))
        cell = max(along[-1] / _MOST_FITTED, min(40 * self.noise, along[-1] / 200))
        kept = np.unique((along / cell).astype(np.int64), return_index=True)[1]
        kept[-1] = kept[-1] if self.closed else len(along) - 1
        return kept if len(kept) >= min(len(along), 12) else np.arange(len(along))

    @cached_property
    def _outline(self) -> tuple[Points, Reals, NDArray[np.bool_]]:
        """The kept points with any corner between two put in, their indices, and the corners."""
        points, indices = self.points[self._kept], self._kept.astype(float)
        single = self._spikes(points, 1) | (np.abs(turns_of(points, self.closed)) > _SURE_CORNER)
        paired = self._spikes(points, 2)
        between = np.flatnonzero(
            paired & ~self._spikes(points, 1) & ~np.roll(self._spikes(points, 1), -1)
        )
        a, b, c, d = (np.take(points, between + shift, mode="wrap") for shift in (-1, 0, 1, 2))
        curvature = np.nan_to_num(three_point_curvature(points, self.closed))
        bends = [np.take(curvature, between + shift, mode="wrap") for shift in (-1, 2)]
        tips = (b + c) / 2
        # Each side is carried on along its own circle, to where the two meet.
        for _ in range(4):
            ahead = (b - a) * np.exp(0.5j * bends[0] * (np.abs(b - a) + np.abs(tips - b)))
            behind = (d - c) * np.exp(-0.5j * bends[1] * (np.abs(d - c) + np.abs(tips - c)))
            with np.errstate(divide="ignore", invalid="ignore"):
                tips = b + ahead * ((c - b) / behind).imag / (ahead / behind).imag
        good = np.maximum(np.abs(tips - b), np.abs(tips - c)) < 1.5 * np.abs(c - b)
        good &= np.minimum(np.abs(tips - b), np.abs(tips - c)) > 1e-3 * np.abs(c - b)
        between, tips = between[good], tips[good]
        single[between] = single[(between + 1) % len(points)] = False
        following = np.append(indices[1:], len(self.points))
        middles = (indices[between] + following[between]) / 2
        at = between + 1
        return (
            np.insert(points, at, tips),
            np.insert(indices, at, middles),
            np.insert(single, at, True),
        )

    def _spikes(self, points: Points, width: int) -> NDArray[np.bool_]:
        """Where `width` points in a row turn far more than the bends on either side explain."""
        steps = steps_of(points, self.closed)
        curvature = np.nan_to_num(three_point_curvature(points, self.closed))
        if not self.closed:
            curvature[[0, -1]] = curvature[[1, -2]]

        def at(values: Reals, shift: int) -> Reals:
            return np.take(
                values, np.arange(len(values)) + shift, mode="wrap" if self.closed else "clip"
            )

        before, after = at(curvature, -1), at(curvature, width)
        rough = np.maximum(
            np.abs(before - at(curvature, -2)), np.abs(after - at(curvature, width + 1))
        )
        floor = 3 * rough + 6 * math.sqrt(6) * self.noise / steps**2
        own = np.array([at(curvature, shift) for shift in range(width)])
        beyond = own - np.clip(own, np.minimum(before, after), np.maximum(before, after))
        found = (np.abs(beyond) > floor).all(axis=0) & (
            np.abs(beyond.sum(axis=0)) * steps > _LEAST_CORNER
        )
        # Where one of two is nearly as its outer neighbour, the corner is at the other.
        return found & (np.abs(beyond).min(axis=0) > 0.02 * np.abs(beyond).max(axis=0))

    @cached_property
    def _fitted(self) -> tuple[Curve, Reals]:
        """The spline, and the place on it of each point."""
        points, indices, corner = self._outline
        count, first = len(self.points), int(np.argmax(corner)) if self.closed else 0
        if self.closed:
            order = np.arange(first, first + len(points) + 1)
            indices = indices[order % len(points)] + count * (order // len(points))
            points, corner = points[order % len(points)], corner[order % len(points)]
        cuts = sorted({0, *np.flatnonzero(corner).tolist(), len(points) - 1})
        pieces: list[Piece] = []
        places = []
        for start, end in itertools.pairwise(cuts):
            run = points[start : end + 1]
            along = np.append(0, np.cumsum(np.abs(np.diff(run))))
            places.append(len(pieces) + along[:-1] / along[-1])
            pieces.append(_spline(run, along, self.noise, self.closed and not corner.any()))
        own = (np.arange(count) - indices[0]) % count + indices[0]
        found = np.interp(own, indices, np.concatenate([*places, [len(pieces)]]))
        return Curve(tuple(pieces), self.closed), found

    @property
    def curve(self) -> Curve:
        """The smoothest spline that keeps within the noise, with a joint at each corner."""
        return self._fitted[0]

    @cached_property
    def frames(self) -> Frames:
        """The spline's frames beside each point."""
        curve, places = self._fitted
        for _ in range(2):
            frames = curve.at(places)
            ahead = ((self.points - frames.point) / curve.velocity(places, frames)).real
            piece = np.minimum(np.floor(places), len(curve.pieces) - 1)
            places = np.clip(places + ahead, piece, piece + 1 - 1e-12)
        return curve.at(places)

    @cached_property
    def straddling(self) -> NDArray[np.bool_]:
        """The points whose three-point circle reaches over a corner."""
        _, indices, corner = self._outline
        marked = np.zeros(len(self.points), bool)
        for number in np.flatnonzero(corner):
            index = indices[number]
            if index in self._kept:
                marked[int(index)] = True
            else:
                low, high = indices[number - 1], np.append(indices, len(marked))[number + 1]
                marked[np.arange(int(low), int(high) + 1) % len(marked)] = True
        return marked


def _spline(points: Points, along: Reals, noise: float, periodic: bool) -> Piece:
    """A run's ends are met exactly, so that the runs join."""
    from scipy.interpolate import BSpline, splprep

    degree, count = min(5 if len(points) > 6 else 3, len(points) - 1), len(points)
    weights = np.ones(count)
    weights[[0, -1]] = 1 if periodic else 100
    budget = _SLACK * (count + math.sqrt(2 * count)) * noise**2
    with warnings.catch_warnings(action="ignore"):
        xy = [points.real, points.imag]
        (knots, (xs, ys), _), _ = splprep(xy, weights, along, k=degree, s=budget, per=periodic)
    poles = np.asarray(xs) + 1j * np.asarray(ys)
    if not periodic:
        poles[[0, len(knots) - degree - 2]] = points[[0, -1]]
    spline = BSpline(knots, poles, degree)

    def frames(t: Reals) -> Frames:
        bend = spline(t, 2) / 2 if degree > 1 else 0.0
        return Frames.of(Jet((spline(t), spline(t, 1), bend)))

    spans = np.diff(np.unique(knots))
    return Piece(
        frames, 0.0, along[-1], int(np.clip(along[-1] / spans.min(), 16, 4 * len(spans) + 16))
    )
