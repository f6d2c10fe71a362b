"""A turned part's section through its axis, with every diameter and length stated once."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import shapely

from cad.curves.sampling import polygon
from cad.drafting.details.view import HATCH_PITCH, AxialView, Cell, degrees
from cad.drafting.paper.dimensions import SPACING, dimension, leader, round_tips
from cad.drafting.paper.frame import Frame
from cad.drafting.paper.marks import LARGE, THICK, arrowhead, polyline, width_of
from cad.drafting.paper.symbols import Tip, draw_section, note, tolerance_frame
from cad.parts.details.features import CrossHole, FitClass, Holes, Keyseat, Slot
from cad.parts.details.lathework import Land, TurnedPart
from cad.parts.section import nearest_the_plane
from cad.parts.standard.threads import Thread
from profiles.epsilons import SAME_LENGTH

# From the outline to the first dimension line, where cutting planes are marked and where not.
_PAST_MARKS, _NEAR = 20.0, 10.0
# Up to this grade of ISO 286 a diameter guides another part, and so gets a run-out tolerance.
_GUIDING_GRADE = 8
# A keyseat may be longer than its key by this, in mm, and no shorter.
_KEYSEAT_PLAY = 0.2
# Where along an edge a leader may end, the best first.
_TIP_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)


class _Span(NamedTuple):
    """A length between two points, each x + i·z."""

    start: complex
    end: complex
    text: str


def _height(point: complex) -> float:
    return round(point.imag, 5)


def _is_oblique(step: complex) -> bool:
    return min(abs(step.real), abs(step.imag)) > SAME_LENGTH


def _guides(land: Land) -> bool:
    fit = land.fit.name if land.fit and not land.thread else "99"
    return int(fit.lstrip("DEFGHJSKMNPdefghjskmnp")) <= _GUIDING_GRADE


class Profile:
    """`size` is the part's length + i·diameter, and `margins` the paper that its sizes need."""

    def __init__(self, frame: Frame, work: TurnedPart) -> None:
        self._frame, self._work = frame, work
        self._half = polygon(work.blank.section, 0.001)
        _, self._bottom, self._radius, self._top = self._half.bounds
        self.size = complex(self._top - self._bottom, 2 * self._radius)
        pieces = work.blank.section.pieces
        self._arcs = [piece for piece in pieces if piece.ends.curvature.any()]
        self._edges = [tuple(p.ends.point.tolist()) for p in pieces if p not in self._arcs]
        self._guiding = [land for land in self._distinct_lands() if _guides(land)]
        self.datum = None
        if len(self._guiding) > 1:
            self.datum = max(self._guiding, key=lambda land: abs(land.end - land.start))
        self._diameters = self._diameters_by_end()
        self._spans = self._lengths_by_side()
        self._first = _PAST_MARKS if work.features else _NEAR
        self._reach: dict[complex, float] = {
            **{side: _NEAR + SPACING * len(row) for side, row in self._diameters.items()},
            **{side: self._first + SPACING * len(row) for side, row in self._spans.items()},
        }
        self.margins = complex(self._reach[-1] + self._reach[1], self._reach[-1j] + self._reach[1j])

    def _distinct_lands(self) -> list[Land]:
        """Each diameter once, though a groove may divide it."""
        longest = sorted(self._work.lands, key=lambda land: abs(land.end - land.start))
        return list({(land.diameter, land.fit): land for land in longest}.values())

    def _cones(self) -> list[tuple[complex, complex]]:
        return [(a, b) for a, b in self._edges if _is_oblique(b - a)]

    def _diameters_by_end(self) -> dict[complex, list[tuple[complex, str, str]]]:
        """Each diameter's point, text and datum, at the end to which its lines run clear."""
        length, sides = self._frame.length, {-1 + 0j: self._bottom, 1 + 0j: self._top}
        found: dict[complex, list[tuple[complex, str, str]]] = {side: [] for side in sides}
        for land in self._distinct_lands():
            like = [x for x in self._work.lands if (x.diameter, x.fit) == (land.diameter, land.fit)]
            heights = [z for x in like for z in (x.start, x.end)]
            ends = {-1 + 0j: min(heights), 1 + 0j: max(heights)}
            radius, fit = land.diameter / 2, land.fit.name if land.fit else ""
            runs = {w: shapely.LineString([(radius, ends[w]), (radius, sides[w])]) for w in sides}
            hidden = {w: (run & self._half.buffer(1e-4)).length for w, run in runs.items()}
            side = min(
                sides, key=lambda w: (round(hidden[w], 2), round(runs[w].length, 2), len(found[w]))
            )
            size = f"{land.thread.name}-" if land.thread else f"Ø{length(land.diameter)} "
            letter = "A" if land == self.datum else ""
            found[side].append((complex(radius, ends[side]), f"{size}{fit}".strip(), letter))
        for corner in (corner for cone in self._cones() for corner in cone):
            for side, z in sides.items():
                if abs(corner.imag - z) < SAME_LENGTH:
                    found[side].append((corner, f"Ø{length(2 * corner.real)}", ""))
        return {side: sorted(row, key=lambda entry: entry[0].real) for side, row in found.items()}

    def _stations(self) -> Iterator[tuple[complex, complex]]:
        """Each point that a length must fix, and the side on which that is drawn."""
        for a, b in self._edges:
            if abs((b - a).imag) < SAME_LENGTH:
                outer = max(a, b, key=lambda point: point.real)
                beyond = shapely.LineString([(outer.real + 1e-3, a.imag), (1e6, a.imag)])
                inside = beyond.intersects(self._half)
                yield (outer, 1j) if inside else (-outer.conjugate(), -1j)
        for land in self._work.lands:
            if land.thread:
                yield from ((complex(-land.diameter / 2, z), -1j) for z in (land.start, land.end))
        for feature in self._work.features:
            if isinstance(feature, Keyseat | CrossHole | Slot):
                sign = math.copysign(1, math.cos(feature.angle))
                for z in feature.span:
                    yield complex(sign * feature.diameter / 2, z), sign * 1j

    def _lengths_by_side(self) -> dict[complex, list[_Span]]:
        """Lengths with limits come first. Other points are dimensioned from the nearer end."""
        stations: dict[float, tuple[complex, complex]] = {}
        for point, side in self._stations():
            stations.setdefault(_height(point), (point, side))
        frame, work = self._frame, self._work
        wanted = [
            (start, end, fit.name if isinstance(fit, FitClass) else f"({frame.limits(*fit)})")
            for start, end, fit in work.lengths
        ]
        longer = f"({frame.limits(_KEYSEAT_PLAY, 0)})"
        wanted += [(*f.span, longer) for f in work.features if isinstance(f, Keyseat)]
        wanted += [(land.start, land.end, "") for land in work.lands if land.thread]
        wanted.append((self._bottom, self._top, ""))
        from_ends = [(end, z, "") for z in stations for end in (self._bottom, self._top)]
        wanted += sorted(from_ends, key=lambda span: abs(span[1] - span[0]))
        groups, spans = {z: z for z in stations}, {1j: list[_Span](), -1j: list[_Span]()}
        for start, end, limits in wanted if stations else ():
            low, high = sorted(round(z, 5) for z in (start, end))
            if groups[low] != groups[high]:
                old, new = groups[low], groups[high]
                groups = {z: new if group == old else group for z, group in groups.items()}
                inner = [z for z in (low, high) if self._bottom + 1e-4 < z < self._top - 1e-4]
                side = max((stations[z][1] for z in inner), key=lambda w: w.imag, default=-1j)
                first, last = (side.imag * abs(stations[z][0].real) + 1j * z for z in (low, high))
                text = f"{frame.length(abs(end - start))} {limits}".strip()
                spans[side].append(_Span(first, last, text))
        return {w: sorted(row, key=lambda s: (s.end - s.start).imag) for w, row in spans.items()}

    def draw(self, cell: Cell, scale: float, planes: Mapping[float, str]) -> None:
        """Draw it in the middle of a cell, with the cutting planes at their heights."""
        shift = sum(side * reach for side, reach in self._reach.items()) / 2
        view = AxialView(cell.middle - shift - scale * (self._bottom + self._top) / 2, scale)
        self._draw_lines(view)
        for z, letter in planes.items():
            self._draw_cutting_plane(view, z, letter)
        self._draw_dimensions(view)
        self._draw_notes(view, list(planes))

    def _draw_lines(self, view: AxialView) -> None:
        sheet, work = self._frame.sheet, self._work
        draw_section(sheet, view.side_area(work.lengthwise()), HATCH_PITCH)
        for lines in work.beyond():
            sheet.lines(view.side_area(lines), THICK)
        sheet.line([view.side(0, self._bottom) - 4, view.side(0, self._top) + 4], style="centre")
        for land in work.lands:
            for x in (-land.thread.root / 2, land.thread.root / 2) if land.thread else ():
                sheet.line([view.side(x, land.start), view.side(x, land.end)])
        for feature in work.features:
            if isinstance(feature, CrossHole | Holes | Slot):
                self._draw_hole_lines(view, feature)

    def _draw_hole_lines(self, view: AxialView, hole: CrossHole | Holes | Slot) -> None:
        """A hole's centre line, and the thin lines of its thread."""
        if isinstance(hole, Holes):
            poses = nearest_the_plane([pose for _, pose in hole.tools()])
            sides = {math.copysign(hole.circle / 2, math.cos(pose.turn)) for pose in poses}
            axes = [[view.side(x, z) for z in hole.span] for x in sides]
        else:
            outer = math.copysign(hole.diameter / 2, math.cos(hole.angle))
            inner = -outer if isinstance(hole, CrossHole) and hole.through else 0
            axes = [[view.side(x, hole.z) for x in (inner, outer)]]
        sheet, metal = self._frame.sheet, view.side_area(self._work.lengthwise())
        for start, end in axes:
            side = (end - start) / abs(end - start)
            sheet.line([start - 2 * side, end + 2 * side], style="centre")
            if not isinstance(hole, Slot) and isinstance(hole.size, Thread):
                across = 1j * side * view.scale * hole.size.diameter / 2
                for shift in (across, -across):
                    sheet.lines(polyline([start + shift, end + shift]) & metal)

    def _draw_cutting_plane(self, view: AxialView, z: float, letter: str) -> None:
        """The arrows point to the left, since an end view is seen from the right."""
        sheet = self._frame.sheet
        for sign in (1, -1):
            start = view.side(sign * self._radius, z) + 2j * sign
            end = start + 5j * sign
            sheet.line([start, end], THICK)
            sheet.line([end - 1j * sign, end - 1j * sign - 6])
            sheet.draw(arrowhead(end - 1j * sign - 6, -1))
            sheet.label(end - 3 - 1j * sign, 1j * sign, letter, LARGE, needed=True)

    def _draw_dimensions(self, view: AxialView) -> None:
        sheet = self._frame.sheet
        for side, row in self._diameters.items():
            edge = (view.side(0, self._top if side == 1 else self._bottom) / side).real
            for level, (point, text, datum) in enumerate(row):
                start, end = (view.side(x, point.imag) for x in (-point.real, point.real))
                dimension(sheet, start, end, side, edge + _NEAR + SPACING * level, text, datum)
        for side, spans in self._spans.items():
            edge = (view.side(side.imag * self._radius, 0) / side).real
            taken: list[tuple[float, float, int]] = []
            for span in spans:
                start, end = (view.side(p.real, p.imag) for p in span[:2])
                # Text that doesn't fit between the arrows goes beside them.
                wide = width_of(span.text, LARGE) + 3
                spill = wide + 4 if wide > end.real - start.real else 0
                low, high = start.real - spill + 0.1, end.real + spill - 0.1
                level = max((k + 1 for a, b, k in taken if a < high and low < b), default=0)
                taken.append((low, high, level))
                dimension(sheet, start, end, side, edge + self._first + SPACING * level, span.text)

    def _draw_notes(self, view: AxialView, planes: Sequence[float]) -> None:
        """Cones, spheres, and the run-out of the diameters that guide other parts."""
        sheet, length = self._frame.sheet, self._frame.length

        def tips(start: complex, end: complex) -> list[Tip]:
            outward = -1j * (end - start) / abs(end - start)
            points = [start + share * (end - start) for share in _TIP_SHARES]
            clear = [p for p in points if all(view.scale * abs(p.imag - z) > 7 for z in planes)]
            return [
                Tip(view.side(sign * at.real, at.imag), complex(outward.imag, sign * outward.real))
                for at in clear or points
                for sign in (1, -1)
            ]

        for start, end in self._cones():
            angle = 2 * math.atan(abs((end - start).real / (end - start).imag))
            leader(sheet, tips(start, end), note(f"Cone of {degrees(angle)} ±0.5°"))
        for arc in self._arcs:
            radius = 1 / float(arc.ends.curvature[0])
            middle = complex(arc.ends.point[0] + radius * arc.ends.normal[0])
            around = round_tips(view.side(middle.real, middle.imag), view.scale * abs(radius))
            leader(sheet, around, note(f"SØ{length(2 * abs(radius))}"), radial=True)
        for land in self._guiding if self.datum else ():
            if land != self.datum:
                zone = self._frame.zone(max(round(land.diameter / 4000, 2), 0.02))
                ends = [complex(land.diameter / 2, z) for z in (land.start, land.end)]
                cut = view.side_area(self._work.lengthwise()).boundary.buffer(0.01)
                every = tips(*ends)
                on_metal = [t for t in every if shapely.contains_xy(cut, t[0].real, t[0].imag)]
                # Only a leader out of a bore may slant.
                tag, outside = tolerance_frame("run-out", zone, "A"), land.end > land.start
                leader(sheet, on_metal or every, tag, radial=outside)
