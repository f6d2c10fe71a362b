"""Strokes and text, as data: they can be measured and moved before they are drawn."""

import cmath
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import matplotlib
import numpy as np
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from cad.curves.sampling import coordinates
from profiles.curve import Points

# All of matplotlib's settings that bear on text and lines in a PDF.
_DEFAULT_SETTINGS: dict[Any, Any] = {
    key: value
    for key, value in matplotlib.rcParamsDefault.items()
    if key.startswith(("pdf.", "ps.fonttype", "text.", "font.enable", "path."))
}
# Widths of line. Nothing may be drawn inside a symbol (SIGN), such as a datum's box.
THICK, SIGN, THIN = 0.5, 0.3, 0.18
# Heights of type: the font's size, of which capitals take 0.73.
LARGE, NORMAL, SMALL = 3.5, 3.0, 2.4
ARROW = 3.0
# The blank margin round a text.
_HALO = 0.4
_CAP_HEIGHT = 0.73

Style = Literal["solid", "hidden", "centre", "phantom", "hatch"]
Align = Literal["left", "centre", "right"]


class Stroke(NamedTuple):
    points: Points
    width: float = THIN
    style: Style = "solid"
    filled: bool = False

    @property
    def is_breakable(self) -> bool:
        """A thin line is interrupted where it would cross a text."""
        return self.width <= THIN and not self.filled

    def ink(self) -> shapely.Geometry:
        run = polyline(self.points)
        if self.width > THICK:
            return shapely.buffer(run, self.width / 2, quad_segs=2)
        return shapely.convex_hull(run) if self.filled or self.width == SIGN else run


class TextMark(NamedTuple):
    """One line. `at` is level with the middle of the capitals."""

    at: complex
    text: str
    height: float = NORMAL
    align: Align = "left"
    angle: float = 0.0

    @property
    def start(self) -> complex:
        """The left end of its base line."""
        share = {"left": 0.0, "centre": 0.5, "right": 1.0}[self.align]
        back = complex(share * width_of(self.text, self.height), _CAP_HEIGHT * self.height / 2)
        return self.at - back * cmath.exp(1j * self.angle)

    def ink(self) -> shapely.Geometry:
        width, above, below = (self.height * size for size in _extent(self.text))
        # The measured width leaves out the first letter's side bearing.
        low = complex(-_HALO, -below - _HALO)
        high = complex(width + 0.1 * self.height + _HALO, above + _HALO)
        corners = self.start + box(low, high).points * cmath.exp(1j * self.angle)
        return shapely.polygons(coordinates(corners))


Mark = Stroke | TextMark


def font(size: float) -> FontProperties:
    return FontProperties(["DejaVu Sans"], "normal", "normal", "normal", "normal", size)


@contextmanager
def default_matplotlib() -> Iterator[None]:
    """Without the user's matplotlibrc, and without a warning for each letter the font lacks."""
    with matplotlib.rc_context(_DEFAULT_SETTINGS), warnings.catch_warnings(action="ignore"):
        yield


def printable(text: str) -> str:
    """A letter that the font lacks is still printed, as a box."""
    return "".join(c if c.isprintable() and ord(c) < 0x10000 else "_" for c in text)


@lru_cache(maxsize=4096)
def _extent(text: str) -> tuple[float, float, float]:
    """The width, and the reach above and below the base line, at a height of 1."""
    with default_matplotlib():
        measure = text_to_path.get_text_width_height_descent
        width, height, below = measure(printable(text), font(1), False)
    return float(width), max(float(height - below), _CAP_HEIGHT), max(float(below), 0.0)


def width_of(text: str, height: float) -> float:
    return height * _extent(text)[0]


def wrap_text(text: str, height: float, width: float) -> list[str]:
    """Lines no wider than `width`, broken at spaces, or within a word that is too long."""
    lines, rest = [], " ".join(text.split())
    while len(rest) > 1 and width_of(rest, height) > width:
        count = min(max(int(len(rest) * width / width_of(rest, height)), 1), len(rest) - 1)
        while count > 1 and width_of(rest[:count], height) > width:
            count -= 1
        space = rest.rfind(" ", 0, count + 1)
        count = space if space > 0 else count
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    return [*lines, rest]


def polyline(points: Sequence[complex] | Points) -> shapely.Geometry:
    return shapely.linestrings(coordinates(np.asarray(points, complex)))


def runs_of(lines: shapely.Geometry) -> list[Points]:
    """The points of each line that has a length."""
    parts = shapely.get_parts(lines)
    return [shapely.get_coordinates(part) @ np.array([1, 1j]) for part in parts if part.length]


def clip(points: Points, bounds: Sequence[float]) -> list[Points]:
    """The runs of a polyline that lie within left, bottom, right and top."""
    return runs_of(shapely.clip_by_rect(polyline(points), *bounds))


def line(points: Sequence[complex] | Points, width: float = THIN, style: Style = "solid") -> Stroke:
    return Stroke(np.asarray(points, complex), width, style)


def filled(points: Sequence[complex] | Points) -> Stroke:
    return line(points)._replace(filled=True)


def box(low: complex, high: complex, width: float = THIN, style: Style = "solid") -> Stroke:
    corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag), low]
    return line(corners, width, style)


def arc(centre: complex, radius: float, start: float, sweep: float) -> Points:
    """Points within 0.01 mm of an arc."""
    count = max(math.ceil(abs(sweep) * math.sqrt(radius / 0.08)), 8)
    return centre + radius * np.exp(1j * (start + np.linspace(0, sweep, count + 1)))


def circle(centre: complex, radius: float, width: float = THIN, style: Style = "solid") -> Stroke:
    return line(arc(centre, radius, 0, math.tau), width, style)


def dot(point: complex, radius: float = 0.4) -> Stroke:
    return filled(arc(point, radius, 0, math.tau))


def arrowhead(tip: complex, direction: complex, length: float = ARROW) -> Stroke:
    back = -length * direction
    return filled([tip, tip + back * (1 + 0.15j), tip + back * (1 - 0.15j), tip])


def shift_marks(marks: Iterable[Mark], shift: complex) -> list[Mark]:
    return [
        mark._replace(at=mark.at + shift)
        if isinstance(mark, TextMark)
        else mark._replace(points=mark.points + shift)
        for mark in marks
    ]
