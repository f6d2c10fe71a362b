"""Drawings of a tangent cam: a base circle of R 20, and a nose of R 8 whose centre is 24 away."""

import ezdxf
import numpy as np

from camwright._framework.checks import reading_check
from camwright._interfaces.surveys.curvature import curvature_survey
from camwright._reading.options import Reading
from camwright._reading.points.reader import read_points

FLANK = np.exp(1j * np.pi / 3)
ON_BASE, ON_NOSE = 20 * FLANK, 24 + 8 * FLANK
LENGTH = 20 * 4 * np.pi / 3 + 8 * 2 * np.pi / 3 + 2 * abs(ON_NOSE - ON_BASE)


def xy(*points):
    return [(point.real, point.imag) for point in points]


def new(units=4):
    document = ezdxf.new(units=units)
    document.linetypes.add("CENTER", [2.0, 1.25, -0.25, 0.25, -0.25])
    return document, document.modelspace()


def add_cam(space, **style):
    """The base, the upper flank, the nose and the lower flank."""
    return [
        space.add_arc((0, 0), 20, 60, 300, dxfattribs=style),
        space.add_line(*xy(ON_BASE, ON_NOSE), dxfattribs=style),
        space.add_arc((24, 0), 8, -60, 60, dxfattribs=style),
        space.add_line(*xy(ON_BASE.conjugate(), ON_NOSE.conjugate()), dxfattribs=style),
    ]


def add_box(space, left, bottom, right, top, **style):
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        space.add_line(start, end, dxfattribs=style)


def radial_lines(space):
    for end in (ON_BASE, ON_BASE.conjugate()):
        space.add_line(*xy(0j, end))


def frame(space):
    add_box(space, -100, -70, 110, 78)
    add_box(space, 30, -70, 110, -45)
    space.add_line((30, -55), (110, -55))
    space.add_text("CAM 7").set_placement((40, -52))
    space.add_ellipse((100, -62), (3, 0), 0.8)
    space.add_ellipse((100, -62), (2, 0), 0.8)


def side_view(space):
    add_box(space, 60, -20, 70, 20)


def dimension(space):
    space.add_linear_dim((0, 40), (-20, 0), (32, 0)).render()
    space.add_lwpolyline([(-20, 0), (-20, -40), (32, -40), (32, 0)])
    space.add_arc((0, 0), 55, 60, 300)
    space.add_lwpolyline([xy(ON_NOSE)[0], (50, 40), (70, 40)])


def centre_lines(space):
    space.add_line((-30, 0), (45, 0))
    space.add_line((0, -30), (0, 30))
    space.add_xline((0, 0), (1, 1))


CLUTTER = {
    **{f.__name__: f for f in (radial_lines, frame, side_view, dimension, centre_lines)},
    "base circle": lambda space: space.add_circle((0, 0), 20),
    "rest of the base": lambda space: space.add_arc((0, 0), 20, 300, 60),
    "swept circle": lambda space: space.add_circle((0, 0), 32),
    "pitch curve": lambda space: space.add_ellipse(
        (6, 0), (40, 0), 0.8, dxfattribs={"linetype": "CENTER"}
    ),
    "construction layer": lambda space: space.add_ellipse(
        (6, 0), (44, 0), 0.8, dxfattribs={"layer": "Construction"}
    ),
    "drawn twice": add_cam,
    "holes": lambda space: [space.add_circle((x, 0), 2) for x in (-12, 12, 24)],
}


def off_cam(points):
    """The greatest distance from the cam's outline."""
    upper = points.real + 1j * np.abs(points.imag)
    local = upper / FLANK
    nose = np.where(((upper - 24) / FLANK).imag < 0, np.abs(upper - 24) - 8, local.real - 20)
    return np.abs(np.where(local.imag > 0, np.abs(upper) - 20, nose)).max()


def saved(drawing, folder):
    """A DXF document, or the text of a file."""
    path = folder / "cam.drawing"
    if isinstance(drawing, str | bytes):
        path.write_bytes(drawing.encode() if isinstance(drawing, str) else drawing)
    else:
        drawing.saveas(path)
    return path


def read(drawing, folder, **options):
    """The points, and the check that says how they were read."""
    how = Reading(**options)
    return read_points(saved(drawing, folder), how).points, reading_check(how)


def surveyed(drawing, folder, **options):
    """The figures, and the checks by name."""
    survey = curvature_survey(saved(drawing, folder), Reading(**options), None)
    return survey.figures, {check.name: check for check in survey.checks}


def assert_is_the_cam(drawing, folder, status="pass", within=1e-6):
    points, check = read(drawing, folder)
    assert off_cam(points) < within, check.message
    assert points[0] == points[-1]
    assert abs(np.abs(np.diff(points)).sum() - LENGTH) < 0.01 + within
    assert check.status == status, check.message
    return check.message
