"""The moves that explain a measurement, the wear that they leave, and how sure they are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from camwright._interfaces.recovery.measurement import Measurement
from camwright._interfaces.recovery.tables import one_table, with_tables
from profiles.curve import Reals
from profiles.recovery.acceptance import DEEPEST_WEAR, MOST_WORN_ROWS, moves_at, unexplained_rows
from profiles.recovery.choice import PRICE, Rival, rivals, score, with_best_law, with_commonest_law
from profiles.recovery.fit import WORN, Rows, despite_wear, fitted
from profiles.recovery.moves import END, START, TABLE, Moves
from profiles.recovery.neighbourhood import are_near, neighbourhood
from profiles.recovery.rests import PLIANT, first_guess, joined
from profiles.recovery.rounding import apart
from profiles.recovery.scatter import as_scattered, with_scatter
from profiles.recovery.wear import Wear, spikes, wear_in
from profiles.smoothing.spacing import Flags

# A rise or a fall under `DEEPEST_WEAR`, and under this share of the stroke, may be wear.
_LEAST_SHARE = 0.08
# A move is at least this many standard deviations high, and a small one this many rows long.
_LEAST_SIGMAS, _LEAST_ROWS = 10, 2.5
# Up to so many small moves are tried in the place of too much wear.
_MOST_SMALL = 4
# In mm. At first, rows count that are this far below.
_FIRST_REACH = 0.04
# Two moves that share this much of their span are one.
_OVERLAP = 0.1
# Wear where two moves meet is looked for over this share of each, and at so many such places.
_JOINT, _MOST_JOINTS = 0.28, 2
_SAMPLES, _MOST_MOVES = 1441, 60

# It gets the name of a stage, the count of the moves that are done in it, and the count in all.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True, eq=False)
class Found:
    """Moves, the rows with the noise that they showed, and the wear that the moves leave.

    `rivals` are those of each move that has a law. `guess` is the first guess at the moves.
    """

    moves: Moves
    rows: Rows
    wear: Wear
    rivals: dict[int, list[Rival]] = field(default_factory=dict)
    guess: Moves | None = None

    @property
    def left_out(self) -> Flags:
        return self.wear.spoilt | tabled(self.moves, self.rows.x)

    @property
    def sound(self) -> Rows:
        """The rows that the laws are fitted to."""
        return self.rows.without(self.left_out)


def search(measured: Measurement, progress: Progress) -> Found:
    """The moves that explain a measurement best, in the numbers of the fit."""
    x = np.linspace(*measured.ends, _SAMPLES)
    y, noise = measured.smoothed(x), _LEAST_SIGMAS * measured.rows.sigma.max()
    wear = min(DEEPEST_WEAR * float(np.median(measured.gains)), _LEAST_SHARE * np.ptp(y))
    brief = _LEAST_ROWS * measured.spacing
    guess = first_guess(x, y, max(wear, noise), brief, measured.period)
    if len(guess) > _MOST_MOVES:
        raise measured.refusal(f"it has {len(guess)} rises and falls; the limit is {_MOST_MOVES}")
    found = _from(guess, measured, progress)
    if TABLE in found.moves.forms or found.wear.spoilt.mean() > MOST_WORN_ROWS:
        # The small moves that were passed over as wear may be meant.
        finer = first_guess(x, y, max(wear / 6, noise), brief, measured.period)
        if 0 < len(finer) - len(guess) <= _MOST_SMALL:
            other = _from(finer, measured, progress)
            return found if other.left_out.mean() > MOST_WORN_ROWS / 8 else other
    return found


def search_again(measured: Measurement, before: Found, progress: Progress) -> Found:
    """The moves for rows of which a few have changed. Laws that still fit save a new search."""
    if TABLE not in before.moves.forms:
        sound = _found(before.moves, measured.rows).sound
        rows = with_scatter(measured.rows, as_scattered(before.moves, sound), measured.gains)
        found = _chosen(_settled(before.moves, rows), progress)
        if not _unfitted_moves(found, measured):
            return replace(found, guess=before.guess)
    return search(measured, progress)


def _from(guess: Moves, measured: Measurement, progress: Progress) -> Found:
    moves = fitted(guess, measured.rows).moves
    # A law could get clear of a row that is far too high by taking all others as worn.
    steady = measured.rows.without(spikes(measured.rows.misses(moves)))
    rows = with_scatter(steady, as_scattered(moves, steady), measured.gains)
    widest = _widest(rows, measured)
    moves, guess = _fewest(_with_best_laws(moves, rows, widest, progress), guess, rows, widest)
    # Between coarse rows the first guess's own misfit looks like noise.
    rows = with_scatter(steady, as_scattered(moves, steady), measured.gains)
    first = _with_best_laws(moves, rows, _widest(rows, measured), progress, only_spoilt=True)
    found = _settled(first, rows)
    scatter = as_scattered(found.moves, steady.without(found.wear.spoilt))
    rows = with_scatter(measured.rows, scatter, measured.gains)
    found = replace(_chosen(_settled(found.moves, rows), progress), guess=guess)
    if unfitted := _unfitted_moves(found, measured):
        if alike := with_commonest_law(first, found.moves.forms):
            again = _settled(despite_wear(alike, rows, widest).moves, rows)
            if not _unfitted_moves(again, measured):
                return replace(_chosen(again, progress), guess=guess)
        for again in _with_worn_joint(first, unfitted, rows, progress):
            if len(again.wear.patches) == 1 and not _unfitted_moves(again, measured):
                return replace(again, guess=guess)
        found = as_tables(found, unfitted, measured, progress)
    if any(np.ptp(found.moves.across(m, 2)) < measured.spacing for m in range(len(found.moves))):
        return as_measured(found, measured)
    return found


def as_tables(
    found: Found, unfitted: Sequence[int], measured: Measurement, progress: Progress
) -> Found:
    """The fit with these moves as tables too."""
    tables = [m for m, form in enumerate(found.moves.forms) if form == TABLE or m in unfitted]
    moves = with_tables(found.moves, tables, found.guess or found.moves, measured)
    rows = found.rows.without(tabled(moves, found.rows.x))
    moves = despite_wear(moves, rows, _widest(found.rows, measured)).moves
    return replace(_chosen(_settled(moves, found.rows), progress), guess=found.guess)


def as_measured(found: Found, measured: Measurement) -> Found:
    """All of the motion as one table, with no wear."""
    return _found(one_table(measured), found.rows)


def _widest(rows: Rows, measured: Measurement) -> float:
    """`_FIRST_REACH` in standard deviations."""
    return _FIRST_REACH * float(np.median(measured.gains) / np.median(rows.sigma))


def doubts(found: Found, written: Moves, measured: Measurement) -> Iterator[tuple[float, float]]:
    """For each law: how far in mm the true cam may lie from the `written` one, and where."""
    if not len(found.moves):
        x, level = np.zeros(1), Rival(fitted(found.moves, found.sound), WORN**2)
        yield float(level.distance(written, x)[0] / measured.gains.min()), 0.0
    for move, own in found.rivals.items():
        x = np.linspace(*found.moves.window(move, measured.ends), _SAMPLES // 4)
        sizes = np.max([rival.distance(written, x) for rival in own], axis=0)
        sizes /= measured.gains_at(x)
        yield min(float(sizes.max()), DEEPEST_WEAR), float(x[sizes.argmax()])


def tabled(moves: Moves, x: Reals) -> Flags:
    """Which drives lie in a move that stays a table."""
    inside = [moves.within(m, x) for m, form in enumerate(moves.forms) if form == TABLE]
    return np.any([np.zeros(len(x), bool), *inside], axis=0)


def _found(moves: Moves, rows: Rows) -> Found:
    misses = rows.without(tabled(moves, rows.x)).misses(moves)
    return Found(moves, rows, wear_in(misses, bool(moves.period)))


def _with_best_laws(
    moves: Moves, rows: Rows, widest: float, progress: Progress, only_spoilt: bool = False
) -> Moves:
    astray = np.abs(rows.misses(moves)) > WORN + 1
    for move in range(len(moves)):
        if not only_spoilt or astray[moves.within(move, rows.x)].any():
            progress("fitting laws", move, len(moves))
            moves = with_best_law(moves, move, rows, widest)
    return _robust(moves, rows, widest)


def _robust(moves: Moves, rows: Rows, widest: float) -> Moves:
    """Fit with a wide and a narrow outlier cut-off, and keep the better."""
    return min(despite_wear(moves, rows, widest), fitted(moves, rows, WORN), key=score).moves


def _fewest(moves: Moves, guess: Moves, rows: Rows, widest: float) -> tuple[Moves, Moves]:
    """The moves and their guess, without each rest that is only wear or a slip on a flank."""
    for move in reversed(range(len(moves) - 1)):
        if np.prod(np.diff(guess.levels[move : move + 3])) <= 0:
            continue
        first, second = moves.own(move), moves.own(move + 1)
        overlap = first[END] - second[START] > _OVERLAP * (second[END] - first[START])
        near = neighbourhood(moves, move, rows)
        if overlap or _leave_wear(near.moves, near.move, near.rows):
            one = joined(guess, move)
            fewer = joined(near.moves, near.move).with_move(near.move, PLIANT, one.own(move))
            fewer = with_best_law(fitted(fewer, near.rows).moves, near.move, near.rows, widest)
            trial = despite_wear(fewer, near.rows, widest)
            if overlap or score(trial) < score(fitted(near.moves, near.rows, WORN)) + 3 * PRICE:
                moves, guess = near.merged(joined(moves, move), trial.moves), one
    return moves, guess


def _leave_wear(moves: Moves, move: int, rows: Rows) -> bool:
    """Whether a move and the next leave more than the odd row astray."""
    inside = moves.within(move, rows.x) | moves.within(move + 1, rows.x)
    return not inside.any() or np.mean(np.abs(rows.misses(moves)[inside]) > WORN) > 0.02


def _settled(moves: Moves, rows: Rows) -> Found:
    """The fit with the worn rows left out altogether."""
    for _ in range(2):
        moves = apart(moves, _found(moves, rows).sound).moves
    return _found(moves, rows)


def _chosen(found: Found, progress: Progress) -> Found:
    """The laws chosen anew by the unworn rows alone. The first choice leans toward hiding wear."""
    count, rows = len(found.moves), found.rows
    named = [move for move, form in enumerate(found.moves.forms) if form != TABLE]
    own: dict[int, list[Rival]] = {}
    for last in (False, False, True):
        moves, left_out, changed = found.moves, found.left_out, []
        for move in named:
            progress("comparing laws", move, count)
            near = neighbourhood(moves, move, rows)
            own[move] = rivals(near.moves, near.move, near.rows, left_out[near.indices])
            if not last and (best := own[move][0].fit.moves).forms != near.moves.forms:
                better = _settled(best, near.rows)
                moves, left_out[near.indices] = near.merged(moves, better.moves), better.left_out
                changed.append(move)
        if not changed:
            break
        found = _settled(moves, rows)
        named = [m for m in named if any(are_near(moves, m, other) for other in changed)]
    return replace(found, rivals=own)


def _with_worn_joint(
    moves: Moves, unfitted: list[int], rows: Rows, progress: Progress
) -> Iterator[Found]:
    """For each place where an unfitted move meets another: the laws, if that place is worn.

    With no dwell to hold their level, both laws sink into the wear of a nose.
    """
    count = len(moves)
    pairs = [(m, (m + 1) % count) for m in range(count if moves.period else count - 1)]
    for pair in [pair for pair in pairs if set(pair) & set(unfitted)][:_MOST_JOINTS]:
        if not all(are_near(moves, pair[0], move) for move in unfitted):
            continue
        early, late = (moves.own(move)[:2] for move in pair)
        reach = _JOINT * min(np.ptp(early), np.ptp(late))
        if abs(gap := float(moves.near(pair[0], late[:1])[0] - early[END])) > reach:
            continue
        worn, trial = np.abs(moves.near(pair[0], rows.x) - early[END] - gap / 2) < reach, moves
        for move in pair * 2:
            near = neighbourhood(trial, move, rows)
            best = rivals(near.moves, near.move, near.rows, worn[near.indices])[0]
            trial = near.merged(trial, best.fit.moves)
        yield _chosen(_settled(trial, rows), progress)


def _unfitted_moves(found: Found, measured: Measurement) -> list[int]:
    moves, rows = found.moves, found.rows
    marked = unexplained_rows(moves, rows, found.wear, rows.misses(moves), measured.gains)
    return moves_at(moves, rows, marked)
