"""Tables that could be taken in two ways."""

import numpy as np
import pytest
from pytest import approx

from tests.lift_tables import (
    MotionOnly,
    design_of,
    motion_positions,
    text_of,
)
from tests.support import check


@pytest.mark.parametrize(("step", "lobes"), [(40, 1), (24, 1), (20, 2)])
def test_a_high_crest_between_two_equal_rows_is_kept_and_named(step, lobes, tmp_path):
    angles = np.arange(0, 361, step)
    text = text_of(angles, 5 - 5 * np.cos(np.radians(lobes * angles)))
    result = MotionOnly(design_of(tmp_path, text))
    assert result.figures["stroke_mm"] == approx(10, abs=0.002)
    assert "and are taken as a crest" in check(result, "table").message


def test_a_nose_whose_rows_are_missing_is_named(tmp_path):
    angles = np.array([*range(0, 101, 2), *range(260, 361, 2)])
    lifts = np.minimum(angles, 360 - angles) / 10 + 0.004 * np.sin(np.radians(angles)) ** 2
    found = check(MotionOnly(design_of(tmp_path, text_of(angles, lifts))), "table")
    assert "at 100° and 260° may be a dwell, or the sides of a crest of 4 mm" in found.message
    assert found.status == "warn"


@pytest.mark.parametrize("step", [2, 10])
def test_round_numbers_on_straight_lines_are_exact(step, tmp_path):
    def truth(x):
        return np.interp(x, [0, 100, 180, 280], [0, 100 / step, 100 / step, 0])

    angles = np.arange(0, 361, step)
    result, found = motion_positions(design_of(tmp_path, text_of(angles, truth(angles)), base=200))
    assert found == approx(truth(np.arange(361)), abs=1e-6)
    assert "taken as exact" in check(result, "table").message


def test_a_gap_before_a_dwell_leaves_the_lift_open(tmp_path):
    angles = np.array([*range(0, 31, 5), *range(65, 361, 5)])
    lifts = np.interp(angles, [0, 54, 82, 120], [0, 12, 12, 0])
    result = MotionOnly(design_of(tmp_path, text_of(angles, lifts, 2)))
    assert "leave the lift open" in check(result, "table").message


@pytest.mark.parametrize(("step", "scatter"), [(1, 0), (2, 0.002), (5, 0)])
def test_a_valve_s_ramps_get_no_corners(step, scatter, tmp_path):
    angles = np.arange(0, 361, step)
    off = 90 - np.abs(angles - 180.0)
    k = np.clip(off / 6, 0, None)
    # The ramp speeds up over 6° to 0.012 mm/°, and gives way to the lobe.
    ramp = 0.072 * np.where(k < 1, k / 2 - np.sin(np.pi * k) / (2 * np.pi), k - 0.5)
    ramp -= 0.012 * np.clip(off - 30, 0, None) ** 3 / (3 * 60**2)
    lifts = ramp + 7 * np.sin(np.pi / 2 * np.clip((off - 30) / 60, 0, 1)) ** 3
    lifts += np.random.default_rng(0).normal(0, scatter, len(angles))
    result = MotionOnly(design_of(tmp_path, text_of(angles, lifts)))
    assert {check(result, name).status for name in ("speed", "acceleration")} == {"pass"}
