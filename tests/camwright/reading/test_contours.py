"""Finding the cam among all else on a sheet, and telling its chords from its lines."""

import numpy as np
import pytest
from pytest import approx

from tests.drawings import (
    CLUTTER,
    add_box,
    add_cam,
    assert_is_the_cam,
    centre_lines,
    frame,
    new,
    off_cam,
    radial_lines,
    read,
    surveyed,
    xy,
)


@pytest.mark.parametrize("bore", [True, False])
@pytest.mark.parametrize("name", CLUTTER)
def test_the_cam_among_other_lines(name, bore, tmp_path):
    document, space = new()
    CLUTTER[name](space)
    add_cam(space)
    if bore:
        space.add_circle((0, 0), 5)
    assert_is_the_cam(document, tmp_path)


def test_the_outline_of_arcs_and_lines_stays_exact(tmp_path):
    document, space = new()
    add_cam(space)
    figures = surveyed(document, tmp_path)[0]
    assert (figures["corners"], figures["min_smoothed_radius_mm"]) == (0, approx(8, abs=1e-9))


@pytest.mark.parametrize("slip", [0.0005, 0.05, -0.05])
def test_small_gaps_and_overlaps_are_closed(slip, tmp_path):
    document, space = new()
    line = add_cam(space)[1]
    line.dxf.end += (line.dxf.end - line.dxf.start).normalize(slip)
    radial_lines(space)
    assert_is_the_cam(document, tmp_path, "pass" if abs(slip) < 0.002 else "warn")


def test_a_wide_gap_is_doubted(tmp_path):
    document, space = new()
    space.delete_entity(add_cam(space)[1])
    space.add_circle((0, 0), 5)
    points, check = read(document, tmp_path)
    assert (off_cam(points) < 1e-9, "is open" in check.message) == (True, True)


@pytest.mark.parametrize("kind", ["circles", "overlap"])
def test_untrimmed_lines(kind, tmp_path):
    document, space = new()
    base, line, nose, _ = add_cam(space)
    if kind == "circles":
        for arc in (base, nose):
            space.add_circle(arc.dxf.center, arc.dxf.radius)
            space.delete_entity(arc)
    else:
        base.dxf.end_angle = 200.3
        space.add_arc((0, 0), 20, 170.6, 300)
        line.dxf.end += (line.dxf.end - line.dxf.start) / 4
    assert "pieced" in assert_is_the_cam(document, tmp_path, "warn", within=1e-5)


def test_two_cams_are_a_doubt_that_the_flag_settles(tmp_path):
    document, space = new()
    add_cam(space)
    space.add_ellipse((100, 0), (30, 0), 0.9, dxfattribs={"layer": "EXHAUST"})
    assert 'instead be contour 2, on layer "0"' in read(document, tmp_path)[1].message
    points, check = read(document, tmp_path, contour=2)
    assert (off_cam(points) < 1e-9, check.status) == (True, "pass")


@pytest.mark.parametrize("framed", [True, False])
@pytest.mark.parametrize("bore", ["round", "square", "keyed"])
def test_an_eccentric_is_told_from_its_bore(bore, framed, tmp_path):
    document, space = new()
    space.add_circle((2, 0), 14)
    centre_lines(space)
    if framed:
        frame(space)
    if bore == "round":
        space.add_circle((0, 0), 8)
    elif bore == "square":
        add_box(space, -2, -2, 2, 2)
    else:
        rows = [(8, 2, 8.12), (8, -2, 0), (10, -2, 0), (10, 2, 0)]
        space.add_lwpolyline(rows, "xyb", close=True)
    points, check = read(document, tmp_path)
    assert (np.abs(points - 2), check.status) == (approx(14), "pass")


def test_a_plate_with_a_shallow_profile_is_no_frame(tmp_path):
    document, space = new()
    top = [(200, 60, 0), (120, 60, 0.1), (80, 60, 0), (0, 60, 0)]
    space.add_lwpolyline([(0, 0, 0), (200, 0, 0), *top], "xyb", close=True)
    space.add_lwpolyline([(20, 20, 0), (50, 20, 1), (50, 30, 0), (20, 30, 1)], "xyb", close=True)
    points, check = read(document, tmp_path)
    assert (np.ptp(points.real), check.status) == (200, "pass")
    assert np.abs(points[points.imag > 60.001] - (100 - 39j)) == approx(101)


def test_very_fine_chords_are_no_box(tmp_path):
    document, space = new()
    points = 40 * np.cos(turn := np.arange(2000) * np.pi / 1000) + 30j * np.sin(turn)
    space.add_lwpolyline(xy(*points), close=True)
    space.add_circle((0, 0), 5)
    found, check = read(document, tmp_path)
    assert (found[:-1], check.status) == (approx(points), "pass")


@pytest.mark.parametrize("count", [5, 36])
def test_single_points_round_a_bore(count, tmp_path):
    document, space = new()
    points = 40 * np.cos(turn := np.arange(count) * 2 * np.pi / count) + 30j * np.sin(turn)
    for point in xy(*points):
        space.add_point(point)
    space.add_circle((0, 0), 5)
    assert read(document, tmp_path)[0] == approx(points)


@pytest.mark.parametrize("decimals", [3, 12])
@pytest.mark.parametrize("step", [1, 5])
def test_chords_beside_a_true_arc_are_points_on_a_curve(step, decimals, tmp_path):
    """Half an ellipse of 45 by 40, whose least radius is 40²/45, on half a circle."""
    turn = np.radians(np.arange(-90, 91, step))
    points = (45 * np.cos(turn) + 40j * np.sin(turn)).round(decimals)
    document, space = new()
    rows = [(x, y, 0) for x, y in xy(*points[:-1])]
    space.add_lwpolyline([*rows, (0, 40, 1)], "xyb", close=True)
    figures = surveyed(document, tmp_path)[0]
    assert (figures["corners"], figures["min_concave_radius_mm"]) == (0, None)
    assert figures["min_convex_radius_mm"] == approx(40**2 / 45, rel=0.01)


@pytest.mark.parametrize("land", [0.3, 0.9, 2.5, 5])
@pytest.mark.parametrize("source", ["dxf", "csv"])
def test_close_corners_stay_apart(source, land, tmp_path):
    hollow = 22j + 11 * np.exp(1j * np.radians(np.arange(-134, -45, 4)))
    top = np.array([hollow[0] - land, *hollow, hollow[-1] + land])
    points = np.append(top, -top)
    drawing, space = new()
    space.add_lwpolyline(xy(*points), close=True)
    if source == "csv":
        drawing = "x,y\n" + "".join(f"{x:.8f},{y:.8f}\n" for x, y in xy(*points, points[0]))
    figures, checks = surveyed(drawing, tmp_path)
    assert (figures["corners"], figures["min_concave_radius_mm"]) == (8, approx(11, rel=1e-4))
    assert checks["corners"].message.count(f"{top[0].imag:.2f}") == 8
    assert [word[:2] for word in checks["corners"].message.split() if "°" in word][3:5] == [
        "90",
        "44",
    ]


def test_an_eccentric_is_not_the_rim_of_its_hub(tmp_path):
    document, space = new()
    space.add_circle((8, 0), 30)
    space.add_lwpolyline(xy(*12 * np.exp(1j * np.pi * np.arange(6) / 3)), close=True)
    space.add_circle((0, 0), 5)
    assert surveyed(document, tmp_path)[0]["min_convex_radius_mm"] == pytest.approx(30)
