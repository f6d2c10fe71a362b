"""A log of angles and radii whose angles start again at each turn."""

import numpy as np
import pytest
from pytest import approx

import camwright
from camwright._interfaces.surveys.curvature import curvature_survey
from camwright._reading.cells.headers import MEASURED
from camwright._reading.options import Reading
from tests.camwright.reading.test_headings import SAMPLES
from tests.camwright.reading.test_points import read

LOG = SAMPLES / "wrapped-log.txt"
SPELLINGS = {
    "from 0": lambda angles: angles % 360,
    "to 360": lambda angles: 360 - (-angles) % 360,
    "±180": lambda angles: (angles + 180) % 360 - 180,
    "radians": lambda angles: np.radians(angles % 360),
    "±π": lambda angles: np.radians((angles + 180) % 360 - 180),
}


def log(angles, written, growth=0):
    turned = np.radians(angles)
    radii = 35 + 5 * np.cos(turned) + np.sin(2 * turned) + growth * turned
    text = "".join(f"{a:.7f} {r:.6f}\n" for a, r in zip(written, radii, strict=True))
    return text, radii * np.exp(1j * turned)


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("step", [4, -4, 7])
@pytest.mark.parametrize("turns", [1.44, 3.2])
@pytest.mark.parametrize("header", ["", "angle radius\n"])
def test_a_profile_takes_one_turn_and_an_inspection_all(spelling, step, turns, header, tmp_path):
    angles = 100 + step * np.arange(int(360 * turns / abs(step)))
    text, points = log(angles, SPELLINGS[spelling](angles))
    assert read(tmp_path, header + text)[0] == approx(points[: round(360 / abs(step))], abs=1e-4)
    assert read(tmp_path, header + text, prefer=MEASURED)[0] == approx(points, abs=1e-4)


def test_the_sample_s_least_radius_and_its_cam():
    figures = curvature_survey(LOG, Reading(), None).figures
    assert figures["min_convex_radius_mm"] == approx(28.46, abs=0.05)
    motion = [{"law": "profile", "file": str(LOG)}]
    design = {"kind": "disc-cam", "follower": {"type": "translating-point"}, "motion": motion}
    figures = camwright.evaluate(camwright.load(design)).figures
    assert (figures["stroke_mm"], figures["base_radius_mm"]) == approx((10, 30), abs=0.002)


ANGLES = np.arange(0, 900, 4)


@pytest.mark.parametrize(
    "text",
    [
        log(ANGLES, ANGLES)[0],
        log(ANGLES, np.radians(ANGLES))[0],
        log(ANGLES, ANGLES % 360, growth=1)[0],
        log(ANGLES, ANGLES % 360 / 0.9)[0],
        log(ANGLES[80:110], ANGLES[80:110] % 360)[0],
    ],
    ids=["counted on", "radians counted on", "a spiral", "gons", "an arc over zero"],
)
def test_what_may_be_an_angle_is_never_x_unasked(text, tmp_path):
    with pytest.raises(camwright.InputError, match="--columns angle,radius"):
        read(tmp_path, text)


def test_a_spiral_keeps_all_its_turns(tmp_path):
    text, points = log(ANGLES, ANGLES % 360, growth=1)
    assert read(tmp_path, "angle radius\n" + text)[0] == approx(points, abs=1e-4)
