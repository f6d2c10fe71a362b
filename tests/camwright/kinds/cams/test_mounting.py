"""Where the follower stands, and the return's own limit."""

import itertools

import numpy as np
import pytest
from pytest import approx

import camwright
from tests.followers import Rig, lift_of
from tests.support import (
    TOLERANCE,
    assert_advice_passes,
    built,
    check,
    dxf_circles,
    dxf_contours,
    evaluated,
    example,
    step_solids,
)

DEGREES = np.arange(0.0, 360)
FOLLOWERS = {
    "translating-roller": {"roller_diameter": 18, "offset": 7},
    "translating-point": {"offset": -5},
    "translating-flat": {"offset": 4},
    "oscillating-roller": {"roller_diameter": 18, "pivot_distance": 140, "arm_length": 120},
    "oscillating-flat": {"pivot_distance": 140, "face_offset": 6, "arm_length": 170},
}
CASES = [
    (kind, closure, rotation)
    for kind, closure, rotation in itertools.product(
        FOLLOWERS, ["spring", "groove", "conjugate"], ["ccw", "cw"]
    )
    if closure != "groove" or "roller" in kind
]
# A slow rise and a quick return.
STEPS = [
    {"law": "cycloidal", "angle": 160, "lift": 9},
    {"law": "dwell", "angle": 40},
    {"law": "harmonic", "angle": 90, "lift": -9},
    {"law": "dwell", "angle": 70},
]
QUICK_RETURN = {"motion__2__angle": 50, "motion__3__angle": 130, "cam__base_radius": "auto"}


def design_of(kind, closure="spring", rotation="ccw", **placed):
    cam = {"base_radius": 70, "closure": closure, "rotation": rotation}
    follower = {"type": kind, **FOLLOWERS[kind], **placed}
    return camwright.load({"kind": "disc-cam", "cam": cam, "follower": follower, "motion": STEPS})


@pytest.mark.one_in(4)
@pytest.mark.parametrize(("kind", "closure", "rotation"), CASES)
def test_a_follower_rides_its_cam_wherever_it_stands(kind, closure, rotation, tmp_path):
    seed = CASES.index((kind, closure, rotation))
    placed = {"mounting_angle": np.random.default_rng(seed).uniform(-360, 360)}
    design = design_of(kind, closure, rotation, **placed, mirrored=seed % 3 > 0)
    result, folder = built(design, tmp_path)
    lift = lift_of(STEPS, DEGREES)
    for back in [False, True][: 1 + (closure == "conjugate")]:
        rig, own, prefix = Rig(result, back), 9 - lift if back else lift, "return_" * back
        flank = dxf_contours(folder / f"{'return-' * back}cam.dxf")[-1]
        assert np.abs(rig.gap(flank, own, DEGREES)).max() <= TOLERANCE
        start, figures = rig.pose(own[0], 0)[0], result.figures
        if not rig.swings:
            x, y = figures[f"{prefix}start_x_mm"], figures[f"{prefix}start_y_mm"]
            assert complex(x, y) == approx(start)
        elif rig.radius:
            pivot = complex(figures[f"{prefix}pivot_x_mm"], figures[f"{prefix}pivot_y_mm"])
            angle = np.radians(figures[f"{prefix}start_arm_angle_deg"])
            assert pivot + 120 * np.exp(1j * angle) == approx(start)


@pytest.mark.parametrize("kind", FOLLOWERS)
def test_a_mirrored_follower_on_a_reversed_cam_has_the_same_checks(kind):
    plain = camwright.evaluate(design_of(kind, "conjugate"))
    moved = camwright.evaluate(design_of(kind, "conjugate", "cw", mirrored=True, mounting_angle=33))
    for name in ("max_pressure_angle_deg", "min_flank_radius_mm", "max_radius_mm"):
        assert moved.figures[name] == approx(plain.figures[name], abs=1e-6)
    if kind == "oscillating-flat":
        assert check(moved, "face") == check(plain, "face")


def test_the_assembly_has_the_rollers_where_they_stand(tmp_path):
    design = design_of("oscillating-roller", "conjugate", mirrored=True, mounting_angle=-50)
    result, folder = built(design, tmp_path, "step")
    centres = np.array(
        [complex(s.Center().x, s.Center().y) for s in step_solids(folder / "assembly.step")]
    )
    for roller in (Rig(result).pose(0, 0)[0], Rig(result, back=True).pose(9, 0)[0]):
        assert np.abs(centres - roller).min() < 1e-6


def test_a_mirrored_flat_arm_loses_its_cam_on_the_other_stroke():
    steps = [{"law": "harmonic", "angle": 20, "lift": 15}]
    steps += [{"law": "harmonic", "angle": 340, "lift": -15}]
    follower = {"type": "oscillating-flat", "pivot_distance": 140, "mirrored": True}
    with pytest.raises(camwright.InputError, match="would turn with the cam"):
        evaluated("disc-cam", motion=steps, follower=follower)


@pytest.mark.parametrize("name", ["disc-cam", "cart-cam", "zero-stiffness-coupling"])
def test_the_bolts_stand_at_their_angle(name, tmp_path):
    plate = {"bolt_count": 3, "bolt_circle": 14, "bolt_diameter": 2, "bolt_angle": 0}
    folder = built(example(name, plate=plate), tmp_path)[1]
    centres = [centre for centre, _ in dxf_circles(folder / "cam.dxf")]
    assert centres == approx(7 * np.exp(2j * np.pi * np.arange(3) / 3), abs=1e-6)
    assert check(evaluated(name, plate={"bolt_angle": 0}), "unused keys").status == "warn"


def steepest_on(span, base):
    """The textbook pressure angle of the example's radial roller, on a cycloid of 20 mm."""
    k = np.linspace(0, 1, 100_001)
    lift, speed = 20 * (k - np.sin(2 * np.pi * k) / (2 * np.pi)), 20 * (1 - np.cos(2 * np.pi * k))
    return np.degrees(np.arctan(speed / np.radians(span) / (base + 10 + lift))).max()


@pytest.mark.parametrize(("back", "governing"), [(55, "the pressure"), (40, "the return pressure")])
def test_sizing_holds_each_stroke_to_its_own_limit(back, governing):
    result = evaluated("disc-cam", **QUICK_RETURN, limits__return_pressure_angle=back)
    base = result.figures["base_radius_mm"]
    assert result.passed
    assert check(result, "sizing").message.startswith(governing)
    assert max(steepest_on(90, base) - 30, steepest_on(50, base) - back) == approx(0, abs=1e-5)
    assert result.figures["max_return_pressure_angle_deg"] == approx(steepest_on(50, base))


@pytest.mark.parametrize("closure", ["groove", "conjugate"])
def test_a_return_that_is_driven_keeps_the_driving_limit(closure):
    changes = QUICK_RETURN | {"cam__closure": closure, "limits__return_pressure_angle": 55}
    result = evaluated("disc-cam", **changes)
    assert steepest_on(50, result.figures["base_radius_mm"]) == approx(30, abs=1e-5)
    assert any("both ways" in c.message for c in result.checks) == (closure == "groove")


@pytest.mark.one_in(3)
@pytest.mark.parametrize("name", ["disc-cam", "linear-cam", "groove-cam"])
def test_too_steep_a_return_fails_with_a_value_that_passes(name):
    assert_advice_passes(name, "return pressure angle", limits__return_pressure_angle=15)
