"""From a validated design to its figures and checks."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from cad.errors import GeometryError
from cad.parts.shapes import Part, plates_in
from cad.parts.spatial.channel import Grooved
from camwright._evaluating.advice import MOST_WORK, Adviser, Settings, Trial, faults_in
from camwright._evaluating.arc_checks import ACCELERATION, DEVIATION, Measured, measured_arcs
from camwright._evaluating.cutter_checks import cutter_findings, drawing_findings
from camwright._evaluating.laser_checks import laser_check
from camwright._evaluating.loading import Loaded
from camwright._evaluating.plate_checks import contour_check
from camwright._kinds import study_of
from camwright._reading.errors import InputError, Problem, problems_of, reading, restated
from camwright._reading.wording import suggestion
from camwright._vocabulary.checks import (
    Check,
    Finding,
    ImpossibleError,
    RefusedError,
    Remedy,
    failed,
)
from camwright._vocabulary.display import reworded
from camwright._vocabulary.relevance import unused_key_findings
from camwright._vocabulary.schema import Spec
from camwright._vocabulary.study import Study

# The work of a trial is one unit for each smooth piece of its pitch curves, and this besides.
_LEAST_WORK = 3
# A long table is one piece with many spans. This many take as long as another piece.
_SPANS_IN_A_UNIT = 40


@dataclass(frozen=True, eq=False)
class Outcome:
    """A design with its study, and the figures and checks as a user reads them.

    `offers` has the settings that a check's advice names.
    """

    design: Loaded
    study: Study
    figures: Mapping[str, float | None]
    checks: tuple[Check, ...]
    offers: Mapping[Check, Settings | None] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return all(check.status != "fail" for check in self.checks)

    @property
    def owners(self) -> list[tuple[Spec, Study]]:
        """Each member's spec and study, and then the design's own."""
        members = ((member.scope.spec, member.study) for member in self.study.members)
        return [*members, (self.design.spec, self.study)]

    def owner_of(self, part: Part) -> tuple[Spec, Study]:
        return next((spec, study) for spec, study in self.owners if part in study.parts)

    def part_named(self, name: str) -> Part:
        parts = {part.name: part for part in self.study.all_parts}
        if name.lower() not in parts:
            advice = suggestion(name, parts) if parts else "it fails a check, and has none"
            raise InputError(f'the design has no part "{name}"; {advice}')
        return parts[name.lower()]


def outcome_of(
    design: Loaded, on_search: Callable[[Outcome, int, int], None] | None = None
) -> Outcome:
    """A design's outcome, with advice on each failed check, and on warnings that have remedies.

    `on_search` is called before each trial, with the outcome so far, the work done and its limit.
    """
    try:
        outcome, findings = _unadvised(design)
    except ImpossibleError as error:
        with reading(design.source):
            raise _advised_refusal(design.spec, error.finding, RefusedError()) from None
    except RefusedError as error:
        ((key, text),) = problems_of(error)
        finding = failed(key, text, *error.remedies, otherwise=error.otherwise)
        if finding.remedies or finding.otherwise:
            raise _advised_refusal(design.spec, finding, error) from None
        raise
    failing = frozenset(finding.fault for finding in findings if finding.status == "fail")
    adviser_for = partial(
        Adviser,
        design.spec,
        examine=partial(_trial, fit=any(name.endswith("tolerance") for name in failing)),
        work=_work(outcome.study),
        watch=(lambda done: on_search(outcome, done, MOST_WORK)) if on_search else None,
    )
    on_failures = adviser_for(failing) if failing else None
    checks, offers = list(outcome.checks), dict(outcome.offers)
    # A fault in a table often causes the other failures, so its remedies are tried first.
    causes = [r for f in findings if f.status == "fail" and f.subject for r in f.remedies]
    for index, finding in enumerate(findings):
        if on_failures and finding.status == "fail":
            adviser = on_failures
            if not finding.subject:
                finding = replace(finding, remedies=(*causes, *finding.remedies))
        elif finding.status == "warn" and finding.remedies:
            adviser = adviser_for(faults_in(findings) | {finding.fault})
        else:
            continue
        message = reworded(adviser.advised(finding), design.spec.machining.unit)
        checks[index] = replace(checks[index], message=message)
        offers[checks[index]] = adviser.offers[-1]
    return replace(outcome, checks=tuple(checks), offers=offers)


def quick_outcome(design: Loaded) -> Outcome:
    """A design's outcome, without the search for advice."""
    try:
        return _unadvised(design)[0]
    except ImpossibleError as error:
        with reading(design.source):
            message = reworded(error.finding.message, design.spec.machining.unit)
            raise RefusedError(Problem(error.finding.name, message)) from None


def _advised_refusal(spec: Spec, finding: Finding, error: RefusedError) -> InputError:
    adviser = Adviser(spec, frozenset([finding.fault]), _trial, _LEAST_WORK)
    message = reworded(adviser.advised(finding), spec.machining.unit)
    (error.offer,) = adviser.offers
    return restated(error, Problem(finding.name, message))


def _unadvised(design: Loaded) -> tuple[Outcome, list[Finding]]:
    spec = design.spec
    with reading(design.source):
        study = studied(spec)
        findings, measured = _examined(spec, study, trial=False, fit=True)
    figures = {**study.figures, **measured}
    for scope, _, own in study.members:
        figures |= {f"{scope.name}.{name}": value for name, value in own.figures.items()}
    checks = _checks(design, findings)
    offers = {
        check: finding.offer
        for check, finding in zip(checks, findings, strict=False)
        if finding.offer
    }
    return Outcome(design, study, tidied(figures), checks, offers), findings


def _checks(design: Loaded, findings: Sequence[Finding]) -> tuple[Check, ...]:
    """The findings in the design's unit, and then the notes, which speak in their files' own."""

    def check(finding: Finding) -> Check:
        message = finding.message
        if finding.status == "fail":
            message += "; looking for what mends this"
        return Check(finding.name, finding.status, reworded(message, design.spec.machining.unit))

    return (*map(check, findings), *design.notes)


def _trial(spec: Spec, fit: bool = False) -> Trial:
    """Arcs are fitted only if `fit` says that it is they that need mending."""
    study = studied(spec)
    return Trial(_examined(spec, study, trial=True, fit=fit)[0], _work(study) * (1 + fit))


def _work(study: Study) -> int:
    if study.members:
        # A trial changes one member as a rule, and the others' findings are remembered.
        return len(study.members) + max(_work(member.study) for member in study.members)
    pieces = (piece for pitch_table in study.pitch_tables for piece in pitch_table.pitch.pieces)
    work = _LEAST_WORK + sum(max(piece.spans // _SPANS_IN_A_UNIT, 1) for piece in pieces)
    return work * (1 + study.searched) + study.work


def studied(spec: Spec) -> Study:
    """The kind's study. Sizes that give no part make one with only that failure."""
    try:
        return study_of(spec)
    except GeometryError as error:
        otherwise = "look for a size that is out of proportion to the rest"
        fault = f"these sizes give no part: {error}"
        return Study({}, [failed("contours", fault, otherwise=otherwise)])


def _examined(spec: Spec, study: Study, trial: bool, fit: bool) -> Measured:
    """All findings on a study and on its members, and the figures of their arcs.

    Without `fit` the arcs are left out, for they are slow and seldom fail.
    """
    findings, machining = list(study.findings), spec.machining
    # A kind's own failure says more than the broken contour that follows from it.
    if _sound_plates(study, findings):
        findings.append(contour_check(study.parts, *_roomier(spec)))
    if _sound_plates(study, findings):
        if not machining.mills:
            findings.append(laser_check(study.parts, machining.kerf))
        # A cutter that is left to us never fails, so a trial needn't choose one.
        elif machining.cutter_diameter or not trial:
            findings += cutter_findings(study.parts, machining)
        findings += drawing_findings(machining)
    if any(isinstance(part.shape, Grooved) for part in study.parts):
        findings += drawing_findings(machining)
    # Members inherit the keys, and name those that they don't use.
    if not (trial or study.members):
        findings += unused_key_findings(spec)
    arcs = measured_arcs(study, machining) if fit and study.cuts else Measured([], {})
    findings += arcs.findings
    figures = dict(arcs.figures)
    for scope, _, own in study.members:
        own_findings, own_figures = _remembered(scope.spec, own, trial, fit)
        findings += map(scope.finding, own_findings)
        figures |= _with_member(figures, scope.name, own_figures)
    return Measured(findings, figures)


def _with_member(
    figures: Mapping[str, float | None], name: str, own: Mapping[str, float | None]
) -> dict[str, float | None]:
    """The worst figures so far, and the member's own acceleration. A failed fit has no worst."""
    if not own:
        return {}
    deviations = figures.get(DEVIATION, 0.0), own[DEVIATION]
    known = [value for value in deviations if value is not None]
    errors = [e for e in (figures.get(ACCELERATION), own[ACCELERATION]) if e is not None]
    return {
        DEVIATION: max(known) if len(known) == len(deviations) else None,
        ACCELERATION: max(errors, default=None),
        f"{name}.{ACCELERATION}": own[ACCELERATION],
    }


_remembered = lru_cache(maxsize=64)(_examined)


def _roomier(spec: Spec) -> list[Remedy]:
    """What parts a plate's contours, of the keys that the kind has."""
    plate = getattr(spec, "plate", None)
    factors = {"rim": 5, "bolt_diameter": 0.2, "bore": 0.2, "bolt_count": 0}
    sizes = {key: getattr(plate, key, 0) for key in factors}
    return [Remedy(f"plate.{key}", factors[key] * size) for key, size in sizes.items() if size]


def _sound_plates(study: Study, findings: Sequence[Finding]) -> bool:
    return bool(plates_in(study.parts)) and all(finding.status != "fail" for finding in findings)


def tidied(figures: Mapping[str, float | None]) -> dict[str, float | None]:
    """Plain JSON numbers, without the last digits, which are rounding."""

    def tidy(value: float | None) -> float | None:
        if value is None or not math.isfinite(value):
            return None
        return value if isinstance(value, int) else float(f"{round(value, 12):z.10g}")

    return {name: tidy(value) for name, value in figures.items()}
