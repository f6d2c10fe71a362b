"""A drawing in any format: its lines and curves in 3D, sampled as traces."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline

from cad.errors import GeometryError
from profiles.curve import Reals
from profiles.epsilons import ANGLE_EPS, RATIO_EPS
from profiles.smoothing.spacing import Flags

# Limits on DXF blocks and SVG groups: their depth, and the entities and points they expand to.
MOST_NESTED = 100
MOST_EXPANDED = 200_000
MOST_POINTS = 5_000_000

# Three points give a circle's radius at any spacing. Other curves need closer ones.
_ARC_STEP = math.radians(1)
_CURVE_STEP = math.radians(0.25)
_LEAST_STEPS = 8
_DECIMALS = 10.0 ** np.arange(1, 7)


class Trace(NamedTuple):
    """Rows of x, y and z. Each step is `straight` or part of a curve, and curves end at `joints`.

    `resolution` is the last digit of the straight steps' ends, or 0. `auxiliary` says why it is
    unlikely to be a part's edge, as in "dashed".
    """

    xyz: Reals
    straight: Flags
    joints: Flags
    resolution: float = 0.0
    layer: str = ""
    auxiliary: str = ""

    def moved(self, matrix: Reals) -> "Trace":
        """The trace transformed by a 4 by 4 matrix for row vectors."""
        scale = float(np.linalg.norm(matrix[:2, :3], axis=1).max())
        xyz = self.xyz @ matrix[:3, :3] + matrix[3, :3]
        return self._replace(xyz=xyz, resolution=scale * self.resolution)


@dataclass
class Drawing:
    """A file's traces and single points, and names for what is `hidden` and what is `unread`."""

    traces: list[Trace] = field(default_factory=list)
    dots: list[Trace] = field(default_factory=list)
    hidden: set[str] = field(default_factory=set)
    unread: set[str] = field(default_factory=set)
    points: int = 0

    def add(self, trace: Trace) -> None:
        self.points += len(trace.xyz)
        check_points(self.points)
        if not (np.abs(trace.xyz) < 1e30).all():
            self.unread.add("a line with no usable coordinates")
        elif len(trace.xyz):
            (self.traces if len(trace.xyz) > 1 else self.dots).append(trace)


def check_points(count: float) -> None:
    if count > MOST_POINTS:
        raise past_limit(f"its lines and curves take more than {MOST_POINTS:,} points")


def past_limit(words: str) -> GeometryError:
    return GeometryError(f"{words}, which is the limit; save the cam in a file of its own")


def xyz_rows(points: ArrayLike) -> Reals:
    """Complex points as rows of x, y and 0."""
    flat = np.asarray(points, complex)
    return np.stack([flat.real, flat.imag, np.zeros(flat.shape)], axis=-1)


def polyline(vertices: ArrayLike) -> Trace:
    xyz = np.array(vertices, float).reshape(-1, 3)
    steps = np.ones(max(len(xyz) - 1, 0), bool)
    return Trace(xyz, steps, np.ones(len(xyz), bool), _last_digit(xyz))


def _last_digit(xyz: Reals) -> float:
    with np.errstate(all="ignore"):
        scaled = xyz[:1000].reshape(-1, 1) * _DECIMALS
        whole = (np.abs(scaled - scaled.round()) < 1e-10 * _DECIMALS).all(axis=0)
    return float(1 / _DECIMALS[whole.argmax()]) if whole.any() else 0.0


def _curve(xyz: Reals) -> Trace:
    joints = np.zeros(len(xyz), bool)
    joints[[0, -1]] = True
    return Trace(xyz, np.zeros(len(xyz) - 1, bool), joints)


def _steps(turn: float, step: float) -> int:
    return max(math.ceil(abs(turn) / step), _LEAST_STEPS)


def ellipse_arc(
    centre: ArrayLike, first: ArrayLike, second: ArrayLike, start: float, sweep: float
) -> Trace:
    """The arc of centre + first·cos t + second·sin t, from t = start."""
    circular = math.isclose(np.linalg.norm(first), np.linalg.norm(second))
    steps = _steps(sweep, _ARC_STEP if circular else _CURVE_STEP)
    t = start + np.linspace(0, sweep, steps + 1)[:, None]
    return _curve(np.asarray(centre) + np.cos(t) * first + np.sin(t) * second)


def bulge_trace(vertices: Sequence[complex], bulges: Sequence[float]) -> Trace:
    """Lines and arcs. Each vertex but the last has a bulge, which is tan(sweep / 4)."""
    sweeps = 4 * np.arctan(bulges[: len(vertices) - 1])
    arcs = np.flatnonzero((np.abs(sweeps) > ANGLE_EPS) & (np.diff(vertices) != 0))
    check_points(np.abs(sweeps).sum() / _ARC_STEP + _LEAST_STEPS * len(arcs))
    parts, done = [], 0
    for index in arcs.tolist():
        start, end, sweep = vertices[index], vertices[index + 1], sweeps[index]
        angles = np.linspace(0, sweep, _steps(sweep, _ARC_STEP) + 1)
        points = start + (end - start) * np.expm1(1j * angles) / np.expm1(1j * sweep)
        parts += [polyline(xyz_rows(vertices[done : index + 1])), _curve(xyz_rows(points))]
        done = index + 1
    return concatenate([*parts, polyline(xyz_rows(vertices[done:]))])


def nurbs(poles: Reals, knots: Reals, degree: int, weights: Reals | None = None) -> Trace:
    """A spline, with a joint wherever it may have a kink."""
    if degree == 1:
        return polyline(poles)
    weights = np.ones(len(poles)) if weights is None else weights
    homogeneous = BSpline(knots, np.column_stack([poles * weights[:, None], weights]), degree)

    def position(t: Reals) -> Reals:
        rows = homogeneous(t)
        return rows[..., :3] / rows[..., 3:]

    # Only between these knots is it defined. A closed spline has more on either side.
    breaks = np.unique(knots[degree : len(poles) + 1])
    repeats = np.searchsorted(knots, breaks, "right") - np.searchsorted(knots, breaks)
    speeds = np.linalg.norm(homogeneous(breaks, 1), axis=1)
    # Repeated poles make a kink as well as repeated knots do: the curve stops there.
    kinks = np.flatnonzero((repeats >= degree) | (speeds <= RATIO_EPS * speeds.max()))
    cuts = sorted({0, *kinks.tolist(), len(breaks) - 1})
    spans = (breaks[a : b + 1] for a, b in itertools.pairwise(cuts))
    return concatenate(smooth_trace(position, span) for span in spans)


def smooth_trace(position: Callable[[Reals], Reals], breaks: Reals) -> Trace:
    """A curve with no kink, sampled by how far it turns between `breaks`. It may be a line."""
    rough = position(np.linspace(breaks[:-1], breaks[1:], 2 * _LEAST_STEPS + 1, axis=1))
    tangents = np.diff(rough, axis=1)
    tangents /= np.maximum(np.linalg.norm(tangents, axis=2, keepdims=True), 1e-300)
    if np.abs(tangents - tangents[0, 0]).max() < 1e-7:
        return polyline([rough[0, 0], rough[-1, -1]])._replace(resolution=0.0)
    turns = np.linalg.norm(np.diff(tangents, axis=1), axis=2).sum(axis=1)
    least = _LEAST_STEPS if len(breaks) < 200 else 2
    totals = np.append(0, np.cumsum(np.maximum(np.ceil(turns / _CURVE_STEP), least)))
    check_points(totals[-1])
    return _curve(position(np.interp(np.arange(totals[-1] + 1), totals, breaks)))


def concatenate(traces: Iterable[Trace]) -> Trace:
    """One trace from several, each of which starts where the one before it ends."""
    parts, count = [], 0
    for part in traces:
        parts.append(part)
        check_points(count := count + len(part.straight))
    return Trace(
        np.concatenate([*(part.xyz[:-1] for part in parts), parts[-1].xyz[-1:]]),
        np.concatenate([part.straight for part in parts]),
        np.concatenate([*(part.joints[:-1] for part in parts), [True]]),
        min((part.resolution for part in parts if part.straight.any()), default=0.0),
    )
