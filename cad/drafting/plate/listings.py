"""The notes and the tables of a plate's drawing."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from cad.drafting.paper.frame import Frame
from cad.drafting.plate.annotations import Checklist, Checkpoint, DrawingAnnotations, Movement
from cad.drafting.plate.features import Bore, Edge, Features, degrees_of
from cad.messages import Text
from cad.parts.shapes import Hole


def notes_of(
    frame: Frame, name: str, features: Features, annotations: DrawingAnnotations
) -> Iterator[Text]:
    yield (
        f"The contour is that of {name}.dxf, seen from the top face: X runs to the right, Y up, "
        "and angles counter-clockwise from +X. The tables are for checking it."
    )
    named = [f"{k} is {_datum_text(frame, k, f)}" for k, f in features.datums.items()]
    yield "; ".join(["Datum A is the back face", *named]) + "."
    if annotations.movement and annotations.movement.turn and not features.datums:
        yield "Nothing is bored: X 0, Y 0 is the axis of rotation."
    if annotations.movement:
        yield _timing_mark_note(frame, annotations.movement)
    if annotations.gap:
        yield "The roller must pass: use only the half of a zone that widens its way."
    yield from annotations.notes
    if hardness := frame.titles.hardness.strip():
        yield f"Hardness{' of the flanks' if features.flanks else ''}: {hardness}"


def _datum_text(frame: Frame, letter: str, feature: Bore | Hole | Edge | float) -> str:
    match feature:
        case Bore() if letter == "B":
            return "the bore's axis"
        case Bore():
            return "the keyway's middle plane" if feature.keyed else "the bore's flat"
        case Hole():
            x, y = map(frame.length, (feature.centre.real, feature.centre.imag))
            return f"the hole at X {x}, Y {y}"
        case Edge():
            names = {1: "right end", -1: "left end", 1j: "upper edge", -1j: "lower edge"}
            return f"the {names[feature.normal]}"
    return "the axis of the outside diameter"


def _timing_mark_note(frame: Frame, movement: Movement) -> str:
    where = degrees_of(movement.aim) if movement.turn else f"X {frame.length(movement.aim.real)}"
    return (
        f"Engrave the timing mark, at {where}, and the arrow on the top face. At {movement.moment} "
        f"the mark points at {movement.target}. Chain lines show that moment."
    )


def joints_of(features: Features) -> list[Checklist]:
    """For a plate with no flank: where the pieces of its outline meet."""
    outline = features.plate.outline
    if len(outline.pieces) == 1:
        return []
    frames = outline.at(np.arange(len(outline.pieces)))
    points = [
        Checkpoint(point, -normal, [str(number)], str(number))
        for number, (point, normal) in enumerate(zip(frames.point, frames.normal, strict=True), 1)
    ]
    return [Checklist("outline", ["Point"], points)]


def add_tables(frame: Frame, features: Features, annotations: DrawingAnnotations) -> None:
    # Radii and angles mean nothing on a cam that slides.
    polar = not annotations.movement or bool(annotations.movement.turn)
    headings = ["X", "Y", "Radius", "Angle, °"] if polar else ["X", "Y"]

    def cells(point: complex) -> Sequence[str]:
        lengths = map(frame.titles.unit.text, (point.real, point.imag, abs(point)))
        angle = round(math.degrees(cmath.phase(point)), 4) % 360
        return [*lengths, f"{angle:.4f}"][: len(headings)]

    frame.tables(annotations.tables)
    holes = [
        [f"Ø{frame.length(hole.diameter)}", *cells(hole.centre), features.letter_of(hole)]
        for hole in features.holes
    ]
    marked = any(row[-1] for row in holes)
    rows = [["Size", *headings, "Datum"], *holes]
    frame.table("Through holes", [row if marked else row[:-1] for row in rows])
    for flank, first_headings, points in annotations.checklists:
        title = f" on the {flank.replace('-', ' ')}" if len(annotations.checklists) > 1 else ""
        rows = [[*point.cells, *cells(point.point)] for point in points]
        frame.table(f"Points to check{title}", [[*first_headings, *headings], *rows])
