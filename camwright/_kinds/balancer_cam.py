"""balancer-cam: the cams that keep a balancing spring at its free length."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from cad.messages import Message
from cad.parts.shapes import Part
from camwright._framework.blocks import Block, Chart, Drawing, Mover, Note, Series, Shape, Table
from camwright._framework.checks import Change, Finding, ImpossibleError, Remedy, passed
from camwright._framework.drive import TRAVEL
from camwright._framework.flanks import corner_check, undercut_check
from camwright._framework.pitch_table import stations_between
from camwright._framework.schema import Section, Spec, number, option, size, table
from camwright._framework.shapes import roller, spring
from camwright._framework.study import Figures, Study
from camwright._kinds._cams import scene
from camwright._kinds._cams.annotations import CamAnnotations, stages_between
from camwright._kinds._cams.charts import stack_charts
from camwright._kinds._cams.limits import Limits
from camwright._kinds._cams.plate_study import plate_study
from camwright._kinds._cams.rail import RailPlate, bolt_findings, rail
from camwright._kinds._cams.remedies import Remedies, largest_radius
from camwright._kinds._cams.study import CamAnalysis
from camwright._kinds._cams.track import Track
from profiles.curve import Curve, Reals
from profiles.epsilons import RATIO_EPS, SAME_RATIO
from profiles.mechanisms.balancer_cam import Balancer
from profiles.motions.motion import State

# The support carries next to no force while it moves, so it takes a steeper cam than most slides.
_CUSTOMARY_ANGLE = 45.0


class Mechanism(Section):
    """The carriage, the spring and its support."""

    steady_travel: float = size("Travel of the carriage at web speed", least=1)
    run_out: float = size("Travel at each end while the carriage stops and starts", least=0.1)
    spring_length: float = size("Free length of the spring", least=0.5)
    roller_diameter: float = size("Diameter of the support's roller", least=0.1)
    law: Literal["smooth", "published", "exact"] = option(
        "Law of the support's travel", default="smooth"
    )
    blend: float = number(
        "Share of each half travel over which the smooth law comes to rest",
        (0.001, 1),
        default=0.2,
        needs={"law": "smooth"},
    )


class Load(Section):
    """With this table the report gives the spring's rate and the drive's force."""

    web_speed: float = number("Speed of the web", (0.001, 100_000), "mm/s")
    carriage_mass: float = number("Mass of the carriage with its tools", (0.001, 100_000), "kg")
    spring_rate: float | None = number(
        "By default the rate that takes up the carriage's energy", (1e-6, 1e6), "N/mm", default=None
    )


class BalancerPlate(RailPlate):
    """The two cams, and their bolt holes."""

    lead_out: float | None = size(
        "Flank beyond each run-out; by default a roller's width", default=None
    )


class KindSpec(Spec):
    title = "Cams of a spring balancer"

    mechanism: Mechanism
    load: Load | None = None
    limits: Limits = table(Limits)
    plate: BalancerPlate = table(BalancerPlate)


def preview(spec: KindSpec) -> Study:
    balancer, track, parts = _cams(spec, draft=True)
    charts = partial(_motion_charts, balancer, track)
    return Study(scene=partial(_scene, balancer, track, parts), blocks=charts)


def _cams(spec: KindSpec, draft: bool = False) -> tuple[Balancer, Track, list[Part]]:
    m, plate, balancer = spec.mechanism, spec.plate, _balancer(spec.mechanism)
    cam, radius = balancer.cam(plate.lead_out or m.roller_diameter), m.roller_diameter / 2
    track = Track("lower-cam", cam, radius, "upper-cam", plate.running_clearance, draft=draft)
    track = replace(track, own_customary_angle=_CUSTOMARY_ANGLE)
    low, high = cam.motion.extent
    edges = np.floor(low - radius - plate.rim), np.ceil(high + radius + plate.rim)
    flanks = zip(("lower-cam", "upper-cam"), (track.flank, track.outer_flank), edges, strict=True)
    parts = [rail(name, flank, edge, plate) for name, flank, edge in flanks if flank]
    return balancer, track, parts


def study(spec: KindSpec) -> Study:
    balancer, track, parts = _cams(spec)
    m, plate, cam = spec.mechanism, spec.plate, track.cam
    figures = _figures(balancer, track, spec.load)
    longest = 2 * largest_radius(m.steady_travel / 2, m.spring_length)
    longer = Remedy("mechanism.spring_length", longest)
    shape = [
        _undercut_check(m, track, plate.lead_out or m.roller_diameter),
        corner_check(cam.pitch, track.sides, 'law = "smooth" has none'),
    ]
    own = plate_study(
        _annotations(spec, track),
        parts,
        scene.roller_placement(track, plate.thickness),
        findings=[_law_check(figures), *bolt_findings(plate, cam.motion.end - cam.motion.start)],
        tables={"invariants": partial(_invariants, balancer)},
        scene=partial(_scene, balancer, track, parts),
        blocks=partial(_blocks, spec, balancer, track),
    )
    remedies = Remedies([longer], smoother=[Change({"mechanism.law": "smooth"})])
    charts = partial(_motion_charts, balancer, track)
    analysis = CamAnalysis([track], spec.limits, motion_charts=charts)
    return analysis.study(own, remedies, figures, shape)


def _annotations(spec: KindSpec, track: Track) -> CamAnnotations:
    motion, law, half = track.motion, spec.mechanism.law, spec.mechanism.steady_travel / 2
    table = track.pitch_table(stations_between(motion.joints, spec.tables.divisions))
    joints = [motion.start, -half, 0, half, motion.end]
    stages = stages_between(["dwell", law, law, "dwell"], joints, motion)
    notes = ["The lower and the upper cam share one origin. They travel both ways from it."]
    return CamAnnotations(track, table, stages, notes=notes)


def _balancer(m: Mechanism) -> Balancer:
    half = m.steady_travel / 2
    if m.spring_length < half or (m.law == "exact" and m.spring_length < half * (1 + SAME_RATIO)):
        least = "longer than" if m.law == "exact" else "at least"
        message = Message("a spring of {:g mm} can't keep its length: ", m.spring_length)
        message += Message("it must be {} half the steady travel, {:g mm}", least, half)
        remedy = Remedy("mechanism.spring_length", 20 * half, half)
        raise ImpossibleError(remedy.key, message, remedy)
    return Balancer(m.steady_travel, m.run_out, m.spring_length, m.law, m.blend)


def _undercut_check(m: Mechanism, track: Track, lead_out: float) -> Finding:
    blend = Remedy("mechanism.blend", 1) if m.law == "smooth" else None
    key, diameter = "mechanism.roller_diameter", m.roller_diameter
    lead = Remedy("plate.lead_out", lead_out + 2 * diameter, start=lead_out)
    found = undercut_check(track.sides, key, diameter, first=blend, lead=lead)
    in_blend = abs(track.tightest.place) >= (1 - m.blend) * m.steady_travel / 2
    if blend and in_blend and found.status == "fail":
        return replace(found, message=f"a blend of {m.blend:g} is too short: " + found.message)
    return found


def _law_check(figures: Figures) -> Finding:
    departure = figures["max_departure_mm"]
    message = Message("the support strays up to {:.3f mm} from the exact law", departure)
    if (force := figures.get("stray_spring_force_n")) is not None:
        message += f", which loads the spring with up to {force:.2f} N at web speed"
    return passed("law", message)


def _spring_rate(balancer: Balancer, load: Load) -> float:
    return load.spring_rate or balancer.absorbing_rate(load.carriage_mass, load.web_speed)


def _braking_forces(balancer: Balancer, load: Load, state: State) -> tuple[Reals, Reals]:
    """The drive's force toward mid-travel, without the spring and with it."""
    inertia = load.carriage_mass * load.web_speed**2 / (2000 * balancer.run_out)
    alone = np.where(np.abs(state.drive) >= balancer.half_travel, inertia, 0.0)
    stretch = balancer.stretch(state)
    pull = stretch * np.abs(state.drive) / (stretch + balancer.spring_length)
    return alone, alone - _spring_rate(balancer, load) * pull


def _half_stroke(balancer: Balancer, track: Track) -> State:
    """From mid-travel to the end of the run-out, with both sides of the start of braking."""
    half = balancer.half_travel
    steady = np.linspace(0, half * (1 - RATIO_EPS), 300)
    return track.cam.motion.at(np.append(steady, np.linspace(half, half + balancer.run_out, 100)))


def _figures(balancer: Balancer, track: Track, load: Load | None) -> Figures:
    steady = balancer.invariant.mapped(0, balancer.half_travel, 0, -balancer.support_travel)
    departure = steady.peak(lambda s: np.abs(s.position + balancer.exact_travel(s.drive)))
    figures = {
        "relative_spring_length": balancer.relative_length,
        "support_travel_mm": balancer.support_travel,
        **{f"g{power}": value for power, value in enumerate(balancer.coefficients, 2)},
        "end_speed": balancer.invariant.segments[-1].ends.speed[1],
        "max_departure_mm": departure.value,
    }
    if load:
        rate = _spring_rate(balancer, load)
        stretch = steady.peak(lambda s: np.abs(balancer.stretch(s)))
        alone, assisted = _braking_forces(balancer, load, _half_stroke(balancer, track))
        figures |= {
            "spring_rate_n_mm": rate,
            "stray_spring_force_n": rate * stretch.value,
            "peak_drive_force_without_spring_n": alone.max(),
            "peak_drive_force_with_spring_n": np.abs(assisted).max(),
        }
    return figures


def _invariants(balancer: Balancer) -> Table:
    k, a, b, c, _ = balancer.invariant.at(np.linspace(0, 1, 21))
    exact = balancer.exact_travel(k * balancer.half_travel) / balancer.support_travel
    columns = {"k": k, "a": a, "b": b, "c": c, "exact_a": exact}
    return Table("Invariants", columns, "b = da/dk and c = d²a/dk².", folded=True)


def _scene(balancer: Balancer, track: Track, parts: list[Part]) -> list[Block]:
    reach = balancer.half_travel + balancer.run_out
    clock, drives = scene.clock_of(track, -reach, reach)
    points = drives + track.cam.poses(drives)[0]
    anchor, width = -1j * balancer.spring_length, 1.2 * track.roller_radius
    still = [*scene.cam_shapes(parts, [track]), Shape("body", [Curve.circle(width / 2, anchor)])]
    movers = [
        spring(np.full(len(drives), anchor), points, width),
        Mover([roller(track.roller_radius)], points),
        scene.contact_normal(track, drives),
    ]
    caption = "Seen from the carriage. The spring swings at its free length, then stretches."
    clock = clock._replace(first=250)
    return [Drawing("The mechanism", still, (), movers, clock, None, "flank_radius_mm", caption)]


def _motion_charts(balancer: Balancer, track: Track) -> list[Block]:
    x, *motion = track.cam.motion.samples[:4]
    names = ("support_travel_mm", "speed_mm_mm", "acceleration_mm_mm2")
    charts = []
    for word, name, y in zip(("Travel", "Speed", "Acceleration"), names, motion, strict=True):
        exact = [Series("Exact law", x, balancer.exact_travel(x))] if word == "Travel" else []
        series = [Series(word, x, -y), *exact]
        charts.append(Chart(f"{word} of the support", TRAVEL.name, name, series))
    return stack_charts(charts, law_scale=-1.0)


def _blocks(spec: KindSpec, balancer: Balancer, track: Track) -> list[Block]:
    k, a, b, c, _ = balancer.invariant.samples
    blocks: list[Block] = [
        Chart("Invariants a and b", "k", "invariant", [Series("a", k, a), Series("b", k, b)]),
        Chart("Invariant c", "k", "invariant", [Series("c", k, c)]),
    ]
    if spec.load:
        stroke = _half_stroke(balancer, track)
        alone, assisted = _braking_forces(balancer, spec.load, stroke)
        x = stroke.drive
        forces = [Series("Without", x, alone), Series("With spring", x, assisted)]
        caption = (
            "Positive brakes the carriage, at a constant deceleration over the run-out. A spring "
            "that takes up all the energy leaves the drive no net work, but not a lower peak."
        )
        blocks.append(Chart("Force of the drive", TRAVEL.name, "force_n", forces, caption=caption))
    source = (
        "The exact law and the polynomial are published; c includes the term 2·G2, which the "
        "publication omits. The smooth law, the spring's rate and the cams are our own."
    )
    return [*blocks, _invariants(balancer), Note("Source", [source])]
