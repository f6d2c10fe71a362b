import numpy as np
import pytest

from profiles.motions.laws import LAWS, TWO_ENDED_LAWS, reversed_law, shaped_law
from profiles.motions.motion import Motion, Segment

PEAKS = {
    "harmonic": (1.5708, 4.9348, None),
    "cycloidal": (2, 6.2832, 39.478),
    "polynomial-345": (1.875, 5.7735, 60),
    "polynomial-4567": (2.1875, 7.5132, 52.5),
    "modified-sine": (1.7596, 5.5280, 69.466),
    "modified-trapezoid": (2, 4.8881, 61.426),
    "parabolic": (2, 4, None),
}


@pytest.mark.parametrize("name", PEAKS)
def test_peak_values(name):
    law, (speed, acceleration, jerk) = LAWS[name], PEAKS[name]
    assert law.peak(lambda s: abs(s.speed)).value == pytest.approx(speed, abs=5e-5)
    assert law.peak(lambda s: abs(s.acceleration)).value == pytest.approx(acceleration, abs=5e-5)
    between_dwells = Motion((Segment.dwell(-1, 0, 0), *law.segments, Segment.dwell(1, 2, 1)))
    assert not between_dwells.jumps(1)
    if jerk is None:
        assert between_dwells.jumps(2)
    else:
        assert not between_dwells.jumps(2)
        assert law.peak(lambda s: abs(s.jerk)).value == pytest.approx(jerk, abs=5e-4)


@pytest.mark.parametrize("name", LAWS)
def test_a_law_rises_by_one_without_a_break_and_is_symmetric_or_turns(name):
    law, k = LAWS[name], np.linspace(0, 1, 101)
    assert law.at([0, 1]).position == pytest.approx([0, 1], abs=1e-14)
    mirror = reversed_law(law) if name in TWO_ENDED_LAWS else law
    assert law.at(k).position + mirror.at(1 - k).position == pytest.approx(1, abs=1e-13)
    for before, after in zip(law.segments, law.segments[1:], strict=False):
        assert before.ends.position[1] == pytest.approx(after.ends.position[0], abs=1e-14)


def test_a_quintic_meets_both_end_states():
    first, last = np.array([1, -2, 3.0]), np.array([4, 0.5, -6.0])
    ends = np.array(Segment.joining(2, 5, first, last).ends[1:4])
    assert pytest.approx(np.array([first, last])) == ends.T


@pytest.mark.parametrize(
    ("name", "shape", "speed", "accelerations", "power"),
    [
        ("modified-sine", {}, 1.7596, (5.5280, -5.5280), 5.4578),
        ("modified-sine", {"steady_share": 0.2}, 1.5275, (5.9986, -5.9986), 5.1414),
        ("modified-sine", {"steady_share": 0.5}, 1.2753, (8.0127, -8.0127), 5.7334),
        ("cycloidal", {"steady_share": 0.5}, 1.3333, (8.3776, -8.3776), 7.2552),
        ("cycloidal", {"inflection": 0.3}, 2, (10.4720, -4.4880), 13.6035),
        ("half-cycloidal", {}, 2, (3.1416, 0), None),
        ("half-harmonic", {}, 1.5708, (2.4674, 0), None),
        ("double-harmonic", {}, 2.0405, (5.5517, -9.8696), None),
        ("harmonic-combination", {}, 1.6598, (5.2146, -5.2146), None),
    ],
)
def test_shaped_and_two_ended_laws(name, shape, speed, accelerations, power):
    law = shaped_law(LAWS[name], **shape)
    extremes = law.peak(lambda s: s.acceleration).value, -law.peak(lambda s: -s.acceleration).value
    assert (law.greatest(1), *extremes) == pytest.approx((speed, *accelerations), abs=6e-5)
    assert law.ends.position == pytest.approx([0, 1], abs=1e-12)
    assert law.jumps(0) == law.jumps(1) == law.jumps(2) == []
    if power:
        assert law.peak(lambda s: s.speed * s.acceleration).value == pytest.approx(power, abs=6e-5)
