"""cart-cam: the constant-diameter cam that drives a cart between two pushers."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from cad.fitting.arcs import AccelerationToleranceError
from cad.fitting.gauge import flat_reach, roller_reach
from cad.fitting.polyarc import Polyarc
from cad.messages import Message, Text
from cad.parts.shapes import Part
from camwright._framework.blocks import (
    Block,
    Chart,
    Column,
    Drawing,
    Mover,
    Note,
    Series,
    Shape,
    Table,
)
from camwright._framework.checks import (
    Finding,
    ImpossibleError,
    Remedy,
    any_failure,
    judged,
    passed,
)
from camwright._framework.constraints import at_most
from camwright._framework.cut import cuts_of
from camwright._framework.drive import CAM_ANGLE, DrivenMotion
from camwright._framework.flanks import undercut_check
from camwright._framework.pitch_table import PitchTable, stations_between
from camwright._framework.schema import Section, Spec, direction, number, option, size, table
from camwright._framework.shapes import centre_lines, rectangle, turning_arrow
from camwright._framework.study import Figures, Study
from camwright._kinds._cams import scene
from camwright._kinds._cams.annotations import CamAnnotations, stages_between
from camwright._kinds._cams.charts import line_chart, stack_charts
from camwright._kinds._cams.hub import Hub, HubPlate
from camwright._kinds._cams.limits import Limits, convexity_check
from camwright._kinds._cams.plate_study import hub_parts, plate_study
from camwright._kinds._cams.remedies import Remedies, largest_radius
from camwright._kinds._cams.study import CamAnalysis
from camwright._kinds._cams.track import Track
from camwright._reading.errors import missing_key
from profiles.curve import Curve
from profiles.followers.cam import Slide
from profiles.mechanisms.cart_cam import cart_cam, cart_motion
from profiles.motions.motion import Motion

# The exported contour is measured in this many directions in half a turn: dozens on each arc.
_DIRECTIONS = 3600


class Mechanism(Section):
    """The cart and its pushers."""

    stroke: float = size("Travel of the cart from end to end", least=0.1)
    stroke_time: float = number("Time of one stroke, which is half a turn", (0.001, 100_000), "s")
    pusher_distance: float = size("b: between the tips, roller centres or faces", least=0.1)
    pusher: Literal["point", "roller", "flat"] = option("Shape of the pushers", default="point")
    roller_diameter: float | None = size(
        "Diameter of roller pushers", default=None, least=0.1, needs={"pusher": "roller"}
    )
    ramp_fraction: float = number(
        "Share of a stroke's time in each ramp", (0.001, 0.5), default=1 / 6
    )

    @property
    def roller_radius(self) -> float:
        return (self.roller_diameter or 0) / 2 if self.pusher == "roller" else 0.0

    def check_keys(self) -> None:
        if self.pusher == "roller" and self.roller_diameter is None:
            raise missing_key("mechanism.roller_diameter", "roller pushers need it (mm)")


class Stepper(Section):
    """The same motion from a stepper motor inside a compacting roller."""

    roller_radius: float = size("Radius of the compacting roller", least=0.1)
    steps_per_turn: int = number("Steps, or microsteps, in a turn of the roller", (1, 10**8))
    intervals: int = number("Equal intervals of a cycle in stepper.csv", (2, 100_000), default=600)


class CartPlate(HubPlate):
    """The plate, and what holds it on its shaft."""

    keyway_angle: float = direction(
        "Direction of the keyway or the flat, and of the set screw, from +X", default=180.0
    )


class KindSpec(Spec):
    title = "Constant-diameter cam of a roller-forming machine"

    mechanism: Mechanism
    stepper: Stepper | None = None
    limits: Limits = table(Limits)
    plate: CartPlate = table(CartPlate)


def preview(spec: KindSpec) -> Study:
    m = spec.mechanism
    if m.pusher_distance <= m.stroke + 2 * m.roller_radius:
        return Study()
    track = replace(_track(m, cart_motion(m.stroke, m.ramp_fraction)), draft=True)
    drawn = partial(_scene, m, track, hub_parts(Hub(spec.plate), track))
    return Study(scene=drawn, blocks=partial(_motion_charts, m, track))


def _track(m: Mechanism, motion: Motion) -> Track:
    cam = cart_cam(motion, m.stroke, m.pusher_distance, m.pusher == "flat")
    return Track("cam", cam, m.roller_radius)


def study(spec: KindSpec) -> Study:
    m, motor, hub = spec.mechanism, spec.stepper, Hub(spec.plate)
    radius, motion = m.roller_radius, cart_motion(m.stroke, m.ramp_fraction)
    # A flat face needs ρ + ρ'' > 0.
    flat_least = m.stroke + 2 * motion.peak(lambda s: -s.position - s.acceleration).value
    least = max(m.stroke + 2 * radius, flat_least if m.pusher == "flat" else 0.0)
    task = max(m.stroke / 2, 2 * radius, hub.least_base_radius)
    widest = 2 * largest_radius(task, m.pusher_distance / 2)
    wider = Remedy("mechanism.pusher_distance", widest, least)
    if m.pusher_distance <= m.stroke + 2 * radius:
        fault = Message("{:g mm} is too small for a stroke of {:g mm}", m.pusher_distance, m.stroke)
        fault += Message(" and rollers of {:g mm}", 2 * radius) if radius else ""
        raise ImpossibleError(wider.key, fault + ": a pusher would reach the axis", wider)
    track = _track(m, motion)
    flanks = [track.flank] if track.flank else []
    remedies, parts = Remedies([wider]), hub_parts(hub, track)
    stations = stations_between(motion.joints, spec.tables.divisions, closed=True)
    pitch_table = track.pitch_table(stations)
    far = Slide(-(m.pusher_distance + m.stroke) / 2, 0.0)
    pushers = [track, replace(track, cam=replace(track.cam, follower=far))]
    rollers = [p for pusher in pushers for p in scene.roller_placement(pusher, hub.spec.thickness)]
    measured: Figures = {}
    own = plate_study(
        _annotations(m, pushers, pitch_table),
        parts,
        rollers,
        figures={"min_flat_pusher_distance_mm": flat_least},
        findings=hub.findings(flanks, wider),
        tables={"stepper": partial(_stepper_table, m, motor, motion)} if motor else {},
        scene=partial(_scene, m, track, parts),
        blocks=lambda: _blocks(spec, track, measured.get("max_caliper_width_mm")),
    )
    charts, has_angle = partial(_motion_charts, m, track), not track.cam.flat
    cam = CamAnalysis([track], spec.limits, motion_charts=charts, chart_angle=has_angle)
    shape = _shape_findings(track, remedies)
    found = cam.study(own, remedies, _motion_figures(spec, motion), shape)
    if flanks and not any_failure(found.findings):
        (cut,) = cuts_of(parts, [pitch_table], spec.machining).values()
        # The check on the tolerance says why there are no arcs.
        with suppress(AccelerationToleranceError):
            finding, measured = _diameter_check(track, cut.fits[flanks[0]].arcs, spec)
            figures = {**found.figures, **measured}
            return replace(found, figures=figures, findings=[*found.findings, finding])
    return found


def _annotations(m: Mechanism, pushers: list[Track], table: PitchTable) -> CamAnnotations:
    near, far = (pusher.cam for pusher in pushers)
    ramp = math.pi * m.ramp_fraction
    joints = [0, ramp, math.pi - ramp, math.pi, math.pi + ramp, math.tau - ramp, math.tau]
    stages = stages_between(["speed up", "steady", "slow down"] * 2, joints, near.motion)
    # The far pusher faces the other way, so it falls as the cart goes on.
    facing = Slide(-(m.pusher_distance + m.stroke) / 2, math.pi)
    partner = replace(far, motion=far.motion.mapped(lift=-1), follower=facing)
    facts = [("Distance to the second pusher", m.pusher_distance)]
    return CamAnnotations(pushers[0], table, stages, facts, partners=[partner])


def _shape_findings(track: Track, remedies: Remedies) -> list[Finding]:
    """Whether the pushers can follow the cam."""
    if track.cam.flat:
        return [convexity_check([track], remedies)]
    hollow = track.cam.motion.peak(lambda s: -track.cam.contact(s).curvature).value
    shape: Text = "the pitch curve is convex all round"
    if hollow > 0:
        shape = Message("the pitch curve has hollows of R {:.1f mm}", 1 / hollow)
        shape += ", which these pushers follow"
    if not track.sides:
        return [passed("convexity", shape)]
    key, diameter = "mechanism.roller_diameter", 2 * track.roller_radius
    undercut = undercut_check(track.sides, key, diameter, first=remedies.gentler[0])
    return [undercut, passed("convexity", shape)]


def _diameter_check(track: Track, arcs: Polyarc, spec: KindSpec) -> tuple[Finding, Figures]:
    """Measure the diameter d on the arcs that go into the DXF. It must equal the distance b."""
    tolerance, distance = spec.machining.tolerance, spec.mechanism.pusher_distance
    angles = np.linspace(0, math.tau, 2 * _DIRECTIONS, endpoint=False)
    rays = np.exp(1j * angles)
    faces = flat_reach(arcs, rays)
    reach = faces if track.cam.flat else roller_reach(arcs, rays, track.roller_radius)
    errors = np.abs(reach + np.roll(reach, _DIRECTIONS) - distance)
    cosines = np.cos(track.cam.contact(track.cam.motion.at(angles)).pressure_angle)
    allowed = 2 * tolerance / np.minimum(cosines, np.roll(cosines, _DIRECTIONS))
    share = at_most("constant diameter", (errors / allowed).max(), 1)
    message = Message("on the exported contour, d differs from b = {:g mm} ", distance)
    message += Message("by up to {:.5f mm}, ", errors.max())
    message += f"which is {100 * share.value:.0f} % of what the tolerance allows"
    widest = (faces + np.roll(faces, _DIRECTIONS)).max()
    figures = {"diameter_error_mm": errors.max(), "max_caliper_width_mm": widest}
    return judged(share, message, Remedy("machining.tolerance", tolerance / 100)), figures


def _motion_figures(spec: KindSpec, motion: Motion) -> Figures:
    m = spec.mechanism
    omega, speed = math.pi / m.stroke_time, m.stroke / m.stroke_time / (1 - m.ramp_fraction)
    figures = {
        "cam_speed_rpm": 30 / m.stroke_time,
        "steady_speed_mm_s": speed,
        "peak_acceleration_mm_s2": motion.peak(lambda s: s.acceleration).value * omega**2,
        "peak_jerk_mm_s3": motion.peak(lambda s: s.jerk).value * omega**3,
    }
    if motor := spec.stepper:
        per_mm = motor.steps_per_turn / (math.tau * motor.roller_radius)
        figures["motor_speed_rad_s"] = speed / motor.roller_radius
        figures["steps_per_stroke"] = round(m.stroke * per_mm)
        figures["peak_step_rate_hz"] = speed * per_mm
    return figures


def _stepper_table(m: Mechanism, motor: Stepper, motion: Motion) -> Table:
    """Steps come from the rounded position, so rounding errors don't accumulate."""
    state, omega = motion.at(np.linspace(0, math.tau, motor.intervals + 1)), math.pi / m.stroke_time
    angle, speed = state.position / motor.roller_radius, state.speed * omega / motor.roller_radius
    counted = np.rint(angle * motor.steps_per_turn / math.tau).astype(np.int64)
    columns: dict[str, Column] = {
        "time_s": state.drive / omega,
        "angle_deg": np.degrees(angle),
        "speed_rad_s": speed,
        "steps": np.diff(counted, prepend=0),
        "position_steps": counted,
        "step_rate_hz": speed * motor.steps_per_turn / math.tau,
    }
    return Table("Stepper drive", columns)


def _scene(m: Mechanism, track: Track, parts: list[Part]) -> list[Block]:
    clock, drives = scene.clock_of(track)
    points, directions = track.cam.poses(drives)
    size, distance = scene.size_of(track), m.pusher_distance
    pusher, stem = scene.follower_shapes(track, stem=0.2), 0.2 * size
    low, high = -1.12j * size, -0.04 * size
    frame = [complex(stem, -high), complex(stem, 0) + low, complex(-distance - stem, 0) + low]
    frame.append(complex(-distance - stem, -high))
    wheels = [Curve.circle(size / 14, x + low - 1j * size / 14) for x in (0, -distance)]
    cart = [
        Shape("flank", [Curve.polygon(frame, closed=False)], "cart"),
        Shape("body", [rectangle(low - distance - stem, low + stem - 1j * high)], "cart"),
        Shape("roller", wheels, "cart"),
    ]
    movers = [
        Mover(scene.cam_shapes(parts, [track]), angles=-drives),
        Mover([centre_lines(size), turning_arrow(1.1 * size, math.pi / 4, -1)]),
        Mover([*cart, *pusher], points, directions),
        Mover(pusher, points - distance, directions + math.pi),
        scene.contact_normal(track, drives),
    ]
    caption: Text = "The cam turns on the frame, between two pushers that are "
    caption += Message("{:g mm} apart.", distance)
    return [Drawing("The mechanism", (), (), movers, clock, None, "flank_radius_mm", caption)]


def _motion_charts(m: Mechanism, track: Track) -> list[Block]:
    state, omega = track.motion.samples, math.pi / m.stroke_time
    columns = DrivenMotion(track.motion, CAM_ANGLE, rate=omega).derivatives(state, timed=True)
    chart = partial(line_chart, CAM_ANGLE.name, np.degrees(state.drive))
    charts = [chart(f"Cart {name.split('_')[0]}", name, y) for name, y in columns.items()]
    return stack_charts(charts, law_scale=omega**2)


def _blocks(spec: KindSpec, track: Track, widest: float | None) -> list[Block]:
    m, state = spec.mechanism, track.cam.motion.samples
    blocks, omega = [], math.pi / m.stroke_time
    if motor := spec.stepper:
        rate = state.speed * omega * motor.steps_per_turn / (math.tau * motor.roller_radius)
        series = [Series("Step rate", state.drive / omega, rate)]
        caption = "The sign gives the direction. stepper.csv has the whole steps."
        blocks.append(Chart("Stepper drive", "time_s", "step_rate_hz", series, caption=caption))
    words: Text = "Point, roller and flat pushers need three different cams."
    if widest and m.pusher == "point":
        words += Message(" This cam would jam between flat pushers: it is up to {:.1f mm}", widest)
        words += Message(" wide, and they would be {:g mm} apart.", m.pusher_distance)
    source = (
        "The reversal law and the cam for point pushers are published. The cams for roller and "
        "flat pushers, the bore and the keyway are our own."
    )
    return [*blocks, Note("Pushers", [words]), Note("Source", [source])]
