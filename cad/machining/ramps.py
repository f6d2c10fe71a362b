"""A path's heights: the ramps by which the cutter goes down, and the tabs that it climbs over.

The top face is z = 0. A station is a distance along a path, and keeps growing round a closed one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cad.curves.distance import project
from cad.curves.sampling import distances_along, sample
from cad.fitting.arcs import exact_arcs
from cad.fitting.polyarc import Polyarc
from cad.machining.cutter import CutterReach, cutter_path
from profiles.curve import Points, Reals
from profiles.epsilons import LENGTH_EPS, RATIO_EPS, SAME_LENGTH

# The slopes of a ramp into metal, of a ramp in a slot that is cut already, and of a tab's sides.
INTO_METAL, INTO_SLOT, _TAB_SIDE = math.tan(math.radians(3)), 1 / 6, 1 / 3
# In a hole barely wider than the cutter, a turn still falls by this share of its diameter.
_LEAST_PITCH = 0.01
# A station this close to a vertex, in mm, is left out: it would make a sliver.
_SLIVER = 0.02
# Each tab keeps within this share of its own stretch of the outline, so that no two bunch.
_TAB_ROOM = 0.8
# Shares of a tab's full size, of which the largest is taken that leaves room for two.
_TAB_SIZES = (1.0, 0.5, 0.25)


class Run(NamedTuple):
    """An open path, with the height of each vertex."""

    path: Polyarc
    heights: Reals


class Tab(NamedTuple):
    """Where the cutter's centre starts to climb, is up, starts to fall and is down again."""

    points: Points
    top: float


class Descent(NamedTuple):
    """Laps of a closed loop. Each starts with a ramp, which in a short loop is a helix."""

    loop: Polyarc
    depth: float
    laps: int
    ramp: float

    @staticmethod
    def of(loop: Polyarc, depth: float, depth_per_pass: float, diameter: float) -> "Descent":
        length = float(loop.lengths.sum())
        pitch = min(depth_per_pass, max(INTO_METAL * length, _LEAST_PITCH * diameter))
        laps = math.ceil(depth / pitch - RATIO_EPS)
        return Descent(loop, depth, laps, min(depth / laps / INTO_METAL, length))

    def run(self, end: float, tabs: Sequence[Tab]) -> Run:
        """It passes over the last ramp again to level it, and stops at the station `end`."""
        starts = end - self.ramp - self.loop.lengths.sum() * np.arange(self.laps, -1, -1)
        levels = np.linspace(0, -self.depth, self.laps + 1)
        stations = np.stack([starts, starts + self.ramp], axis=1).ravel()
        heights = np.append(np.repeat(levels, 2)[1:], -self.depth)
        return _run(self.loop, np.maximum.accumulate(stations), heights, tabs)


def down_the_slot(loop: Polyarc, end: float, depth: float, tabs: Sequence[Tab]) -> Run:
    """A steep ramp along a loop that is roughed already, down to the station `end`."""
    return _run(loop, np.array([end - depth / INTO_SLOT, end]), np.array([0, -depth]), tabs)


def level_run(path: Polyarc, depth: float, tabs: Sequence[Tab]) -> Run:
    return _run(path, path.stations[[0, -1]], np.full(2, -depth), tabs)


def _run(path: Polyarc, stations: Reals, heights: Reals, tabs: Sequence[Tab]) -> Run:
    first, last, length = stations[0], stations[-1], path.stations[-1]
    laps = length * np.arange(math.floor(first / length) - 1, math.ceil(last / length) + 1)
    sides = [_tab_stations(path, tab) for tab in tabs]
    vertices = np.add.outer(laps, path.stations[:-1]).ravel()
    added = np.concatenate([stations, *(np.add.outer(laps, side).ravel() for side in sides)])
    after = np.searchsorted(vertices, added).clip(1, len(vertices) - 1)
    gaps = np.minimum(np.abs(vertices[after] - added), np.abs(added - vertices[after - 1]))
    inner = np.concatenate([vertices, added[gaps > _SLIVER]])
    between = (inner > first + SAME_LENGTH) & (inner < last - SAME_LENGTH)
    kept = np.unique([first, *inner[between], last])
    kept = kept[np.append(True, np.diff(kept) > LENGTH_EPS)]
    z = np.interp(kept, stations, heights)
    for tab, side in zip(tabs, sides, strict=True):
        outline = [heights[-1], tab.top, tab.top, heights[-1]]
        z = np.maximum(z, np.interp((kept - side[0]) % length, side - side[0], outline))
    return Run(path.through(kept), z)


def _tab_stations(path: Polyarc, tab: Tab) -> Reals:
    stations = np.array([path.station_of(point) for point in tab.points.tolist()])
    length = path.stations[-1]
    return np.sort(stations[0] + (stations - stations[0] + length / 2) % length - length / 2)


class TabSize(NamedTuple):
    """`width` is a tab's at its neck, and `span` the cutter's travel from foot to foot."""

    number: int
    width: float
    height: float
    span: float


def tab_size(reach: CutterReach, count: int) -> TabSize:
    """As many of `count` tabs as the outline has room for. A small part gets smaller ones."""
    path = cutter_path(reach.plate.outline, reach.radius)
    length = distances_along(sample(path).points)[-1] if path else 0.0
    full_width = min(max(reach.diameter, 3.0), 6.0)
    full_height = min(reach.plate.thickness / 3, 2.0)
    for share in _TAB_SIZES:
        width, height = share * full_width, share * full_height
        span = reach.diameter + width + 2 * (height + reach.breakthrough) / _TAB_SIDE
        if (room := math.floor(_TAB_ROOM * length / span)) > 1:
            return TabSize(min(count, room), width, height, span)
    return TabSize(0, width, height, span)


def tabs_along(path: Polyarc, reach: CutterReach, size: TabSize) -> tuple[Tab, ...]:
    """A tab in each equal stretch of the finishing pass, where it does the least harm."""
    stretch, level = path.stations[-1] / max(size.number, 1), reach.diameter + size.width
    sides = np.array([-size.span, -level, level, size.span]) / 2
    shifts = np.linspace(-1, 1, 41) * max(_TAB_ROOM * stretch - size.span, 0) / 2
    shifts = shifts[np.argsort(np.abs(shifts), kind="stable")]
    tabs = []
    for middle in stretch * (np.arange(size.number) + 0.5):
        places = path.at(np.add.outer(middle + shifts, sides))
        cost = _tab_cost(places.ravel(), reach).reshape(places.shape).sum(axis=1)
        tabs.append(Tab(places[cost.argmin()], size.height - reach.plate.thickness))
    return tuple(tabs)


def _tab_cost(centres: Points, reach: CutterReach) -> Reals:
    """A tab is filed off by hand: best off the flanks, and else on a dwell. A corner thins it."""
    corners = np.array([corner.point for corner in reach.plate.outline.corners])
    cost = 2.0 * (np.abs(centres[:, None] - corners) < 1.5 * reach.diameter).any(axis=1)
    for flank in reach.part.flanks:
        feet, pieces = project(flank.curve, centres), flank.curve.pieces
        piece_costs = np.array([1 if exact_arcs(piece) else 3 for piece in pieces])
        touched = np.abs(feet.distances) < reach.radius + 0.11
        cost += touched * piece_costs[np.minimum(feet.places.astype(int), len(pieces) - 1)]
    return cost
