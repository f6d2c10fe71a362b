"""What a DXF shows: its layers and blocks, and its unit."""

import io
import itertools
import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.math import Vec3
from ezdxf.recover import Recover

from cad.errors import GeometryError
from cad.points.drawn.dxf.entities import traces_of
from cad.points.drawn.traces import MOST_EXPANDED, MOST_NESTED, Drawing, Trace, past_limit
from profiles.curve import Reals

logging.getLogger("ezdxf").addHandler(logging.NullHandler())

_SURVEY_FOOT = 1_200_000 / 3937
# Each code of the header's $INSUNITS, with the unit's size in mm. 0 is no unit.
UNITS = {
    1: ("inches", 25.4),
    2: ("feet", 304.8),
    3: ("miles", 1_609_344.0),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("metres", 1e3),
    7: ("km", 1e6),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yards", 914.4),
    11: ("ångströms", 1e-7),
    12: ("nm", 1e-6),
    13: ("µm", 1e-3),
    14: ("dm", 100.0),
    15: ("decametres", 1e4),
    16: ("hectometres", 1e5),
    17: ("gigametres", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.0856775814914e19),
    21: ("US survey feet", _SURVEY_FOOT),
    22: ("US survey inches", _SURVEY_FOOT / 12),
    23: ("US survey yards", 3 * _SURVEY_FOOT),
    24: ("US survey miles", 5280 * _SURVEY_FOOT),
}

# These are never a part's edge. Any other kind that can't be read might be.
_ANNOTATIONS = {
    *("TEXT", "MTEXT", "RTEXT", "ARCALIGNEDTEXT", "ATTDEF", "ATTRIB", "SHAPE", "ACAD_TABLE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "TOLERANCE"),
    *("LEADER", "MLEADER", "MULTILEADER", "XLINE", "RAY", "SOLID"),
    *("VIEWPORT", "WIPEOUT", "IMAGE", "OLEFRAME", "OLE2FRAME", "LIGHT"),
}
# For files that name a linetype and don't define it.
_DASHED = re.compile("cent|dash|hidden|phantom|dot|divide|border|acad_iso", re.IGNORECASE)
_CONSTRUCTION_LAYER = re.compile(
    r"(?<![^\W\d_])(defpoints|constr\w*|cent(er|re) ?(lines?|marks?)?|dim(ension)?s?|"
    r"hilfs\w*|mittellinien?|bema(ss|ß)\w*|осев\w*|осьов\w*|размер\w*|розмір\w*)(?![^\W\d_])",
    re.IGNORECASE,
)


class _Inherited(NamedTuple):
    """What a block's entities inherit from its INSERT."""

    matrix: Reals | None = None
    layer: str = "0"
    linetype: str = "continuous"


def read_dxf(data: bytes) -> tuple[Drawing, int]:
    """What model space shows, or paper space if that is empty; and the code of the unit."""
    drawing = Drawing()
    try:
        document = _document(data, drawing)
        reader = _Reader(document, drawing)
        reader.read_space(document.modelspace())
        sheets = [layout for layout in document.layouts if layout.is_any_paperspace]
        if not drawing.traces and not drawing.dots:
            reader.read_space(itertools.chain(*sheets))
        elif any(e.dxftype() not in _ANNOTATIONS for e in itertools.chain(*sheets)):
            drawing.hidden.add("paper space")
        # To a file with no header ezdxf gives its own, which says metres.
        return drawing, int(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else 0
    except GeometryError:
        raise
    except Exception as error:  # a broken file surfaces as any of ezdxf's or Python's errors
        raise GeometryError(f"this DXF can't be read ({error})") from None


def _document(data: bytes, drawing: Drawing) -> Document:
    """Without ezdxf's audit, which deletes what is faulty, and follows every path of blocks."""
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    if b"EOF" not in data[-4096:].upper():
        drawing.unread.add("the end of the file, which is cut off")
    sections = Recover.run(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf"))).section_dict
    tags = (itertools.chain(*section, [DXFTag(0, "ENDSEC")]) for section in sections.values())
    return Document.from_tags(itertools.chain(*tags, [DXFTag(0, "EOF")]))


@dataclass
class _Reader:
    document: Any
    drawing: Drawing
    _sizes: dict[str, tuple[int, int]] = field(default_factory=dict)
    _shapes: dict[int, list[Trace]] = field(default_factory=dict)

    def read_space(self, entities: Iterable[Any]) -> None:
        entities = list(entities)
        if self._expanded_size(entities, ())[0] > MOST_EXPANDED:
            raise past_limit(f"its blocks expand to more than {MOST_EXPANDED:,} entities")
        self._read(entities, _Inherited())

    def _expanded_size(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        """How many entities the INSERTs among these expand to, and how deep their blocks go."""
        count = depth = 0
        for insert in (entity for entity in entities if entity.dxftype() == "INSERT"):
            if (block := insert.block()) is None:
                continue
            if block.name in within:
                raise GeometryError(f'the block "{block.name}" contains itself')
            if block.name not in self._sizes and len(within) < MOST_NESTED:
                inner, levels = self._expanded_size(block, (*within, block.name))
                self._sizes[block.name] = len(block) + inner, levels + 1
            size, levels = self._sizes.get(block.name, (0, MOST_NESTED))
            if len(within) + levels > MOST_NESTED:
                raise past_limit(f"its blocks are nested more than {MOST_NESTED} deep")
            rows, columns = _grid(insert)
            count, depth = count + rows * columns * max(size, 1), max(depth, levels)
        return count, depth

    def _read(self, entities: Iterable[Any], place: _Inherited) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind in _ANNOTATIONS:
                continue
            if not entity.dxf.is_supported("layer"):
                self.drawing.unread.add(f"an entity of the kind {kind}")
                continue
            own = self._inherit(entity, place)
            if why := self._why_hidden(entity, own.layer):
                self.drawing.hidden.add(why)
            elif kind == "INSERT":
                self._insert(entity, own)
            else:
                why = self._why_auxiliary(own)
                for trace in self._shape(entity):
                    trace = trace if own.matrix is None else trace.moved(own.matrix)
                    trace = trace._replace(layer=own.layer, auxiliary=trace.auxiliary or why)
                    self.drawing.add(trace)

    def _layer(self, name: str) -> Any:
        return self.document.layers.get(name) if name in self.document.layers else None

    def _inherit(self, entity: Any, place: _Inherited) -> _Inherited:
        name = place.layer if entity.dxf.layer == "0" else entity.dxf.layer
        layer, linetype = self._layer(name), entity.dxf.linetype.lower()
        if linetype == "bylayer":
            linetype = layer.dxf.linetype if layer else "continuous"
        return _Inherited(place.matrix, name, place.linetype if linetype == "byblock" else linetype)

    def _why_hidden(self, entity: Any, name: str) -> str:
        layer = self._layer(name)
        if layer and layer.is_frozen():
            return f'the frozen layer "{name}"'
        # An INSERT on a layer that is only off still shows what lies on other layers.
        if layer and layer.is_off() and entity.dxftype() != "INSERT":
            return f'the switched-off layer "{name}"'
        return "invisible entities" if entity.dxf.invisible else ""

    def _why_auxiliary(self, place: _Inherited) -> str:
        linetypes, layer = self.document.linetypes, self._layer(place.layer)
        if place.linetype in linetypes:
            dashed = any(tag.code == 49 for tag in linetypes.get(place.linetype).pattern_tags.tags)
        else:
            dashed = bool(_DASHED.match(place.linetype))
        if dashed:
            return "dashed"
        is_construction = _CONSTRUCTION_LAYER.search(place.layer) or (layer and not layer.dxf.plot)
        return "on a layer for construction" if is_construction else ""

    def _shape(self, entity: Any) -> list[Trace]:
        """The entity's traces, cached for blocks that are inserted many times."""
        if id(entity) not in self._shapes:
            kind = entity.dxftype()
            try:
                with np.errstate(all="raise", under="ignore"):
                    traces = traces_of(entity)
                words = "a mesh" if kind == "POLYLINE" else f"an entity of the kind {kind}"
            except (ValueError, ArithmeticError, IndexError):
                traces, words = None, f"a faulty {kind}"
            if traces is None:
                self.drawing.unread.add(words)
            self._shapes[id(entity)] = traces or []
        return self._shapes[id(entity)]

    def _insert(self, insert: Any, place: _Inherited) -> None:
        block = insert.block()
        if block is None:
            self.drawing.unread.add(f'the missing block "{insert.dxf.name}"')
        elif (block.block.is_xref or block.block.is_xref_overlay) and not len(block):
            self.drawing.unread.add(f'the external reference "{insert.dxf.name}"')
        else:
            for matrix in _placements(insert):
                whole = matrix if place.matrix is None else matrix @ place.matrix
                self._read(block, place._replace(matrix=whole))


def _grid(insert: Any) -> tuple[int, int]:
    """The rows and columns of a MINSERT."""
    dxf = insert.dxf
    rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
    return rows, max(dxf.column_count, 1) if dxf.column_spacing else 1


def _placements(insert: Any) -> Iterator[Reals]:
    """A matrix for each copy. The grid turns with the block, but is not scaled."""
    dxf, first = insert.dxf, np.array(list(insert.matrix44().rows()))
    for row, column in itertools.product(*map(range, _grid(insert))):
        step = Vec3(column * dxf.column_spacing, row * dxf.row_spacing).rotate_deg(dxf.rotation)
        matrix = first.copy()
        matrix[3, :3] += insert.ocs().to_wcs(step).xyz
        yield matrix
