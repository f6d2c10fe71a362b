"""The shop drawings of an hourglass worm, and of its wheel."""

import cmath
import math
from collections.abc import Sequence

import numpy as np
import shapely

from cad.curves.sampling import polygon, sample
from cad.drafting.paper.dimensions import dimension, leader, round_tips
from cad.drafting.paper.frame import Frame, Titles, fitting_scale
from cad.drafting.paper.marks import LARGE, NORMAL, THICK
from cad.drafting.paper.symbols import (
    Tip,
    centre_cross,
    datum,
    hatch,
    note,
    surface,
    tolerance_frame,
)
from cad.drafting.plate import bore_view
from cad.drafting.plate.annotations import DrawingAnnotations
from cad.drafting.plate.features import Bore
from cad.messages import Text
from cad.parts.spatial.worm.threading import Worm
from cad.parts.spatial.worm.wheel import Wheel
from profiles.curve import Curve, Points

# The paper that the unrolled crest takes, the width of the picture, and the margin of a view.
_TOP_ROW, _PICTURE, _MARGIN = 72.0, 78.0, 24.0


def _bore_of(contour: Curve | None) -> Bore | None:
    if not contour:
        return None
    *keyway, round_part = contour.pieces
    ends = keyway[1].ends.point if keyway else None
    floor = None if ends is None else (complex(ends[0]), complex(ends[1]))
    return Bore(contour, 2 * float(abs(round_part.ends.point[0])), floor)


def _begun(
    name: str, titles: Titles, annotations: DrawingAnnotations, bore: Bore | None, face: str
) -> Frame:
    """A frame with its notes, its tables and any keyway. Datum A is the `face`."""
    frame, keyed = Frame(name, titles), bool(bore and bore.floor)
    corner, datums = frame.sheet.room[0], "; B is the bore's axis" * bool(bore)
    notes: list[Text] = [
        f"Datum A is {face}{datums}" + "; C is the keyway's middle plane" * keyed + "."
    ]
    notes += [*annotations.notes, "Sizes without limits: ISO 2768-m. Remove burrs."]
    frame.notes(notes, bore_view.SIZE if keyed else 0j)
    if bore and keyed:
        bore_view.draw_bore(frame, bore, annotations.keyway_fit, corner)
    for title, rows in annotations.tables.items():
        frame.table(title, rows)
    return frame


def worm_pdf(
    name: str,
    worm: Worm,
    picture: Sequence[Points],
    titles: Titles,
    annotations: DrawingAnnotations,
) -> bytes:
    """`picture` has the lines of the finished part, at any scale."""
    bore = _bore_of(worm.bore)
    frame = _begun(name, titles, annotations, bore, "the face at -Z")
    low, high = frame.sheet.room
    level = high.imag - _TOP_ROW
    _draw_picture(
        frame, picture, complex(high.real - _PICTURE, low.imag), complex(high.real, level)
    )
    scale = _draw_blank(frame, worm, bore, low, complex(high.real - _PICTURE, level))
    _draw_crest(frame, worm, complex(low.real, level), high, bore)
    return frame.pdf(scale, "Length", worm.threading.hourglass.length)


def _draw_picture(frame: Frame, lines: Sequence[Points], low: complex, high: complex) -> None:
    points = np.concatenate(lines)
    wide, tall = np.ptp(points.real), np.ptp(points.imag)
    scale = min(((high - low).real - 8) / wide, ((high - low).imag - 2 * _MARGIN) / tall)
    middle = complex(points.real.min() + wide / 2, points.imag.min() + tall / 2)
    for line in lines:
        frame.sheet.line((low + high) / 2 + scale * (line - middle))
    foot = (low + high) / 2 - 1j * (scale * tall / 2 + 7)
    frame.sheet.text(foot, "The finished part, +Z up", LARGE, "centre")


def _draw_blank(frame: Frame, worm: Worm, bore: Bore | None, low: complex, high: complex) -> float:
    """A section with +Z up, and the centre of its arcs on the right. It gives the scale."""
    sheet, shape, length = frame.sheet, worm.threading.hourglass, frame.length
    crest, shoulder = (shape.point(d, shape.spread) for d in (shape.waist, shape.shoulder))
    size = complex(crest.real + shape.centre, shape.length)
    scale = fitting_scale(size, high - low - _MARGIN * (1.2 + 2.4j))
    origin = (low + high) / 2 + scale * (crest.real - shape.centre) / 2 + 6 - 1j
    hole, half = bore.diameter / 2 if bore else 0, shape.length / 2

    def at(point: complex) -> complex:
        return origin + scale * point

    right = polygon(shape.blank) & shapely.box(hole, -2 * half, shape.centre, 2 * half)
    both = right | shapely.transform(right, lambda xy: xy * [-1, 1])
    area = shapely.transform(both, lambda xy: scale * xy + [origin.real, origin.imag])
    for ring in shapely.get_rings(shapely.get_parts(area)):
        sheet.outline(shapely.get_coordinates(ring) @ [1, 1j])
    hatch(sheet, area)
    floor = sample(Curve((shape.arc(shape.floor, shape.spread),))).points
    for way in (1, -1):
        sheet.line([at(way * half * 1j - hole), at(way * half * 1j + hole)], THICK)
        sheet.line(origin + scale * (floor if way > 0 else -floor), style="phantom")
        sheet.line([at(shape.centre), at(shape.point(shape.waist, way * shape.spread))])
    sheet.line([at(-1j * half) - 3j, at(1j * half) + 3j], style="centre")
    sheet.line([at(-crest.real) - 3, at(shape.centre) + 3], style="centre")
    centre_cross(sheet, at(shape.centre), 2)
    top, bottom = at(1j * half).imag, at(-1j * half).imag
    if bore:
        words = frame.fitted(bore.diameter, frame.titles.bore_fit, "Ø")
        dimension(sheet, at(1j * half - hole), at(1j * half + hole), 1j, top + 8, words, "B")
    across = f"(Ø{length(round(2 * crest.real, 1))})"
    dimension(sheet, at(-crest.conjugate()), at(crest), 1j, top + 16, across)
    for depth, step in ((shape.floor, 8), (shape.waist, 16)):
        radius = shape.centre - depth
        dimension(sheet, at(-radius), at(radius), -1j, step - bottom, f"Ø{length(2 * radius)}")
    ends = at(-1j * half), at(shape.centre)
    dimension(sheet, *ends, -1j, 24 - bottom, length(shape.centre), exact=True)
    ends = at(-shoulder), at(-shoulder.conjugate())
    dimension(sheet, *ends, -1, 8 - at(-crest.real).real, length(shape.length))
    datum(
        sheet,
        [Tip(at(-1j * half - (hole + s * shoulder.real) / (1 + s)), -1j) for s in (1, 3, 0.3)],
        "A",
    )
    for depth, words in ((shape.waist, "R{}"), (shape.floor, "Floor R{}")):
        bearings = shape.spread * np.array([0.5, -0.5, 0.75, -0.75, 0.25, -0.25])
        tips = [Tip(at(shape.point(depth, b)), cmath.rect(1, -b)) for b in bearings]
        leader(sheet, tips, note(words.format(length(depth))), radial=True)
    cone = Tip(at((crest + shoulder) / 2), cmath.rect(1, math.pi / 2 - shape.spread))
    leader(sheet, [cone], note(f"Cones at ±{math.degrees(shape.spread):.2f}°"))
    title = f"The blank, +Z up, {frame.scale_text(scale)}"
    sheet.label(complex(at(shape.centre / 2).real, top + 24), 1j, title, LARGE, needed=True)
    return scale


def _draw_crest(frame: Frame, worm: Worm, low: complex, high: complex, bore: Bore | None) -> None:
    sheet, shape = frame.sheet, worm.threading.hourglass
    size = complex(math.tau * (shape.centre - shape.waist), 2 * shape.waist * shape.spread)
    scale = fitting_scale(size, high - low - _MARGIN * (1 + 1.3j))
    origin, half = (low + high) / 2 - scale * size.real / 2 - 3j, 0.5j * scale * size.imag
    sheet.box(origin - half, origin + scale * size.real + half)
    for crest in worm.threading.crests:
        sheet.outline(origin + scale * crest)
    for quarter in range(5):
        x = origin + scale * size.real * quarter / 4
        sheet.line([x - half - 2j, x + half + 2j], style="centre")
        sheet.label(x - half - 2j, -1j, f"{90 * quarter}°", NORMAL, needed=True)
    title = f"The rib's crest unrolled, from outside, +Z up, {frame.scale_text(scale)}"
    sheet.text(complex((low + high).real / 2, high.imag - 4), title, LARGE, "centre")
    points = np.concatenate(worm.threading.crests)
    inside = points[np.abs(points.imag) < 0.45 * size.imag]
    inside = inside[np.abs(inside.real / size.real - 0.5) < 0.45]
    tips = [Tip(origin + scale * p, math.copysign(1, p.imag) * 1j) for p in inside[::40].tolist()]
    datums = ["A", *["B"] * bool(bore), *["C"] * bool(bore and bore.floor)]
    zone = frame.zone(frame.titles.profile_tolerance)
    leader(sheet, tips, tolerance_frame("profile", zone, datums, "all walls"))
    if frame.roughness:
        leader(sheet, tips[::-1], surface(frame.roughness))


def wheel_pdf(name: str, wheel: Wheel, titles: Titles, annotations: DrawingAnnotations) -> bytes:
    """One view from -Y, with the rollers or the holes for their studs."""
    bore = _bore_of(wheel.bore)
    frame = _begun(name, titles, annotations, bore, "the face at -Y")
    sheet, length, (low, high) = frame.sheet, frame.length, frame.sheet.room
    scale = fitting_scale(2 * wheel.span[1] * (1 + 1j), high - low - 2 * _MARGIN * (1 + 1j))
    origin, reach = (low + high) / 2 - 3j, scale * wheel.span[1]

    def traced(curve: Curve) -> Points:
        return origin + scale * sample(curve, 0.01 / scale).points

    sheet.outline(traced(wheel.outline))
    if bore:
        sheet.line(traced(bore.contour), THICK)
    centre_cross(sheet, origin, reach + 2)
    for way in wheel.ways:
        _draw_roller(frame, wheel, origin, scale * way)
    sheet.label(origin + reach + 4, 1, "X", LARGE, needed=True)
    sheet.label(origin + 1j * (reach + 4), 1j, "Z", LARGE, needed=True)
    title = f"From -Y, at cam angle 0°, {frame.scale_text(scale)}"
    sheet.text(complex(origin.real, high.imag - 4), title, LARGE, "centre")
    levels = [(wheel.seat, wheel.seat_width), *((w, wheel.roller_diameter) for w in wheel.span)]
    for (radius, width), place in zip(levels[: 1 if wheel.stud else 3], (1, 2, 3), strict=False):
        way = wheel.ways[place * wheel.count // 3 - 1]
        end, side = origin + scale * way * complex(radius, width / 2), 1j * way
        dimension(sheet, origin, end, side, (end / side).real + 8, length(radius))
    edge = complex(wheel.span[1], wheel.roller_diameter / 2)
    size = f"Ø{length(wheel.roller_diameter)}"
    if wheel.stud:
        edge, deep = complex(wheel.seat, wheel.stud / 2), length(wheel.seat - wheel.solid_radius)
        size = f"{frame.fitted(wheel.stud, 'H7', 'Ø')}, {deep} deep"
    tips = [Tip(origin + scale * way * edge, way * cmath.rect(1, 0.4)) for way in wheel.ways]
    leader(sheet, tips, note(f"{wheel.count} × {size}", "evenly, in the middle plane"))
    zone = f"Ø{frame.zone(titles.profile_tolerance / 2)}"
    leader(sheet, tips[::-1], tolerance_frame("position", zone, ["A", *["B"] * bool(bore)]))
    between = [way * cmath.rect(1, math.pi / wheel.count) for way in wheel.ways]
    tips = [Tip(origin + scale * wheel.radius * way, way) for way in between]
    leader(sheet, tips, note(f"Ø{length(2 * wheel.radius)}"), radial=True)
    if bore:
        words = frame.fitted(bore.diameter, titles.bore_fit, "Ø")
        tips = round_tips(origin, scale * bore.diameter / 2, cmath.phase(-bore.middle or -1j))
        leader(sheet, tips[:8], note(words, datum="B"), radial=True)
    return frame.pdf(scale, "Thickness", wheel.thickness)


def _draw_roller(frame: Frame, wheel: Wheel, origin: complex, way: complex) -> None:
    """`way` has the view's scale as its length. A bought roller is drawn in chain lines."""
    corners = np.array([piece.ends.point[0] for piece in wheel.roller.section.pieces])
    side = np.maximum(corners.imag, wheel.seat) + 1j * corners.real
    outline = origin + way * np.concatenate([side, side.conj()[::-1]])
    frame.sheet.line([origin, origin + way * wheel.span[1] + 3 * way / abs(way)], style="centre")
    if not wheel.stud:
        frame.sheet.outline(outline)
        return
    frame.sheet.line(outline, style="phantom")
    hole = np.array([wheel.seat, wheel.solid_radius]) + 0.5j * wheel.stud
    frame.sheet.line(origin + way * np.concatenate([hole, hole.conj()[::-1]]), style="hidden")
