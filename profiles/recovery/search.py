"""The search for the moves that explain a measurement, and for the wear that they leave."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from profiles.recovery.acceptance import MAX_WEAR_DEPTH, MAX_WORN_SHARE, moves_at, unexplained_rows
from profiles.recovery.choice import (
    PENALTY,
    Candidate,
    candidates,
    score,
    with_best_law,
    with_commonest_law,
)
from profiles.recovery.first_guess import FLEXIBLE, first_guess, merge_with_next
from profiles.recovery.fit import WORN_SIGMAS, Rows, fit_moves, robust_fit
from profiles.recovery.measurement import Measurement
from profiles.recovery.moves import END, START, Moves
from profiles.recovery.neighbourhood import are_near, neighbourhood
from profiles.recovery.rounding import fit_without_overlap
from profiles.recovery.scatter import scatter_multiples, with_scatter
from profiles.recovery.tables import one_table, with_tables
from profiles.recovery.wear import Wear, find_wear, spikes
from profiles.smoothing.spacing import Flags

# A rise or a fall under `MAX_WEAR_DEPTH`, and under this share of the stroke, may be wear.
_MIN_SHARE = 0.08
# A move is at least this many standard deviations high, and a small one this many rows long.
_MIN_SIGMAS, _MIN_ROWS = 10, 2.5
# Where the residual is too large for wear, up to this many small moves are tried there.
_MAX_SMALL = 4
# In mm: the first and widest outlier cut-off.
_MAX_CUTOFF = 0.04
# Two moves that share this much of their span are one.
_OVERLAP = 0.1
# Wear where two moves meet is looked for over this share of each, and at this many such places.
_JOINT, _MAX_JOINTS = 0.28, 2
_SAMPLES, _MAX_MOVES = 1441, 60

# Called with the name of a stage, the number of moves done in it, and their total.
Progress = Callable[[str, int, int], None]


class TooManyMovesError(ValueError):
    """Its arguments are the number of moves, and the limit."""


@dataclass(frozen=True, eq=False)
class SearchResult:
    """Fitted moves, the rows with the noise that they showed, and the wear that the moves leave.

    `candidates` has the possible laws of each named move. `guess` is the first guess at the moves.
    """

    moves: Moves
    rows: Rows
    wear: Wear
    candidates: dict[int, list[Candidate]] = field(default_factory=dict)
    guess: Moves | None = None

    @property
    def left_out(self) -> Flags:
        return self.wear.rejected | self.moves.in_table(self.rows.x)

    @property
    def unworn(self) -> Rows:
        """The rows that the laws are fitted to."""
        return self.rows.without(self.left_out)


def search(measured: Measurement, progress: Progress) -> SearchResult:
    """The moves that explain a measurement best. Their numbers are not yet rounded."""
    x = np.linspace(*measured.ends, _SAMPLES)
    y, noise = measured.smoothed(x), _MIN_SIGMAS * measured.rows.sigma.max()
    wear = min(MAX_WEAR_DEPTH * float(np.median(measured.gains)), _MIN_SHARE * np.ptp(y))
    min_span = _MIN_ROWS * measured.spacing
    guess = first_guess(x, y, max(wear, noise), min_span, measured.period)
    if len(guess) > _MAX_MOVES:
        raise TooManyMovesError(len(guess), _MAX_MOVES)
    found = _search_from(guess, measured, progress)
    if found.moves.tables or found.wear.rejected.mean() > MAX_WORN_SHARE:
        # The small moves that were skipped as wear may be intended.
        finer = first_guess(x, y, max(wear / 6, noise), min_span, measured.period)
        if 0 < len(finer) - len(guess) <= _MAX_SMALL:
            other = _search_from(finer, measured, progress)
            return found if other.left_out.mean() > MAX_WORN_SHARE / 8 else other
    return found


def search_again(measured: Measurement, before: SearchResult, progress: Progress) -> SearchResult:
    """The moves for rows of which a few have changed. Laws that still fit save a new search."""
    if not before.moves.tables:
        unworn = _find_wear(before.moves, measured.rows).unworn
        rows = with_scatter(measured.rows, scatter_multiples(before.moves, unworn), measured.gains)
        found = _choose_laws(_refit_unworn(before.moves, rows), before.guess, progress)
        if not _unfitted_moves(found, measured):
            return found
    return search(measured, progress)


def _search_from(guess: Moves, measured: Measurement, progress: Progress) -> SearchResult:
    moves = fit_moves(guess, measured.rows).moves
    # Otherwise a law could rise to a row that is far too high, and take all others as worn.
    despiked = measured.rows.without(spikes(measured.rows.residuals(moves)))
    rows = with_scatter(despiked, scatter_multiples(moves, despiked), measured.gains)
    max_cutoff = _max_cutoff(rows, measured)
    moves = _with_best_laws(moves, rows, max_cutoff, progress)
    moves, guess = _merge_split_moves(moves, guess, rows, max_cutoff)
    # Between coarse rows the first guess's own misfit looks like noise.
    rows = with_scatter(despiked, scatter_multiples(moves, despiked), measured.gains)
    first = _with_best_laws(moves, rows, _max_cutoff(rows, measured), progress, only_misfits=True)
    found = _refit_unworn(first, rows)
    scatter = scatter_multiples(found.moves, despiked.without(found.wear.rejected))
    rows = with_scatter(measured.rows, scatter, measured.gains)
    found = _choose_laws(_refit_unworn(found.moves, rows), guess, progress)
    if unfitted := _unfitted_moves(found, measured):
        if alike := with_commonest_law(first, found.moves.forms):
            again = _refit_unworn(robust_fit(alike, rows, max_cutoff).moves, rows)
            if not _unfitted_moves(again, measured):
                return _choose_laws(again, guess, progress)
        for trial in _with_worn_joint(first, unfitted, rows):
            again = _choose_laws(_refit_unworn(trial, rows), guess, progress)
            if len(again.wear.patches) == 1 and not _unfitted_moves(again, measured):
                return again
        found = as_tables(found, unfitted, measured, progress)
    if any(abs(found.moves.span(m)) < measured.spacing for m in range(len(found.moves))):
        return as_measured(found, measured)
    return found


def as_tables(
    found: SearchResult, unfitted: Sequence[int], measured: Measurement, progress: Progress
) -> SearchResult:
    """The fit with these moves as tables too."""
    tables = sorted({*found.moves.tables, *unfitted})
    moves = with_tables(found.moves, tables, found.guess or found.moves, measured)
    rows = found.rows.without(moves.in_table(found.rows.x))
    moves = robust_fit(moves, rows, _max_cutoff(found.rows, measured)).moves
    return _choose_laws(_refit_unworn(moves, found.rows), found.guess, progress)


def as_measured(found: SearchResult, measured: Measurement) -> SearchResult:
    """All of the motion as one table, with no wear."""
    return _find_wear(one_table(measured), found.rows)


def _max_cutoff(rows: Rows, measured: Measurement) -> float:
    """`_MAX_CUTOFF` in standard deviations."""
    return _MAX_CUTOFF * float(np.median(measured.gains) / np.median(rows.sigma))


def _find_wear(moves: Moves, rows: Rows) -> SearchResult:
    residuals = rows.without(moves.in_table(rows.x)).residuals(moves)
    return SearchResult(moves, rows, find_wear(residuals, bool(moves.period)))


def _with_best_laws(
    moves: Moves, rows: Rows, max_cutoff: float, progress: Progress, only_misfits: bool = False
) -> Moves:
    astray = np.abs(rows.residuals(moves)) > WORN_SIGMAS + 1
    for move in range(len(moves)):
        if not only_misfits or astray[moves.contains(move, rows.x)].any():
            progress("fitting laws", move, len(moves))
            moves = with_best_law(moves, move, rows, max_cutoff)
    # Fit with a wide and a narrow outlier cut-off, and keep the better.
    fits = robust_fit(moves, rows, max_cutoff), fit_moves(moves, rows, WORN_SIGMAS)
    return min(fits, key=score).moves


def _merge_split_moves(
    moves: Moves, guess: Moves, rows: Rows, max_cutoff: float
) -> tuple[Moves, Moves]:
    """The moves and their guess, merged where only wear or an outlier has split a flank in two."""
    for move in reversed(range(len(moves) - 1)):
        if np.prod(np.diff(guess.levels[move : move + 3])) <= 0:
            continue
        first, second = moves.parameters(move), moves.parameters(move + 1)
        overlap = first[END] - second[START] > _OVERLAP * (second[END] - first[START])
        near = neighbourhood(moves, move, rows)
        if overlap or _leave_outliers(near.moves, near.move, near.rows):
            one = merge_with_next(guess, move)
            fewer = merge_with_next(near.moves, near.move)
            fewer = fewer.with_move(near.move, FLEXIBLE, one.parameters(move))
            fewer = fit_moves(fewer, near.rows).moves
            fewer = with_best_law(fewer, near.move, near.rows, max_cutoff)
            trial = robust_fit(fewer, near.rows, max_cutoff)
            split = fit_moves(near.moves, near.rows, WORN_SIGMAS)
            if overlap or score(trial) < score(split) + 3 * PENALTY:
                moves, guess = near.merged(merge_with_next(moves, move), trial.moves), one
    return moves, guess


def _leave_outliers(moves: Moves, move: int, rows: Rows) -> bool:
    """Whether a move and the next leave more than a few outliers."""
    inside = moves.contains(move, rows.x) | moves.contains(move + 1, rows.x)
    outliers = np.abs(rows.residuals(moves)[inside]) > WORN_SIGMAS
    return not inside.any() or bool(outliers.mean() > 0.02)


def _refit_unworn(moves: Moves, rows: Rows) -> SearchResult:
    """The fit with the worn rows left out altogether."""
    for _ in range(2):
        moves = fit_without_overlap(moves, _find_wear(moves, rows).unworn).moves
    return _find_wear(moves, rows)


def _choose_laws(found: SearchResult, guess: Moves | None, progress: Progress) -> SearchResult:
    """Choose the laws again by the unworn rows alone. The first choice tends to hide wear."""
    count, rows, named = len(found.moves), found.rows, found.moves.laws
    possible: dict[int, list[Candidate]] = {}
    for last in (False, False, True):
        moves, left_out, changed = found.moves, found.left_out, []
        for move in named:
            progress("comparing laws", move, count)
            near = neighbourhood(moves, move, rows)
            possible[move] = candidates(near.moves, near.move, near.rows, left_out[near.indices])
            if not last and (best := possible[move][0].fit.moves).forms != near.moves.forms:
                better = _refit_unworn(best, near.rows)
                moves, left_out[near.indices] = near.merged(moves, better.moves), better.left_out
                changed.append(move)
        if not changed:
            break
        found = _refit_unworn(moves, rows)
        named = [m for m in named if any(are_near(moves, m, other) for other in changed)]
    return replace(found, candidates=possible, guess=guess)


def _with_worn_joint(moves: Moves, unfitted: list[int], rows: Rows) -> Iterator[Moves]:
    """For each joint of an unfitted move with another: the laws, if that joint is worn.

    With no dwell to fix their level, both laws sink into the wear of a nose.
    """
    count = len(moves)
    pairs = [(m, (m + 1) % count) for m in range(count if moves.period else count - 1)]
    for pair in [pair for pair in pairs if set(pair) & set(unfitted)][:_MAX_JOINTS]:
        if not all(are_near(moves, pair[0], move) for move in unfitted):
            continue
        early, late = (moves.parameters(move)[:2] for move in pair)
        reach = _JOINT * min(np.ptp(early), np.ptp(late))
        if abs(gap := float(moves.nearest_period(pair[0], late[:1])[0] - early[END])) > reach:
            continue
        worn = np.abs(moves.nearest_period(pair[0], rows.x) - early[END] - gap / 2) < reach
        trial = moves
        for move in pair * 2:
            near = neighbourhood(trial, move, rows)
            best = candidates(near.moves, near.move, near.rows, worn[near.indices])[0]
            trial = near.merged(trial, best.fit.moves)
        yield trial


def _unfitted_moves(found: SearchResult, measured: Measurement) -> list[int]:
    moves, rows = found.moves, found.rows
    marked = unexplained_rows(moves, rows, found.wear, rows.residuals(moves), measured.gains)
    return moves_at(moves, rows, marked)
