"""What the rows imply about the lift between them, and where a spline overshoots that."""

from typing import Any

import numpy as np

from profiles.curve import Reals
from profiles.smoothing.noise import Noise, bends_of
from profiles.smoothing.spacing import Flags, Spacing

_SHARES = np.linspace(0, 1, 17)[1:-1]
# Beside a crest the rows still bend this share as much as at it. Down to the second share they may.
_CREST, _MAYBE_CREST = 0.4, 0.15


def _bends_around(x: Reals, y: Reals) -> Reals:
    """For each step, the bends at the two rows before it and the two after. Zero past an end."""
    bends = np.pad(bends_of(x, y), 2)
    return np.array([bends[shift : shift + len(x) - 1] for shift in range(4)])


def _bends_evenly(x: Reals, y: Reals, noise: Noise, least: float = _CREST) -> Flags:
    """The steps over which the rows bend as they do on both sides, as they would on a parabola."""
    bends = _bends_around(x, y)
    steps = np.pad(np.diff(x), 1, mode="edge")
    slack = 2 * noise.sigma / np.array([steps[:-2], steps[2:]]) ** 2
    sign = np.sign(bends[1])
    inner, outer = sign * bends[[1, 2]], sign * bends[[0, 3]]
    # Beside a dwell the outer bends are at least twice the inner ones.
    alike = (inner > 0) & (outer > least * inner - slack) & (outer < 1.3 * inner + slack)
    return alike.all(axis=0)


def crest_heights(x: Reals, y: Reals, noise: Noise, maybe: bool = False) -> Reals:
    """For each step, the height of the crest within it if its rows are equal, or else 0.

    With `maybe`, also where a dwell is the likelier, but a crest can't be ruled out.
    """
    heights = np.abs(_bends_around(x, y)[1:3].mean(axis=0)) * np.diff(x) ** 2 / 8
    return np.where(_bends_evenly(x, y, noise, _MAYBE_CREST if maybe else _CREST), heights, 0.0)


def overshooting_steps(spline: Any, x: Reals, y: Reals, noise: Noise, slack: float) -> Flags:
    """The steps in which a spline overshoots its rows by more than a crest there explains."""
    steps, bends = np.diff(x), _bends_around(x, y)
    # An end has no bend of its own.
    bends[1, 0], bends[2, -1] = bends[2, 0], bends[1, -1]
    agreed = np.where(bends[1] * bends[2] > 0, np.abs(bends[1:3]).min(axis=0), 0)
    trusted = ~Spacing(steps).alone | _bends_evenly(x, y, noise)
    # A parabola that bends twice as much as the rows do, from row to row.
    bows = (trusted * np.sign(bends[1]) * agreed * steps**2)[:, None] * _SHARES * (_SHARES - 1)
    implied = np.column_stack([y[:-1], y[1:], y[:-1, None] + np.diff(y)[:, None] * _SHARES + bows])
    # Between close rows a crest may lie anywhere, and is no higher than this.
    beside = np.pad(np.abs(np.diff(y)), 1)
    turning = np.pad(np.diff(y), 1)[:-2] * np.pad(np.diff(y), 1)[2:] <= 0
    slack = slack + turning * np.maximum(beside[:-2], beside[2:]) / 8
    values = spline(x[:-1, None] + steps[:, None] * _SHARES)
    above = values.max(axis=1) - implied.max(axis=1)
    return np.maximum(above, implied.min(axis=1) - values.min(axis=1)) > slack


def straight_steps(x: Reals, y: Reals, noise: Noise) -> Flags:
    """The long gaps between rows whose slope equals that on both sides: a constant speed."""
    steps = np.diff(x)
    slopes, bends = np.diff(y) / steps, _bends_around(x, y)
    beside, lengths = np.pad(slopes, 1, constant_values=np.nan), np.pad(steps, 1, mode="edge")
    found = Spacing(steps).long & Spacing(steps).alone
    for side, bend in ((slice(None, -2), bends[0]), (slice(2, None), bends[3])):
        # The last step before a straight still bends, and is off its slope by so much.
        slack = np.abs(bend) * lengths[side] + 2 * noise.band / lengths[side]
        found &= np.abs(beside[side] - slopes) <= np.minimum(slack, np.abs(slopes) / 8)
    return found & ~_bends_evenly(x, y, noise)


def insert_rows(x: Reals, y: Reals, steps: Flags, curve: Any) -> tuple[Reals, Reals]:
    """The rows, with more of them put on a curve in each of the steps."""
    spacing = Spacing(np.diff(x))
    lengths = spacing.lengths
    added = [x[i] + lengths[i] * spacing.shares(lengths[i]) for i in np.flatnonzero(steps)]
    places = np.concatenate([np.empty(0), *added])
    at = np.searchsorted(x, places)
    return np.insert(x, at, places), np.insert(y, at, curve(places))
