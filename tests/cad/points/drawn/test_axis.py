"""The axis of a drawn cam is taken only where the clues agree."""

from itertools import cycle

import numpy as np
import pytest
from pytest import approx

from cad.points.drawn.axis import axes_of
from cad.points.drawn.choice import choice_in
from tests.cad.points.shapes import (
    ECCENTRIC,
    ELLIPSE,
    KEYED,
    KIDNEY,
    NO_DWELL,
    ONE_DWELL,
    TURN,
    TWO_DWELLS,
    drawing_of,
    pattern,
)
from tests.tiers import tiered


def axes(*arguments):
    contours = choice_in(drawing_of(*arguments)).contours
    return axes_of(contours[0], contours)


SETTLED = {
    "dwells alone": [TWO_DWELLS],
    "base circle alone": [ONE_DWELL],
    "six bolts and a bore of their size": [NO_DWELL, (0, 2.75), *pattern(6)],
    "two bolt circles": [ONE_DWELL, *pattern(4, 25, 4), *pattern(3)],
    "two bolts": [ONE_DWELL, *pattern(2)],
    "two bolts and a bore": [NO_DWELL, (0, 6), *pattern(2)],
    "lightening hole": [ONE_DWELL, (0, 5), (-32, 12)],
    "lightening hole and a small bore": [TWO_DWELLS, (0, 3), (-32, 12)],
    "lightening holes all round": [NO_DWELL, (0, 5), *pattern(5, 25, 9)],
    "cutout": [NO_DWELL, (0, 5), KIDNEY],
    "counterbored bolts and a base circle": [ONE_DWELL, *pattern(4, 20), *pattern(4, 20, 5)],
    "a row of three and a base circle": [ONE_DWELL, (0, 4), (-14, 4), (-28, 4)],
    "keyway": [NO_DWELL, KEYED, (-35, 14)],
    "key drawn by itself": [NO_DWELL, (0, 10), 10 + 5 * 1j ** np.arange(0.5, 4)],
    "D bore": [NO_DWELL, 5 * TURN[20:161], (-32, 12)],
    "hexagon": [NO_DWELL, 8 * TURN[::30], (-32, 12)],
    "hub": [NO_DWELL, (0, 6), (0, 15), (-35, 12)],
    "centre mark": [NO_DWELL, np.array([-70, 50]), np.array([-60j, 60j])],
    "ellipse": [ELLIPSE, (0, 6)],
    "eccentric": [ECCENTRIC, (0, 6)],
}


@pytest.mark.one_in(4)
@pytest.mark.parametrize(("name", "decimals"), list(zip(SETTLED, cycle([6, 4, 3]))))
def test_clues_that_agree_give_the_axis(name, decimals):
    random = np.random.default_rng(len(name))
    axis = complex(*random.uniform(70, 200, 2))
    result = axes(SETTLED[name], axis, random.uniform(0, 6), decimals)
    assert (result.found, result.candidates[0].centre) == (True, approx(axis, abs=0.003))


OPEN = {
    "two holes that may be the bore": [NO_DWELL, (0, 5), (-32, 12)],
    "a hole off the base circle's centre": [ONE_DWELL, (-32, 12)],
    "a dowel off the base circle's centre": [ONE_DWELL, (20j, 2)],
    "two bolts alone": [NO_DWELL, *pattern(2)],
    "a bore off the pattern's centre": [NO_DWELL, (-35, 8), *pattern(3)],
    "an ellipse alone": [ELLIPSE],
    "three bolts": [NO_DWELL, *pattern(3)],
    "counterbored bolts": [NO_DWELL, *pattern(4, 20), *pattern(4, 20, 5)],
    "lightening hole and no bore": [TWO_DWELLS, (-32, 12)],
    "dowel and no bore": [TWO_DWELLS, (20j, 2)],
    "dowel and bore": [NO_DWELL, (0, 10), (20j, 2)],
    "eccentric with bolts": [ECCENTRIC, *pattern(4)],
    "a row of three, from the bore": [NO_DWELL, (0, 4), (-14, 4), (-28, 4)],
    "a small bore and a lightening hole": [NO_DWELL, (0, 3), (-32, 12)],
    "three in a triangle, from the bore": [NO_DWELL, (0, 4), (-25, 4), (-12.5 + 21.65j, 4)],
    "an eccentric's lightening holes": [ECCENTRIC, (0, 5), *pattern(4, 28, 6, centre=9)],
}


@pytest.mark.one_in(4)
@pytest.mark.parametrize("name", tiered(OPEN, list(OPEN)[::2] + list(OPEN)[-4:]))
def test_clues_that_disagree_give_only_candidates(name):
    result = axes(OPEN[name], 100 + 80j)
    assert not result.found
    assert approx(100 + 80j, abs=1e-4) in [place.centre for place in result.candidates[:5]]


@pytest.mark.parametrize("radius", [2, 8])
def test_a_lone_hole_is_taken_but_doubted(radius):
    result = axes([NO_DWELL, (0, radius)], 100 + 80j)
    assert (result.found, result.sure) == (True, False)


def test_a_lone_hole_off_the_origin_is_a_question():
    assert not axes([NO_DWELL, (-15 + 22j, 5)]).found


@pytest.mark.parametrize("holes", [[], [(9, 8)], [(0, 5), *pattern(4, 28, 6, centre=9)]])
def test_a_round_outline_s_own_centre_is_neither_taken_nor_offered(holes):
    result = axes([ECCENTRIC, *holes], -9)
    assert not result.found
    assert all(abs(place.centre) > 1 for place in result.candidates)


@pytest.mark.parametrize("shapes", [[ECCENTRIC], [NO_DWELL, KIDNEY]])
def test_with_no_other_clue_the_origin_is_taken_but_doubted(shapes):
    assert not axes(shapes, 100 + 80j).found
    result = axes(shapes, 6 + 4j)
    assert (result.found, result.sure, result.candidates[0].centre) == (True, False, 0)
