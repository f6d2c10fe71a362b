"""The shop drawing of a plate: its views at the largest scale that fits, its notes and tables."""

from dataclasses import replace

from cad.drafting.paper.frame import Frame, Titles, fitting_scale
from cad.drafting.plate import bore_view, cam_marks, hub_view
from cad.drafting.plate.annotations import DrawingAnnotations
from cad.drafting.plate.edge_view import BEYOND, GAP, EdgeView
from cad.drafting.plate.face_view import FaceView
from cad.drafting.plate.features import Features
from cad.drafting.plate.listings import joints_of, notes_of, tables_of
from cad.parts.shapes import Flank, Part, Plate

# What dimensions and leaders need on a free side of the main view.
_MARGIN = 27.0


def drawing_pdf(
    part: Part, plate: Plate, titles: Titles, annotations: DrawingAnnotations | None = None
) -> bytes:
    frame, features = Frame(part.name, titles), Features(plate, tuple(f.curve for f in part.flanks))
    annotations = annotations or DrawingAnnotations()
    annotations = replace(annotations, checklists=annotations.checklists or joints_of(features))
    corner, detailed = frame.sheet.room[0], features.bore and features.bore.floor
    notes = list(notes_of(frame, part.name, features, annotations))
    frame.notes(notes, beside=bore_view.SIZE if detailed else 0j)
    if features.bore and detailed:
        bore_view.draw_bore(frame, features.bore, annotations.keyway_fit, corner)
    edge = _laid_out(frame, features, annotations)
    _draw(edge, part.flanks or (Flank("outline", plate.outline),))
    for title, rows in tables_of(frame, features, annotations):
        frame.table(title, rows)
    return frame.pdf(edge.face.scale, "Thickness", plate.thickness)


def _laid_out(frame: Frame, features: Features, annotations: DrawingAnnotations) -> EdgeView:
    """The second view goes below the first if that allows a larger scale."""
    (low, high), (floor, ceiling), plate = features.bounds, frame.sheet.room, features.plate

    def laid_out(way: complex) -> EdgeView:
        across = complex(abs(way.real), abs(way.imag))
        free = ceiling - floor - 2 * _MARGIN * (1 + 1j) - (GAP + BEYOND - _MARGIN) * across
        height = plate.thickness - plate.bottom
        scale = fitting_scale(high - low + height * across, free)
        middle = (floor + ceiling - way * (GAP + BEYOND - _MARGIN + scale * height)) / 2
        return EdgeView(
            FaceView(frame, features, annotations, middle - scale * (low + high) / 2, scale), way
        )

    # A section along Y crosses a groove of any cam.
    ways = (1,) if plate.groove else (1, -1j)
    return max(map(laid_out, ways), key=lambda edge: edge.face.scale)


def _draw(edge: EdgeView, flanks: tuple[Flank, ...]) -> None:
    """Lines first, and then words, from those that have the least choice of place."""
    face, movement = edge.face, edge.face.annotations.movement
    face.draw_lines()
    edge.draw_lines()
    cam_marks.mark_points(face)
    mark = movement and cam_marks.draw_timing_mark(face, movement)
    if movement:
        cam_marks.draw_follower(face, movement)
    edge.draw_sizes()
    face.draw_sizes()
    face.name_axes()
    face.draw_groove_width()
    if mark:
        cam_marks.name_timing_mark(face, mark)
    cam_marks.label_points(face, 0)
    face.call_out_holes()
    if boss := face.features.plate.boss:
        hub_view.call_out_screw(face, boss)
    face.draw_tolerances(flanks)
    if movement:
        cam_marks.draw_direction(face, movement)
    cam_marks.label_points(face, 1)
