"""From measured rows to steps, with no design file in between."""

import numpy as np
import pytest

from profiles.recovery.axis import axis_shift
from profiles.recovery.comparison import SURE_WITHIN, Comparison
from profiles.recovery.fit import Rows
from profiles.recovery.measurement import Measurement
from profiles.recovery.phases import phases_of
from profiles.recovery.rounding import round_moves
from profiles.recovery.search import TooManyMovesError, search
from tests.followers import lift_of

NOISE = 0.002
STEPS = [
    {"law": "modified-sine", "angle": 110, "lift": 20},
    {"law": "dwell", "angle": 50},
    {"law": "cycloidal", "angle": 120, "lift": -20},
    {"law": "dwell", "angle": 80},
]


def dent(middle, width):
    return lambda x: -0.1 * np.cos(np.pi / 2 * np.minimum(np.abs(x - middle) / width * 2, 1)) ** 2


def measurement(steps, error=np.zeros_like, count=120):
    def lifts(x):
        return lift_of(steps, x % 360) + error(x % 360)

    x = np.arange(count) * 360 / count
    y = (lifts(x) + NOISE * np.random.default_rng(0).normal(size=count)).round(3)
    return Measurement(Rows(x, y, np.full(count, NOISE)), np.ones(count), lifts, 360.0, 360.0)


def compared(measured, progress=lambda *_: None):
    found = search(measured, progress)
    moves = round_moves(found.moves, found.unworn, measured.ends, None)
    return Comparison(measured, found, moves, phases_of(moves, measured))


def steps_in(result):
    steps = []
    for phase in result.phases:
        lift = {} if phase.law == "dwell" else {"lift": round(phase.last - phase.first, 4)}
        steps.append({"angle": round(phase.end - phase.start, 3), **lift, **phase.keys})
    return steps


def test_a_dent_is_measured_and_the_laws_are_sure():
    result = compared(measurement(STEPS, dent(60, 24)))
    assert steps_in(result) == STEPS
    assert result.doubt[0] < SURE_WITHIN
    (patch,) = result.patches
    assert (patch.depth, patch.deepest) == (pytest.approx(0.1, abs=3 * NOISE), 60)


@pytest.mark.thorough
def test_a_worn_nose_between_two_moves_keeps_their_laws():
    steps = [
        {"law": "polynomial-4567", "angle": 81, "lift": 5},
        {"law": "cycloidal", "angle": 71, "lift": -5, "steady_share": 0.25},
        {"law": "dwell", "angle": 208},
    ]
    assert steps_in(compared(measurement(steps, dent(84, 15)))) == steps


def test_a_heart_cam_keeps_its_point():
    steps = [{"law": "constant-speed", "angle": 180, "lift": lift} for lift in (14, -14)]
    assert steps_in(compared(measurement(steps))) == steps


@pytest.mark.parametrize(
    ("moves", "dwell"), [(6, 20), pytest.param(12, 0, marks=pytest.mark.thorough)]
)
def test_many_moves_keep_their_law_and_report_progress(moves, dwell):
    law, height, count = ("cycloidal", 5, 180) if dwell else ("harmonic", 1, 216)
    steps, calls = [], []
    for move in range(moves):
        steps.append({"law": law, "angle": 360 / moves - dwell, "lift": height * (-1) ** move})
        if dwell:
            steps.append({"law": "dwell", "angle": dwell})
    measured = measurement(steps, dent(340, 16) if dwell else np.zeros_like, count)
    assert steps_in(compared(measured, lambda *call: calls.append(call[1:]))) == steps
    assert calls[:moves] == [(move, moves) for move in range(moves)]


def test_too_many_moves_are_refused():
    wavy = measurement([{"law": "dwell", "angle": 360}], lambda x: np.cos(np.radians(40 * x)), 720)
    with pytest.raises(TooManyMovesError) as refusal:
        compared(wavy)
    assert refusal.value.args == (80, 60)


def test_a_true_axis_is_not_shifted():
    measured = measurement(STEPS)
    found, normals = search(measured, lambda *_: None), np.exp(1j * np.radians(measured.rows.x))
    assert axis_shift(measured, normals, found, lambda *_: None) is None
