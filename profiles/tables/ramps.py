"""Lobes that were cut off at their lash, and the ramps that lead to them from the base circle.

A valve's lift is often listed only where the valve is open. The rows then step from the base
circle to the lobe, and are already moving there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS, RATIO_EPS, SAME_ANGLE
from profiles.smoothing.spacing import Spacing
from profiles.tables.fit import LiftRows, three_periods

# A step is a lash if it is at least this high, in mm, and at most this share of the stroke.
_LEAST_HEIGHT, _MOST_SHARE = 0.02, 0.2
# A row is off the trend of its neighbours if it misses it this many times as far as they do.
_OFF_TREND = 4
# This many rows of the lobe show its trend.
_TREND_ROWS = 7
# A quintic that ends at the height h with the speed v dips below its start if longer than 2.5 h/v.
_LONGEST = 2.5
# A step longer than this many natural ramps is a gap. A foot that grows as xⁿ takes only n/2.
_GAP = 3
_LEAST_RAMP_ROWS = 6


class CutFoot(NamedTuple):
    """A lobe's outermost row, which is `height` above the base circle.

    The lobe lies toward greater places if `direction` is 1, and toward smaller ones if it is -1.
    `speed` and `acceleration` are in that direction. `room` is the longest ramp that fits on the
    base circle, and infinite if the table ends at this row. `spacing` is that of the lobe's rows.
    It `may_be_offset` if no step is seen, and the table only starts or ends above a lift of 0.
    """

    place: float
    lift: float
    height: float
    direction: int
    speed: float
    acceleration: float
    room: float
    spacing: float
    may_be_offset: bool = False

    @property
    def natural_ramp(self) -> float:
        """The length of a ramp whose speed rises smoothly to the lobe's, and never passes it."""
        return 2 * self.height / max(self.speed, RATIO_EPS)


def cut_feet(rows: LiftRows, periodic: bool, beside_dwell: tuple[bool, bool]) -> list[CutFoot]:
    """The feet in order. `beside_dwell` is for the table's start, and for its end."""
    if rows.typed:
        return []
    x, y = three_periods(rows.x, rows.y) if periodic else (rows.x, rows.y)
    feet = [
        *_rising_feet(x, y, rows, 1, beside_dwell[0]),
        *_rising_feet(-x[::-1], y[::-1], rows, -1, beside_dwell[1]),
    ]
    return sorted(f for f in feet if not periodic or rows.x[0] <= f.place < rows.x[-1])


def first_row_deviation(x: Reals, y: Reals, least: float) -> float:
    """How far the first row lies above the trend of the rows after it.

    It is 0 unless that is over `least`, and far more than those rows miss their own trend by.
    """
    for known in (3, 2, 1) if len(x) > _TREND_ROWS else ():
        misses = [
            y[row] - np.polyfit(x[after] - x[row], y[after], known - 1)[-1]
            for row in range(5)
            for after in [slice(row + 1, row + 1 + known)]
        ]
        if abs(misses[0]) > max(least, _OFF_TREND * np.abs(misses[1:]).max()):
            return float(misses[0])
    return 0.0


def with_ramps(rows: LiftRows, feet: Sequence[CutFoot], length: float, periodic: bool) -> LiftRows:
    """The rows with a ramp of this length before each foot, in place of the rows there."""
    period = rows.x[-1] - rows.x[0]
    x, y = three_periods(rows.x, rows.y) if periodic else (rows.x, rows.y)
    for foot in feet:
        distances, lifts = _ramp_rows(foot, length)
        for place in foot.place + period * np.array([-1, 0, 1] if periodic else [0]):
            before = foot.direction * (place - x)
            kept = (before < ANGLE_EPS) | (before > length + foot.spacing / 100)
            x, y = np.append(x[kept], place - foot.direction * distances), np.append(y[kept], lifts)
    order = np.argsort(x)
    x, y = x[order], y[order]
    if periodic:
        first = int(np.abs(x - rows.x[0]).argmin())
        turn = (x >= x[first]) & (x < x[first] + period + SAME_ANGLE)
        x, y = x[turn], y[turn]
    ramps = tuple((f.place - f.direction * _rising_length(f, length), f.place) for f in feet)
    # The ramps' exact rows would hide the scatter of the others.
    return replace(rows, x=x, y=y, least_scatter=rows.noise.scatter, ramps=ramps)


def _rising_feet(
    x: Reals, y: Reals, rows: LiftRows, direction: int, beside_dwell: bool
) -> Iterator[CutFoot]:
    """The feet at which the rows go up."""
    band, highest = rows.noise.band, _MOST_SHARE * np.ptp(y)
    least, rises = max(_LEAST_HEIGHT, 3 * band), np.diff(y)
    if (
        beside_dwell
        and least < y[0] <= highest
        and y[0] <= y.min() + highest
        and len(x) > _TREND_ROWS
    ):
        foot = _foot_at_start(x, y, 0.0, direction, np.inf, rows)
        # Rows that start at rest are whole, and only have another zero.
        if foot.speed > 0.75 * foot.spacing * foot.acceleration and _is_moving(foot, x, y):
            yield foot._replace(may_be_offset=True)
    on_base = y[:-1] <= y.min() + max(2 * band, highest / 10)
    for step in np.flatnonzero(on_base & (rises > least) & (rises <= highest)).tolist():
        lobe, height = slice(step + 1, None), rises[step]
        if len(x[lobe]) < _TREND_ROWS or rises[lobe][:_TREND_ROWS].min() < -band:
            continue
        off_base = np.flatnonzero(np.abs(y[:step] - y[step]) > height / 2)
        first = off_base[-1] + 1 if len(off_base) else 0
        # Another lobe may need half of the base circle. Before the first row, a ramp is added.
        room = x[step + 1] - (x[first - 1 : step + 2][[0, -1]].mean() if first else x[0])
        room = np.inf if beside_dwell and step == 0 else room
        foot = _foot_at_start(x[lobe], y[lobe], y[step], direction, room, rows)
        # A long step is no ramp: the lobe's speed would take it down far sooner.
        long = Spacing(np.diff(x[step : step + 3])).alone[0]
        gap = long and x[step + 1] - x[step] > _GAP * foot.natural_ramp
        after_dwell = step == 0 or abs(rises[step - 1]) <= max(band, height / 10)
        jump = after_dwell and _jumps(x[step:], y[step:], foot.speed, least)
        if (gap or jump) and _is_moving(foot, x[lobe], y[lobe]):
            yield foot


def _jumps(x: Reals, y: Reals, speed: float, least: float) -> bool:
    """Whether the first step is steeper than the lobe that follows it, and off its trend."""
    slopes = np.diff(y[:5]) / np.diff(x[:5])
    if (slopes[0] - max(slopes[1], speed)) * (x[1] - x[0]) <= least:
        return False
    # Among coarse rows the trend is unsure, but no lobe brakes just before it speeds up.
    return bool((np.diff(slopes[1:]) > 0).all() or first_row_deviation(x, y, (y[1] - y[0]) / 4) < 0)


def _is_moving(foot: CutFoot, x: Reals, y: Reals) -> bool:
    """Whether the foot's speed asks for a ramp that is in proportion to the lobe's flank."""
    half_way = x[(y > y.min() + np.ptp(y) / 2).argmax()] - x[0]
    return bool(foot.natural_ramp < 2 * half_way)


def _foot_at_start(
    x: Reals, y: Reals, base: float, direction: int, room: float, rows: LiftRows
) -> CutFoot:
    """The foot at the first row. Its trend is taken over enough rows to be clear of the noise."""
    count = max(int((y - y[0] > 40 * rows.noise.band).argmax()) + 1, 4)
    half, speed, fitted = np.polyfit(x[:count] - x[0], y[:count], 2).tolist()
    lift = fitted if rows.noise.scatter else float(y[0])
    place, spacing = float(direction * x[0]), float(x[1] - x[0])
    return CutFoot(
        place, lift, lift - float(base), direction, max(speed, 0), 2 * half, room, spacing
    )


def _rising_length(foot: CutFoot, length: float) -> float:
    return min(length, _LONGEST * foot.natural_ramp / 2)


def _ramp_rows(foot: CutFoot, length: float) -> tuple[Reals, Reals]:
    """A ramp's rows: their distances from the foot, and their lifts.

    It is the quintic from rest to the lobe's speed and acceleration. Its Bézier points never fall,
    so neither does the ramp. One that would have to is made shorter.
    """
    from scipy.interpolate import BPoly

    own = _rising_length(foot, length)
    fifth = foot.speed * own / 5
    bend = min(max(foot.acceleration, 0) * own**2 / 20, fifth)
    points = np.array([0, 0, 0, foot.height - 2 * fifth + bend, foot.height - fifth, foot.height])
    distances = np.linspace(0, own, max(round(own / foot.spacing), _LEAST_RAMP_ROWS) + 1)[1:]
    if length > own + distances[0] / 2:
        distances = np.append(distances, length)
    distances[-1] = length
    lifts = BPoly(points[:, None], [0, 1])(np.maximum(1 - distances / own, 0))
    return distances, foot.lift - foot.height + lifts
