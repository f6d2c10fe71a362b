"""A closed outline as plain rows, which a design file can hold.

A row of x and y is a point on a smooth curve. With a bulge as its third number, as in DXF, it
starts an exact arc to the next row, or a line if that is 0.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from cad.fitting.polyarc import beside_arc
from cad.points.plane.long_steps import fill_long_steps
from cad.points.plane.pieces import tangent_and_length
from cad.points.plane.tabulated import Tabulated
from cad.points.plane.vertices import Vertices
from profiles.curve import Piece, Points

Rows = tuple[tuple[float, ...], ...]

_DECIMALS = 12
# In mm. A drawn run that keeps this near to an arc is one.
_EXACT = 1e-7
_ARC_STEPS = 16


def rows_of(shape: Tabulated, most: int) -> Rows:
    """The rows of a closed shape. Its points are thinned out if there are more than `most`."""
    if not shape.at_joint.any():
        points = shape.points
        if shape.polar:
            # Only polar rows can say that a long step is a dwell, and that is lost in x and y.
            bare = Vertices(points, np.arange(float(len(points))), np.zeros(len(points), bool))
            points = fill_long_steps(bare, len(points), True, True, shape.noise).points
        return tuple(map(_row, points[:: math.ceil(len(points) / most)]))
    cuts = np.flatnonzero(shape.at_joint)
    # A whole circle has one joint, and an arc needs two ends.
    if len(cuts) == 1 and not len(shape.chorded if shape.chorded is not None else ()):
        cuts = cuts[0] + np.array([0, len(shape.points) // 2])
    spans = itertools.pairwise([*cuts, cuts[0] + len(shape.points)])
    runs = [shape.points.take(range(a, b + 1), mode="wrap") for a, b in spans]
    bulges = [_bulge(run) for run in runs]
    loose = sum(len(run) for run, bulge in zip(runs, bulges, strict=True) if bulge is None)
    stride = max(math.ceil(loose / max(most - len(runs), 1)), 1)
    rows: list[tuple[float, ...]] = []
    for run, bulge in zip(runs, bulges, strict=True):
        rows += map(_row, run[:-1:stride]) if bulge is None else [(*_row(run[0]), bulge)]
    return tuple(rows)


def _row(point: complex) -> tuple[float, ...]:
    return round(float(point.real), _DECIMALS) + 0.0, round(float(point.imag), _DECIMALS) + 0.0


def _bulge(run: Points) -> float | None:
    """The bulge of the line or arc on which every point lies, or None."""
    start, middle, end = run[[0, len(run) // 2, -1]].tolist()
    if len(run) < 5 or start == end:
        return None
    bulge = round(math.tan(np.angle((end - middle) / (middle - start)) / 2), _DECIMALS) + 0.0
    arc = _arc(start, end, bulge).ends
    misses = beside_arc((run - start) / arc.tangent[0], arc.curvature[:1])
    return bulge if np.abs(misses).max() < _EXACT else None


def _arc(start: complex, end: complex, bulge: float) -> Piece:
    sweep = 4 * math.atan(bulge)
    return Piece.bent(start, *tangent_and_length(end - start, sweep), sweep)


def shape_in(rows: Sequence[Sequence[float]], resolution: float, noise: float | None) -> Tabulated:
    """The closed shape that rows state. No row may repeat the one before it."""
    vertices = np.array([complex(*row[:2]) for row in rows])
    exact = np.array([len(row) > 2 for row in rows])
    if not exact.any():
        return Tabulated(vertices, True, resolution, smoothing=noise)
    shares, runs = np.arange(_ARC_STEPS) / _ARC_STEPS, []
    for row, start, end in zip(rows, vertices, np.roll(vertices, -1), strict=True):
        inner = _arc(start, end, row[2]).frames(shares).point[1:] if len(row) > 2 else vertices[:0]
        runs.append(np.append(start, inner))
    joints = exact | np.roll(exact, 1)
    points = np.concatenate(runs)
    return Tabulated(points, True, resolution, False, vertices[joints], vertices[~joints], noise)
