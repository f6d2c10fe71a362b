"""zero-stiffness-coupling: the lobed cam that flattens a coupling's torque at its working twist."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cad.messages import Message
from cad.parts.shapes import Part, Placement
from camwright._framework.blocks import (
    Block,
    Chart,
    Clock,
    Drawing,
    Mark,
    Mover,
    Note,
    Series,
    Table,
)
from camwright._framework.checks import Finding, ImpossibleError, Remedy, failed, judged
from camwright._framework.constraints import above, at_most
from camwright._framework.drive import Drive
from camwright._framework.flanks import undercut_check
from camwright._framework.pitch_table import stations_between
from camwright._framework.schema import Section, Spec, number, size, table
from camwright._framework.shapes import centre_lines, roller, spring, turning_arrow
from camwright._framework.study import Study
from camwright._kinds._cams import scene
from camwright._kinds._cams.annotations import CamAnnotations, stages_between
from camwright._kinds._cams.hub import Hub, HubPlate
from camwright._kinds._cams.limits import Limits
from camwright._kinds._cams.plate_study import hub_parts, plate_study
from camwright._kinds._cams.remedies import Remedies, largest_radius
from camwright._kinds._cams.study import CamAnalysis
from camwright._kinds._cams.track import Track
from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS, RATIO_EPS
from profiles.followers.cam import CLOCKWISE, Cam, Slide
from profiles.mechanisms.zero_stiffness import ZeroStiffness

_TWIST = "twist_deg"
# The rollers hardly move while the coupling works, so they take a steeper cam than a slide.
_CUSTOMARY_ANGLE = 45.0


class Torque(Section):
    """The torque that is wanted against twist."""

    working_torque: float = number("Torque at which the coupling runs", (0.001, 1e6), "N·m")
    main_stiffness: float = number("Rate of the main spring", (1e-6, 1e6), "N·m/°")
    flat_angle: float = number("The torque is flat this far to each side", (0.01, 180), "°")
    fade_angle: float = number("The cam's torque has faded this far to each side", (0.02, 180), "°")
    residual_share: float = number(
        "Share of the stiffness left in the flat zone", (0, 0.99), default=0.05
    )


class Rollers(Section):
    """The rollers that press on the cam, one for each lobe."""

    count: int = number("Rollers, and lobes", (1, 36), default=3)
    diameter: float = size("Diameter of a roller", least=0.1)
    spring_rate: float = number("Rate of each roller's spring", (1e-3, 1e6), "N/mm")
    deflection: float = size("Preload: each spring's deflection with its roller on a crest")


class CamTable(Section):
    """The cam's size."""

    base_radius: float = size("Radius of the round part, between the lobes", least=0.1)


class Load(Section):
    """With this table the report gives natural frequencies."""

    inertia: float = number("Of what the coupling drives", (1e-9, 1e6), "kg·m²")


class KindSpec(Spec):
    title = "Lobed cam of a zero-stiffness coupling"

    torque: Torque
    rollers: Rollers
    cam: CamTable
    load: Load | None = None
    limits: Limits = table(Limits)
    plate: HubPlate = table(HubPlate)


def preview(spec: KindSpec) -> Study:
    coupling = _coupling(spec)
    charts = partial(_torque_charts, spec.torque, coupling)
    if any(_failures(spec, coupling)):
        return Study(blocks=charts)
    track = replace(_track(spec, coupling), draft=True)
    parts = hub_parts(Hub(spec.plate), track)
    return Study(scene=partial(_scene, spec, track, parts), blocks=charts)


def _crest_radius(spec: KindSpec, coupling: ZeroStiffness) -> float:
    """The radius of a roller's centre on a crest."""
    return spec.cam.base_radius + spec.rollers.diameter / 2 - coupling.lift.extent[0]


def _track(spec: KindSpec, coupling: ZeroStiffness) -> Track:
    drive = Drive(_TWIST, origin=-math.radians(_working_twist(spec.torque)))
    cam = Cam(coupling.lift, Slide(_crest_radius(spec, coupling), 0.0), CLOCKWISE)
    return Track(
        "cam", cam, spec.rollers.diameter / 2, own_drive=drive, own_customary_angle=_CUSTOMARY_ANGLE
    )


def study(spec: KindSpec) -> Study:
    coupling, rollers = _coupling(spec), spec.rollers
    figures, charts = _figures(spec), partial(_torque_charts, spec.torque, coupling)
    if faults := list(_failures(spec, coupling)):
        return Study(figures, faults, blocks=charts)
    lift, radius, hub = coupling.lift, rollers.diameter / 2, Hub(spec.plate)
    crest, track = _crest_radius(spec, coupling), _track(spec, coupling)
    figures |= {
        "flat_zone_lift_mm": lift.at(coupling.flat_angle).position[0],
        "round_zone_lift_mm": lift.extent[0],
        "max_radius_mm": crest - radius,
        "crest_force_n": rollers.spring_rate * rollers.deflection,
    }
    task = max(-lift.extent[0], rollers.diameter, hub.least_base_radius)
    larger = Remedy("cam.base_radius", largest_radius(task, spec.cam.base_radius))
    findings = hub.findings([track.flank] if track.flank else [], larger)
    if rollers.count > 1:
        spacing = 2 * (spec.cam.base_radius + radius) * math.sin(math.pi / rollers.count)
        message = Message("rollers of {:g mm} stand {:.1f mm} apart", rollers.diameter, spacing)
        findings.insert(0, judged(above("rollers", spacing, rollers.diameter), message, larger))
    parts = hub_parts(hub, track)
    ((body, pose),) = scene.roller_placement(track, spec.plate.thickness)
    own = plate_study(
        _annotations(spec, track),
        parts,
        [Placement(body, pose._replace(turn=angle)) for angle in _roller_angles(rollers)],
        findings=findings,
        tables={"torque": lambda: Table("Torque", _torques(spec.torque, coupling))},
        scene=partial(_scene, spec, track, parts),
        blocks=charts,
    )
    undercut = undercut_check(track.sides, "rollers.diameter", rollers.diameter, first=larger)
    cam = CamAnalysis([track], spec.limits, chart_angle=False)
    return cam.study(own, Remedies([larger]), figures, [undercut])


def _annotations(spec: KindSpec, track: Track) -> CamAnnotations:
    cam, turns = track.cam, _roller_angles(spec.rollers)
    flat, fade = math.radians(spec.torque.flat_angle), math.radians(spec.torque.fade_angle)
    lobe = [-fade, -flat, 0, flat, fade]
    joints = [*(turn + angle for turn in turns for angle in lobe), math.tau - fade]
    laws = ["fade", "flat torque", "flat torque", "fade", "dwell"] * len(turns)
    return CamAnnotations(
        track,
        track.pitch_table(stations_between(cam.motion.joints, spec.tables.divisions, closed=True)),
        stages_between(laws, joints, cam.motion),
        [("Rollers, equally spaced", str(len(turns))), ("Base radius", spec.cam.base_radius)],
        ["The arrow shows how the cam turns against the rollers as the twist grows."],
        [replace(cam, follower=cam.follower.turned(turn)) for turn in turns[1:]],
    )


def _roller_angles(rollers: Rollers) -> list[float]:
    return [math.tau * index / rollers.count for index in range(rollers.count)]


def _working_twist(torque: Torque) -> float:
    return torque.working_torque / torque.main_stiffness


def _coupling(spec: KindSpec) -> ZeroStiffness:
    torque, rollers = spec.torque, spec.rollers
    if torque.fade_angle < torque.flat_angle + 0.01:
        message = f"the fade must end beyond the flat zone, which reaches {torque.flat_angle:g}°"
        remedy = Remedy("torque.fade_angle", 180, torque.flat_angle)
        raise ImpossibleError(remedy.key, message, remedy)
    return ZeroStiffness(
        1000 * math.degrees(torque.main_stiffness),
        math.radians(torque.flat_angle),
        math.radians(torque.fade_angle),
        torque.residual_share,
        rollers.count,
        rollers.spring_rate,
        rollers.deflection,
    )


def _failures(spec: KindSpec, coupling: ZeroStiffness) -> Iterator[Finding]:
    """The failures with which no cam can be drawn."""
    torque, rollers = spec.torque, spec.rollers
    fade, working, half_pitch = torque.fade_angle, _working_twist(torque), 180 / rollers.count
    fits = at_most("fade", fade, min(working, half_pitch))._replace(slack=ANGLE_EPS)
    if not fits.holds:
        effect = "the lobes would overlap" if half_pitch < working else "there is torque at rest"
        shorter = Remedy("torque.fade_angle", torque.flat_angle, fits.limit)
        yield failed(fits, f"with a fade angle of {fade:g}° {effect}", shorter)
    least = coupling.least_deflection
    if not (preload := above("preload", rollers.deflection, least * (1 + RATIO_EPS))).holds:
        message = Message("a deflection of {:g mm} stores too little energy: ", preload.value)
        message += Message("the springs go slack unless the preload is over {:.4g mm}", least)
        yield failed(preload, message, Remedy("rollers.deflection", 20 * least, least))


def _figures(spec: KindSpec) -> dict[str, float | None]:
    torque = spec.torque
    figures: dict[str, float | None] = {
        "working_twist_deg": _working_twist(torque),
        "working_stiffness_nm_deg": torque.residual_share * torque.main_stiffness,
        "natural_frequency_ratio": math.sqrt(torque.residual_share),
    }
    if spec.load:
        alone = math.sqrt(math.degrees(torque.main_stiffness) / spec.load.inertia) / math.tau
        figures["natural_frequency_without_cam_hz"] = alone
        figures["natural_frequency_with_cam_hz"] = alone * math.sqrt(torque.residual_share)
    return figures


def _twists(torque: Torque, count: int) -> Reals:
    return np.linspace(0, _working_twist(torque) + torque.fade_angle, count)


def _torques(torque: Torque, coupling: ZeroStiffness) -> dict[str, Reals]:
    twist = _twists(torque, 361)
    cam = coupling.cam_torque(np.radians(twist - _working_twist(torque))) / 1000
    main = torque.main_stiffness * twist
    return {_TWIST: twist, "torque_nm": main + cam, "main_spring_nm": main, "cam_nm": cam}


def _torque_charts(torque: Torque, coupling: ZeroStiffness) -> list[Block]:
    twist, *torques = _torques(torque, coupling).values()
    labels = ("Coupling", "Main spring", "Cam")
    series = [Series(label, twist, y) for label, y in zip(labels, torques, strict=True)]
    marks = [Mark(complex(_working_twist(torque), torque.working_torque), "working point")]
    source = (
        "The principle is published: an element of negative stiffness beside the main spring. "
        "This construction is our own. Friction is left out."
    )
    return [
        Chart("Torque against twist", _TWIST, "torque_nm", series, marks, stacked=True),
        Note("Source", [source]),
    ]


def _scene(spec: KindSpec, track: Track, parts: list[Part]) -> list[Block]:
    twist, lift = _twists(spec.torque, 181), track.cam.motion
    drives = np.radians(twist - _working_twist(spec.torque))
    within = (drives - lift.start) % math.tau + lift.start
    centres = track.cam.poses(within)[0]
    radius, seat = track.roller_radius, 1.55 * scene.size_of(track)
    arrow = turning_arrow(0.8 * seat, math.pi / max(spec.rollers.count, 2), -1)
    movers = [Mover(scene.cam_shapes(parts, [track]), angles=-drives)]
    movers.append(Mover([centre_lines(seat), arrow]))
    for spin in np.exp(1j * np.array(_roller_angles(spec.rollers))):
        coil = spring((centres + radius) * spin, np.full(len(twist), seat * spin), 1.5 * radius)
        movers += [coil, Mover([roller(radius)], centres * spin)]
    movers.append(scene.contact_normal(track, within))
    caption = (
        "Seen from the half that carries the rollers. They are on the crests at the working twist."
    )
    clock = Clock(_TWIST, twist, first=int(np.abs(drives).argmin()))
    return [Drawing("The mechanism", (), (), movers, clock, None, "flank_radius_mm", caption)]
