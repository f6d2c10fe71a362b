"""A stroke is a chain of lines and curves in a plane. Strokes can be joined and cut."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from cad.curves.curvature import three_point_curvature
from cad.curves.sampling import distances_along
from profiles.curve import Points, Reals
from profiles.smoothing.spacing import Flags

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class Stroke:
    """A `Trace` projected into its `plane`. A closed one repeats its first point.

    `depth` is how far it was from flat, and `gap` the widest gap that was closed in it. It is
    `pieced` if untrimmed lines were cut to make it.
    """

    points: Points
    straight: Flags
    joints: Flags
    resolution: float = 0.0
    layers: tuple[str, ...] = ()
    auxiliary: str = ""
    plane: str = ""
    depth: float = 0.0
    gap: float = 0.0
    pieced: bool = False

    @property
    def closed(self) -> bool:
        return bool(self.points[0] == self.points[-1])

    @cached_property
    def along(self) -> Reals:
        return distances_along(self.points)

    @property
    def length(self) -> float:
        return float(self.along[-1])

    def reversed(self) -> "Stroke":
        points, straight, joints = self.points[::-1], self.straight[::-1], self.joints[::-1]
        return replace(self, points=points, straight=straight, joints=joints)

    def heading(self, ahead: float) -> complex:
        """The direction from the start to the point `ahead` along its first arc."""
        chord = self.points[1] - self.points[0]
        turn = np.exp(0.5j * self._curvature(0) * (ahead - abs(chord)))
        return complex(chord / abs(chord) * turn)

    def _curvature(self, step: int) -> float:
        if self.straight[step] or (self.joints[step] and self.joints[step + 1]):
            return 0.0
        middle = step + 1 if self.joints[step] else step
        curvature = three_point_curvature(self.points[middle - 1 : middle + 2], False)[1]
        return float(np.nan_to_num(curvature))

    def cut(self, distances: Reals, near: float) -> list["Stroke"]:
        """The parts between these distances along it. A cut `near` a point is made there."""
        steps = np.clip(np.searchsorted(self.along, distances) - 1, 0, len(self.straight) - 1)
        past, short = distances - self.along[steps], self.along[steps + 1] - distances
        joints, new = np.zeros(len(self.points), bool), np.minimum(past, short) > near
        joints[(steps + (short < past))[~new]] = True
        steps, past, short = steps[new], past[new], short[new]
        bows = np.array([self._curvature(step) for step in steps]) * past * short / 2
        chords = self.points[steps + 1] - self.points[steps]
        added = self.points[steps] + chords / np.abs(chords) * (past - 1j * bows)
        points = np.insert(self.points, steps + 1, added)
        straight = np.insert(self.straight, steps, self.straight[steps])
        cuts = np.insert(joints, steps + 1, True)
        joints = np.insert(self.joints, steps + 1, True) | cuts
        ends = sorted({0, *np.flatnonzero(cuts).tolist(), len(points) - 1})
        parts = ((slice(a, b + 1), straight[a:b]) for a, b in itertools.pairwise(ends))
        return [replace(self, points=points[i], straight=own, joints=joints[i]) for i, own in parts]


def extent(points: Points) -> float:
    """The longer side of the box round some points."""
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def join_strokes(strokes: Sequence[Stroke], closed: bool) -> Stroke:
    """One stroke from several in order, with the gaps between them closed."""
    starts = np.cumsum([0, *(len(stroke.points) for stroke in strokes)])
    points = np.concatenate([stroke.points for stroke in strokes])
    joints = np.concatenate([stroke.joints for stroke in strokes])
    meetings = [(start - 1, start % len(points)) for start in starts[1 : None if closed else -1]]
    gaps = [abs(points[end] - points[start]) for end, start in meetings]
    marks = np.flatnonzero(joints)
    for end, start in itertools.compress(meetings, gaps):
        before = marks[np.searchsorted(marks, end) - 1]
        after = marks[np.searchsorted(marks, start) + 1]
        _close_gap(points[before : end + 1], points[start : after + 1][::-1])
    kept = np.ones(len(points), bool)
    kept[starts[1:-1]] = False
    return Stroke(
        points[kept],
        np.concatenate([stroke.straight for stroke in strokes]),
        joints[kept],
        min((s.resolution for s in strokes if s.straight.any()), default=0.0),
        tuple(dict.fromkeys(layer for stroke in strokes for layer in stroke.layers)),
        max(stroke.auxiliary for stroke in strokes),
        strokes[0].plane,
        max(stroke.depth for stroke in strokes),
        max(gaps, default=0.0),
    )


def grouped(items: Iterable[_T], key: Callable[[_T], Hashable]) -> list[tuple[_T, ...]]:
    groups: dict[Hashable, list[_T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(map(tuple, groups.values()))


def _close_gap(first: Points, second: Points) -> None:
    """Bring the last points of two segments together, in place.

    A line is moved rather than a curve, and a long segment rather than a short one. It is rotated
    and scaled as a whole, so that an arc stays an arc.
    """
    moved, fixed = sorted((first, second), key=lambda run: (len(run) > 2, -abs(run[-1] - run[0])))
    target, chord, along = fixed[-1], moved[-1] - moved[0], distances_along(moved)
    # Scaling about ends that lie close together would magnify the correction.
    shares = (moved - moved[0]) / chord if abs(chord) > along[-1] / 10 else along / along[-1]
    moved += (target - moved[-1]) * shares
    moved[-1] = target
