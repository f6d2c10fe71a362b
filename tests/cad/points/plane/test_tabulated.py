"""Curves through points, against the closed forms that the points were taken from."""

import math

import numpy as np
import pytest
from pytest import approx

from cad.curves.sampling import sample
from cad.points.plane.repeats import near_repeats, overrun
from cad.points.plane.rows import rows_of, shape_in
from cad.points.plane.tabulated import Tabulated
from tests.cad.points.shapes import ANGLES, ELLIPSE, TURN


@pytest.mark.parametrize("direction", [1, -1])
def test_the_curvature_of_an_ellipse(direction):
    shape = Tabulated(ELLIPSE[::direction], True, 0.0)
    exact = 58 * 40 / np.hypot(58 * TURN.imag, 40 * TURN.real) ** 3
    assert shape.frames.curvature == approx(direction * exact[::direction], rel=1e-3)
    assert not shape.corners


@pytest.mark.parametrize("sigma", [0.001, 0.01])
def test_scatter_is_measured_and_smoothed_out(sigma):
    radii = 40 + np.random.default_rng(1).normal(0, sigma, len(TURN))
    shape = Tabulated(radii * TURN, True, 0.0)
    assert shape.noise == approx(sigma, rel=0.3)
    assert np.abs(shape.frames.point) == approx(40, abs=1.5 * sigma)


def test_a_corner_between_two_points_is_found():
    upper = 50 * np.exp(1j * np.linspace(math.acos(0.8), math.acos(-0.8), 81)[1::2]) - 30j
    corners = Tabulated(np.append(upper, -upper), True, 0.0).corners
    assert sorted(corner.point.real for corner in corners) == approx([-40, 40], abs=1e-3)
    assert [corner.angle for corner in corners] == approx([2 * math.acos(0.8)] * 2, abs=1e-3)


def test_a_long_step_between_equal_polar_radii_is_a_dwell():
    lobe = ((40 + 10 * np.sin(ANGLES) ** 4) * TURN)[:91]
    points = sample(Tabulated(np.append(lobe, -40j), True, 0.0, polar=True).curve).points
    assert np.abs(points[points.imag < -5]) == approx(40, abs=1e-3)


def test_lines_and_arcs_come_back_as_the_same_rows():
    rows = ((10, 40, 0), (-5, 40, 1), (-5, -40, 0), (10, -40, 1))
    assert np.array(rows_of(shape_in(rows, 0.0, None), 100)) == approx(np.array(rows), abs=1e-9)


@pytest.mark.parametrize("extra", [0, 1, 7])
def test_points_that_run_past_the_start_are_counted(extra):
    assert overrun(np.append(ELLIPSE, ELLIPSE[:extra] + 0.001)) == extra


def test_a_point_that_was_probed_twice():
    points = np.insert(ELLIPSE, 5, ELLIPSE[4] + 0.005)
    assert np.flatnonzero(near_repeats(points, 0.02)).tolist() == [4]
