"""The optimal law: the least peak acceleration that keeps its windows."""

import numpy as np
import pytest
import scipy.optimize
from pytest import approx

import camwright
from camwright._kinds import preview_of
from tests.followers import Rig
from tests.lift_tables import warnings
from tests.support import TOLERANCE, built, check, dxf_contours, evaluated, example, read_csv
from tests.tiers import tiered

REST = {"law": "polynomial", "until": 360, "to": 0}


def motion(steps, kind="disc-cam", **cam):
    """The evaluation, and the columns of motion.csv in steps of 0.02."""
    cam = {"base_radius": 150, **cam} if kind == "disc-cam" else cam
    tables = {"follower": {"roller_diameter": 6}, "tables": {"motion_step": 0.02}}
    design = camwright.load({"kind": kind, "cam": cam, "motion": steps, **tables})
    result = camwright.evaluate(design)
    assert result.passed
    end = 360 if kind == "disc-cam" else steps[-1]["until"]
    return result, preview_of(design._spec).motion.columns(np.arange(50 * end + 1) / 50)


@pytest.mark.one_in(3)
@pytest.mark.parametrize("ramp", [None, 1, 7.3, 15, 24])
def test_from_rest_to_rest(ramp):
    step = {"law": "optimal", "angle": 100, "lift": 20, "ramp": ramp}
    result, table = motion([step, REST])
    share = (ramp or 100 / 12) / 100
    peak = 2 / (0.5 - share) * 20 / 100**2
    assert result.figures["peak_acceleration_mm_deg2"] == approx(peak, rel=1e-3)
    assert result.figures["peak_jerk_mm_deg3"] == approx(peak / (100 * share), rel=1e-3)
    assert (table["position_mm"][5000], warnings(result)) == (approx(20), [])


def test_a_speed_limit_gives_a_steady_stretch():
    step = {"law": "optimal", "angle": 100, "lift": -20, "ramp": 5, "max_speed": 0.28}
    result, table = motion([step, REST])
    # Speeding up takes 100 - 20/0.28 degrees, of which one ramp is lost.
    assert result.figures["peak_acceleration_mm_deg2"] == approx(0.28 / (95 - 20 / 0.28), rel=2e-3)
    assert table["speed_mm_deg"].min() == approx(-0.28, rel=1e-4)


def test_the_window_example(tmp_path):
    result, folder = built(example("window"), tmp_path, "dxf,csv")
    assert result.figures["peak_acceleration_mm_deg2"] == approx(0.016547, rel=1e-3)
    assert warnings(result) == []
    trapezoid = {"law": "modified-trapezoid", "angle": 60, "lift": 20}
    steps = [
        trapezoid,
        {"law": "dwell", "angle": 60},
        trapezoid | {"lift": -20},
        {"law": "dwell", "angle": 180},
    ]
    plain = evaluated("window", motion=steps)
    assert plain.figures["peak_acceleration_mm_deg2"] == approx(0.027156, abs=5e-7)
    # On the cut cam, the roller is clear of the product and under the cover.
    degrees, contour = np.arange(0, 180, 0.25), dxf_contours(folder / "cam.dxf")[0]
    lifts = np.interp(degrees, np.arange(361), read_csv(folder / "motion.csv")["position_mm"])
    found = Rig(result).recovered(contour, lifts, degrees)
    assert found[(degrees >= 60) & (degrees <= 120)].min() == approx(20, abs=2 * TOLERANCE)
    assert (found.min(), found.max()) == approx((0, 24), abs=2 * TOLERANCE)


@pytest.mark.one_in(4)
@pytest.mark.parametrize("seed", tiered(range(12), range(4)))
def test_random_windows_hold_everywhere(seed):
    random = np.random.default_rng(seed)
    start, span, lift = random.uniform(0, 360), random.uniform(150, 260), random.uniform(-8, 8)
    a, b, c, d = np.sort(random.uniform([0.2, 0.36, 0.6, 0.71], [0.35, 0.42, 0.7, 0.8])) * span
    high, low, cover = random.uniform(8, 20), random.uniform(-5, 5), 21
    keep = [{"from": (start + a) % 360, "until": (start + b) % 360, "above": high}]
    keep += [
        {"from": (start + c) % 360, "until": (start + d) % 360, "below": low},
        {"below": cover},
    ]
    steady = {"law": "constant-speed", "angle": 20, "speed": random.uniform(-0.1, 0.1)}
    steps = [{"law": "optimal", "angle": span, "lift": lift, "keep": keep}, steady]
    result, table = motion([*steps, REST | {"until": start}], start_angle=start)
    since, found = (table["cam_angle_deg"] - start) % 360, table["position_mm"]
    assert found[(since >= a) & (since <= b)].min() >= high - 0.001
    assert found[(since >= c) & (since <= d)].max() <= low + 0.001
    assert found[since <= span].max() <= cover + 0.001
    assert {check(result, name).status for name in ("speed", "acceleration", "tolerance")} == {
        "pass"
    }


def test_windows_are_positions_and_a_point_is_a_window():
    keep = [{"from": 90, "until": 90, "above": 12, "below": 12}]
    steps = [
        {"law": "cycloidal", "length": 50, "lift": 5},
        {"law": "optimal", "until": 150, "to": 2, "keep": keep},
    ]
    table = motion(steps, "linear-cam")[1]
    assert table["position_mm"][[2500, 4500, 7500]] == approx([5, 12, 2], abs=0.001)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {
                "keep": [
                    {"below": 30},
                    {"from": 60, "until": 90, "above": 20},
                    {"from": 80, "below": 15},
                ]
            },
            r"motion.0: no motion .* keeps above 20 mm from 60° until 90° \(keep.1\) "
            r"and below 15 mm from 80° until 180° \(keep.2\); ease",
        ),
        (
            {"keep": [{"until": 30, "above": 5}]},
            r"motion.0: no motion from 0 mm at 0° .* \(keep.0\); ease that",
        ),
        (
            {"max_speed": 0.2, "keep": [{"from": 60, "until": 70, "above": 20}]},
            r"\(keep.0\) and within max_speed",
        ),
        (
            {"keep": [{"from": 100, "until": 200, "above": 5}]},
            "motion.0.keep.0: must run forward within",
        ),
        (
            {"keep": [{"from": 100, "until": 50, "above": 5}]},
            "motion.0.keep.0: must run forward within",
        ),
        ({"keep": [{"from": 10}]}, "motion.0.keep.0: says nothing"),
        ({"keep": [{"form": 10, "above": 1}]}, "did you mean from"),
        ({"lift": 10, "ramp": 100}, "motion.0.ramp: is too long for this motion; use 44.9°"),
    ],
)
def test_conditions_that_can_t_be_met_are_named(keys, message):
    with pytest.raises(camwright.InputError, match=message):
        motion([{"law": "optimal", "angle": 180, "lift": 0} | keys, REST])


def test_with_nothing_to_do_it_stands_still():
    result, table = motion([{"law": "optimal", "angle": 360, "lift": 0}])
    assert (np.abs(table["position_mm"]).max(), warnings(result)) == (0, [])


def test_time_to_spare_is_not_spent_on_stroke():
    step = {"law": "optimal", "angle": 360, "lift": 0, "ramp": 4}
    keep = [{"from": 40, "until": 60, "above": 10}]
    figures = motion([step | {"keep": keep}])[0].figures
    # At full acceleration until 40°, and then braking as hard, each change taking its ramp.
    peak = 10 / (4**2 / 6 + 2 * 36 + 36**2 / 2)
    stroke = 10 + peak * (38 * 8 + 8**2 / 6 + 38**2 / 2)
    assert figures["peak_acceleration_mm_deg2"] == approx(peak, rel=1e-3)
    assert 0.9 * stroke < figures["stroke_mm"] <= stroke


def test_a_swing_that_no_window_asks_for_is_named():
    step = {"law": "optimal", "angle": 100, "lift": 2, "start_speed": -0.3}
    before = {"law": "polynomial", "until": 360, "to": 0}
    result, table = motion([step, before])
    swing = -table["position_mm"][:5000].min()
    assert f"by {swing:.3g} mm in the step from 0°" in check(result, "overshoot").message


@pytest.mark.parametrize("troubled", [{"highs"}, {"highs", "highs-ipm"}])
def test_the_solver_s_numerical_trouble_is_no_contradiction(troubled, monkeypatch):
    solve = scipy.optimize.linprog

    def linprog(*arguments, method):
        if method in troubled:
            return scipy.optimize.OptimizeResult(success=False, status=4)
        return solve(*arguments, method=method)

    monkeypatch.setattr(scipy.optimize, "linprog", linprog)
    steps = [{"law": "optimal", "angle": 100, "lift": 17 + len(troubled)}, REST]
    if "highs-ipm" in troubled:
        with pytest.raises(camwright.InputError, match=r"motion\.0: .*numerical trouble"):
            motion(steps)
    else:
        peak = motion(steps)[0].figures["peak_acceleration_mm_deg2"]
        assert peak == approx(4.8 * 18 / 100**2, rel=1e-3)
