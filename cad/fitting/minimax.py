"""The best chain of a given number of tangent arcs along one smooth piece.

The chain leaves the piece's start along its tangent, and is given by each arc's length and
sweep. Each round makes the error linear in these, fixes the end point and end tangent, and
weights the samples by Lawson's rule, which drives least squares toward the minimax error.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from cad.fitting.polyarc import Polyarc, beside_arc
from profiles.curve import Frames, Piece, Points, Reals
from profiles.epsilons import RATIO_EPS

_SAMPLES_PER_ARC = 10
_ROUNDS = 20
_REWEIGHTINGS = 2
# No weight falls to zero, because an error that is small now can grow when the knots move.
_MIN_WEIGHT = 0.1
# Moving a knot by a whole arc costs as much as this many tolerances of error, in the rounds
# that move the knots and in those that keep them fixed.
_STIFFNESS, _RIGID = 2.0, 100.0
# No length changes by more than this share in a round: the linear model ends about there.
_MAX_STEP = 0.4
# A fit with some count of arcs stops in round n if its error's excess is still over this / n².
_PATIENCE = 3.0
# An end arc must match the end tangent, and so can span less than the others.
_END_SHARE = 0.75
# The chain must meet the piece's end within this share of its last arc, or it would kink there.
_CLOSURE = 1e-9

# Threads only slow such small matrices, and would make the arcs depend on the number of cores.
_one_thread = partial(ThreadpoolController().limit, limits=1, user_api="blas")


class LengthTable(NamedTuple):
    """Along a piece: parameter, arc length, tangent angle, and I = ∫|dκ/ds|^(1/3) ds."""

    t: Reals
    length: Reals
    angle: Reals
    complexity: Reals
    curvature_steps: Reals

    @staticmethod
    def of(t: Reals, frames: Frames) -> "LengthTable":
        angle = np.unwrap(np.angle(frames.tangent))
        steps = np.abs(np.diff(frames.point)) / np.sinc(np.diff(angle) / (2 * np.pi))
        changes = np.abs(np.diff(np.nan_to_num(frames.curvature, posinf=1e9, neginf=-1e9)))
        complexity = np.append(0, np.cumsum(np.cbrt(changes * steps**2)))
        return LengthTable(t, np.append(0, np.cumsum(steps)), angle, complexity, changes)

    def fewest_arcs(self, tolerance: float) -> float:
        """The count N* that tangent arcs tend to as the tolerance shrinks."""
        return float(self.complexity[-1] / np.cbrt(72 * np.sqrt(3) * tolerance))

    def parameters_at(self, shares: Reals) -> Reals:
        """Parameters at fractions of I, with a little weight on length and on turning."""
        turning = np.append(0, np.cumsum(np.abs(np.diff(self.angle))))
        measure = sum(
            weight * values / max(values[-1], 1e-300)
            for weight, values in ((1, self.complexity), (0.03, self.length), (0.03, turning))
        )
        return np.interp(shares * np.max(measure), measure, self.t)


class _Chain(NamedTuple):
    lengths: Reals
    sweeps: Reals
    tangents: Points
    vertices: Points
    chords: Points
    centroids: Points

    @staticmethod
    def of(ends: Frames, lengths: Reals, sweeps: Reals) -> "_Chain | None":
        if not (lengths.min() > 0 and np.abs(sweeps).max() <= np.pi):
            return None
        tangents = ends.tangent[0] * np.exp(1j * (sweeps.cumsum() - sweeps))
        half = sweeps / 2 + 1e-30
        turned = np.exp(1j * half)
        chords = tangents * (lengths * turned.imag / half) * turned
        vertices = np.concatenate([ends.point[:1], ends.point[0] + chords.cumsum()])
        bow = np.where(np.abs(half) > 1e-3, 1 / half - turned.real / turned.imag, half / 3)
        centroids = vertices[:-1] + chords * (0.5 - 0.5j * bow)
        return _Chain(lengths, sweeps, tangents, vertices, chords, centroids)

    def after(self, step: Reals) -> tuple[Reals, Reals]:
        """The lengths and the sweeps after a step of the solver."""
        count = len(self.lengths)
        return self.lengths * (1 + step[:count]), self.sweeps + step[count:] / self.lengths

    def closed_arcs(self, piece: Piece) -> Polyarc | None:
        """The arcs, if they end where the piece does."""
        end = piece.ends.point[1]
        if not abs(end - self.vertices[-1]) < _CLOSURE * self.lengths[-1] + 1e-12:
            return None
        return Polyarc(np.append(self.vertices[:-1], end), np.tan(self.sweeps / 4))


def end_weighted(count: int) -> Reals:
    """Knots from 0 to 1, equally spaced but for the two end arcs."""
    shares = np.ones(count)
    shares[[0, -1]] = _END_SHARE
    return np.append(0, np.cumsum(shares)) / shares.sum()


def minimax_chain(
    piece: Piece, table: LengthTable, count: int, goal: float
) -> tuple[Polyarc | None, float]:
    """A chain of `count` arcs whose sampled error is within `goal`, or None; and the error."""
    t = table.parameters_at(_sample_grid(end_weighted(count)))
    frames, along, lengths, sweeps = _first_guess(piece, table, t)
    weights, least = np.ones(len(along)), np.inf
    with _one_thread():
        for done in range(_ROUNDS):
            if not (chain := _Chain.of(piece.ends, lengths, sweeps)):
                break
            errors, slopes = _linear_errors(chain, frames, along)
            error = _peak_error(errors)
            if error <= goal and (arcs := chain.closed_arcs(piece)):
                return arcs, error
            # The error is nearly linear in the sweeps but not in the knots. So after each move of
            # the knots, a round with fixed knots removes the drift that the move left.
            moving = error > goal and done % 2 == 1
            if moving:
                least = min(least, error)
                if done > 1 and least > goal * (1 + _PATIENCE / done**2):
                    break
            solve = _solver(chain, slopes, piece, (_STIFFNESS if moving else _RIGID) * goal)
            step = solve(errors if error > goal else 0 * errors, weights)
            for _ in range(_REWEIGHTINGS if error > goal else 0):
                expected = np.abs(errors + slopes @ step)
                weights = weights * (expected / max(expected.max(), 1e-300) + _MIN_WEIGHT)
                weights = weights * (len(weights) / weights.sum()) + _MIN_WEIGHT
                step = solve(errors, weights)
            step *= _MAX_STEP / max(np.abs(step[:count]).max(), _MAX_STEP)
            lengths, sweeps = chain.after(step)
    return None, least


def through_knots(
    piece: Piece, table: LengthTable, knots: Reals, tolerance: float
) -> Polyarc | None:
    """A chain with its joints near the given parameters, and its curvature near the piece's."""
    frames, along, lengths, sweeps = _first_guess(piece, table, _sample_grid(knots))
    # An error bends an arc as the inverse square of its length.
    weights = np.append(np.repeat(lengths, _SAMPLES_PER_ARC), lengths[-1]) ** -4.0
    weights /= np.median(weights)
    with _one_thread():
        for done in range(_ROUNDS):
            if not (chain := _Chain.of(piece.ends, lengths, sweeps)):
                break
            if done > 1 and (arcs := chain.closed_arcs(piece)):
                return arcs
            errors, slopes = _linear_errors(chain, frames, along)
            step = _solver(chain, slopes, piece, _RIGID * tolerance)(errors * (done < 2), weights)
            lengths, sweeps = chain.after(step)
    return None


def _sample_grid(knots: Reals) -> Reals:
    """The knots, with equal steps between each two."""
    steps = np.arange(0, len(knots) - 1 + RATIO_EPS, 1 / _SAMPLES_PER_ARC)
    return np.interp(steps, range(len(knots)), knots)


def _first_guess(piece: Piece, table: LengthTable, t: Reals) -> tuple[Frames, Reals, Reals, Reals]:
    """The samples' frames and lengths along the piece, and each arc's length and sweep."""
    frames = piece.frames(t)
    along = np.interp(t, table.t, table.length)
    angles = np.interp(t, table.t, table.angle)
    angles += np.angle(frames.tangent * np.exp(-1j * angles))
    return frames, along, np.diff(along[::_SAMPLES_PER_ARC]), np.diff(angles[::_SAMPLES_PER_ARC])


def _peak_error(errors: Reals) -> float:
    """The greatest error in size, with a parabola through each local maximum's three samples."""
    size = np.abs(errors)
    top = np.flatnonzero((size[1:-1] >= size[:-2]) & (size[1:-1] > size[2:]))
    before, middle, after = errors[top], errors[top + 1], errors[top + 2]
    crests = middle - (after - before) ** 2 / (8 * (before - 2 * middle + after) + 1e-300)
    return float(np.abs(crests).max(initial=size.max()))


def _linear_errors(chain: _Chain, frames: Frames, along: Reals) -> tuple[Reals, Reals]:
    """Each sample's error, and its slope by each relative length and each sweep x length."""
    lengths, sweeps, tangents, vertices, chords, centroids = chain
    count, rows = len(lengths), np.arange(len(along))
    starts = lengths.cumsum() - lengths
    along = along * (lengths.sum() / along[-1])
    own = np.searchsorted(starts[1:], along)
    reach = frames.point - vertices[own]
    errors = beside_arc(reach / tangents[own], (sweeps / lengths)[own])
    # A longer arc shifts all that follows by its chord; more sweep turns it about its centroid.
    facing = frames.tangent.conj()
    by_length = -(facing[:, None] * chords).imag
    by_sweep = (facing[:, None] * centroids).real - (facing * frames.point).real[:, None]
    later = np.arange(count) > own[:, None]
    by_length[later] = by_sweep[later] = 0
    by_length[rows, own] = -(facing * reach).imag
    by_sweep[rows, own] = -(np.abs(reach) ** 2) / (2 * lengths[own])
    return errors, np.concatenate([by_length, by_sweep / lengths], axis=1)


def _solver(
    chain: _Chain, slopes: Reals, piece: Piece, stiffness: float
) -> Callable[[Reals, Reals], Reals]:
    """From errors and weights to the least-squares step that also closes the chain."""
    lengths, count = chain.lengths, len(chain.lengths)
    miss = piece.ends.point[1] - chain.vertices[-1]
    swing = 1j * (chain.vertices[-1] - chain.centroids) / lengths
    shift = np.concatenate([chain.chords, swing])
    system = np.zeros((2 * count + 3, 2 * count + 3))
    system[-3, :-3], system[-2, :-3], system[-1, count:-3] = shift.real, shift.imag, 1 / lengths
    system[:-3, -3:] = system[-3:, :-3].T
    following = np.concatenate([lengths[1:], lengths[:1]])
    knot_moves = np.tri(count) * lengths / np.minimum(lengths, following)[:, None]
    damping = _SAMPLES_PER_ARC * stiffness**2 * knot_moves.T @ knot_moves

    def solve(errors: Reals, weights: Reals) -> Reals:
        weighted = slopes.T * weights
        system[:-3, :-3] = weighted @ slopes
        system[:count, :count] += damping
        wanted = np.concatenate([-weighted @ errors, [miss.real, miss.imag, 0]])
        try:
            return np.linalg.solve(system, wanted)[:-3]
        except np.linalg.LinAlgError:
            return np.full(2 * count, np.nan)

    return solve
