"""`recover` does no harm: what is not worn comes back as it was measured, whatever its laws."""

import numpy as np
import pytest

import camwright
from camwright._interfaces.recovery import intent
from tests.followers import lift_of
from tests.support import ROOT, check
from tests.tiers import tiered
from tests.unworn_cams import FAMILIES, measured, rolled_error

DISC = {"kind": "disc-cam", "cam": {"base_radius": 60}, "follower": {"roller_diameter": 16}}
X = np.arange(0, 360, 2.0)
STEPS = [
    {"law": "harmonic", "angle": 110, "lift": 20},
    {"law": "dwell", "angle": 50},
    {"law": "cycloidal", "angle": 120, "lift": -20},
    {"law": "dwell", "angle": 80},
]


def table(x, lifts, keys=DISC):
    noisy = lifts + 0.002 * np.random.default_rng(0).normal(size=len(x))
    return keys | {"motion": [{"law": "table", "points": np.c_[x, noisy.round(3)].tolist()}]}


def seeds(*families):
    return [seed for seed in range(48) if list(FAMILIES)[seed % len(FAMILIES)] in families]


@pytest.mark.thorough
@pytest.mark.parametrize(("name", "within"), [("ramps", 0.01), ("sparse-base", 0.02)])
def test_a_valve_lobe_keeps_its_ramps_and_its_base_circle(name, within, tmp_path):
    old = ROOT / "tests" / "samples" / f"{name}.toml"
    found = camwright.recover(old, path := tmp_path / "elsewhere" / "new.toml")
    assert found.figures["max_wear_mm"] == 0
    assert "no law fits" in check(found, "recovery").message
    crank, lifts = np.loadtxt(old.with_suffix(".csv"), delimiter=",", skiprows=1).T
    degrees = np.append(crank / 2, np.arange(135, 360, 5))

    def true(x):
        return np.interp(x, crank / 2, lifts)

    assert rolled_error(camwright.load(path), true, tmp_path, degrees) < within


@pytest.mark.thorough
@pytest.mark.parametrize("seed", tiered(seeds("ramps", "ramps and a named law"), [1]))
def test_random_lobes_with_ramps_come_back(seed, tmp_path):
    _, true, old = measured(seed)
    found = camwright.recover(old)
    assert found.figures["max_wear_mm"] == 0
    assert rolled_error(found.design, true, tmp_path) < 0.02


@pytest.mark.thorough
@pytest.mark.parametrize("seed", tiered(seeds(*list(FAMILIES)[2:]), [14]))
def test_other_cams_come_back_through_their_rows(seed, tmp_path):
    """Between coarse rows, a jump in acceleration is more than any reader of them can follow."""
    _, true, old = measured(seed)
    found = camwright.recover(old)
    degrees = np.array(old.to_dict()["motion"][0]["points"])[:, 0]
    assert found.figures["max_wear_mm"] == 0
    assert rolled_error(found.design, true, tmp_path, degrees) < 0.02


def test_the_run_out_of_a_base_circle_is_no_wear():
    found = camwright.recover(table(X, lift_of(STEPS, X) + 0.03 * np.sin(np.radians(X))))
    assert found.figures["max_wear_mm"] == 0
    assert found.figures["max_deviation_mm"] < 0.01


@pytest.mark.thorough
@pytest.mark.parametrize("wear", tiered([0, 0.1], [0]))
def test_a_relief_with_a_level_bottom_is_no_wear(wear, tmp_path):
    side = {"law": "cycloidal", "angle": 15}
    relief = [side | {"lift": -0.2}, {"law": "dwell", "angle": 20}, side | {"lift": 0.2}]
    land = {"law": "dwell", "angle": 15}
    steps = [*STEPS[:3], land, *relief, land]
    dent = wear * np.cos(np.pi / 2 * np.minimum(np.abs(X - 60) / 12, 1)) ** 2
    found = camwright.recover(table(X, lift_of(steps, X) - dent))
    assert not found.sure
    assert found.figures["max_wear_mm"] <= 1.1 * wear
    degrees = np.arange(200, 360, 0.5) if wear else None
    assert rolled_error(found.design, lambda x: lift_of(steps, x) + 0.2, tmp_path, degrees) < 0.01


@pytest.mark.thorough
def test_a_dip_in_the_base_circle_of_a_valve_lobe_is_removed(tmp_path):
    true = measured(0)[1]
    dip = 0.1 * np.cos(np.pi / 2 * np.minimum(np.abs(X - 300) / 12, 1)) ** 2
    found = camwright.recover(table(X, true(X) - dip))
    assert found.figures["max_wear_mm"] == pytest.approx(0.1, abs=0.01)
    assert rolled_error(found.design, true, tmp_path) < 0.02


def test_the_design_is_judged_as_it_is_written(monkeypatch, tmp_path):
    """A fault between the fit and the file is caught too."""
    right = intent.steps_of

    def wrong(*arguments):
        steps = right(*arguments)
        return [s | {"law": "polynomial-345"} if s["law"] == "cycloidal" else s for s in steps]

    monkeypatch.setattr(intent, "steps_of", wrong)
    stages = []
    found = camwright.recover(table(X, lift_of(STEPS, X)), progress=lambda *s: stages.append(s))
    assert stages[1:3] == [("fitting laws", 0, 2), ("fitting laws", 1, 2)]
    assert [s["law"] for s in found.steps if s["law"] != "dwell"] == ["harmonic", "table"]
    assert rolled_error(found.design, lambda x: lift_of(STEPS, x), tmp_path) < 0.01
