"""Measured points against a plate: a stadium of R 20 whose centres are 30 apart, with a hole."""

import math

import numpy as np
import pytest
from pytest import approx

from cad.points.deviation import best_alignment, deviations
from profiles.curve import Curve, Piece
from tests.cad.points.shapes import TURN

HALF = 20 * math.pi
OUTLINE = Curve(
    (
        Piece.line(-20j, 30 - 20j),
        Piece.bent(30 - 20j, 1, HALF, math.pi),
        Piece.line(30 + 20j, 20j),
        Piece.bent(20j, -1, HALF, math.pi),
    ),
    True,
)
HOLE = Curve((Piece.bent(5, -1j, 10 * math.pi, -math.tau),), True)
NORMALS = TURN[1::6]
SURFACE = 20 * NORMALS + np.where(NORMALS.real > 0, 30, 0)


@pytest.mark.parametrize("probe", [0, 1.5])
def test_too_much_metal_is_positive_outside_and_in_a_hole(probe):
    errors = np.linspace(-0.05, 0.05, len(NORMALS))
    points = np.append(SURFACE + (probe + errors) * NORMALS, (5 - probe - errors) * NORMALS)
    found = deviations([OUTLINE, HOLE], points, probe)
    assert found.errors == approx(np.tile(errors, 2), abs=1e-9)
    assert found.outward == approx(np.append(NORMALS, -NORMALS), abs=1e-7)
    assert found.contours.tolist() == [0] * len(NORMALS) + [1] * len(NORMALS)


def test_a_fit_undoes_a_turn_and_a_shift_in_spite_of_a_worn_place():
    points = np.append(SURFACE, 5 * NORMALS)
    points[:2] -= 0.2 * NORMALS[:2]
    fit = best_alignment([OUTLINE, HOLE], (points - (3 - 2j)) * np.exp(-0.7j), 0)
    assert (fit.turn, fit.shift) == (approx(0.7, abs=1e-5), approx(3 - 2j, abs=1e-4))
