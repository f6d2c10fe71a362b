"""Which rows lie below a motion because the cam is worn, and which are single outliers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from profiles.curve import Reals
from profiles.recovery.fit import WORN_SIGMAS
from profiles.smoothing.spacing import Flags

# A single row that is this many standard deviations off, either way, is an outlier.
_OUTLIER = 4.5
# Dirt under the probe tilts an outline's normals, which puts this many rows beside it too low.
_TILTED_ROWS = 4
# A patch extends while three rows average this far below, and then by this share of its length.
_EDGE, _MARGIN = 0.7, 0.1
# A shallow patch is found if its mean is this many standard errors below.
_SHALLOW = 6.5


class Wear(NamedTuple):
    """The row indices of each worn patch, and flags for the worn rows and the outliers."""

    patches: list[NDArray[np.intp]]
    worn: Flags
    outliers: Flags

    @property
    def rejected(self) -> Flags:
        return self.worn | self.outliers


def find_wear(residuals: Reals, periodic: bool) -> Wear:
    """The wear among rows in order."""
    count = len(residuals)
    padded = np.pad(residuals, 1, "wrap" if periodic else "constant")
    before, after = padded[:-2], padded[2:]
    deep = (residuals < -WORN_SIGMAS) & (np.minimum(before, after) < -WORN_SIGMAS)
    worn = np.zeros(count, bool)
    for run in runs(deep | ((before + residuals + after) / 3 < -_EDGE), periodic):
        if (
            deep[run].any()
            or np.maximum(residuals[run], -WORN_SIGMAS).sum() < -_SHALLOW * len(run) ** 0.5
        ):
            more = round(_MARGIN * len(run))
            rows = np.arange(run[0] - more, run[0] + len(run) + more)
            worn[rows % count if periodic else rows.clip(0, count - 1)] = True
    high = (residuals > _OUTLIER) & (np.maximum(before, after) < _OUTLIER)
    low = (residuals < -_OUTLIER) & (np.maximum(np.abs(before), np.abs(after)) < _OUTLIER)
    beside = np.any(
        [np.roll(high, shift) for shift in range(-_TILTED_ROWS, _TILTED_ROWS + 1)], axis=0
    )
    patches = [run for run in runs(worn, periodic) if beside[run].mean() <= 0.5]
    kept = np.isin(np.arange(count), np.concatenate([[], *patches]))
    return Wear(patches, kept, high | ((low | (beside & (residuals < -WORN_SIGMAS))) & ~kept))


def spikes(residuals: Reals) -> Flags:
    """The rows that lie far above both their neighbours, about a motion that fits roughly."""
    bends = -np.diff(residuals, 2, prepend=residuals[0], append=residuals[-1]) / 2
    above = np.minimum(residuals - np.roll(residuals, 1), residuals - np.roll(residuals, -1))
    return above > 2 * _OUTLIER * max(np.quantile(np.abs(bends), 0.9), 1)


def runs(marked: Flags, periodic: bool) -> list[NDArray[np.intp]]:
    """The indices of each run of marked rows."""
    rows = np.flatnonzero(marked)
    found = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else []
    if periodic and len(found) > 1 and marked[0] and marked[-1]:
        found = [*found[1:-1], np.append(found[-1], found[0])]
    return found
