"""Faults of measured tables: cut-off lobes, dust, and drift in the lifts or the angles."""

import numpy as np
import pytest
from pytest import approx

import camwright
from camwright._kinds import programmes_of
from tests.lift_tables import EVERY_DEGREE, as_advised, disc_cam, valve, warnings
from tests.support import ROOT, check

PEAK = 8 * (np.pi / 75) ** 2


def sample(name):
    return camwright.load(ROOT / "tests" / "samples" / f"{name}.toml")


def design(x, y, *others, decimals=4, **keys):
    points = np.column_stack([x, np.round(y, decimals)]).tolist()
    return disc_cam([{"law": "table", "points": points, **keys}, *others])


def motion_of(cam):
    """The position at each degree above the lowest, the peak acceleration, and the first table."""
    programme = programmes_of(cam._loaded.spec)["motion"]
    found = programme.motion.at(np.radians(EVERY_DEGREE)).position
    peak = programme.motion.greatest(2) * np.radians(1) ** 2
    return found - found.min(), peak, programme.tables[0].table


def test_the_cut_off_sample_fails_until_it_has_ramps():
    found = check(camwright.evaluate(sample("cut-off")), "table")
    assert found.status == "fail"
    assert "by 0.28 mm at 160° and 0.28 mm at 270°" in found.message
    assert found.message.endswith("set motion.0.ramp to 14")
    result = camwright.evaluate(camwright.load(sample("cut-off").to_dict(), {"motion.0.ramp": 14}))
    assert result.passed
    assert result.figures["base_radius_mm"] == approx(13.6, abs=0.05)
    assert result.figures["stroke_mm"] == approx(9.5)


def test_an_undercut_that_cut_off_feet_cause_is_mended_by_ramps_too():
    small = camwright.load(sample("cut-off").to_dict(), {"cam.base_radius": 30})
    assert check(camwright.evaluate(small), "undercut").message.endswith("set motion.0.ramp to 14")


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("step", "nose", "lobes", "feet", "scatter"),
    [
        (1, 180, 1, 2, 0),
        (0.25, 180, 1, 2, 0.002),
        (2.5, 180, 1, 1, 0),
        (1, 55, 1, 2, 0),
        (1, 58, 1, 2, 0),
        (2, 20, 2, 4, 0),
    ],
)
def test_ramps_restore_a_cut_off_turn(step, nose, lobes, feet, scatter):
    def truth(x):
        return sum(valve(x, nose=nose + 180 * lobe) for lobe in range(lobes))

    x = np.arange(0, 360, step)
    kept = (truth(x) > 0.25) | ((feet == 1) & (x > nose))
    cam = design(x, kept * (truth(x) + np.random.default_rng(0).normal(0, scatter, len(x))))
    assert len(motion_of(cam)[2].cut_feet) == feet
    ramp = programmes_of(cam._loaded.spec)["motion"].tables[0].ramps[0].settings
    found, peak, _ = motion_of(camwright.load(cam.to_dict(), ramp))
    assert found == approx(truth(EVERY_DEGREE), abs=0.05)
    on_lobe = truth(EVERY_DEGREE) > 0.6
    assert found[on_lobe] == approx(truth(EVERY_DEGREE)[on_lobe], abs=3e-4 + 2 * scatter)
    assert peak == approx(PEAK, rel=0.02)


@pytest.mark.parametrize("last", [234, 255], ids=["both feet", "one foot"])
def test_a_cut_off_lobe_takes_its_ramps_from_the_dwell_beside_it(last):
    x = np.arange(126, last + 1)
    cam = design(x, valve(x), {"law": "dwell", "angle": 360 - np.ptp(x).item()})
    result = camwright.evaluate(as_advised(cam))
    assert result.passed
    assert result.figures["stroke_mm"] == approx(8, abs=1e-3)
    assert result.figures["peak_acceleration_mm_deg2"] == approx(PEAK, rel=0.02)


def test_a_whole_lobe_with_another_zero_is_not_cut_off():
    x = np.arange(105, 256)
    lifts = 0.3 + 4 + 4 * np.cos(np.pi * (x - 180) / 75)
    assert not motion_of(design(x, lifts, {"law": "dwell", "angle": 210}))[2].cut_feet


FEED = np.arange(0, 121, 2)
DWELL = {"law": "dwell", "angle": 60}
RETURN = DWELL, {"law": "cycloidal", "angle": 120, "to": 0}, DWELL


@pytest.mark.parametrize(
    ("lifts", "others", "stroke"),
    [
        (0.5 + FEED / 12, RETURN, 10),
        (0.3 + 8 * np.sin(np.pi * FEED / 120), [DWELL | {"angle": 240}], 8),
    ],
    ids=["steady feed", "lobe"],
)
def test_end_rows_above_zero_may_be_an_offset_or_a_lash(lifts, others, stroke):
    cam = design(FEED, lifts, *others)
    result = camwright.evaluate(cam)
    found = check(result, "table")
    assert (result.passed, found.status) == (True, "warn")
    assert result.figures["stroke_mm"] == approx(stroke, abs=1e-4)
    assert "taken as the gauge's zero offset" in found.message
    assert "if it is a lash, set motion.0.ramp to" in found.message
    assert np.ptp(motion_of(as_advised(cam))[0]) == approx(stroke + lifts[0], abs=1e-3)


@pytest.mark.parametrize(("lash", "message"), [(0, "needs no ramps"), (0.25, "has room for")])
def test_ramps_that_have_no_place_are_refused(lash, message):
    lifts = valve(EVERY_DEGREE)
    with pytest.raises(camwright.InputError, match=f"motion.0.ramp: .*{message}"):
        motion_of(design(EVERY_DEGREE, lifts * (lifts > lash), ramp=150))


def test_the_dust_sample():
    result = camwright.evaluate(sample("dust"))
    assert "10 rows that stand apart are left out" in check(result, "table").message
    assert result.figures["min_flank_radius_mm"] == approx(6.9, abs=0.05)
    assert result.figures["peak_acceleration_mm_deg2"] == approx(0.0096, abs=5e-5)


@pytest.mark.parametrize(("step", "scatter"), [(0.5, 0.001), (1, 0), (2, 0.001)])
def test_dust_is_left_out_wherever_it_lies(step, scatter):
    x = np.arange(0, 360.1, step)
    lifts = valve(x) + np.random.default_rng(1).normal(0, scatter, len(x))
    places = [2 * step, 40, 40 + 2 * step, 106, 140, 180, 222]
    lifts[np.isin(x, places)] += [0.03, 0.05, 0.02, 0.04, -0.03, 0.03, 0.5]
    found, peak, table = motion_of(design(x, lifts))
    assert [place for place, _ in table.outliers] == places
    assert found == approx(valve(EVERY_DEGREE), abs=2e-4 + 3 * scatter)
    assert peak == approx(PEAK, rel=0.03)


@pytest.mark.parametrize(
    ("bump", "keys"),
    [([0.04, 0.04], {}), ([0.02, 0.04, 0.02], {}), ([0.04], {"smoothing": 0})],
)
def test_a_narrow_feature_stays(bump, keys):
    lifts = valve(EVERY_DEGREE)
    lifts[40 : 40 + len(bump)] += bump
    found, _, table = motion_of(design(EVERY_DEGREE, lifts, **keys))
    assert not table.outliers
    assert found[40 : 40 + len(bump)] - found[20] == approx(bump, abs=1e-3)


@pytest.mark.parametrize(("scale", "drift"), [(1, 0), (1.00002, 0), (1, 0.1)])
def test_an_outlier_s_reading_is_kept_and_corrected_as_the_other_rows_are(scale, drift):
    lifts = valve(EVERY_DEGREE) + 0.3 * (EVERY_DEGREE == 150) + drift * EVERY_DEGREE / 360
    cam = design(scale * EVERY_DEGREE, 2 * lifts, decimals=6, lift_ratio=2)
    cam = camwright.load(cam.to_dict(), {"cam.start_angle": 300})
    drives, readings = programmes_of(cam._loaded.spec)["motion"].tables[0].outlier_rows
    assert (drives, readings) == (approx([90]), approx([valve(150) + 0.3], abs=1e-5))


def test_a_corner_is_no_dust():
    lifts = np.interp(EVERY_DEGREE, [0, 70, 140, 141, 211], [0, 9, 2, 2, 0])
    assert not motion_of(design(EVERY_DEGREE, lifts))[2].outliers


def test_the_sample_with_uneven_feet():
    result = camwright.evaluate(sample("uneven-feet"))
    assert "0.1 mm too high, which is taken as drift" in check(result, "table").message
    assert warnings(result) == ["table"]
    assert result.figures["stroke_mm"] == approx(7, abs=0.001)
    assert result.figures["min_flank_radius_mm"] == approx(3.1, abs=0.05)


@pytest.mark.parametrize("last", [358, 360, 364])
@pytest.mark.parametrize("even", [True, False])
def test_a_turn_s_drift_is_spread(last, even):
    x = np.arange(0, last + 1, 2)
    drift = -0.1 * (x / 360 if even else np.clip((x - 105) / 150, 0, 1))
    found, peak, _ = motion_of(design(x, valve(x) + drift))
    assert found == approx(valve(EVERY_DEGREE), abs=0.002 if even else 0.015)
    assert np.ptp(found[[*range(100), *range(260, 361)]]) < 1e-3
    assert peak == approx(PEAK, rel=0.02)


def test_each_lobe_s_drift_is_its_own():
    x = np.arange(105, 256)
    second = {"law": "table", "points": np.column_stack([x, valve(x) + (x - 105) / 1e3]).tolist()}
    dwell = {"law": "dwell", "angle": 30}
    found = motion_of(design(x, valve(x) - (x - 105) / 3e3, dwell, second, dwell))[0]
    assert found == approx(valve(EVERY_DEGREE, nose=75) + valve(EVERY_DEGREE, nose=255), abs=0.003)


def test_a_miss_beyond_drift_is_refused():
    cam = design(EVERY_DEGREE, valve(EVERY_DEGREE) + EVERY_DEGREE / 1200)
    with pytest.raises(camwright.InputError, match=r"only up to 0\.24 mm; no one key mends this"):
        camwright.evaluate(cam)


def test_the_sample_that_is_short_of_a_turn():
    result = camwright.evaluate(sample("drift"))
    assert (result.figures["stroke_mm"], warnings(result)) == (approx(10, abs=1e-4), [])


@pytest.mark.parametrize("off", [-0.2, -0.004, 0.004, 0.2])
def test_steps_that_add_up_to_nearly_a_turn_are_scaled(off):
    cam = design(EVERY_DEGREE * (1 + off / 360), valve(EVERY_DEGREE, nose=30))
    assert motion_of(cam)[0] == approx(valve(EVERY_DEGREE, nose=30), abs=2e-4)


def test_a_lobe_takes_up_an_angle_that_is_too_short_for_a_step():
    x = np.arange(151.0)
    cam = design(x * 0.99998, valve(x, nose=75), {"law": "dwell", "angle": 210})
    assert motion_of(cam)[0] == approx(valve(EVERY_DEGREE, nose=75), abs=2e-4)


def test_the_typed_sample_is_its_quintic():
    from scipy.interpolate import make_interp_spline

    cam = sample("typed-rows")
    x, y = np.array(cam.to_dict()["motion"][3]["points"]).T
    ends = [(1, 0.3464 / 49.64), (2, 0.0)], [(1, 0.0), (2, 0.0)]
    spline = make_interp_spline(x, y, 5, bc_type=ends)
    degrees = np.arange(158, 209)
    found = motion_of(cam)[0]
    assert found[degrees] - found[0] == approx(0.428 + spline(degrees - 157.06), abs=1e-9)
