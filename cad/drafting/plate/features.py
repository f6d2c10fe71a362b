"""The features of a plate that a drawing names: its bore, its groups of holes, and its datums."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from cad.curves.sampling import polygon
from cad.parts.shapes import Hole, Plate
from profiles.curve import Curve, Piece
from profiles.epsilons import SAME_LENGTH


class Bore(NamedTuple):
    """A hole about the origin. `floor` has the ends of its keyway's floor, or of its flat."""

    contour: Curve
    diameter: float
    floor: tuple[complex, complex] | None = None

    @property
    def middle(self) -> complex:
        return sum(self.floor or ()) / 2

    @property
    def keyed(self) -> bool:
        return len(self.contour.pieces) == 4


class Pattern(NamedTuple):
    """The holes of one diameter."""

    diameter: float
    centres: list[complex]

    @property
    def circle(self) -> float | None:
        """The diameter of the circle about the origin on which they are equally spaced."""
        first, count = self.centres[0], len(self.centres)
        even = first * np.exp(1j * math.tau * np.arange(count) / count)
        is_even = np.abs(even - self.centres).max() < SAME_LENGTH
        return 2 * abs(first) if count > 1 and is_even else None


class Edge(NamedTuple):
    """A straight edge of the outline, with its outward normal."""

    start: complex
    end: complex
    normal: complex


def radius_of(piece: Piece) -> float | None:
    """The radius, if the piece is an arc about the origin."""
    radii = np.abs(piece.samples[1].point)
    return float(radii[0]) if np.ptp(radii) < SAME_LENGTH else None


def degrees_of(point: complex) -> str:
    return f"{round(math.degrees(cmath.phase(point)), 4) % 360:.7g}°"


def _is_straight(piece: Piece) -> bool:
    return not piece.samples[1].turn.any()


@dataclass(frozen=True, eq=False)
class Features:
    """`flanks` are the curves that a follower runs on, which can't serve as datums."""

    plate: Plate
    flanks: tuple[Curve, ...]

    def extreme(self, normal: complex) -> complex:
        outline = self.plate.outline
        return complex(outline.at(outline.peak(lambda f: (f.point / normal).real).place).point[0])

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        left, right, bottom, top = map(self.extreme, (-1, 1, -1j, 1j))
        return complex(left.real, bottom.imag), complex(right.real, top.imag)

    @cached_property
    def body(self) -> shapely.Geometry:
        """The metal, seen from the back."""
        holes = shapely.union_all([_area(contour) for contour in self.plate.cutouts])
        return _area(self.plate.outline) - holes

    @cached_property
    def face(self) -> shapely.Geometry:
        """The metal of the top face."""
        if not (groove := self.plate.groove):
            return self.body
        island = _area(groove.inner) if groove.inner else shapely.Polygon()
        return self.body - (_area(groove.outer) - island)

    @cached_property
    def diameter(self) -> float | None:
        """The outline's diameter, if it is a circle about the origin and not a flank."""
        outline = self.plate.outline
        plain = len(outline.pieces) == 1 and outline not in self.flanks
        radius = radius_of(outline.pieces[0]) if plain else None
        return radius and 2 * radius

    @cached_property
    def bore(self) -> Bore | None:
        for hole in self.plate.holes:
            # A sliding cam's origin is no axis, and a bolt may happen to lie on it.
            if abs(hole.centre) < SAME_LENGTH and all(flank.closed for flank in self.flanks):
                return Bore(hole.contour, hole.diameter)
        for opening in self.plate.openings:
            lines = [piece for piece in opening.pieces if _is_straight(piece)]
            arcs = [radius_of(piece) for piece in opening.pieces if not _is_straight(piece)]
            if len(arcs) == 1 and arcs[0] and len(lines) in (1, 3) and opening not in self.flanks:
                first, second = lines[len(lines) // 2].ends.point
                return Bore(opening, 2 * arcs[0], (complex(first), complex(second)))
        return None

    @cached_property
    def holes(self) -> list[Hole]:
        """All but the bore."""
        return [
            hole for hole in self.plate.holes if not self.bore or abs(hole.centre) > SAME_LENGTH
        ]

    @cached_property
    def patterns(self) -> list[Pattern]:
        sizes = dict.fromkeys(hole.diameter for hole in self.holes)
        return [Pattern(d, [h.centre for h in self.holes if h.diameter == d]) for d in sizes]

    def edge(self, normal: complex) -> Edge | None:
        """The longest straight edge that faces `normal` and bounds the plate, if it is no flank."""
        reach = max((corner / normal).real for corner in self.bounds)
        working = [piece for flank in self.flanks for piece in flank.pieces]
        edges = [
            Edge(complex(ends[0]), complex(ends[1]), normal)
            for piece in self.plate.outline.pieces
            if piece not in working and _is_straight(piece)
            if np.abs(((ends := piece.ends.point) / normal).real - reach).max() < SAME_LENGTH
        ]
        return max(edges, key=lambda edge: abs(edge.end - edge.start), default=None)

    @cached_property
    def datums(self) -> dict[str, Bore | Hole | Edge | float]:
        """B and C, as far as the plate has features for them. A float is its outside diameter."""
        holes, found = self.holes, list[Bore | Hole | Edge | float]()
        if self.bore:
            found = [self.bore, self.bore] if self.bore.floor else [self.bore, *holes[:1]]
        elif self.diameter:
            found = [self.diameter, *holes[:1]]
        elif (base := self.edge(-1j) or self.edge(1j)) and (end := self.edge(-1) or self.edge(1)):
            found = [base, end]
        elif holes:
            farthest = max(holes, key=lambda hole: round(abs(hole.centre - holes[0].centre), 6))
            found = [holes[0], farthest] if len(holes) > 1 else [farthest]
        return dict(zip("BC", found, strict=False))

    def letter_of(self, feature: Hole | float) -> str:
        return next((letter for letter, known in self.datums.items() if known == feature), "")


def _area(contour: Curve) -> shapely.Geometry:
    # A failed design may be forced out, with contours that cross.
    return shapely.make_valid(polygon(contour), method="structure")
