import numpy as np
import pytest
from pytest import approx

import camwright
from tests.followers import LAWS, Rig, lift_of
from tests.random_motions import random_steps, restated
from tests.support import (
    TOLERANCE,
    advised,
    assert_advice_passes,
    built,
    check,
    dxf_contours,
    dxf_polylines,
    evaluated,
    example,
    read_csv,
    step_contours,
)
from tests.tiers import tiered
from tests.unadvised import unadvised

DEGREES = np.linspace(0, 360, 1440, endpoint=False)
TYPES = ["translating-roller", "translating-point", "translating-flat"]
TYPES += ["oscillating-roller", "oscillating-flat"]


def test_the_reference_values():
    figures = evaluated("disc-cam").figures
    assert figures["max_pressure_angle_deg"] == approx(23.2330, abs=5e-5)
    assert figures["min_convex_radius_mm"] == approx(39.4246, abs=5e-5)


@pytest.mark.parametrize(("offset", "base"), [(0, 25.0189), (10, 43.2861), (-10, 43.2861)])
def test_sizing_holds_the_pressure_angle_on_rise_and_return(offset, base):
    result = evaluated("disc-cam", cam__base_radius="auto", follower__offset=offset)
    assert result.figures["base_radius_mm"] == approx(base, abs=5e-5)
    assert result.passed


@pytest.mark.parametrize(
    ("offset", "rotation", "angle"), [(10, "ccw", 14.791), (-10, "ccw", 31.433), (10, "cw", 31.433)]
)
def test_an_offset_eases_the_rise(offset, rotation, angle):
    figures = evaluated("disc-cam", follower__offset=offset, cam__rotation=rotation).figures
    assert figures["max_rise_pressure_angle_deg"] == approx(angle, abs=5e-4)


def test_sizing_for_a_flat_face():
    result = evaluated(
        "disc-cam",
        cam__base_radius="auto",
        follower={"type": "translating-flat"},
        limits__curvature_radius=6.35,
        motion__0__lift=25.4,
        motion__2__lift=-25.4,
    )
    assert result.figures["base_radius_mm"] == approx(48.0728, abs=5e-5)
    assert result.figures["face_width_mm"] == approx(64.681, abs=5e-4)
    assert result.passed


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("changes", "governing", "name"),
    [
        ({}, "pressure angle", "pressure angle"),
        ({"limits__curvature_radius": 35}, "radius of curvature", "curvature"),
        ({"limits__contact_stress": 263}, "contact stress", "contact stress"),
        ({"plate__bore": 60}, "wall", "wall"),
    ],
)
def test_the_automatic_size_is_the_smallest(changes, governing, name):
    result = evaluated("swing-arm-cam", **changes)
    assert result.passed
    assert governing in check(result, "sizing").message
    smaller = result.figures["base_radius_mm"] - (0.6 if name == "wall" else 0.001)
    too_small = unadvised("swing-arm-cam", cam__base_radius=smaller, **changes)
    assert check(too_small, name).status == "fail"


def test_sizing_says_when_no_size_will_do():
    result = unadvised("swing-arm-cam", limits__pressure_angle=5)
    assert "no base radius" in check(result, "sizing").message
    assert not result.passed


def assert_follows(result, contour, back=False, degrees=DEGREES, steps=None):
    design = result.design.to_dict()
    rig, steps = Rig(result, back), steps or design["motion"]
    levels = lift_of(steps, np.cumsum([step["angle"] for step in steps]))
    lift = lift_of(steps, (degrees - design["cam"]["start_angle"]) % 360)
    lift = levels.max() - lift if back else lift - levels.min()
    assert np.abs(rig.gap(contour, lift, degrees)).max() <= TOLERANCE
    return rig, lift


@pytest.mark.one_in(3)
@pytest.mark.parametrize("seed", tiered(range(90), range(55, 62)))
def test_a_random_cam_gives_back_its_lift(seed, tmp_path):
    rng, kind = np.random.default_rng(seed), TYPES[seed % 5]
    count = rng.integers(2, 6)
    angles = rng.dirichlet(np.full(count, 12)) * 360
    moving = np.append([True, True], rng.random(count - 2) < 0.6)
    levels = rng.uniform(0, 8 if "oscillating" in kind else 18, moving.sum())
    lifts = iter(np.roll(levels, -1) - levels)
    laws = sorted(set(LAWS) - {"dwell", "constant-speed"})
    steps = [
        {"law": str(rng.choice(laws)), "angle": angle, "lift": next(lifts)}
        if moves
        else {"law": "dwell", "angle": angle}
        for angle, moves in zip(angles, moving, strict=True)
    ]
    follower = {"type": kind, "roller_diameter": rng.uniform(5, 30)}
    if "oscillating" in kind:
        follower |= {"pivot_distance": rng.uniform(130, 170), "face_offset": rng.uniform(-9, 9)}
        follower |= {"arm_length": rng.uniform(110, 150)} if "roller" in kind else {}
    else:
        follower["offset"] = rng.uniform(-12, 12)
    closures = ["spring", "conjugate", *["groove"] * ("roller" in kind)]
    cam = {
        "base_radius": "auto" if seed % 3 else rng.uniform(60, 90),
        "rotation": str(rng.choice(["cw", "ccw"])),
        "closure": str(rng.choice(closures)),
    }
    design = {"kind": "disc-cam", "cam": cam, "follower": follower, "motion": steps}
    if seed >= 60:
        steps, start = random_steps(rng, 6), float(rng.choice([0, -30, rng.uniform(0, 360)]))
        cam |= {"base_radius": "auto", "start_angle": start}
        design |= {"motion": restated(steps, start, 40, rng), "load": {"speed_rpm": 40}}
    result, folder = built(camwright.load(design), tmp_path)
    assert result.passed
    *outer, contour = dxf_contours(folder / "cam.dxf")
    rig, lift = assert_follows(result, contour, steps=steps)
    if cam["closure"] == "groove":
        gap = -outer[0].outside(rig.pose(lift, DEGREES)[0]) - rig.radius
        assert gap == approx(0.02, abs=TOLERANCE)
    if cam["closure"] == "conjugate":
        assert_follows(result, dxf_contours(folder / "return-cam.dxf")[0], back=True, steps=steps)
    slack = TOLERANCE / np.cos(np.radians(result.figures["max_pressure_angle_deg"]))
    assert rig.recovered(contour, lift[::60], DEGREES[::60]) == approx(lift[::60], abs=slack)


@pytest.mark.one_in(3)
@pytest.mark.parametrize("name", ["disc-cam", "swing-arm-cam", "conjugate-cam"])
def test_the_follower_rides_on_the_step_file(name, output):
    assert_follows(evaluated(name), step_contours(output(name, "cam.step"))[0])


def test_the_example_takes_40_arcs_or_fewer(output):
    assert len(dxf_polylines(output("disc-cam", "cam.dxf"))[0]) <= 40


def test_the_surface_is_not_base_radius_plus_lift(output):
    lift = lift_of(example("disc-cam").to_dict()["motion"], DEGREES)
    naive = (40 + lift) * 1j * np.exp(-1j * np.radians(DEGREES))
    outline = dxf_contours(output("disc-cam", "cam.dxf"))[0]
    assert 0.8 < np.abs(outline.outside(naive)).max() < 1


def test_an_offset_leaves_the_stroke_as_it_is(tmp_path):
    result, folder = built(example("disc-cam", follower__offset=8, limits={}), tmp_path)
    outline = dxf_contours(folder / "cam.dxf")[0]
    found = Rig(result).recovered(outline, np.array([20.2, 0.2]), np.array([135, 315]))
    assert found == approx([20, 0], abs=1e-5)
    assert np.abs(outline.points).min() == approx(40, abs=TOLERANCE)


def test_an_arm_s_dwells_are_circles_about_the_axis(output):
    rows = dxf_polylines(output("swing-arm-cam", "cam.dxf"))[0]
    sweeps = [
        np.degrees(4 * np.arctan(bulge))
        for (x0, y0, bulge), (x1, y1, _) in zip(rows, [*rows[1:], rows[0]], strict=True)
        if abs(np.angle(complex(x1, y1) / complex(x0, y0)) - 4 * np.arctan(bulge)) < 1e-9
    ]
    assert sweeps == approx([40, 80])


def test_a_tight_hollow_is_no_undercut(tmp_path):
    steps = [
        {"law": "polynomial", "angle": 170, "lift": 20, "start_acceleration": 0.1},
        {"law": "polynomial", "angle": 190, "lift": -20},
    ]
    changes = {"limits": {}, "cam__base_radius": 12, "follower__roller_diameter": 16, "plate": {}}
    result = evaluated("disc-cam", motion=steps, **changes)
    assert result.figures["min_concave_radius_mm"] < 8 < result.figures["min_convex_radius_mm"]
    assert check(result, "undercut").status == "pass"
    grooved = unadvised("disc-cam", motion=steps, cam__closure="groove", **changes)
    assert "undercuts the outer wall" in check(grooved, "undercut").message


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"motion__2__lift": -18}, "lifts add up to 2 mm and not to 0: .* 2 mm above"),
        ({"motion__1__angle": 80}, "angles add up to 350° and not to 360°: 10° too little"),
        ({"motion__1__lift": 2}, "motion.1.lift: a dwell has no lift"),
        ({"motion__0__lift": None}, "motion.0.lift: missing"),
        ({"motion__0__lift": "20 deg"}, "wrong unit"),
        ({"motion__0__angle": None}, "motion.0.angle: missing"),
        ({"motion__0__length": 5}, "motion.0.length: unknown key"),
        ({"motion__0__end_speed": 1}, "sets this itself"),
        ({"motion__0__law": "table"}, "motion.0.points: missing"),
        ({"motion": []}, "has 0 steps"),
        ({"follower__type": "oscillating-roller"}, "pivot_distance: missing"),
        ({"follower__type": "translating-flat", "cam__closure": "groove"}, "only a roller"),
        ({"cam__closure": "groove", "plate__groove_depth": 12}, "cut the cam in two"),
        ({"limits__contact_stress": 500}, r"needs the table \[load\]"),
        ({"plate__bolt_count": 4}, "bolt_circle: missing"),
        ({"cam__base_radius": "automatic"}, 'or "auto"'),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(camwright.InputError, match=message):
        evaluated("disc-cam", **changes)


@pytest.mark.one_in(2)
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("disc-cam", {"follower__offset": 60}),
        pytest.param("swing-arm-cam", {"cam__base_radius": 2}, marks=pytest.mark.thorough),
        ("swing-arm-cam", {"cam__base_radius": 300}),
    ],
)
def test_a_base_circle_out_of_the_follower_s_reach(name, changes):
    with pytest.raises(
        camwright.InputError, match=r"cam\.base_radius: the follower can't"
    ) as error:
        evaluated(name, **changes)
    assert evaluated(name, **changes | {"cam__base_radius": advised(str(error.value))}).passed


@pytest.mark.one_in(8)
@pytest.mark.parametrize(
    ("name", "failing", "changes"),
    [
        ("disc-cam", "pressure angle", {"cam__base_radius": 20}),
        ("disc-cam", "wall", {"plate__bore": 75}),
        ("disc-cam", "undercut", {"motion__0__angle": 15, "motion__1__angle": 165, "limits": {}}),
        ("valve-cam", "convexity", {"cam__base_radius": 13}),
        ("valve-cam", "separation", {"load__speed_rpm": 5000}),
        ("valve-cam", "contact stress", {"limits__contact_stress": 300}),
        ("groove-cam", "bolts", {"plate__bolt_circle": 30}),
        ("swing-arm-cam", "pressure angle", {"cam__base_radius": 120}),
    ],
)
def test_a_failure_names_a_value_that_passes(name, failing, changes):
    assert_advice_passes(name, failing, **changes)


def test_every_jump_is_reported_with_its_place():
    result = unadvised("disc-cam", motion__0__law="constant-speed", motion__2__law="parabolic")
    assert "by +0.2222 mm/° at 0° and by -0.2222 mm/° at 90°" in check(result, "speed").message
    assert all(f"at {at}°" in check(result, "acceleration").message for at in (180, 225, 270))
    assert result.figures["peak_acceleration_mm_deg2"] is None
    corner = np.arctan(20 / (np.pi / 2) / 70)
    assert result.figures["corner_gap_mm"] == approx(10 / np.cos(corner / 2) - 10, rel=0.2)
    flat = unadvised("disc-cam", motion__0__law="constant-speed", follower__type="translating-flat")
    assert "drop in speed at 90°" in check(flat, "convexity").message


def test_a_flat_face_lies_on_a_straight_where_the_speed_jumps_up(tmp_path):
    steps = [
        {"law": "constant-speed", "angle": 60, "lift": 6},
        {"law": "polynomial", "angle": 240, "lift": -6},
        {"law": "dwell", "angle": 60},
    ]
    design = example("disc-cam", motion=steps, follower={"type": "translating-flat"})
    result, folder = built(design, tmp_path)
    degrees = np.linspace(-60, 60, 241)
    gap = Rig(result).gap(dxf_contours(folder / "cam.dxf")[0], np.maximum(degrees / 10, 0), degrees)
    assert np.abs(gap).max() <= TOLERANCE


def test_a_polynomial_takes_its_ends_from_its_neighbours():
    steps = [
        {"law": "polynomial", "angle": 40, "lift": 4},
        {"law": "constant-speed", "angle": 60, "lift": 12},
        {"law": "polynomial", "angle": 40, "lift": 4},
        {"law": "harmonic", "angle": 140, "lift": -20},
        {"law": "polynomial", "angle": 80, "lift": 0},
    ]
    result = evaluated("disc-cam", motion=steps)
    assert {check(result, name).status for name in ("speed", "acceleration")} == {"pass"}
    steps[0]["lift"], steps[2]["lift"] = 0.5, 7.5
    assert "from 0°" in check(evaluated("disc-cam", motion=steps), "overshoot").message


def test_a_table_is_a_smooth_spline_through_its_points(tmp_path):
    angles = np.array([0, 4, 9, 15, 22, 30, 38, 45, 53, 61, 69, 76, 83, 90])
    points = np.stack([angles + 100, 5 + 20 * LAWS["cycloidal"](angles / 90)], axis=1).tolist()
    design = example("disc-cam", motion__0={"law": "table", "points": points})
    result, folder = built(design, tmp_path, "csv")
    table = read_csv(folder / "motion.csv")
    wanted = lift_of(example("disc-cam").to_dict()["motion"], table["cam_angle_deg"])
    assert table["position_mm"][angles] == approx(wanted[angles], abs=1e-7)
    assert table["position_mm"] == approx(wanted, abs=1e-4)
    assert {c.status for c in result.checks} == {"pass"}
    with pytest.raises(camwright.InputError, match="is 90°, but the table's rows make 83°"):
        evaluated("disc-cam", motion__0__law="table", motion__0__points=points[:-1])
    with pytest.raises(camwright.InputError, match="must be greater"):
        evaluated("disc-cam", motion__0={"law": "table", "points": points[::-1]})


def test_a_table_may_fill_the_turn():
    angles = np.arange(0, 361, 10)
    points = np.stack([angles, 5 * np.sin(np.radians(angles))], axis=1).round(12).tolist()
    result = evaluated("disc-cam", motion=[{"law": "table", "points": points}])
    assert result.figures["peak_speed_mm_deg"] == approx(np.radians(5), rel=1e-6)
    assert {c.status for c in result.checks} == {"pass"}


@pytest.mark.one_in(2)
@pytest.mark.parametrize(("name", "unit"), [("groove-cam", "mm"), ("swing-arm-cam", "deg")])
def test_motion_csv_is_a_cam_table(name, unit, tmp_path):
    design = example(name, tables__motion_step=0.1)
    table = read_csv(built(design, tmp_path, "csv")[1] / "motion.csv")
    angle, position = table["cam_angle_deg"], table[f"position_{unit}"]
    assert angle == approx(np.arange(3601) / 10)
    assert position == approx(lift_of(design.to_dict()["motion"], angle), abs=1e-5)
    for drive, per in ((angle, "deg"), (table["time_s"], "s")):
        speed, acceleration = table[f"speed_{unit}_{per}"], table[f"acceleration_{unit}_{per}2"]
        assert np.gradient(position, drive) == approx(speed, abs=2e-3 * speed.max())
        assert np.gradient(speed, drive) == approx(acceleration, abs=0.02 * acceleration.max())


def test_the_least_wall_holds_between_the_bolts_and_the_bore():
    bolts = {"plate__bolt_count": 4, "plate__bolt_circle": 30, "plate__min_wall": 8}
    assert advised(assert_advice_passes("disc-cam", "bolts", **bolts)) >= 20 + 2 * 8 + 6.6
