"""Dwells, outliers and cut feet of a cycloidal lobe from 120° to 240°."""

import numpy as np
import pytest
from pytest import approx

from profiles.tables.between_rows import crest_heights
from profiles.tables.fit import LiftRows
from profiles.tables.outliers import outlier_heights
from profiles.tables.ramps import cut_feet, with_ramps

X = np.arange(361.0)


def lobe(x):
    k = np.clip(1 - np.abs(x - 180) / 60, 0, 1)
    return 6 * (k - np.sin(2 * np.pi * k) / (2 * np.pi))


def rows_of(x, y):
    return LiftRows(x, y.round(4), 1e-4)


def test_a_turn_is_a_dwell_and_a_move():
    dwell, move = rows_of(X, lobe(X)).periodic()
    assert (dwell.spline, dwell.level) == (None, 0)
    assert (move.start % 360, move.end % 360) == approx((120, 240), abs=0.5)
    x = np.linspace(move.start, move.end, 500)
    assert move.spline(x) == approx(lobe(x % 360), abs=1e-4)


def test_the_crest_between_two_equal_rows_has_its_height():
    x = np.arange(-35.0, 36, 10)
    rows = rows_of(x, 8 - 0.004 * x**2)
    assert crest_heights(x, rows.y, rows.noise)[3] == approx(0.1)


def test_only_a_single_row_is_an_outlier():
    y = lobe(X) + 0.2 * (X == 150) + 0.2 * np.isin(X, [40, 41])
    assert outlier_heights(rows_of(X, y)) == approx(0.2 * (X == 150), abs=1e-3)


def test_a_cut_off_lobe_gets_ramps_that_never_dip():
    rows = rows_of(X, np.where(lobe(X) > 0.25, lobe(X), 0))
    feet = cut_feet(rows, True, (False, False))
    assert [(f.place, f.direction, f.may_be_offset) for f in feet] == [
        (132, 1, False),
        (228, -1, False),
    ]
    ramped = with_ramps(rows, feet, 12, True)
    assert (np.diff(ramped.y[ramped.x <= 180]) >= 0).all()
    assert not cut_feet(ramped, True, (False, False))


@pytest.mark.parametrize(("beside_dwell", "feet"), [(True, [True]), (False, [])])
def test_a_first_row_above_zero_may_be_an_offset(beside_dwell, feet):
    found = cut_feet(rows_of(X[:121], 0.5 + X[:121] / 12), False, (beside_dwell, beside_dwell))
    assert [foot.may_be_offset for foot in found] == feet
