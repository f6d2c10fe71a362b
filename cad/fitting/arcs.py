"""The fewest tangent arcs that follow an exact curve within a tolerance."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cad.curves.sampling import sample_piece
from cad.errors import GeometryError
from cad.fitting.acceleration import FollowerSensitivity
from cad.fitting.minimax import Course, end_weighted, refine, through_knots
from cad.fitting.polyarc import Polyarc
from cad.messages import Message, Text
from profiles.curve import Curve, Piece, Reals

# The fit aims a little inside the tolerance, which leaves room for what sampling misses.
_AIM = 0.98
# With this many samples on each arc, the measured deviation is within 0.2 % of the true one.
_CHECKS_PER_ARC = 48
# A longer chain is fitted in halves: the solver's cost grows as the cube of the count.
_LONGEST_CHAIN = 48
_MOST_ARCS, _MOST_HELD = 20_000, 5000
_DEEPEST = 24
# A stretch whose arcs don't hold the acceleration is tried with more so often, and then halved.
_TRIES, _MOST_HALVINGS = 4, 5
# Arcs between fixed knots stray further than the best ones, and so many more make up for it.
_FIXED_KNOTS = 1.15
# A piece that keeps this close to an arc, in mm, is one.
_EXACT = 1e-9


class ArcFit(NamedTuple):
    """`runs` has each piece that is no line or arc itself, with the arcs that stand for it."""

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


def fit_arcs(curve: Curve, tolerance: float, holds: Sequence[AccelerationLimit] = ()) -> ArcFit:
    """Arcs that keep the curve's joints and its tangents there, with their measured deviation."""
    pieces = set(curve.pieces)
    return _fit_curve(curve, tolerance, tuple(hold for hold in holds if hold.piece in pieces))


@lru_cache(maxsize=128)
def _fit_curve(curve: Curve, tolerance: float, holds: tuple[AccelerationLimit, ...]) -> ArcFit:
    fits: list[ArcFit] = []
    runs: list[tuple[Piece, Polyarc]] = []
    held = {hold.piece: hold for hold in holds}
    excess = float(sum(_need(hold, tolerance)[1][-1] for hold in holds)) / _MOST_HELD
    if not excess <= 1:
        raise AccelerationToleranceError(f"a contour would need over {_MOST_HELD} of them", excess)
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
            if (hold := held.get(piece)) and _excess(hold, _joined(own)) > 1:
                own = _fit_held(hold, tolerance - dropped, _MOST_HALVINGS)
            fits += own
            runs.append((piece, _joined(own)))
    if not fits:
        raise GeometryError("the contour has no length")
    last = [] if curve.closed else [curve.pieces[-1].ends.point[1:]]
    arcs = Polyarc(
        np.concatenate([fit.arcs.starts for fit in fits] + last),
        np.concatenate([fit.arcs.bulges for fit in fits]),
    )
    # Where one piece ends the next must start: any gap adds to the deviation.
    ends = arcs.ends[np.cumsum([len(fit.arcs) for fit in fits]) - 1]
    deviation = max(
        fit.deviation + abs(end - fit.arcs.ends[-1]) for fit, end in zip(fits, ends, strict=True)
    )
    if not deviation <= tolerance:
        raise GeometryError(Message("arcs stray {:.3g mm} from the contour", deviation))
    return ArcFit(arcs, float(deviation), tuple(runs))


def _joined(fits: Sequence[ArcFit]) -> Polyarc:
    vertices = np.concatenate([*(fit.arcs.starts for fit in fits), fits[-1].arcs.vertices[-1:]])
    return Polyarc(vertices, np.concatenate([fit.arcs.bulges for fit in fits]))


def exact_arcs(piece: Piece) -> Polyarc | None:
    """The piece itself if it is a line or circular: one segment, or two if over 180°."""
    span = piece.end - piece.start
    ends = piece.ends
    if abs(ends.turn[1] * ends.speed[0] - ends.turn[0] * ends.speed[1]) * span**2 > 1e-6:
        return None
    t, frames = piece.samples
    angles = np.unwrap(np.angle(frames.tangent))
    cuts = [0, len(t) // 2, len(t) - 1] if abs(angles[-1] - angles[0]) > np.pi + 1e-9 else [0, -1]
    sweep = np.diff(angles[cuts])
    arcs = Polyarc(frames.point[cuts], np.where(np.abs(sweep) < 1e-11, 0, np.tan(sweep / 4)))
    if np.abs(np.diff(arcs.vertices)).min() == 0:
        return None
    segments = np.minimum(np.arange(len(t)) * len(arcs) // (len(t) - 1), len(arcs) - 1)
    return arcs if arcs.distances(frames.point, segments).max() < _EXACT else None


def _extent(piece: Piece) -> float:
    ends = piece.ends
    if (chord := abs(ends.point[1] - ends.point[0])) > 0.01:
        return float(chord)
    return float(np.abs(np.diff(piece.frames(np.linspace(piece.start, piece.end, 17)).point)).sum())


def _fit_piece(piece: Piece, tolerance: float) -> Iterator[ArcFit]:
    course = _course(piece, tolerance)
    fewest = course.fewest_arcs(tolerance)
    if fewest > _MOST_ARCS:
        raise GeometryError(f"one piece needs over {_MOST_ARCS} arcs")
    parts = math.ceil(fewest / _LONGEST_CHAIN)
    if parts <= 1:
        yield from _fit_stretch(piece, course, tolerance)
        return
    cuts = course.spaced(np.linspace(0, 1, parts + 1))
    for part in map(piece.between, cuts[:-1], cuts[1:]):
        yield from _fit_stretch(part, _course(part, tolerance), tolerance)


def _course(piece: Piece, tolerance: float) -> Course:
    return Course.of(*sample_piece(piece, tolerance / 2))


def _fit_stretch(piece: Piece, course: Course, tolerance: float) -> Iterator[ArcFit]:
    fewest = course.fewest_arcs(tolerance)
    # A long chain that only just fits takes many rounds to find, so it starts with a few to spare.
    count = max(2, math.ceil(max(fewest + 0.6, 1.11 * fewest - 1)))
    while count <= 1.5 * fewest + 5:
        arcs, error = refine(piece, course, count, _AIM * tolerance)
        if arcs and (found := _measured(piece, course, arcs)).deviation <= 0.99 * tolerance:
            yield found
            return
        # The error falls as the cube of the count.
        count += max(1, math.floor(count * min(np.cbrt(error / tolerance) - 1, 0.1) / 2))
    yield from _biarcs(piece, tolerance, _DEEPEST)


def _excess(hold: AccelerationLimit, arcs: Polyarc) -> float:
    return hold.sensitivity.errors([(hold.piece, arcs)]).greatest / hold.error


@lru_cache(maxsize=1024)
def _need(hold: AccelerationLimit, tolerance: float) -> tuple[Course, Reals]:
    """How many arcs a piece needs up to each of its samples.

    An arc errs by half the change of curvature along it. None turns by over a radian.
    """
    piece, sensitivity, error = hold
    t, frames = sample_piece(piece, tolerance / 20)
    course, weights = Course.of(t, frames), sensitivity.sensitivity(frames) / error
    change = np.abs(np.diff(np.nan_to_num(frames.curvature, posinf=1e9, neginf=-1e9)))
    for_motion = change * np.sqrt(weights[:-1] * weights[1:]) / (2 * _AIM)
    for_position = np.diff(course.effort) * course.fewest_arcs(tolerance) / (course.effort[-1] or 1)
    steps = np.maximum(for_motion, _FIXED_KNOTS * for_position)
    return course, np.append(0, np.cumsum(steps + np.abs(np.diff(course.angle)) + 1e-12))


def _fit_held(hold: AccelerationLimit, tolerance: float, halvings: int) -> list[ArcFit]:
    course, need = _need(hold, tolerance)
    piece, t = hold.piece, course.t
    parts, count = math.ceil(need[-1] / _LONGEST_CHAIN), max(math.ceil(need[-1] + 1), 3)
    for _ in range(_TRIES if parts == 1 else 0):
        knots = np.interp(end_weighted(count) * need[-1], need, t)
        excess = 2.0
        if arcs := through_knots(piece, course, knots, tolerance):
            found = _measured(piece, course, arcs)
            excess = max(_excess(hold, arcs), np.cbrt(found.deviation / (0.99 * tolerance)))
            if excess <= 1:
                return [found]
        count = math.ceil(count * min(excess, 1.5))
    if parts == 1 and not halvings:
        raise AccelerationToleranceError("the flank's curvature changes too abruptly")
    cuts = np.interp(np.linspace(0, need[-1], max(parts, 2) + 1), need, t)
    holds = (hold._replace(piece=part) for part in map(piece.between, cuts[:-1], cuts[1:]))
    return [fit for own in holds for fit in _fit_held(own, tolerance, halvings - (parts == 1))]


def _biarcs(piece: Piece, tolerance: float, depth: int) -> Iterator[ArcFit]:
    """The fallback: halve the piece until a pair of arcs holds the tolerance."""
    (start, end), (first, last) = piece.ends.point, piece.ends.tangent
    chord = end - start
    before, after = np.angle(chord / first), np.angle(last / chord)
    course = _course(piece, tolerance)
    if np.ptp(course.angle) < np.pi / 2 and abs(before) + abs(after) < np.pi / 2:
        # The joint lies on the chord's bisector.
        joint = start + chord / 2 * (1 - 1j * np.tan((before + after) / 4))
        sweeps = np.array([3 * before - after, 3 * after - before]) / 2
        found = _measured(piece, course, Polyarc(np.array([start, joint, end]), np.tan(sweeps / 4)))
        if found.deviation <= _AIM * tolerance:
            yield found
            return
    if depth == 0:
        raise GeometryError(Message("no arcs follow the contour within {:g mm}", tolerance))
    middle = float(course.spaced(np.array(0.5)))
    yield from _biarcs(piece.between(piece.start, middle), tolerance, depth - 1)
    yield from _biarcs(piece.between(middle, piece.end), tolerance, depth - 1)


def _measured(piece: Piece, course: Course, arcs: Polyarc) -> ArcFit:
    """The greatest distance from the piece to the arcs, which run beside it from end to end."""
    knots = np.append(0, np.cumsum(arcs.lengths))
    # Arcs that wander off and come back would be longer than the piece.
    if abs(knots[-1] - course.length[-1]) > 0.05 * course.length[-1]:
        return ArcFit(arcs, math.inf)
    knots *= course.length[-1] / knots[-1]
    shares = np.linspace(0, len(arcs), _CHECKS_PER_ARC * len(arcs) + 1)
    along = np.interp(shares, range(len(knots)), knots)
    t = np.concatenate([np.interp(along, course.length, course.t), course.t])
    own = np.searchsorted(knots[1:-1], np.concatenate([along, course.length]))
    near = np.clip(own + np.array([[-1], [0], [1]]), 0, len(arcs) - 1)
    return ArcFit(arcs, float(arcs.distances(piece.frames(t).point, near).min(axis=0).max()))
