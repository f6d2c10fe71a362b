import json

import ezdxf
import numpy as np
import pytest
from pytest import approx

from tests.followers import lift_of
from tests.support import TOLERANCE, advised, dxf_contours, read_csv, step_contours
from tests.tiers import tiered


def ellipse(count, a=60, b=40):
    t = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return a * np.cos(t) + 1j * b * np.sin(t)


@pytest.fixture
def curvature(cli, tmp_path):
    """The exit code, the figures and the checks by name, for points or for a file."""

    def run(points, *options, decimals=8):
        if isinstance(points, np.ndarray):
            rows = np.stack([points.real, points.imag], axis=1)
            np.savetxt(points := tmp_path / "cam.csv", rows, f"%.{decimals}f", ",", header="x,y")
        code, text, error = cli("curvature", points, "--json", *options)
        assert code < 2, error
        report = json.loads(text)
        return code, report["figures"], {check["name"]: check for check in report["checks"]}

    return run


@pytest.mark.one_in(3)
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("repeat", [0, 1])
@pytest.mark.parametrize("count", [8, 360])
def test_a_circle(curvature, tmp_path, direction, repeat, count):
    points = (ellipse(count, 50, 50) + 200 - 30j)[::direction]
    code, figures, checks = curvature(np.append(points, points[:repeat]))
    assert (code, figures["points"], figures["min_concave_radius_mm"]) == (0, count, None)
    assert figures["min_convex_radius_mm"] == approx(50, rel=1e-5)
    assert {check["status"] for check in checks.values()} == {"pass"}
    radii = read_csv(tmp_path / "outputs/cam/curvature.csv")["three_point_radius_mm"]
    assert radii == approx(np.full(count, 50), rel=1e-5)


@pytest.mark.parametrize("count", [3, 20])
def test_an_open_arc(curvature, count):
    _, figures, checks = curvature(30 * np.exp(1j * np.linspace(2, 0.5, count)))
    assert figures["min_convex_radius_mm"] == approx(30, rel=1e-5)
    assert "an open profile" in checks["reading"]["message"]


def test_an_ellipse(curvature, tmp_path):
    assert curvature(ellipse(720))[1]["min_convex_radius_mm"] == approx(40**2 / 60, rel=1e-4)
    table = read_csv(tmp_path / "outputs/cam/curvature.csv")
    exact = np.hypot(60 * table["y_mm"] / 40, 40 * table["x_mm"] / 60) ** 3 / (60 * 40)
    assert table["three_point_radius_mm"] == approx(exact, rel=1e-4)
    assert table["smoothed_radius_mm"] == approx(exact, rel=1e-3)


@pytest.mark.one_in(3)
@pytest.mark.parametrize(("count", "decimals"), [(360, 2), (720, 3), (72, 1), (30_000, 3)])
def test_rounded_points_are_smoothed_with_a_warning(curvature, count, decimals):
    _, figures, checks = curvature(ellipse(count), decimals=decimals)
    assert checks["noise"]["status"] == "warn"
    assert figures["resolution_mm"] == 10.0**-decimals
    assert figures["min_convex_radius_mm"] == approx(40**2 / 60, rel=0.03)
    assert (figures["min_concave_radius_mm"], figures["corners"]) == (None, 0)


def test_scatter_beyond_the_last_digit_is_seen(curvature):
    points = ellipse(1000) * (1 + np.random.default_rng(3).normal(0, 4e-5, 1000))
    _, figures, checks = curvature(points)
    assert checks["noise"]["status"] == "warn"
    assert figures["min_convex_radius_mm"] == approx(40**2 / 60, rel=0.03)


@pytest.mark.one_in(5)
@pytest.mark.parametrize(
    ("name", "convex", "concave", "corners"),
    [
        ("disc-cam", 39.4246, None, 0),
        ("cart-cam", 300, 477.3, 0),
        ("balancer-cam", 49.91, 21.58, 0),
        ("folder-guide-fixed", 12.235, 22.41, 2),
        ("folder-guide-moving", 82.43, None, 2),
    ],
)
def test_our_own_profile_csv(curvature, output, name, convex, concave, corners):
    figures = curvature(output(name, "profile.csv"))[1]
    table = read_csv(output(name, "curvature.csv"))
    smooth = table["three_point_radius_mm"][
        [note != "straddles a corner" for note in table["note"]]
    ]
    assert figures["min_convex_radius_mm"] == approx(smooth[smooth > 0].min(), rel=1e-4)
    # Three points overstate the least radius, and most where it lies at a corner.
    assert convex <= figures["min_convex_radius_mm"] <= convex * (1.08 if corners else 1.02)
    assert figures["min_concave_radius_mm"] == (concave and approx(concave, rel=0.03))
    assert figures["corners"] == corners


def test_our_own_dxf(curvature, output):
    figures = curvature(output("disc-cam", "cam.dxf"))[1]
    assert figures["min_convex_radius_mm"] == approx(29.4246, rel=0.01)
    assert figures["corners"] == 0
    assert curvature(output("disc-cam", "cam.dxf"), "--contour", 2)[1]["corners"] == 4


@pytest.mark.parametrize("shift", [0, 0.3])
def test_corners_on_points_or_between_them(curvature, shift):
    half = 50 * np.exp(1j * np.pi / 3 * (2 * (np.arange(60) + shift) / 60 - 1)) - 25
    _, figures, checks = curvature(np.append(half, -half))
    assert (figures["corners"], checks["corners"]["status"]) == (2, "warn")
    assert figures["corner_deg"] == approx(60, abs=0.02)
    assert figures["min_convex_radius_mm"] == approx(50, rel=1e-4)


@pytest.mark.parametrize("direction", tiered([1, -1], [-1]))
def test_a_roller_gives_both_flanks(curvature, tmp_path, direction):
    assert curvature(ellipse(180)[::direction], "--roller-diameter", "0.5 in")[0] == 0
    folder, centres = tmp_path / "outputs/cam", ellipse(1999)
    inner = [
        dxf_contours(folder / "inner-flank.dxf")[0],
        step_contours(folder / "inner-flank.step")[0],
    ]
    outer = [
        dxf_contours(folder / "outer-flank.dxf")[0],
        step_contours(folder / "outer-flank.step")[1],
    ]
    assert all(c.outside(centres) == approx(6.35, abs=TOLERANCE) for c in inner)
    assert all(c.outside(centres) == approx(-6.35, abs=TOLERANCE) for c in outer)


def test_an_open_pitch_curve_gives_no_solid(curvature, output, tmp_path):
    assert curvature(output("linear-cam", "profile.csv"), "--roller-diameter", 16)[0] == 0
    cutting = {path.name for path in (tmp_path / "outputs/profile").glob("*-flank.*")}
    assert cutting == {"inner-flank.dxf", "outer-flank.dxf"}


def test_an_undercut_fails_with_a_roller_that_works(curvature, tmp_path):
    code, _, checks = curvature(ellipse(360), "--roller-diameter", 60)
    assert (code, advised(checks["undercut"]["message"])) == (1, 53.3)
    assert not list((tmp_path / "outputs/cam").glob("*-flank.*"))
    assert curvature(ellipse(360), "--roller-diameter", 53.3)[0] == 0


def test_a_tight_hollow_spoils_only_the_outer_flank(curvature):
    t = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    points = (40 + 25 * np.cos(t)) * np.exp(1j * t)
    code, _, checks = curvature(points, "--roller-diameter", 48)
    assert (code, checks["outer flank"]["status"]) == (0, "warn")
    assert curvature(points, "--roller-diameter", 48, "--side", "both")[0] == 1


def test_bad_points_and_flags(cli, tmp_path):
    (tmp_path / "two.csv").write_text("x,y\n1,2\n3,4\n3,4\n")
    for options, message in [
        ([], "two.csv: a circle needs three"),
        (["--roller-diameter", "nan"], "not a number"),
    ]:
        code, _, error = cli("curvature", "two.csv", *options)
        assert (code, message in error) == (2, True)


def rounded_box(points, radius):
    """The distance outside a box of 200 x 120 with round corners."""
    x, y = np.abs(points.real) - 100 + radius, np.abs(points.imag) - 60 + radius
    return np.hypot(np.maximum(x, 0), np.maximum(y, 0)) + np.minimum(np.maximum(x, y), 0) - radius


@pytest.mark.parametrize("source", ["dxf", "fillet points"])
def test_lines_and_fillets_give_true_flanks(curvature, tmp_path, source):
    centres = (95 + 55j, -95 + 55j, -95 - 55j, 95 - 55j)
    turns = np.exp(1j * np.linspace(0, np.pi / 2, 13))
    fillets = np.array([centre + 5 * 1j**i * turns for i, centre in enumerate(centres)])
    points, slack = fillets.ravel(), 0.01
    if source == "dxf":
        document = ezdxf.new(units=4)
        rows = [
            (p.real, p.imag, b) for f in fillets for p, b in ((f[0], np.tan(np.pi / 8)), (f[-1], 0))
        ]
        document.modelspace().add_lwpolyline(rows, "xyb", close=True)
        document.modelspace().add_line((-95, 60), (95, 60))
        document.saveas(points := tmp_path / "cam.dxf")
        slack = 1e-6
    code, figures, _ = curvature(points, "--roller-diameter", 5)
    assert (code, figures["corners"], figures["min_convex_radius_mm"]) == (
        0,
        0,
        approx(5, rel=1e-4),
    )
    (flank,) = dxf_contours(tmp_path / "outputs/cam/inner-flank.dxf")
    assert rounded_box(flank.points, 5) == approx(-2.5, abs=slack)


@pytest.mark.parametrize("law", ["constant-speed", "cycloidal"])
def test_dwells_may_be_given_by_few_points(curvature, tmp_path, law):
    steps = [{"law": law, "angle": 90, "lift": 20}, {"law": "dwell", "angle": 90}]
    steps += [{"law": law, "angle": 60, "lift": -20}, {"law": "dwell", "angle": 120}]
    angles = np.concatenate([np.arange(0, 91, 3), [120, 150], np.arange(180, 241, 3), [360]])
    rows = "".join(
        f"{a},{r:.4f}\n" for a, r in zip(angles, 60 + lift_of(steps, angles), strict=True)
    )
    (tmp_path / "cam.csv").write_text(f"angle,radius\n{rows}")
    _, figures, checks = curvature(tmp_path / "cam.csv", "--roller-diameter", 16)
    assert figures["corners"] == (4 if law == "constant-speed" else 0)
    assert checks["between points"]["status"] == "pass"
    degrees = np.arange(1.5, 360, 3)
    centres = (60 + lift_of(steps, degrees)) * np.exp(1j * np.radians(degrees))
    (flank,) = dxf_contours(tmp_path / "outputs/cam/inner-flank.dxf")
    assert flank.outside(centres) == approx(8, abs=0.03)


def test_too_few_points_for_the_shape_are_said_to_be(curvature):
    checks = curvature(ellipse(10), "--roller-diameter", 5)[2]
    assert checks["between points"]["status"] == "warn"


@pytest.mark.parametrize("last", [[-3e-5], [3e-5], [0.007], [0, 0.0524, 0.1047], [0.02, 0.07]])
def test_a_lap_may_end_near_its_start_or_run_past_it(curvature, last):
    turn = np.append(np.linspace(0, 2 * np.pi, 120, endpoint=False), last)
    points = 60 * np.cos(turn) + 40j * np.sin(turn)
    points[120:] += 0.0003
    figures = curvature(points)[1]
    assert (figures["points"], figures["min_concave_radius_mm"]) == (120, None)
    assert figures["min_convex_radius_mm"] == approx(40**2 / 60, rel=0.002)


def test_a_point_that_was_probed_twice_counts_once(curvature):
    points = ellipse(120)
    figures = curvature(np.insert(points, 50, points[50] + 0.001))[1]
    assert (figures["points"], figures["min_concave_radius_mm"]) == (120, None)


def test_a_roller_stands_off_at_the_corner_of_a_heart(curvature):
    """The flank is a parallel curve, trimmed where its two halves cross on the X axis."""
    degrees = np.arange(0, 360, 2)
    points = (30 + np.abs(degrees - 180) / 9) * np.exp(1j * np.radians(degrees))
    code, _, checks = curvature(points, "--roller-diameter", 20)
    assert (code, checks["undercut"]["status"]) == (0, "warn")
    assert "stands off by up to 0.101 mm" in checks["undercut"]["message"]
    assert checks["corners"]["message"].startswith("24.0°")
