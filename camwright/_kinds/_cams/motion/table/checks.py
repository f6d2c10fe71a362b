"""What was made of a table's rows: a check that says so, and the rows for the charts."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cad.messages import Message, Quantity, Text, joined
from camwright._framework.checks import Change, Finding, Status
from camwright._kinds._cams.motion.step_keys import CLOSURE
from camwright._kinds._cams.motion.table import remedies
from camwright._kinds._cams.motion.table.law import LiftTable, Remark
from camwright._reading.wording import listed
from profiles.curve import Reals
from profiles.motions.programme import PositionedStep
from profiles.smoothing.spacing import Spacing
from profiles.tables.fit import Doubt, Stretch
from profiles.tables.swings import crest_heights

# A doubt about the lift matters above this, in mm, which is about what a milled cam is held to;
# or above a share of a small stroke. Typed rows only sketch a motion, and are asked for less.
_DOUBTFUL, _DOUBTFUL_SHARE, _TYPED_SHARE = 0.03, 0.005, 0.02
# A doubt about the acceleration matters above this share of its peak. It is the worst place's:
# the peak itself is as a rule several times surer.
_UNSETTLED = 0.2
# No row is this many standard deviations from its true value by chance.
_ASTRAY = 6
# A measured stroke under this many mm is more likely one in metres.
_TINY_STROKE = 0.05

_LASH = (
    "the rows step from the base circle by {}, "
    "as a lobe does that is cut off at its lash and lacks its ramps"
)
_OFFSET_OR_LASH = (
    "the rows meet a dwell at a lift of {}, which is taken as the gauge's zero offset, "
    "but may be the lash of a lobe that lacks its ramps"
)


@dataclass(frozen=True, eq=False)
class TableFit:
    """A table with the motion that it gave, both in the design file's units.

    `ramps` are the changes that would give its cut-off lobes their ramps.
    """

    key: str
    table: LiftTable
    positioned: PositionedStep
    periodic: bool
    ramps: tuple[Change, ...] = ()

    @cached_property
    def drives(self) -> Reals:
        """Where each row stands, in machine angles or in travel."""
        drives = self._drive_at(self.table.rows.x)
        return np.where(drives > 360 + CLOSURE, drives - 360, drives) if self.periodic else drives

    @cached_property
    def positions(self) -> Reals:
        datum = self.table.datum(self.positioned.first, self.positioned.last)
        return self.positioned.level + self.table.rows.y - datum

    @cached_property
    def residuals(self) -> Reals:
        """How far each row lies above the motion."""
        motion, drives = self.positioned.motion, self._drive_at(self.table.rows.x)
        return self.positions - motion.at(drives.clip(motion.start, motion.end)).position

    @property
    def levels(self) -> Reals | None:
        """The least and the greatest position of typed rows. Measured ones may miss a crest."""
        levels = np.array([self.positions.min(), self.positions.max()])
        return levels if self.table.rows.typed else None

    def finding(self, where: Callable[[float], Text]) -> Finding:
        """The check that says what was made of the rows. `where` words a value of the drive."""
        table = self.table
        if table.cut_feet and not (table.rows.exact or table.may_be_offset):
            # Every other doubt would only follow from this one.
            return self._finding("fail", [*self._on_feet(where)])
        remarks = [*self._on_feet(where), *self._on_outliers(where), *self._on_rows(where)]
        remarks += [*table.remarks, *self._on_dwells(where)]
        remarks += [*self._on_lift(where), *self._on_acceleration(where)]
        remarks.sort(key=lambda remark: not remark.doubtful)
        return self._finding("warn" if remarks[0].doubtful else "pass", remarks)

    def _finding(self, status: Status, remarks: list[Remark]) -> Finding:
        message = Message("{:key}: {}", self.key, joined("; ", (remark.text for remark in remarks)))
        doubt, changes = self._remedies()
        otherwise = "add the rows of the ramps to the table" if status == "fail" else ""
        subject = f"{doubt} of {self.key}" if doubt else ""
        return Finding("table", status, message, changes, otherwise, subject=subject)

    def _remedies(self) -> tuple[str, tuple[Change, ...]]:
        """The gravest doubt that a key may settle, and the changes to try."""
        table = self.table
        if table.cut_feet:
            prefix = "if it is a lash, " if table.may_be_offset else ""
            return "the feet", tuple(replace(c, wording=prefix + c.wording) for c in self.ramps)
        if self._tiny:
            return "the unit", (remedies.in_metres(self.key),)
        if table.overrun:
            return "the overrun", (remedies.crank_turn([self.key]),)
        if table.assumed_dwell:
            # Among other steps, a table counts from its first row.
            shift = (table.rows.x[0] - table.zero) % 360
            start = float(self.positioned.motion.start + shift) % 360 if shift else None
            dwell = remedies.added_dwell(1, table.assumed_dwell, start)
            return "the dwell", (replace(dwell, condition="if the rest is a dwell"),)
        if self._acceleration_doubt.size > _UNSETTLED:
            changes = remedies.more_smoothing(self.key, table)
            return "the acceleration", tuple(changes)
        return "", ()

    @cached_property
    def _stretches(self) -> list[Stretch]:
        return self.table.fitted(self.positioned.first, self.positioned.last)

    def _drive_at(self, x: Reals | float) -> Reals:
        return self.positioned.motion.start + self.table.drive_at(x)

    def _size(self, value: float) -> Quantity:
        digits = np.format_float_positional(value, 2, fractional=False, trim="-")
        return Quantity(float(digits), self.table.unit, f".{len(digits.partition('.')[2])}f")

    @property
    def _matters(self) -> float:
        rows, stroke = self.table.rows, self.table.stroke
        if rows.typed:
            return _TYPED_SHARE * stroke
        return max(min(_DOUBTFUL, _DOUBTFUL_SHARE * stroke), 3 * rows.noise.sigma)

    @property
    def _tiny(self) -> bool:
        table = self.table
        stroke, band = table.stroke * table.ratio, table.rows.noise.band
        return table.unit == "mm" and not table.rows.typed and 20 * band < stroke < _TINY_STROKE

    def _on_feet(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        if feet := self.table.cut_feet:
            steps = self._sizes_at([(foot.place, foot.height) for foot in feet], where)
            template = _OFFSET_OR_LASH if self.table.may_be_offset else _LASH
            yield Remark(Message(template, steps), True)

    def _on_outliers(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        if outliers := self.table.outliers:
            rows = "1 row that stands" if len(outliers) == 1 else f"{len(outliers)} rows that stand"
            verb = "is" if len(outliers) == 1 else "are"
            sizes = self._sizes_at(outliers, where)
            yield Remark(
                Message("{} apart {} left out as dust or a slip: {}", rows, verb, sizes), True
            )

    def _sizes_at(
        self, sizes: Sequence[tuple[float, float]], where: Callable[[float], Text]
    ) -> Text:
        named = (
            Message("{} at {}", self._size(size), where(float(self._drive_at(x))))
            for x, size in sizes
        )
        return listed(named, most=12)

    def _on_rows(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        rows, noise, ratio = self.table.rows, self.table.rows.noise, self.table.ratio
        if self._tiny:
            yield Remark(Message("its stroke is only {}", self._size(self.table.stroke)), True)
        if rows.exact or not (noise.step or noise.scatter):
            yield Remark("the rows are taken as exact")
        elif noise.scatter:
            coarse = noise.scatter > 2 * _DOUBTFUL_SHARE * self.table.stroke
            found = "are taken to" if noise.scatter == rows.least_scatter else "are seen to"
            told = "are said to" if rows.smoothing else found
            yield Remark(
                Message("the rows {} scatter by {}", told, self._size(noise.scatter * ratio)),
                coarse,
            )
        else:
            coarse = noise.sigma > 2 * _DOUBTFUL_SHARE * self.table.stroke
            yield Remark(
                Message("the rows are taken as rounded to {}", self._size(noise.step * ratio)),
                coarse,
            )
        row = int(np.abs(self.residuals).argmax())
        if (size := abs(self.residuals[row])) < 1e-7:
            yield Remark("the motion passes through every row")
        elif size > max(_ASTRAY * noise.sigma, self.table.lift_slack, 1e-4):
            place = where(float(self.drives[row]))
            yield Remark(
                Message("the motion misses the row at {} by {}", place, self._size(size)), True
            )
        else:
            yield Remark(Message("the motion keeps within {} of them", self._size(size)))

    def _on_dwells(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        def places(start: float, end: float) -> list[Text]:
            return [where(float(self._drive_at(at))) for at in (start, end)]

        rows, dwells = self.table.rows, [s for s in self._stretches if s.spline is None]
        if dwells == self._stretches:
            yield Remark("it dwells all the way")
        elif dwells:
            spans = (joined(" to ", places(s.start, s.end)) for s in dwells)
            yield Remark(Message("it dwells from {}", listed(spans, most=6)))
        if (found := self._open_step()) is not None:
            step, height = found
            pair = Message("the equal rows at {}", listed(places(*rows.x[step : step + 2])))
            middle = self.positioned.motion.at(self._drive_at(rows.x[step : step + 2].mean()))
            taken = "a crest" if middle.acceleration[0] else "a dwell"
            doubt = Message("may be a dwell, or the sides of a crest of {}", self._size(height))
            yield Remark(
                Message("{} {}, and are taken as {} (add a row between them)", pair, doubt, taken),
                True,
            )

    def _open_step(self) -> tuple[int, float] | None:
        """The step between two equal rows that may hide the highest crest, and that height."""
        x, y, noise = self.table.rows.x, self.table.rows.y, self.table.rows.noise
        heights = crest_heights(x, y, noise, maybe=True)
        # Rows that run into a gap at speed, and out again the other way, may lack their nose.
        slopes, gaps = np.pad(np.diff(y) / np.diff(x), 1), Spacing(np.diff(x)).alone
        fast = np.minimum(np.abs(slopes[:-2]), np.abs(slopes[2:])) * (slopes[:-2] * slopes[2:] < 0)
        if self.positioned.motion.jumps(1):
            heights = np.maximum(
                heights, gaps * (fast > np.abs(slopes).max() / 4) * fast * np.diff(x) / 4
            )
        heights *= np.abs(np.diff(y)) <= noise.band
        step = int(heights.argmax())
        return (
            (step, float(heights[step])) if heights[step] > min(self._matters, _DOUBTFUL) else None
        )

    def _on_lift(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        if self.table.rows.typed and any(s.held for s in self._stretches):
            yield Remark("the spline through them would swing past them, and is held back")
        size, place = max(s.lift_doubt for s in self._stretches)
        if size > self._matters:
            near = where(float(self._drive_at(place)))
            fault = Message(
                "the rows leave the lift open by about {} near {}", self._size(size), near
            )
            yield Remark(Message("{} (give more rows there)", fault), True)

    @cached_property
    def _acceleration_doubt(self) -> Doubt:
        """The greatest, as a share of the peak. Typed rows leave none."""
        table = self.table
        if table.rows.typed or not table.stroke:
            return Doubt(0.0, 0.0)
        size, place = max(s.acceleration_doubt for s in self._stretches)
        # No rise from rest to rest does with less.
        peak = max(self.positioned.motion.greatest(2), 4 * table.stroke / table.span**2)
        return Doubt(size / peak, place)

    def _on_acceleration(self, where: Callable[[float], Text]) -> Iterator[Remark]:
        share, place = self._acceleration_doubt
        percent = math.ceil(100 * share)
        if share > _UNSETTLED:
            near = where(float(self._drive_at(place)))
            fault = Message("the rows can't settle the acceleration near {}", near)
            advice = "check the rows there, or give more rows or digits"
            yield Remark(
                Message("{}, where it may be off by {} % of its peak ({})", fault, percent, advice),
                True,
            )
        elif self.table.stroke and not self.table.rows.typed:
            yield Remark(f"the acceleration is good to about {percent} % of its peak")
