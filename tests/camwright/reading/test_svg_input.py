"""SVG outlines: units, transforms, copies, styles and safe XML."""

import numpy as np
import pytest
from pytest import approx

import camwright
from tests.drawings import ON_BASE, ON_NOSE, assert_is_the_cam, read, surveyed

MM = 'width="80mm" height="60mm" viewBox="0 0 80 60"'
ELLIPSE = '<ellipse cx="40" cy="30" rx="30" ry="20"/>'
OUTLINE = (
    f"M10,{ON_BASE.imag} A20 20 0 1 1 10 {-ON_BASE.imag} L28 {-ON_NOSE.imag} "
    f"a8,8 0 01 0,{2 * ON_NOSE.imag}z"
)
CAM = f'<path id="cam" d="{OUTLINE}"/>'
DECOY = '<ellipse rx="70" ry="50" {}/>'


def svg(body, page=MM, before=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"{before}<svg {spaces} {page}>{body}</svg>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_ellipse_with_y_up(encoding, tmp_path):
    data = svg(ELLIPSE).encode(encoding)
    figures, checks = surveyed(data, tmp_path)
    assert figures["min_convex_radius_mm"] == approx(20**2 / 30, rel=1e-4)
    assert checks["reading"].status == "pass"
    assert read(data, tmp_path)[0][:-1].mean() == approx(40 - 30j)


INKSCAPE = 'xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:version='


@pytest.mark.parametrize(
    ("page", "before", "unit", "status"),
    [
        ('width="8cm" height="6cm" viewBox="0,0,800,600"', "", 0.1, "pass"),
        ('width="4in" height="9in" viewBox="-2 -2 4 4"', "", 25.4, "pass"),
        ('width="144pt" viewBox="0 0 144 144"', "", 25.4 / 72, "pass"),
        ('width="80mm" height="60mm"', "", 25.4 / 96, "warn"),
        ('width="100%" viewBox="0 0 80 60"', "", 25.4 / 96, "warn"),
        ('width="160" height="120px" viewBox="0 0 80 60"', "", 50.8 / 96, "warn"),
        (f'{INKSCAPE}"0.48.4 r9939"', "", 25.4 / 90, "warn"),
        (f'{INKSCAPE}"1.3"', "", 25.4 / 96, "warn"),
        ('viewBox="0 0 80 60"', "<!-- Generator: Adobe Illustrator 27 -->", 25.4 / 72, "warn"),
    ],
)
def test_units(page, before, unit, status, tmp_path):
    points, check = read(text := svg('<circle r="2"/>', page, before), tmp_path)
    assert (np.abs(points), check.status) == (approx(2 * unit, rel=1e-12), status)
    points, check = read(text, tmp_path, length_unit="mm")
    assert (np.abs(points), check.status) == (approx(2), "pass")


def test_the_flag_settles_the_size_of_a_px(tmp_path):
    points, check = read(svg('<circle r="90"/>', ""), tmp_path, length_unit="px90")
    assert (np.abs(points), check.status) == (approx(25.4), "pass")


FORMS = {
    "path": CAM,
    "transforms": f'<g transform="rotate(90) scale(2,-4)"><g transform="matrix(.5 0 0 -.25 0 0)">'
    f'<g transform="rotate(-90 5 0), translate(5 -5)">{CAM}</g></g></g>',
    "skew": f'<g transform="skewX(30)"><g transform="skewX(-30)">{CAM}</g></g>',
    "CSS units": '<g style="transform: translate(1in, -50%) rotate(.25turn)">'
    f'<g transform="rotate(-90)translate(-96+3e1)">{CAM}</g></g>',
    "CSS properties": '<g style="scale: 200% 4; rotate: 100grad; translate: 3pc">'
    f'<g transform="scale(.5 .25) rotate(-90) translate(-48)" scale="3">{CAM}</g></g>',
    "CSS path": f'<path d="M0 0H9V9z"/><style>path {{ d: path("{OUTLINE}") }}</style>',
    "use": f'<use xlink:href="#cam" x="5" transform="translate(-5)"/><defs>{CAM}</defs>',
    "symbol": f'<symbol id="s" viewBox="0 0 10 10"><g transform="scale(.5)">{CAM}</g></symbol>'
    '<use href="#s" width="20" height="20"/>',
    "nested": f'<svg x="4" width="50%" height="50%" viewBox="4 0 40 30">{CAM}</svg>',
    "with its bore": f'<path d="{OUTLINE} M5 0A5 5 0 0 0-5 0 5 5 0 0 0 5 0"/>',
    "page": f'<rect x="-50" y="-50" width="200%" height="200%" rx="4"/>{CAM}<text>Cam</text>',
    "not drawn": CAM
    + "".join(f"<{t}>{DECOY.format('')}</{t}>" for t in ("defs", "marker", "mask", "symbol")),
    "display": f'{CAM}<g style="display:none"><g display="inline">{DECOY.format("")}</g></g>',
    "visibility": f'<g visibility="hidden">{DECOY.format("")}<g visibility="visible">{CAM}</g></g>',
    "style sheet": f'{CAM}<g class="old">{DECOY.format("")}</g>'
    "<style>g.old > ellipse { display: none } a:nonsense { fill: red }</style>",
    "dashed": CAM + DECOY.format('stroke="red" stroke-dasharray="4 1"'),
    "no paint": CAM + DECOY.format('fill="none"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_cam(form, tmp_path):
    assert_is_the_cam(svg(FORMS[form]), tmp_path)


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("Q30 60 40 20S80 20 90 20", "Q30 60 40 20C40 20 80 20 90 20"),
        ("q20 50 30 10s40 0 50 0 9 9 20 0", "Q30 60 40 20C40 20 80 20 90 20C100 20 99 29 110 20"),
        ("C20 40 30 60 40 20T90 20 99 40", "C20 40 30 60 40 20L90 20Q140 20 99 40"),
        ("Q30 60 40 20T90 20", "Q30 60 40 20Q50 -20 90 20"),
    ],
)
def test_a_control_point_is_reflected_only_from_a_curve_of_its_own_degree(short, full, tmp_path):
    found, wanted = (read(svg(f'<path d="M10 10{d}"/>'), tmp_path)[0] for d in (short, full))
    assert found == approx(wanted)


def test_a_style_sets_a_shape_s_sizes(tmp_path):
    body = '<circle r="5" style="r: 20px; cx: 50%"/><style>circle { cy: 1pc }</style>'
    points, check = read(svg(body, f'{MM} style="width: 100%"'), tmp_path)
    assert (np.abs(points - (40 - 16j)), check.status) == (approx(20), "pass")


def test_curves_and_polygons(tmp_path):
    lens = svg('<path d="M-20 0Q0 20 20 0C6.6666667-13.3333333-6.6666667-13.3333333-20 0"/>')
    figures = surveyed(lens, tmp_path)[0]
    assert (figures["corners"], figures["min_convex_radius_mm"]) == (2, approx(20, rel=1e-4))
    turn = np.radians(np.arange(360))
    points = " ".join(f"{30 * np.cos(t):.3f},{20 * np.sin(t):.3f}" for t in turn)
    figures = surveyed(svg(f'<polygon points="{points}"/>'), tmp_path)[0]
    assert (figures["corners"], figures["min_convex_radius_mm"]) == (0, approx(40 / 3, rel=0.02))


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0 L 50"/>',
        '<path d="M0 0 L 1 1 # 50 50"/>',
        '<circle r="3em"/>',
        '<circle r="50" transform="spin(3)"/>',
        '<circle r="50" style="rotate: x 30deg"/>',
        '<circle style="r: calc(20px + 30px)"/>',
        '<g style="transform: translate(2em)"/>',
        '<g style="scale: 2; transform-origin: center"/>',
        '<g style="offset-path: circle(9px)"/>',
        "<style>@media print { path { scale: 2 } }</style>",
        '<use href="other.svg#cam"/>',
        '<g clip-path="url(#cam)"/>',
    ],
)
def test_what_cannot_be_read_is_doubted(body, tmp_path):
    assert "can't be read" in assert_is_the_cam(svg(CAM + body), tmp_path, "warn")


def test_entities_of_plain_text_are_read(tmp_path):
    before = '<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY st0 "fill:red">]>'
    assert_is_the_cam(svg(f'<g style="&st0;">{CAM}</g>', before=before), tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (svg("&e;", before='<!DOCTYPE svg [<!ENTITY e SYSTEM "cam.txt">]>'), "or a file"),
        (svg('<g id="a"><use href="#a"/></g>'), "a copy of itself"),
        (svg(CAM)[:-3], "can't be read"),
        (svg(CAM, 'viewBox="0 0 0 0"'), "viewBox"),
        (svg("<text>Cam</text>"), "has no lines"),
    ],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(camwright.InputError, match=message):
        read(text, tmp_path)
