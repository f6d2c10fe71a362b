"""Which of a drawing's contours is the cam, and which others might be."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from cad.curves.sampling import coordinates, signed_area
from cad.points.drawn.chaining import contours_of
from cad.points.drawn.planes import laid_flat
from cad.points.drawn.strokes import Stroke
from cad.points.drawn.traces import Drawing, polyline
from cad.points.plane.vertices import turns_of
from profiles.curve import Points

# Only this many of the largest contours are weighed against each other.
_MOST_WEIGHED = 200
# Contours of the same order of size: a rival to the cam, or a rim round it.
_COMPARABLE = 0.55
# A contour that is this much smaller than another may be a letter or a hole beside it.
_SLIGHT = 0.2
# Contours within this share of their size of each other are the same line.
_SAME = 1e-3
# A keyway moves the middle of a bore by less than this share of the rim's size.
_CENTRED = 0.03
_SHARP = math.radians(40)

DOTTED = "a row of single points"


def circle_centre(*arcs: Points) -> complex:
    """The centre of the circle that fits some points best, or of one circle for each set."""
    middle = arcs[0].mean()
    rows = [np.column_stack([2 * coordinates(a - middle), np.abs(a - middle) ** 2]) for a in arcs]
    terms = np.concatenate([own - own.mean(axis=0) for own in rows])
    return complex(middle + complex(*np.linalg.lstsq(terms[:, :2], terms[:, 2])[0]))


@dataclass(frozen=True, eq=False)
class Contour:
    stroke: Stroke

    @cached_property
    def line(self) -> Any:
        return shapely.LineString(coordinates(self.stroke.points))

    @cached_property
    def size(self) -> float:
        """The side of a square of the area that it spans. A centre line has none."""
        return math.sqrt(self.line.convex_hull.area) if len(self.stroke.points) > 2 else 0.0

    @cached_property
    def _area(self) -> float:
        return abs(signed_area(self.stroke.points)) if self.stroke.closed else 0.0

    @cached_property
    def _turns(self) -> Any:
        closed = self.stroke.closed
        return turns_of(self.stroke.points[: -1 if closed else None], closed)

    @cached_property
    def is_round(self) -> bool:
        """Whether it is a circle or an arc, also one drawn in many chords."""
        points = self.stroke.points
        spread = np.ptp(np.abs(points - circle_centre(points)))
        return len(points) > 8 and bool(spread < 2 * _SAME * self.size)

    @cached_property
    def is_box(self) -> bool:
        """Whether it is a line, or only lines at right angles: a frame, a table or a side view."""
        steps = np.diff(self.stroke.points)
        square = np.abs(np.sin(2 * np.angle(steps * steps[0].conjugate()))).max() < 0.01
        leader = not self.stroke.closed and len(self.stroke.points) <= 3
        return bool(self.stroke.straight.all() and (square or leader))

    @cached_property
    def is_nearly_a_box(self) -> bool:
        """Whether it is a rectangle but for its corners. A linear cam's plate is not."""
        box = shapely.oriented_envelope(self.line)
        if not self._area > 0.97 * box.area > 0:
            return False
        corners = shapely.MultiPoint(box.exterior.coords).buffer(self.size / 10)
        return bool(corners.union(box.exterior.buffer(_SAME * self.size)).covers(self.line))

    @cached_property
    def is_keyed(self) -> bool:
        """Whether it has the sharp corners of a keyway, a flat or a spline."""
        return self.stroke.closed and int((np.abs(self._turns) > _SHARP).sum()) >= 2

    @cached_property
    def has_corner(self) -> bool:
        return bool(np.abs(self._turns).max() > _SHARP)

    @cached_property
    def _inside(self) -> Any:
        """An open contour holds what its hull does."""
        line = self.line.simplify(_SAME * self.size / 4)
        ring = self.stroke.closed and len(line.coords) > 3
        shape = shapely.make_valid(shapely.Polygon(line)) if ring else line.convex_hull
        shapely.prepare(shape := shape.buffer(_SAME * self.size))
        return shape

    def is_centred_on(self, other: "Contour") -> bool:
        return bool(self.line.centroid.distance(other.line.centroid) < _CENTRED * self.size)

    def holds(self, other: "Contour") -> bool:
        smaller = other.stroke.plane == self.stroke.plane and 0 < other.size < self.size
        return smaller and bool(self._inside.covers(other.line))

    def surrounds(self, point: complex) -> bool:
        return self.stroke.closed and bool(
            shapely.contains_xy(self._inside, point.real, point.imag)
        )

    @cached_property
    def _band(self) -> Any:
        shapely.prepare(band := self.line.simplify(_SAME * self.size / 8).buffer(_SAME * self.size))
        return band

    def bears_ends_of(self, other: "Contour") -> bool:
        return not other.stroke.closed and bool(self._band.covers(other.line.boundary))

    def runs_along(self, other: "Contour") -> bool:
        """Whether the other lies on this one."""
        return other.stroke.plane == self.stroke.plane and bool(self._band.covers(other.line))


class Choice(NamedTuple):
    """Which of a drawing's contours is the cam.

    `contours` has the likeliest cam first. `rivals` are the indices of others that may be it.
    `bored` says whether the first has a closed contour in it.
    """

    contours: list[Contour]
    rivals: list[int]
    bored: bool = False


def choice_in(drawing: Drawing) -> Choice:
    strokes = [stroke for plane in laid_flat(drawing.traces) for stroke in contours_of(plane)]
    contours = sorted(map(Contour, [*strokes, *_dotted(drawing)]), key=lambda c: -c.size)
    weighed = _distinct(contours[:_MOST_WEIGHED])
    if not weighed:
        return Choice([], [])
    sheet = _Sheet(weighed)
    cam = sheet.cam()
    others = sorted((c for c in weighed if c is not cam), key=lambda c: bool(c.stroke.aside))
    rivals = [index for index, other in enumerate(others, 1) if sheet.rivals(other, cam)]
    return Choice([cam, *others, *contours[_MOST_WEIGHED:]], rivals, bool(sheet.within(cam)))


def _dotted(drawing: Drawing) -> list[Stroke]:
    """The single points of each layer, in the order in which they were drawn."""
    layers: dict[str, list[Any]] = {}
    for dot in drawing.dots:
        layers.setdefault(dot.layer, []).append(dot.xyz[0])
    traces = [
        polyline(dots)._replace(layer=layer, aside=DOTTED)
        for layer, dots in layers.items()
        if layer.lower() != "defpoints"
    ]
    return [stroke for plane in laid_flat(traces) for stroke in plane]


def _distinct(contours: Iterable[Contour]) -> list[Contour]:
    """What is drawn twice, as an outline and its hatch are, counts once."""
    kept: list[Contour] = []
    for contour in sorted(contours, key=lambda c: (bool(c.stroke.aside), c.stroke.pieced)):
        alike = (other for other in kept if abs(other.size - contour.size) < _SAME * other.size)
        if not any(_same(other, contour) for other in alike):
            kept.append(contour)
    return sorted(kept, key=lambda contour: -contour.size)


def _same(first: Contour, second: Contour) -> bool:
    """Stricter than `runs_along`, so that a cam's two revisions both stay."""
    near = _SAME / 20 * first.size
    few = shapely.points(coordinates(second.stroke.points[:: len(second.stroke.points) // 60 + 1]))
    closing = first.stroke.closed == second.stroke.closed
    return (
        closing and first.runs_along(second) and bool(shapely.dwithin(first.line, few, near).all())
    )


class _Sheet:
    """Contours, the largest first, and the closed ones that each holds."""

    def __init__(self, contours: Sequence[Contour]) -> None:
        self._contours = contours
        self._closed = [c for c in contours if c.stroke.closed and not c.stroke.aside]
        self._held: dict[Contour, list[Contour]] = {}

    def within(self, contour: Contour) -> list[Contour]:
        if contour not in self._held:
            self._held[contour] = [other for other in self._closed if contour.holds(other)]
        return self._held[contour]

    def _is_shaped(self, contour: Contour) -> bool:
        return contour.size > 0 and not contour.is_box and not contour.is_round

    def _is_bore(self, contour: Contour) -> bool:
        """A keyed hole: it has corners, holds nothing, and lies in something that is no frame."""
        if not contour.is_keyed or self.within(contour):
            return False
        return any(not c.is_nearly_a_box and c.holds(contour) for c in self._closed)

    def _is_surround(self, contour: Contour) -> bool:
        """A frame, or a rim, round something that is likelier to be the cam."""
        if not contour.stroke.closed or not (contour.is_round or contour.is_nearly_a_box):
            return False
        for inner in self.within(contour):
            shaped = self._is_shaped(inner) and not self._is_bore(inner)
            if contour.is_nearly_a_box and not inner.is_box and (shaped or self.within(inner)):
                return True
            bores = self.within(inner)
            # A rim is turned about its bore. A circle that stands off it is an eccentric, on a hub.
            if bores and contour.is_round and not any(map(contour.is_centred_on, bores)):
                continue
            if shaped and (bores or inner.size > _COMPARABLE * contour.size):
                return True
        return False

    def cam(self) -> Contour:
        """The largest contour round a bore that is no frame or rim; else the largest."""
        curved = [c for c in self._contours if c.size > 0 and not c.is_box]
        likely = [c for c in curved if not self._is_surround(c)]
        solid = [c for c in likely if not c.stroke.aside]
        if not solid:
            return (likely or self._contours)[0]
        large = [c for c in solid if c.size > _SLIGHT * solid[0].size]
        best = max(large, key=self._merit)
        if (
            best.stroke.closed
            and self._is_shaped(best)
            and (self.within(best) or not best.is_keyed)
        ):
            return best
        # All that is drawn in full may be a bore, or a part of the outline.
        outer = (c for c in likely if c.stroke.aside and self._is_shaped(c) and c.holds(best))
        return next(outer, best) if not self.within(best) or not best.stroke.closed else best

    def _merit(self, contour: Contour) -> tuple[bool, bool, float]:
        shaped, closed = self._is_shaped(contour), contour.stroke.closed
        bored = bool(self.within(contour)) and (closed or shaped)
        return bored, shaped or closed, contour.size

    def rivals(self, other: Contour, cam: Contour) -> bool:
        """Whether someone who drew this sheet might have meant the other."""
        if other.size == 0 or self._is_bore(other) or cam.runs_along(other):
            return False
        if not self._is_shaped(cam):
            if other.is_box:
                return other.stroke.closed and other.holds(cam) and not self.within(cam)
            if other.is_round:
                bored = bool(self.within(other)) and not other.stroke.aside
                return bored and other.size > _COMPARABLE * cam.size
            return not self._is_surround(other) and other.size > _SLIGHT * cam.size
        if other.stroke.aside and not cam.stroke.aside:
            return False
        # What was taken may be a keyed bore, in an eccentric or a plate with round corners.
        if self._is_surround(other) and not other.is_box:
            return cam.is_keyed and not self.within(cam) and other.holds(cam)
        # A curve that cuts a corner off may be the outline, and the corner only its tangents.
        if cam.has_corner and not other.is_box and cam.bears_ends_of(other):
            return True
        # Radial lines make a sector with a part of the outline.
        if other.has_corner and cam.holds(other) and cam.line.intersects(other.line):
            return False
        shaped = self._is_shaped(other) and not self._is_surround(other)
        return shaped and other.size > _COMPARABLE * cam.size
