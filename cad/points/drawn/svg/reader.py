"""What an SVG shows: its groups and copies, and its unit.

The tree is walked here, since svgelements' own walk draws symbols, masks and markers where they
are defined, skips a faulty shape without a word, and has no bound on copies.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Viewbox

from cad.errors import GeometryError
from cad.points.drawn.svg import shapes
from cad.points.drawn.svg.document import UNREAD, check_size, parse_svg, tag_of
from cad.points.drawn.svg.shapes import ABSOLUTE, SHAPES, Viewport, matrix_of, split_length
from cad.points.drawn.traces import Drawing, Trace
from profiles.curve import Reals

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_GROUPS = {"svg", "g", "a", "switch", "symbol"}
_DRAWN = {*_GROUPS, *SHAPES, "use"}
_INHERITED = {
    "visibility": "visible",
    "fill": "black",
    "stroke": "none",
    "stroke-dasharray": "none",
}
_Y_UP = np.diag([1.0, -1.0, 1.0, 1.0])
_FAULTS = (ValueError, TypeError, LookupError, ArithmeticError, AttributeError)


class Scale(NamedTuple):
    """The file's unit in mm. `guessed` is the px per inch that was assumed for it, or else 0."""

    mm: float
    guessed: int


class _Inherited(NamedTuple):
    """What an element inherits from its ancestors."""

    matrix: Reals
    viewport: Viewport
    style: dict[str, str]
    layer: str = ""


def read_svg(data: bytes) -> tuple[Drawing, Scale]:
    """The drawing in the file's own unit and about its own origin, with Y up."""
    root = parse_svg(data)
    try:
        scale, stretch, viewport = _page(root, _px_per_inch(root, data))
    except _FAULTS:
        raise GeometryError("the width, height or viewBox of this SVG can't be read") from None
    reader = _Reader(root, {e.attrib["id"]: e for e in root.iter() if "id" in e.attrib})
    reader.expanded_size(root, ())
    reader.read(root, _Inherited(stretch @ _Y_UP, viewport, _INHERITED))
    return reader.drawing, scale


def _px_per_inch(root: Element, data: bytes) -> int:
    if version := re.match(r"(\d+)\.(\d+)", root.get(f"{_INKSCAPE}version", "")):
        return 90 if (int(version[1]), int(version[2])) < (0, 92) else 96
    return 72 if b"Adobe Illustrator" in data[:2000] else 96


def _view_box(element: Element) -> tuple[float, float, float, float] | None:
    if not (text := element.get("viewBox", "").strip()):
        return None
    x, y, width, height = map(float, text.replace(",", " ").split())
    if not (width > 0 and height > 0):
        raise ValueError("an empty viewBox")
    return x, y, width, height


def _view_box_matrix(element: Element, x: float, y: float, width: float, height: float) -> Reals:
    """The matrix that puts an element's viewBox into this rectangle."""
    if not (box := _view_box(element)):
        return matrix_of(f"translate({x}, {y})")
    aspect = element.get("preserveAspectRatio")
    return matrix_of(Viewbox.viewbox_transform(x, y, width, height, *box, aspect))


def _page(root: Element, per_inch: int) -> tuple[Scale, Reals, Viewport]:
    """The unit along X, the matrix that stretches Y to match, and the outermost viewport."""
    px, box = 25.4 / per_inch, _view_box(root)
    given = [split_length(root.get(n, "auto").replace("auto", "100%")) for n in ("width", "height")]
    sizes = [0 if unit == "%" else amount * ABSOLUTE.get(unit, px) for amount, unit in given]
    if not box:
        return Scale(px, per_inch), np.eye(4), Viewport(sizes[0] / px, sizes[1] / px, px)
    scales = [size / side for size, side in zip(sizes, box[2:], strict=True) if size > 0] or [px]
    aspect, stretch = root.get("preserveAspectRatio", ""), np.eye(4)
    if "none" in aspect:
        mm, stretch[1, 1] = scales[0], scales[-1] / scales[0]
    else:
        mm = max(scales) if "slice" in aspect else min(scales)
    units = {unit for _, unit in given} - {"%"}
    stated = bool(units) and units <= ABSOLUTE.keys()
    return Scale(mm, 0 if stated else per_inch), stretch, Viewport(*box[2:], px)


def _link(element: Element) -> str:
    return element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")


@dataclass
class _Reader:
    root: Element
    named: dict[str, Element]
    drawing: Drawing = field(default_factory=Drawing)
    _sizes: dict[Element, tuple[int, int]] = field(default_factory=dict)
    _shapes: dict[tuple[Element, Viewport], list[Trace]] = field(default_factory=dict)

    def _children(self, element: Element) -> list[Element]:
        """The elements that are drawn as part of it. A symbol is drawn only through a copy."""
        if tag_of(element) == "use":
            link = _link(element)
            return [self.named[link[1:]]] if link[:1] == "#" and link[1:] in self.named else []
        if tag_of(element) not in _GROUPS:
            return []
        children = [child for child in element if tag_of(child) != "symbol"]
        if tag_of(element) == "switch":
            drawn = (child for child in children if tag_of(child) in _DRAWN)
            return [child for child in drawn if not child.get("requiredExtensions")][:1]
        return children

    def expanded_size(self, element: Element, within: tuple[Element, ...]) -> tuple[int, int]:
        """How many elements it expands to, and how deep they go. Too many are refused."""
        if element in within:
            raise GeometryError(f'"{element.get("id", "a group")}" contains a copy of itself')
        check_size(0, len(within))
        if element not in self._sizes:
            sizes = [self.expanded_size(e, (*within, element)) for e in self._children(element)]
            deepest = max((depth for _, depth in sizes), default=0)
            self._sizes[element] = 1 + sum(count for count, _ in sizes), 1 + deepest
        check_size(*self._sizes[element])
        return self._sizes[element]

    def read(self, element: Element, outer: _Inherited, copy: Element | None = None) -> None:
        """`copy` is the `use` that shows it."""
        tag = tag_of(element)
        if tag not in _DRAWN:
            return
        if element.get("display") == "none" or re.fullmatch("[0.]+%?", element.get("opacity", "")):
            self.drawing.hidden.add("hidden elements")
            return
        try:
            place = self._inherit(element, outer, copy)
            if tag in SHAPES:
                self._draw(element, place)
        except _FAULTS:
            self.drawing.unread.add(f"a faulty {tag} element")
            return
        children = self._children(element)
        if tag == "use" and not children:
            self.drawing.unread.add(f'a copy of "{_link(element)[:60]}", which is not in the file')
        for child in children:
            self.read(child, place, element if tag == "use" else None)

    def _inherit(self, element: Element, outer: _Inherited, copy: Element | None) -> _Inherited:
        tag, matrix, viewport = tag_of(element), outer.matrix, outer.viewport
        if unread := element.get(UNREAD):
            self.drawing.unread.add(unread)
        if transform := shapes.transform_of(element, viewport):
            origin = element.get("transform-origin", "0").replace("px", "")
            if set(origin.split()) != {"0"} or "transform-box" in element.attrib:
                self.drawing.unread.add("the origin of a transform")
            matrix = matrix_of(transform) @ matrix
        if tag in ("use", "svg", "symbol") and element is not self.root:
            x, y = viewport.length(element, "x"), viewport.length(element, "y")
            width, height = (
                viewport.length(copy if copy is not None and copy.get(n) else element, n, "100%")
                for n in ("width", "height")
            )
            matrix = _view_box_matrix(element, x, y, width, height) @ matrix
            if tag != "use":
                box = _view_box(element) or (x, y, width, height)
                viewport = Viewport(*box[2:], viewport.px)
        own = {n: v for n in _INHERITED if (v := element.get(n, "inherit")) != "inherit"}
        if not all(self._is_page_clip(element.get(name, "none")) for name in ("clip-path", "mask")):
            self.drawing.unread.add("a clip or a mask")
        layer = element.get(f"{_INKSCAPE}label") or element.get("id") if tag == "g" else None
        return _Inherited(matrix, viewport, outer.style | own, layer or outer.layer)

    def _is_page_clip(self, clip: str) -> bool:
        """Whether a clip is none, or the one rectangle that programs put round a page."""
        found = re.fullmatch(r"""url\(["']?#(.*?)["']?\)""", clip)
        children = self.named.get(found[1], ()) if found else ()
        return clip == "none" or list(map(tag_of, children)) == ["rect"]

    def _draw(self, element: Element, place: _Inherited) -> None:
        style, key = place.style, (element, place.viewport)
        if style["visibility"] != "visible":
            self.drawing.hidden.add("hidden elements")
            return
        if key in self._shapes:
            for trace in self._shapes[key]:
                self._add(trace, place)
            return
        # The subpaths before a fault are kept, and each counts against the limit as it comes.
        self._shapes[key] = []
        with np.errstate(all="raise", under="ignore"):
            for trace in shapes.traces_of(element, place.viewport):
                self._shapes[key].append(trace)
                self._add(trace, place)

    def _add(self, trace: Trace, place: _Inherited) -> None:
        style, auxiliary = place.style, ""
        if style["fill"] == style["stroke"] == "none":
            auxiliary = "neither filled nor stroked"
        elif re.search("[1-9]", style["stroke-dasharray"]):
            auxiliary = "dashed"
        self.drawing.add(trace.moved(place.matrix)._replace(layer=place.layer, auxiliary=auxiliary))
