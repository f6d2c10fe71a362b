"""Which of a contour's straight steps are true lines, and which are chords of a curve."""

import math
from typing import NamedTuple

import numpy as np

from cad.points.drawn.strokes import Stroke, extent
from cad.points.plane.corners import SURE_CORNER
from cad.points.plane.repeats import near_repeats
from cad.points.plane.vertices import turns_of
from profiles.curve import Points
from profiles.smoothing.spacing import Flags

# This many straight steps in a row are points on a curve, and are searched for corners.
_MANY_CHORDS = 16
# Fewer are chords if they are at least this many, of similar lengths, and turn gently.
_FEW_CHORDS = 4
_SIMILAR = 3.0
_GENTLE = math.radians(25)
# A true line is divided into this many steps, so that later fits keep it straight.
_LINE_STEPS = 16
# A step of less than this fraction of the contour's size may be a slip of the mouse.
_TINY = 2e-4


class Runs(NamedTuple):
    """Points in order. Between two `joints` lies an exact line or curve, or else a table.

    `chorded` are the inner points of the tables. A closed contour repeats its first point.
    """

    points: Points
    joints: Points
    chorded: Points


def runs_of(stroke: Stroke) -> Runs:
    points, straight, joints = _without_slips(stroke)
    count = len(points) - stroke.closed
    chorded = _chord_vertices(points[:count], straight, stroke.closed, stroke.resolution)
    chorded = np.append(chorded, chorded[: int(stroke.closed)])
    lines = straight & ~chorded[:-1] & ~chorded[1:]
    places = np.append(0, np.cumsum(np.where(lines, _LINE_STEPS, 1)))
    dense = np.interp(np.arange(places[-1] + 1), places, points)
    return Runs(dense, dense[places[joints & ~chorded]], dense[places[chorded]])


def _without_slips(stroke: Stroke) -> tuple[Points, Flags, Flags]:
    slips = near_repeats(stroke.points, _TINY * extent(stroke.points)) & stroke.straight
    # The step's end goes, unless it starts a curve or ends the contour. Then its start does.
    ends = slips & np.append(stroke.straight[1:], False)
    starts = slips & ~ends & np.append(False, stroke.straight[:-1])
    kept = ~(np.append(False, ends) | np.append(starts, False))
    return stroke.points[kept], stroke.straight[kept[:-1]], stroke.joints[kept]


def _chord_vertices(points: Points, straight: Flags, closed: bool, resolution: float) -> Flags:
    """The vertices between two chords of a curve."""
    leaving = straight if closed else np.append(straight, False)
    between = leaving & np.roll(leaving, 1)
    turns, ahead = np.abs(turns_of(points, closed)), np.abs(np.roll(points, -1) - points)
    shorter, longer = np.sort([ahead, np.roll(ahead, 1)], axis=0)
    # Rounding gives steps as short as the last digit a random direction.
    blurred = (longer < 10 * resolution) & (longer < extent(points) / 200)
    possible = between & ((turns < SURE_CORNER) | blurred)
    gentle = between & (turns < _GENTLE) & (longer < _SIMILAR * shorter)
    return _in_long_runs(possible, _MANY_CHORDS - 1) | _in_long_runs(gentle, _FEW_CHORDS - 1)


def _in_long_runs(marked: Flags, least: int) -> Flags:
    """The marks in runs of at least this length. A run may wrap round the ends."""
    runs = np.cumsum(~marked)
    runs[runs == runs[-1]] = 0
    return marked & (np.bincount(runs, marked)[runs] >= least)
