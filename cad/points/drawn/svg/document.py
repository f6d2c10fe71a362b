"""An SVG's XML, read safely, and the styles of its elements."""

import contextlib
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

import cssselect2
import tinycss2

from cad.errors import GeometryError
from cad.points.drawn.traces import MOST_EXPANDED, MOST_NESTED, past_limit

_SVG = "{http://www.w3.org/2000/svg}"
_MOST_CHARACTERS_FROM_ENTITIES = 50_000_000
_MOST_MATCHES = 5_000_000
# The attribute that names an unsupported style which affects an element's lines.
UNREAD = "css-unread"
# As attributes these mean nothing to a shape, so the styles are kept apart as `css-rotate`.
_CSS_ONLY = {"translate", "rotate", "scale"}
_NOT_READ = {"offset", "offset-path", "zoom"}
_GEOMETRY = {"transform", "r", "cx", "cy", "rx", "ry", "x", "y", "width", "height", "d"}
# The properties that affect where a line is, and whether it is visible.
_PROPERTIES = {
    *("display", "visibility", "opacity", "fill", "stroke", "stroke-dasharray", "clip-path"),
    *("mask", "transform-origin", "transform-box", *_GEOMETRY, *_CSS_ONLY, *_NOT_READ),
}
_MOVING = re.compile(rf"[{{;]\s*({'|'.join(_GEOMETRY | _CSS_ONLY | {'display'})})\s*:")


def tag_of(element: Element) -> str:
    """The name of an SVG element. One of another namespace keeps that in braces."""
    return element.tag.removeprefix(_SVG)


def parse_svg(data: bytes) -> Element:
    """The root, with each element's styles written into its attributes."""
    try:
        _check_xml(data)
        root = ElementTree.fromstring(data)
    except (expat.ExpatError, ElementTree.ParseError, LookupError, ValueError) as error:
        raise GeometryError(f"this SVG can't be read ({error})") from None
    if tag_of(root) != "svg":
        raise GeometryError("this is a page with an SVG in it; save the SVG as a file of its own")
    _apply_styles(root)
    return root


def _check_xml(data: bytes) -> None:
    """Refuse what is too large, before any tree is built. Nothing outside the file is opened.

    Illustrator declares entities of plain text, so those can't all be forbidden.
    """
    depth = count = 0
    references = data.count(b"&")

    def declared(name: str, _: bool, value: str | None, *__: object) -> None:
        if value is None or "&" in value or "<" in value:
            why = "stands for other entities, markup or a file"
            raise GeometryError(f'the XML entity "{name}" {why}; save it as plain SVG')
        if len(value) * references > _MOST_CHARACTERS_FROM_ENTITIES:
            most = f"{_MOST_CHARACTERS_FROM_ENTITIES:,}"
            raise past_limit(f"its XML entities may expand to more than {most} characters")

    def opened(*_: object) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        check_size(count, depth)

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = declared
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.Parse(data, True)


def check_size(count: int, depth: int) -> None:
    if depth > MOST_NESTED:
        raise past_limit(f"its groups and copies are nested more than {MOST_NESTED} deep")
    if count > MOST_EXPANDED:
        raise past_limit(f"with its copies it has more than {MOST_EXPANDED:,} elements")


def _declarations(source: Any) -> list[Any]:
    found = tinycss2.parse_blocks_contents(source, skip_comments=True, skip_whitespace=True)
    return [item for item in found if item.type == "declaration" and item.lower_name in _PROPERTIES]


def _matcher(root: Element) -> Any:
    matcher = cssselect2.Matcher()
    sheets = ("".join(e.itertext()) for e in root.iter() if tag_of(e) == "style")
    for rule in tinycss2.parse_stylesheet("\n".join(sheets)):
        if rule.type == "at-rule" and _MOVING.search(tinycss2.serialize(rule.content or ())):
            root.set(UNREAD, f"a style under @{rule.lower_at_keyword[:20]}")
        if rule.type == "qualified-rule" and (declarations := _declarations(rule.content)):
            # A browser too skips a rule that it can't understand.
            with contextlib.suppress(cssselect2.SelectorError):
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, declarations)
    return matcher


def _apply_styles(root: Element) -> None:
    matcher, matched = _matcher(root), 0
    for wrapped in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
        element = wrapped.etree_element
        found = [item for *_, declarations in matcher.match(wrapped) for item in declarations]
        if (matched := matched + len(found)) > _MOST_MATCHES:
            raise past_limit(f"its style sheets set more than {_MOST_MATCHES:,} properties")
        found += _declarations(element.get("style", ""))
        for item in sorted(found, key=lambda item: item.important):
            name, value = item.lower_name, tinycss2.serialize(item.value).strip()
            if name in _NOT_READ and value != "none":
                element.set(UNREAD, f"the style {name}")
            # A style that fits the page to a screen says nothing of the drawing's size.
            elif element is not root or name not in ("width", "height"):
                element.set(f"css-{name}" if name in _CSS_ONLY else name, value)
