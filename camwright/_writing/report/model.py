"""A 3D model's still picture, and the meshes for its script. Both start with the same view."""

import base64
import io
import math
from typing import Any

import numpy as np

from cad.errors import GeometryError
from cad.parts.shapes import Combined
from cad.solids.mesh import mesh
from cad.solids.picture import Picture, ShadedMesh, eye
from camwright._framework.blocks import Body, Model
from camwright._writing.report.drawing import clock_view
from camwright._writing.report.svg import digits, path
from profiles.curve import Reals

_WIDTH, _HEIGHT, _MARGIN = 640, 460, 18
# A mesh is accurate to this share of the model's size, which is about a third of a pixel.
_MESH_SHARE = 6e-4
# Red, green and blue, in full light.
_COLOURS = {"part": (176, 200, 228), "body": (244, 205, 146), "roller": (246, 246, 246)}
# A light at the upper left of the viewer, in the picture's frame. What faces away keeps some light.
_LAMP, _SHADE = np.array([-0.36, -0.48, 0.8]), 0.52
# Each colour has this many tones in the picture's palette.
_TONES = 80
_INT16_MAX = 32767


def build_view(model: Model) -> dict[str, Any] | None:
    """None if a body has no mesh. The design's checks say why."""
    try:
        skins = [_skin(body, _MESH_SHARE * model.size) for body in model.bodies]
    except GeometryError:
        return None
    ticks, first = len(model.clock.values), model.clock.first
    bodies = list(zip(model.bodies, skins, strict=True))
    some_ticks = range(0, ticks, max(ticks // 12, 1))
    posed = (skin.moved(*_pose(body, tick)) for body, skin in bodies for tick in some_ticks)
    swept = np.concatenate([skin.vertices for skin in posed])
    axes = eye(*np.radians(model.view))
    seen = swept @ axes.T
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
    radius = float(np.linalg.norm(swept - centre, axis=1).max())
    wide, high, _ = np.ptp(seen, axis=0).tolist()
    scale = min((_WIDTH - 2 * _MARGIN) / wide, (_HEIGHT - 2 * _MARGIN) / high)
    shift = [(_WIDTH - 1) / 2, (_HEIGHT - 1) / 2, 0] - scale * axes @ centre
    placed = [skin.moved(*_pose(body, first)).moved(axes, shift, scale) for body, skin in bodies]
    picture = Picture(placed, _WIDTH, _HEIGHT)
    return {
        "clock": clock_view(model.clock),
        "size": complex(_WIDTH, _HEIGHT),
        "png": _png(picture, model),
        "lines": "".join(path(line + 0.5 + 0.5j) for line in picture.lines),
        "axes": dict(zip("XYZ", (axes[0] + 1j * axes[1]).tolist(), strict=True)),
        "data": {
            "view": np.radians(model.view).round(6).tolist(),
            "centre": digits(centre),
            "reach": digits(np.array([_WIDTH / 2 / scale, _HEIGHT / 2 / scale, 1.1 * radius])),
            "light": [*_LAMP.tolist(), _SHADE],
            "repeats": model.repeats,
            "bodies": list(map(_body_data, model.bodies, skins)),
        },
    }


def _skin(body: Body, tolerance: float) -> ShadedMesh:
    return ShadedMesh.of(mesh(Combined(tuple(body.solids)), tolerance, whole=False))


def _pose(body: Body, tick: int) -> tuple[Reals, Reals]:
    """The body's rotation matrix, and the translation that follows it."""
    angle, slide = (np.ravel(v)[min(tick, np.size(v) - 1)] for v in (body.angles, body.slides))
    point, direction = np.array(body.hinge, float)
    cross = np.cross(np.eye(3), direction)
    turn = np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    return turn, point - turn @ point + slide * direction


def _png(picture: Picture, model: Model) -> str:
    from PIL import Image

    _, normals, skins = picture.pixels
    roles = np.array([list(_COLOURS).index(body.role) for body in model.bodies])
    tones = np.rint((normals @ _LAMP).clip(0, 1) * (_TONES - 1))
    image = Image.fromarray(np.where(skins < 0, 0, 1 + _TONES * roles[skins] + tones).astype("u1"))
    palette = np.array([*_COLOURS.values()])[:, None] * np.linspace(_SHADE, 1, _TONES)[:, None]
    image.putpalette([255] * 3 + palette.round().astype(int).ravel().tolist())
    file = io.BytesIO()
    image.save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


def _body_data(body: Body, skin: ShadedMesh) -> dict[str, Any]:
    """Points are 16-bit shares of a cube, and normals 8-bit. Arrays are little-endian base64."""

    def encode(values: np.ndarray, dtype: str) -> str:
        return base64.b64encode(np.rint(values).astype(dtype).tobytes()).decode()

    middle = (skin.vertices.min(axis=0) + skin.vertices.max(axis=0)) / 2
    step = float(np.abs(skin.vertices - middle).max()) / _INT16_MAX
    wide = len(skin.vertices) > 2 * _INT16_MAX
    index = "<u4" if wide else "<u2"
    return {
        "colour": [round(value / 255, 3) for value in _COLOURS[body.role]],
        "hinge": [digits(np.array(vector, float)) for vector in body.hinge],
        "angles": digits(np.ravel(body.angles)),
        "slides": digits(np.ravel(body.slides)),
        "cube": [*digits(middle), float(f"{step:.7g}")],
        "points": encode((skin.vertices - middle) / step, "<i2"),
        "normals": encode(127 * skin.normals, "i1"),
        "wide": wide,
        "faces": encode(skin.faces, index),
        "edges": encode(skin.edges(skin.creased), index),
    }
