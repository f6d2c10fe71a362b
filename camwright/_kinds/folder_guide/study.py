"""From a folder guide's keys to its parts, figures and findings."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from camwright._framework.cut import harmless_error
from camwright._framework.drive import DrivenMotion
from camwright._framework.pitch_table import PitchTable, Response, stations_between
from camwright._framework.study import Study
from camwright._kinds.folder_guide import checks, report
from camwright._kinds.folder_guide.annotations import annotations_of
from camwright._kinds.folder_guide.parts import Machine
from camwright._kinds.folder_guide.spec import KindSpec, Load
from profiles.mechanisms.folder_guide import Folder


def preview(spec: KindSpec) -> Study:
    folder = checks.checked_folder(spec.mechanism)
    charts = partial(report.motion_charts, folder, spec.load)
    if checks.pitch_curve_failure(folder):
        return Study(blocks=charts)
    return Study(scene=partial(report.scene, Machine(spec, folder, draft=True)), blocks=charts)


def study(spec: KindSpec) -> Study:
    folder = checks.checked_folder(spec.mechanism)
    figures = checks.motion_figures(folder)
    if fault := checks.pitch_curve_failure(folder):
        return Study(figures, [fault], blocks=partial(report.motion_charts, folder, spec.load))
    machine = Machine(spec, folder)
    pitch_table = _pitch_table(machine)
    figures |= pitch_table.figures()
    figures["sharp_edges"] = sum(len(side.edges) for side in pitch_table.sides)
    figures["plate_radius_mm"] = machine.guide_radius
    figures["closing_cam_angle_deg"] = machine.covered_angle and math.degrees(machine.covered_angle)
    if spec.load:
        figures |= checks.load_figures(folder, spec.load)
    if folder.speed_ratio:
        fixed = replace(folder, speed_ratio=0)
        figures["profile_angle_ratio"] = folder.half_profile_angle / fixed.half_profile_angle
    annotations = partial(annotations_of, machine, pitch_table)
    return Study(
        figures,
        list(checks.findings(machine)),
        machine.parts,
        [pitch_table],
        machine.assembly(),
        partial(report.layout, machine),
        scene=partial(report.scene, machine),
        blocks=partial(report.blocks, machine),
        annotations_by_part={part.name: partial(annotations, part) for part in machine.parts},
        motion=DrivenMotion(folder.swing, report.drive(folder), True, spec.rate),
        harmless_error=partial(_harmless_error, folder, spec.load) if spec.load else None,
    )


def _harmless_error(folder: Folder, load: Load) -> float:
    """Inertia is the carriage's only load."""
    peak = folder.swing.greatest(2) * load.rate**2 * folder.roller_arm
    return harmless_error(peak) if load.blade_inertia else math.inf


def _pitch_table(machine: Machine) -> PitchTable:
    folder = machine.folder
    start, bottom = folder.run_up_angle, folder.bottom
    joints = [0, start, bottom, 2 * bottom - start, 2 * bottom]
    stations = stations_between(joints, machine.spec.tables.divisions)
    state = folder.swing.at(stations)
    points = folder.pocket.at(folder.pocket.places(stations)).point
    columns = {
        "profile_angle_deg": np.degrees(np.angle(1j * points) + folder.half_profile_angle),
        "carriage_angle_deg": np.degrees(state.position),
        "pressure_angle_deg": np.degrees(folder.pressure_angle(state)),
    }
    sides, cut_flanks = (machine.outer, machine.inner), {"closing-cam": machine.closing_flank}
    response = Response("deg", lambda theta: np.degrees(folder.swing_gain(theta)), law=folder.swing)
    drive = report.drive(folder)
    return PitchTable(folder.pocket, stations, drive, 1, response, sides, cut_flanks, columns)
