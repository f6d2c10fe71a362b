"""How far the new cam is from the measurement, where the old one is worn, and what is unsure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camwright._framework.checks import Check
from camwright._interfaces.recovery.measurement import Measurement, lifts_of
from camwright._interfaces.recovery.search import Found, doubts
from camwright._interfaces.recovery.steps import SHAPE_KEYS, Phase
from camwright._kinds._cams.motion.steps import Programme
from camwright._reading.wording import listed
from profiles.curve import Reals
from profiles.recovery.acceptance import DEEPEST_WEAR, unexplained_rows
from profiles.recovery.fit import WORN
from profiles.recovery.moves import TABLE, Moves
from profiles.recovery.scatter import as_scattered, misfit
from profiles.recovery.wear import Flags

# In mm. The new cam is sure if the unworn one can be no further from it.
SURE_WITHIN = 0.01
# In mm. A law that surely misses unworn rows by more than this may be far off under wear.
_MISFIT = 0.0015
# A table or a dwell keeps within this many standard deviations, or mm, of the smoothed rows.
_FOLLOWS, _FOLLOWS_MM = 3.5, 0.005
# Smoothing spreads a dip or a slip over this many rows on each side.
_SPREAD = 3
# More wear than these shares of a move, and of all rows, may as well be a wrong law.
_MUCH_OF_A_MOVE, _MUCH_OF_ALL = 0.5, 0.2
# A wrong law leaves several patches, so a single one may take this share of all rows.
_MUCH_IN_ONE_PLACE = 0.3
# In mm. A fall and a rise that are less than this, and than this share of the stroke, are a dent.
_DENT, _DENT_SHARE = 1.0, 0.2


class Patch(NamedTuple):
    """A worn place: its depth in mm, and where it starts, is deepest and ends."""

    depth: float
    start: float
    deepest: float
    end: float


@dataclass(frozen=True, eq=False)
class Verdict:
    """`written` are the moves in round numbers, and `programme` is read back from their text.

    `datum` is the measured lift at which it starts. `unknown` is what the old design leaves open.
    """

    measured: Measurement
    found: Found
    written: Moves
    phases: list[Phase]
    programme: Programme
    datum: float
    unknown: list[str]

    def lifts(self, x: Reals) -> Reals:
        """The new cam's, on the measurement's scale."""
        return lifts_of(self.programme, x) + self.datum

    @cached_property
    def deviations(self) -> Reals:
        """In mm, how much more metal the old cam has than the new one at each row."""
        rows = self.measured.rows
        return (rows.y - self.lifts(rows.x)) / self.measured.gains

    @cached_property
    def noises(self) -> Reals:
        """Each row's standard deviation in mm."""
        return self.found.rows.sigma / self.measured.gains

    @cached_property
    def unexplained(self) -> Flags:
        """The rows from which the new cam is further than noise and likely wear explain."""
        found, misses = self.found, self.deviations / self.noises
        marked = unexplained_rows(self.written, found.rows, found.wear, misses, self.measured.gains)
        for phase in self.phases:
            if phase.law in ("table", "dwell") and self._leaves_measured_motion(phase):
                marked |= self.inside(phase)
        return marked

    def _leaves_measured_motion(self, phase: Phase) -> bool:
        """Whether a step leaves the smoothed measurement, at its rows or between them."""
        measured, rows = self.measured, self.measured.rows
        between = np.arange(phase.start, phase.end, measured.table_step / 2)
        x = np.append(rows.x[self.inside(phase)], between)
        if phase.law == "dwell":
            padded = np.pad(self.found.wear.spoilt, _SPREAD, "wrap")
            spread = np.convolve(padded, np.ones(2 * _SPREAD + 1), "valid")
            x = x[np.interp(x, rows.x, spread, period=measured.period) == 0]
        gaps = np.abs(self.lifts(x) - measured.smoothed(x)) / measured.gains_at(x)
        noises = np.interp(x, rows.x, self.noises, period=measured.period)
        return bool((gaps > np.maximum(_FOLLOWS * noises, _FOLLOWS_MM)).any())

    def inside(self, phase: Phase) -> np.ndarray:
        along = self.measured.rows.x - phase.start
        along = along % self.measured.period if self.measured.period else along
        return (along >= 0) & (along <= phase.end - phase.start)

    def distance(self, phase: Phase) -> float | None:
        """The farthest that a step is from its unworn rows, if it has any."""
        own = np.abs(self.deviations[self.inside(phase) & ~self.found.wear.spoilt])
        return round(float(own.max()), 6) if len(own) else None

    @cached_property
    def patches(self) -> list[Patch]:
        """The deepest first."""
        x, found = self.measured.rows.x, []
        for rows in self.found.wear.patches:
            depths = -self.deviations[rows]
            ends = x[rows[0]], x[rows[depths.argmax()]], x[rows[-1]]
            found.append(Patch(float(depths.max()), *map(float, ends)))
        return sorted((patch for patch in found if patch.depth > 0), reverse=True)

    @cached_property
    def doubt(self) -> tuple[float, float]:
        """How far in mm the unworn cam may lie from the laws that were found, and where."""
        size, place = max(doubts(self.found, self.written, self.measured), default=(0.0, 0.0))
        return math.hypot(size, self._rounding), place

    @property
    def _rounding(self) -> float:
        """In mm. The rows of a dwell are all rounded the same way, which no mean takes out."""
        return self.measured.digit / 2 / float(self.measured.gains.min())

    @cached_property
    def _scatter(self) -> Reals:
        """The noise that the rows show. A greater one that is stated excuses no misfit."""
        return self.noises * as_scattered(self.found.moves, self.found.sound).clip(0.01, 1)

    def _between(self, start: float, end: float) -> str:
        first, last = self.measured.where(start), self.measured.where(end)
        if first == last and end - start > 180:
            return "round the whole turn"
        return f"from {first} to {'360°' if last == '0°' else last}"

    @cached_property
    def reservations(self) -> list[str]:
        """Every reason for which the new cam may be further than `SURE_WITHIN` from the old."""
        found = [words for phase in self.phases for words in self._on_step(phase)]
        size, place = self.doubt
        if size > SURE_WITHIN:
            near = self.measured.where(place)
            by = f"{size:.2g} mm{' or more' * (size >= DEEPEST_WEAR)}"
            fault = f"near {near} the unworn rows leave the shape open by {by}"
            found.append(f"{fault} (give more or finer ones)")
        much = _MUCH_IN_ONE_PLACE if len(self.patches) == 1 else _MUCH_OF_ALL
        if (share := self.found.wear.spoilt.mean()) > much:
            found.append(
                f"{100 * share:.0f} % of the rows are taken as worn, which may be too many"
            )
        for patch in (patch for patch in self.patches if patch.depth > DEEPEST_WEAR):
            found.append(
                f"what is taken as wear {self._between(patch.start, patch.end)} may be meant"
            )
        return [*found, *self._on_dents(), *self._on_shapes(), *self.unknown]

    @property
    def lawful(self) -> bool:
        """Whether every step has a named law that fits, with no wear in over one place."""
        fits = all(phase.law != "table" and not self.misses(phase) for phase in self.phases)
        return fits and len(self.patches) < 2

    def misses(self, phase: Phase) -> bool:
        """Whether a step is further from its unworn rows than their scatter explains."""
        sound = self.inside(phase) & ~self.found.wear.spoilt
        return misfit(self.deviations[sound], self._scatter[sound]) > max(_MISFIT, self._rounding)

    def _on_step(self, phase: Phase) -> Iterator[str]:
        inside, wear = self.inside(phase), self.found.wear
        between = self._between(phase.start, phase.end)
        if phase.law == "table":
            yield f"no law fits {between}, so that stays as it was measured, with any wear in it"
            return
        if self.misses(phase):
            yield f"the step {between} misses the rows by {self.distance(phase):.2g} mm"
        if phase.law == "dwell" or not inside.any():
            return
        deep = [
            rows
            for rows in wear.patches
            if (self.deviations[rows][inside[rows]] < -SURE_WITHIN).any()
        ]
        below = self.deviations < -WORN * self.noises
        if len(deep) > 1 or (deep and np.mean(below[inside]) > _MUCH_OF_A_MOVE):
            yield f"so much of the step {between} is taken as worn that its law may be another"

    def _on_dents(self) -> Iterator[str]:
        lifts = np.diff(self.found.moves.levels)
        gain = float(np.median(self.measured.gains))
        least = np.clip(_DENT_SHARE * np.ptp(self.found.moves.levels) / gain, DEEPEST_WEAR, _DENT)
        named = [form != TABLE for form in self.found.moves.forms]
        if len(lifts) and len(small := np.flatnonzero((np.abs(lifts) < least * gain) & named)):
            between = self._between(*self.found.moves.own(int(small[0]))[:2])
            yield f"the small move {between} may be deep wear"

    def _on_shapes(self) -> Iterator[str]:
        """Wear over most of a move leaves no sound rows to show it, and passes for a shape."""
        moves = self.written
        for move, form in enumerate(moves.forms):
            x = moves.across(move, 50)
            for which in moves.odd_shaping(move):
                rest = tuple(other for other in form.shaping if other != which)
                plain = moves.with_move(move, form._replace(shaping=rest), moves.own(move))
                effect = np.abs(moves.at(x) - plain.at(x)) / self.measured.gains_at(x)
                if effect.max() < 2 * DEEPEST_WEAR:
                    between = self._between(x[0], x[-1])
                    yield f"the {SHAPE_KEYS[which]} of the step {between} may be broad wear"

    def figures(self) -> dict[str, float | None]:
        sound = self.deviations[~self.found.wear.spoilt]
        tabled = any(phase.law == "table" for phase in self.phases)
        return {
            "noise_mm": float(np.median(self.noises)),
            "max_deviation_mm": float(np.abs(sound).max()) if len(sound) else None,
            "max_wear_mm": self.patches[0].depth if self.patches else 0.0,
            "doubt_mm": None if tabled else self.doubt[0],
        }

    def checks(self) -> Iterator[Check]:
        if self.reservations:
            yield Check(
                "recovery", "warn", f"the new cam is unsure: {'; '.join(self.reservations)}"
            )
        else:
            message = f"the new cam is within {self.doubt[0]:.4f} mm of the unworn one"
            yield Check("recovery", "pass", f"{message}, if that was made of named laws")
        if self.patches:
            places = (
                f"by {p.depth:.3f} mm at {self.measured.where(p.deepest)} "
                f"({self._between(p.start, p.end)})"
                for p in self.patches
            )
            message = f"the old cam is worn {listed(places, most=4)}; the new one is not"
            yield Check("wear", "warn", message)
        elif any(phase.law != "table" for phase in self.phases):
            yield Check("wear", "pass", "none shows on the laws and dwells that were found")
        astray = np.abs(self.deviations) > WORN * self.noises
        if len(slips := self.measured.rows.x[self.found.wear.slips & astray]):
            places_ = listed(map(self.measured.where, slips.tolist()), most=6)
            yield Check("slips", "warn", f"single rows stand out, and are left out: at {places_}")
