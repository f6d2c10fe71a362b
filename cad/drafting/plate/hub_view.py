"""The hub on a plate's back, and its set screw, in the drawing's two views."""

import cmath
import math
from collections.abc import Callable

import numpy as np

from cad.drafting.paper.dimensions import dimension, leader
from cad.drafting.paper.marks import THICK, circle, line
from cad.drafting.paper.symbols import Tip, note
from cad.drafting.plate.face_view import FaceView
from cad.drafting.plate.features import degrees_of
from cad.parts.shapes import Boss
from profiles.epsilons import ANGLE_EPS

# From a z and a distance along the edge view to the sheet.
ToSheet = Callable[[float, float], complex]


def draw_behind_face(face: FaceView, boss: Boss) -> None:
    face.sheet.draw(circle(face.origin, face.scale * boss.diameter / 2, style="hidden"))
    for side in _sides(face, boss):
        face.sheet.line([face.at(end) for end in side], style="hidden")


def draw_screw(face: FaceView, boss: Boss, at: ToSheet, side: complex) -> None:
    """The hole's mouth and sides. The edge view lies toward `side`, and looks in that direction."""
    if not boss.screw:
        return
    sheet, along, middle = face.sheet, 1j * side, -boss.length / 2
    rim = boss.hole / 2 * np.exp(1j * np.linspace(0, math.tau, 49))
    mouth = boss.way * (np.sqrt((boss.diameter / 2) ** 2 - rim.real**2) + 1j * rim.real) / along
    points = [at(middle + z, across) for z, across in zip(rim.imag, mouth.real, strict=True)]
    visible = (boss.way / side).real < -ANGLE_EPS and not face.features.plate.groove
    sheet.draw(line(points, THICK) if visible else line(points, style="hidden"))
    inner, outer = ((end / along).real for end in np.mean(_sides(face, boss), axis=0))
    if abs(outer - inner) > boss.hole / 4 and not face.features.plate.groove:
        for z in (middle - boss.hole / 2, middle + boss.hole / 2):
            sheet.line([at(z, inner), at(z, outer)], style="hidden")
    reach = boss.diameter / 2 + 2 / face.scale
    sheet.line([at(middle, -reach), at(middle, reach)], style="centre")


def draw_sizes(face: FaceView, boss: Boss, at: ToSheet, side: complex, low: float) -> None:
    """`low` is where the edge view starts, and the thickness is stated."""
    sheet, length, along = face.sheet, face.frame.length, 1j * side
    radius, end = boss.diameter / 2, -boss.length
    text = f"Ø{length(boss.diameter)}"
    dimension(sheet, at(end, -radius), at(end, radius), -side, (at(end, 0) / -side).real + 9, text)
    level = (at(0, low) / -along).real + 18
    dimension(sheet, at(end, -radius), at(0, low), -along, level, length(boss.length))
    if boss.screw:
        ends = at(end, radius), at(end / 2, radius)
        dimension(sheet, *ends, along, (ends[0] / along).real + 8, length(boss.length / 2))


def call_out_screw(face: FaceView) -> None:
    if not ((boss := face.features.plate.boss) and boss.screw):
        return
    mouths = (outer for _, outer in _sides(face, boss))
    turns = [cmath.exp(1j * angle) for angle in (0.7, -0.7, 1.2, -1.2, 0.3, -0.3)]
    tips = [Tip(face.at(mouth), boss.way * turn) for mouth in mouths for turn in turns]
    drill = f"tap drill Ø{face.frame.length(boss.screw.tap_drill)}"
    where = f"{boss.screw.name} at {degrees_of(boss.way)}, through the hub's wall"
    leader(face.sheet, tips, note(where, drill))


def _sides(face: FaceView, boss: Boss) -> list[tuple[complex, complex]]:
    """The two sides of the screw's hole, each from the bore to the outside."""
    if not (boss.screw and (bore := face.features.bore)):
        return []
    half = boss.hole / 2
    inner, outer = (math.sqrt(size**2 / 4 - half**2) for size in (bore.diameter, boss.diameter))
    if bore.floor and abs(bore.floor[1] - bore.floor[0]) > boss.hole:
        inner = abs(bore.middle)
    return [(boss.way * complex(inner, y), boss.way * complex(outer, y)) for y in (-half, half)]
