"""The fewest tangent arcs that follow an exact curve within a tolerance."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cad.curves.sampling import sample_piece
from cad.errors import GeometryError
from cad.fitting.acceleration import FollowerSensitivity
from cad.fitting.minimax import LengthTable, end_weighted, minimax_chain, through_knots
from cad.fitting.polyarc import Polyarc
from cad.messages import Message, Text
from profiles.curve import Curve, Piece, Points, Reals
from profiles.epsilons import ANGLE_EPS, LENGTH_EPS, SAME_LENGTH

# The fit aims a little inside the tolerance, which leaves room for what sampling misses.
_AIM = 0.98
# With this many samples on each arc, the measured deviation is within 0.2 % of the true one.
_CHECKS_PER_ARC = 48
# A longer chain is fitted in halves: the solver's cost grows as the cube of the count.
_LONGEST_CHAIN = 48
_MAX_ARCS, _ARC_BUDGET = 20_000, 5000
_MAX_BIARC_DEPTH = 24
# A piece whose arcs exceed the acceleration limit is retried with more arcs, and then halved.
_TRIES, _MAX_HALVINGS = 4, 5
# Arcs between fixed knots deviate more than optimal ones, so this many times more are needed.
_FIXED_KNOTS = 1.15


class ArcFit(NamedTuple):
    """`runs` has each piece that is no line or arc itself, with the arcs that replace it."""

    arcs: Polyarc
    deviation: float
    runs: tuple[tuple[Piece, Polyarc], ...] = ()


class AccelerationLimit(NamedTuple):
    """A piece of a flank, and the greatest error that it may give its follower's acceleration."""

    piece: Piece
    sensitivity: FollowerSensitivity
    error: float


class AccelerationToleranceError(GeometryError):
    """No arcs keep a follower's acceleration within its tolerance.

    `excess` is about how many times larger that would have to be.
    """

    def __init__(self, message: Text, excess: float = 1.0) -> None:
        super().__init__(message)
        self.excess = excess


def fit_arcs(curve: Curve, tolerance: float, limits: Sequence[AccelerationLimit] = ()) -> ArcFit:
    """Arcs that keep the curve's joints and its tangents there, with their measured deviation."""
    pieces = set(curve.pieces)
    return _fit_curve(curve, tolerance, tuple(limit for limit in limits if limit.piece in pieces))


@lru_cache(maxsize=128)
def _fit_curve(curve: Curve, tolerance: float, limits: tuple[AccelerationLimit, ...]) -> ArcFit:
    fits: list[ArcFit] = []
    runs: list[tuple[Piece, Polyarc]] = []
    limit_of = {limit.piece: limit for limit in limits}
    excess = float(sum(_arcs_needed(limit, tolerance)[1][-1] for limit in limits)) / _ARC_BUDGET
    if not excess <= 1:
        raise AccelerationToleranceError(f"a contour would need over {_ARC_BUDGET} of them", excess)
    dropped = 0.0
    for piece in curve.pieces:
        # A sliver upsets CAM programs. Its neighbours close over it, and that counts as deviation.
        size = _extent(piece)
        if dropped + size < (1 - _AIM) * tolerance / 2:
            dropped += size
        elif exact := exact_arcs(piece):
            fits.append(ArcFit(exact, 0.0))
        else:
            own = list(_fit_piece(piece, tolerance - dropped))
            if (limit := limit_of.get(piece)) and _error_ratio(limit, _join_fits(own)) > 1:
                own = _fit_to_limit(limit, tolerance - dropped, _MAX_HALVINGS)
            fits += own
            runs.append((piece, _join_fits(own)))
    if not fits:
        raise GeometryError("the contour has no length")
    last = [] if curve.closed else [curve.pieces[-1].ends.point[1:]]
    arcs = _join_fits(fits, last)
    # Where one piece ends the next must start: any gap adds to the deviation.
    ends = arcs.ends[np.cumsum([len(fit.arcs) for fit in fits]) - 1]
    deviation = max(
        fit.deviation + abs(end - fit.arcs.ends[-1]) for fit, end in zip(fits, ends, strict=True)
    )
    if not deviation <= tolerance:
        raise GeometryError(Message("arcs stray {:.3g mm} from the contour", deviation))
    return ArcFit(arcs, float(deviation), tuple(runs))


def _join_fits(fits: Sequence[ArcFit], last: list[Points] | None = None) -> Polyarc:
    """The fits as one run. It ends as the last fit does, or with the vertices in `last`."""
    last = [fits[-1].arcs.vertices[-1:]] if last is None else last
    vertices = np.concatenate([*(fit.arcs.starts for fit in fits), *last])
    return Polyarc(vertices, np.concatenate([fit.arcs.bulges for fit in fits]))


def exact_arcs(piece: Piece) -> Polyarc | None:
    """The piece itself if it is a line or circular: one segment, or two if over 180°."""
    span, ends = piece.end - piece.start, piece.ends
    if abs(ends.turn[1] * ends.speed[0] - ends.turn[0] * ends.speed[1]) * span**2 > SAME_LENGTH:
        return None
    t, frames = piece.samples
    angles = np.unwrap(np.angle(frames.tangent))
    is_major = abs(angles[-1] - angles[0]) > np.pi + ANGLE_EPS
    cuts = [0, len(t) // 2, len(t) - 1] if is_major else [0, -1]
    sweep = np.diff(angles[cuts])
    arcs = Polyarc(frames.point[cuts], np.where(np.abs(sweep) < 1e-11, 0, np.tan(sweep / 4)))
    if np.abs(np.diff(arcs.vertices)).min() == 0:
        return None
    segments = np.minimum(np.arange(len(t)) * len(arcs) // (len(t) - 1), len(arcs) - 1)
    return arcs if arcs.distances(frames.point, segments).max() < LENGTH_EPS else None


def _extent(piece: Piece) -> float:
    ends = piece.ends
    if (chord := abs(ends.point[1] - ends.point[0])) > 0.01:
        return float(chord)
    return float(np.abs(np.diff(piece.frames(np.linspace(piece.start, piece.end, 17)).point)).sum())


def _fit_piece(piece: Piece, tolerance: float) -> Iterator[ArcFit]:
    table = _table(piece, tolerance)
    fewest = table.fewest_arcs(tolerance)
    if fewest > _MAX_ARCS:
        raise GeometryError(f"one piece needs over {_MAX_ARCS} arcs")
    parts = math.ceil(fewest / _LONGEST_CHAIN)
    if parts <= 1:
        yield from _fit_stretch(piece, table, tolerance)
        return
    cuts = table.parameters_at(np.linspace(0, 1, parts + 1))
    for part in map(piece.between, cuts[:-1], cuts[1:]):
        yield from _fit_stretch(part, _table(part, tolerance), tolerance)


def _table(piece: Piece, tolerance: float) -> LengthTable:
    return LengthTable.of(*sample_piece(piece, tolerance / 2))


def _fit_stretch(piece: Piece, table: LengthTable, tolerance: float) -> Iterator[ArcFit]:
    fewest = table.fewest_arcs(tolerance)
    # A long chain that only just fits takes many rounds to find, so it starts with a few to spare.
    count = max(2, math.ceil(max(fewest + 0.6, 1.11 * fewest - 1)))
    while count <= 1.5 * fewest + 5:
        arcs, error = minimax_chain(piece, table, count, _AIM * tolerance)
        if arcs and (found := _measure(piece, table, arcs)).deviation <= 0.99 * tolerance:
            yield found
            return
        # The error falls as the cube of the count.
        count += max(1, math.floor(count * min(np.cbrt(error / tolerance) - 1, 0.1) / 2))
    yield from _biarcs(piece, tolerance, _MAX_BIARC_DEPTH)


def _error_ratio(limit: AccelerationLimit, arcs: Polyarc) -> float:
    return limit.sensitivity.errors([(limit.piece, arcs)]).greatest / limit.error


@lru_cache(maxsize=1024)
def _arcs_needed(limit: AccelerationLimit, tolerance: float) -> tuple[LengthTable, Reals]:
    """How many arcs a piece needs up to each of its samples.

    An arc's curvature error is half the change of curvature along it. None turns by over a radian.
    """
    piece, sensitivity, error = limit
    t, frames = sample_piece(piece, tolerance / 20)
    table, weights = LengthTable.of(t, frames), sensitivity.sensitivity(frames) / error
    for_motion = table.curvature_steps * np.sqrt(weights[:-1] * weights[1:]) / (2 * _AIM)
    fewest = table.fewest_arcs(tolerance)
    for_position = np.diff(table.complexity) * fewest / (table.complexity[-1] or 1)
    steps = np.maximum(for_motion, _FIXED_KNOTS * for_position)
    return table, np.append(0, np.cumsum(steps + np.abs(np.diff(table.angle)) + 1e-12))


def _fit_to_limit(limit: AccelerationLimit, tolerance: float, halvings: int) -> list[ArcFit]:
    table, need = _arcs_needed(limit, tolerance)
    piece, t = limit.piece, table.t
    parts, count = math.ceil(need[-1] / _LONGEST_CHAIN), max(math.ceil(need[-1] + 1), 3)
    for _ in range(_TRIES if parts == 1 else 0):
        knots = np.interp(end_weighted(count) * need[-1], need, t)
        excess = 2.0
        if arcs := through_knots(piece, table, knots, tolerance):
            found = _measure(piece, table, arcs)
            excess = max(_error_ratio(limit, arcs), np.cbrt(found.deviation / (0.99 * tolerance)))
            if excess <= 1:
                return [found]
        count = math.ceil(count * min(excess, 1.5))
    if parts == 1 and not halvings:
        raise AccelerationToleranceError("the flank's curvature changes too abruptly")
    cuts = np.interp(np.linspace(0, need[-1], max(parts, 2) + 1), need, t)
    limits = (limit._replace(piece=part) for part in map(piece.between, cuts[:-1], cuts[1:]))
    return [fit for own in limits for fit in _fit_to_limit(own, tolerance, halvings - (parts == 1))]


def _biarcs(piece: Piece, tolerance: float, depth: int) -> Iterator[ArcFit]:
    """The fallback: halve the piece until a pair of arcs meets the tolerance."""
    (start, end), (first, last) = piece.ends.point, piece.ends.tangent
    chord = end - start
    before, after = np.angle(chord / first), np.angle(last / chord)
    table = _table(piece, tolerance)
    if np.ptp(table.angle) < np.pi / 2 and abs(before) + abs(after) < np.pi / 2:
        # The joint lies on the chord's bisector.
        joint = start + chord / 2 * (1 - 1j * np.tan((before + after) / 4))
        sweeps = np.array([3 * before - after, 3 * after - before]) / 2
        found = _measure(piece, table, Polyarc(np.array([start, joint, end]), np.tan(sweeps / 4)))
        if found.deviation <= _AIM * tolerance:
            yield found
            return
    if depth == 0:
        raise GeometryError(Message("no arcs follow the contour within {:g mm}", tolerance))
    middle = float(table.parameters_at(np.array(0.5)))
    yield from _biarcs(piece.between(piece.start, middle), tolerance, depth - 1)
    yield from _biarcs(piece.between(middle, piece.end), tolerance, depth - 1)


def _measure(piece: Piece, table: LengthTable, arcs: Polyarc) -> ArcFit:
    """The greatest distance from the piece to the arcs, which run beside it from end to end."""
    knots = np.append(0, np.cumsum(arcs.lengths))
    # Arcs that wander off and come back would be longer than the piece.
    if abs(knots[-1] - table.length[-1]) > 0.05 * table.length[-1]:
        return ArcFit(arcs, math.inf)
    knots *= table.length[-1] / knots[-1]
    shares = np.linspace(0, len(arcs), _CHECKS_PER_ARC * len(arcs) + 1)
    along = np.interp(shares, range(len(knots)), knots)
    t = np.concatenate([np.interp(along, table.length, table.t), table.t])
    own = np.searchsorted(knots[1:-1], np.concatenate([along, table.length]))
    near = np.clip(own + np.array([[-1], [0], [1]]), 0, len(arcs) - 1)
    return ArcFit(arcs, float(arcs.distances(piece.frames(t).point, near).min(axis=0).max()))
