"""From a spring coupling's keys to its parts, figures and findings."""

import math
from dataclasses import replace
from functools import partial

from cad.parts.shapes import Placement
from camwright._framework.study import Study
from camwright._kinds.spring_coupling import report
from camwright._kinds.spring_coupling.assembly import details
from camwright._kinds.spring_coupling.calculation import (
    fastening_lines,
    joint_lines,
    safety_lines,
    spring_lines,
)
from camwright._kinds.spring_coupling.checks import (
    bush_findings,
    cautions,
    refuse_nonsense,
    release_check,
    spring_findings,
)
from camwright._kinds.spring_coupling.parts import items
from camwright._kinds.spring_coupling.parts.annotations import annotations_by_part
from camwright._kinds.spring_coupling.sizes import Sizes
from camwright._kinds.spring_coupling.spec import KindSpec


def preview(spec: KindSpec) -> Study:
    """The parts' masses take long, and only the detail has them."""
    found = study(spec)
    return (
        replace(found, blocks=lambda: [report.torque_chart(Sizes(spec))]) if found.parts else found
    )


def study(spec: KindSpec) -> Study:
    refuse_nonsense(spec)
    sizes = Sizes(spec)
    published, releases = [*spring_lines(spec), *joint_lines(spec)], release_check(sizes)
    sound = releases.status == "pass" and not sizes.faults
    own = [*safety_lines(sizes), *fastening_lines(sizes)] if sound else []
    fit = [*spring_findings(sizes), *bush_findings(sizes), releases, *sizes.faults]
    strength = [line.finding() for line in (*published, *own) if line.allowable]
    figures: dict[str, float | None] = {line.figure: line.value for line in (*published, *own)}
    figures |= {
        "stop_twist_deg": math.degrees(sizes.stop),
        "wire_length_mm": sizes.coil.wire_length,
    }
    if own:
        figures |= {"detent_lift_mm": sizes.lift, "compression_free_length_mm": sizes.free_length}
    findings = [*strength, *fit, *cautions(sizes)]
    if any(finding.status == "fail" for finding in fit):
        return Study(figures, findings, blocks=partial(report.calculations, published, own))
    made = items(sizes)
    assembly = [
        Placement(replace(item.part, shape=item.fitted) if item.fitted else item.part, pose)
        for item in made
        for pose in item.poses
    ]
    return Study(
        figures,
        findings,
        [item.part for item in made],
        assembly=assembly,
        layout=partial(report.layout, made),
        tables={"parts": partial(report.parts_table, sizes, made)},
        scene=partial(report.section_drawing, made),
        blocks=partial(report.blocks, sizes, made, published, own),
        annotations_by_part=annotations_by_part(sizes, made),
        details=partial(details, sizes, made),
    )
