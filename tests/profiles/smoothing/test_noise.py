"""A table's noise, as found from its own rows."""

import numpy as np
import pytest
from pytest import approx

from profiles.smoothing.noise import bends_of, last_digit, noise_along, resolution_of, roughness
from profiles.smoothing.spacing import Spacing

X = np.arange(361.0)
WAVE = 5 - 5 * np.cos(np.radians(X))


@pytest.mark.parametrize("step", [0.01, 0.002, 0.0254])
def test_a_gauge_s_step_is_found(step):
    assert resolution_of((WAVE / step).round() * step) == approx(step)


def test_unrounded_values_have_no_last_digit():
    assert (last_digit(WAVE), last_digit(WAVE.round(3))) == (0, approx(0.001))


@pytest.mark.parametrize("sigma", [0.001, 0.02])
def test_scatter_is_found(sigma):
    y = WAVE + np.random.default_rng(0).normal(0, sigma, len(X))
    assert noise_along(X, bends_of(X, y), 0).scatter == approx(sigma, rel=0.15)


def test_rounding_is_no_scatter():
    noise = noise_along(X, bends_of(X, WAVE.round(2)), 0.01)
    assert (noise.scatter, noise.sigma) == (0, approx(0.01 / np.sqrt(12)))


def test_uneven_rows_of_a_polynomial():
    x = np.cumsum(np.random.default_rng(0).uniform(0.5, 2, 20))
    assert bends_of(x, 3 * x**2 - x) == approx(6)
    assert roughness(x, x**3 - x) == approx(0, abs=1e-9)


def test_a_long_step_is_filled_at_the_usual_spacing():
    spacing = Spacing(np.array([1, 1, 1, 4, 1, 1.0]))
    assert np.flatnonzero(spacing.long).tolist() == np.flatnonzero(spacing.alone).tolist() == [3]
    assert spacing.shares(4) == approx([0.25, 0.5, 0.75])
