"""A turned part's cross sections, with the sizes of what is milled and drilled."""

import cmath
import math
from collections.abc import Sequence

import numpy as np
import shapely

from cad.drafting.details.view import HATCH_PITCH, AxialView, Cell, degrees
from cad.drafting.paper.dimensions import angle_dimension, dimension, leader, round_tips
from cad.drafting.paper.frame import Frame, fitting_scale
from cad.drafting.paper.marks import LARGE, arc, circle
from cad.drafting.paper.symbols import Tip, centre_cross, draw_section, note
from cad.parts.details.features import CrossHole, Feature, Holes, Keyseat, Keyway, Slot
from cad.parts.details.lathework import TurnedPart
from cad.parts.section import cross_section
from cad.parts.shapes import Pose
from cad.parts.standard.threads import Thread
from profiles.epsilons import SAME_ANGLE

# The margins round a cross section that its sizes and its title take.
_MARGINS = complex(38, 46)
# A cross section keeps the main view's scale, unless that makes it smaller than this, in mm.
_SMALLEST = 30


def section_planes(work: TurnedPart) -> dict[float, list[Feature]]:
    """The fewest heights at which cross sections show every feature, each with its features."""
    found: dict[float, list[Feature]] = {}
    for feature in sorted(work.features, key=lambda f: f.span[1] - f.span[0]):
        start, end = feature.span
        z = next((z for z in found if start < z < end or start == z == end), (start + end) / 2)
        found.setdefault(z, []).append(feature)
    if work.blank.sweep and not found:
        found[float(np.mean([piece.ends.point.imag for piece in work.blank.section.pieces]))] = []
    return dict(sorted(found.items()))


def cross_view(
    frame: Frame,
    work: TurnedPart,
    z: float,
    features: Sequence[Feature],
    letter: str,
    cell: Cell,
    main_scale: float,
) -> None:
    sheet, area = frame.sheet, cross_section(work.shape, Pose(), z)
    radius = float(np.hypot(*shapely.get_coordinates(area).T).max())
    across = 2 * radius * (1 + 1j)
    legible = max(main_scale, fitting_scale(across, 2.5 * _SMALLEST * (1 + 1j)))
    wanted = main_scale if 2 * radius * main_scale >= _SMALLEST else legible
    scale = min(wanted, fitting_scale(across, cell.size - _MARGINS))
    view = AxialView(cell.middle - 3j, scale)
    draw_section(sheet, view.end_area(area), HATCH_PITCH)
    centre_cross(sheet, view.origin, scale * radius + 2)
    title = f"{letter}–{letter}" + ("" if scale == main_scale else f" ({frame.scale_text(scale)})")
    sheet.text(view.end(radius) + 23j, title, 1.3 * LARGE, "centre")
    sizes = _FeatureDimensions(frame, view, scale * radius)
    if sweep := work.blank.sweep:
        sizes.angle(sweep, math.tau - sweep)
    for feature in features:
        match feature:
            case Keyseat() | Keyway():
                opposite = cmath.rect(-feature.diameter / 2, feature.angle)
                gap = area.distance(shapely.Point(opposite.real, opposite.imag))
                sizes.of_key(feature, across=gap < 0.01 * feature.diameter)
            case Slot():
                sizes.of_slot(feature)
            case CrossHole():
                sizes.of_cross_hole(feature)
            case Holes():
                sizes.of_holes(feature)


class _FeatureDimensions:
    """The sizes of features, round an end view that has a `radius` on the paper."""

    def __init__(self, frame: Frame, view: AxialView, radius: float) -> None:
        self._frame, self._sheet, self._view, self._radius = frame, frame.sheet, view, radius

    def _across(self, start: complex, end: complex, axis: complex, text: str) -> None:
        view = self._view
        reach = (view.origin / (1j * axis)).real + self._radius + 9
        dimension(self._sheet, view.end(start), view.end(end), 1j * axis, reach, text)

    def angle(self, start: float, sweep: float) -> None:
        origin, text = self._view.origin, degrees(abs(sweep))
        angle_dimension(self._sheet, origin, self._radius, start + math.pi / 2, sweep, text)

    def _angle_if_oblique(self, angle: float) -> None:
        """State the angle of a feature, unless it lies on the centre line."""
        if abs(math.sin(angle)) > SAME_ANGLE:
            self.angle(0, math.remainder(angle, math.tau))

    def of_key(self, seat: Keyseat | Keyway, across: bool) -> None:
        """Its width and its depth. That is measured `across` to the other side, if there is one."""
        frame, axis, radius = self._frame, cmath.exp(1j * seat.angle), seat.diameter / 2
        sunk = isinstance(seat, Keyseat)
        floor, side = radius + (-seat.depth if sunk else seat.depth), 0.5j * seat.width
        lip = math.sqrt(radius**2 - seat.width**2 / 4) if sunk else floor
        text = f"{frame.length(seat.width)} {seat.fit.name}"
        self._across(axis * (lip - side), axis * (lip + side), axis, text)
        deeper = 0.1 if seat.width <= 6 else 0.2
        limits = (0, -deeper) if sunk and across else (deeper, 0)
        other = -radius if across else radius
        text = f"{frame.length(abs(floor - other))} ({frame.limits(*limits)})"
        self._across(axis * (floor + side), axis * other, 1j * axis, text)
        self._angle_if_oblique(seat.angle)

    def of_slot(self, slot: Slot) -> None:
        ends = [slot.angle + side * slot.sweep / 2 for side in (-1, 1)]
        for end in ends:
            rim = self._view.end(cmath.rect(slot.diameter / 2, end))
            self._sheet.line([self._view.origin, rim], style="centre")
        self.angle(ends[0], slot.sweep)
        self._angle_if_oblique(slot.angle)
        tips = []
        for side, end in zip((-1, 1), ends, strict=True):
            axis, half = cmath.exp(1j * end), slot.width / 2
            lip = axis * complex(math.sqrt(slot.diameter**2 / 4 - half**2), side * half)
            tips.append(Tip(self._view.end(lip), 1j * axis * cmath.exp(0.6j * side)))
        text = f"Slot {self._frame.length(slot.width)} {slot.fit.name}"
        leader(self._sheet, tips, note(text, "round ends"))

    def _hole_text(self, hole: CrossHole | Holes) -> list[str]:
        length = self._frame.length
        if isinstance(hole.size, Thread):
            drill = f"tap drill Ø{length(hole.size.tap_drill)}"
            return [f"{hole.size.name}-{hole.fit.name}", drill]
        return [f"Ø{length(hole.size)} {hole.fit.name}"]

    def of_cross_hole(self, hole: CrossHole) -> None:
        axis = cmath.exp(1j * hole.angle)
        half = (hole.size.tap_drill if isinstance(hole.size, Thread) else hole.size) / 2
        lip = math.sqrt(hole.diameter**2 / 4 - half**2)
        ends = {side: self._view.end(axis * complex(lip, side * half)) for side in (-1, 1)}
        tips = [Tip(end, 1j * axis * cmath.exp(0.7j * side)) for side, end in ends.items()]
        text = [*self._hole_text(hole), "through" if hole.through else "through one wall"]
        leader(self._sheet, tips, note(*text))
        self._angle_if_oblique(hole.angle)

    def of_holes(self, holes: Holes) -> None:
        sheet, view, length = self._sheet, self._view, self._frame.length
        size = holes.size
        radius = view.scale * (size.tap_drill if isinstance(size, Thread) else size) / 2
        sheet.draw(circle(view.origin, view.scale * holes.circle / 2, style="centre"))
        tips = []
        for _, pose in holes.tools():
            centre = view.end(cmath.rect(holes.circle / 2, pose.turn))
            axis = 1j * cmath.exp(1j * pose.turn)
            sheet.line([centre - (radius + 2) * axis, view.origin + (self._radius + 1) * axis])
            if isinstance(size, Thread):
                sheet.line(arc(centre, view.scale * size.diameter / 2, 0.2, 1.5 * math.pi))
            tips += round_tips(centre, radius, cmath.phase(axis))[:6]
        self._angle_if_oblique(holes.angle)
        first, *rest = self._hole_text(holes)
        depth = f"{length(holes.span[1] - holes.span[0])} deep" if holes.blind else "through"
        where = f"at R{length(round(holes.circle / 2, 2))}"
        if holes.number > 1:
            first, where = f"{holes.number} × {first}", f"evenly on Ø{length(holes.circle)}"
        where += f" {self._frame.limits(0.1, -0.1)}"
        leader(sheet, tips, note(first, *rest, depth, where), radial=True)
