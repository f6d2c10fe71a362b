"""The checks on a study's arcs: how far they stray, and the motion that they give."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from cad.errors import GeometryError
from cad.fitting.arcs import AccelerationToleranceError
from cad.messages import Message
from cad.units import rounded
from camwright._framework.checks import Finding, Remedy, failed, passed, warned
from camwright._framework.cut import ArcAccelerationError, worst_acceleration_error
from camwright._framework.schema import LEAST_ACCELERATION_TOLERANCE, Machining
from camwright._framework.study import Study

DEVIATION, ACCELERATION = "arc_deviation_mm", "arc_acceleration_error_percent"
_NAME, _KEY = "arc acceleration", "machining.acceleration_tolerance"


class Measured(NamedTuple):
    findings: list[Finding]
    figures: Mapping[str, float | None]


def measured_arcs(study: Study, machining: Machining) -> Measured:
    """The figure of the acceleration is None for a law that has none, or with no arcs."""
    figures: dict[str, float | None] = dict.fromkeys([DEVIATION])
    figures |= dict.fromkeys([ACCELERATION] * bool(study.pitch_tables))
    tolerance = machining.tolerance
    try:
        fits = [fit for cut in study.cuts.values() for fit in cut.fits.values()]
    except AccelerationToleranceError as error:
        fault = (
            f"no arcs hold the acceleration to {machining.acceleration_tolerance:g} %: "
            + error.text
        )
        looser = Remedy(_KEY, 100, 1.02 * error.excess * (machining.acceleration_tolerance or 0))
        return Measured([replace(failed("tolerance", fault, looser), needs_arcs=True)], figures)
    except GeometryError as error:
        coarser = Remedy("machining.tolerance", 1000 * tolerance)
        return Measured(
            [replace(failed("tolerance", error.text, coarser), needs_arcs=True)], figures
        )
    figures[DEVIATION] = deviation = max(fit.deviation for fit in fits)
    message = Message(
        "{} lines and arcs stay within {:.6f mm} of the exact contours; the tolerance is {:g mm}",
        sum(len(fit.arcs) for fit in fits),
        deviation,
        tolerance,
    )
    findings = [passed("tolerance", message)]
    if worst := worst_acceleration_error(study.cuts):
        figures[ACCELERATION] = round(worst.percent, 3)
        findings += _acceleration_findings(worst, study, machining)
    elif machining.acceleration_tolerance:
        cause = "a motion of steady speeds" if study.pitch_tables else "a design with no cam"
        findings.append(warned("unused keys", Message("{} doesn't use {:key}", cause, _KEY)))
    return Measured(findings, figures)


def _acceleration_findings(
    worst: ArcAccelerationError, study: Study, machining: Machining
) -> list[Finding]:
    whose = "the G-code's arcs" if machining.dxf_entities == "splines" else "the arcs"
    error = (
        f"{whose} put the follower's acceleration off by up to {worst.percent:.3g} % of its peak"
    )
    if limit := machining.acceleration_tolerance:
        return [passed(_NAME, f"{error}; the tolerance is {limit:g} %")]
    if not study.harmless_error or (machining.dxf_entities == "splines" and not machining.mills):
        return []
    if worst.percent <= (harmless := study.harmless_error()):
        return [passed(_NAME, f"{error}, which changes the force little at this speed")]
    advice = max(rounded(harmless, False, 2), LEAST_ACCELERATION_TOLERANCE)
    effect = "in steps that the follower feels at this speed and load"
    return [
        warned(
            _NAME,
            Message("{}, {}; set {:key} to {:g} % or less", error, effect, _KEY, advice),
            {_KEY: advice},
        )
    ]
