import itertools
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from cad.curves.curvature import three_point_curvature, tightest
from cad.curves.distance import project
from cad.curves.offset import offset
from cad.curves.sampling import polygon, sample
from cad.errors import GeometryError
from profiles.curve import Curve, Piece
from tests.cad.shapes import ellipse, from_every_start
from tests.support import Contour, xy

ELL = Curve.polygon([0, 40, 40 + 20j, 20 + 20j, 20 + 40j, 40j])


def area(curve):
    return polygon(curve, 1e-6).area


@pytest.mark.parametrize("curve", from_every_start(ELL))
@pytest.mark.parametrize("direction", [1, -1])
def test_corners_are_joined_outside_and_trimmed_inside(curve, direction):
    curve = curve if direction == 1 else curve.reversed()
    grown = 1200 + 160 * 3 + 5 * math.pi * 9 / 4 - 9
    shrunk = 1200 - 160 * 3 + 5 * 9 - math.pi * 9 / 4
    assert area(offset(curve, -3 * direction)) == pytest.approx(grown, abs=1e-4)
    assert area(offset(curve, 3 * direction)) == pytest.approx(shrunk, abs=1e-4)


@pytest.mark.parametrize("angle", [1e-7, 1e-5, 1.9e-4, 2.1e-4, 1e-3, 0.03, 1, 2.5])
def test_an_inside_corner_of_any_size_is_trimmed_to_the_bisector(angle):
    path = Curve.polygon([-50, 0, 50 * np.exp(1j * angle)], closed=False)
    first, second = offset(path, 10).pieces
    edge = complex(-10 * math.tan(angle / 2), 10)
    assert first.ends.point[1] == pytest.approx(edge, abs=2e-5)
    assert abs(second.ends.point[0] - first.ends.point[1]) < 1e-8


@pytest.mark.parametrize("distance", [10.001, 10.1, 12, 19])
def test_an_undercut_is_trimmed_where_the_flank_crosses_the_axis(distance):
    flank = offset(ellipse(40, 20), distance)
    tip = math.sqrt((40**2 - 20**2) * (20**2 - distance**2)) / 20
    assert sample(flank).points.real.max() == pytest.approx(tip, abs=1e-6)
    assert len(flank.corners) == 2


def test_an_offset_with_no_room_is_refused():
    for curve in (Curve.circle(5), ellipse(8, 5), ELL):
        with pytest.raises(GeometryError):
            offset(curve, 25)


@given(st.floats(20, 80), st.floats(10, 20), st.floats(-30, 9))
def test_the_offset_agrees_with_a_fine_buffer(a, b, distance):
    t = np.linspace(0, math.tau, 4000, endpoint=False)
    expected = shapely.Polygon(xy(a * np.cos(t) + 1j * b * np.sin(t))).buffer(-distance, 256)
    assert area(offset(ellipse(a, b), distance)) == pytest.approx(expected.area, rel=2e-4)


def test_projection_gives_the_signed_distance():
    points = np.random.default_rng(1).normal(0, 25, (500, 2)) @ [1, 1j] + 20 + 20j
    for curve in (ellipse(40, 25), ELL):
        expected = -Contour(np.interp(np.arange(0, 1, 2e-5), *_evenly(curve))).outside(points)
        assert project(curve, points).distances == pytest.approx(expected, abs=2e-3)


def _evenly(curve):
    line = sample(curve, 1e-5)
    return line.places / len(curve.pieces), line.points


def test_the_radii_of_an_ellipse():
    curve = ellipse(40, 20)
    assert tightest(curve, 1).radius == pytest.approx(10, abs=1e-9)
    assert tightest(curve, -1) is None
    assert tightest(curve.reversed(), -1).radius == pytest.approx(10, abs=1e-9)


def test_three_points_of_a_circle_give_its_radius_at_any_spacing():
    points = 5 + 7 * np.exp(1j * np.array([0, 0.1, 0.9, 2, 4]))
    assert three_point_curvature(points, closed=True) == pytest.approx(1 / 7)
    assert three_point_curvature(points[::-1], closed=False)[1:-1] == pytest.approx(-1 / 7)


@pytest.mark.parametrize("angle", [1e-4, 3e-4, 0.013, 0.4])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.99])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_corner_s_trim_may_swallow_short_pieces(angle, share, direction):
    cut = 10 * math.tan(angle / 2)
    before = Piece.arc(-40j, -40j + 40j * np.exp(1j), -1)
    ends = np.array([0, 1 - share * cut / 40, 1 - share * cut / 80, 1])
    pieces = [before.between(a, b) for a, b in itertools.pairwise(ends)]
    path = Curve((*pieces, Piece.line(0, 50 * np.exp(1j * angle))))
    flank = offset(path if direction > 0 else path.reversed(), 10 * direction)
    assert np.abs(project(path, sample(flank).points).distances) == pytest.approx(10, abs=1e-6)
    for first, second in itertools.pairwise(flank.pieces):
        assert abs(second.ends.point[0] - first.ends.point[1]) < 1e-6
