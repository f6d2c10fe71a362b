"""The shop drawing of a drum: its surface unrolled, its end, a section, and points to check.

Its annotations has checkpoints in the unrolled plane. Their lists are in the order of the walls.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import shapely

from cad.curves.sampling import coordinates, sample
from cad.drafting.paper.dimensions import dimension, leader
from cad.drafting.paper.frame import Frame, Titles, fitting_scale
from cad.drafting.paper.marks import LARGE, NORMAL, THICK
from cad.drafting.paper.symbols import Tip, datum, hatch, surface, tolerance_frame
from cad.drafting.plate import bore_view, cam_marks
from cad.drafting.plate.annotations import DrawingAnnotations, Rows
from cad.drafting.plate.face_view import FaceView
from cad.drafting.plate.features import Features
from cad.messages import Text
from cad.parts.shapes import Hole, Part, Plate
from cad.parts.spatial.drum import Drum
from profiles.curve import Curve, Points

# What dimensions and leaders need beside a view, and the height of the row of the two small ones.
_MARGIN, _LOWER_ROW = 24.0, 108.0


class Section(NamedTuple):
    """The metal in the plane through the axis at an `angle`: its x is z, and its y the radius."""

    angle: float
    area: shapely.Geometry


def drum_pdf(
    part: Part, drum: Drum, section: Section, titles: Titles, annotations: DrawingAnnotations
) -> bytes:
    frame, features = Frame(part.name, titles), Features(_end_face(drum), ())
    corner, keyed = frame.sheet.room[0], features.bore and features.bore.floor
    frame.notes(
        list(_notes(frame, part, drum, features, annotations)), bore_view.SIZE if keyed else 0j
    )
    if features.bore and keyed:
        bore_view.draw_bore(frame, features.bore, annotations.keyway_fit, corner)
    (low, high), (bottom, top) = frame.sheet.room, drum.height
    size, across = high - low, 2 * drum.radius
    room = complex(size.real / 2, _LOWER_ROW) - 2 * _MARGIN * (1 + 1j)
    scale = fitting_scale(complex(max(top - bottom, across), across), room)
    left, right = (low + share * size.real + 0.5j * _LOWER_ROW for share in (0.24, 0.74))
    unrolled = _Unrolled.within(frame, drum, low + 1j * _LOWER_ROW, high)
    unrolled.draw_lines(annotations)
    _section(frame, drum, section, right, scale)
    _end(FaceView(frame, features, annotations, left, scale), drum)
    unrolled.draw_words(annotations, ["A", *features.datums])
    for title, rows in _tables(frame, drum, annotations):
        frame.table(title, rows)
    return frame.pdf(unrolled.scale, "Diameter", across)


def _end_face(drum: Drum) -> Plate:
    outline, bore = Curve.circle(drum.radius), drum.bore
    if bore and len(bore.pieces) == 1:
        return Plate(outline, 1, holes=(Hole(0j, 2 * float(abs(bore.pieces[0].ends.point[0]))),))
    return Plate(outline, 1, (bore,) if bore else ())


@dataclass(frozen=True, eq=False)
class _Unrolled:
    """One turn of the surface. A track that passes its edge goes on from the other."""

    frame: Frame
    drum: Drum
    origin: complex
    scale: float

    @classmethod
    def within(cls, frame: Frame, drum: Drum, low: complex, high: complex) -> "_Unrolled":
        (bottom, top), around = drum.height, math.tau * drum.radius
        scale = fitting_scale(complex(around, top - bottom), high - low - _MARGIN * (1.8 + 1.4j))
        middle = (low + high) / 2 - 3j
        return cls(frame, drum, middle - scale * complex(around, top + bottom) / 2, scale)

    @property
    def _around(self) -> float:
        return math.tau * self.drum.radius

    @property
    def _corners(self) -> tuple[complex, complex]:
        bottom, top = self.drum.height
        return self.origin + 1j * self.scale * bottom, self.origin + self.scale * complex(
            self._around, top
        )

    def _at(self, point: complex) -> complex:
        return self.origin + self.scale * complex(point.real % self._around, point.imag)

    def _runs(self, curve: Curve) -> Iterator[Points]:
        points, (bottom, top) = sample(curve, 0.01 / self.scale).points, self.drum.height
        turns = points.real / self._around
        for turn in range(math.floor(turns.min()), math.ceil(turns.max())):
            run = shapely.linestrings(coordinates(points - turn * self._around))
            for piece in shapely.get_parts(shapely.clip_by_rect(run, 0, bottom, self._around, top)):
                yield self.origin + self.scale * (shapely.get_coordinates(piece) @ [1, 1j])

    def draw_lines(self, annotations: DrawingAnnotations) -> None:
        sheet, (low, high), level = self.frame.sheet, self._corners, self.origin.imag
        sheet.box(low, high)
        for curve in self.drum.unrolled:
            for run in self._runs(curve):
                sheet.line(run, THICK)
        for quarter in range(5):
            x = low.real + (high - low).real * quarter / 4
            sheet.line([complex(x, low.imag - 2), complex(x, high.imag + 2)], style="centre")
            sheet.label(complex(x, low.imag - 2), -1j, f"{90 * quarter}°", NORMAL, needed=True)
        sheet.line([complex(low.real, level), complex(high.real + 3, level)], style="centre")
        for checklist in annotations.checklists:
            for point in checklist.points:
                sheet.dot(self._at(point.point))

    def draw_words(self, annotations: DrawingAnnotations, datums: list[str]) -> None:
        frame, sheet, (low, high) = self.frame, self.frame.sheet, self._corners
        title = f"The surface unrolled, from outside, {frame.scale_text(self.scale)}"
        sheet.text(complex((low + high).real / 2, high.imag + 14), title, LARGE, "centre")
        sheet.label(complex(high.real + 3, self.origin.imag), 1, "Z 0", NORMAL, needed=True)
        height = frame.length(abs(self.drum.height[0]))
        dimension(
            sheet, low, complex(low.real, self.origin.imag), -1, 8 - low.real, height, exact=True
        )
        zone = frame.zone(frame.titles.profile_tolerance)
        for name, _, points in annotations.checklists:
            tips = [Tip(self._at(point.point), point.normal) for point in points[1::2] or points]
            leader(sheet, tips, tolerance_frame("profile", zone, datums, name.replace("-", " ")))
            if frame.roughness:
                leader(sheet, tips[::-1], surface(frame.roughness))


def _end(view: FaceView, drum: Drum) -> None:
    sheet, movement = view.sheet, view.annotations.movement
    view.draw_lines()
    if drum.floor and drum.open_ends:
        sheet.line(view.traced(Curve.circle(drum.floor)), THICK)
    title = f"From +Z, {view.frame.scale_text(view.scale)}"
    sheet.text(view.origin + 1j * (4 - _LOWER_ROW / 2), title, LARGE, "centre")
    mark = movement and cam_marks.draw_timing_mark(view, movement)
    view.draw_sizes()
    view.name_axes()
    if mark:
        cam_marks.name_timing_mark(view, mark)
    view.call_out_holes()
    if movement:
        cam_marks.draw_direction(view, movement)


def _section(frame: Frame, drum: Drum, section: Section, middle: complex, scale: float) -> None:
    """It lies with +Z to the right, within chain lines that show the blank."""
    sheet, (bottom, top) = frame.sheet, drum.height
    origin, half = (
        middle - scale * (bottom + top) / 2,
        scale * complex((top - bottom) / 2, drum.radius),
    )
    area = shapely.transform(section.area, lambda xy: scale * xy + [origin.real, origin.imag])
    low, high = middle - half, middle + half
    sheet.box(low, high, style="phantom")
    for ring in shapely.get_rings(shapely.get_parts(area)):
        sheet.outline(shapely.get_coordinates(ring) @ [1, 1j])
    hatch(sheet, area)
    sheet.line([middle - half.real - 3, middle + half.real + 3], style="centre")
    angle = round(math.degrees(section.angle)) % 360
    title = f"Section with {angle}° at the top, {frame.scale_text(scale)}"
    sheet.text(middle + 1j * (4 - _LOWER_ROW / 2), title, LARGE, "centre")
    # A tube's end is all cut away.
    length = "Blank " * bool(drum.open_ends and not drum.floor) + frame.length(top - bottom)
    sheet.label(middle + half.real + 3, 1, "Z", LARGE, needed=True)
    dimension(sheet, low, complex(high.real, low.imag), -1j, 9 - low.imag, length)
    if drum.floor:
        end, up = middle + half.real, 1j * scale * drum.floor
        dimension(
            sheet, end - up, end + up, 1, high.real + 16, f"Floor Ø{frame.length(2 * drum.floor)}"
        )
    left, *_ = area.bounds
    face = shapely.get_coordinates(
        area & shapely.box(left - 1, middle.imag, left + 1e-3, high.imag)
    )
    datum(sheet, [Tip(complex(left, (face[:, 1].min() + face[:, 1].max()) / 2), -1)], "A")


def _notes(
    frame: Frame, part: Part, drum: Drum, features: Features, annotations: DrawingAnnotations
) -> Iterator[Text]:
    yield (
        f"The walls twist with depth: cut them from {part.name}.step or {part.name}.nc. The tables "
        "are for checking their edges at the surface."
    )
    axis = "the bore's axis" if features.bore else "the axis of the outside diameter"
    keyway = "; C is the keyway's middle plane" * ("C" in features.datums)
    yield f"Datum A is the face at -Z; B is {axis}{keyway}."
    yield "Angles run counter-clockwise from +X, seen from +Z."
    if annotations.movement:
        marked = "the end at +Z" if drum.floor else "the outside"
        yield (
            f"Engrave the timing mark, at 0°, and the arrow on {marked}. "
            f"At {annotations.movement.moment} the mark points along +X, to the follower's side."
        )
    what = f"{drum.copies} equally spaced tracks are" if drum.copies > 1 else "The track is"
    what += " cut down to the floor" if drum.floor else " cut through the wall"
    if annotations.gap:
        limits = frame.limits(frame.titles.profile_tolerance, 0)
        what += f", {frame.length(annotations.gap)} {limits} wide across the roller"
    yield f"{what}."
    if len(annotations.checklists) > 1:
        yield "The roller must pass: use only the half of each zone that widens its way."
    yield from annotations.notes
    if hardness := frame.titles.hardness.strip():
        yield f"Hardness of the walls: {hardness}"
    yield "Sizes without limits: ISO 2768-m. Remove burrs."


def _tables(
    frame: Frame, drum: Drum, annotations: DrawingAnnotations
) -> Iterator[tuple[str, Rows]]:
    def cells(point: complex) -> list[str]:
        angle = round(math.degrees(point.real / drum.radius), 4) % 360
        return [f"{angle:.4f}", frame.titles.unit.text(point.imag)]

    yield from annotations.tables.items()
    for wall, own, points in annotations.checklists:
        rows = [[*point.cells, *cells(point.point)] for point in points]
        yield f"Points to check on the {wall.replace('-', ' ')}", [[*own, "Angle, °", "Z"], *rows]
