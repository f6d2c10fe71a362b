"""Which rows lie below a motion because the cam is worn, and which are slips."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from profiles.curve import Reals
from profiles.recovery.fit import WORN

Flags = NDArray[np.bool_]

# A row alone that is this many standard deviations off, either way, is a slip.
_SLIP = 4.5
# A speck under the probe bends an outline's normals, which puts so many rows beside it too low.
_BENT = 4
# A patch runs on while three rows average this far below, and fades unseen over a share more.
_SKIRT, _UNSEEN = 0.7, 0.1
# A shallow patch shows by its mean, which is this many of its own standard deviations below.
_SHALLOW = 6.5


class Wear(NamedTuple):
    """The indices of each worn patch's rows, and flags for the rows that are worn, or slips."""

    patches: list[NDArray[np.intp]]
    worn: Flags
    slips: Flags

    @property
    def spoilt(self) -> Flags:
        return self.worn | self.slips


def wear_in(misses: Reals, periodic: bool) -> Wear:
    """The wear among rows in order, each of which lies `misses` standard deviations above."""
    count = len(misses)
    padded = np.pad(misses, 1, "wrap" if periodic else "constant")
    before, after = padded[:-2], padded[2:]
    deep = (misses < -WORN) & (np.minimum(before, after) < -WORN)
    worn = np.zeros(count, bool)
    for run in runs(deep | ((before + misses + after) / 3 < -_SKIRT), periodic):
        if deep[run].any() or np.maximum(misses[run], -WORN).sum() < -_SHALLOW * len(run) ** 0.5:
            more = round(_UNSEEN * len(run))
            rows = np.arange(run[0] - more, run[0] + len(run) + more)
            worn[rows % count if periodic else rows.clip(0, count - 1)] = True
    high = (misses > _SLIP) & (np.maximum(before, after) < _SLIP)
    low = (misses < -_SLIP) & (np.maximum(np.abs(before), np.abs(after)) < _SLIP)
    beside = np.any([np.roll(high, shift) for shift in range(-_BENT, _BENT + 1)], axis=0)
    patches = [run for run in runs(worn, periodic) if beside[run].mean() <= 0.5]
    kept = np.isin(np.arange(count), np.concatenate([[], *patches]))
    return Wear(patches, kept, high | ((low | (beside & (misses < -WORN))) & ~kept))


def spikes(misses: Reals) -> Flags:
    """The rows that stand far above both their neighbours, about a motion that fits roughly."""
    bends = -np.diff(misses, 2, prepend=misses[0], append=misses[-1]) / 2
    above = np.minimum(misses - np.roll(misses, 1), misses - np.roll(misses, -1))
    return above > 2 * _SLIP * max(np.quantile(np.abs(bends), 0.9), 1)


def runs(marked: Flags, periodic: bool) -> list[NDArray[np.intp]]:
    """The indices of each run of marked rows."""
    rows = np.flatnonzero(marked)
    found = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else []
    if periodic and len(found) > 1 and marked[0] and marked[-1]:
        found = [*found[1:-1], np.append(found[-1], found[0])]
    return found
