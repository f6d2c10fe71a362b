import numpy as np
import pytest

from profiles.recovery.fit import Rows, fit_moves, robust_fit
from profiles.recovery.moves import INFLECTION, SHARE, Form, Moves
from tests.followers import lift_of

X = np.arange(0, 360, 2.0)
STEPS = [
    {"law": "cycloidal", "angle": 100, "lift": 8, "steady_share": 0.3, "inflection": 0.4},
    {"law": "dwell", "angle": 50},
    {"law": "harmonic", "angle": 120, "lift": -8},
    {"law": "dwell", "angle": 90},
]
FORMS = (Form("cycloidal", (SHARE, INFLECTION)), Form("harmonic"))
VALUES = np.array([0, 8, 0, 0, 100, 0.3, 0.4, 150, 270, 0, 0.5])


def test_moves_give_the_textbook_lift():
    assert Moves(FORMS, VALUES, 360).at(X) == pytest.approx(lift_of(STEPS, X), abs=1e-5)


def test_the_jacobian_is_the_difference_quotient():
    jacobian = Moves(FORMS, VALUES, 360).with_jacobian(X)[1]
    for column, step in zip(jacobian.T[:9], 1e-4 * np.eye(len(VALUES)), strict=False):
        above, below = (Moves(FORMS, VALUES + side * step, 360).at(X) for side in (1, -1))
        assert column == pytest.approx((above - below) / 2e-4, abs=2e-3)


def test_wear_pulls_least_squares_off_but_not_the_robust_fit():
    true = lift_of(STEPS, X)
    rows = Rows(X, true - 0.1 * (np.abs(X - 200) < 10), np.full(len(X), 0.002))
    start = Moves(FORMS, VALUES + np.array([0, 0.1, 0, 1, -1, 0.02, 0, 1, 2, 0, 0]), 360)
    assert np.abs(fit_moves(start, rows).moves.at(X) - true).max() > 0.02
    assert robust_fit(start, rows, 100).moves.at(X) == pytest.approx(true, abs=1e-4)
