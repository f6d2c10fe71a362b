"""The table law takes rows as a measurement."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import make_interp_spline

import camwright
from tests.followers import LAWS, Rig, lift_of
from tests.lift_tables import (
    EVERY_DEGREE,
    TURN,
    MotionOnly,
    design_of,
    disc_cam,
    lobe,
    motion_positions,
    positions,
    text_of,
    warnings,
    written,
)
from tests.support import TOLERANCE, built, check, dxf_contours
from tests.tiers import tiered

FLAT = {"type": "translating-flat"}


@pytest.mark.parametrize("law", ["harmonic", "cycloidal", "modified-sine", "parabolic"])
def test_a_dwell_may_be_given_by_its_ends(law, tmp_path):
    angles = np.array([0, *range(120, 241, 2), 360])
    design = design_of(tmp_path, text_of(angles, lift_of(lobe(law), angles)))
    result, found = motion_positions(design)
    assert not found[:120].any()
    assert found == approx(lift_of(lobe(law), EVERY_DEGREE), abs=0.002)
    ends = re.search(r"dwells from (\S+)° to (\S+)°", check(result, "table").message).groups()
    assert list(map(float, ends)) == approx([240, 120], abs=0.5)


def test_a_jump_in_acceleration_beside_a_dwell_is_kept_and_named(tmp_path):
    angles, steps = np.arange(0, 361, 2), lobe("harmonic", start=120.7)
    result = MotionOnly(design_of(tmp_path, text_of(angles, lift_of(steps, angles))))
    assert result.figures["peak_acceleration_mm_deg2"] == approx(3 * (np.pi / 60) ** 2, rel=0.02)
    place = re.search(r"jumps by \S+ mm/°² at ([\d.]+)°", check(result, "acceleration").message)
    assert float(place[1]) == approx(120.7, abs=0.05)


def test_a_lobe_whose_ramps_are_cut_off_does_not_swing(tmp_path):
    angles = np.arange(128, 233, 2)
    lifts = lift_of(lobe(lift=8.89), angles)
    design = design_of(tmp_path, text_of([0, *angles, 360], [0, *lifts, 0]), smoothing=0)
    result, found = motion_positions(design)
    assert result.figures["stroke_mm"] == approx(8.89, abs=0.005)
    assert found[:128].max() <= lifts[0] + 0.003
    assert "cut off at its lash" in check(result, "table").message


def test_a_steady_speed_may_be_given_by_its_ends(tmp_path):
    def truth(x):
        """A rise at 0.1 mm/° between ramps of 20°, and a cycloidal return."""
        ramps = [np.clip((x - start) / 20, 0, None) for start in (0, 120)]
        up, down = (
            2 * np.where(k < 1, k / 2 - np.sin(np.pi * k) / (2 * np.pi), k - 0.5) for k in ramps
        )
        return up - down - 12 * LAWS["cycloidal"](np.clip((x - 180) / 180, 0, 1))

    angles = np.array([*range(21), *range(120, 361)])
    found = motion_positions(design_of(tmp_path, text_of(angles, truth(angles), 4)))[1]
    assert found == approx(truth(EVERY_DEGREE), abs=3e-4)


@pytest.mark.parametrize(("step", "height"), [(10, 0.019), (2, 0.0008)])
def test_equal_rows_astride_a_crest_are_no_dwell(step, height, tmp_path):
    angles = np.arange(step / 2, 361 + step / 2, step)
    lifts = 5 - 5 * np.cos(np.radians(angles))
    result = MotionOnly(design_of(tmp_path, text_of(angles, lifts, 6)))
    assert result.figures["stroke_mm"] == approx(10, abs=height / 50)
    assert "dwells" not in check(result, "table").message


@pytest.mark.one_in(3)
@pytest.mark.parametrize("runout", [0.004, 0.008, 0.02])
@pytest.mark.parametrize("phase", [0, 70, 200])
def test_a_base_circle_that_runs_out_gets_no_steps(runout, phase, tmp_path):
    lifts = lift_of(lobe(), EVERY_DEGREE) + runout * (1 + np.sin(np.radians(EVERY_DEGREE + phase)))
    result, found = motion_positions(design_of(tmp_path, text_of(EVERY_DEGREE, lifts, 2)))
    assert found == approx(lifts - lifts[0], abs=0.012)
    assert result.figures["peak_acceleration_mm_deg2"] == approx(2 * np.pi * 6 / 3600, rel=0.05)


@pytest.mark.thorough
def test_the_treads_of_a_slow_rise_are_no_dwells(tmp_path):
    angles = np.arange(3601) / 10
    text = text_of(angles, 10 - 10 * np.cos(np.radians(angles)), 2)
    result = camwright.evaluate(design_of(tmp_path, text))
    assert result.figures["peak_acceleration_mm_deg2"] == approx(0.003046, rel=0.002)
    assert warnings(result) == []
    assert "rounded to 0.01 mm" in check(result, "table").message


@pytest.mark.parametrize(("size", "decimals", "unit"), [(1, 3, "mm"), (25.4, 4, "in")])
def test_rounding_does_not_grow_the_cam(size, decimals, unit, tmp_path):
    angles = np.arange(721) / 2
    lifts = 8 * np.sin(np.pi * np.clip((angles - 110) / 140, 0, 1)) ** 3
    text = text_of(angles, lifts / size, decimals, f"angle_deg,lift_{unit}")
    result = camwright.evaluate(design_of(tmp_path, text, base="auto", follower=FLAT))
    # At the nose, the base radius + 8 mm + the acceleration by radian is the least radius, 1 mm.
    assert result.figures["base_radius_mm"] == approx(1 - 8 + 24 * (180 / 140) ** 2, rel=0.005)
    assert warnings(result) == []


def test_scatter_is_found_and_averaged_out(tmp_path):
    steps = lobe(start=60, half=100, lift=12)
    lifts = lift_of(steps, EVERY_DEGREE) + np.random.default_rng(3).normal(0, 0.005, 361)
    result, found = motion_positions(design_of(tmp_path, text_of(EVERY_DEGREE, lifts)))
    assert found == approx(lift_of(steps, EVERY_DEGREE), abs=0.005)
    assert result.figures["peak_acceleration_mm_deg2"] == approx(2 * np.pi * 12e-4, rel=0.02)
    seen = re.search(r"seen to scatter by (\S+) mm", check(result, "table").message)
    assert float(seen[1]) == approx(0.005, rel=0.2)


def test_smoothing_states_the_noise(tmp_path):
    angles = np.arange(0, 361, 10)
    truth = 5 - 5 * np.cos(np.radians(angles))
    lifts = (truth + np.random.default_rng(1).normal(0, 0.01, len(angles))).round(4)
    lifts[-1] = lifts[0]
    text = text_of(angles, lifts, 4)
    exact, found = motion_positions(design_of(tmp_path, text, smoothing=0))
    assert found[angles] == approx(lifts - lifts[0], abs=1e-6)
    assert "can't settle the acceleration" in check(exact, "table").message
    smooth = MotionOnly(design_of(tmp_path, text, smoothing="10 um"))
    assert smooth.figures["peak_acceleration_mm_deg2"] == approx(5 * np.radians(1) ** 2, rel=0.03)
    assert warnings(smooth) == []


def test_passing_through_thousands_of_rounded_rows_is_refused(tmp_path):
    angles = np.arange(3601) / 10
    text = text_of(angles, 10 - 10 * np.cos(np.radians(angles)), 2)
    with pytest.raises(camwright.InputError, match=r"motion\.0\.smoothing: .*0\.0029 mm"):
        camwright.evaluate(design_of(tmp_path, text, smoothing=0))


@pytest.mark.parametrize("slip", [0.05, 1.0])
@pytest.mark.parametrize("decimals", [3, 6])
def test_a_slip_in_one_row_is_named(slip, decimals, tmp_path):
    angles = np.arange(0, 361, 2)
    lifts = lift_of(lobe(half=90), angles) + slip * (angles == 160)
    result = MotionOnly(design_of(tmp_path, text_of(angles, lifts, decimals)))
    assert check(result, "table").status == "warn"
    assert f"left out as dust or a slip: {slip:g} mm at 160°" in check(result, "table").message


@pytest.mark.parametrize(
    "points",
    [
        [[0, 0], [45, 8], [90, 20]],
        [[0, 0], [30, 1.2], [60, 6], [90, 10.8], [120, 12]],
        [[10, 2], [25, 3], [40, 6], [55, 11], [70, 15], [85, 18], [100, 19]],
    ],
)
def test_a_few_typed_rows_get_the_quintic_through_them(points):
    x, y = (np.array(points) - points[0]).T
    steps = [{"law": "table", "points": points}, {"law": "dwell", "angle": 30}]
    steps.append({"law": "cycloidal", "angle": 330 - x[-1], "lift": -y[-1]})
    at_rest = [(1, 0.0), (2, 0.0)]
    spline = make_interp_spline(x, y, 5, bc_type=(at_rest, at_rest))
    result, found = motion_positions(disc_cam(steps))
    assert found[: int(x[-1])] == approx(spline(np.arange(x[-1])), abs=1e-6)
    assert "passes through every row" in check(result, "table").message


def test_typed_rows_may_be_passed_to_meet_a_neighbour_s_speed():
    x = np.linspace(0, 51, 7)
    y = -0.086 * (1 - np.cos(np.pi * x / 51))
    steps = [{"law": "table", "points": np.column_stack([x, y]).tolist()}]
    steps += [{"law": "dwell", "angle": 59}, {"law": "cycloidal", "angle": 200, "lift": -0.178}]
    steps += [{"law": "constant-speed", "angle": 50, "lift": 0.35}]
    spline = make_interp_spline(x, y, 5, bc_type=([(1, 0.007), (2, 0.0)], [(1, 0.0), (2, 0.0)]))
    result, found = motion_positions(disc_cam(steps))
    assert found[:51] == approx(spline(np.arange(51)), abs=1e-6)
    assert "overshoot" in warnings(result)


def test_a_quintic_that_would_swing_past_typed_rows_is_held_back_and_named():
    points = [[0, 0], [10, 4], [20, 8], [110, 9], [120, 10]]
    steps = [{"law": "table", "points": points}, {"law": "cycloidal", "angle": 240, "lift": -10}]
    at_rest = [(1, 0.0), (2, 0.0)]
    spline = make_interp_spline(*np.array(points).T, 5, bc_type=(at_rest, at_rest))
    assert np.abs(spline(np.arange(20, 110)) - 8.5).max() > 1
    result, found = motion_positions(disc_cam(steps, base=300))
    assert found[[0, 10, 20, 110, 120]] == approx([0, 4, 8, 9, 10], abs=1e-6)
    assert found[20:110] == approx(8.5, abs=0.5 + 0.02 * 10)
    assert "is held back" in check(result, "table").message


def test_a_typed_timing_diagram_dwells_and_says_that_its_moves_are_open():
    points = [[0, 0], [90, 0], [180, 10], [240, 10], [360, 0]]
    result, found = motion_positions(disc_cam([{"law": "table", "points": points}]))
    law = "polynomial-345"
    steps = [{"law": "dwell", "angle": 90}, {"law": law, "angle": 90, "lift": 10}]
    steps += [{"law": "dwell", "angle": 60}, {"law": law, "angle": 120, "lift": -10}]
    assert found == approx(lift_of(steps, EVERY_DEGREE), abs=1e-6)
    assert "leave the lift open" in check(result, "table").message


def test_a_linear_cam_takes_a_measured_table(tmp_path):
    steps = [{"law": "dwell", "length": 30}, {"law": "cycloidal", "length": 80, "lift": 12}]
    travel = np.array([0, *np.arange(30, 110.1, 0.5), 140])
    (tmp_path / "rail.csv").write_text(text_of(travel, lift_of(steps, travel), 2, "x_mm,lift_mm"))
    motion = [{"law": "table", "file": str(tmp_path / "rail.csv")}]
    design = {"kind": "linear-cam", "follower": {"roller_diameter": 10}, "motion": motion}
    result, found = positions(camwright.load(design), tmp_path)
    assert found == approx(lift_of(steps, np.arange(141.0)), abs=0.005)
    assert result.figures["peak_acceleration_mm_mm2"] == approx(2 * np.pi * 12 / 6400, rel=0.02)


def test_the_report_shows_the_rows_and_their_residuals(tmp_path):
    angles = np.arange(0, 361, 2)
    design = design_of(tmp_path, text_of(angles, lift_of(lobe(), angles), 2))
    result, folder = built(design, tmp_path, "html")
    page = (folder / "report.html").read_text("utf-8")
    assert "rows against the motion" in page
    assert [dots.count("h0") for dots in re.findall(r'd="((?:M[\d.]+,[\d.]+h0){150,})"', page)] == [
        181,
        181,
    ]
    assert 0.002 < result.figures["table_residual_mm"] < 0.008


def spacing_cannot_tell(steps, step):
    """What is lost between two rows where the acceleration, or the speed, jumps."""
    moves = [own for own in steps if own["law"] != "dwell"]
    rates = [abs(own["lift"]) / own["angle"] for own in moves]
    acceleration = max(7.6 * rate / own["angle"] for rate, own in zip(rates, moves, strict=True))
    kinks = [rate for rate, own in zip(rates, moves, strict=True) if own["law"] == "constant-speed"]
    return acceleration * step**2 / 24 + sum(kinks) * step / 4


def rolled_error(seed, tmp_path):
    """The evaluation, and the lift's error on the re-read DXF as a share of what is allowed."""
    table = written(seed)
    result, folder = built(design_of(tmp_path, table.text, base=90, **table.keys), tmp_path)
    if not result.passed:
        return result, np.inf
    wanted = lift_of(table.steps, TURN)
    found = Rig(result).recovered(dxf_contours(folder / "cam.dxf")[0], wanted, TURN)
    allowed = 3 * table.sigma + spacing_cannot_tell(table.steps, table.step) + 1.2 * TOLERANCE
    return result, np.abs(found - wanted).max() / allowed


@pytest.mark.thorough
@pytest.mark.parametrize(
    "seeds",
    tiered([range(12, 16), *(range(n, n + 8) for n in (0, 8, 16, 24))], [range(12, 16)]),
    ids=str,
)
def test_no_table_passes_with_a_wrong_cam(seeds, tmp_path):
    shares = []
    for seed in seeds:
        result, share = rolled_error(seed, tmp_path)
        assert share <= 1 or check(result, "table").status == "warn", seed
        shares.append(share)
    # A warning is no excuse as a rule.
    assert np.mean(np.array(shares) <= 1) >= 0.75
