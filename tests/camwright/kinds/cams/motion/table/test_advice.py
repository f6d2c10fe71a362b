"""Advice about a table is tried before it is given."""

import numpy as np
import pytest
from pytest import approx

import camwright
from camwright._interfaces.live.editing.edits import Edit, apply_edit
from tests.followers import LAWS
from tests.lift_tables import as_advised, disc_cam, offer_for, positions, valve
from tests.support import check
from tests.tiers import tiered


def table(x, y, **keys):
    return {"law": "table", "points": np.column_stack([x, np.round(y, 7)]).tolist(), **keys}


def faulty(random):
    """A lobe's stroke, and steps that state it with each fault in turn."""
    lift, step = random.uniform(5, 12), random.choice([1, 1.5, 2.5])
    x = np.arange(0, 360.1, step)
    y, own = valve(x, lift).round(4), np.abs(x - 180) <= 75
    coarse = np.arange(0, 361, 10)
    noisy = lift / 2 * (1 - np.cos(np.radians(coarse))) + random.normal(0, 0.01, 37)
    noisy[-1] = noisy[0]
    return lift, {
        "a lobe alone": [table(x[own], y[own])],
        "a lobe with its turn": [table(2 * x[own], y[own], turn=720)],
        "too short a dwell": [table(x[own], y[own]), {"law": "dwell", "angle": 150}],
        "a crank's degrees": [table(2 * x, y)],
        "a crank's, and a slip at the end": [table(2 * x, y + 0.1 * (x == 360))],
        "a slip in the first row": [table(x, y + 0.2 * (x == 0))],
        "cut off": [table(x, y * (y > random.uniform(0.15, 0.4)))],
        "exact with drift": [table(x, y + x / 9000, smoothing=0)],
        "in metres": [table(x, y / 1000)],
        "scattered": [table(coarse, noisy.round(4))],
        "too short a return": [
            table(x[x <= 180], lift * LAWS["cycloidal"](x[x <= 180] / 180)),
            {"law": "cycloidal", "angle": 180, "lift": 0.3 - lift},
        ],
    }


@pytest.mark.thorough
@pytest.mark.parametrize("seed", tiered(range(4), [0]))
def test_the_advice_works(seed):
    lift, faults = faulty(np.random.default_rng(seed))
    for name, steps in faults.items():
        mended = as_advised(disc_cam(steps))
        result = camwright.evaluate(mended)
        assert result.passed, name
        assert result.figures["stroke_mm"] == approx(lift, abs=0.04), name
        assert result.figures["peak_acceleration_mm_deg2"] < 1.1 * lift * (np.pi / 75) ** 2, name
        assert name != "scattered" or check(result, "table").status == "pass"


@pytest.mark.thorough
def test_advice_that_does_not_work_is_not_given():
    x = np.arange(0, 1081, 4)
    with pytest.raises(camwright.InputError, match="too much; no one key mends this") as refused:
        camwright.evaluate(disc_cam([table(x, valve(x / 3))]))
    assert "turn" not in str(refused.value)
    # No smoothing that keeps the shape takes out a slip of two rows.
    x = np.arange(0, 361, 2)
    design = disc_cam([table(x, valve(x) + 0.3 * np.isin(x, [150, 152]))], base=300)
    message = check(camwright.evaluate(design), "table").message
    assert ("can't settle" in message, "smoothing" in message) == (True, False)


def test_the_advised_dwell_keeps_the_lobe_s_timing(tmp_path):
    x = np.arange(105, 256)
    design = as_advised(disc_cam([table(x, valve(x), turn=360)]))
    assert len(design.to_dict()["motion"]) == 2
    assert positions(design, tmp_path)[1] == approx(valve(np.arange(361)), abs=1e-4)


def test_a_camshaft_s_advice_names_its_cam_and_can_be_applied_on_the_page():
    x = np.arange(105, 256)
    cam = {
        "name": "inlet",
        "z": 0,
        "follower": {"roller_diameter": 10},
        "motion": [table(x, valve(x))],
    }
    data = {"kind": "camshaft", "shaft": {"diameter": 20}, "cams": [cam | {"plate": {"bore": 20}}]}
    offer = offer_for(camwright.load(data))
    assert offer == {"cams.0.motion.1": {"law": "dwell", "angle": 210}}
    assert camwright.evaluate(
        camwright.load(apply_edit(data, Edit(do="apply", value=offer))[0])
    ).passed
