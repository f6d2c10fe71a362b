"""The spline of least jerk, against curves that are known."""

import numpy as np
import pytest
from pytest import approx

from profiles.smoothing.smoothest import beyond_noise, interpolating_spline, smoothest

X = np.linspace(0, 2 * np.pi, 361)


@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_sine_gives_back_its_acceleration(seed):
    y = np.sin(X) + np.random.default_rng(seed).normal(0, 0.001, len(X))
    spline = smoothest(X, y, 0.001, None).spline
    assert spline(X) == approx(np.sin(X), abs=0.001)
    assert spline(X, 2) == approx(-np.sin(X), abs=0.02)


def test_the_ends_are_met_exactly():
    y = np.sin(X) + np.random.default_rng(0).normal(0, 0.001, len(X))
    spline = smoothest(X, y, 0.001, ([(0, 0), (1, 1)], [(0, 0), (2, 0)])).spline
    assert [spline(0), spline(0, 1), spline(X[-1]), spline(X[-1], 2)] == approx(
        [0, 1, 0, 0], abs=1e-9
    )


def test_two_rows_at_rest_give_the_345_polynomial():
    rest, k = [(1, 0.0), (2, 0.0)], np.linspace(0, 1, 11)
    spline = interpolating_spline(k[[0, -1]], k[[0, -1]], (rest, rest)).spline
    assert spline(k) == approx(10 * k**3 - 15 * k**4 + 6 * k**5)


def test_a_one_sided_run_is_beyond_noise():
    residuals = np.random.default_rng(0).normal(size=200)
    assert not beyond_noise(residuals, 1).any()
    residuals[100:116] = 2.5
    flagged = beyond_noise(residuals, 1)
    assert (flagged[100:116].all(), flagged[:60].any()) == (True, False)
