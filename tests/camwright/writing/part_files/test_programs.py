"""What a machinist asks of a program besides its shape: cutter, entries, stops and dialect."""

import re

import numpy as np
import pytest
from pytest import approx

import camwright
from tests.programs import Shape, assert_cuts, cutter_of, fine_folder, header_of
from tests.readers import rs274
from tests.support import TOLERANCE, built, check, dxf_contours, evaluated, example


def program_of(name, tmp_path, **changes):
    return built(example(name, **changes), tmp_path, "gcode,dxf")[1] / "cam.nc"


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return Shape(fine_folder(example("disc-cam"), tmp_path_factory.mktemp("disc")) / "cam.dxf")


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("plate", "cutter", "status", "left"),
    [
        ({"bore": 20}, 12, "pass", "keyway, to broach"),
        ({"bore": 8}, 6, "pass", "keyway, to broach"),
        ({"bore": 8, "keyway": False}, 6, "pass", "flute length of 12.3 mm"),
        ({"bore": 8, "thickness": 2}, 6, "pass", "keyway, to broach"),
        ({"bore": 3, "keyway": False}, 12, "warn", "1 hole smaller than the cutter, to drill"),
        ({"bore": 8, "thickness": 40}, 20, "warn", "1 bore too small to mill"),
        ({"bore": 30, "thickness": 90}, 20, "warn", "are 4.51 diameters long"),
    ],
)
def test_the_flanks_size_the_cutter(plate, cutter, status, left, tmp_path):
    result, folder = built(example("disc-cam", plate=plate), tmp_path, "gcode,dxf")
    found, path = check(result, "cutter"), folder / "cam.nc"
    assert (cutter_of(path), found.status) == (cutter, status)
    assert left in found.message
    assert f"Flute length: {plate.get('thickness', 12) + 0.3:g} mm" in header_of(path)
    points = np.unique(np.concatenate([m.points[::9] for m in rs274(path) if m.z < 0]))
    assert Shape(folder / "cam.dxf").air(points).min() >= cutter / 2 - 2 * TOLERANCE


@pytest.mark.parametrize(("cutter", "status"), [(3, "warn"), (3.075, "pass")])
def test_flutes_of_over_four_diameters_warn(cutter, status):
    assert (
        check(evaluated("disc-cam", machining__cutter_diameter=cutter), "cutter").status == status
    )


@pytest.mark.one_in(3)
@pytest.mark.parametrize("name", ["groove-cam", "linear-cam", "spring-coupling"])
def test_the_cutter_comes_down_fast_and_enters_on_a_ramp(name, files):
    for path in files(name, "gcode").glob("*.nc"):
        moves = rs274(path)
        falling = [m for m in moves if not m.rapid and m.z < m.start_z]
        assert max(m.start_z for m in falling) == 1
        level = [m.z for m in moves if m.stage == "outline: finishing" and m.start_z == m.z < 0]
        tab_top = max(level) if "Tabs hold" in header_of(path) else -np.inf
        for move in (m for m in falling if m.z < 0):
            steepest = 1 / 6 if "finishing" in move.stage else np.tan(np.radians(5))
            steepest = 1 / 3 if move.start_z <= tab_top else steepest
            assert move.start_z - move.z <= steepest * move.length * 1.001 + 2e-4
        minutes = sum(np.hypot(m.length, m.z - m.start_z) / m.feed for m in moves if not m.rapid)
        stated = float(re.search(r"Run time: about (\S+) min", header_of(path))[1])
        assert stated == approx(minutes, rel=0.05, abs=0.1)


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("bore", "keyway"), [(8, True), (8.0003, True), (8.4, True), (8, False), (8.0003, False)]
)
def test_a_bore_of_about_the_cutter_s_size_is_cut_right_through(bore, keyway, tmp_path):
    plate = {"bore": bore, "keyway": keyway, "thickness": 3}
    moves = rs274(program_of("disc-cam", tmp_path, plate=plate, machining__cutter_diameter=8))
    inside = [m for m in moves if m.z < 0 and not m.after_stop]
    assert min(m.z for m in inside) == -3.3
    assert max(np.abs(m.points.real).max() for m in inside) == approx(bore / 2 - 4, abs=3e-4)


def test_no_ramp_falls_faster_than_the_plunge_feed(tmp_path):
    moves = rs274(program_of("disc-cam", tmp_path, machining={"plunge_feed": 5, "tabs": 3}))
    falls = [(m, m.start_z - m.z) for m in moves if not m.rapid and m.start_z - m.z > 0.05]
    assert max(m.feed * fall / np.hypot(m.length, fall) for m, fall in falls) == approx(5, rel=0.01)


def test_the_cutter_parks_clear_of_the_part_for_the_stop(files):
    moves = rs274(files("disc-cam", "gcode") / "cam.nc")
    parked = [m for m in moves if not m.after_stop][-1]
    outline = dxf_contours(files("disc-cam", "dxf") / "cam.dxf")[0]
    assert parked.z == moves[-1].z == 15
    assert outline.outside(np.array([parked.points[-1], moves[-1].points[-1]])).min() > 25 + 6


@pytest.mark.parametrize("more", [{}, {"compensation": "control", "milling": "conventional"}])
def test_tabs_are_on_the_dwells_and_nothing_cuts_them(more, disc, tmp_path):
    path = program_of("disc-cam", tmp_path, machining={"tabs": 4, **more})
    moves = assert_cuts(path, disc, TOLERANCE + 2e-4, bool(more), climb=not more)
    assert not any(move.after_stop for move in moves)
    over = [m for m in moves if m.stage == "outline: finishing" and m.start_z == m.z == -10]
    middles = np.array([m.points[len(m.points) // 2] for m in over])
    assert sum(m.length for m in over) == approx(4 * (6 + 12), abs=0.1)
    assert np.abs(np.abs(np.abs(middles) - 56) - 10).max() < 0.002
    assert len(np.unique(np.angle(middles).round(1))) == 4
    deep = np.concatenate([m.points[1:-1] for m in moves if min(m.z, m.start_z) < -10.001])
    assert np.abs(deep[:, None] - middles).min() > 6 + 2.9


def test_tabs_keep_off_a_rail_s_flank_where_they_can(tmp_path):
    moves = rs274(program_of("linear-cam", tmp_path, machining__tabs=2))
    top = 2 - example("linear-cam").to_dict()["plate"]["thickness"]
    over = [m for m in moves if m.stage == "outline: finishing" and m.start_z == m.z == top]
    assert sum(m.length for m in over) == approx(2 * (6 + 6), abs=0.1)
    assert all(min(np.ptp(m.points.real), np.ptp(m.points.imag)) < 1e-3 for m in over)


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("plate", "machining", "tabs"),
    [
        ({"bore": 0}, {}, 4),
        ({"bore": 3, "keyway": False}, {}, 4),
        ({"bore": 0}, {"tabs": 0}, 0),
        ({"bore": 20}, {}, 0),
    ],
    ids=["no hole", "a hole that is not milled", "none wanted", "a bore"],
)
def test_a_part_that_nothing_else_holds_gets_tabs(plate, machining, tabs, tmp_path):
    moves = rs274(program_of("disc-cam", tmp_path, plate=plate, machining=machining))
    over = [m for m in moves if m.stage == "outline: finishing" and m.start_z == m.z == -10]
    assert sum(m.length for m in over) == approx(tabs * (6 + 12), abs=0.1)


@pytest.mark.parametrize("machining", [{}, {"tabs": 0}])
def test_a_report_keeps_its_design_s_tabs(machining, tmp_path):
    path = program_of("single-dwell", tmp_path, machining=machining)
    again = built(camwright.load(path.parent / "report.json"), tmp_path, "gcode")[1] / "cam.nc"
    assert ("Tabs hold" in header_of(path)) == ("Tabs hold" in header_of(again)) == (not machining)


@pytest.mark.parametrize("name", ["single-dwell", "window", "spring-coupling"])
def test_no_example_is_cut_free_before_it_is_held(name, files):
    for path in files(name, "gcode").glob("*.nc"):
        assert "Tabs hold the part" in header_of(path) or rs274(path)[-1].after_stop


def test_a_fanuc_gets_the_cutter_s_radius_in_a_register_of_its_own(tmp_path):
    path = program_of(
        "disc-cam", tmp_path, machining={"control": "fanuc", "compensation": "control"}
    )
    assert "THE RADIUS, 6 MM, IN OFFSET D21" in header_of(path)
    words = re.sub(r"\(.*\)", "", path.read_text()).split()
    assert {word for word in words if word[0] in "DH"} == {"D21", "H1"}


def test_a_very_flat_arc_needs_no_ninth_digit(tmp_path):
    steps = [{"law": "harmonic", "length": 200, "lift": lift} for lift in (0.68, -0.68)]
    design = example("linear-cam", motion=steps, machining={"tolerance": 0.01})
    path = built(design, tmp_path, "gcode")[1] / "cam.nc"
    numbers = re.findall(r"[XYZIJF]-?(\d+)\.(\d+)", re.sub(r"\(.*\)", "", path.read_text()))
    assert max(len(whole + decimals) for whole, decimals in numbers) <= 8
    assert_cuts(path, Shape(fine_folder(design, tmp_path) / "cam.dxf"), slack=0.0101)


def test_more_tabs_than_there_is_room_for_warn(tmp_path):
    result, folder = built(example("disc-cam", machining__tabs=24), tmp_path, "gcode")
    assert check(result, "tabs").status == "warn"
    assert "only 9 on cam" in check(result, "tabs").message
    assert "9 in all" in header_of(folder / "cam.nc")


@pytest.mark.parametrize("control", ["portable", "linuxcnc", "grbl", "fanuc"])
def test_each_dialect(control, disc, tmp_path):
    path = program_of("disc-cam", tmp_path, machining__control=control)
    text = path.read_text("ascii")
    words = re.sub(r"\(.*\)", "", text).split()
    assert ("G54" in words) == (control != "portable")
    assert ("G91.1" in words) == (control in ("linuxcnc", "grbl"))
    assert ("G43" in words) == ("tool length" in text.lower()) == (control == "fanuc")
    if control == "fanuc":
        assert (words[:2], words[-2:]) == (["%", "O1001"], ["M30", "%"])
        assert (text.upper(), ":" in text, "G61" in words) == (text, False, False)
        first_z = next(index for index, word in enumerate(words) if word[0] == "Z")
        assert {"G54", "T1", "M6", "G43", "H1"} <= set(words[:first_z])
        # The interpreter has no O number, and no home: it starts on the top face.
        path.write_text(text.replace("O1001", "G0 Z100.").replace("G91 G28 Z0.\n", ""))
    elif control == "grbl":
        assert not {"%", "M6", "G49", "G41"} & set(words)
    assert_cuts(path, disc, compensated=control == "fanuc")


def test_linuxcnc_s_program_runs_after_one_with_absolute_centres(disc, tmp_path):
    path = program_of("disc-cam", tmp_path, machining__control="linuxcnc")
    path.write_text("G90.1\n" + path.read_text())
    assert_cuts(path, disc)


def test_a_compensated_program_says_that_it_applies_a_tool_length(tmp_path):
    path = program_of("disc-cam", tmp_path, machining__compensation="control")
    assert "G43 H1" in path.read_text()
    assert "Tool length: the program loads tool 1" in header_of(path)


def test_grbl_can_t_compensate():
    with pytest.raises(camwright.InputError, match=r"machining\.compensation.*Grbl has no G41"):
        example("disc-cam", machining={"control": "grbl", "compensation": "control"})
