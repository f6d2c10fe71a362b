"""What every study holds, whatever its kind."""

import numpy as np
import pytest
from pytest import approx

from camwright._framework.drive import CAM_ANGLE
from camwright._kinds import programmes_of, study_of
from camwright._kinds._cams.motion.timing import Timing
from tests.support import example


def test_a_motion_needs_no_cam():
    timing = Timing(programmes_of(example("disc-cam")._spec)["motion"], CAM_ANGLE, None, 1.0)
    study = timing.preview()
    assert timing.figures()["peak_speed_mm_deg"] == approx(2 * 20 / 90)
    assert study.motion.columns(np.array([45.0]))["position_mm"] == approx(10)
    assert [row["lift_mm"] for row in study.steps.rows()] == [20, 0, -20, 0]


@pytest.mark.parametrize(
    "name", ["disc-cam", "linear-cam", "barrel-cam", "cart-cam", "balancer-cam"]
)
def test_a_check_on_a_limit_has_its_numbers(name):
    study = study_of(example(name, limits__pressure_angle=60)._spec)
    (angle,) = (found.constraint for found in study.findings if found.name == "pressure angle")
    assert (angle.value, angle.limit) == (study.figures["max_pressure_angle_deg"], 60)
    assert study.motion.law.start <= angle.place <= study.motion.law.end
