"""A motion as a timing diagram states it: machine angles, positions, times and speeds."""

import json

import numpy as np
import pytest
from pytest import approx

import camwright
from camwright._kinds.disc_cam.steps import motion_of
from tests.followers import LAWS, lift_of
from tests.lift_tables import (
    EVERY_DEGREE,
    MotionOnly,
    disc_cam,
    evaluated_positions,
    motion_positions,
    positions,
    warnings,
)
from tests.random_motions import random_blended_steps, restated, with_less_said
from tests.support import built, check, evaluated, example, read_csv
from tests.tiers import tiered

RISE, DWELL = {"law": "cycloidal", "angle": 100, "lift": 10}, {"law": "dwell", "angle": 80}
STEPS = [RISE, DWELL, RISE | {"lift": -10}, DWELL]


def design(steps, kind="disc-cam", **tables):
    tables = {"follower": {"roller_diameter": 10}, **tables}
    if kind == "disc-cam":
        tables["cam"] = {"base_radius": 60, **tables.get("cam", {})}
    return camwright.load({"kind": kind, "motion": steps, **tables})


def test_a_stroke_that_crosses_zero(tmp_path):
    result, folder = built(example("machine-timing"), tmp_path, "csv")
    table = read_csv(folder / "motion.csv")
    assert table["cam_angle_deg"][[0, -1]] == approx([0, 360])
    assert table["position_mm"][[0, 80, 130, 200, 310]] == approx([14.1142, 40, 40, 0, 0], abs=5e-5)
    assert result.figures["base_radius_mm"] == approx(24.0890, abs=5e-5)
    steep = evaluated("machine-timing", limits__return_pressure_angle=30)
    assert steep.figures["base_radius_mm"] == approx(80.4622, abs=5e-5)
    assert (np.diff(read_csv(folder / "profile.csv")["cam_angle_deg"]) > 0).all()


def test_messages_are_in_machine_angles():
    steps = [RISE | {"law": "constant-speed"}, *STEPS[1:]]
    result = camwright.evaluate(
        design(steps, cam={"start_angle": -50}, limits={"curvature_radius": 5})
    )
    assert all(f"at {angle}°" in check(result, "speed").message for angle in (50, 310))
    assert 'set motion.0.law to "cycloidal"' in check(result, "curvature").message


def test_a_flying_knife_runs_with_its_web(tmp_path):
    result, folder = built(example("flying-knife"), tmp_path, "csv")
    table = read_csv(folder / "motion.csv")
    assert result.figures["stroke_mm"] == approx(43.3333, abs=5e-5)
    assert table["speed_mm_s"][40:131] == approx(200)
    assert (table["speed_mm_s"][:170].max(), warnings(result)) == (approx(200), [])
    # The speed is the web's, whatever the cam's. So a faster cam has a shorter stroke.
    faster = camwright.load(
        json.loads(json.dumps(result.design.to_dict())), {"load.speed_rpm": 200}
    )
    assert camwright.evaluate(faster).figures["stroke_mm"] == approx(43.3333 / 2, abs=5e-5)


def test_a_blend_beside_a_stroke_that_ends_at_a_position():
    blend = {"law": "polynomial", "angle": 60, "lift": "auto"}
    steps = [blend, {"law": "constant-speed", "angle": 20, "to": 10}, blend | {"angle": 30}]
    result, found = evaluated_positions(design([*steps, {"law": "cycloidal", "until": 0, "to": 0}]))
    # At 0.2 mm/°, the blends make 6 and 3 mm.
    assert (found[[60, 80, 110]], warnings(result)) == (approx([6, 10, 13]), [])


@pytest.mark.parametrize("last", [{"to": 0}, {"lift": -5}])
def test_a_half_law_takes_its_direction_from_the_lifts_that_blends_make(last):
    blend = {"law": "polynomial", "angle": 60, "lift": "auto"}
    half = {"law": "half-cycloidal", "angle": 60}
    steps = [blend, {"law": "constant-speed", "angle": 20, "speed": 0.125}, blend]
    steps += [DWELL | {"angle": 30}, half | {"lift": -5}, half | last, DWELL | {"angle": 70}]
    result, found = evaluated_positions(design(steps))
    assert (found[260], warnings(result)) == (approx(5 * (0.5 - 1 / np.pi)), [])


def motion_at_each_degree(steps, start):
    spec = design(steps, cam={"start_angle": start}, load={"speed_rpm": 40})._spec
    return motion_of(spec, spec.rate)[0].motion.at(np.radians(EVERY_DEGREE)).position


@pytest.mark.one_in(3)
@pytest.mark.parametrize("seed", tiered(range(200), range(25)))
def test_one_motion_stated_in_different_ways_is_one_cam(seed):
    random = np.random.default_rng(seed)
    steps, start = random_blended_steps(random), random.uniform(0, 360)
    stated_in_full = motion_at_each_degree(steps, start)
    for _ in range(4):
        other = with_less_said(restated(steps, start, 40, random), random)
        assert motion_at_each_degree(other, start) == approx(stated_in_full, abs=1e-7)


@pytest.mark.parametrize("load", [{}, {"load": {"speed_rpm": 83.33}}])
def test_the_steps_times_make_a_turn(load):
    steps = [step | {"angle": None, "time": f"{2 * step['angle']} ms"} for step in STEPS]
    assert motion_positions(design(steps, **load))[1] == approx(
        lift_of(STEPS, EVERY_DEGREE), abs=1e-6
    )


@pytest.mark.parametrize(
    ("speed", "acceleration"),
    [
        ("60 mm/s", "0.36 m/s2"),
        ("3.6 m/min", "360 mm/s²"),
        ("6 cm / s", "360mm/s^2"),
        ("0.1 mm/°", "0.001 mm/deg2"),
        ("0,1", "1/1000"),
        (f"{60 / 25.4} in/s", f"{0.001 * (180 / np.pi) ** 2} mm/rad2"),
    ],
)
def test_speeds_and_accelerations_take_units(speed, acceleration, tmp_path):
    first = {
        "law": "polynomial",
        "time": 0.3,
        "lift": 9,
        "end_speed": speed,
        "end_acceleration": acceleration,
    }
    steps = [first, {"law": "polynomial", "until": 360, "to": 0}]
    table = read_csv(
        built(design(steps, load={"speed_rpm": 100}), tmp_path, "csv")[1] / "motion.csv"
    )
    assert (table["speed_mm_s"][180], table["acceleration_mm_s2"][180]) == approx((60, 360))


def test_an_arm_s_speed_is_an_angle_s():
    blend = {"law": "polynomial", "angle": 30, "lift": "auto"}
    steps = [blend, {"law": "constant-speed", "angle": 90, "speed": "1 rad/s"}, blend]
    steps.append({"law": "cycloidal", "until": 360, "to": 0})
    result = evaluated("swing-arm-cam", motion=steps, load={"speed_rpm": 100, "spring_preload": 50})
    assert result.figures["stroke_deg"] == approx(np.degrees(120 / 600))


def test_a_linear_cam_takes_the_same_keys(tmp_path):
    blend = {"law": "polynomial", "lift": "auto"}
    steps = [blend | {"until": 20}, {"law": "constant-speed", "time": 0.4, "speed": "25 mm/s"}]
    steps += [{"law": "half-cycloidal", "until": "4 in", "lift": 5.2}]
    steps += [{"law": "modified-sine", "length": 80, "to": 0, "steady_share": "30 %"}]
    result, found = positions(design(steps, "linear-cam", load={"speed": 100}), tmp_path)
    assert (found[[20, 60, -1]], check(result, "speed").status) == (approx([2.5, 12.5, 0]), "pass")


@pytest.mark.parametrize(
    ("index", "keys", "message"),
    [
        (1, {"until": 180}, "motion.1.until: angle and until each give the step's span"),
        (1, {"time": 1}, "motion.1.time: angle and time each give"),
        (2, {"to": 0}, "motion.2.to: lift and to each give the step's lift"),
        (
            2,
            {"angle": None, "until": 150},
            "motion.2.until: 150° goes backward: the step starts at 180°",
        ),
        (2, {"angle": None, "until": 180}, "motion.2.until: 180° goes backward"),
        (1, {"angle": None, "time": 0.2}, "motion.1.time: .* add load.speed_rpm"),
        (1, {"to": 8}, "motion.1.to: makes a lift of -2 mm, but a dwell has none"),
        (0, {"lift": "auto"}, 'motion.0.lift: only law = "polynomial"'),
        (0, {"lift": None, "speed": 0.1}, 'motion.0.speed: only law = "constant-speed"'),
        (
            0,
            {"law": "constant-speed", "lift": None, "speed": "1 m/s"},
            "motion.0.speed: .* add load.speed_rpm",
        ),
        (
            0,
            {"law": "constant-speed", "lift": None, "speed": "1 m/s2"},
            "motion.0.speed: .* wrong unit",
        ),
        (0, {"law": "polynomial", "end_speed": "5 deg/s"}, "motion.0.end_speed: .* wrong unit"),
        (0, {"law": "polynomial", "end_speed": "fast/s"}, "motion.0.end_speed: .* not a number"),
        (0, {"law": "half-harmonic", "inflection": 0.3}, "motion.0.inflection: only law"),
        (0, {"reversed": True}, "motion.0.reversed: only law"),
        (0, {"steady_share": 1}, "motion.0.steady_share: 1 is out of range"),
    ],
)
def test_a_contradiction_is_named_with_its_step(index, keys, message):
    steps = [step | keys if place == index else step for place, step in enumerate(STEPS)]
    with pytest.raises(camwright.InputError, match=message):
        camwright.evaluate(design(steps))


def test_times_that_miss_the_speed_are_refused():
    steps = [step | {"angle": None, "time": 0.25} for step in STEPS]
    with pytest.raises(
        camwright.InputError, match=r"load.speed_rpm: is 100 rpm, .* which is 60 rpm"
    ):
        camwright.evaluate(design(steps, load={"speed_rpm": 100}))


@pytest.mark.parametrize("law", ["double-harmonic", "harmonic-combination"])
@pytest.mark.parametrize("shift", range(3))
def test_a_rise_and_its_return_meet_in_their_reversals(law, shift):
    steps = [{"law": law, "angle": 120, "lift": 15}, {"law": law, "angle": 120, "lift": -15}]
    steps.append({"law": "dwell", "angle": 120})
    wanted = [step | {"reversed": place == 1} for place, step in enumerate(steps)]
    result, found = evaluated_positions(design(steps[shift:] + steps[:shift]))
    assert found == approx(lift_of(wanted[shift:] + wanted[:shift], EVERY_DEGREE), abs=2e-6)
    assert warnings(result) == []


@pytest.mark.parametrize(("law", "speed"), [("half-cycloidal", 2), ("half-harmonic", np.pi / 2)])
def test_half_laws_turn_to_their_steady_stretch(law, speed):
    def stroke(sign):
        half = {"law": law, "angle": 40, "lift": sign * 4 / speed}
        return [half, {"law": "constant-speed", "angle": 60, "lift": sign * 6}, half]

    steps = [*stroke(1), {"law": "dwell", "angle": 80}, *stroke(-1)]
    assert check(MotionOnly(design(steps)), "speed").status == "pass"
    steps[0] = steps[0] | {"reversed": True}
    assert "at 0°" in check(MotionOnly(design(steps)), "speed").message


def test_a_single_dwell_cam_is_one_polynomial(tmp_path):
    result, folder = built(example("single-dwell"), tmp_path, "csv")
    k, table = EVERY_DEGREE / 180, read_csv(folder / "motion.csv")
    assert table["position_mm"] == approx(25.4 * 64 * np.maximum(k * (1 - k), 0) ** 3, abs=1e-6)
    assert result.figures["peak_acceleration_mm_deg2"] == approx(0.0188148, abs=5e-8)
    assert warnings(result) == []


def test_jerks_of_zero_give_the_4567_polynomial():
    steps = [RISE | {"law": "polynomial", "start_jerk": 0, "end_jerk": 0}, *STEPS[1:]]
    wanted = lift_of([RISE | {"law": "polynomial-4567"}, *STEPS[1:]], EVERY_DEGREE)
    assert motion_positions(design(steps))[1] == approx(wanted, abs=1e-6)


@pytest.mark.parametrize(
    "through",
    [
        [{"angle": 50, "speed": 0.15}],
        [{"angle": 30, "lift": 2, "speed": 0.14}, {"angle": 60, "lift": 7, "acceleration": -0.002}],
        [
            {"angle": angle, "lift": round(10 * LAWS["cycloidal"](angle / 100), 6)}
            for angle in range(8, 97, 8)
        ],
    ],
)
def test_a_polynomial_meets_every_condition(through, tmp_path):
    steps = [RISE | {"law": "polynomial", "through": through}, *STEPS[1:]]
    result, folder = built(design(steps), tmp_path, "csv")
    table = read_csv(folder / "motion.csv")
    columns = {
        "lift": "position_mm",
        "speed": "speed_mm_deg",
        "acceleration": "acceleration_mm_deg2",
    }
    for point in through:
        for key in point.keys() & columns.keys():
            assert table[columns[key]][point["angle"]] == approx(point[key], abs=1e-6)
    assert {check(result, name).status for name in ("speed", "acceleration")} == {"pass"}


@pytest.mark.parametrize(
    ("through", "message"),
    [
        (
            [{"angle": 120, "lift": 3}],
            r"motion.0.through.0.angle: 120 counts from the step's start",
        ),
        ([{"angle": 50}], "motion.0.through.0: says nothing"),
        (
            [{"angle": 50, "lift": 3}, {"angle": 50, "lift": 4}],
            "motion.0.through.1.lift: is given twice",
        ),
        (
            [{"angle": 50, "lift": 3}, {"angle": 50.00001, "lift": 4}],
            "motion.0.through: its points lie too close",
        ),
        ([{"angle": 50, "lfit": 3}], "motion.0.through.0.lfit: unknown key; did you mean lift"),
        (
            [{"angle": angle, "lift": 1} for angle in range(1, 14)],
            "motion.0.through: .* at most 12",
        ),
    ],
)
def test_points_that_make_no_polynomial_are_refused(through, message):
    with pytest.raises(camwright.InputError, match=message):
        camwright.evaluate(design([RISE | {"law": "polynomial", "through": through}, *STEPS[1:]]))


def test_a_table_is_placed_as_any_step_is():
    angles = np.arange(0, 101, 2)
    table = {"law": "table", "points": np.c_[angles, lift_of(STEPS, angles).round(3)].tolist()}
    steps = [table | {"until": 70, "to": 10}, *STEPS[1:]]
    result, found = evaluated_positions(design(steps, cam={"start_angle": 330}))
    assert found == approx(lift_of(STEPS, (EVERY_DEGREE + 30) % 360), abs=1e-3)
    assert warnings(result) == []
    with pytest.raises(
        camwright.InputError, match=r"motion.0.until: makes 110°, but the table's rows make 100°"
    ):
        camwright.evaluate(disc_cam([table | {"until": 110}, *STEPS[1:]]))


def test_the_examples_reopen_from_their_reports():
    for name in ("machine-timing", "single-dwell", "flying-knife", "window"):
        assert camwright.load(example(name).to_dict(), name=name) == example(name)
