"""Model selection: the best law for a move, and the others that fit about as well."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.motions.laws import SYMMETRIC_LAWS
from profiles.recovery.fit import WORN_SIGMAS, LawFit, Rows, fit_moves, robust_fit
from profiles.recovery.moves import INFLECTION, SHARE, Form, Moves, plain_forms
from profiles.recovery.rounding import fit_without_overlap, roundness
from profiles.smoothing.spacing import Flags

# Each further parameter must lower χ² by this much.
PENALTY = 12.0
# A candidate has a lower penalty for a parameter, and its χ² may exceed the best by the margin.
_CANDIDATE_PENALTY, _CANDIDATE_MARGIN = 8.0, 10.0
# A law is common on a cam if this many moves have it.
_COMMON = 3
_BOTH = (SHARE, INFLECTION)


class Candidate(NamedTuple):
    """A fit with one possible law for a move. `slack` is how much its χ² may still grow."""

    fit: LawFit
    slack: float

    def distance(self, moves: Moves, x: Reals) -> Reals:
        """How far its lift may be from that of other moves, at each drive."""
        return np.abs(self.fit.moves.at(x) - moves.at(x)) + self.slack**0.5 * self.fit.lift_sigma(x)


def score(fit: LawFit, penalty: float = PENALTY) -> float:
    return fit.cost + penalty * sum(len(form.shaping) for form in fit.moves.forms)


def _rows_around(moves: Moves, move: int, rows: Rows) -> Rows:
    """The rows of a move and of the dwells on both sides."""
    rows, inside = rows.between(*moves.window(move, (rows.x[0], rows.x[-1])), moves.period)
    return rows.select(inside)


def with_best_law(moves: Moves, move: int, rows: Rows, max_cutoff: float) -> Moves:
    """The moves with the best law for one of them, before the worn rows are known."""
    one, near = moves.single(move), _rows_around(moves, move, rows)
    if not len(near.x):
        return moves
    fits = [fit_moves(one, near, WORN_SIGMAS)]
    fits += [robust_fit(start, near, max_cutoff) for start in _starts(one, near, _first_forms())]
    least = min(score(fit) for fit in fits if not fit.moves.is_barely_shaped(0))
    starts = _simpler_starts(fits, near, least - PENALTY)
    fits += [fit_moves(start, near, WORN_SIGMAS) for start in starts]
    best = min(fits, key=lambda fit: (fit.moves.is_barely_shaped(0), score(fit)))
    return _with_single(moves, move, best.moves)


def with_commonest_law(start: Moves, forms: Sequence[Form]) -> Moves | None:
    """The moves of `start`, all with the commonest of the forms, if that is common.

    With no dwell between them, two wrong laws compensate each other, and neither can change alone.
    """
    form, count = Counter(forms).most_common(1)[0]
    if count < _COMMON:
        return None
    for move in range(len(start)):
        start = start.with_move(move, form, start.parameters(move))
    return start


def candidates(moves: Moves, move: int, rows: Rows, left_out: Flags) -> list[Candidate]:
    """Each law for a move that fits the unworn rows about as well as any, likeliest first."""
    unworn = rows.without(left_out)
    one, near = moves.single(move), _rows_around(moves, move, unworn)
    alone = [fit_moves(start, near) for start in (one, *_starts(one, near, _first_forms()))]
    # The neighbours may still rule out the best of these, so the limit is generous.
    limit = min(score(fit, _CANDIDATE_PENALTY) for fit in alone) + 2 * _CANDIDATE_MARGIN
    starts = _simpler_starts(alone, near, limit - _CANDIDATE_PENALTY)
    alone += [fit_moves(start, near) for start in starts]
    worn = rows.select(left_out & moves.contains(move, rows.x))

    def with_neighbours(fit: LawFit) -> LawFit:
        found = fit_without_overlap(_with_single(moves, move, fit.moves), unworn)
        # Wear only removes metal, so a worn row still counts against a law that lies below it.
        above = np.clip(worn.residuals(found.moves) - WORN_SIGMAS, 0, WORN_SIGMAS)
        return found._replace(cost=found.cost + float(above @ above))

    kept = [alone[0], *(fit for fit in alone[1:] if score(fit, _CANDIDATE_PENALTY) <= limit)]
    fits = [with_neighbours(fit) for fit in kept]
    fits.sort(key=lambda fit: (fit.moves.is_barely_shaped(move), score(fit) - roundness(fit, move)))
    # A wrong law may be round by chance, so that counts for less in what is ruled out.
    scores = [score(fit, _CANDIDATE_PENALTY) - roundness(fit, move) / 2 for fit in fits]
    slacks = (max(min(scores) + _CANDIDATE_MARGIN - value, 0) for value in scores)
    first, *others = map(Candidate, fits, slacks)
    return [first, *(candidate for candidate in others if candidate.slack)]


def _first_forms() -> list[Form]:
    return [*plain_forms(), *(Form(law, _BOTH) for law in SYMMETRIC_LAWS)]


def _simpler_starts(fits: Sequence[LawFit], rows: Rows, cost: float) -> Iterator[Moves]:
    """Each fit that has both shape parameters and is under a cost, with only one of them."""
    for fit in fits:
        if (form := fit.moves.forms[0]).shaping == _BOTH and fit.cost < cost:
            yield from _starts(fit.moves, rows, [form._replace(shaping=(one,)) for one in _BOTH])


def _starts(one: Moves, rows: Rows, forms: Sequence[Form]) -> Iterator[Moves]:
    """Starting values: the move in other forms, each fitted to its curve, not to worn rows."""
    x = one.sample_drives(0, 33)
    x = np.append(x, [rows.x.min(initial=x[0]), rows.x.max(initial=x[-1])] * 4)
    curve = Rows(x, one.at(x), np.full(len(x), 1e-3 * (np.ptp(one.levels) or 1)))
    for form in forms:
        yield fit_moves(one.with_move(0, form, one.parameters(0)), curve).moves


def _with_single(moves: Moves, move: int, one: Moves) -> Moves:
    return moves.with_move(move, one.forms[0], one.parameters(0))
