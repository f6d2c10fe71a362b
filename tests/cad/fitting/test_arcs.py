import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import cad.fitting.arcs
from cad.curves.curvature import tightest
from cad.curves.offset import parallel
from cad.errors import GeometryError
from cad.fitting.arcs import fit_arcs
from cad.fitting.splines import fit_spline
from profiles.curve import Curve, Piece
from profiles.motions.laws import LAWS
from tests.cad.shapes import ellipse, rise
from tests.support import Contour, xy


def fewest(piece, tolerance):
    """N*, by plain quadrature."""
    frames = piece.frames(np.linspace(piece.start, piece.end, 20001))
    steps = np.abs(np.diff(frames.point))
    effort = (np.cbrt(np.abs(np.diff(frames.curvature)) / steps) * steps).sum()
    return effort / np.cbrt(72 * math.sqrt(3) * tolerance)


def kinks(arcs):
    return np.abs(np.angle(arcs.tangents[1:] / (arcs.tangents * np.exp(1j * arcs.sweeps))[:-1]))


def true_deviation(curve, arcs):
    """From dense points of the arcs to the curve, by Newton's method from the nearest sample."""
    shares = np.linspace(0, len(arcs), 30 * len(arcs))
    bent = Curve(tuple(map(Piece.bent, arcs.starts, arcs.tangents, arcs.lengths, arcs.sweeps)))
    points, places = bent.at(shares).point, np.linspace(0, len(curve.pieces), 4001)
    near = places[KDTree(xy(curve.at(places).point)).query(xy(points))[1]]
    for _ in range(4):
        frames = curve.at(near)
        local = (points - frames.point) / frames.tangent
        near = near + local.real / np.abs(curve.velocity(near, frames))
    return np.abs(local.imag).max()


@pytest.mark.parametrize("tolerance", [0.1, 0.01, 1e-3, 1e-4])
def test_an_ellipse_is_within_tolerance_and_the_deviation_is_the_true_one(tolerance):
    arcs, deviation, _ = fit_arcs(ellipse(60, 25), tolerance)
    contour = Contour.from_bulges(
        list(zip(arcs.starts.real, arcs.starts.imag, arcs.bulges, strict=True))
    )
    t = np.linspace(0, math.tau, 20000)
    measured = np.abs(contour.outside(60 * np.cos(t) + 25j * np.sin(t))).max()
    assert measured <= tolerance
    assert measured == pytest.approx(deviation, rel=0.005, abs=1e-6)
    assert kinks(arcs).max() < 1e-7


@given(
    st.sampled_from(sorted(LAWS)),
    st.floats(20, 200),
    st.floats(0.05, 0.6),
    st.floats(0.6, 3),
    st.floats(0, 0.97),
    st.floats(-4.5, -2),
    st.booleans(),
)
def test_the_count_is_near_the_least_possible(law, radius, lift, angle, roller, exponent, backward):
    pitch, tolerance = rise(law, radius, lift * radius, angle), 10**exponent
    distance = roller * min(tightest(pitch, 1).radius, radius)
    for piece in pitch.pieces:
        flank = parallel(piece, distance)
        curve = Curve((flank.reversed() if backward else flank,))
        arcs = fit_arcs(curve, tolerance).arcs
        assert len(arcs) <= 1.15 * fewest(flank, tolerance) + 2
        assert true_deviation(curve, arcs) <= tolerance
        assert kinks(arcs).max() < 1e-7
        assert arcs.tangents[0] == pytest.approx(curve.pieces[0].ends.tangent[0], abs=1e-7)


@pytest.mark.parametrize(("degrees", "count"), [(1, 1), (180, 1), (181, 2), (-359, 2)])
def test_a_dwell_is_one_arc_or_two(degrees, count):
    arcs, deviation, _ = fit_arcs(Curve((Piece.arc(3j, 40, math.radians(degrees)),)), 0.001)
    assert len(arcs) == count
    assert arcs.centres == pytest.approx(3j)
    assert deviation < 1e-9


def test_biarcs_take_over_where_refinement_fails(monkeypatch):
    monkeypatch.setattr(cad.fitting.arcs, "minimax_chain", lambda *_: (None, math.inf))
    curve = rise("cycloidal", 50, 20, 1.5)
    arcs = fit_arcs(curve, 0.001).arcs
    assert true_deviation(curve, arcs) <= 0.001
    assert kinks(arcs).max() < 1e-7


def test_a_sliver_is_dropped_and_counts_as_deviation():
    arcs, deviation, _ = fit_arcs(Curve.polygon([0, 10, 10 + 1e-6j, 10 + 10j]), 0.001)
    assert len(arcs) == 3
    assert deviation == pytest.approx(1e-6)


def test_a_contour_with_a_gap_is_refused():
    with pytest.raises(GeometryError, match="stray"):
        fit_arcs(
            Curve((Piece.line(0, 10), Piece.line(10 + 0.01j, 5j), Piece.line(5j, 0)), True), 0.001
        )


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6])
def test_a_spline_meets_its_tolerance(tolerance):
    from scipy.interpolate import BSpline

    spline = fit_spline(ellipse(60, 25).pieces[0], tolerance)
    u = np.linspace(0, 1, 5001)
    points = BSpline(np.pad(spline.knots, 3, "edge"), spline.poles, 3)(u)
    assert (
        np.abs(points - 60 * np.cos(math.tau * u) - 25j * np.sin(math.tau * u)).max() <= tolerance
    )
