"""What overprints in a PDF, as poppler draws it. Lengths are mm from a page's lower left corner."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import shapely

from tests.readers import output_of

MM = 25.4 / 72
# A letter keeps this far from a line, and from the letters of another text.
CLEARANCE = 0.1
BORDER = shapely.box(9.5, 9.5, 410.5, 287.5)


class Stroke(NamedTuple):
    points: np.ndarray
    width: float
    filled: bool
    dashed: bool

    @property
    def ink(self):
        line = shapely.LineString(np.c_[self.points.real, self.points.imag])
        return line.convex_hull if self.filled else line


class Page(NamedTuple):
    """`letters` are the convex hulls of the glyphs, in the order of writing."""

    letters: np.ndarray
    origins: list
    strokes: list
    words: list

    def word_at(self, letter):
        return min(self.words, key=lambda word: word[1].distance(letter.centroid))[0]


def _numbers(text):
    return np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", text), float)


def pages(path):
    listed = output_of("pdftotext", "-bbox", path, "-").split("<page ")[1:]
    return [_page(path, number, words) for number, words in enumerate(listed, 1)]


def _page(path, number, listed):
    root = ElementTree.fromstring(
        output_of("pdftocairo", "-svg", "-f", number, "-l", number, path, "-")
    )
    height = _numbers(root.get("viewBox"))[3]

    def on_paper(xy):
        return MM * (xy * [1, -1] + [0, height])

    glyphs = {
        element.get("id"): _numbers(" ".join(p.get("d", "") for p in element.iter())).reshape(-1, 2)
        for element in root.iter()
        if element.get("id", "").startswith("glyph")
    }
    letters, origins, strokes = [], [], []
    for element in (e for part in root if not part.tag.endswith("defs") for e in part.iter()):
        if element.tag.endswith("use"):
            glyph = glyphs[element.get("{http://www.w3.org/1999/xlink}href")[1:]]
            if len(glyph):
                at = [float(element.get("x")), float(element.get("y"))]
                origins.append(at)
                letters.append(shapely.linestrings(on_paper(glyph + at)))
        elif element.tag.endswith("path"):
            pairs = (pair.split(":") for pair in element.get("style", "").split(";") if pair)
            style = element.attrib | dict(pairs)
            matrix = _numbers(style.get("transform", "1 0 0 1 0 0")).reshape(3, 2)
            for run in element.get("d").split("M")[1:]:
                xy = on_paper(_numbers(run).reshape(-1, 2) @ matrix[:2] + matrix[2])
                if len(xy) > 1:
                    width, filled = (
                        MM * float(style.get("stroke-width", 0)),
                        style["fill"] != "none",
                    )
                    strokes.append(Stroke(xy @ [1, 1j], width, filled, "stroke-dasharray" in style))
    words = [
        (word, shapely.box(*on_paper(_numbers(corners).reshape(2, 2)).ravel()))
        for corners, word in re.findall(r"<word ([^>]*)>([^<]*)<", listed)
    ]
    return Page(shapely.convex_hull(letters), origins, strokes, words)


def overprints(path):
    """Each text that touches another or a line, and whatever leaves the border, as messages."""
    found = {}
    for number, page in enumerate(pages(path), 1):
        for letter, fault in _faults(page):
            x, y = letter.centroid.coords[0]
            what = f"sheet {number}: {fault}"
            found.setdefault(what, f"{what}, at {x:.0f}, {y:.0f}")
    return list(found.values())


def _faults(page):
    letters, tree = page.letters, shapely.STRtree(page.letters)
    pairs = tree.query(letters, "dwithin", CLEARANCE)
    for first, second in pairs.T[pairs[0] < pairs[1]]:
        a, b = letters[first], letters[second]
        # Kerning tucks a letter under the hull of its neighbour in the same word.
        level = np.abs(np.subtract(page.origins[first], page.origins[second])).min() < 0.01
        if not (level and second - first <= 2 and (a & b).area < 0.3 * min(a.area, b.area)):
            yield a, f'"{page.word_at(a)}" touches another text'
    for stroke in page.strokes:
        ink = stroke.ink
        for letter in letters[tree.query(ink, "dwithin", stroke.width / 2 + CLEARANCE)]:
            yield letter, f'a line runs through "{page.word_at(letter)}"'
        if not BORDER.covers(ink):
            yield ink, "a line leaves the border"
    for letter in letters[~shapely.covers(BORDER, letters)]:
        yield letter, f'"{page.word_at(letter)}" leaves the border'
