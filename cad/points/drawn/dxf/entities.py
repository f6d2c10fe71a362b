"""The shape of each kind of DXF entity, in the coordinates of its block."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import open_uniform_knot_vector
from scipy.interpolate import CubicSpline

from cad.points.drawn.traces import (
    Trace,
    bulge_trace,
    ellipse_arc,
    nurbs,
    polyline,
    smooth_trace,
    xyz_rows,
)
from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS, LENGTH_EPS


def traces_of(entity: Any) -> list[Trace] | None:
    """An entity's lines and curves, or None for a kind that can't be read."""
    kind = entity.dxftype()
    is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    return list(_READERS[kind](entity)) if kind in _READERS and not is_mesh else None


def _ocs_matrix(entity: Any, elevation: float) -> Reals:
    """The matrix from a flat entity's own coordinates (its OCS), which mirroring flips."""
    ocs, matrix = entity.ocs(), np.eye(4)
    matrix[:3, :3] = [ocs.ux.xyz, ocs.uy.xyz, ocs.uz.xyz]
    matrix[3, :3] = elevation * matrix[2, :3]
    return matrix


def _sweep(start: float, end: float) -> float:
    """Counter-clockwise. Ends that are the same but for rounding make a whole turn."""
    sweep = (end - start) % math.tau
    return sweep if ANGLE_EPS < sweep < math.tau - ANGLE_EPS else math.tau


def _arc(centre: Any, radius: float, start_deg: float, end_deg: float) -> Trace:
    start, end = math.radians(start_deg), math.radians(end_deg)
    axes = abs(radius) * np.eye(3)
    return ellipse_arc((centre.x, centre.y, 0), axes[0], axes[1], start, _sweep(start, end))


def _arc_or_circle(entity: Any) -> Iterator[Trace]:
    dxf = entity.dxf
    start, end = (dxf.start_angle, dxf.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    # An arc from an angle to the same one has no length, and CAD programs show nothing.
    if start != end:
        yield _arc(dxf.center, dxf.radius, start, end).moved(_ocs_matrix(entity, dxf.center.z))


def _ellipse(entity: Any) -> Iterator[Trace]:
    """Also a hatch's elliptic edge."""
    shape = entity.construction_tool()
    sweep = _sweep(shape.start_param, shape.end_param)
    axes = shape.major_axis.xyz, shape.minor_axis.xyz
    yield ellipse_arc(shape.center.xyz, *axes, shape.start_param, sweep)


def _with_bulges(rows: Sequence[Sequence[float]], closed: bool) -> Iterator[Trace]:
    """From rows of x, y and bulge."""
    if len(rows) > 1:
        rows = [*rows, rows[0]] if closed else rows
        yield bulge_trace([complex(x, y) for x, y, _ in rows], [bulge for _, _, bulge in rows])


def _lwpolyline(entity: Any) -> Iterator[Trace]:
    plane = _ocs_matrix(entity, entity.dxf.elevation)
    return (trace.moved(plane) for trace in _with_bulges(entity.get_points("xyb"), entity.closed))


def _polyline(entity: Any) -> Iterator[Trace]:
    # A polyline that was fitted with a spline keeps the spline's frame among its vertices.
    vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    if entity.vertices and not vertices:
        raise ValueError("a spline's frame without its curve")
    if entity.is_3d_polyline:
        yield polyline([v.location.xyz for v in vertices + vertices[: int(entity.is_closed)]])
    else:
        rows = [(v.location.x, v.location.y, v.bulge) for v in vertices]
        plane = _ocs_matrix(entity, entity.dxf.elevation.z)
        yield from (trace.moved(plane) for trace in _with_bulges(rows, entity.is_closed))


def _rows(points: Any) -> Reals:
    return np.array([(*point, 0.0)[:3] for point in points], float)


def _from_poles(points: Any, knots: Any, degree: int, weights: Any) -> Trace:
    poles = _rows(points)
    knots = knots if len(knots) else open_uniform_knot_vector(len(poles), degree + 1)
    if len(knots) != len(poles) + degree + 1 or min(weights, default=1) <= 0:
        raise ValueError("the knots or weights don't suit the poles")
    return nurbs(poles, np.array(knots, float), degree, np.array(weights) if len(weights) else None)


def _from_fit_points(points: Any, tangents: Sequence[Any], closed: bool) -> Trace:
    """The cubic that CAD programs draw through fit points, with chord lengths as its parameter."""
    xyz = _rows([*points, points[0]] if closed else points)
    xyz = xyz[np.append(True, np.linalg.norm(np.diff(xyz, axis=0), axis=1) > LENGTH_EPS)]
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(xyz, axis=0), axis=1)))
    if closed:
        xyz[-1] = xyz[0]
    ends = [(1, _rows([t.normalize()])[0]) if t else (2, np.zeros(3)) for t in tangents]
    return smooth_trace(CubicSpline(along, xyz, bc_type="periodic" if closed else ends), along)


def _spline(entity: Any) -> Iterator[Trace]:
    if len(entity.control_points):
        yield _from_poles(entity.control_points, entity.knots, entity.dxf.degree, entity.weights)
    else:
        tangents = entity.dxf.get("start_tangent"), entity.dxf.get("end_tangent")
        yield _from_fit_points(entity.fit_points, tangents, entity.closed)


def _hatch(entity: Any) -> Iterator[Trace]:
    plane = _ocs_matrix(entity, entity.dxf.elevation.z)
    for path in entity.paths:
        if isinstance(path, PolylinePath):
            traces = list(_with_bulges(path.vertices, True))
        else:
            traces = [_edge(edge) for edge in path.edges]
        yield from (trace.moved(plane)._replace(auxiliary="a hatch's boundary") for trace in traces)


def _edge(edge: Any) -> Trace:
    """ezdxf stores every arc of a boundary counter-clockwise."""
    if isinstance(edge, LineEdge):
        return polyline(xyz_rows([complex(*edge.start), complex(*edge.end)]))
    if isinstance(edge, ArcEdge):
        return _arc(edge.center, edge.radius, edge.start_angle, edge.end_angle)
    if isinstance(edge, EllipseEdge):
        return next(_ellipse(edge))
    if len(edge.control_points):
        return _from_poles(edge.control_points, edge.knot_values, edge.degree, edge.weights)
    tangents = edge.start_tangent, edge.end_tangent
    return _from_fit_points(edge.fit_points, tangents, bool(edge.periodic))


_READERS: dict[str, Callable[[Any], Iterator[Trace] | list[Trace]]] = {
    "POINT": lambda entity: [polyline([entity.dxf.location.xyz])],
    "LINE": lambda entity: [polyline([entity.dxf.start.xyz, entity.dxf.end.xyz])],
    "ARC": _arc_or_circle,
    "CIRCLE": _arc_or_circle,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _lwpolyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
}
