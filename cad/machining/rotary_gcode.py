"""Four-axis G-code for a drum, in inverse-time feed (G93).

On a wrapped A axis the sign of an absolute angle is the direction, and 360° is an error. So only
the first position is absolute. A then moves by increments (G91), which every axis takes alike.
Each is the difference of two rounded positions, so no rounding adds up.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from cad.machining.controls import ProgramBody, Setup
from cad.machining.gcode import require_few_moves
from cad.machining.ramps import INTO_METAL, INTO_SLOT
from cad.machining.rotary import A, Lane, X, Y, Z
from profiles.curve import Reals
from profiles.epsilons import RATIO_EPS

# A shorter move than this, in mm, would be written as no move at all.
_LEAST_MOVE = 1e-5
# A ramp goes to and fro no more often than this. In a shorter lane it is steeper.
_MOST_SWINGS = 10
# The range of a Fanuc's F word in inverse time. A shorter move is made more slowly.
_SLOWEST, _FASTEST = 0.001, 9999.999


def rotary_program(
    title: str, notes: Sequence[str], lanes: Sequence[Lane], radius: float, setup: Setup
) -> bytes:
    """The G-code for a drum's lanes. Roughing goes down in passes, and finishing at once."""
    passes = [(lane, _levels(lane, radius, setup)) for lane in lanes]
    require_few_moves(sum(len(levels) * len(lane.poses) for lane, levels in passes))
    writer = _Writer(setup, radius)
    for lane, levels in passes:
        writer.mill(lane, levels)
    return writer.program(title, notes)


def _levels(lane: Lane, radius: float, setup: Setup) -> Reals:
    """How far above a lane's full depth the surface is, and then each pass."""
    depth = radius - lane.poses[:, Z].min()
    count = math.ceil(depth / setup.depth_per_pass - RATIO_EPS) if lane.stage == "roughing" else 1
    return np.linspace(depth, 0, max(count, 1) + 1)


def _lengths(poses: Reals, radius: float) -> Reals:
    """How far each move takes the cutter over the drum's surface."""
    steps = np.diff(poses, axis=0)
    return np.hypot(steps[:, X], steps[:, Y] - radius * steps[:, A])


def _ramp(poses: Reals, radius: float, fall: float, slope: float) -> Reals:
    """A ramp out along a pass and back, which descends by `fall` to the start of the pass."""
    stations = np.append(0, np.cumsum(_lengths(poses, radius)))
    needed = fall / slope / 2
    reach = min(needed, stations[-1])
    swings = min(math.ceil(needed / reach - RATIO_EPS), _MOST_SWINGS)
    out = np.append(stations[stations < reach], reach)
    path = np.concatenate([[0], *[np.append(out[1:], out[-2::-1])] * swings])
    ramp = np.stack([np.interp(path, stations, axis) for axis in poses.T], axis=1)
    done = np.append(0, np.cumsum(np.abs(np.diff(path))))
    ramp[:, Z] += fall * (1 - done / done[-1])
    return ramp


class _Writer(ProgramBody):
    def __init__(self, setup: Setup, radius: float) -> None:
        super().__init__(setup, radius + setup.safe_height, rotary=True)
        self._radius, self._angle = radius, 0.0
        self._decimals = [*[setup.unit.decimals] * 3, setup.dialect.angle_decimals]
        # Each axis's position as it is written, in units of its last digit.
        self._counts = [0, 0, 0, 0]

    def mill(self, lane: Lane, levels: Reals) -> None:
        """A loop's passes all run in one direction. Those of an open lane alternate."""
        setup, radius = self.setup, self._radius
        poses = (lane.poses if setup.climb else lane.poses[::-1]).copy()
        slope = INTO_METAL if lane.stage == "roughing" else INTO_SLOT
        self.lines.append(f"(Track: {lane.stage})")
        for above, level in pairwise(levels):
            poses[:, A] += math.tau * round((self._angle - poses[0, A]) / math.tau)
            lap = poses + np.eye(4)[Z] * level
            path = np.concatenate([_ramp(lap, radius, above - level, slope), lap[1:]])
            path[:, Z] = np.minimum(path[:, Z], radius)
            if above == levels[0]:
                self._come_down(path[0])
            flat, falls = _lengths(path, radius), np.abs(np.diff(path[:, Z]))
            minutes = np.maximum(flat / setup.feed, falls / setup.plunge_feed)
            moving = flat + falls > _LEAST_MOVE
            for pose, time in zip(path[1:][moving], minutes[moving], strict=True):
                self._feed(pose, (X, Y, Z, A), time)
            self._angle = path[-1, A]
            poses = poses if lane.loop else poses[::-1]
        self.lines.append(f"G90 G0 Z{setup.unit.text(self.safe_z)}")

    def _come_down(self, pose: Reals) -> None:
        setup, over = self.setup, self._position(pose, (X, Y))
        if self.start:
            self.lines += [f"G0 {over}", f"G91 G0 {self._increments(pose, (A,))}"]
        else:
            self._counts[A] = self._count(pose, A)
            full_turn = 360 * 10 ** self._decimals[A]
            self.start = f"{over} {self._word(A, self._counts[A] % full_turn)}"
            self.lines.append(f"G0 {self.start}")
        above = np.eye(4)[Z] * (self._radius + setup.approach)
        self.lines += [f"G90 G0 {self._position(above, (Z,))}", "G91"]
        self._feed(pose, (Z,), setup.approach / setup.plunge_feed)

    def _feed(self, pose: Reals, axes: Sequence[int], minutes: float) -> None:
        if all(self._count(pose, axis) == self._counts[axis] for axis in axes):
            return
        rate = min(max(1 / minutes, _SLOWEST), _FASTEST)
        self.minutes += 1 / rate
        self.lines.append(f"G1 {self._increments(pose, axes)} F{rate:.3f}")

    def _count(self, pose: Reals, axis: int) -> int:
        value = math.degrees(pose[A]) if axis == A else pose[axis] / self.setup.unit.mm
        return round(float(value) * 10 ** self._decimals[axis])

    def _word(self, axis: int, count: int) -> str:
        decimals = self._decimals[axis]
        return f"{'XYZA'[axis]}{count / 10**decimals:.{decimals}f}"

    def _position(self, pose: Reals, axes: Sequence[int]) -> str:
        """The absolute words of a move to `pose`, which is noted as the new position."""
        for axis in axes:
            self._counts[axis] = self._count(pose, axis)
        return " ".join(self._word(axis, self._counts[axis]) for axis in axes)

    def _increments(self, pose: Reals, axes: Sequence[int]) -> str:
        """The incremental words of the same move."""
        before = list(self._counts)
        self._position(pose, axes)
        return " ".join(self._word(axis, self._counts[axis] - before[axis]) for axis in axes)
