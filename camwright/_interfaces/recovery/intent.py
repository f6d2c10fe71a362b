"""From a design that holds a measurement to one that states what its designer meant."""

import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from camwright._evaluating.loading import LoadedDesign, validate_design
from camwright._evaluating.outcome import quick_outcome
from camwright._framework.checks import Check
from camwright._interfaces.recovery import report
from camwright._interfaces.recovery.document import design_text
from camwright._interfaces.recovery.steps import short_number, steps_of
from camwright._interfaces.recovery.verdict import Verdict
from camwright._interfaces.surveys.survey import Survey
from camwright._kinds import measurement_of
from camwright._kinds._cams.measurement import CamMeasurement
from camwright._reading.errors import InputError, bad_key, reading
from camwright._reading.wording import listed
from camwright._writing.formats import table_file
from profiles.curve import Reals
from profiles.recovery import search
from profiles.recovery.acceptance import moves_at
from profiles.recovery.axis import axis_shift
from profiles.recovery.moves import TABLE
from profiles.recovery.phases import Phase, phases_of
from profiles.recovery.rounding import round_moves
from profiles.recovery.search import Progress, SearchResult

_COMMENT_WIDTH, _AXIS_TRIALS, _MIN_ROWS = 98, 2, 12
# How often misfitting moves are turned into tables, before the whole motion is kept as it is.
_MAX_RETRIES = 3


class Intent(NamedTuple):
    """The new design with its text and its report."""

    design: LoadedDesign
    text: str
    sure: bool
    survey: Survey


def intent_of(old: LoadedDesign, new_name: str, progress: Progress) -> Intent:
    with reading(old.source):
        verdict = _checked_draft(old, progress)
    checks = [*verdict.checks(), *_axis_checks(old, verdict, progress), *old.notes]
    remark = textwrap.wrap(f"Recovered from a measurement: {checks[0].message}.", _COMMENT_WIDTH)
    text = "".join(f"# {line}\n" for line in remark) + verdict.text
    new = LoadedDesign(new_name, verdict.spec)
    return Intent(new, text, not verdict.reservations, _survey(old, new, verdict, checks))


def _checked_draft(old: LoadedDesign, progress: Progress) -> Verdict:
    """A design that, read back from its text, differs from the rows only by noise or wear."""
    progress("smoothing the measurement", 0, 1)
    measured, found = _search_design(old, progress)
    for _ in range(_MAX_RETRIES):
        named = set(found.moves.laws)
        if len(found.moves) and not (named or found.wear.patches or measured.outline):
            break
        progress("checking the new design", 0, 1)
        try:
            draft = _draft(old, measured, found)
        except InputError:
            break
        if not (unexplained := draft.unexplained).any():
            return draft
        if not (unfitted := named & set(moves_at(draft.written, found.rows, unexplained))):
            break
        found = search.as_tables(found, sorted(unfitted), measured, progress)
    return _unchanged_draft(old, measured, search.as_measured(found, measured))


def _unchanged_draft(old: LoadedDesign, measured: CamMeasurement, found: SearchResult) -> Verdict:
    """The old design's own steps, with the rows of their files."""
    steps = old.spec.model_dump(mode="json", exclude_defaults=True)["motion"]
    first, last = found.moves.levels
    phases = [Phase(*measured.ends, first, last, {"law": TABLE.law})]
    text, lifts = design_text(old, steps, {}), [short_number(last - first, 4)]
    return Verdict(measured, found, found.moves, phases, text, 0.0, lifts, old.notes)


def _draft(old: LoadedDesign, measured: CamMeasurement, found: SearchResult) -> Verdict:
    moves = round_moves(found.moves, found.unworn, measured.ends, measured.base)
    phases = phases_of(moves, measured)
    steps = steps_of(phases, measured)
    alone = [phase.law for phase in phases] == ["table"]
    datum = float(measured.smoothed(np.zeros(1))[0]) if alone else phases[0].first
    cam = {"start_angle": short_number(phases[0].start, 3)} if measured.period else {}
    if base := measured.base:
        cam["base_radius"] = short_number(base.radius(_lowest_lift(steps, datum)), 4)
    text, lifts = design_text(old, steps, cam), [step.get("lift", 0) for step in steps]
    return Verdict(measured, found, moves, phases, text, datum, lifts, old.notes)


def _search_design(old: LoadedDesign, progress: Progress) -> tuple[CamMeasurement, SearchResult]:
    """The measurement and its moves. The search is repeated if wear has misplaced some rows."""
    if (measured := measurement_of(old.spec)) is None:
        fault = f"only a disc-cam or a linear-cam can be recovered, not a {old.spec.kind}"
        raise bad_key("kind", fault)
    if (count := len(measured.rows.x)) < _MIN_ROWS:
        fault = f"{count} rows can't tell one law from another; give {_MIN_ROWS} or more"
        raise bad_key("motion", fault)

    def lifts(x: Reals) -> Reals:
        return np.where(found.moves.in_table(x), measured.smoothed(x), found.moves.at(x))

    try:
        found = search.search(measured, progress)
        if measured.correct_normals and (corrected := measured.correct_normals(lifts)):
            return corrected, search.search_again(corrected, found, progress)
    except search.TooManyMovesError as error:
        fault = "it has {} rises and falls; the limit is {}".format(*error.args)
        raise bad_key("motion", fault) from None
    return measured, found


def _axis_checks(old: LoadedDesign, verdict: Verdict, progress: Progress) -> Iterator[Check]:
    """A warning, if laws that don't fit about the given axis are found to fit about another."""
    if not verdict.reservations or verdict.fits_named_laws:
        return
    for _ in range(_AXIS_TRIALS):
        outline, normals = verdict.measured.outline, verdict.measured.normals
        if outline is None or normals is None:
            return
        if (shift := axis_shift(verdict.measured, normals, verdict.found, progress)) is None:
            return
        centre = complex(np.round(outline.centre + shift * np.exp(-1j * outline.turn), 4))
        data = old.spec.model_dump(mode="json")
        data["motion"][0]["centre"] = [centre.real, centre.imag]
        try:
            verdict = _checked_draft(LoadedDesign(old.name, validate_design(data, None)), progress)
        except InputError:
            return
        if verdict.fits_named_laws:
            advice = f"set motion.0.centre to [{centre.real:z.10g}, {centre.imag:z.10g}]"
            yield Check("axis", "warn", f"named laws fit about another axis; {advice}")
            return


def _lowest_lift(steps: list[dict[str, Any]], datum: float) -> float:
    """The least lift of the new cam, on the measurement's scale. It may lie within a table."""
    level, lowest = datum, datum
    for step in steps:
        lowest = min([lowest, *(level + lift for _, lift in step.get("points", ()))])
        level += step.get("lift", 0)
        lowest = min(lowest, level)
    return lowest


def _survey(old: LoadedDesign, new: LoadedDesign, verdict: Verdict, checks: list[Check]) -> Survey:
    outcome = quick_outcome(new)
    if failing := [check.name for check in outcome.checks if check.status == "fail"]:
        message = f"it fails on {listed(failing)}; `camwright check` says what mends that"
        checks = [*checks, Check("new design", "warn", message)]
    figures = verdict.figures()
    if "base_radius_mm" in outcome.figures:
        figures["base_radius_mm"] = outcome.figures["base_radius_mm"]
    steps, rows, spec = report.step_table(verdict), report.row_table(verdict), new.spec
    form = spec.machining.unit, spec.tables.csv == "semicolon"
    files = [table_file("steps", lambda: steps, *form)]
    files.append(table_file("deviation", lambda: rows, *form))
    lead, blocks = report.overlay(verdict, outcome.study), [steps, *report.charts(verdict), rows]
    columns = steps.columns
    listed_steps = [dict(zip(columns, r, strict=True)) for r in zip(*columns.values(), strict=True)]
    more = {"design": spec.model_dump(mode="json"), "steps": listed_steps}
    subject = "A measured cam, and the design that was recovered from it"
    name = f"{old.name}-recovery"
    return Survey("recovery", name, subject, figures, checks, lead, blocks, files, more=more)
