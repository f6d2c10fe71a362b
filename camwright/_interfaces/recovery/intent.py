"""From a design that holds a measurement to one that states what its designer meant."""

import textwrap
import tomllib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from camwright._evaluating.loading import Loaded, validated
from camwright._evaluating.outcome import quick_outcome
from camwright._framework.blocks import Table
from camwright._framework.checks import Check
from camwright._interfaces.recovery import report
from camwright._interfaces.recovery.axis import likely_centre
from camwright._interfaces.recovery.document import design_text
from camwright._interfaces.recovery.measurement import (
    Measurement,
    measurement_in,
    programme_in,
    squared_up,
)
from camwright._interfaces.recovery.search import (
    Found,
    Progress,
    as_measured,
    as_tables,
    search,
    search_again,
    tabled,
)
from camwright._interfaces.recovery.steps import Phase, phases_of, plain, steps_of
from camwright._interfaces.recovery.verdict import Verdict
from camwright._interfaces.surveys.survey import Survey
from camwright._reading.errors import InputError, reading
from camwright._reading.wording import listed
from camwright._writing.formats import table_file
from profiles.curve import Reals
from profiles.recovery.acceptance import moves_at
from profiles.recovery.moves import TABLE
from profiles.recovery.rounding import rounded

_COMMENT_WIDTH, _AXIS_TRIALS = 98, 2
# So many times moves that miss the rows are made tables, before all of the motion stays as it is.
_MOST_RETRIES = 3


class Intent(NamedTuple):
    """The new design with its text and its report."""

    design: Loaded
    text: str
    sure: bool
    survey: Survey


class _Draft(NamedTuple):
    design: Loaded
    text: str
    steps: list[dict[str, Any]]
    verdict: Verdict


def intent_of(old: Loaded, name: str, progress: Progress) -> Intent:
    """`name` is the new design's."""
    with reading(old.source):
        new, text, steps, verdict = _checked_draft(old, name, progress)
    checks = [*verdict.checks(), *_axis_checks(old, verdict, progress), *old.notes]
    remark = textwrap.wrap(f"Recovered from a measurement: {checks[0].message}.", _COMMENT_WIDTH)
    text = "".join(f"# {line}\n" for line in remark) + text
    table = report.step_table(verdict, steps)
    return Intent(new, text, not verdict.reservations, _survey(old, new, verdict, table, checks))


def _checked_draft(old: Loaded, name: str, progress: Progress) -> _Draft:
    """A design that, read back from its text, leaves the rows only by their noise or by wear."""
    progress("smoothing the measurement", 0, 1)
    measured, found = _searched(measurement_in(old.spec), progress)
    for _ in range(_MOST_RETRIES):
        named = {move for move, form in enumerate(found.moves.forms) if form != TABLE}
        if len(found.moves) and not (named or found.wear.patches or measured.profile):
            break
        progress("checking the new design", 0, 1)
        try:
            draft = _draft(old, name, measured, found)
        except InputError:
            break
        if not (unexplained := draft.verdict.unexplained).any():
            return draft
        if not (unfitted := named & set(moves_at(draft.verdict.written, found.rows, unexplained))):
            break
        found = as_tables(found, sorted(unfitted), measured, progress)
    return _unchanged(old, name, measured, as_measured(found, measured))


def _unchanged(old: Loaded, name: str, measured: Measurement, found: Found) -> _Draft:
    """The old design's own steps, with the rows of their files."""
    steps = old.spec.model_dump(mode="json", exclude_defaults=True)["motion"]
    text = design_text(old, steps, {})
    new = Loaded(name, validated(tomllib.loads(text), None))
    first, last = found.moves.levels
    phases = [Phase(*measured.ends, first, last, {"law": TABLE.law})]
    programme, unknown = programme_in(new.spec)[0], list(_unknown(old, new))
    verdict = Verdict(measured, found, found.moves, phases, programme, 0.0, unknown)
    return _Draft(new, text, [{"lift": plain(last - first, 4)}], verdict)


def _draft(old: Loaded, name: str, measured: Measurement, found: Found) -> _Draft:
    moves = rounded(found.moves, found.sound, measured.ends, measured.base)
    phases = phases_of(moves, measured)
    steps = steps_of(phases, measured)
    alone = [phase.law for phase in phases] == ["table"]
    datum = float(measured.smoothed(np.zeros(1))[0]) if alone else phases[0].first
    cam: dict[str, Any] = {"start_angle": plain(phases[0].start, 3)} if measured.period else {}
    if base := measured.base:
        cam["base_radius"] = plain(base.radius(_lowest(steps, datum)), 4)
    text = design_text(old, steps, cam)
    new = Loaded(name, validated(tomllib.loads(text), None))
    programme, unknown = programme_in(new.spec)[0], list(_unknown(old, new))
    verdict = Verdict(measured, found, moves, phases, programme, datum, unknown)
    return _Draft(new, text, steps, verdict)


def _searched(measured: Measurement, progress: Progress) -> tuple[Measurement, Found]:
    """The moves, found anew if they show that wear has misplaced some rows."""
    found = search(measured, progress)

    def lifts(x: Reals) -> Reals:
        return np.where(tabled(found.moves, x), measured.smoothed(x), found.moves.at(x))

    truer = squared_up(measured, lifts)
    return (truer, search_again(truer, found, progress)) if truer else (measured, found)


def _axis_checks(old: Loaded, verdict: Verdict, progress: Progress) -> Iterator[Check]:
    """A warning, if laws that don't fit about the given axis are found to fit about another."""
    if not verdict.reservations or verdict.lawful:
        return
    for _ in range(_AXIS_TRIALS):
        if (centre := likely_centre(verdict.measured, verdict.found, progress)) is None:
            return
        data = old.spec.model_dump(mode="json")
        data["motion"][0]["centre"] = [centre.real, centre.imag]
        try:
            verdict = _checked_draft(
                Loaded(old.name, validated(data, None)), old.name, progress
            ).verdict
        except InputError:
            return
        if verdict.lawful:
            advice = f"set motion.0.centre to [{centre.real:z.10g}, {centre.imag:z.10g}]"
            yield Check("axis", "warn", f"named laws fit about another axis; {advice}")
            return


def _unknown(old: Loaded, new: Loaded) -> Iterator[str]:
    sized = any(step.law == "profile" for step in getattr(new.spec, "motion", ()))
    if not sized and getattr(getattr(new.spec, "cam", None), "base_radius", None) == "auto":
        yield "a table doesn't tell the cam's size (measure it, and give cam.base_radius)"
    if any(note.status == "warn" for note in old.notes):
        yield "the reading of its file is in doubt"


def _lowest(steps: list[dict[str, Any]], datum: float) -> float:
    """The least lift of the new cam, on the measurement's scale. It may lie within a table."""
    level, lowest = datum, datum
    for step in steps:
        lowest = min([lowest, *(level + lift for _, lift in step.get("points", ()))])
        level += step.get("lift", 0)
        lowest = min(lowest, level)
    return lowest


def _survey(
    old: Loaded, new: Loaded, verdict: Verdict, steps: Table, checks: list[Check]
) -> Survey:
    outcome = quick_outcome(new)
    if failing := [check.name for check in outcome.checks if check.status == "fail"]:
        message = f"it fails on {listed(failing)}; `camwright check` says what mends that"
        checks = [*checks, Check("new design", "warn", message)]
    figures = verdict.figures()
    if "base_radius_mm" in outcome.figures:
        figures["base_radius_mm"] = outcome.figures["base_radius_mm"]
    rows, spec = report.row_table(verdict), new.spec
    form = spec.machining.unit, spec.tables.csv == "semicolon"
    files = [
        table_file("steps", lambda: steps, *form),
        table_file("deviation", lambda: rows, *form),
    ]
    lead, blocks = report.overlay(verdict, outcome.study), [steps, *report.charts(verdict), rows]
    listed_steps = [
        dict(zip(steps.columns, row, strict=True))
        for row in zip(*steps.columns.values(), strict=True)
    ]
    more = {"design": spec.model_dump(mode="json"), "steps": listed_steps}
    subject = "A measured cam, and the design that was recovered from it"
    return Survey(
        "recovery", f"{old.name}-recovery", subject, figures, checks, lead, blocks, files, more=more
    )
