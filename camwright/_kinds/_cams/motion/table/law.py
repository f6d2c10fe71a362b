"""The table law: a step's rows as a measurement, and the motion that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from cad.messages import Message, Quantity, Text
from camwright._reading.errors import bad_key
from profiles.curve import Reals
from profiles.motions.motion import Motion, Segment
from profiles.motions.programme import CLOSURE, FREE, End
from profiles.smoothing.smoothest import Conditions
from profiles.tables.fit import LiftRows, Stretch
from profiles.tables.ramps import CutFoot

# Rows that are too few to show their scatter may miss closing by this share of the stroke.
_MOST_HIDDEN_NOISE = 0.002
# From one row to the next, in degrees or mm.
_LEAST_SPACING = 1e-4


class Remark(NamedTuple):
    """Something that was assumed about a table. A guess that may be wrong is `doubtful`."""

    text: Text
    doubtful: bool = False


def remark(template: str, *arguments: Any, doubtful: bool = False) -> Remark:
    return Remark(Message(template, *arguments), doubtful)


def rising_rows(points: Sequence[Sequence[float]], key: str, drive_name: str) -> Reals:
    """A step's points as an array. They are refused unless the drive rises from row to row."""
    rows = np.array(points)
    if len(wrong := np.flatnonzero(np.diff(rows[:, 0]) < _LEAST_SPACING)):
        before, after = rows[wrong[0] : wrong[0] + 2, 0]
        fault = f"{after:g} follows {before:g}, but each row's {drive_name} must be greater"
        raise bad_key(f"{key}.points", fault)
    return rows


@dataclass(frozen=True, eq=False)
class LiftTable:
    """Rows in the cam's own angles or travel, and with the lifts divided by `ratio`.

    The step runs from the first row to the last, and rises by `lift`. A table of a `whole` turn
    ends with its first row again, and starts at the angle `zero`. To make it one, a dwell of
    `assumed_dwell` may have been added, or many rows dropped that `overrun` the turn.
    `outliers` are the places and heights of the rows that were left out, and `outlier_lifts` are
    their readings. Both follow any correction of the other rows.
    `cut_feet` are where a lobe lacks its ramp.
    """

    rows: LiftRows
    lift: float
    unit: str
    ratio: float
    span_slack: float
    whole: bool = False
    zero: float = 0.0
    remarks: tuple[Remark, ...] = ()
    assumed_dwell: float = 0.0
    overrun: bool = False
    outliers: tuple[tuple[float, float], ...] = ()
    outlier_lifts: tuple[float, ...] = ()
    cut_feet: tuple[CutFoot, ...] = ()

    @property
    def span(self) -> float:
        return float(self.rows.x[-1] - self.rows.x[0])

    @property
    def stroke(self) -> float:
        return float(np.ptp(self.rows.y))

    @property
    def may_be_offset(self) -> bool:
        """Whether a gauge's zero offset explains all the cut feet as well as a lash does."""
        return all(foot.may_be_offset for foot in self.cut_feet)

    @cached_property
    def lift_slack(self) -> float:
        """By how much noise may make the last lift miss where it should be."""
        noise, unseen = self.rows.noise, _MOST_HIDDEN_NOISE * self.stroke
        hidden = 1.01 * self.rows.resolution if self.rows.typed else 4.5 * noise.ceiling
        return max(noise.band, min(hidden, unseen), CLOSURE)

    def with_remark(self, remark: Remark, **changes: Any) -> "LiftTable":
        return replace(self, remarks=(*self.remarks, remark), **changes)

    def with_end(self, span: float, lift: float) -> "LiftTable":
        """The table with its last row moved to meet what follows.

        A span that is further off than the last angle's digit explains is stretched as a whole.
        """
        if (off := abs(span - self.span)) > self.span_slack + CLOSURE:
            start = self.rows.x[0]
            rows = replace(self.rows, x=start + (self.rows.x - start) * span / self.span)
            outliers = tuple((start + (x - start) * span / self.span, h) for x, h in self.outliers)
            scaled = remark("its angles are {:.2g}° off in all, and are scaled to fit", off)
            return self.with_remark(scaled, rows=rows, outliers=outliers).with_end(span, lift)
        if abs(span - self.span) > CLOSURE:
            x = np.append(self.rows.x[:-1], self.rows.x[0] + span)
            return replace(self, rows=replace(self.rows, x=x)).with_end(span, lift)
        if (miss := abs(lift - self.lift)) <= CLOSURE:
            return self
        # Where the rows don't show that much noise, it is only a guess that they have it.
        doubtful = miss > max(self.rows.noise.band, 1.01 * self.rows.resolution)
        size = Quantity(miss, self.unit, ".2g")
        noise = remark(
            "the last row misses by {}, which is taken as noise", size, doubtful=doubtful
        )
        return self.with_remark(noise, lift=lift)

    def stretches(self, first: End, last: End) -> list[Stretch]:
        return _fit_stretches(self.rows, self.lift, self.whole, first, last)

    def datum(self, first: End, last: End) -> float:
        """The lift, on the table's own scale, from which the step's positions count."""
        if not self.whole:
            return self.rows.end_values[0]
        motion = _motion(self.stretches(first, last)).from_zero()
        return float(motion.at(self.rows.x[0] % self.span).position[0])

    def motion(self, first: End, last: End) -> Motion:
        """The step's motion from a drive of 0, between ends of a given speed and acceleration."""
        motion = _motion(self.stretches(first, last))
        if self.whole:
            return motion.mapped(-self.zero, 1, -self.datum(first, last)).from_zero()
        return motion.mapped(-self.rows.x[0], 1, -self.datum(first, last))

    def drive_at(self, x: Reals | float) -> Reals:
        """The drive at rows' places, counted from the step's start."""
        if self.whole:
            return (np.asarray(x) - self.zero + CLOSURE) % self.span - CLOSURE
        return np.asarray(x) - self.rows.x[0]


# By the index of their steps.
Tables = Mapping[int, LiftTable]


# A search for advice studies a design many times over, mostly with the same tables.
@lru_cache(maxsize=16)
def _fit_stretches(
    rows: LiftRows, lift: float, whole: bool, first: End, last: End
) -> list[Stretch]:
    if whole and first == last == FREE:
        return rows.periodic()

    def conditions(value: float, end: End) -> Conditions:
        return [(order, v) for order, v in enumerate((value, *end)) if v is not None]

    level = rows.end_values[0]
    return rows.between((conditions(level, first), conditions(level + lift, last)))


def _motion(stretches: list[Stretch]) -> Motion:
    def segment(s: Stretch) -> Segment:
        if s.spline is None:
            return Segment.dwell(s.start, s.end, s.level)
        return Segment.splined(s.start, s.end, s.spline, s.spans)

    return Motion(tuple(map(segment, stretches)))
