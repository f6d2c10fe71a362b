"""The new cam against the measurement: its deviations, the wear, and what remains uncertain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.recovery.acceptance import MAX_WEAR_DEPTH, unexplained_rows
from profiles.recovery.choice import Candidate
from profiles.recovery.fit import WORN_SIGMAS, fit_moves
from profiles.recovery.measurement import Measurement
from profiles.recovery.moves import Moves
from profiles.recovery.phases import Phase
from profiles.recovery.scatter import misfit, scatter_multiples
from profiles.recovery.search import SearchResult
from profiles.smoothing.spacing import Flags

# In mm. The new cam is sure if the unworn one can be no further from it.
SURE_WITHIN = 0.01
# In mm. A law that misses unworn rows by more than this may be far off under the wear.
_MAX_MISFIT_MM = 0.0015
# A table or a dwell keeps within this many standard deviations, or mm, of the smoothed rows.
_MAX_GAP_SIGMAS, _MAX_GAP_MM = 3.5, 0.005
# Smoothing spreads a dip or an outlier over this many rows on each side.
_SPREAD = 3
# Wear over more than these shares may be a wrong law. That leaves several patches, so a single
# patch may be larger.
_MAX_OF_MOVE, _MAX_OF_ALL, _MAX_IN_ONE_PATCH = 0.5, 0.2, 0.3
# A move under this many mm, and under this share of the stroke, may be the side of a dent.
_DENT, _DENT_SHARE = 1.0, 0.2
_WINDOW_SAMPLES = 360


class Patch(NamedTuple):
    """A worn place: its depth in mm, and where it starts, is deepest and ends."""

    depth: float
    start: float
    deepest: float
    end: float


@dataclass(eq=False)
class Comparison:
    """`written` are the moves in round numbers."""

    measured: Measurement
    found: SearchResult
    written: Moves
    phases: list[Phase]

    def lifts(self, x: Reals) -> Reals:
        """The new cam's motion, on the measurement's scale."""
        return self.written.at(x)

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
        found, residuals = self.found, self.deviations / self.noises
        marked = unexplained_rows(
            self.written, found.rows, found.wear, residuals, self.measured.gains
        )
        for phase in self.phases:
            if phase.law in ("table", "dwell") and self._departs_from_measurement(phase):
                marked |= self.inside(phase)
        return marked

    def _departs_from_measurement(self, phase: Phase) -> bool:
        """Whether a step departs from the smoothed measurement, at its rows or between them."""
        measured, rows = self.measured, self.measured.rows
        between = np.arange(phase.start, phase.end, measured.table_step / 2)
        x = np.append(rows.x[self.inside(phase)], between)
        if phase.law == "dwell":
            padded = np.pad(self.found.wear.rejected, _SPREAD, "wrap")
            spread = np.convolve(padded, np.ones(2 * _SPREAD + 1), "valid")
            x = x[np.interp(x, rows.x, spread, period=measured.period) == 0]
        gaps = np.abs(self.lifts(x) - measured.smoothed(x)) / measured.gains_at(x)
        noises = np.interp(x, rows.x, self.noises, period=measured.period)
        return bool((gaps > np.maximum(_MAX_GAP_SIGMAS * noises, _MAX_GAP_MM)).any())

    def inside(self, phase: Phase) -> np.ndarray:
        along = self.measured.rows.x - phase.start
        along = along % self.measured.period if self.measured.period else along
        return (along >= 0) & (along <= phase.end - phase.start)

    def distance(self, phase: Phase) -> float | None:
        """The farthest that a step is from its unworn rows, if it has any."""
        sizes = np.abs(self.deviations[self.inside(phase) & ~self.found.wear.rejected])
        return round(float(sizes.max()), 6) if len(sizes) else None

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
        size, place = max(self._doubts(), default=(0.0, 0.0))
        return math.hypot(size, self._rounding), place

    @property
    def _rounding(self) -> float:
        """In mm. The rows of a dwell are all rounded the same way, which no mean takes out."""
        return self.measured.resolution / 2 / float(self.measured.gains.min())

    @cached_property
    def _scatter(self) -> Reals:
        """The noise that the rows show. Stating a greater one excuses no misfit."""
        return self.noises * scatter_multiples(self.found.moves, self.found.unworn).clip(0.01, 1)

    def _doubts(self) -> Iterator[tuple[float, float]]:
        """For each law: how far in mm the true cam may lie from the `written` one, and where."""
        found, written, measured = self.found, self.written, self.measured
        if not len(found.moves):
            x, level = np.zeros(1), Candidate(fit_moves(found.moves, found.unworn), WORN_SIGMAS**2)
            yield float(level.distance(written, x)[0] / measured.gains.min()), 0.0
        for move, possible in found.candidates.items():
            x = np.linspace(*found.moves.window(move, measured.ends), _WINDOW_SAMPLES)
            sizes = np.max([candidate.distance(written, x) for candidate in possible], axis=0)
            sizes /= measured.gains_at(x)
            yield min(float(sizes.max()), MAX_WEAR_DEPTH), float(x[sizes.argmax()])

    @property
    def fits_named_laws(self) -> bool:
        """Whether every step has a named law that fits, with at most one worn patch."""
        fits = all(phase.law != "table" and not self.is_misfit(phase) for phase in self.phases)
        return fits and len(self.patches) < 2

    def is_misfit(self, phase: Phase) -> bool:
        """Whether a step is further from its unworn rows than their scatter explains."""
        unworn = self.inside(phase) & ~self.found.wear.rejected
        return misfit(self.deviations[unworn], self._scatter[unworn]) > max(
            _MAX_MISFIT_MM, self._rounding
        )

    @property
    def has_too_much_wear(self) -> bool:
        limit = _MAX_IN_ONE_PATCH if len(self.patches) == 1 else _MAX_OF_ALL
        return bool(self.found.wear.rejected.mean() > limit)

    def is_mostly_worn(self, phase: Phase) -> bool:
        """Whether a step has deep wear in two places, or over much of its span."""
        inside = self.inside(phase)
        deep = inside & (self.deviations < -SURE_WITHIN)
        count = sum(bool(deep[rows].any()) for rows in self.found.wear.patches)
        below = self.deviations < -WORN_SIGMAS * self.noises
        return count > 1 or (count == 1 and bool(np.mean(below[inside]) > _MAX_OF_MOVE))

    def small_moves(self) -> list[int]:
        """The moves that may be the sides of a dent."""
        moves, gain = self.found.moves, float(np.median(self.measured.gains))
        least = np.clip(_DENT_SHARE * np.ptp(moves.levels) / gain, MAX_WEAR_DEPTH, _DENT)
        return [move for move in moves.laws if abs(np.diff(moves.levels)[move]) < least * gain]

    def doubtful_shaping(self) -> Iterator[tuple[int, int]]:
        """Each move and shape parameter that wear over most of the move could have imitated."""
        moves = self.written
        for move, form in enumerate(moves.forms):
            x = moves.sample_drives(move, 50)
            for which in moves.unround_shaping(move):
                rest = tuple(other for other in form.shaping if other != which)
                plain = moves.with_move(move, form._replace(shaping=rest), moves.parameters(move))
                effect = np.abs(moves.at(x) - plain.at(x)) / self.measured.gains_at(x)
                if effect.max() < 2 * MAX_WEAR_DEPTH:
                    yield move, which
