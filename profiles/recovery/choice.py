"""Which law a move has, and which others it may as well have."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from profiles.curve import Reals
from profiles.motions.laws import SYMMETRIC_LAWS
from profiles.recovery.fit import WORN, LawFit, Rows, despite_wear, fitted
from profiles.recovery.moves import INFLECTION, SHARE, Form, Moves, plain_forms
from profiles.recovery.rounding import apart, roundness

# A further number must lower χ² by this much to be believed.
PRICE = 12.0
# What may be true is judged more leniently: a number costs this, and χ² may be this much worse.
_RIVAL_PRICE, _RIVAL = 8.0, 10.0
# A law is common on a cam if this many moves have it.
_COMMON = 3
_BOTH = (SHARE, INFLECTION)


class Rival(NamedTuple):
    """All moves, of which one has another law. `leeway` is the χ² that it has to spare."""

    fit: LawFit
    leeway: float

    def distance(self, moves: Moves, x: Reals) -> Reals:
        """How far from some moves its lift may be at each drive."""
        return np.abs(self.fit.moves.at(x) - moves.at(x)) + self.leeway**0.5 * self.fit.spread(x)


def score(fit: LawFit, price: float = PRICE) -> float:
    return fit.cost + price * sum(len(form.shaping) for form in fit.moves.forms)


def rows_about(moves: Moves, move: int, rows: Rows) -> Rows:
    """The rows of a move and of the dwells on both sides."""
    low, high = moves.window(move, (rows.x[0], rows.x[-1]))
    x = low + (rows.x - low) % moves.period if moves.period else rows.x
    return rows._replace(x=x).taken((x >= low) & (x <= high))


def with_best_law(moves: Moves, move: int, rows: Rows, widest: float) -> Moves:
    """The moves with the law for one that fits best, where wear is yet to be found."""
    one, own = moves.alone(move), rows_about(moves, move, rows)
    if not len(own.x):
        return moves
    fits = [fitted(one, own, WORN)]
    fits += [despite_wear(start, own, widest) for start in _starts(one, own, _first_forms())]
    least = min(score(fit) for fit in fits if not fit.moves.is_slight(0))
    for shaped in _promising(fits, least - PRICE):
        fits += [fitted(start, own, WORN) for start in _starts(shaped, own, _singles(shaped))]
    best = min(fits, key=lambda fit: (fit.moves.is_slight(0), score(fit)))
    return _put(moves, move, best.moves)


def with_commonest_law(start: Moves, forms: Sequence[Form]) -> Moves | None:
    """The moves of `start`, all with the commonest of some forms, if that is common.

    With no dwell between them, two wrong laws make up for each other, and neither can change alone.
    """
    form, count = Counter(forms).most_common(1)[0]
    if count < _COMMON:
        return None
    for move in range(len(start)):
        start = start.with_move(move, form, start.own(move))
    return start


def rivals(moves: Moves, move: int, rows: Rows, left_out: NDArray[np.bool_]) -> list[Rival]:
    """Each law for a move that fits the unworn rows about as well as any, likeliest first."""
    sound = rows.without(left_out)
    one, own = moves.alone(move), rows_about(moves, move, sound)
    alone = [fitted(start, own) for start in (one, *_starts(one, own, _first_forms()))]
    # Its neighbours may yet rule out the best of these, so the sieve is wide.
    limit = min(score(fit, _RIVAL_PRICE) for fit in alone) + 2 * _RIVAL
    for shaped in _promising(alone, limit - _RIVAL_PRICE):
        alone += [fitted(start, own) for start in _starts(shaped, own, _singles(shaped))]
    worn = rows.taken(left_out & moves.within(move, rows.x))

    def whole(fit: LawFit) -> LawFit:
        found = apart(_put(moves, move, fit.moves), sound)
        # Wear only takes metal away, so a worn row still speaks against a law that lies below it.
        above = np.clip(worn.misses(found.moves) - WORN, 0, WORN)
        return found._replace(cost=found.cost + float(above @ above))

    fits = [whole(fit) for fit in alone if fit is alone[0] or score(fit, _RIVAL_PRICE) <= limit]
    fits.sort(key=lambda fit: (fit.moves.is_slight(move), score(fit) - roundness(fit, move)))
    # A wrong law may be round by chance, so that counts for less in what is ruled out.
    scores = [score(fit, _RIVAL_PRICE) - roundness(fit, move) / 2 for fit in fits]
    leeways = (max(min(scores) + _RIVAL - own, 0) for own in scores)
    first, *others = map(Rival, fits, leeways)
    return [first, *(rival for rival in others if rival.leeway)]


def _first_forms() -> list[Form]:
    return [*plain_forms(), *(Form(law, _BOTH) for law in SYMMETRIC_LAWS)]


def _promising(fits: Sequence[LawFit], cost: float) -> list[Moves]:
    """Those shaped in both ways that might stay under a cost with one way alone."""
    return [fit.moves for fit in fits if fit.moves.forms[0].shaping == _BOTH and fit.cost < cost]


def _singles(shaped: Moves) -> list[Form]:
    return [shaped.forms[0]._replace(shaping=(which,)) for which in _BOTH]


def _starts(one: Moves, rows: Rows, forms: Sequence[Form]) -> Iterator[Moves]:
    """A move in other forms, each as near to it as it can be. Wear has no say in that."""
    x = one.across(0, 33)
    x = np.append(x, [rows.x.min(initial=x[0]), rows.x.max(initial=x[-1])] * 4)
    likeness = Rows(x, one.at(x), np.full(len(x), 1e-3 * (np.ptp(one.levels) or 1)))
    for form in forms:
        yield fitted(one.with_move(0, form, one.own(0)), likeness).moves


def _put(moves: Moves, move: int, one: Moves) -> Moves:
    return moves.with_move(move, one.forms[0], one.own(0))
