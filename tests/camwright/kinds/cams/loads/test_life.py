"""Crowned rollers, the roller's bearing and the drive, against closed forms and plain geometry."""

import numpy as np
import pytest
from pytest import approx

import camwright
from tests.support import advised, check, evaluated

STEEL = 210_000 / (2 * (1 - 0.3**2))
ROUND = [{"law": "dwell", "angle": 360}]
RATED = {"follower__dynamic_rating": 5000, "follower__static_rating": 6000}


def round_cam(crown, force=1000):
    return evaluated(
        "fast-cam",
        motion=ROUND,
        follower__roller_diameter=20,
        follower__crown_radius=crown,
        limits={},
        load={"speed_rpm": 100, "outside_force": force},
    )


def test_a_crown_doubles_the_stress():
    assert round_cam(None).figures["max_contact_stress_mpa"] == approx(618.5, abs=0.05)
    crowned = round_cam(500)
    assert crowned.figures["max_contact_stress_mpa"] == approx(1222.1, abs=0.05)
    assert crowned.figures["contact_ellipse_width_mm"] == approx(2 * 2.321, abs=0.001)
    assert check(crowned, "contact ellipse").status == "pass"


def test_an_ellipse_wider_than_the_flank_is_no_better_than_a_line():
    result = round_cam(100_000)
    assert check(result, "contact ellipse").status == "warn"
    assert result.figures["max_contact_stress_mpa"] == approx(618.5, abs=0.05)


@pytest.mark.parametrize(("force", "wall"), [(500, 45), (-500, -61)])
def test_either_wall_of_a_round_groove(force, wall):
    """A crown as curved as the rolling contact makes a circle."""
    crown, load = 1 / (1 / 8 + 1 / wall), {"speed_rpm": 10, "outside_force": force}
    keys = {"motion": ROUND, "load": load, "follower__crown_radius": crown}
    figures = evaluated("groove-cam", **keys, **RATED).figures
    stress = (6 * 500 * STEEL**2 / (np.pi**3 * crown**2)) ** (1 / 3)
    assert figures["max_contact_stress_mpa"] == approx(stress)
    assert figures["roller_life_h"] == approx(10 ** (10 / 3) * 1e6 / (600 * abs(wall) / 8))
    assert figures["roller_static_safety"] == approx(12)


def test_sizing_meets_the_stress_under_a_crown_with_vibration():
    result = evaluated("fast-cam", cam__base_radius="auto", limits__contact_stress=850)
    assert "the contact stress sets" in check(result, "sizing").message
    assert result.figures["max_contact_stress_mpa"] == approx(850, rel=1e-6)


@pytest.mark.one_in(2)
@pytest.mark.parametrize(
    ("limit", "name", "key"),
    [
        ({"limits__contact_stress": 700}, "contact stress", "follower.crown_radius"),
        ({"limits__roller_life": "1e6 h"}, "roller life", "follower.dynamic_rating"),
    ],
)
def test_advice_works(limit, name, key):
    limit = limit | {"load__natural_frequency": None, "load__damping_ratio": None}
    message = check(evaluated("fast-cam", **limit), name).message
    assert f"set {key} to" in message
    assert evaluated("fast-cam", **limit, **{key: advised(message)}).passed


@pytest.mark.parametrize("setting", ["plain", "mirrored", "lever"])
@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_the_life_of_a_roller_on_an_arm(rotation, setting):
    """The roller's rim has the velocity of the cam where they touch."""
    steps = [{"law": "harmonic", "angle": 180, "lift": lift} for lift in (20, -20)]
    arm = {"type": "oscillating-roller", "pivot_distance": 100, "arm_length": 80}
    design = {
        "kind": "disc-cam",
        "cam": {"base_radius": 50, "rotation": rotation},
        "follower": arm | {"roller_diameter": 20, "dynamic_rating": 4000},
        "motion": steps,
        "load": {"speed_rpm": 60, "spring_preload": 100, "spring_rate": 20},
    }
    theta, turn = np.linspace(0, 2 * np.pi, 4000, endpoint=False), 1 if rotation == "ccw" else -1
    if setting == "mirrored":
        design["follower"] |= {"mirrored": True, "mounting_angle": 70}
        turn = -turn
    if setting == "lever":
        design["linkage"] = {"type": "lever", "lever_length": 160}
        design["motion"] = [step | {"lift": 160 * np.radians(step["lift"])} for step in steps]
        design["load"] |= {"spring_preload": 50, "spring_rate": 5}
    swing, rate = np.radians(10) * (1 - np.cos(theta)), np.radians(10) * np.sin(theta)
    reach = -80 * np.exp(-1j * (np.arccos(0.8) + swing))
    centre, way = 100 + reach, -1j * reach / 80
    sliding = 80 * rate * way - 1j * turn * centre
    normal = 1j * turn * sliding / abs(sliding)
    rim = 1j * turn * (centre - 10 * normal) - 80 * rate * way
    spin = abs((rim / (-10j * normal)).real + rate)
    force = (100 + 20 * 80 * swing) / (way / normal).real
    mean_force = np.average(force ** (10 / 3), weights=spin) ** 0.3
    hours = (4000 / mean_force) ** (10 / 3) * 1e6 / (spin.mean() * 3600)
    assert camwright.evaluate(camwright.load(design)).figures["roller_life_h"] == approx(hours)


@pytest.mark.parametrize("force", [500, -500])
def test_the_loaded_roller_of_a_conjugate_pair_sets_the_life(force):
    load = {"speed_rpm": 10, "outside_force": force}
    keys = {"motion": ROUND, "load": load, "cam__closure": "conjugate", "limits": {}}
    hours = evaluated("fast-cam", **keys).figures["roller_life_h"]
    assert hours == approx(10 ** (10 / 3) * 1e6 / (600 * 40 / 13))


def test_a_roller_on_a_level_linear_cam():
    level, load = [{"law": "dwell", "length": 50}], {"speed": 100, "outside_force": 7000}
    result = evaluated("linear-cam", motion=level, load=load, follower__roller_diameter=10, **RATED)
    turns = 100 * 3600 / (np.pi * 10)
    assert result.figures["roller_life_h"] == approx((5 / 7) ** (10 / 3) * 1e6 / turns)
    assert check(result, "static safety").status == "warn"


def test_the_drive_of_a_steady_force():
    steps = [{"law": "harmonic", "angle": 180, "lift": lift} for lift in (12, -12)]
    load = {"speed_rpm": 120, "outside_force": 500}
    figures = evaluated("fast-cam", motion=steps, load=load, limits={}).figures
    assert figures["peak_shaft_torque_nm"] == approx(3)
    assert figures["rms_shaft_torque_nm"] == approx(3 / np.sqrt(2))
    assert figures["mean_power_w"] == approx(500 * 0.012 * 2)


def test_the_drive_of_a_linear_cam():
    steps = [{"law": "harmonic", "length": 80, "lift": 10}]
    keys = {"motion": steps, "cam__lead": 10, "load": {"speed": 200, "outside_force": 300}}
    figures = evaluated("linear-cam", **keys).figures
    assert figures["rms_drive_force_n"] == approx(300 * np.pi / 16 * np.sqrt(0.8 / 2))
    assert figures["mean_power_w"] == approx(300 * 0.010 / 0.5)


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("valve-cam", {"limits__roller_life": 10}, "has no roller"),
        ("groove-cam", {"limits__roller_life": 10}, "needs follower.dynamic_rating"),
        ("disc-cam", {"limits__roller_life": 10, **RATED}, r"needs the table \[load\]"),
        ("groove-cam", {"load__damping_ratio": 0}, "without load.natural_frequency"),
    ],
)
def test_what_cannot_be_checked_is_refused(name, keys, cause):
    with pytest.raises(camwright.InputError, match=cause):
        evaluated(name, **keys)


@pytest.mark.parametrize("name", ["valve-cam", "disc-cam", "linear-cam"])
def test_a_roller_s_keys_with_no_roller_or_no_load(name):
    result = evaluated(name, follower__crown_radius=500, **RATED)
    assert "follower.crown_radius, follower.dynamic" in check(result, "unused keys").message
    assert result.figures == evaluated(name).figures
