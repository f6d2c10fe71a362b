import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicHermiteSpline

from tests.support import (
    assert_advice_passes,
    built,
    dxf_contours,
    evaluated,
    example,
    read_csv,
    settled,
)

NAME = "zero-stiffness-coupling"


def wanted_torque(twist):
    u = np.abs(twist - 20)
    fade = CubicHermiteSpline([4, 16], [-0.95 * 2 * 4, 0], [-0.95 * 2, 0])
    return 2 * twist + np.sign(twist - 20) * np.select([u < 4, u < 16], [-0.95 * 2 * u, fade(u)])


def test_the_reference_values():
    figures = evaluated(NAME).figures
    assert figures["flat_zone_lift_mm"] == approx(-0.4524, abs=5e-5)
    assert figures["round_zone_lift_mm"] == approx(-2.833, abs=5e-4)
    alone = np.sqrt(2 * 180 / np.pi / 0.08) / (2 * np.pi)
    assert figures["natural_frequency_without_cam_hz"] == approx(alone)
    assert figures["natural_frequency_with_cam_hz"] == approx(alone * np.sqrt(0.05))


@pytest.mark.one_in(3)
@pytest.mark.parametrize("count", [1, 3, 6])
def test_the_torque_comes_back_from_the_exported_contour(count, tmp_path):
    design = example(NAME, rollers__count=count, rollers__spring_rate=60 / count)
    folder = built(design, tmp_path, "dxf,csv")[1]
    outline, twist = dxf_contours(folder / "cam.dxf")[0], np.linspace(0, 40, 401)
    rays = np.exp(1j * (np.radians(twist - 20) + 2 * np.pi * np.arange(count)[:, None] / count))
    flat = rays.ravel()
    reach = settled(lambda rho: outline.outside(rho * flat) - 7, 60 + 0 * flat.real, 66)
    deflection = 10 + reach.reshape(rays.shape) - reach.max()
    energy = (60 / count * deflection**2 / 2).sum(axis=0) / 1000
    torque = 2 * twist + np.gradient(energy, np.radians(twist))
    assert torque == approx(wanted_torque(twist), abs=0.01 * 40)
    table = read_csv(folder / "torque.csv")
    assert table["torque_nm"] == approx(wanted_torque(table["twist_deg"]), abs=1e-6)


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("failing", "changes", "cause"),
    [
        ("preload", {"rollers__deflection": 5}, "over 6.974 mm"),
        ("fade", {"torque__fade_angle": 25}, "torque at rest"),
        ("fade", {"rollers__count": 12}, "overlap"),
        ("undercut", {"cam__base_radius": 25}, "undercuts the cam"),
    ],
)
def test_a_failure_names_a_value_that_passes(failing, changes, cause):
    assert cause in assert_advice_passes(NAME, failing, **changes)


def test_lobes_may_meet():
    assert evaluated(NAME, rollers__count=12, torque__fade_angle=15).passed
