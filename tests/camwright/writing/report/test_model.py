"""The 3D block's still picture and its data, read back without a browser."""

import base64
import io
import json
import math
import re

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from cad.parts.shapes import Plate
from cad.solids.mesh import mesh
from cad.solids.picture import Picture, ShadedMesh, eye
from camwright._evaluating.loading import load_design
from camwright._evaluating.outcome import quick_outcome
from camwright._writing.report.design import design_page
from profiles.curve import Curve
from tests.support import EXAMPLES


def page(name, changes=None):
    outcome = quick_outcome(load_design(EXAMPLES / f"{name}.toml", changes or {}))
    return design_page(outcome).html().decode()


def picture(shape, about, above):
    skin = ShadedMesh.of(mesh(shape, 0.01)).moved(eye(about, above), [100, 100, 0], 4)
    return Picture([skin], 200, 200)


def test_a_cube_shows_three_faces_and_nine_edges():
    cube = Plate(Curve.polygon([-10 - 10j, 10 - 10j, 10 + 10j, -10 + 10j]), 20)
    seen = picture(cube, math.pi / 4, math.asin(3**-0.5))
    covered = seen.pixels.skins == 0
    assert covered.sum() == approx(80**2 * 3**0.5, rel=0.02)
    assert len(np.unique(seen.pixels.normals[covered].round(3) + 0, axis=0)) == 3
    drawn = sum(np.abs(np.diff(line)).sum() for line in seen.lines)
    assert drawn == approx(9 * 80 * (2 / 3) ** 0.5, rel=0.02)


def test_a_pin_is_shaded_as_round_and_has_no_seam():
    seen = picture(Plate(Curve.circle(10), 20), 0.3, 0)
    assert seen.pixels.normals[60, 65:136, 0] == approx(np.arange(-35, 36) / 40, abs=0.01)
    upright = [line for line in seen.lines if np.abs(line.real - 100).min() < 35]
    assert all(np.ptp(line.imag[np.abs(line.real - 100) < 35]) in (0, 80) for line in upright)


def points_at(body, tick):
    """A body's vertices as its data places them, by Rodrigues' formula."""
    *middle, step = body["cube"]
    points = np.frombuffer(base64.b64decode(body["points"]), "<i2").reshape(-1, 3) * step + middle
    angle, slide = (
        values[min(tick, len(values) - 1)] for values in (body["angles"], body["slides"])
    )
    pivot, axis = np.array(body["hinge"])
    away, cos = points - pivot, math.cos(angle)
    turned = cos * away + math.sin(angle) * np.cross(axis, away)
    return pivot + turned + np.outer((1 - cos) * (away @ axis) + slide, axis)


ARM = {"type": "oscillating-roller", "arm_length": 80, "pivot_distance": 78}


@pytest.mark.one_in(3)
@pytest.mark.parametrize(
    ("name", "changes", "radius"),
    [
        ("barrel-cam", {"cam.rotation": "cw"}, 8),
        ("barrel-cam", {f"follower.{key}": value for key, value in ARM.items()}, 8),
        ("globoidal-indexer", {"cam.hand": "left"}, 8),
    ],
)
def test_the_rollers_of_a_model_run_in_its_cam(name, changes, radius):
    from manifold3d import Manifold, Mesh

    html = page(name, changes)
    bodies = json.loads(re.search(r"data-model='(.*?)'", html)[1])["bodies"]
    cam, rollers = bodies[0], max(bodies, key=lambda body: sum(body["colour"]))

    def solid(body, tick):
        faces = np.frombuffer(base64.b64decode(body["faces"]), "<u2").reshape(-1, 3)
        points, joined = np.unique(points_at(body, tick), axis=0, return_inverse=True)
        return Manifold(Mesh(points.astype("f4"), joined.ravel()[faces].astype("u4")))

    one = math.pi * radius**2 * 11
    for tick in (0, 45, 90, 250):
        assert (solid(cam, tick) ^ solid(rollers, tick)).volume() < 0.003 * one
    assert (solid(cam, 60) ^ solid(rollers, 80)).volume() > 0.05 * one
    still = Image.open(io.BytesIO(base64.b64decode(re.search(r'base64,([^"]+)"', html)[1])))
    covered = np.asarray(still) > 0
    assert 0.2 < covered.mean() < 0.8
    assert not covered[[0, -1]].any() and not covered[:, [0, -1]].any()


def test_a_flat_cam_and_one_that_cannot_exist_carry_no_model():
    for html in (page("disc-cam"), page("globoidal-indexer", {"index.stops": 20})):
        assert not re.search("(?i)webgl|cam-model|base64", html)


def test_a_cam_whose_bore_breaks_out_is_still_shown():
    assert "<cam-model" in page("globoidal-indexer", {"cam.bore": 95})
