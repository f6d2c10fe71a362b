"""The shape of each kind of SVG element, in its own coordinates. svgelements reads the syntax."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from cad.points.drawn import traces
from cad.points.drawn.svg.document import tag_of
from profiles.curve import Reals

SHAPES = {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"}
# In mm. svgelements has rounded factors, and takes a point for 4/3 px at any resolution.
ABSOLUTE = {"mm": 1.0, "cm": 10.0, "q": 0.25, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}
_NOT_IN_A_PATH = re.compile(r"[^-+.,\s0-9emzlhvcsqta]|z[\s,]*[-+.0-9]", re.IGNORECASE)
_LENGTH = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z%]*)\s*")
_CSS_PATH = re.compile(r"""^none$|^path\(\s*(["'])(.*)\1\s*\)$""", re.DOTALL)
_FUNCTION = re.compile(r"\s*([a-z]+)\s*\(([^()]*)\)\s*,?")
_ARGUMENTS = {
    **{name + axis: (1,) for name in ("translate", "scale", "skew") for axis in "xy"},
    **dict.fromkeys(("translate", "scale", "skew"), (1, 2)),
    "rotate": (1, 3),
    "matrix": (6,),
}
_DEGREES = {"": 1.0, "deg": 1.0, "grad": 0.9, "rad": 180 / math.pi, "turn": 360.0}


def split_length(text: str) -> tuple[float, str]:
    if not (found := _LENGTH.fullmatch(text.lower())):
        raise ValueError(f"{text} is no length")
    return float(found[1]), found[2]


class Viewport(NamedTuple):
    """What lengths are measured against. `px` is in mm."""

    width: float
    height: float
    px: float

    def length(self, element: Element, name: str, default: str = "0") -> float:
        text = element.get(name, "auto")
        return self.measured(default if text == "auto" else text, name)

    def measured(self, text: str, name: str) -> float:
        """A length in the file's unit. Its name says of which side a percentage is."""
        amount, unit = split_length(text)
        if unit == "%":
            if name == "r":
                return amount / 100 * math.hypot(self.width, self.height) / math.sqrt(2)
            return amount / 100 * (self.width if "x" in name or name == "width" else self.height)
        return amount if unit in ("", "px") else amount * ABSOLUTE[unit] / self.px


def transform_of(element: Element, viewport: Viewport) -> str:
    """An element's transforms in the order in which CSS applies them, in plain numbers."""
    own = ((name, element.get(f"css-{name}", "none")) for name in ("translate", "rotate", "scale"))
    text = "".join(f"{name}({value})" for name, value in own if value != "none")
    text = (text + element.get("transform", "").strip().replace("none", "")).lower()
    if _FUNCTION.sub("", text):
        raise ValueError(f"{text} is no transform")
    return "".join(_without_units(name, args, viewport) for name, args in _FUNCTION.findall(text))


def _without_units(name: str, text: str, viewport: Viewport) -> str:
    """One transform without units, which svgelements would drop."""
    found = _LENGTH.findall(text)
    if _LENGTH.sub("", text).strip(", ") or len(found) not in _ARGUMENTS[name]:
        raise ValueError(f"{text} are not the numbers of {name}")
    if name.startswith("translate"):
        sides = name.removeprefix("translate") or "xy"
        numbers = list(map(viewport.measured, map("".join, found), sides))
    else:
        units = _DEGREES if name.startswith(("rotate", "skew")) else {"": 1.0, "%": 0.01}
        numbers = [float(amount) * units[unit] for amount, unit in found]
    return f"{'skewx' if (name, len(found)) == ('skew', 1) else name}({str(numbers)[1:-1]})"


def matrix_of(transform: str) -> Reals:
    """The matrix of a list of transforms in plain numbers, for `Trace.moved`."""
    flat, matrix = svgelements.Matrix(transform), np.eye(4)
    matrix[[0, 1, 3], :2] = [[flat.a, flat.b], [flat.c, flat.d], [flat.e, flat.f]]
    return matrix


def traces_of(element: Element, viewport: Viewport) -> Iterator[traces.Trace]:
    def lengths(*names: str) -> list[float]:
        return [viewport.length(element, name) for name in names]

    tag = tag_of(element)
    if tag == "line":
        x1, y1, x2, y2 = lengths("x1", "y1", "x2", "y2")
        yield traces.polyline([(x1, y1, 0), (x2, y2, 0)])
    elif tag in ("circle", "ellipse"):
        x, y, rx, ry = lengths("cx", "cy", *(("r", "r") if tag == "circle" else ("rx", "ry")))
        yield traces.ellipse_arc((x, y, 0), (rx or ry, 0, 0), (0, ry or rx, 0), 0, math.tau)
    elif tag == "rect":
        x, y, width, height, rx, ry = lengths("x", "y", "width", "height", "rx", "ry")
        box = svgelements.Rect(x, y, width, height, rx or ry, ry or rx)
        yield from _subpaths(box.segments(transformed=False))
    elif tag == "path":
        yield from _subpaths(_path(_CSS_PATH.sub(r"\2", element.get("d", ""))))
    elif points := element.get("points", "").strip():
        yield from _subpaths(_path(f"M {points} {'Z' if tag == 'polygon' else ''}"))


class _Path(svgelements.Path):  # type: ignore[misc]
    """S reflects only a cubic's control point, and T a quadratic's. svgelements reflects either."""

    def smooth_cubic(self, *points: Any, **options: Any) -> Any:
        if isinstance(self[-1], svgelements.CubicBezier):
            return super().smooth_cubic(*points, **options)
        return self.cubic(self.current_point, *points, **options)

    def smooth_quad(self, *points: Any, **options: Any) -> Any:
        if isinstance(self[-1], svgelements.QuadraticBezier):
            return super().smooth_quad(*points, **options)
        return self.quad(self.current_point, *points, **options)


def _path(text: str) -> Any:
    # svgelements would stop silently at the first thing that it doesn't know.
    if _NOT_IN_A_PATH.search(text):
        raise ValueError("a stray character")
    return _Path(text)


def _subpaths(segments: Any) -> Iterator[traces.Trace]:
    parts: list[Any] = []
    for segment in [*segments, svgelements.Move()]:
        if not isinstance(segment, svgelements.Move):
            parts.append(segment)
        if parts and isinstance(segment, svgelements.Move | svgelements.Close):
            yield traces.concatenate(map(_segment, parts))
            parts = []


def _segment(segment: Any) -> traces.Trace:
    start, end = complex(segment.start), complex(segment.end)
    if isinstance(segment, svgelements.Arc) and segment.sweep:
        centre = complex(segment.center)
        first = complex(segment.prx) - centre
        rx, ry = abs(first), abs(complex(segment.pry) - centre)
        local = (start - centre) * rx / first
        angle = math.atan2(local.imag / ry, local.real / rx)
        middle, major, minor = traces.xyz_rows([centre, first, 1j * first * ry / rx])
        return traces.ellipse_arc(middle, major, minor, angle, segment.sweep)
    if isinstance(segment, svgelements.CubicBezier | svgelements.QuadraticBezier):
        poles = traces.xyz_rows([complex(point) for point in segment])
        return traces.smooth_trace(lambda t: _bezier(poles, t), np.array([0.0, 1.0]))
    return traces.polyline(traces.xyz_rows([start, end]))


def _bezier(poles: Reals, t: Reals) -> Reals:
    degree, t = len(poles) - 1, t[..., None]
    shares = [math.comb(degree, i) * t**i * (1 - t) ** (degree - i) for i in range(degree + 1)]
    return np.concatenate(shares, axis=-1) @ poles
