"""The cells of a sheet, and views along and across a part's axis."""

import math
from typing import NamedTuple

import shapely
from shapely import affinity

# The width of outlines that lie close together.
FINE_OUTLINE = 0.35
HATCH_PITCH = 2.0


class Cell(NamedTuple):
    """A rectangle of the sheet."""

    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    def split(self, share: float, beside: bool) -> tuple["Cell", "Cell"]:
        """Its left or upper `share`, and the rest."""
        (x0, y0), (x1, y1) = ((corner.real, corner.imag) for corner in self)
        if beside:
            x = x0 + share * (x1 - x0)
            return Cell(self.low, complex(x, y1)), Cell(complex(x, y0), self.high)
        y = y1 - share * (y1 - y0)
        return Cell(complex(x0, y), self.high), Cell(self.low, complex(x1, y))


class AxialView(NamedTuple):
    """+X is up. A side view has +Z to the right, and an end view is seen from +Z."""

    origin: complex
    scale: float

    def side(self, x: float, z: float) -> complex:
        return self.origin + self.scale * complex(z, x)

    def end(self, point: complex) -> complex:
        return self.origin + self.scale * 1j * point

    def side_area(self, area: shapely.Geometry) -> shapely.Geometry:
        return self._transform(area, self.scale)

    def end_area(self, area: shapely.Geometry) -> shapely.Geometry:
        return self._transform(area, -self.scale)

    def _transform(self, area: shapely.Geometry, across: float) -> shapely.Geometry:
        matrix = [0, across, self.scale, 0, self.origin.real, self.origin.imag]
        return affinity.affine_transform(area, matrix)


def degrees(angle: float) -> str:
    return f"{math.degrees(angle):.2f}".rstrip("0").rstrip(".") + "°"
