"""Where a drawn cam turns. Each clue votes for a place, and the clues must agree."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely

from cad.curves.sampling import coordinates
from cad.points.drawn.choice import Contour, circle_centre
from cad.points.drawn.circles import centre_of, dwells_of, slot_end
from profiles.curve import Points

# Fractions of the cam's size: the distance within which clues agree, the smallest hole that is
# taken for a bore, and the smallest circle that is taken for a hub and not a counterbore.
_AGREE, _SHAFT, _HUB = 0.004, 0.08, 0.2
# The least `Arc.departure` of a base circle. One of a chain of fitted arcs has less.
_BASE_DEPARTURE = 0.012
_MOST_CONTOURS = 200


class Clue(Enum):
    """What lies at a place, and its votes. An earlier clue gives the place more exactly."""

    BORE = "the centre of its bore", 3
    KEYWAY = "the centre of a keyed or flatted hole", 2
    HOLE = "the centre of a hole", 1
    PATTERN = "the centre of a pattern of holes", 3
    ORIGIN = "the drawing's origin", 1
    CIRCLE = "the centre of a hub or a drawn circle", 1
    MARK = "a centre mark", 1
    SLOT = "the centre of its slot's end", 2
    BETWEEN_HOLES = "equally far from holes of one size", 1
    DWELLS = "the centre of its dwells", 5
    BASE_CIRCLE = "the centre of its base circle", 2
    OUTER_ARC = "the centre of an arc of the outline", 1
    SYMMETRY = "the outline's centre of symmetry", 1
    CUTOUT = "the middle of a cutout", 0

    def __init__(self, words: str, votes: int) -> None:
        self.words, self.votes = words, votes


# These often lie away from the axis, so they count only together with another clue.
_SUPPORTING = {Clue.BETWEEN_HOLES, Clue.OUTER_ARC, Clue.SYMMETRY, Clue.CUTOUT}
_OF_HOLES = {Clue.BORE, Clue.HOLE, Clue.PATTERN, Clue.BETWEEN_HOLES}
_Clues = Iterator[tuple[Clue, complex]]


class Candidate(NamedTuple):
    centre: complex
    clues: list[Clue]

    @property
    def votes(self) -> int:
        return sum(clue.votes for clue in self.clues)


class Axes(NamedTuple):
    """The first candidate is `found` if the clues agree on it, `sure` if it needs no warning."""

    candidates: list[Candidate]
    found: bool = False
    sure: bool = False


def axes_of(cam: Contour, contours: Sequence[Contour], dots: Sequence[complex] = ()) -> Axes:
    """The places about which one of a drawing's contours may turn. `dots` are its single points."""
    hull, near = cam.line.convex_hull, _AGREE * cam.size
    others = [c for c in contours if c is not cam and c.stroke.plane == cam.stroke.plane]
    rings = [c for c in others if c.stroke.closed and cam.contains(c)][:_MOST_CONTOURS]
    clues = [(Clue.ORIGIN, 0j), *_outline_clues(cam), *_hole_clues(cam, rings)]
    pins = [centre_of(ring)[0] for ring in rings if ring.size < _SHAFT * cam.size]
    marks = [z for z in [*dots, *_crossings(others)] if cam.surrounds(z)]
    marks = [z for z in marks if all(abs(z - pin) > near for pin in pins)]
    if marks and all(abs(z - marks[0]) < near for z in marks):
        clues.append((Clue.MARK, marks[0]))
    places: list[Candidate] = []
    for clue, centre in sorted(clues, key=lambda pair: list(Clue).index(pair[0])):
        same = next((place for place in places if abs(place.centre - centre) < near), None)
        if same is None and shapely.contains_xy(hull, centre.real, centre.imag):
            places.append(Candidate(centre, [clue]))
        elif same and clue not in same.clues and (clue, same.clues[0]) != (Clue.HOLE, Clue.BORE):
            same.clues.append(clue)
    places.sort(key=lambda place: -place.votes)
    if not _is_circle(cam):
        return _choose_axis(places)
    # About its own centre an eccentric has no lift, but clues there cast doubt on all but a bore.
    middle = circle_centre(cam.stroke.points)
    off_centre = [place for place in places if abs(place.centre - middle) > near]
    if off_centre == places or any(Clue.BORE in place.clues for place in off_centre):
        return _choose_axis(off_centre)
    return Axes(off_centre if cam.is_round else places)


def _choose_axis(places: list[Candidate]) -> Axes:
    possible = [place for place in places if not _SUPPORTING.issuperset(place.clues)]
    if not possible:
        return Axes(places)
    best, *rivals = possible
    rival = rivals[0].votes if rivals else 0
    # A symmetric outline is drawn about the origin wherever its axis is.
    clues = {*best.clues} - {Clue.CUTOUT}
    confirmed = len(clues) > 1 and clues != {Clue.ORIGIN, Clue.SYMMETRY}
    found = not rivals or (confirmed and (rival == 1 or best.votes - rival >= 2))
    holes_agree = _OF_HOLES & clues or not any(_OF_HOLES & {*r.clues} for r in rivals)
    ordered = [best, *(place for place in places if place is not best)]
    return Axes(ordered, found, confirmed and bool(holes_agree) and rival < 2)


def _is_circle(contour: Contour) -> bool:
    """Looser than `is_round`, for a small hole's points are coarsely rounded."""
    points = contour.stroke.points
    radii = np.abs(np.append(points, (points[1:] + points[:-1]) / 2) - circle_centre(points))
    return bool(np.ptp(radii) < 0.02 * contour.size) or (contour.is_round and not contour.is_keyed)


def _is_symmetric(contour: Contour, *counts: int, within: float = _AGREE) -> bool:
    """Whether a contour has rotational symmetry of any of these orders."""
    middle, few = contour.middle, contour.few_points - contour.middle
    turned = (shapely.points(coordinates(middle + few * np.exp(2j * np.pi / n))) for n in counts)
    return any(shapely.dwithin(contour.line, own, within * contour.size).all() for own in turned)


def _outline_clues(cam: Contour) -> _Clues:
    if cam.is_round and not cam.is_keyed:
        return
    near, (inner, outer) = _AGREE * cam.size, dwells_of(cam)
    if (end := slot_end(cam)) is not None:
        yield Clue.SLOT, end
    if _is_symmetric(cam, 2, 3, 5, 7, within=_AGREE / 8):
        yield Clue.SYMMETRY, cam.middle
        inner = [arc for arc in inner if abs(arc.centre - cam.middle) < near]
    for arc in inner:
        if tops := [top.points for top in outer if abs(top.centre - arc.centre) < 3 * near]:
            yield Clue.DWELLS, circle_centre(arc.points, *tops)
            return
    # A smaller inner arc is a nose.
    base = max(inner, key=lambda arc: arc.radius, default=None)
    if base and base.departure > _BASE_DEPARTURE * cam.size:
        yield Clue.BASE_CIRCLE, base.centre
    yield from ((Clue.OUTER_ARC, arc.centre) for arc in outer)


def _hole_clues(cam: Contour, rings: Sequence[Contour]) -> _Clues:
    """The clues of the closed contours in a cam."""
    circles, drawn = list(filter(_is_circle, rings)), [c for c in rings if not c.stroke.auxiliary]
    # A hub contains other contours, and a key that is drawn by itself overlaps its bore.
    holes = [c for c in drawn if not any(map(c.contains, drawn))]
    bores = [c for c in holes if c in circles]
    holes = [c for c in holes if c in bores or not any(c.line.crosses(b.line) for b in bores)]
    for circle in circles:
        if circle not in holes and circle.size > _HUB * cam.size:
            yield Clue.CIRCLE, centre_of(circle)[0]
    unique_size, plain, rest = [], [], holes
    while rest:
        alike = [c for c in rest if abs(c.size / rest[0].size - 1) < 0.01]
        rest = [c for c in rest if c not in alike]
        if len(alike) == 1:
            unique_size += alike
        else:
            yield from _pattern_clues(np.array([centre_of(c)[0] for c in alike]), _AGREE * cam.size)
    for hole in holes:
        (centre, mostly_round), large = centre_of(hole), hole.size > _SHAFT * cam.size
        wall = hole.line.distance(shapely.Point(centre.real, centre.imag))
        mostly_round = mostly_round and wall > hole.size / 5
        regular = hole in circles or _is_symmetric(hole, 3, 4, 5, 7, 11, 13)
        keyed = hole.is_keyed and hole not in circles and (mostly_round or (regular and large))
        if keyed and hole in unique_size:
            yield from ((Clue.BORE, centre), (Clue.KEYWAY, centre))
        may_be_oblong = hole.is_keyed or len(holes) == 1
        if mostly_round or regular or (may_be_oblong and _is_symmetric(hole, 2)):
            plain.append((hole, centre))
        else:
            yield Clue.CUTOUT, centre
    # A hole is the bore if all others are much smaller, and too small for a shaft.
    for hole, centre in plain:
        least = min(_SHAFT * cam.size, hole.size / 1.5)
        lone = all(other is hole or other.size < least for other, _ in plain)
        yield Clue.BORE if lone and hole.size > _SHAFT * cam.size else Clue.HOLE, centre


def _pattern_clues(centres: Points, near: float) -> _Clues:
    """The clue that holes of equal size give. One of them may be the bore."""
    middle = complex(centres.mean())
    around = centres[np.abs(centres - middle) > near] - middle
    # In a row of three, that the middle hole lies between the others says nothing more.
    if (len(centres), len(around)) == (3, 2):
        return
    for count in range(2, len(around) + 1):
        turned = around * np.exp(2j * np.pi / count)
        if not len(around) % count and np.abs(turned[:, None] - around).min(axis=1).max() < near:
            yield Clue.PATTERN if len(around) > 2 else Clue.BETWEEN_HOLES, middle
            return
    if len(centres) > 2 and np.ptp(np.abs(centres - (middle := circle_centre(centres)))) < near:
        yield Clue.BETWEEN_HOLES, middle


def _crossings(contours: Sequence[Contour]) -> Iterator[complex]:
    """Where two single lines cross at a right angle."""
    lines = [c for c in contours if c.size == 0 and not c.stroke.closed][:_MOST_CONTOURS]
    angles = [np.angle(c.stroke.points[-1] - c.stroke.points[0]) for c in lines]
    square = np.abs(np.cos(np.subtract.outer(angles, angles))) < 1e-3
    for first, second in np.argwhere(np.triu(square)):
        if lines[first].line.crosses(lines[second].line):
            yield complex(*lines[first].line.intersection(lines[second].line).centroid.coords[0])
