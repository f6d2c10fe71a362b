"""The checks and figures of a recovery: whether it is sure, and where the old cam is worn."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camwright._evaluating.loading import validate_design
from camwright._framework.checks import Check
from camwright._kinds import programmes_of
from camwright._kinds._cams.measurement import CamMeasurement, lifts_of
from camwright._reading.wording import listed
from profiles.curve import Reals
from profiles.recovery.acceptance import MAX_WEAR_DEPTH
from profiles.recovery.comparison import SURE_WITHIN, Comparison
from profiles.recovery.fit import WORN_SIGMAS
from profiles.recovery.phases import SHAPE_KEYS, Phase


@dataclass(eq=False)
class Verdict(Comparison):
    """The comparison in words, for the design that is read back from its `text`.

    `datum` is the measured lift at which that starts. `notes` are those on reading the old design.
    """

    measured: CamMeasurement
    text: str
    datum: float
    step_lifts: list[float]
    notes: Sequence[Check]

    def __post_init__(self) -> None:
        self.spec = validate_design(tomllib.loads(self.text), None)
        self.programme = programmes_of(self.spec)["motion"]

    def lifts(self, x: Reals) -> Reals:
        return lifts_of(self.programme, x) + self.datum

    def _where(self, x: float) -> str:
        return f"{round(x, 1) % 360:g}°" if self.measured.period else f"{round(x, 1):zg} mm"

    def _between(self, start: float, end: float) -> str:
        first, last = self._where(start), self._where(end)
        if first == last and end - start > 180:
            return "round the whole turn"
        return f"from {first} to {'360°' if last == '0°' else last}"

    @cached_property
    def reservations(self) -> list[str]:
        """Every reason for which the new cam may be further than `SURE_WITHIN` from the old."""
        found = [words for phase in self.phases for words in self._step_reservations(phase)]
        size, place = self.doubt
        if size > SURE_WITHIN:
            by = f"{size:.2g} mm or more" if size >= MAX_WEAR_DEPTH else f"{size:.2g} mm"
            fault = f"near {self._where(place)} the unworn rows leave the shape open by {by}"
            found.append(f"{fault} (give more or finer ones)")
        if self.has_too_much_wear:
            percent = 100 * self.found.wear.rejected.mean()
            found.append(f"{percent:.0f} % of the rows are taken as worn, which may be too many")
        for patch in (patch for patch in self.patches if patch.depth > MAX_WEAR_DEPTH):
            between = self._between(patch.start, patch.end)
            found.append(f"what is taken as wear {between} may be meant")
        for move in self.small_moves()[:1]:
            between = self._between(*self.found.moves.parameters(move)[:2])
            found.append(f"the small move {between} may be deep wear")
        for move, which in self.doubtful_shaping():
            between = self._between(*self.written.parameters(move)[:2])
            found.append(f"the {SHAPE_KEYS[which]} of the step {between} may be broad wear")
        unsized = getattr(getattr(self.spec, "cam", None), "base_radius", None) == "auto"
        if unsized and "profile" not in self.programme.laws:
            advice = "measure it, and give cam.base_radius"
            found.append(f"a table doesn't tell the cam's size ({advice})")
        if any(note.status == "warn" for note in self.notes):
            found.append("the reading of its file is in doubt")
        return found

    def _step_reservations(self, phase: Phase) -> Iterator[str]:
        between = self._between(phase.start, phase.end)
        if phase.law == "table":
            yield f"no law fits {between}, so that stays as it was measured, with any wear in it"
            return
        if self.is_misfit(phase):
            yield f"the step {between} misses the rows by {self.distance(phase):.2g} mm"
        if phase.law != "dwell" and self.is_mostly_worn(phase):
            yield f"so much of the step {between} is taken as worn that its law may be another"

    def figures(self) -> dict[str, float | None]:
        unworn = self.deviations[~self.found.wear.rejected]
        tabled = any(phase.law == "table" for phase in self.phases)
        return {
            "noise_mm": float(np.median(self.noises)),
            "max_deviation_mm": float(np.abs(unworn).max()) if len(unworn) else None,
            "max_wear_mm": self.patches[0].depth if self.patches else 0.0,
            "doubt_mm": None if tabled else self.doubt[0],
        }

    def checks(self) -> Iterator[Check]:
        if self.reservations:
            reasons = "; ".join(self.reservations)
            yield Check("recovery", "warn", f"the new cam is unsure: {reasons}")
        else:
            message = f"the new cam is within {self.doubt[0]:.4f} mm of the unworn one"
            yield Check("recovery", "pass", f"{message}, if that was made of named laws")
        if self.patches:
            places = (
                f"by {p.depth:.3f} mm at {self._where(p.deepest)} ({self._between(p.start, p.end)})"
                for p in self.patches
            )
            message = f"the old cam is worn {listed(places, most=4)}; the new one is not"
            yield Check("wear", "warn", message)
        elif any(phase.law != "table" for phase in self.phases):
            yield Check("wear", "pass", "none shows on the laws and dwells that were found")
        astray = np.abs(self.deviations) > WORN_SIGMAS * self.noises
        if len(outliers := self.measured.rows.x[self.found.wear.outliers & astray]):
            angles = listed(map(self._where, outliers.tolist()), most=6)
            yield Check("slips", "warn", f"single rows stand out, and are left out: at {angles}")
