"""The contours of someone else's DXF, as points."""

import io
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from cad.errors import GeometryError
from cad.sampling import coordinates, distances_along
from profiles.curve import Points

# By the header's $INSUNITS.
_MILLIMETRES = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 13: 0.001}
# A contour of this many straight segments, and nothing else, is a table of points on a curve.
_LEAST_CHORDS = 16
_POINTS = 1500
# Ends closer than this share of the drawing's size are joined.
_JOINED = 1e-5
_DEEPEST_BLOCK = 8


class Contour(NamedTuple):
    """`joints` are where its entities meet, unless it is only a run of chords or of points."""

    points: Points
    closed: bool
    layer: str
    resolution: float = 0.0
    joints: Points | None = None


class _Stroke(NamedTuple):
    points: Points
    layer: str
    straight: bool


def read_contours(data: bytes) -> tuple[list[Contour], float | None]:
    """The contours, the likeliest profile first, and the drawing's unit in mm."""
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(data))
        else:
            document = recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))[0]
        entities = list(_exploded(document.modelspace(), _DEEPEST_BLOCK))
        strokes = [stroke for entity in entities for stroke in _strokes(entity)]
    except Exception as error:  # a broken file surfaces as any of ezdxf's or Python's errors
        raise GeometryError(f"this DXF can't be read ({error})") from None
    contours = [contour for layer in _layers(strokes) for contour in _chained(layer)]
    contours.sort(key=lambda contour: -_size(contour))
    # A circle round a contour of its own order of size is the rim of a ring or of a face cam.
    if (
        len(contours) > 1
        and _is_circle(contours[0])
        and _size(contours[1]) > 0.55 * _size(contours[0])
    ):
        contours[:2] = contours[1::-1] if not _is_circle(contours[1]) else contours[:2]
    if dots := [entity for entity in entities if entity.dxftype() == "POINT"]:
        contours.append(Contour(_flat(dot.dxf.location for dot in dots), False, dots[0].dxf.layer))
    if not contours:
        raise GeometryError("this DXF has no lines, arcs, splines or points")
    return contours, _MILLIMETRES.get(document.header.get("$INSUNITS", 0))


def _exploded(entities: Iterable[Any], depth: int) -> Iterator[Any]:
    for entity in entities:
        if entity.dxftype() == "INSERT" and depth:
            yield from _exploded(entity.virtual_entities(), depth - 1)
        else:
            yield entity


def _flat(vectors: Iterable[Any]) -> Points:
    return np.array([complex(vector[0], vector[1]) for vector in vectors], complex)


def _strokes(entity: Any) -> Iterator[_Stroke]:
    kind, layer = entity.dxftype(), entity.dxf.get("layer", "0")
    if kind == "LINE":
        yield _Stroke(_flat([entity.dxf.start, entity.dxf.end]), layer, True)
    elif kind in ("LWPOLYLINE", "POLYLINE") and not entity.has_arc:
        points = _flat(entity.vertices_in_wcs() if kind == "LWPOLYLINE" else entity.points_in_wcs())
        yield _Stroke(np.append(points, points[: int(entity.is_closed)]), layer, True)
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        yield from (stroke for part in entity.virtual_entities() for stroke in _strokes(part))
    elif kind in ("ARC", "CIRCLE"):
        start = entity.dxf.start_angle if kind == "ARC" else 0.0
        sweep = ((entity.dxf.end_angle - start) % 360 if kind == "ARC" else 0.0) or 360.0
        angles = start + np.linspace(0, sweep, max(math.ceil(sweep), 8) + 1)
        yield _Stroke(_flat(entity.vertices(angles)), layer, False)
    elif kind == "ELLIPSE":
        start, end = entity.dxf.start_param, entity.dxf.end_param
        span = (end - start) % math.tau or math.tau
        yield _Stroke(_flat(entity.vertices(start + np.linspace(0, span, _POINTS))), layer, False)
    elif kind == "SPLINE" and entity.closed and not len(entity.control_points):
        # ezdxf would leave it open.
        points = _flat([*entity.fit_points, entity.fit_points[0]])
        points = points[np.append(True, np.diff(points) != 0)]
        along = distances_along(points)
        spline = CubicSpline(along, points, bc_type="periodic")
        yield _Stroke(spline(np.linspace(0, along[-1], _POINTS)), layer, False)
    elif kind == "SPLINE":
        spline = entity.construction_tool()
        yield _Stroke(_flat(spline.approximate(max(4 * spline.count, _POINTS))), layer, False)


def _layers(strokes: list[_Stroke]) -> Iterable[list[_Stroke]]:
    layers: dict[str, list[_Stroke]] = {}
    for stroke in strokes:
        if (
            len(stroke.points) > 1
            and np.isfinite(stroke.points).all()
            and np.ptp(stroke.points) != 0
        ):
            layers.setdefault(stroke.layer, []).append(stroke)
    return layers.values()


def _chained(strokes: list[_Stroke]) -> Iterator[Contour]:
    ends = coordinates(np.array([stroke.points[[0, -1]] for stroke in strokes]).ravel())
    size = max(np.abs(stroke.points - strokes[0].points[0]).max() for stroke in strokes)
    near = KDTree(ends).query_ball_point(ends, _JOINED * size)
    ends = ends[[min(found) for found in near]].reshape(-1, 2, 2)
    lines = {}
    for stroke, (first, last) in zip(strokes, ends, strict=True):
        # A height of 1 marks the inner points of a curved stroke through the merging.
        xy = np.array([first, *coordinates(stroke.points[1:-1]), last])
        heights = np.pad(np.full(len(xy) - 2, float(not stroke.straight)), 1)
        # An entity that is drawn twice counts once.
        key = frozenset([tuple(first), tuple(last)]), tuple((xy.mean(axis=0) / size).round(4))
        lines[key] = shapely.LineString(np.column_stack([xy, heights]))
    for line in shapely.get_parts(
        shapely.line_merge(shapely.MultiLineString(list(lines.values())))
    ):
        x, y, curved = shapely.get_coordinates(line, include_z=True).T
        points, straight = x + 1j * y, curved[1:] + curved[:-1] == 0
        if straight.all() and len(straight) >= _LEAST_CHORDS:
            digits = (
                10.0**-d for d in range(1, 7) if np.abs(points - points.round(d)).max() < 1e-10
            )
            yield Contour(points, line.is_closed, strokes[0].layer, next(digits, 0.0))
        else:
            # A line among arcs is a true line, and needs points of its own to show it.
            total = np.append(0, np.cumsum(np.where(straight, 16, 1)))
            dense = np.interp(range(total[-1] + 1), total, points)
            yield Contour(dense, line.is_closed, strokes[0].layer, 0.0, dense[total[curved == 0]])


def _size(contour: Contour) -> float:
    """The side of a square of the area that it spans. A centre line has none."""
    return math.sqrt(shapely.MultiPoint(coordinates(contour.points)).convex_hull.area)


def _is_circle(contour: Contour) -> bool:
    length = np.abs(np.diff(contour.points)).sum()
    area = (
        shapely.Polygon(coordinates(contour.points)).area
        if contour.closed and len(contour.points) > 3
        else 0
    )
    return bool(area > 0.9999 * length**2 / (4 * math.pi))
