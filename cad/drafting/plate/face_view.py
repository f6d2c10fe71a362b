"""The main view of a plate: its top face, with its sizes, datums and tolerances."""

import cmath
import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from cad.curves.distance import project
from cad.curves.sampling import distances_along, sample, signed_area
from cad.drafting.paper.dimensions import dimension, dimension_options, leader, round_tips
from cad.drafting.paper.frame import Frame
from cad.drafting.paper.marks import LARGE, THICK, circle
from cad.drafting.paper.sheet import Sheet
from cad.drafting.paper.symbols import Tip, centre_cross, datum, note, surface, tolerance_frame
from cad.drafting.plate.annotations import DrawingAnnotations
from cad.drafting.plate.features import Edge, Features, Pattern
from cad.parts.shapes import Flank, Hole
from profiles.curve import Curve, Points

# From the outline to the first dimension line. The labels of points stand in between.
CLEARANCE = 15.0
# A follower is drawn only so far beyond the view.
FOLLOWER_REACH = 22.0
# An axis that passes further than this from the view is not drawn.
_FARTHEST_AXIS = 25.0
# The letters at the ends of open flanks.
_ENDS = ("JK", "MN", "PQ", "UV")


@dataclass(frozen=True, eq=False)
class FaceView:
    frame: Frame
    features: Features
    annotations: DrawingAnnotations
    origin: complex
    scale: float

    @property
    def sheet(self) -> Sheet:
        return self.frame.sheet

    def at(self, point: complex) -> complex:
        return self.origin + self.scale * point

    def traced(self, curve: Curve) -> Points:
        return self.origin + self.scale * sample(curve, 0.01 / self.scale).points

    @property
    def bounds(self) -> tuple[complex, complex]:
        low, high = self.features.bounds
        return self.at(low), self.at(high)

    def tips(self, curve: Curve, toward: float, count: int = 16) -> list[Tip]:
        """Tips along a contour, from those that face the angle `toward`."""
        places, points = sample(curve)
        along = distances_along(points)
        frames = curve.at(np.interp((np.arange(count) + 0.37) / count * along[-1], along, places))
        order = np.argsort(np.abs(-frames.normal - cmath.exp(1j * toward)).round(1), kind="stable")
        return [Tip(self.at(frames.point[k]), -frames.normal[k]) for k in order]

    def draw_lines(self) -> None:
        sheet, features = self.sheet, self.features
        outline, *others = features.plate.all_contours
        sheet.outline(self.traced(outline))
        for contour in others:
            sheet.line(self.traced(contour), THICK)
        for hole in features.holes:
            centre_cross(sheet, self.at(hole.centre), self.scale * hole.diameter / 2)
        for diameter in {pattern.circle for pattern in features.patterns if pattern.circle}:
            sheet.draw(circle(self.origin, self.scale * diameter / 2, style="centre"))
        for start, end, _ in self._axes():
            sheet.line([start, end], style="centre")

    def _axes(self) -> list[tuple[complex, complex, str]]:
        (low, high), x, y, axes = self.bounds, self.origin.real, self.origin.imag, []
        (floor, ceiling), far = self.sheet.room, _FARTHEST_AXIS
        if max(low.imag - far, floor.imag) < y < min(high.imag + far, ceiling.imag):
            axes.append((complex(low.real - 4, y), complex(high.real + self._overrun(1), y), "X"))
        if max(low.real - far, floor.real) < x < min(high.real + far, ceiling.real):
            axes.append((complex(x, low.imag - 4), complex(x, high.imag + self._overrun(1j)), "Y"))
        return axes

    def _overrun(self, way: complex) -> float:
        """An axis runs on through a follower that stands on it, so that its name is clear."""
        movement = self.annotations.movement
        runs = [self.scale * run / way for run in (movement.follower if movement else ())]
        on_it = (run.real.max() for run in runs if run.imag.min() < 3 and run.imag.max() > -3)
        edge = ((self.bounds[1] - self.origin) / way).real
        return float(np.clip(max(on_it, default=-math.inf) - edge + 2, 13, FOLLOWER_REACH + 1))

    def name_axes(self) -> None:
        for start, end, name in self._axes():
            self.sheet.label(end, (end - start) / abs(end - start), name, LARGE, needed=True)

    def draw_sizes(self) -> None:
        """The overall sizes, and where the origin lies from edges that are datums."""
        features, (low, high), length = self.features, self.bounds, self.frame.length
        sides = {1: -1j, 1j: -1 + 0j}
        reach = {w: max((c / s).real for c in (low, high)) + CLEARANCE for w, s in sides.items()}
        for letter, edge in features.datums.items():
            if isinstance(edge, Edge):
                shares = (0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9)
                feet = (self.at(edge.start + share * (edge.end - edge.start)) for share in shares)
                datum(self.sheet, [Tip(foot, edge.way) for foot in feet], letter)
                way = 1 if edge.way.real else 1j
                corner = max(edge[:2], key=lambda point: (point / sides[way]).real)
                if offset := round((corner / way).real, 9):
                    ends = self.at(corner), self.at(corner - offset * way)
                    dimension(
                        self.sheet, *ends, sides[way], reach[way], length(abs(offset)), exact=True
                    )
        for way in (1j,) if features.diameter else (1, 1j):
            first, last = (self._corner(end, sides[way]) for end in (-way, way))
            words = length(((last - first) / way).real)
            if features.diameter:
                words = f"Ø{words}"
            elif features.flanks and not (features.edge(way) and features.edge(-way)):
                # The profile decides this size, so it is only for reference.
                words = f"({words})"
            letter = features.letter_of(features.diameter or 0.0)
            ends = self.at(first), self.at(last)
            dimension(self.sheet, *ends, sides[way], reach[way], words, letter)

    def _corner(self, way: complex, side: complex) -> complex:
        """The outline's furthest point along `way`: of several, the nearest to `side`."""
        edge = self.features.edge(way)
        return max(edge[:2], key=lambda p: (p / side).real) if edge else self.features.extreme(way)

    def draw_groove_width(self) -> None:
        """Straight across the groove, wherever there is room. The roller must pass."""
        if not self.annotations.gap or len(self.features.flanks) != 2:
            return
        width, (near, far) = self.annotations.gap, self.features.flanks
        limits = self.frame.limits(self.frame.titles.profile_tolerance, 0)
        words = f"{self.frame.length(width)} {limits}"
        tips = self.tips(near, 0.6)
        across = np.array([(point - self.origin) / self.scale + width * way for point, way in tips])
        true = np.abs(project(far, across).distances) < 1e-4
        options = (
            dimension_options(point, self.at(other), 1j * way, (point / (1j * way)).real, words)
            for (point, way), other, kept in zip(tips, across, true, strict=True)
            if kept
        )
        self.sheet.place(chain.from_iterable(options), on_parts=True)

    def call_out_holes(self) -> None:
        frame, features = self.frame, self.features
        if bore := features.bore:
            fit = (
                frame.titles.bore_fit
                if self.annotations.bore_fit is None
                else self.annotations.bore_fit
            )
            tips = round_tips(self.origin, self.scale * bore.diameter / 2, -math.pi / 4)
            if bore.floor:
                half = abs(cmath.phase(bore.floor[0] / bore.middle))
                tips = [
                    t for t in tips if abs(cmath.phase(t.way / bore.middle)) > 1.5 * half
                ] or tips
            words = frame.fitted(bore.diameter, fit, "Ø")
            more = filter(None, [self.annotations.bore_note])
            leader(self.sheet, tips, note(words, *more, datum="B"), radial=True)
        for pattern in features.patterns:
            self._call_out(pattern)

    def _call_out(self, pattern: Pattern) -> None:
        """A datum hole has a note of its own, lest the whole pattern be taken for the datum."""
        diameter, count, frame = pattern.diameter, len(pattern.centres), self.frame
        size = frame.fitted(diameter, self.annotations.hole_fits.get(diameter, ""), "Ø")
        plain = []
        for centre in pattern.centres:
            if letter := self.features.letter_of(Hole(centre, diameter)):
                tag = note(size, *[f"1 of the {count}"] * (count > 1), datum=letter)
                leader(self.sheet, self._hole_tips([centre], diameter), tag, radial=True)
            else:
                plain.append(centre)
        if plain:
            lines = [f"{count}× {size}" if count > 1 else size]
            lines += (
                [f"equally spaced on Ø{frame.length(pattern.circle)}"] if pattern.circle else []
            )
            tips = self._hole_tips(plain[:: -(-len(plain) // 6)], diameter)
            leader(self.sheet, tips, note(*lines), radial=True)

    def _hole_tips(self, centres: list[complex], diameter: float) -> list[Tip]:
        """Those that lead off the plate soonest come first."""
        exits = project(self.features.plate.outline, np.array(centres)).points - centres
        count = max(20 // len(centres), 4)
        tips = [
            round_tips(self.at(centre), self.scale * diameter / 2, cmath.phase(way))[:count]
            for centre, way in zip(centres, exits, strict=True)
        ]
        return [tip for rank in zip(*tips, strict=True) for tip in rank]

    def draw_tolerances(self, flanks: tuple[Flank, ...]) -> None:
        """The zone of each flank, all round or between two letters, and its roughness."""
        titles, datums = self.frame.titles, ["A", *self.features.datums]
        zone = self.frame.zone(titles.profile_tolerance)
        for index, (name, curve) in enumerate(flanks):
            remarks = [name.replace("-", " ")] * (len(flanks) > 1)
            if not curve.closed:
                letters, ends = _ENDS[index % len(_ENDS)], curve.at([0, len(curve.pieces)])
                ways = (ends.tangent * [-1, 1] - ends.normal) / math.sqrt(2)
                for letter, point, way in zip(letters, ends.point, ways, strict=True):
                    self.sheet.dot(self.at(point))
                    self.sheet.label(self.at(point), way, letter, LARGE, needed=True)
                remarks.append(" ↔ ".join(letters))
            # A flank that faces more metal is pointed at from behind, by the short way.
            inner = signed_area(sample(curve).points) < 0 if curve.closed else len(flanks) > 1
            seen = curve.reversed() if inner else curve
            tag = tolerance_frame("profile", zone, datums, ", ".join(remarks))
            leader(self.sheet, self.tips(seen, 1.0), tag, all_around=curve.closed)
            if roughness := self.frame.roughness:
                tips = self.tips(seen, 2.4)
                leader(self.sheet, tips, surface(roughness), all_around=curve.closed)
