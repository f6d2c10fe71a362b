"""The swept axis, its walls and its solid. The kinds' tests roll rollers over re-read files."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cad.errors import GeometryError
from cad.parts.shapes import Turned
from cad.parts.spatial.channel import Channel, Grooved, Side
from cad.parts.spatial.clearances import convex_radius, land
from cad.parts.standard.keyways import keyed_bore
from cad.solids.mesh import mesh, volume_and_area
from profiles.curve import Curve
from profiles.followers.cam import Arm, Slide
from profiles.followers.spatial import DrumCarrier, SpatialCam, Turret
from profiles.motions.laws import LAWS
from profiles.motions.motion import Motion, Segment

STOP = math.tau / 8


def rise_and_fall(lift):
    third = math.tau / 3
    segments = (
        *LAWS["cycloidal"].mapped(0, third, 0, lift).segments,
        Segment.dwell(third, math.pi, lift),
        *LAWS["cycloidal"].mapped(math.pi, third, lift, -lift).segments,
        Segment.dwell(math.pi + third, math.tau, 0),
    )
    return Motion(segments, periodic=True)


def barrel(rotation=1):
    return SpatialCam(rise_and_fall(30), DrumCarrier(Slide(0j)), rotation, (39, 50))


def barrel_with_arm():
    half = math.radians(12)
    arm = Arm(complex(78, 80 * math.sin(half)), 80, math.pi + half)
    return SpatialCam(rise_and_fall(2 * half), DrumCarrier(arm), 1, (39, 50))


def globoidal():
    """One roller's whole way through the cam: in, two dwells, and out."""
    segments = []
    for turn in range(3):
        start, level = turn * math.tau, (1.5 - turn) * STOP
        segments += LAWS["modified-sine"].mapped(start, math.pi, level, -STOP).segments
        segments.append(Segment.dwell(start + math.pi, start + math.tau, level - STOP))
    return SpatialCam(Motion(tuple(segments[:-1])), Turret(100), 1, (42, 54))


def ring(inner, outer, bottom, top):
    corners = [(inner, bottom), (outer, bottom), (outer, top), (inner, top)]
    return Curve.polygon([complex(*corner) for corner in corners])


def drum(cam):
    channel = Channel(cam.sweep, Side(-8), Side(8.02), (36, 51))
    return Grooved(ring(0, 50, -18, 48), (channel,), ring(0, 38, -19, 49), keyed_bore(25, 8, 3.3))


def helix(turns, lead):
    motion = LAWS["constant-speed"].mapped(0, turns * math.tau, 0, turns * lead)
    sweep = SpatialCam(motion, DrumCarrier(Slide(0j)), 1, (27, 30)).sweep
    return Channel(sweep, Side(-2.5), Side(2.5), (26, 31))


@pytest.mark.parametrize(
    ("cam", "pressure_angle", "radius"),
    [
        (barrel(), 36.2996, 29.998),
        (barrel(-1), 36.2996, 29.998),
        (barrel_with_arm(), 40.1232, 22.191),
        (globoidal(), 27.3121, 41.996),
    ],
)
def test_reference_values(cam, pressure_angle, radius):
    worst = cam.motion.peak(lambda state: cam.pressure_angle(state).max(axis=1)).value
    assert math.degrees(worst) == pytest.approx(pressure_angle, abs=5e-5)
    least = min(convex_radius(cam.sweep, side, cam.span).length for side in (-8, 8))
    assert least == pytest.approx(radius, abs=5e-4)


def test_a_helicoid_has_its_closed_form_curvatures():
    rise = 20 / math.tau
    least, most = helix(1, 20).sweep.at([1.0]).curvatures([27])
    assert (least.item(), most.item()) == pytest.approx(
        np.array([-1, 1]) * rise / (27**2 + rise**2)
    )


def test_a_corner_undercuts_the_wall_that_it_turns_toward():
    motion = Motion((Segment.dwell(0, 1, 0), *LAWS["constant-speed"].mapped(1, 1, 0, 9).segments))
    sweep = SpatialCam(motion, DrumCarrier(Slide(0j)), 1, (27, 30)).sweep
    assert convex_radius(sweep, 2.5, (27, 30)) == (-2.5, 1)
    assert convex_radius(sweep, -2.5, (27, 30)).length > 50


def test_the_land_between_passes_and_between_copies():
    thread = helix(2, 8)
    across = 8 * math.cos(math.atan(8 / (math.tau * 27)))
    assert land(thread, thread, (27, 30)).length == pytest.approx(across - 5, abs=1e-3)
    slot = helix(0.25, 0)
    assert land(slot, slot, (27, 30)).length == math.inf
    chord = 2 * 27 * math.sin(math.radians(15))
    beside = replace(slot, turn=math.tau / 3)
    assert land(slot, beside, (27, 30)).length == pytest.approx(chord - 5)
    (closed,) = drum(barrel()).channels
    assert land(closed, closed, (39, 50)).length > 50


@pytest.fixture(scope="module")
def slotted():
    return Grooved(ring(0, 30, -7, 19), (helix(0.3, 40),), bore=Curve.circle(27).reversed())


@pytest.mark.thorough
def test_a_slot_has_round_ends_and_its_mesh_keeps_the_tolerance(slotted):
    from cad.solids.modelling import solid

    part, (slot,) = slotted, slotted.channels
    vertices, faces = mesh(part, 0.01)
    middles = vertices[faces].mean(axis=1)
    walls = middles[part.depth_in_metal(middles) > 0.05]
    start, direction, _ = slot.sweep.at(np.linspace(0, slot.sweep.end, 3000))
    offsets = walls[:, None] - start[0]
    distances = np.linalg.norm(np.cross(offsets, direction[0]), axis=-1).min(axis=1)
    assert len(walls) > 50
    assert np.abs(distances - 2.5).max() < 0.01
    assert solid(part, 0.001).Volume() == pytest.approx(volume_and_area(part, 0.002)[0], rel=2e-4)


def test_a_wrong_solid_is_measured_as_wrong(slotted):
    from cad.solids.grooving import wall_error
    from cad.solids.modelling import solid, wall_deviation

    made = solid(slotted, 0.001)
    assert wall_error(made, slotted) <= wall_deviation(slotted, 0.001) < 2e-5
    assert wall_error(made.translate((0, 0, 0.004)), slotted) == pytest.approx(0.004, abs=1e-4)
    assert wall_error(solid(Turned(slotted.blank), 0.001), slotted) > 0.1


def test_a_channel_that_stops_short_is_refused():
    from cad.solids.modelling import solid

    part = drum(barrel())
    short = replace(part, channels=(replace(part.channels[0], reach=(39, 51)),))
    with pytest.raises(GeometryError, match="stops short"):
        solid(short, 0.001)
