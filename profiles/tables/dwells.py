"""The dwells of a table of lifts, and how the moves leave them.

Rows that are equal within their noise are a dwell, unless a smooth move explains them: as the
treads of a slow rise, a rounded crest, or the two sides of a crest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import LENGTH_EPS
from profiles.smoothing.noise import Noise
from profiles.smoothing.smoothest import beyond_noise
from profiles.smoothing.spacing import Spacing
from profiles.tables.between_rows import crest_heights

# The lift has left a level when it is this many bands of noise away.
_CLEAR_BANDS = 4
# A parabola's rounded crest is at most 1.6 times the distance in which the lift leaves it.
_DWELL_RATIO = 2.5
# A foot is fitted with three powers and its place, so it needs more rows than four.
_LEAST_FOOT = 5
_PLACES = 33
# A shape with a jump must follow this share of the move, to this share of that.
_JUMP_SHARE, _JUMP_MISS = 0.1, 0.002


class _FootShape(NamedTuple):
    """A sum of powers of the distance from a foot. Each starts at its share of the fitted rows."""

    powers: tuple[int, ...]
    delays: tuple[float, ...] = (0.0, 0.0, 0.0)


# The smoothest first: any law without a jump; one whose acceleration ramps up and is then constant;
# one with a jump in acceleration; the harmonic law; and one with a jump in speed.
_SHAPES = (
    _FootShape((3, 4, 5)),
    _FootShape((3, 3, 4), (0.0, 0.24, 0.24)),
    _FootShape((2, 3, 4)),
    _FootShape((2, 4, 6)),
    _FootShape((1, 2, 3)),
)


class Foot(NamedTuple):
    """Where a move meets a dwell. Its first derivative that isn't zero there is of this `order`:
    1 is a jump in speed, 2 a jump in acceleration, and 3 neither.
    """

    place: float
    order: int = 3


class Dwell(NamedTuple):
    start: Foot
    end: Foot
    level: float


class _Run(NamedTuple):
    first: int
    last: int
    level: float


def dwells_in(x: Reals, y: Reals, noise: Noise, typed: bool) -> list[Dwell]:
    """The dwells in order. Those of `typed` rows end at their rows, with no jump."""
    crests = crest_heights(x, y, noise)
    runs = [
        run
        for run in sorted(_level_runs(x, y, noise))
        if _longer_than_a_crest(x, y, run, noise)
        and not (run.last == run.first + 1 and crests[run.first])
    ]
    dwells = []
    for index, run in enumerate(runs):
        start, end = Foot(x[run.first]), Foot(x[run.last])
        if not typed:
            low = runs[index - 1].last if index else 0
            high = runs[index + 1].first if index + 1 < len(runs) else len(x) - 1
            before, after = slice(low, run.last + 1), slice(run.first, high + 1)
            length = run.last - run.first
            back = _find_foot(-x[before][::-1], y[before][::-1] - run.level, length, noise)
            start = back._replace(place=-back.place)
            end = _find_foot(x[after], y[after] - run.level, length, noise)
        inside, level = (x >= start.place) & (x <= end.place), run.level
        # The near half of each foot is as good as level, and helps to average out scatter.
        near = (2 * x >= start.place + x[run.first]) & (2 * x <= end.place + x[run.last])
        if (np.abs(y[inside | near] - level) > LENGTH_EPS).any():
            level = float(y[inside | near].mean())
        # What is left must still be level: a slow drift is no dwell.
        if end.place > start.place and not _is_drifting(y[inside] - level, noise):
            dwells.append(Dwell(start, end, level))
    return dwells


def _is_drifting(residuals: Reals, noise: Noise) -> bool:
    # Without this, one side of a long dwell could lie two standard deviations off its level.
    halves = [abs(half.mean()) for half in np.array_split(residuals, 2) if len(half) >= 16]
    drift = max(halves, default=0.0) > max(noise.sigma, noise.step / 2)
    return drift or bool(beyond_noise(residuals, max(noise.sigma, noise.step / 2)).any())


def _level(x: Reals, y: Reals, noise: Noise) -> float:
    """The mean of scattered rows, or the median of rounded ones. Each counts for its step."""
    weights = np.gradient(x)
    if noise.scatter:
        return float(np.average(y, weights=weights))
    return float(np.quantile(y, 0.5, weights=weights, method="inverted_cdf"))


def _level_runs(x: Reals, y: Reals, noise: Noise) -> Iterator[_Run]:
    """Runs of two rows or more about one level. The longest take their rows first."""
    values, free = y.tolist(), np.ones(len(y), bool)
    seeds = sorted(_runs_within_band(values, noise.band), key=lambda seed: x[seed[0]] - x[seed[1]])
    long = Spacing(np.diff(x)).long
    for first, last in seeds:
        if not free[first : last + 1].all():
            continue
        level = _level(x[first : last + 1], y[first : last + 1], noise)
        while first > 0 and free[first - 1] and abs(values[first - 1] - level) <= noise.band:
            first -= 1
        while last + 1 < len(y) and free[last + 1] and abs(values[last + 1] - level) <= noise.band:
            last += 1
        level = _level(x[first : last + 1], y[first : last + 1], noise)
        while first < last and not long[first] and abs(values[first] - level) > noise.band / 2:
            first += 1
        while first < last and not long[last - 1] and abs(values[last] - level) > noise.band / 2:
            last -= 1
        if first < last:
            free[first : last + 1] = False
            yield _Run(first, last, level)


def _runs_within_band(values: list[float], band: float) -> Iterator[tuple[int, int]]:
    """The first and last row of each run that keeps within a band."""
    first, low, high = 0, values[0], values[0]
    for index, value in enumerate(values[1:], 1):
        low, high = min(low, value), max(high, value)
        if high - low > band:
            if index - first > 1:
                yield first, index - 1
            # The row before may belong to the next run as well.
            first = index - (abs(value - values[index - 1]) <= band)
            low, high = sorted((value, values[first]))
    if first < len(values) - 1:
        yield first, len(values) - 1


def _longer_than_a_crest(x: Reals, y: Reals, run: _Run, noise: Noise) -> bool:
    """Whether a run is far longer than the distance in which the lift leaves its level."""
    before = _distance_to_leave(-x[run.first :: -1], y[run.first :: -1] - run.level, noise)
    after = _distance_to_leave(x[run.last :], y[run.last :] - run.level, noise)
    return bool(x[run.last] - x[run.first] > _DWELL_RATIO * max(before, after))


def _distance_to_leave(x: Reals, rise: Reals, noise: Noise) -> float:
    """The distance from the first row to where the rise is clear of the noise, or to the end."""
    clear = np.abs(rise) > _CLEAR_BANDS * noise.band
    if not clear.any():
        return float(x[-1] - x[0])
    row = max(int(clear.argmax()), 1)
    pair = slice(row - 1, row + 1)
    return float(np.interp(_CLEAR_BANDS * noise.band, np.abs(rise[pair]), x[pair]) - x[0])


def _find_foot(x: Reals, rise: Reals, last: int, noise: Noise) -> Foot:
    """Where a move leaves a dwell, whose last level row is `last`.

    Rounding hides the first rows of the move among the dwell's, or it may start between two rows.
    So its first rows are fitted with powers of the distance from an unknown place. The most rows
    that one such curve explains decide, and among those curves the smoothest.
    """
    count = _rising_rows(rise[last:], noise, 1 / 3)
    # Where the move starts with a long step, nothing shows how.
    if count < _LEAST_FOOT or Spacing(np.diff(x[last : last + 3])).alone[0]:
        return Foot(x[last])
    # A long step belongs to the dwell, all of it.
    reach = 3 * _distance_to_leave(x[last:], rise[last:], noise)
    first = min(int(np.searchsorted(x, x[last] - reach)), last)
    clear = last + max(int((np.abs(rise[last:]) > noise.band).argmax()), 1)
    least = max(_LEAST_FOOT, clear - last + 3)
    if count < least:
        return Foot(x[first])

    def fitted(shape: _FootShape, count: int) -> tuple[Foot, Reals]:
        rows = slice(first, last + count + 1)
        return _best_foot(x[rows], rise[rows], x[clear], shape, noise)

    # A valve's low ramp may look like a jump, but a law with a jump follows its shape for longer.
    jump_rows = max(_rising_rows(rise[last:], noise, _JUMP_SHARE), least)
    slack = 5 * noise.sigma + _JUMP_MISS * abs(rise[last + jump_rows])
    shapes = [
        s for s in _SHAPES if s.powers[0] == 3 or np.abs(fitted(s, jump_rows)[1]).max() < slack
    ]
    while True:
        fits = [fitted(shape, count) for shape in shapes]
        squares = [float(np.mean(residuals**2)) / noise.sigma**2 for _, residuals in fits]
        for (foot, residuals), square in zip(fits, squares, strict=True):
            # A jump is claimed only on a close fit, and one that is better than any without it.
            closest = square <= min(squares) + 6 / len(residuals)
            close = foot.order == 3 or square < 1 + 3 / len(residuals) ** 0.5
            if closest and close and not beyond_noise(residuals, noise.sigma).any():
                return foot
        if count == least:
            break
        count = max(2 * count // 3, least)
    # The rows are finer than any of the curves. One with a jump must then fit far better.
    misses = [np.abs(residuals).max() * 8 ** (3 - foot.order) for foot, residuals in fits]
    return fits[int(np.argmin(misses))][0]


def _rising_rows(rise: Reals, noise: Noise, share: float) -> int:
    """How many rows after the first it takes to make a share of the move."""
    sizes = np.abs(rise)
    turned = np.maximum.accumulate(sizes) - sizes > 2 * noise.band
    move = sizes[: int(turned.argmax()) if turned.any() else len(sizes)]
    if len(move) <= _LEAST_FOOT or move.max() < 2 * _CLEAR_BANDS * noise.band:
        return 0
    return max(int((move > share * move.max()).argmax()), _LEAST_FOOT)


def _best_foot(
    x: Reals, rise: Reals, latest: float, shape: _FootShape, noise: Noise
) -> tuple[Foot, Reals]:
    """The foot of this shape that fits best, with its residuals. It is at a row if that will do."""
    order = shape.powers[0]

    def residuals(places: Reals) -> Reals:
        shares = (x - places[:, None]) / (x[-1] - places[:, None])
        terms = np.maximum(shares[..., None] - np.array(shape.delays), 0) ** np.array(shape.powers)
        basis = np.linalg.qr(terms)[0]
        return rise - np.einsum("prk,pk->pr", basis, rise @ basis)

    places = np.linspace(x[0], latest, _PLACES)
    misses = (residuals(places) ** 2).sum(axis=1)
    place, step = places[misses.argmin()], places[1] - places[0]
    for _ in range(3):
        near = np.clip(place + step * np.linspace(-1, 1, 17), x[0], latest)
        place, step = near[(residuals(near) ** 2).sum(axis=1).argmin()], step / 8
    (best,) = residuals(np.array([place]))
    as_good = min(4 * (best @ best), best @ best + 4 * noise.sigma**2) + 1e-18
    # A smooth move may include some dwell, but one that is cut short needs more acceleration.
    if order == 3:
        place = places.min(initial=place, where=misses <= best @ best + 9 * noise.sigma**2)
    row = x[np.abs(x[x < latest] - place).argmin()]
    (at_row,) = residuals(np.array([row]))
    return Foot(float(row if at_row @ at_row <= as_good else place), order), best
