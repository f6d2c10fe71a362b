"""The search for a size, on constraints whose answer is known."""

import numpy as np
from pytest import approx

from camwright._framework.constraints import at_least, at_most
from camwright._kinds._cams.sizing import Size, impossible, smallest_size

SIZES = np.geomspace(1, 500, 60).tolist()
LEAST = Size(1.0, "the hub")


def test_the_tightest_constraint_sets_the_size():
    def constraints(size, _):
        return [at_most("pressure angle", 900 / size, 30), at_least("curvature", size - 10, 5)]

    size = smallest_size(constraints, SIZES, LEAST)
    assert size == (approx(30, abs=2e-6), "the pressure angle", False)
    assert size.value >= 30 - 1e-9


def test_a_range_of_sizes_is_found_behind_sizes_that_give_no_mechanism():
    def constraints(size, _):
        return impossible("linkage") if size < 37 else [at_most("pressure angle", size, 45)]

    assert smallest_size(constraints, SIZES, LEAST)[:2] == (approx(37), "the linkage's reach")


def test_the_least_size_or_none():
    assert smallest_size(lambda *_: [at_most("stress", 1, 2)], SIZES, LEAST) == LEAST
    nearest = smallest_size(lambda size, _: [at_least("stress", size, 900)], SIZES, LEAST)
    assert nearest == (approx(500), None, True)
