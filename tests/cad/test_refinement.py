"""A refinement meets its accuracy, or raises."""

import math

import numpy as np
import pytest
import shapely

from cad.curves.sampling import sample_piece
from cad.errors import GeometryError
from cad.fitting.splines import fit_spline
from cad.fitting.surfaces import fit_surfaces
from cad.parts.spatial.worm.hourglass import Hourglass
from cad.refinement import refinement_rounds
from profiles.curve import Frames, Piece
from profiles.followers.spatial import SpatialCam, Turret
from profiles.motions.laws import LAWS
from tests.support import xy


def test_rounds_raise_only_when_they_run_out():
    assert next(done for done in refinement_rounds(3, "too coarse") if done == 2) == 2
    with pytest.raises(GeometryError, match="too coarse"):
        list(refinement_rounds(3, "too coarse"))


def test_a_cusp_is_sampled_within_the_accuracy():
    piece = Piece.traced(lambda t: t * t * (10 + 10j * t), -0.731, 1.1)
    line = shapely.LineString(xy(sample_piece(piece, 0.002)[1].point))
    exact = piece.frames(np.linspace(piece.start, piece.end, 2000)).point
    assert shapely.distance(line, shapely.points(xy(exact))).max() <= 0.002


def test_sampling_raises_where_the_speed_has_no_bound():
    def frames(t):
        return Frames(t + 0j, np.where(t < 0.3, 1, 1j), 0.1 / (np.abs(t - 0.3) + 1e-30), 0 * t)

    with pytest.raises(GeometryError, match="can't be followed"):
        sample_piece(Piece(frames), 0.002)


def test_a_spline_across_a_gap_raises():
    def frames(t):
        return Frames(t + 1j * (t > 0.3), 1 + 0j * t, 1 + 0 * t, 0 * t)

    with pytest.raises(GeometryError, match="no spline"):
        fit_spline(Piece(frames), 0.001)


@pytest.mark.parametrize("gap", [lambda u, w: u > 0.3, lambda u, w: w > 0.3])
def test_a_surface_across_a_gap_raises(gap):
    def points(u, w):
        u, w = np.meshgrid(u, w, indexing="ij")
        return np.stack([u, w, gap(u, w)], axis=-1)

    with pytest.raises(GeometryError, match="no spline"):
        fit_surfaces([(points, 8)], (0, 1), 0.001)


def roller_axes():
    motion = LAWS["modified-sine"].mapped(0, math.radians(150), -math.pi / 4, math.pi / 2)
    return SpatialCam(motion, Turret(100), 1, (57, 74)).sweep.at(np.linspace(0, motion.end, 50))


def test_the_edge_of_a_large_roller_s_wall_lies_on_the_waist():
    shape = Hourglass(centre=100, waist=64, floor=80, shoulder=85, spread=1)
    for distance in (-28, 28):
        depths = np.abs(shape.polar(shape.edge(roller_axes(), distance)))
        assert depths == pytest.approx(64, abs=1e-6)


def test_a_wall_that_never_meets_the_waist_raises():
    shape = Hourglass(centre=300, waist=64, floor=80, shoulder=85, spread=1)
    with pytest.raises(GeometryError, match="throat"):
        shape.edge(roller_axes(), 28)
