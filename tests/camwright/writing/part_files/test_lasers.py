"""SVG files, and the files for a laser."""

import numpy as np
import pytest
import svgelements
from pytest import approx

from tests.readers import gdal_lines, output_of
from tests.support import (
    TOLERANCE,
    assert_advice_passes,
    built,
    check,
    dxf_circles,
    dxf_contours,
    evaluated,
    example,
)

LASER = {"process": "laser", "kerf": 0.3}


def svg_paths(path):
    """Each path's points in mm with Y up, as on the page, its colour, and the page's size."""
    page = svgelements.SVG.parse(str(path), ppi=25.4)
    # The reader's millimetre is 0.0393701 in.
    mm = 1 / (25.4 * 0.0393701) if page.values["width"].endswith("mm") else 1
    corner = complex(page.viewbox.x, page.viewbox.y) * page.width / page.viewbox.width
    paths = [element for element in page.elements() if isinstance(element, svgelements.Path)]
    assert all(
        isinstance(path[-1], svgelements.Close) and path.fill.value is None for path in paths
    )
    points = [
        np.concatenate([segment.npoint(np.linspace(0, 1, 9)) for segment in path[1:-1]]) @ [1, 1j]
        for path in paths
    ]
    assert all(0 < p.real.min() < p.real.max() < page.width for p in points)
    assert all(0 < p.imag.min() < p.imag.max() < page.height for p in points)
    return [mm * (p + corner).conj() for p in points], [path.stroke.hex for path in paths]


@pytest.mark.parametrize("units", ["mm", "inch"])
def test_an_svg_is_the_dxf_at_true_size(units, files, tmp_path):
    folder = built(example("groove-cam", machining__units=units), tmp_path / "a", "svg")[1]
    dxf = files("groove-cam", "dxf") / "cam.dxf"
    paths, colours = svg_paths(folder / "cam.svg")
    contours, circles = dxf_contours(dxf), dxf_circles(dxf)
    assert len(paths) == len(contours) + len(circles)
    assert colours == ["#0000ff"] * 2 + ["#ff0000"] * (len(paths) - 2)
    for points in paths:
        gaps = [np.abs(contour.outside(points)).max() for contour in contours]
        gaps += [np.abs(np.abs(points - centre) - radius).max() for centre, radius in circles]
        assert min(gaps) < 2e-5
    assert np.abs(paths[-1]).max() == approx(max(radius for _, radius in circles))


def test_a_barrel_s_svg_wraps_round_it(tmp_path):
    folder = built(example("barrel-cam"), tmp_path, "svg,dxf")[1]
    page = svgelements.SVG.parse(str(folder / "cam-unrolled.svg"), ppi=25.4)
    paths = [element for element in page.elements() if isinstance(element, svgelements.Path)]
    lines = gdal_lines(folder / "cam-unrolled.dxf")
    assert {path.stroke.hex for path in paths} == {"#000000"}
    assert [path.length() for path in paths] == approx(
        [np.abs(np.diff(line)).sum() for line in lines], rel=1e-5
    )


@pytest.mark.parametrize("entities", ["polylines", "splines"])
def test_the_beam_runs_half_a_kerf_into_the_waste(entities, tmp_path):
    plate = {"bore": 20, "bolt_count": 3, "bolt_circle": 50, "bolt_diameter": 5}
    nominal = built(example("disc-cam", plate=plate), tmp_path / "a")[1] / "cam.dxf"
    design = example("disc-cam", plate=plate, machining=LASER | {"dxf_entities": entities})
    result, folder = built(design, tmp_path, "dxf,svg")
    (outline, bore), (*holes, inner, outer) = (
        dxf_contours(nominal),
        svg_paths(folder / "cam.svg")[0],
    )
    assert outline.outside(outer) == approx(0.15, abs=2e-5)
    assert bore.outside(inner) == approx(-0.15, abs=2e-5)
    assert [np.ptp(hole.real) for hole in holes] == approx([4.7] * 3, abs=0.01)
    assert [radius for _, radius in dxf_circles(folder / "cam.dxf")] == approx([2.35] * 3)
    if entities == "polylines":
        beam = dxf_contours(folder / "cam.dxf")[0]
        assert np.abs(beam.outside(outer)).max() < 2e-5
    else:
        lines = [line for line in gdal_lines(folder / "cam.dxf") if abs(line[0]) > 39]
        assert outline.outside(np.concatenate(lines)) == approx(0.15, abs=1.2 * TOLERANCE)
    assert "turn the machine's own offset off" in check(result, "laser").message


def test_a_laser_has_no_milling_checks_or_files():
    from camwright._writing.formats import plan_files

    def names(**changes):
        return {file.name for file in plan_files(example("disc-cam", **changes)._outcome(), None)}

    milled, lasered = names(), names(machining=LASER)
    assert (lasered - milled, milled - lasered) == ({"cam.svg"}, {"cam.nc", "cam-boring.csv"})
    result = evaluated(
        "disc-cam", machining=LASER, plate={"bore": 3, "keyway": False, "thickness": 90}
    )
    assert {c.status for c in result.checks} == {"pass"}
    assert "cutter" not in {c.name for c in result.checks}


def test_the_drawing_says_that_the_dxf_is_offset(tmp_path):
    folder = built(example("single-dwell", machining=LASER), tmp_path, "pdf")[1]
    assert "it lies 0.15 mm into the waste" in output_of("pdftotext", folder / "cam.pdf", "-")


def test_a_laser_can_t_cut_a_groove():
    found = check(evaluated("groove-cam", machining=LASER), "laser")
    assert (found.status, found.message[-31:]) == ("fail", 'set machining.process to "mill"')


@pytest.mark.parametrize("plate", [{"bore": 1, "keyway": False}, {"bore": 8}])
def test_a_kerf_wider_than_a_hole_or_a_keyway_fails(plate):
    keys = {"plate": plate, "machining__process": "laser", "machining__kerf": 2.5}
    assert "too wide" in assert_advice_passes("disc-cam", "laser", **keys)


@pytest.mark.parametrize(
    ("name", "machining", "unused"),
    [
        ("disc-cam", {"kerf": 0.2}, "machining.kerf"),
        ("disc-cam", LASER | {"cutter_diameter": 50}, "machining.cutter_diameter"),
        ("barrel-cam", {"process": "laser"}, "machining.process"),
        ("globoidal-indexer", {"control": "fanuc"}, "no G-code doesn't use machining.control"),
    ],
)
def test_keys_of_the_other_process_warn(name, machining, unused):
    result = evaluated(name, machining=machining)
    assert result.passed
    assert unused in check(result, "unused keys").message
