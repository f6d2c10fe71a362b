"""DXF files as CAD programs write them: units, layers, blocks, planes and each kind of entity."""

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44
from pytest import approx

import camwright
from tests.drawings import add_cam, assert_is_the_cam, new, read, saved, surveyed, xy

TURN = np.radians(np.arange(0, 360, 7.5))
POINTS = 60 * np.cos(TURN) + 40j * np.sin(TURN)


def on_ellipse(points):
    return np.hypot(points.real / 60, points.imag / 40) == approx(1, abs=1e-6)


@pytest.mark.parametrize("kind", ["ellipse", "spline", "lines", "block", "binary", "3d"])
def test_a_contour_from_a_dxf(kind, tmp_path):
    document, space = new(units=1)
    space.add_circle((0, 0), 0.3)
    ends = xy(*POINTS / 25.4)
    if kind == "lines":
        for index in np.random.default_rng(1).permutation(len(ends)):
            space.add_line(*[ends[index - 1], ends[index]][:: (-1) ** int(index)])
    elif kind == "block":
        document.blocks.new("cam").add_ellipse((0, 0), (0, 30 / 25.4), 2 / 3)
        space.add_blockref("cam", (0, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    elif kind == "3d":
        space.add_polyline3d([(x, y, 7) for x, y in ends], close=True)
    else:
        ellipse = space.add_ellipse((0, 0), (60 / 25.4, 0), 2 / 3)
        if kind == "spline":
            ellipse.to_spline()
    document.saveas(tmp_path / "cam.dxf", fmt="bin" if kind == "binary" else "asc")
    points, check = read((tmp_path / "cam.dxf").read_bytes(), tmp_path)
    assert on_ellipse(points)
    assert (len(points) > 47, "contour 1 of 2" in check.message) == (True, True)
    assert check.status == "pass"


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("code", "mm"),
    list(
        enumerate(
            [
                *(
                    25.4,
                    304.8,
                    1609344,
                    1,
                    10,
                    1e3,
                    1e6,
                    2.54e-5,
                    0.0254,
                    914.4,
                    1e-7,
                    1e-6,
                    1e-3,
                    100,
                ),
                *(1e4, 1e5, 1e12, 1.495978707e14, 9.46073047e18, 3.08567758e19),
                *(304.8006096, 25.4000508, 914.4018288, 1609347.2187),
            ],
            start=1,
        )
    ),
)
def test_every_unit(code, mm, tmp_path):
    document, space = new(code)
    space.add_circle((0, 0), 43 / mm)
    points, check = read(document, tmp_path)
    assert (np.abs(points), check.status) == (approx(43, rel=1e-8), "pass")


@pytest.mark.parametrize(("code", "radius", "mm"), [(6, 40, 40), (1, 40, 1016), (0, 1.5, 1.5)])
def test_an_unlikely_unit_is_doubted_until_it_is_given(code, radius, mm, tmp_path):
    document, space = new(code)
    space.add_circle((0, 0), radius)
    points, check = read(document, tmp_path)
    assert (abs(points[0]), check.status) == (approx(mm), "warn")
    points, check = read(document, tmp_path, length_unit="cm")
    assert (abs(points[0]), check.status) == (approx(10 * radius), "pass")


def test_an_unknown_unit_is_refused_and_a_missing_one_is_mm(tmp_path):
    document, space = new()
    add_cam(space)
    document.header["$INSUNITS"] = 77
    with pytest.raises(camwright.InputError, match=r"code 77.*--length-unit"):
        read(document, tmp_path)
    bare = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n30\n0\nENDSEC\n0\nEOF\n"
    points, check = read(bare, tmp_path)
    assert (abs(points[0]), check.status) == (30, "pass")
    assert "cut off" in read(bare.replace("0\nEOF\n", ""), tmp_path)[1].message


@pytest.mark.parametrize("how", ["freeze", "off", "invisible", "paper", "frozen insert"])
def test_what_does_not_show_is_not_read(how, tmp_path):
    document, space = new()
    add_cam(space)
    layer = document.layers.add("OLD")
    place = document.paperspace() if how == "paper" else space
    if how == "frozen insert":
        space.add_blockref((place := document.blocks.new("B")).name, (0, 0), {"layer": "OLD"})
    style = {"layer": "A" if how == "frozen insert" else "OLD", "invisible": how == "invisible"}
    place.add_ellipse((0, 0), (60, 0), 0.7, dxfattribs=style)
    {"freeze": layer.freeze, "frozen insert": layer.freeze, "off": layer.off}.get(how, int)()
    assert "left out" in assert_is_the_cam(document, tmp_path)


def test_a_hidden_cam_is_not_lost_in_silence(tmp_path):
    document, space = new()
    document.layers.add("CAM").off()
    add_cam(space, layer="CAM")
    with pytest.raises(camwright.InputError, match='switched-off layer "CAM"'):
        read(document, tmp_path)
    space.add_circle((0, 0), 5)
    assert read(document, tmp_path)[1].status == "warn"


def test_a_drawing_in_paper_space_alone(tmp_path):
    document, _ = new()
    add_cam(document.paperspace())
    assert_is_the_cam(document, tmp_path)


def test_layer_0_of_a_block_takes_the_layer_of_its_insert(tmp_path):
    document, space = new()
    block = document.blocks.new("B")
    for entity in add_cam(space, layer="CUT")[:2]:
        entity.dxf.layer = "0"
        space.move_to_layout(entity, block)
    space.add_blockref("B", (0, 0), {"layer": "CUT"})
    assert 'its one contour, on layer "CUT"' in assert_is_the_cam(document, tmp_path)


@pytest.mark.parametrize("seed", range(4))
def test_nested_blocks_that_are_mirrored_and_stretched(seed, tmp_path):
    random = np.random.default_rng(seed)
    document, space = new()
    block = document.blocks.new("B0", base_point=(3, 4))
    block.add_arc((0, 0), 30, 0, 100)
    block.add_arc((0, 0), 30, 180, 80, dxfattribs={"extrusion": (0, 0, -1)})
    expected, base = 30 * np.exp(1j * np.radians(np.arange(360))), 3 + 4j
    for level in range(1, 13):
        x, y = random.uniform(0.8, 1.25, 2) * random.choice([-1, 1], 2)
        turn, shift = random.uniform(0, 360), complex(*random.uniform(-9, 9, 2))
        outer = document.blocks.new(f"B{level}") if level < 12 else space
        outer.add_blockref(block.name, *xy(shift), {"xscale": x, "yscale": y, "rotation": turn})
        local = expected - base
        expected = (x * local.real + 1j * y * local.imag) * np.exp(1j * np.radians(turn)) + shift
        block, base = outer, 0
    points = read(document, tmp_path)[0]
    assert np.abs(points[:, None] - expected).min(axis=0).max() < 1e-6


def test_a_grid_of_blocks(tmp_path):
    document, space = new()
    document.blocks.new("B").add_circle((0, 0), 5)
    space.add_blockref("B", (0, 0), {"rotation": 90, "xscale": 2, "yscale": 2}).grid(
        (2, 2), (30, 50)
    )
    centres = {read(document, tmp_path, contour=n)[0][:-1].mean().round(6) for n in (1, 2, 3, 4)}
    assert centres == {0, 50j, -30, -30 + 50j}


def test_a_block_that_contains_itself(tmp_path):
    document, space = new()
    document.blocks.new("A").add_blockref("B", (0, 0))
    document.blocks.new("B").add_blockref("A", (1, 0))
    space.add_blockref("A", (0, 0))
    with pytest.raises(camwright.InputError, match='"A" contains itself'):
        read(document, tmp_path)


UNREAD = {
    "REGION": lambda document, space: space.add_region().__setattr__("sab", b"x"),
    "3DFACE": lambda document, space: space.add_3dface([(0, 0), (50, 0), (0, 50)]),
    "a mesh": lambda document, space: space.add_polyface().append_face([(0, 0), (90, 0), (0, 90)]),
    "missing block": lambda document, space: space.add_blockref("GONE", (0, 0)),
    "external reference": lambda document, space: (
        document.add_xref_def("cam.dwg", "X"),
        space.add_blockref("X", (0, 0)),
    ),
}


@pytest.mark.parametrize("name", UNREAD)
def test_what_cannot_be_read_is_named(name, tmp_path):
    document, space = new()
    add_cam(space)
    UNREAD[name](document, space)
    assert name in assert_is_the_cam(document, tmp_path, "warn")


@pytest.mark.parametrize("kind", ["ACAD_PROXY_ENTITY", "VENDOR_CAM", "SPLINE"])
def test_a_foreign_or_faulty_entity_is_named(kind, tmp_path):
    document, space = new()
    add_cam(space)
    space.add_xline((0, 0), (1, 0))
    text = saved(document, tmp_path).read_text().replace("\nXLINE\n", f"\n{kind}\n")
    text = text.replace("AcDbXline", "AcDbSpline" if kind == "SPLINE" else "AcDbProxyEntity")
    assert kind in assert_is_the_cam(text, tmp_path, "warn")


def test_the_frame_of_a_fitted_polyline_is_no_part_of_it(tmp_path):
    document, space = new()
    line = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    line.append_vertices([(90, 0)], {"flags": 16})
    line.append_vertices(xy(*POINTS), {"flags": 8})
    line.append_vertices([(0, 70), (-90, 0), (0, -70)], {"flags": 16})
    assert read(document, tmp_path)[0][:-1] == approx(POINTS)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (Matrix44.x_rotate(np.pi / 2), "the XZ plane"),
        (Matrix44.x_rotate(np.pi / 2) @ Matrix44.z_rotate(np.pi / 2), "the YZ plane"),
        (Matrix44.x_rotate(np.pi / 6), "tilted by 30°"),
        (Matrix44.x_rotate(np.pi) @ Matrix44.translate(0, 0, 9), "contour 1 of 2"),
    ],
)
def test_other_planes(matrix, words, tmp_path):
    document, space = new()
    for entity in [*add_cam(space), space.add_circle((0, 0), 5)]:
        entity.transform(matrix)
    assert words in assert_is_the_cam(document, tmp_path)


def test_the_wireframe_of_a_plate_and_lines_at_odd_heights(tmp_path):
    document, space = new()
    for bottom, top in zip(add_cam(space), add_cam(space), strict=True):
        top.translate(0, 0, 10)
        if top.dxftype() == "LINE":
            space.add_line(bottom.dxf.start, top.dxf.start)
    assert_is_the_cam(document, tmp_path)
    document, space = new()
    add_cam(space)[2].translate(0, 0, 3)
    assert_is_the_cam(document, tmp_path)


def test_a_curve_that_is_not_flat_is_doubted(tmp_path):
    document, space = new()
    space.add_polyline3d([(p.real, p.imag, p.real**2 / 500) for p in POINTS], close=True)
    assert "not flat" in read(document, tmp_path)[1].message


@pytest.mark.parametrize("clockwise", [False, True])
def test_the_boundary_of_a_hatch(clockwise, tmp_path):
    document, space = new()
    edges = space.add_hatch().paths.add_edge_path()
    for entity in (entities := add_cam(space)):
        dxf = entity.dxf
        if entity.dxftype() == "LINE":
            edges.add_line(dxf.start.vec2, dxf.end.vec2)
        else:
            edges.add_arc(
                dxf.center.vec2, dxf.radius, dxf.start_angle, dxf.end_angle, not clockwise
            )
    assert "its one contour" in assert_is_the_cam(document, tmp_path)
    for entity in entities:
        space.delete_entity(entity)
    space.add_circle((0, 0), 5)
    assert "hatch" in assert_is_the_cam(document, tmp_path, "warn")


@pytest.mark.parametrize("kind", ["rational", "periodic", "fit points"])
def test_closed_splines(kind, tmp_path):
    document, space = new()
    circle, spline, radius = 30 * np.exp(1j * TURN), space.add_spline(), 30
    if kind == "rational":
        spline.apply_construction_tool(ezdxf.math.rational_bspline_from_arc((0, 0), 30))
    elif kind == "periodic":
        spline.set_closed([(x, y, 0) for x, y in xy(*circle)])
        radius = 30 * (2 + np.cos(TURN[1])) / 3
    else:
        spline.fit_points, spline.closed = [(x, y, 0) for x, y in xy(*circle)], True
    assert np.abs(read(document, tmp_path)[0]) == approx(radius, abs=1e-4)
    figures = surveyed(document, tmp_path)[0]
    assert (figures["corners"], figures["min_convex_radius_mm"]) == (0, approx(radius, rel=0.005))


def test_a_kink_in_a_spline_is_a_corner(tmp_path):
    document, space = new()
    poles = [(-20, 0), (0, 20), (20, 0), (0, -20), (-20, 0)]
    space.add_open_spline(poles, 2, [0, 0, 0, 1, 1, 2, 2, 2])
    figures = surveyed(document, tmp_path)[0]
    assert (figures["corners"], figures["corner_deg"]) == (2, approx(90, abs=1e-3))
    assert figures["min_convex_radius_mm"] == approx(20, rel=1e-4)
