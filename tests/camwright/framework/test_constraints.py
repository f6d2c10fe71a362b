"""A constraint's verdict and its margin."""

import math

import pytest
from pytest import approx

from camwright._framework.constraints import at_least, at_most


@pytest.mark.parametrize(
    ("constraint", "holds", "margin"),
    [
        (at_most("angle", 27, 30), True, 0.1),
        (at_most("angle", 33, 30), False, -0.1),
        (at_least("radius", 6, 5), True, 0.2),
        (at_least("radius", -5, 5), False, -2),
        (at_most("angle", 0.1 + 0.2, 0.3), True, 0),
        (at_least("speed", 60, 60).strict, False, 0),
        (at_least("gap", 1, 0), True, math.inf),
        (at_most("angle", math.nan, 30), False, math.nan),
    ],
)
def test_the_margin_is_a_share_of_the_limit(constraint, holds, margin):
    assert (constraint.holds, constraint.margin) == (holds, approx(margin, nan_ok=True))
