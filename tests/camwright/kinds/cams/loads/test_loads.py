"""An eccentric circle under a flat face is a harmonic cam, and every load has a closed form."""

import numpy as np
import pytest
from pytest import approx

import camwright
from tests.support import built, check, dxf_circles, evaluated

ECCENTRICITY, BASE, MASS, RATE, PRELOAD, WIDTH = 6, 25, 0.8, 12, 150, 10
STEEL = 210_000 / (2 * (1 - 0.3**2))


def eccentric(rpm, closure="spring", **load):
    steps = [{"law": "harmonic", "angle": 180, "lift": sign * 2 * ECCENTRICITY} for sign in (1, -1)]
    springs = {"spring_rate": RATE, "spring_preload": PRELOAD} if closure == "spring" else {}
    return camwright.load(
        {
            "kind": "disc-cam",
            "cam": {"base_radius": BASE, "closure": closure},
            "follower": {"type": "translating-flat"},
            "motion": steps,
            "load": {"speed_rpm": rpm, "follower_mass": MASS, **springs, **load},
            "plate": {"thickness": WIDTH},
        }
    )


@pytest.mark.parametrize("rpm", [300, 2000])
def test_forces_torque_and_stress(rpm, tmp_path):
    result, folder = built(eccentric(rpm, outside_force=40), tmp_path)
    ((centre, radius),) = dxf_circles(folder / "cam.dxf")
    assert (centre, radius) == approx((-1j * ECCENTRICITY, BASE + ECCENTRICITY))
    theta, omega = np.linspace(0, 2 * np.pi, 100_001), rpm * np.pi / 30
    inertia = MASS * ECCENTRICITY / 1000 * omega**2 * np.cos(theta)
    force = 40 + PRELOAD + RATE * ECCENTRICITY * (1 - np.cos(theta)) + inertia
    figures = result.figures
    assert figures["max_contact_force_n"] == approx(force.max())
    assert figures["min_contact_force_n"] == approx(force.min())
    assert figures["peak_shaft_torque_nm"] == approx((force * np.sin(theta)).max() * 0.006)
    half_width = np.sqrt(4 * force.max() * radius / (np.pi * WIDTH * STEEL))
    assert figures["max_contact_stress_mpa"] == approx(
        2 * force.max() / (np.pi * half_width * WIDTH)
    )
    leaving = np.sqrt((40 + PRELOAD + 2 * RATE * ECCENTRICITY) / (MASS * ECCENTRICITY / 1000))
    assert figures["separation_speed_rpm"] == approx(leaving * 30 / np.pi)


def test_separation_fails_just_above_its_speed():
    speed = camwright.evaluate(eccentric(100)).figures["separation_speed_rpm"]
    assert camwright.evaluate(eccentric(0.999 * speed)).passed
    assert check(camwright.evaluate(eccentric(1.001 * speed)), "separation").status == "fail"


def test_a_return_cam_takes_the_pull():
    figures = camwright.evaluate(eccentric(600, "conjugate", outside_force=-100)).figures
    force = 100 + MASS * ECCENTRICITY / 1000 * (20 * np.pi) ** 2
    assert figures["max_contact_force_n"] == approx(force)
    stress = np.sqrt(force * STEEL / (np.pi * WIDTH * (BASE + ECCENTRICITY)))
    assert figures["max_contact_stress_mpa"] == approx(stress)
    assert "separation_speed_rpm" not in figures


@pytest.mark.parametrize(("force", "wall"), [(500, 45), (-500, -61)])
def test_a_roller_on_either_wall_of_a_round_groove(force, wall):
    load = {"speed_rpm": 10, "outside_force": force}
    figures = evaluated("groove-cam", motion=[{"law": "dwell", "angle": 360}], load=load).figures
    stress = np.sqrt(500 * STEEL * (1 / 8 + 1 / wall) / (np.pi * 11))
    assert figures["max_contact_stress_mpa"] == approx(stress)


def test_an_arm_s_loads_act_at_its_end():
    load = {"speed_rpm": 1, "outside_force": 100}
    figures = evaluated("swing-arm-cam", load=load).figures
    assert figures["max_contact_force_n"] == approx(100 / np.cos(np.radians(35)), rel=1e-5)
    assert figures["peak_shaft_torque_nm"] == approx(100 * 0.095 * 1.7596 * 18 / 110, rel=1e-4)


def test_the_force_that_drives_a_linear_cam():
    figures = evaluated("linear-cam", load={"speed": 100, "outside_force": 200}).figures
    assert figures["peak_drive_force_n"] == approx(200 * 2 * 12 / 45)
    assert figures["separation_speed_mm_s"] is None


def test_no_stress_limit_holds_on_a_sharp_edge():
    result = evaluated(
        "groove-cam", motion__0__law="constant-speed", limits={"contact_stress": 9000}
    )
    assert "sharp edge at 0°" in check(result, "contact stress").message
    assert (result.passed, result.figures["max_contact_stress_mpa"]) == (False, None)
