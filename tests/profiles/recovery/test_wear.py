import numpy as np
import pytest

from profiles.recovery.fit import Rows
from profiles.recovery.relief import is_relief
from profiles.recovery.wear import find_wear
from tests.followers import LAWS

NOISE = 0.002
# Each dip's depth in mm, from its middle at 0 to its edges at 1.
DENTS = {
    "cosine": lambda k: 0.1 * np.cos(np.pi / 2 * k) ** 2,
    "bell": lambda k: 0.1 * np.exp(-6 * k**2),
    "scoop": lambda k: 0.1 * (1 - k**2),
    "step": lambda k: 0.1 * (k < 1),
}
RELIEFS = {
    law: lambda k, law=law: 0.2 * LAWS[law](np.minimum((1 - k) / 0.6, 1))
    for law in ("cycloidal", "harmonic")
}


def noise(count):
    return np.random.default_rng(0).normal(size=count)


def test_noise_is_no_wear():
    assert not find_wear(noise(720), periodic=True).rejected.any()


def test_a_patch_across_zero_is_one_and_a_single_row_is_an_outlier():
    residuals = noise(180)
    residuals[[*range(-5, 5), 90]] -= 20
    wear = find_wear(residuals, periodic=True)
    (patch,) = wear.patches
    assert {*range(175, 180), *range(5)} <= set(patch)
    assert np.flatnonzero(wear.outliers).tolist() == [90]
    assert len(find_wear(residuals, periodic=False).patches) == 2


@pytest.mark.parametrize("spacing", [1, 4])
@pytest.mark.parametrize("shape", [*DENTS, *RELIEFS])
def test_only_a_level_bottom_between_two_laws_is_a_relief(shape, spacing):
    x = np.arange(-30, 31, spacing)
    y = NOISE * noise(len(x)) - (DENTS | RELIEFS)[shape](np.minimum(np.abs(x) / 25, 1))
    assert is_relief(Rows(x, y, np.full(len(x), NOISE))) == (shape in RELIEFS)
