"""Hertz's contact, against closed forms and the classical elliptic integrals."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipe, ellipkm1

from profiles.followers.hertz import contact_ellipse, line_stress

STEEL = 210_000 / (2 * (1 - 0.3**2))


def test_a_roller_of_20_mm_on_a_flank_of_radius_40():
    force, curvature = np.array([1000.0]), np.array([1 / 10 + 1 / 40])
    assert line_stress(force, curvature, 12, STEEL) == approx(618.5, abs=0.05)
    ellipse = contact_ellipse(force, curvature, 1 / 500, STEEL)
    assert ellipse.stress == approx(1222.1, abs=0.05)
    assert (ellipse.across[0], ellipse.along[0]) == approx((2.321, 0.168), abs=0.0005)


def test_a_ball_on_a_plane():
    radius = (3 * 500 * 8 / (4 * STEEL)) ** (1 / 3)
    found = contact_ellipse(np.array([500.0]), np.array([1 / 8]), 1 / 8, STEEL)
    assert np.ravel(found) == approx([1.5 * 500 / (np.pi * radius**2), radius, radius], rel=1e-8)


@pytest.mark.parametrize("across", [1e-5, 0.002, 0.1, 5])
def test_the_pressure_flattens_both_curvatures(across):
    random = np.random.default_rng(1)
    force, along = 10 ** random.uniform(0, 5, 200), 10 ** random.uniform(-4, 1, 200)
    ellipse = contact_ellipse(force, along, across, STEEL)
    b, a = np.sort(ellipse[1:], axis=0)
    q = (b / a) ** 2
    k, e, scale = ellipkm1(q), ellipe(1 - q), 2 * ellipse.stress * b / (STEEL * a**2 * (1 - q))
    assert scale * (k - e) == approx(np.minimum(along, across), rel=1e-7)
    assert scale * (e / q - k) == approx(np.maximum(along, across), rel=1e-7)
    assert 2 / 3 * np.pi * a * b * ellipse.stress == approx(force)
    assert ((ellipse.across > ellipse.along) == (across < along)).all()
