"""Joining a drawing's lines into contours, and choosing the cam among them."""

import io

import numpy as np
import pytest
from pytest import approx

from cad.points.drawn.choice import choice_in
from cad.points.drawn.dxf.reader import read_dxf
from cad.points.drawn.runs import runs_of
from tests.cad.points.shapes import ELLIPSE, NO_DWELL, TURN, drawing_of
from tests.drawings import CLUTTER, LENGTH, add_cam, new, off_cam
from tests.tiers import tiered


@pytest.mark.parametrize("seed", tiered(range(60), range(15)))
def test_any_mix_of_clutter_order_and_layers(seed):
    random = np.random.default_rng(seed)
    document, space = new()
    for name in random.choice(list(CLUTTER), 5, replace=False):
        CLUTTER[name](space)
    space.add_circle((0, 0), 5)
    for entity in add_cam(space):
        entity.dxf.layer = str(random.choice(["0", "A"]))
    random.shuffle(space.entity_space.entities)
    document.write(text := io.StringIO())
    drawing, _ = read_dxf(text.getvalue().encode())
    choice = choice_in(drawing)
    cam = choice.contours[0].stroke
    assert off_cam(runs_of(cam).points) < 1e-6
    assert (cam.closed, cam.length) == (True, approx(LENGTH, abs=0.01))
    assert not (drawing.unread or choice.rivals or cam.auxiliary or cam.pieced or cam.gap > 0.002)


def test_a_contour_of_similar_size_is_a_rival_and_a_hole_is_not():
    choice = choice_in(drawing_of([NO_DWELL, (0, 5), ELLIPSE + 200]))
    assert choice.contours[0].stroke.points[:-1] == approx(NO_DWELL, abs=1e-6)
    assert [choice.contours[index].middle for index in choice.rivals] == [approx(200)]


@pytest.mark.parametrize(("corners", "chord_vertices"), [(6, 0), (36, 36)])
def test_a_hexagon_has_true_lines_and_a_fine_polygon_has_chords(corners, chord_vertices):
    stroke = choice_in(drawing_of([30 * TURN[:: 180 // corners]])).contours[0].stroke
    assert len(set(runs_of(stroke).chorded)) == chord_vertices
