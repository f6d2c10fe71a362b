"""From a barrel cam's keys to its part, figures and findings."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from cad.messages import Message
from camwright._framework.checks import ImpossibleError, Remedy
from camwright._framework.study import Study
from camwright._kinds._cams.copying.torque import Spring
from camwright._kinds._cams.motion.closing import OpenTurnError
from camwright._kinds._cams.motion.steps import Programme, programme_of
from camwright._kinds._cams.motion.timing import Timing
from camwright._kinds._cams.remedies import Remedies, smoother
from camwright._kinds._cams.sizing import sizing_check
from camwright._kinds._cams.study import CamAnalysis
from camwright._kinds.barrel_cam import checks, report
from camwright._kinds.barrel_cam.annotations import annotations_of
from camwright._kinds.barrel_cam.checks import DIAMETER
from camwright._kinds.barrel_cam.model import model_of
from camwright._kinds.barrel_cam.parts import Barrel
from camwright._kinds.barrel_cam.sizing import (
    largest_diameter,
    least_diameter,
    smallest_drum,
)
from camwright._kinds.barrel_cam.spec import MOST_TURNS, KindSpec
from camwright._reading.errors import bad_key, problems_of, restated

# A smooth piece takes as long to study as so many of a flat cam's, and a search so many times that.
_WORK_OF_A_PIECE, _WORK_OF_A_SEARCH = 4, 6


def study(spec: KindSpec) -> Study:
    programme = _programme(spec)
    size = smallest_drum(spec, programme.motion) if spec.cam.diameter == "auto" else None
    barrel = Barrel(spec, programme.motion, size.value if size else float(spec.cam.diameter))
    largest = largest_diameter(spec, programme.motion, barrel.diameter)
    larger = Remedy(DIAMETER, largest, start=barrel.diameter)
    _require_a_drum(barrel, larger)
    if failure := checks.fit_failure(barrel, larger):
        found = Study({"diameter_mm": barrel.diameter}, [failure])
    else:
        found = _studied(barrel, programme, larger)
    work = _WORK_OF_A_PIECE * len(programme.motion.segments) * (_WORK_OF_A_SEARCH if size else 1)
    sizing = [sizing_check(size, "diameter")] if size else []
    return replace(found, findings=[*sizing, *found.findings], work=work)


def preview(spec: KindSpec) -> Study:
    """The charts alone, which are the same on a drum of any size. Its model takes long to make."""
    programme = _programme(spec)
    track = Barrel(spec, programme.motion, least_diameter(spec)).track
    return Timing(programme, track.drive, spec.rate, spec.tables.motion_step).preview([track])


def programmes(spec: KindSpec) -> dict[str, Programme]:
    return {"motion": _programme(spec)}


def _programme(spec: KindSpec) -> Programme:
    unit, closed = "°" if spec.follower.swings else "mm", spec.cam.track == "closed"
    travel = math.radians(spec.follower.arm_length or 0) if spec.follower.swings else 1.0
    spring = Spring.of(spec.load, travel)
    try:
        programme = programme_of(spec.motion, unit, spec.cam.start_angle, spec.rate, closed, spring)
    except OpenTurnError as error:
        if spec.cam.closure != "groove":
            raise
        (problem,) = problems_of(error)
        hint = 'A slot with two ends has cam.track = "open"'
        raise restated(error, problem._replace(text=problem.text + f". {hint}")) from None
    motion = programme.motion
    if (turns := (motion.end - motion.start) / math.tau) > MOST_TURNS + 1e-9:
        raise bad_key("motion", f"the steps make {turns:.4g} turns; the limit is {MOST_TURNS}")
    if spec.follower.swings and (stroke := math.degrees(np.ptp(motion.extent))) >= 180:
        fault = f"an arm can't swing {stroke:g}° along a drum"
        raise bad_key("motion", f"{fault}; an arm's lifts are in degrees, and under 180")
    return programme


def _require_a_drum(barrel: Barrel, larger: Remedy) -> None:
    if not 0 < barrel.inner_radius < barrel.radius:
        spec = barrel.spec
        inside = (
            Message("a track {:g mm} deep", spec.depth)
            if spec.depth
            else Message("a bore of {:g mm}", spec.drum.bore)
        )
        message = Message("a drum of {:g mm} has no room for {}", barrel.diameter, inside)
        raise ImpossibleError(DIAMETER, message, replace(larger, guess=least_diameter(spec)))


def _studied(barrel: Barrel, programme: Programme, larger: Remedy) -> Study:
    spec, track = barrel.spec, barrel.track
    timing = Timing(programme, track.drive, spec.rate, spec.tables.motion_step)
    smooth = smoother(spec.motion, programme.joints, programme.motion)
    land, fit = checks.thinnest_land(barrel), checks.cutter_of(barrel)
    shape = [checks.undercut_check(barrel, larger, smooth)]
    shape += [checks.land_check(barrel, land, larger)] if land else []
    whole = all(finding.status != "fail" for finding in shape)
    own = Study(
        ({"min_land_mm": land.length} if land else {}) | {"left_by_cutter_mm": fit.left},
        [
            *checks.drum_findings(barrel, larger),
            *([checks.cutter_check(barrel, fit)] if whole else ()),
            *checks.control_findings(spec),
        ],
    )
    if whole:
        profile = partial(report.profile_table, barrel, programme.stations(spec.tables.divisions))
        own = replace(
            own,
            parts=[barrel.part],
            assembly=barrel.assembly(),
            layout=partial(report.layout, barrel),
            tables={"profile": profile},
            scene=lambda: [model_of(barrel), report.unrolled_scene(barrel)],
            blocks=lambda: [profile()],
            annotations_by_part={barrel.part.name: partial(annotations_of, barrel, programme)},
        )
    remedies = Remedies([larger], checks.sturdier(barrel, larger), smooth)
    cam = CamAnalysis([track], spec.limits, timing, barrel.loads)
    return cam.study(own, remedies, _size_figures(barrel), shape)


def _size_figures(barrel: Barrel) -> dict[str, float | None]:
    """The drum's sizes, and where the follower stands when the track starts."""
    bottom, top = barrel.height
    top -= barrel.spare
    start = complex(np.mean(barrel.centres(np.array([barrel.motion.start]))))
    figures = {"diameter_mm": barrel.diameter, "length_mm": top - bottom, "bottom_z_mm": bottom}
    figures |= {"start_z_mm": start.imag}
    if barrel.spec.follower.swings:
        pivot_z = (barrel.spec.follower.arm_length or 0) * math.sin(barrel.stroke / 2)
        figures |= {"start_y_mm": start.real, "pivot_z_mm": pivot_z}
    return {**figures, "min_contact_length_mm": barrel.engagement}
