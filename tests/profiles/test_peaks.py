import numpy as np
from pytest import approx

from profiles.peaks import grid_of, highest


def test_repeated_intervals_are_refined_once_and_a_slightly_higher_one_too():
    heights, refined = [1.0] * 50 + [1 + 1e-8] + [1.0] * 50, set()

    def hump(index, t):
        return heights[index] * np.cos(t - index - 0.4321)

    def watched(index, t):
        refined.add(index)
        return hump(index, t)

    grids = [grid_of(index, index + 1, 4) for index in range(len(heights))]
    index, peak = highest(watched, grids, [hump(i, grid) for i, grid in enumerate(grids)])
    assert (index, len(refined)) == (50, 2)
    assert peak.value == approx(1 + 1e-8, abs=1e-9)
